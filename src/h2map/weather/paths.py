"""Which files a `weather.source` names."""

import glob
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from h2map.config.weather import NAMED_SOURCES
from h2map.errors import InputError

#: What counts as weather in a folder or a glob. A file named in full may have any ending.
SUFFIXES = (".nc", ".nc4", ".netcdf", ".grib", ".grib1", ".grib2", ".grb", ".grb2", ".zip")
#: Eight fields in monthly files for a century come to 9,600.
MAX_FILES = 20_000


def find_files(source: str | Path) -> list[Path]:
    """The weather files at a path, in a folder or matching a glob, sorted."""
    path = Path(source).expanduser()
    if path.is_file():
        return [path]
    # Path.glob takes no absolute pattern.
    matches = path.iterdir() if path.is_dir() else map(Path, glob.iglob(str(path), recursive=True))  # noqa: PTH207
    found = sorted(islice(filter(_is_weather, matches), MAX_FILES + 1))
    if len(found) > MAX_FILES:
        raise InputError(
            f"weather.source: {source} has more than the limit of {MAX_FILES:,} files. Name fewer "
            "files."
        )
    if found:
        return found
    if nearest := get_close_matches(str(source).lower(), NAMED_SOURCES, n=1):
        raise InputError(f"weather.source: no weather file at {source}. Did you mean {nearest[0]}?")
    raise InputError(
        f"weather.source: no NetCDF, GRIB or zip file at {source}. "
        f"Give a file, a folder, a pattern like *.nc, or one of {', '.join(NAMED_SOURCES)}."
    )


def _is_weather(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES and not path.name.startswith(".") and path.is_file()
