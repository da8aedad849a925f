"""The study at full size, against stand-ins on loopback that serve synthetic data.

    python benchmarks/study.py [--folder DIR] [STEP…]
    python benchmarks/study.py [--folder DIR] --beside PATH [--offline]

Steps: rehearsal, districts, swap, uncertainty, cells, ammonia. Each makes what it needs, and the
folder keeps that for the next. It takes about 9 GB.

`--beside` times the study from finished downloads and the swap of a WACC table, in turns with
the checkout at PATH, and prints the ratios. `--offline` takes the small offline example for that.
"""

import argparse
import random
import shutil
import statistics
import time
from collections import defaultdict
from pathlib import Path

import pandas as pd
from measure import ROOT, machine, run_workflow, size_mb
from support import boundaries
from support.cds_server import CdsServer
from support.file_server import FileServer
from support.studies import dates_of, write_config

from h2map.analyses.registry import load_config
from h2map.analyses.uncertainty.cases import Resizer
from h2map.analyses.uncertainty.uncertainty import draw, draw_lcoh, percentiles
from h2map.plant.solve import solve
from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.workflow.study import Study

#: Real boundaries are far more detailed than the shipped ones, so the stand-in adds vertices.
VERTICES = 4_000_000
#: GADM's Papua reaches just past 141°, which gives the study's grid its 165th column.
EAST_DEG = 0.05
DEFAULTS = Assumptions.read(load_config())


def download(folder, **keys):
    """Write the config, and fill the cache through the stand-ins."""
    served = folder / "served"
    if not (served / "gadm").exists():
        boundaries.write_gadm(served, vertices=VERTICES, districts=10, east_deg=EAST_DEG)
    with FileServer(served) as files, CdsServer(served) as cds:
        downloads = boundaries.addresses(files) | {"cds_poll_s": 1}
        results = write_config(folder, downloads=downloads, **keys)
        run_workflow(folder, "--", "download", env=cds.env)
    return results / "base"


def keep_only_downloads(folder):
    for path in [*folder.glob("resources/*"), folder / "results"]:
        if path.name != "downloads":
            shutil.rmtree(path, ignore_errors=True)


def write_other_table(folder, rate):
    table = (ROOT / "config/wacc/damodaran-2024.csv").read_text(encoding="utf-8")
    (folder / "other.csv").write_text(table.replace("7.38", rate), encoding="utf-8")


def from_downloads_to_maps(folder, **keys):
    """A run with nothing but the cache in place, and no server."""
    results = download(folder, **keys)
    keep_only_downloads(folder)
    run = run_workflow(folder)
    print(run.table())
    print(pd.read_csv(results / "regions.csv")["status"].value_counts().to_dict())
    for path in [*sorted((folder / "resources").iterdir()), folder / "results"]:
        print(f"{path.relative_to(folder)}: {size_mb(path):,.0f} MB")


def finished_study(folder):
    results = download(folder)
    run_workflow(folder)
    return results, ProfileStore(folder / Study({}).profiles({}))


def rehearsal(folder):
    from_downloads_to_maps(folder)


def districts(folder):
    from_downloads_to_maps(folder, regions={"level": 2})


def swap(folder):
    """A new WACC table, an edit of it, and a rerun, against `lp` on two of the regions."""
    _, profiles = finished_study(folder)
    before = dates_of(folder / "resources/cells") | dates_of(folder / "resources/profiles")
    for step, rate in (("Another table", "8.5"), ("Edited in place", "6.5")):
        write_other_table(folder, rate)
        run = run_workflow(folder, "--config", "wacc=other.csv")
        print(f"{step}: {run.seconds:.1f} s")
    print(run.table())
    run = run_workflow(folder, "--config", "wacc=other.csv")
    print(f"No change: {run.seconds:.1f} s, {len(run.jobs)} jobs")
    after = dates_of(folder / "resources/cells") | dates_of(folder / "resources/profiles")
    print(f"Weather and profiles untouched: {before == after}")

    regions = random.Random(0).sample(list(profiles.countries), 2)
    import h2map.plant.lp  # noqa: F401  (not part of the time)

    start = time.perf_counter()
    statuses = [solve(DEFAULTS.problem(profiles[region]), "lp").status for region in regions]
    print(f"lp on {regions}: {time.perf_counter() - start:.1f} s, {statuses}")


