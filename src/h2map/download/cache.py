"""The cache's disk: its free space, and the runs that share it."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from h2map.errors import H2mapError
from h2map.files import is_disk_full

_ADVICE = "Free some space or set `downloads.folder`, and run again: the download will continue."

logger = logging.getLogger(__name__)


def spell_size(size_bytes: float) -> str:
    """A size as messages show it."""
    if size_bytes >= 1e9:
        return f"{size_bytes / 1e9:,.1f} GB"
    return f"{size_bytes / 1e6:.1f} MB" if size_bytes >= 1e6 else f"{size_bytes / 1e3:.0f} kB"


def partial_path(path: Path) -> Path:
    """Where a download to `path` is kept until it is whole."""
    return path.with_name(f".{path.stem}.part{path.suffix}")


def require_space(folder: Path, size_bytes: float) -> None:
    """Stop unless the disk of `folder`, which must exist, has room for `size_bytes`."""
    if (free := shutil.disk_usage(folder).free) < size_bytes:
        raise H2mapError(
            f"The download needs {spell_size(size_bytes)}, and the disk of {folder} has "
            f"{spell_size(free)} free. {_ADVICE}"
        )


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Be the only process that writes `path`, and put a full disk into words."""
    lock = FileLock(path.with_name(f".{path.name}.lock"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=1)
        except Timeout:
            logger.info("Waiting for another run, which is downloading %s.", path)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()
    except OSError as error:
        if not is_disk_full(error):
            raise
        raise H2mapError(f"The disk of {path.parent} is full. {_ADVICE}") from None
