"""Running the workflow as users do, and measuring each rule's time and memory from outside."""

import contextlib
import os
import platform
import re
import subprocess
import sys
import time
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from h2map.workflow import forks

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))  # for the stand-ins in tests/support

_SCRIPT = re.compile(r"\.snakemake.scripts.tmp\w+\.(\w+)\.py")
_LOOK_EVERY_S = 0.2


@dataclass
class Job:
    script: str
    start: float
    #: A fork does the work of a job whose own process waits. It adds memory, but no time.
    is_fork: bool
    end: float = 0.0
    peak_mb: float = 0.0


@dataclass
class Run:
    seconds: float
    printed: str
    jobs: list[Job] = field(default_factory=list)
    #: Of all its processes. Windows does not tell it.
    cpu_seconds: float = 0.0

    @property
    def peak_mb(self) -> float:
        return max(job.peak_mb for job in self.jobs)

    def table(self) -> str:
        """A Markdown table with a row for each script."""
        by_script = defaultdict(list)
        for job in self.jobs:
            by_script[job.script].append(job)
        rows = []
        for script, processes in by_script.items():
            seconds = [job.end - job.start for job in processes if not job.is_fork]
            peak_mb = max(job.peak_mb for job in processes)
            rows.append(
                f"| `{script}` | {len(seconds)} | {sum(seconds):.1f} s | {peak_mb:,.0f} MB |"
            )
        head = ["| Stage | Jobs | Time, summed | Largest job |", "|---|---|---|---|"]
        return "\n".join([*head, *rows, f"| Start to end | | {self.seconds:.0f} s | |"])


def machine() -> str:
    memory_gb = psutil.virtual_memory().total / 2**30
    return (
        f"{os.cpu_count()} cores, {memory_gb:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()}, load {psutil.getloadavg()[0]:.1f} at the start"
    )


def size_mb(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def run_workflow(
    folder: Path, *arguments: str, env: dict[str, str] | None = None, checkout: Path = ROOT
) -> Run:
    """Run Snakemake on two cores with `my.yaml`. A job's memory includes that of its workers."""
    from support.studies import snakemake_command

    command = snakemake_command(*arguments)
    command[command.index("--snakefile") + 1] = str(checkout / "Snakefile")
    env = {"PYTHONPATH": str(checkout / "src"), **(env or {})}
    jobs: dict[int, Job] = {}
    log = folder / "benchmark.log"
    start, cpu_start = time.perf_counter(), _children_cpu_s()
    with log.open("w") as output:
        process = psutil.Popen(
            command,
            cwd=folder,
            env=os.environ | env,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.Error, OSError):
                _look(process, jobs)
            time.sleep(_LOOK_EVERY_S)
    seconds, printed = time.perf_counter() - start, log.read_text()
    if process.returncode:
        raise SystemExit(printed)
    return Run(seconds, printed, list(jobs.values()), _children_cpu_s() - cpu_start)


def _children_cpu_s() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _job_of(process: psutil.Process, now: float) -> Job | None:
    """The job that a process runs, if any."""
    words = process.cmdline()
    if forks.__name__ in words and forks.__name__ in process.parent().cmdline():
        script = next((name for name in forks.SCRIPTS if name[:15] == process.name()), None)
        return Job(script, now, is_fork=True) if script else None
    match = _SCRIPT.search(words[1]) if len(words) == 2 else None
    return Job(match[1], now, is_fork=False) if match else None


def _look(snakemake: psutil.Process, jobs: dict[int, Job]) -> None:
    now = time.perf_counter()
    for process in snakemake.children(recursive=True):
        if seen := _job_of(process, now):
            job = jobs.setdefault(process.pid, seen)
            family = [process, *process.children(recursive=True)]
            job.end = now + _LOOK_EVERY_S  # half a wait is missed at each end, on average
            job.peak_mb = max(job.peak_mb, sum(map(_peak_mb, family)))


def _peak_mb(process: psutil.Process) -> float:
    """The most that a process has ever held, where Linux tells, or else what it holds now."""
    status = Path(f"/proc/{process.pid}/status")
    if status.exists() and (match := re.search(r"VmHWM:\s+(\d+)", status.read_text())):
        return int(match[1]) * 1024 / 1e6
    return process.memory_info().rss / 1e6
