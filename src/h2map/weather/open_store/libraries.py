"""Whether the libraries that read the store are installed, told without importing them."""

import sys
from importlib.metadata import PackageNotFoundError, version

from h2map.config.downloads import DownloadSettings
from h2map.errors import H2mapError

NEEDED = ("icechunk", "zarr", "pcodec")
_INSTALL = 'pip install ".[open]" in the folder of h2map'


def require_libraries(downloads: DownloadSettings | None = None) -> None:
    """Stop unless the extra `open` is installed, and new enough for the store of `downloads`."""
    if missing := [name for name in NEEDED if _version(name) is None]:
        raise H2mapError(
            f"`weather.source: open` needs {', '.join(missing)}. With Python 3.12 or later, run "
            f"{_INSTALL}."
        )
    public = DownloadSettings().open_store
    if downloads and downloads.open_store.rstrip("/") == public and _is_icechunk_1():
        raise H2mapError(
            f"icechunk {_version('icechunk')} cannot read the open store. {upgrade_advice()}"
        )


def open_store_offer() -> str:
    """The open store as a way round the CDS, with what this installation lacks for it."""
    offer = "`weather: {source: open}` does without the CDS"
    if sys.version_info < (3, 12):
        return f"{offer}, once you install h2map with Python 3.12 or 3.13 (see docs/install.md)."
    if None in map(_version, NEEDED) or _is_icechunk_1():
        return f"{offer}, once you run {_INSTALL}."
    return f"{offer}."


def upgrade_advice() -> str:
    """What to do about a store that is too new for the installed icechunk."""
    if not _is_icechunk_1():
        return "If the store has a newer format, run pip install --upgrade icechunk."
    return (
        "A store in format 2 needs icechunk 2, and that needs Python 3.12 or later. With such a "
        f"Python, run {_INSTALL}; with ./run, delete .venv first. Or use `weather.source: cds`."
    )


def _is_icechunk_1() -> bool:
    return str(_version("icechunk")).startswith(("0.", "1."))


def _version(name: str) -> str | None:
    try:
        return version(name)
    except PackageNotFoundError:
        return None
