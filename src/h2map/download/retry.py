"""Trying again after a fault that may pass, a bounded number of times.

This is a plain loop because its count of tries starts again whenever a download gets further.
With tenacity, that and a server's `Retry-After` would each need a callback with its own state.
"""

import logging
import time
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar

from h2map.config.downloads import DownloadSettings
from h2map.errors import H2mapError

#: No wait grows beyond this, even if a server asks for more.
MAX_WAIT_S = 300

Result = TypeVar("Result")
logger = logging.getLogger(__name__)


class PassingFault(H2mapError):
    """A fault that another try may not meet. `wait_s` is the wait that the server asked for."""

    def __init__(self, message: str, wait_s: float | None = None) -> None:
        super().__init__(message)
        self.wait_s = wait_s


def retry(
    action: Callable[[], Result],
    downloads: DownloadSettings,
    advice: str = "Run again later: what has been downloaded is kept.",
    progress: Callable[[], int] = lambda: 0,
) -> Result:
    """Call `action` until it raises no `PassingFault`, or else fail with the fault and `advice`.

    The count of tries starts afresh whenever `progress()` reaches a new height.
    """
    failures, best = 0, progress()
    while True:
        try:
            return action()
        except PassingFault as fault:
            if downloads.retries and (reached := progress()) > best:
                failures, best = 0, reached
            failures += 1
            cause = str(fault).rstrip(".")
            if failures > downloads.retries:
                tries = "1 try" if failures == 1 else f"{failures} tries"
                raise H2mapError(f"{cause}. Gave up after {tries}. {advice}") from None
            pause_s = wait_s(failures, downloads, fault.wait_s)
            logger.warning("%s. Trying again in %.3g s.", cause, pause_s)
            time.sleep(pause_s)


def wait_s(failures: int, downloads: DownloadSettings, asked_s: float | None = None) -> float:
    """The wait after so many failures in a row: it doubles, and is at least `asked_s`."""
    doubled = downloads.retry_wait_s * 2 ** min(failures - 1, 60)
    return min(max(doubled, asked_s or 0), max(MAX_WAIT_S, downloads.retry_wait_s))


def retry_after_s(headers: Mapping[str, str]) -> float | None:
    """The wait that a reply's `Retry-After` asks for, whether as seconds or as a date."""
    text = headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return float(text)
    try:
        return max(0, (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds())
    except (TypeError, ValueError):
        return None
