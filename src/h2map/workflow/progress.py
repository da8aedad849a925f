"""The progress of `h2map run` in a few plain lines, in place of Snakemake's log on the screen."""

import logging
import os
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, redirect_stderr
from io import StringIO
from typing import Any

#: Set for the jobs of such a run. They leave their warnings and errors to its last lines.
PLAIN_OUTPUT = "H2MAP_PLAIN_OUTPUT"

_HIDDEN_EVENTS = ("workflow_started", "run_info", "resources_info", "job_started", "group_info")
#: The starts of routine messages. Any other is shown, so that nothing unforeseen is lost.
_ROUTINE = (
    "Assuming unrestricted shared filesystem",
    "Building DAG of jobs",
    "Complete log(s)",
    "Elapsed time",
    "Exiting because a job execution failed",
    "Job failed, going on with independent jobs",
    "Removing output files of failed job",
    "Removing temporary output",
    "Select jobs to execute",
    "Shutting down, this might take some time",
    "Touching output file",
    "Using profile",
    "Using shell",
    "Using workflow specific profile",
    "WorkflowError:\nAt least one job did not complete successfully",
)
#: A job that ends so has said why. One that was killed has not, and Snakemake's words are shown.
_EXPLAINED = "returned non-zero exit status 1."
_INTERRUPTED = "Terminating processes on user request"


def is_plain() -> bool:
    """Whether this process is part of a run that shows plain progress."""
    return PLAIN_OUTPUT in os.environ


def line_eraser() -> str:
    """What to write first, so that a message replaces the live line on a terminal."""
    return f"\r{' ' * _width()}\r" if is_plain() and sys.stderr.isatty() else ""


def show_plain_progress() -> None:
    """Take over the screen from the Snakemake that this process is about to run."""
    logger, progress = logging.getLogger("snakemake.logging"), Progress()

    def attach(_: logging.LogRecord) -> bool:
        """Snakemake makes its handlers later. Its log file, and a plugin's output, stay whole."""
        for handler in logger.handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(progress)
        return True

    logger.addFilter(attach)
    os.environ[PLAIN_OUTPUT] = "1"


def silences_jobs(quiet: Collection[Any] | None) -> bool:
    """Whether Snakemake tells nothing of its jobs with these choices of `--quiet`."""
    if quiet is None:
        return False
    return not quiet or any(str(choice) in ("all", "rules", "progress") for choice in quiet)


@contextmanager
def without_routine_lines() -> Iterator[None]:
    """Leave out the routine lines among those that Snakemake prints before it has a log."""
    printed = StringIO()
    try:
        with redirect_stderr(printed):
            yield
    finally:
        lines = printed.getvalue().splitlines(keepends=True)
        _write("".join(line for line in lines if not line.startswith(_ROUTINE)))


class Progress(logging.Filter):
    """Reads Snakemake's records, writes plain lines, and lets through those that matter."""

    def __init__(self) -> None:
        super().__init__()
        self._running: dict[int, str] = {}
        self._failed: set[int] = set()
        self._done = self._total = 0
        self._line_is_live = self._is_stopping = False

    def filter(self, record: logging.LogRecord) -> bool:
        """Whether Snakemake should show the record itself."""
        fields, text = vars(record), str(record.msg)
        event = fields.get("event")
        if text.startswith(_INTERRUPTED):
            self._is_stopping = True
            self._running.clear()
            self._erase()
            _write("Stopping. Finished steps are kept: run the same command again to go on.\n")
        elif self._is_stopping and (event == "job_error" or "CalledProcessError" in text):
            pass  # these jobs were stopped, and did not fail
        elif event == "run_info":
            self._total = fields.get("stats", {}).get("total", self._total)
        elif event == "job_info":
            self._start(fields["jobid"], fields["rule_msg"])
        elif event == "job_finished":
            self._running.pop(fields["job_id"], None)
        elif event == "progress":
            self._done, self._total = fields["done"], fields["total"]
            self._redraw()
        elif event == "job_error":
            self._fail(fields["jobid"], fields["rule_name"], fields["log"])
        elif not (event in _HIDDEN_EVENTS or text.startswith(_ROUTINE) or _EXPLAINED in text):
            self._erase()
            return True
        return False

    def _start(self, job: int, message: str | None) -> None:
        if not message:  # a target, which only gathers files
            return
        self._running[job] = message
        if sys.stderr.isatty():
            self._redraw()
        else:
            _write(f"{self._count()} {message}\n")

    def _fail(self, job: int, rule: str, logs: list[str]) -> None:
        if job in self._failed and job not in self._running:  # Snakemake repeats it at the end
            return
        self._failed.add(job)
        message = self._running.pop(job, rule)
        self._erase()
        _write(f"Failed: {message}." + (f" Its log is {', '.join(logs)}\n" if logs else "\n"))
        self._redraw()

    def _redraw(self) -> None:
        self._erase()
        if self._running and sys.stderr.isatty():
            first, *others = self._running.values()
            line = f"{self._count()} {first}" + (f", and {len(others)} more" if others else "")
            _write(f"{line[: _width()]}\r")  # a job's own progress bar takes its place
            self._line_is_live = True

    def _erase(self) -> None:
        if self._line_is_live:
            _write(line_eraser())
            self._line_is_live = False

    def _count(self) -> str:
        return f"[{self._done} of {self._total} steps done]"


def _width() -> int:
    return shutil.get_terminal_size().columns - 1


def _write(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)
