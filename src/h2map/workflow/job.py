"""What every script does around its work: settings, logging, and plain errors."""

import logging
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from h2map.config.schema import Config
from h2map.errors import H2mapError
from h2map.files import is_disk_full
from h2map.workflow.progress import is_plain, line_eraser
from h2map.workflow.startup import end_imports

#: Beside a job's log, the message with which it failed. The end of the run repeats it.
ERROR_SUFFIX = ".error"
#: Beside a job's log, its warnings about the results, one on each line. They are repeated too.
WARNINGS_SUFFIX = ".warnings"
_WARNING = "Warning: "

#: A rule's `input` or `output`, with the names that the rule gives its files.
RuleFiles = Any


@contextmanager
def job(snakemake: Any, schema: type[Config] = Config) -> Iterator[Config]:
    """Yield the job's config, and turn a failure that we can explain into its message.

    A job that reads the settings of an analysis gives that analysis's config class as `schema`.
    """
    end_imports()
    log_file, params = Path(snakemake.log[0]), snakemake.params
    logger = logging.getLogger("h2map")
    logger.setLevel(logging.DEBUG)
    logger.propagate = False
    console = logging.StreamHandler()
    console.setLevel(logging.INFO)
    console.setFormatter(logging.Formatter(f"{line_eraser()}%(message)s"))
    if is_plain():
        console.addFilter(lambda record: not _is_about_results(record))
    log = logging.FileHandler(log_file, "w", encoding="utf-8")
    logger.handlers = [console, log, _Warnings(log_file.with_suffix(WARNINGS_SUFFIX))]
    try:
        yield _restricted({**params.get("settings", {}), **params.get("downloads", {})}, schema)
    except (H2mapError, OSError) as error:
        logger.debug("The job failed here:", exc_info=True)
        message = explain(error)
        if not is_plain():
            print(f"\nh2map: {message}\n", file=sys.stderr)
        log_file.with_suffix(ERROR_SUFFIX).write_text(message, encoding="utf-8")
        raise SystemExit(1) from None
    except KeyboardInterrupt:
        raise SystemExit(128 + signal.SIGINT) from None
    except Exception:
        logger.debug("The job failed here:", exc_info=True)
        raise


def explain(error: H2mapError | OSError) -> str:
    """The message for an error of ours or of the file system."""
    if not isinstance(error, OSError):
        return str(error)
    if is_disk_full(error):
        return "The disk is full. Free some space and run again: finished steps are kept."
    place = error.filename2 or error.filename
    if isinstance(error, PermissionError):
        return (
            f"Access to {place} is denied. If another program has it open, close it and run again."
        )
    return f"{place}: {error.strerror}." if place else str(error)


class _Warnings(logging.Handler):
    """Keeps a job's warnings about its results for as long as those results stand."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.addFilter(_is_about_results)
        self._path = path
        path.unlink(missing_ok=True)

    def emit(self, record: logging.LogRecord) -> None:
        text = " ".join(record.getMessage().removeprefix(_WARNING).split())
        with self._path.open("a", encoding="utf-8") as file:
            print(text, file=file)


def _is_about_results(record: logging.LogRecord) -> bool:
    """Other warnings, such as that of a download that is tried again, matter only at the time."""
    is_marked = record.name.startswith("h2map.analyses") or record.getMessage().startswith(_WARNING)
    return record.levelno >= logging.WARNING and is_marked


def _restricted(settings: dict[str, Any], schema: type[Config]) -> Config:
    """A config of just these sections: reading another fails, rather than giving its default."""
    config = schema.model_validate(settings)
    for section in schema.model_fields.keys() - settings.keys():
        del config.__dict__[section]
    return config
