"""Time and memory of the PV and wind projects' finance: python benchmarks/finance.py [plots]

The projects are made up and all differ, so none is saved as a repeat. Each gets 4,000 draws, its
verdict under three policies, and its part in every table.
"""

import contextlib
import sys
import threading
import time

import psutil
from measure import machine

from h2map.analyses.finance.bankability import bankability
from h2map.analyses.finance.power import PowerProjects
from h2map.analyses.finance.settings import FinanceSettings

CORES = 2


def watch(peak_mb: list[float]) -> None:
    """Keep the most that this process and its workers have held together."""
    me = psutil.Process()
    while True:
        with contextlib.suppress(psutil.Error):
            held = sum(one.memory_info().rss for one in (me, *me.children(recursive=True)))
            peak_mb[0] = max(peak_mb[0], held / 1e6)
        time.sleep(0.2)


def main(count: int) -> None:
    from support.finance import made_up_projects

    print(machine())
    settings, projects = FinanceSettings(), made_up_projects(count)
    bankability(projects.head(10), settings)  # compiles, the first time ever
    names = dict.fromkeys(("site", "region", "name", "country", "group"), "made-up")
    plots = projects[["technology"]].assign(**names, status="ok", generation_mwh=1, demand_twh=1)
    peak_mb = [0.0]
    threading.Thread(target=watch, args=(peak_mb,), daemon=True).start()
    start, cpu_s = time.perf_counter(), time.process_time()
    tables = PowerProjects(plots, projects, settings, {}).tables(CORES)
    me = psutil.Process()
    cpu_s = sum(sum(one.cpu_times()[:2]) for one in (me, *me.children(recursive=True))) - cpu_s
    print(
        f"{count:,} sites × {settings.draws:,} draws on {CORES} cores: "
        f"{time.perf_counter() - start:.1f} s ({cpu_s:.0f} s of CPU), "
        f"{peak_mb[0]:,.0f} MB in all processes, "
        f"{tables['plots']['bankable'].mean():.0%} bankable"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 6000)
