"""Time `cuts` and `banded` against `lp` on real sites, on one thread each.

    H2MAP_REFERENCE_DATA=<folder> python benchmarks/solver.py [--lp-sites 3] [--every 1]
        [--only banded]

A plant's time includes its set-up. Ratios use CPU time, which other work on the machine disturbs
less than wall time.
"""

import argparse
import os
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from h2map.config.load import load_config
from h2map.plant.solve import SiteSolver, solve
from h2map.profiles.series import Profile, Site
from h2map.profiles.user_files import read_profile
from h2map.results.assumptions import Assumptions

DRAWS = 200
#: The settings of the plants that `banded` solves.
BEYOND_CUTS = {
    "grid-linked": {
        "grid": {"price_usd_per_mwh": 70, "kg_co2_per_mwh": 555, "max_kg_co2_per_kg": 3.38}
    },
    "ammonia": {"product": "ammonia"},
}


def read_sites(folder, every):
    """One site with no limit on land for each real profile."""
    paths = sorted(folder.glob("sites/*.csv")) + sorted(folder.glob("indonesia/profiles/*.csv"))
    for path in paths[::every]:
        country = "IDN" if path.stem.startswith("ID-") else path.stem[:3]
        yield Site(path.stem, path.stem, country, np.inf, np.inf, read_profile(path))


def plants_of(sites, settings):
    """For each site, a function that sets up its plant at the default costs, rates and demand."""
    assumptions = Assumptions.read(load_config(settings))
    return [partial(assumptions.problem, site) for site in sites]


def timed(plant, method, repeats=1):
    """The solution, and the mean CPU and wall time in seconds, with the set-up."""
    cpu, wall = time.process_time(), time.perf_counter()
    for _ in range(repeats):
        solution = solve(plant(), method)
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    if (solution.status, solution.method) != ("optimal", method):
        raise SystemExit(f"{plant().region}: {solution.status} by {solution.method}, not {method}")
    return solution, cpu / repeats, wall / repeats


def with_costs(problem, factors):
    """The problem with the yearly costs of some components multiplied."""
    components = (
        replace(c, yearly_cost=c.yearly_cost * factors.get(c.name, 1)) for c in problem.components
    )
    return replace(problem, components=tuple(components))


def with_cheap_battery(plant):
    return with_costs(plant(), {"battery": 0.3})


def time_plants(method, label, plants):
    cpu, wall = 1e3 * np.array([timed(plant, method)[1:] for plant in plants]).T
    print(
        f"{method}, {len(plants)} {label}: CPU median {np.median(cpu):.1f} ms, "
        f"mean {cpu.mean():.1f}, max {cpu.max():.1f}; wall mean {wall.mean():.1f} ms"
    )


def joined(sites, first, years):
    """Each year comes from another site and is shifted by some days, so none repeats."""
    profiles = [sites[(first + year) % len(sites)].profile for year in range(years)]
    pv, wind = (
        np.concatenate([np.roll(getattr(p, name), 24 * 11 * i) for i, p in enumerate(profiles)])
        for name in ("pv", "wind")
    )
    hours = pd.date_range(profiles[0].time[0], periods=len(pv), freq="h")
    return replace(sites[first], profile=Profile(hours, pv, wind))


def time_years(method, label, sites, settings, lengths, step):
    means_ms = {}
    for years in lengths:
        longer = [joined(sites, first, years) for first in range(0, len(sites), step)]
        cpu = [timed(plant, method)[1] for plant in plants_of(longer, settings)]
        means_ms[years] = mean_ms = 1e3 * np.mean(cpu)
        print(
            f"{method}, {len(longer)} {label}, {years:2} years: CPU mean {mean_ms:.1f} ms, "
            f"{mean_ms / means_ms[1]:.1f} times one year"
        )


