"""A check, its outcome, and running many side by side."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from h2map.errors import H2mapError
from h2map.workflow.job import explain

OK, NOTE, FAILED = "ok", "note", "FAILED"


class Doubt(H2mapError):
    """Something that the user should know, and that need not stop a run."""


@dataclass(frozen=True)
class Finding:
    """The outcome of a check, which prints as one line."""

    verdict: str
    subject: str
    text: str

    def __str__(self) -> str:
        return f"{self.verdict:<6} {self.subject}: {' '.join(self.text.split())}"


@dataclass(frozen=True)
class Check:
    """`action` says what it found, or raises a `Doubt` or an error that says what to do."""

    subject: str
    action: Callable[[], str]

    def run(self) -> Finding:
        try:
            return Finding(OK, self.subject, self.action())
        except Doubt as doubt:
            return Finding(NOTE, self.subject, str(doubt))
        except (H2mapError, OSError) as error:
            return Finding(FAILED, self.subject, explain(error))
        except Exception as error:
            # The text of an unknown error is left out, as it could hold the key.
            text = f"The check failed with {type(error).__name__}. Install h2map again."
            return Finding(FAILED, self.subject, text)


def run_together(checks: Sequence[Check], limit_s: float) -> Iterator[Finding]:
    """The findings in the order of `checks`. One that takes over `limit_s` has failed."""
    found: dict[Check, Finding] = {}

    def run(check: Check) -> None:
        found[check] = check.run()

    # A daemon thread that hangs on a silent server does not keep the command from ending.
    threads = [threading.Thread(target=run, args=(check,), daemon=True) for check in checks]
    for thread in threads:
        thread.start()
    end = time.monotonic() + limit_s
    late = f"No answer in {limit_s:g} s. Check the network and any proxy, or raise --timeout."
    for check, thread in zip(checks, threads, strict=True):
        thread.join(max(0, end - time.monotonic()))
        yield found.get(check, Finding(FAILED, check.subject, late))