def uncertainty(folder):
    """200 draws for every region, and a sample of them against fresh solves."""
    results, profiles = finished_study(folder)
    (results / "uncertainty.csv").unlink(missing_ok=True)
    print(run_workflow(folder, "--", "uncertainty").table())
    table = pd.read_csv(results / "uncertainty.csv", index_col="region")
    draws, gaps = draw(load_config().uncertainty, DEFAULTS.costs.parts), []
    for region in random.Random(0).sample(list(table.index[table["status"] == "optimal"]), 5):
        site = profiles[region]
        fresh = [Resizer(DEFAULTS, site).lcoh(case) for case in draws.cases]
        gaps.append(abs(draw_lcoh(DEFAULTS, draws, site) / fresh - 1).max())
        gaps.append(abs(table.loc[region, "lcoh_p90"] / percentiles(fresh)["lcoh_p90"] - 1))
    print(f"{len(table)} regions. Largest gap to 1,000 fresh solves: {max(gaps):.1e}")


def cells(folder):
    """A plant for every land cell."""
    results, _ = finished_study(folder)
    (results / "cells.csv").unlink(missing_ok=True)
    print(run_workflow(folder, "--", "cells").table())
    print(pd.read_csv(results / "cells.csv")["status"].value_counts().to_dict())


def ammonia(folder):
    """The map of ammonia with the profiles in place, against `lp` on four of the regions."""
    results, profiles = finished_study(folder)
    run = run_workflow(folder, "--config", "product=ammonia")
    print(run.table())
    table = pd.read_csv(results / "regions.csv", index_col="region")
    print(f"{len(table)} regions in {run.seconds:.1f} s")
    print(table.value_counts(["status", "solver"]).to_dict())

    assumptions = Assumptions.read(load_config({"product": "ammonia"}))
    regions = random.Random(0).sample(list(table.index[table["status"] == "optimal"]), 4)
    import h2map.plant.lp  # noqa: F401  (not part of the time)

    start = time.perf_counter()
    statuses = [solve(assumptions.problem(profiles[region]), "lp").status for region in regions]
    print(f"lp on {regions}: {time.perf_counter() - start:.1f} s, {statuses}")


def beside(folder, other, offline):
    """Each checkout's study and then its swaps, in the same folder and from the same downloads."""
    if offline:
        weather = {"source": "synthetic", "resolution_deg": 1.2}
        write_config(folder, regions={"source": "natural-earth"}, weather=weather)
    else:
        download(folder)
    studies, swaps = defaultdict(list), defaultdict(list)
    for turn, checkout in enumerate((ROOT, other) * 2):
        keep_only_downloads(folder)
        study = run_workflow(folder, checkout=checkout)
        if turn >= 2:  # in its first turn, each may have had to compile its code
            studies[checkout].append(study)
        for rate in ("8.5", "6.5"):
            write_other_table(folder, rate)
            swap = run_workflow(folder, "--config", "wacc=other.csv", checkout=checkout)
            swaps[checkout].append(swap)
    print(f"| Median | Here | {other} | Ratio |\n|---|---|---|---|")
    for name, runs in (("Swap", swaps), ("Study from finished downloads", studies)):
        for kind, figure in (("wall", "seconds"), ("CPU", "cpu_seconds")):
            here, there = (
                statistics.median(getattr(run, figure) for run in runs[checkout])
                for checkout in (ROOT, other)
            )
            if there:
                print(
                    f"| {name}, {kind} time | {here:.1f} s | {there:.1f} s | {here / there:.2f} |"
                )


STEPS = {step.__name__: step for step in (districts, rehearsal, swap, uncertainty, cells, ammonia)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=ROOT / "resources" / "benchmark")
    parser.add_argument("--beside", type=Path, metavar="PATH", help="another checkout of h2map")
    parser.add_argument("--offline", action="store_true", help="with --beside: a small study")
    parser.add_argument("steps", nargs="*", metavar="STEP", default=list(STEPS))
    arguments = parser.parse_args()
    if unknown := set(arguments.steps) - set(STEPS):
        parser.error(f"no step {unknown.pop()}; choose from {', '.join(STEPS)}")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    if arguments.beside:
        if not (arguments.beside / "Snakefile").is_file():
            parser.error(f"{arguments.beside} is no checkout of h2map: it has no Snakefile")
        print(machine(), flush=True)
        beside(arguments.folder.resolve(), arguments.beside.resolve(), arguments.offline)
        return
    for name in arguments.steps:
        print(f"\n## {name}\n{machine()}", flush=True)
        STEPS[name](arguments.folder.resolve())


if __name__ == "__main__":
    main()
