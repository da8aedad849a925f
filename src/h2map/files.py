"""Where shipped files are, and how files are written, named and versioned."""

import errno
import hashlib
import re
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from h2map.errors import InputError

#: Written into every stored file. Raise it only together with a tested migration.
FORMAT_VERSION = 1

PACKAGE = Path(__file__).resolve().parent
#: The folder of the Snakefile: inside the package in a wheel, else the checkout.
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]
#: For `module` in another Snakemake workflow.
SNAKEFILE = (WORKFLOW / "Snakefile").as_posix()

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def locate(path: str | Path) -> Path:
    """The user's file, or the shipped one for a path under `config/` that the user lacks."""
    path = Path(path).expanduser()
    if path.parts[:1] == ("config",) and not path.exists() and (WORKFLOW / path).is_file():
        return WORKFLOW / path
    return path


def vector_files(paths: Iterable[Path]) -> list[Path]:
    """The files that GDAL reads for `paths`: also a shapefile's companions, and a folder's."""
    files = []
    for path in paths:
        if path.is_dir():
            files += sorted(filter(Path.is_file, path.glob("[!.]*"))) or [path]
            continue
        files.append(path)
        for suffix in (".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ():
            spellings = path.with_suffix(suffix), path.with_suffix(suffix.upper())
            files += list(filter(Path.is_file, spellings))[:1]
    return files


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path, and rename it to `path` once the block has succeeded."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.stem}.{uuid.uuid4().hex[:8]}{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def is_disk_full(error: OSError) -> bool:
    """Whether a write failed for want of space or quota."""
    return error.errno in (errno.ENOSPC, errno.EDQUOT)


def check_format(version: object, path: str | Path) -> None:
    """Refuse a file that a later h2map wrote, or that is not h2map's."""
    if str(version) != str(FORMAT_VERSION):
        raise InputError(
            f"{path} has format version {version}, and this h2map reads version "
            f"{FORMAT_VERSION}. Upgrade h2map, or move the file away to have it made again."
        )


def digest(path: str | Path) -> str:
    """The SHA-256 of a file's content."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def safe_name(text: str) -> str:
    """`text` as a file name on any system. Plain ids stay; others get a distinct stand-in."""
    plain = re.sub(r"[^A-Za-z0-9._-]+", "_", text).strip("._-")[:60]
    if plain == text and plain and not _WINDOWS_DEVICES.fullmatch(plain):
        return text
    return f"{plain.replace('.', '_') or 'region'}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"