def time_draws(label, problems):
    """Every yearly cost varies by up to 30%. Each tenth draw is compared with a fresh solve."""
    if not problems:
        return
    rng, cpu, gaps = np.random.default_rng(0), 0.0, []
    for problem in problems:
        draws = [
            with_costs(problem, {c.name: rng.triangular(0.7, 1, 1.3) for c in problem.components})
            for _ in range(DRAWS)
        ]
        start = time.process_time()
        solver = SiteSolver()
        solutions = [solver.solve(draw) for draw in draws]
        cpu += time.process_time() - start
        for draw, kept in list(zip(draws, solutions, strict=True))[::10]:
            gaps.append(abs(kept.cost_usd / solve(draw).cost_usd - 1))
    print(
        f"{DRAWS} cost draws, {len(problems)} {label}: CPU {1e3 * cpu / DRAWS / len(problems):.2f} "
        f"ms a draw, worst gap to fresh solves {max(gaps):.0e}"
    )


def time_lp(method, label, plants, repeats):
    """`lp` with and without its crossover to an exact vertex. The ratio is to the quicker."""
    from h2map.plant.lp import HIPO

    for plant in plants:
        fast, fast_cpu, fast_wall = timed(plant, method, repeats)
        whole, cpu, wall = timed(plant, "lp")
        with patch.dict(HIPO, run_crossover="off"):
            bare_cpu = timed(plant, "lp")[1]
        print(
            f"{plant().region}, {label}: lp CPU {cpu:.1f} s (wall {wall:.1f}), without crossover "
            f"{bare_cpu:.1f} s, {method} CPU {1e3 * fast_cpu:.1f} ms (wall {1e3 * fast_wall:.1f}), "
            f"ratio {min(cpu, bare_cpu) / fast_cpu:,.0f}, "
            f"gap {abs(fast.cost_usd / whole.cost_usd - 1):.0e}",
            flush=True,
        )


def time_cuts(sites, solar, mixed, chosen):
    plants = plants_of(sites, {})
    cheap = [partial(with_cheap_battery, plant) for plant in plants]
    solve(cheap[0]())
    time_plants("cuts", "sites", plants)
    time_plants("cuts", "sites with a battery at 30% of its cost", cheap)
    time_years("cuts", "sites", sites, {}, (1, 2, 5, 10), step=4)
    time_draws("solar sites", [plants[number]() for number in solar[::12]])
    time_draws("mixed sites", [plants[number]() for number in mixed[::2]])
    time_lp("cuts", "usual plant", [plants[number] for number in chosen], repeats=10)
    time_lp("cuts", "cheap battery", [cheap[number] for number in chosen[:1]], repeats=10)


def time_banded(sites, chosen):
    for label, settings in BEYOND_CUTS.items():
        plants = plants_of(sites, settings)
        solve(plants[0]())
        time_plants("banded", f"{label} plants", plants)
        time_years("banded", f"{label} plants", sites, settings, (1, 10), step=16)
    for label, settings in BEYOND_CUTS.items():
        plants = plants_of([sites[number] for number in chosen], settings)
        time_lp("banded", label, plants, repeats=3)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--lp-sites", type=int, default=3, help="sites that lp solves per plant")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th site")
    parser.add_argument("--only", choices=("cuts", "banded"), help="time only this method")
    options = parser.parse_args()
    folder = os.environ.get("H2MAP_REFERENCE_DATA")
    sites = list(read_sites(Path(folder), options.every)) if folder else []
    if not sites:
        print("Skipped: set H2MAP_REFERENCE_DATA to the folder that holds sites/*.csv.")
        return
    day = replace(sites[0], profile=sites[0].profile[:24])
    for method in ("cuts", "banded", "lp"):  # imports and compiling are not part of the comparison
        solve(plants_of([day], {})[0](), method)

    has_wind = [solve(plant()).built["wind"].size > 0 for plant in plants_of(sites, {})]
    mixed = [number for number, wind in enumerate(has_wind) if wind]
    solar = [number for number, wind in enumerate(has_wind) if not wind]
    # Solar and mixed sites in turn, while there are both.
    in_turn = [number for pair in zip(solar, mixed, strict=False) for number in pair]
    chosen = (in_turn + solar[len(mixed) :] + mixed[len(solar) :])[: options.lp_sites]
    if options.only != "banded":
        time_cuts(sites, solar, mixed, chosen)
    if options.only != "cuts":
        time_banded(sites, chosen)


if __name__ == "__main__":
    main()
