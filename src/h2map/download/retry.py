"""Trying again after a fault that may pass, a bounded number of times."""

import logging
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import TypeVar, cast

from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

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
    best = progress()

    def reward_progress(state: RetryCallState) -> None:
        nonlocal best
        if (reached := progress()) > best:
            state.attempt_number, best = 1, reached

    retrying = Retrying(
        retry=retry_if_exception_type(PassingFault),
        after=reward_progress,
        wait=lambda state: wait_s(state.attempt_number, downloads, _fault(state).wait_s),
        stop=stop_after_attempt(downloads.retries + 1),
        before_sleep=_warn,
        reraise=True,
    )
    try:
        return retrying(action)
    except PassingFault as fault:
        tries = f"{downloads.retries + 1} tries" if downloads.retries else "1 try"
        raise H2mapError(
            f"{str(fault).rstrip('.')}. h2map stopped after {tries}. {advice}"
        ) from None


def _fault(state: RetryCallState) -> PassingFault:
    return cast(PassingFault, state.outcome and state.outcome.exception())


def _warn(state: RetryCallState) -> None:
    cause = str(_fault(state)).rstrip(".")
    logger.warning("%s. Trying again in %.3g s.", cause, state.upcoming_sleep)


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
