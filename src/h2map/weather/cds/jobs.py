"""Extracts on their way through the CDS's queue, a few at a time."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from h2map.config.downloads import DownloadSettings
from h2map.download import http
from h2map.download.retry import PassingFault, retry, wait_s
from h2map.errors import H2mapError, InputError
from h2map.weather.cds import cache, reader
from h2map.weather.cds.account import SITE
from h2map.weather.cds.extracts import Extract
from h2map.weather.cds.service import (
    QUEUED,
    READY,
    RUNNING,
    JobLost,
    QueueFull,
    Service,
    Throttled,
)
from h2map.weather.cds.ticket import Ticket
from h2map.weather.open_store.libraries import open_store_offer
from h2map.weather.source import WeatherGrid

#: Once the CDS has answered, an outage or a full queue gets this many times `downloads.retries`.
#: By default that is over five hours, so that a night's maintenance does not end a wait of days.
PATIENCE = 12
#: How often a queue that does not move is reported.
_REPORT_EVERY_S = 600
_ADVICE = "Run again later: finished months and places in the queue are kept."

Result = TypeVar("Result")
logger = logging.getLogger(__name__)


@dataclass(eq=False)
class _Task:
    extract: Extract
    ticket: Ticket
    #: Set while this run has a job for the extract.
    job_id: str | None = None
    state: str = QUEUED
    failures: int = 0


class Jobs:
    """Gets `extracts`, which are all on `grid`, into the cache at `root`."""

    def __init__(
        self,
        service: Service,
        downloads: DownloadSettings,
        root: Path,
        grid: WeatherGrid,
        extracts: Sequence[Extract],
    ) -> None:
        self._service, self._downloads, self._root, self._grid = service, downloads, root, grid
        tasks = [_Task(extract, Ticket(extract.path(root))) for extract in extracts]
        # Jobs that an earlier run left in the queue count against the limit, so they go first.
        self._tasks = sorted(tasks, key=lambda task: not task.ticket.exists())
        self._total = len(tasks)
        self._limit = downloads.cds_jobs
        self._answered = False
        self._elsewhere = 0
        #: Jobs turned away in a row by a queue that holds none of this run's.
        self._rejections = 0
        self._report_text, self._report_time = "", 0.0

    def run(self) -> None:
        """Return once every extract is in the cache, whichever run put it there."""
        pause_s = 0.0
        try:
            while self._tasks:
                self._fill()
                moved = [self._advance(task) for task in self._in_flight]
                self._report()
                if any(moved):
                    pause_s = 0.0
                elif self._tasks:
                    pause_s = min(max(1.0, 1.5 * pause_s), self._downloads.cds_poll_s)
                    time.sleep(pause_s)
        finally:
            for task in self._tasks:
                task.ticket.release()

    @property
    def _in_flight(self) -> list[_Task]:
        return [task for task in self._tasks if task.job_id]

    def _fill(self) -> None:
        self._elsewhere = 0
        for task in [task for task in self._tasks if not task.job_id]:
            if len(self._in_flight) >= self._limit:
                return
            if not task.ticket.claim():
                self._elsewhere += 1
            elif cache.find(self._root, task.extract):
                self._finish(task)
            else:
                self._start(task)

    def _start(self, task: _Task) -> None:
        task.state, task.job_id = QUEUED, task.ticket.job_id()
        if task.job_id:
            logger.info("%s: continuing with job %s.", task.extract, task.job_id)
        else:
            task.job_id = self._call(lambda: self._submit(task))
            task.ticket.save(task.job_id)
            logger.info("%s: in the queue as job %s.", task.extract, task.job_id)

    def _submit(self, task: _Task) -> str:
        if task.ticket.exists() and (job_id := self._service.recall(task.extract)):
            return job_id
        task.ticket.save(None)
        try:
            return self._service.submit(task.extract)
        except H2mapError as fault:
            may_have_arrived = isinstance(fault, PassingFault) and not isinstance(fault, Throttled)
            if not may_have_arrived:
                task.ticket.discard()
            raise

    def _advance(self, task: _Task) -> bool:
        """Look at a job, and act on its end. True if that frees its place."""
        job_id = str(task.job_id)
        try:
            task.state = self._call(lambda: self._service.state(job_id))
            if task.state != READY:
                return False
            self._collect(task.extract, job_id)
        except JobLost as fault:
            self._replace(task, fault)
        else:
            self._finish(task)
            self._rejections = 0
            self._limit = min(self._limit + 1, self._downloads.cds_jobs)
        return True

    def _collect(self, extract: Extract, job_id: str) -> None:
        url, size = self._call(lambda: self._service.result(job_id))
        flaws = []

        def check(path: Path) -> None:
            try:
                reader.check(path, self._grid, extract.month)
            except InputError as flaw:
                flaws.append(str(flaw).removesuffix(" Fetch it again."))
                raise

        try:
            # The CDS may name another of its servers each time that it is asked.
            http.fetch(url, extract.path(self._root), self._downloads, check, size, job_id)
        except http.NotFound:
            raise JobLost("its file has expired") from None
        except H2mapError:
            if flaws:
                raise JobLost(f"the download is not what was asked for. {flaws[-1]}") from None
            raise

    def _finish(self, task: _Task) -> None:
        task.ticket.discard()
        task.ticket.release()
        self._tasks.remove(task)

    def _replace(self, task: _Task, fault: JobLost) -> None:
        """Give up a job, so that the extract is requested anew."""
        task.job_id = None
        task.ticket.discard()
        task.ticket.release()
        cause = f"The CDS job for {task.extract} gave no data: {str(fault).rstrip('.')}."
        if isinstance(fault, QueueFull):
            self._limit = max(1, len(self._in_flight))
            if self._in_flight:
                logger.warning("%s Waiting for another job to end first.", cause)
                return
            self._rejections += 1
            failures, allowed = self._rejections, self._downloads.retries * PATIENCE
            cause += f" Other jobs of your account may fill it: see {SITE}/requests."
        else:
            task.failures += 1
            failures, allowed = task.failures, self._downloads.retries
        if failures > allowed:
            raise H2mapError(
                f"{cause} h2map stopped after attempt {failures}. {_ADVICE} {open_store_offer()}"
            ) from None
        pause_s = wait_s(failures, self._downloads)
        logger.warning("%s Asking again in %.3g s.", cause, pause_s)
        time.sleep(pause_s)

    def _call(self, action: Callable[[], Result]) -> Result:
        retries = self._downloads.retries * (PATIENCE if self._answered else 1)
        result = retry(action, self._downloads.model_copy(update={"retries": retries}), _ADVICE)
        self._answered = True
        return result

    def _report(self) -> None:
        states = [task.state for task in self._in_flight]
        text = (
            f"ERA5: {self._total - len(self._tasks)} of {self._total} months done, "
            f"{states.count(RUNNING)} running and {states.count(QUEUED)} queued at the CDS"
        )
        if self._elsewhere:
            text += f", {self._elsewhere} left to another run"
        now = time.monotonic()
        if text != self._report_text or now - self._report_time > _REPORT_EVERY_S:
            self._report_text, self._report_time = text, now
            logger.info("%s.", text)
