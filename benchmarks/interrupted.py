"""Kill a run on eight cores in each of its stages, and compare its tables with an unbroken run's.

    python benchmarks/interrupted.py

The unbroken run has one core. After each kill, the run is started again as the docs say.
"""

import contextlib
import subprocess
import tempfile
import time
from pathlib import Path

import psutil
from measure import script_of
from support.studies import snakemake, snakemake_command, write_config

from h2map.workflow import forks

TARGETS = ("all", "uncertainty", "cells", "potential", "finance")
STUDY = {
    "countries": ["BRN", "KHM"],
    "regions": "natural-earth",
    "weather": {"source": "synthetic", "resolution_deg": 0.6},
    "land": {"preset": "relaxed", "source": "synthetic", "resolution_m": 2000},
    "uncertainty": {"draws": 120},  # enough for several workers
    "finance": {"draws": 500, "hydrogen": {"draws": 500}},
    "maps": {"dpi": 60},
}
#: A job of each stage. The download has a test of its own.
STAGES = {
    "build_regions",
    "convert_weather",
    "exclude_land",
    "weight_profiles",
    "size_plants",
    "dispatch_plant",
    "sample_costs",
    "find_plots",
    "finance_plots",
    "draw_maps",
    "write_report",
}
#: Short enough to catch the quickest job. A fork starts with its imports made.
KILL_AFTER_CPU_S = 0.8
KILL_FORK_AFTER_CPU_S = 0.03


def run_until_killed(folder, killed):
    """Start the run, and kill it all once a job of a new stage is at work. Returns that stage."""
    with (folder / "run.log").open("a") as log:
        run = psutil.Popen(snakemake_command(*TARGETS, cores=8), cwd=folder, stdout=log, stderr=log)
    while run.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = run.children(recursive=True)
            for process in family:
                stage = script_of(process)
                if stage in STAGES and stage not in killed and _at_work(process):
                    return _kill([run, *family], stage)
        time.sleep(0.05)
    if run.returncode:
        raise SystemExit((folder / "run.log").read_text())
    return None


def _at_work(process):
    """Whether a job has run for a while, or is writing its output."""
    writing = any(Path(file.path).name.startswith(".") for file in process.open_files())
    least_s = KILL_FORK_AFTER_CPU_S if forks.__name__ in process.cmdline() else KILL_AFTER_CPU_S
    return writing or process.cpu_times().user > least_s


def _kill(processes, stage):
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()
    psutil.wait_procs(processes, timeout=10)
    return stage


def tables(folder):
    paths = (folder / "results").rglob("[!.]*.csv")
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def main():
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        unbroken, broken = Path(one), Path(other)
        for folder in (unbroken, broken):
            write_config(folder, **STUDY)
        reference = subprocess.Popen(
            snakemake_command(*TARGETS, cores=1), cwd=unbroken, stderr=subprocess.DEVNULL
        )
        killed = []
        while stage := run_until_killed(broken, killed):
            killed.append(stage)
            print(f"Killed in {stage}", flush=True)
            snakemake(broken, "--unlock")
        if reference.wait():
            raise SystemExit("The unbroken run failed.")
        expected, found = tables(unbroken), tables(broken)
    if differing := [path for path in expected | found if expected.get(path) != found.get(path)]:
        raise SystemExit(f"These tables differ: {differing}")
    print(f"After {len(killed)} kills, all {len(found)} tables are the same, byte for byte.")
    if missed := STAGES - set(killed):
        raise SystemExit(f"But no kill hit {missed}.")


if __name__ == "__main__":
    main()
