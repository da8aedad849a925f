"""Kill a run on eight cores in each of its rules, and compare its results with an unbroken run's.

    python benchmarks/interrupted.py

The unbroken run has one core. After each kill, the run is started again as the docs say.
`stall/sitecustomize.py` holds a job of each rule for its kill. Other jobs die wherever they are.
"""

import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import psutil
from measure import ROOT
from shapely import LineString
from support.atlases import write_atlas
from support.studies import (
    SMALL_STUDY,
    kill,
    small_study,
    snakemake,
    snakemake_command,
    write_config,
    write_geojson,
)

TARGETS = (
    *("all", "figures", "exports", "years", "uncertainty", "sensitivity", "cells"),
    *("potential", "finance", "delivery", "verify"),
    "results/test/base/whatif.json",  # for one scenario only, to save time
    "results/test/base/finance/cashflows/BRN-1181_114_4_2_pv-a1d4a907.xlsx",
    "results/test/base/finance/hydrogen_cashflows/BRN-1181.xlsx",
)
#: `banded` sizes the ammonia plants, and `cuts` the others.
STUDY = {
    "countries": ["BRN"],
    "regions": "natural-earth",
    "weather": {"source": "synthetic", "resolution_deg": 0.6},
    "bias": {"pv": "PVOUT.tif"},
    "land": {"preset": "relaxed", "source": "synthetic", "resolution_m": 2000},
    "potential": {"distances": {"roads": "roads.geojson", "complete": True}},
    "uncertainty": {"draws": 20},
    "finance": {"draws": 500, "hydrogen": {"draws": 500}},
    "verify": {"sample": 1},
    "maps": {"dpi": 60},
    "solver": {"job_minutes": 0.1},  # so that some of the work is split into batches
    "scenarios": {"ammonia": {"product": "ammonia"}, "later": {"costs": 2040}},
}
#: A user's own profiles need a study of their own, as some targets need weather.
RUNS = ((STUDY, TARGETS), (SMALL_STUDY | {"name": "own"}, ("all",)))
#: Once a job is held, others get so long to be held too. That saves restarts.
GRACE_S = 3


def write_inputs(folder):
    small_study(folder)
    write_atlas(folder / "PVOUT.tif", 1400, (113, 3, 116, 6))
    road = LineString([(114.2, 4.5), (115.2, 4.9)])
    write_geojson(folder / "roads.geojson", [("road", "Road", "BRN", road)])


def held_rules(folder):
    return {path.name for path in (folder / "held").iterdir()}


def run_until_killed(folder, targets):
    """Start the run, and kill it all once a job is held. Returns the rules that were held."""
    before = held_rules(folder)
    with (folder / "run.log").open("a") as log:
        run = psutil.Popen(
            snakemake_command(*targets, cores=8),
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(ROOT / "benchmarks" / "stall")},
            stdout=log,
            stderr=log,
        )
    while run.poll() is None:
        if held_rules(folder) != before:
            time.sleep(GRACE_S)
            kill(run)
            return held_rules(folder) - before
        time.sleep(0.1)
    if run.returncode:
        raise SystemExit((folder / "run.log").read_text())
    return set()


def working_rules(folder):
    """The rules that have run, except those that only ask for others or leave a mark."""
    finished = re.findall(r"\(Rule: (\w+)\)", (folder / "run.log").read_text())
    return set(finished) - {*TARGETS, "complete_chapter"}


def results(folder):
    """Each visible file. Tables and pictures have their content, as others may hold a date."""
    paths = filter(Path.is_file, (folder / "results").rglob("[!.]*"))
    return {
        path.relative_to(folder): path.suffix in (".csv", ".png") and path.read_bytes()
        for path in paths
    }


def run_both(unbroken, broken, study, targets):
    """Finish the study in both folders. Returns the number of kills."""
    for folder in (unbroken, broken):
        write_config(folder, **study)
    reference = subprocess.Popen(
        snakemake_command(*targets, cores=1), cwd=unbroken, stderr=subprocess.DEVNULL
    )
    kills = 0
    while rules := run_until_killed(broken, targets):
        kills += 1
        print(f"Killed in {', '.join(sorted(rules))}", flush=True)
        snakemake(broken, "--unlock")
    if reference.wait():
        raise SystemExit("The unbroken run failed.")
    return kills


def main():
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        unbroken, broken = Path(one), Path(other)
        write_inputs(unbroken)
        write_inputs(broken)
        (broken / "held").mkdir()
        kills = sum(run_both(unbroken, broken, study, targets) for study, targets in RUNS)
        expected, found = results(unbroken), results(broken)
        working, killed = working_rules(broken), held_rules(broken)
    if differing := [path for path in expected | found if expected.get(path) != found.get(path)]:
        raise SystemExit(f"These files differ: {differing}")
    compared = sum(map(bool, found.values()))
    print(
        f"After {kills} kills in {len(killed)} rules, the run has the same {len(found)} files. "
        f"Its {compared} tables and pictures are the same byte for byte."
    )
    if working != killed:
        raise SystemExit(f"But these rules were not both killed and finished: {working ^ killed}")


if __name__ == "__main__":
    main()
