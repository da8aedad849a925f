"""Measure the report: its size, the time to redraw an edit, and its distance from the optimum.

    H2MAP_REFERENCE_DATA=<folder> python benchmarks/page.py [--only speed|excess] [--every 1]

The large studies repeat the real sites' plants on made-up shapes. A redraw is timed from the input
until the browser has painted the next frame.
"""

import argparse
import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from solver import read_sites

from h2map.analyses.whatif.plants import FACTORS, over_costs
from h2map.config.schema import Config
from h2map.results.alternatives import Search, without_rates
from h2map.results.stored_plants import RATES

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.browser import chromium, visit
from support.editing import editable
from support.reports import store_shapes, write_report

TRIALS = 40
REDRAW = """async (rate) => {
  const input = document.getElementById("all-rates");
  const start = performance.now();
  input.value = rate;
  input.dispatchEvent(new Event("input"));
  const script = performance.now() - start;
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return [script, performance.now() - start];
}"""


def repeated(scenario, count, folder):
    """The scenario with its regions repeated until there are `count`."""
    table = scenario.results.table
    table = table.iloc[np.resize(np.arange(len(table)), count)].reset_index(drop=True)
    names = [f"Region {number}" for number in range(count)]
    plants = dict(zip(names, map(scenario.stored.plants.get, table["region"]), strict=True))
    # As many points as a page may hold, on a map that is no more than 60 degrees high.
    columns = max(20, count // 60)
    shapes = store_shapes(folder / "many.parquet", names, points=60_000 // count, columns=columns)
    return replace(
        scenario,
        results=replace(scenario.results, table=table.assign(region=names, name=names)),
        stored=replace(scenario.stored, plants=plants),
        outlines=shapes,
    )


def measure_speed(sites, folder):
    scenario = editable(folder, Config(wacc=0.08), sites)
    with chromium() as browser:
        for count, scenarios in ((371, 1), (371, 5), (3665, 1)):
            many = repeated(scenario, count, folder)
            report = write_report(folder, [replace(many, name=f"s{n}") for n in range(scenarios)])
            with visit(browser, report) as page:
                page.locator("#map").scroll_into_view_if_needed()
                script, times = np.transpose([page.evaluate(REDRAW, rate) for rate in range(2, 23)])
            print(
                f"{count} regions × {scenarios}: {report.stat().st_size / 1e6:.2f} MB, redrawn in "
                f"{np.median(times):.0f} ms (median) and {max(times):.0f} ms (slowest), "
                f"of which the script takes {np.median(script):.0f} ms"
            )


def excess(search, plants, rate, factors):
    both = [search.best(rate, factors), *plants]
    least, *stored = search.pricing.yearly_usd(both, search.rates(rate), factors)
    return min(stored) / least - 1


def measure_excess(sites):
    assumptions, random = without_rates(Config()), np.random.default_rng(1)
    for label, find in (("WACC", Search.along_wacc), ("whatif", over_costs)):
        seconds, counts, misses = [], [], []
        for site in sites:
            start = time.process_time()
            search = Search(assumptions, {}, site)
            found = find(search)
            seconds.append(time.process_time() - start)
            plants = found[0] if label == "WACC" else found["plants"]
            counts.append(len(plants))
            names = [part.name for part in search.pricing.sized if label == "whatif"]
            for _ in range(TRIALS):
                factors = {name: random.uniform(*FACTORS) for name in names}
                misses.append(excess(search, plants, random.uniform(*RATES), factors))
        print(
            f"{label}: {np.mean(counts):.1f} plants and {1000 * np.median(seconds):.0f} ms a site. "
            f"Excess in {len(misses)} trials on {len(sites)} sites: least {min(misses):.1e}, "
            f"median {np.median(misses):.3%}, 99% {np.quantile(misses, 0.99):.3%}, "
            f"worst {max(misses):.3%}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", choices=["speed", "excess"])
    parser.add_argument("--every", type=int, default=1, help="take every n-th site")
    options = parser.parse_args()
    data = os.environ.get("H2MAP_REFERENCE_DATA")
    if not data:
        print("Skipped: set H2MAP_REFERENCE_DATA to the folder that holds sites/*.csv.")
        return
    sites = list(read_sites(Path(data), options.every))
    if options.only != "excess":
        with tempfile.TemporaryDirectory() as folder:
            measure_speed(sites, Path(folder))
    if options.only != "speed":
        measure_excess(sites)


if __name__ == "__main__":
    main()
