"""The finished extracts on disk. One gets its name only once it is checked, and then stays."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from h2map.config.downloads import DownloadSettings
from h2map.errors import H2mapError
from h2map.files import FORMAT_VERSION, atomic, check_format
from h2map.weather.cds.extracts import Extract, Month, month_folder, months_of

if TYPE_CHECKING:
    from h2map.weather.source import Weather, WeatherGrid

_VERSION_FILE = "format-version.txt"


def root_of(downloads: DownloadSettings) -> Path:
    """The CDS's part of the cache, which need not exist. Refuses one in another format."""
    root = downloads.cache / "era5-cds"
    if (marker := root / _VERSION_FILE).is_file():
        check_format(marker.read_text("ascii", errors="replace").strip(), marker)
    return root


def create(root: Path) -> None:
    """Make the folder, and record its format."""
    if not (root / _VERSION_FILE).is_file():
        with atomic(root / _VERSION_FILE) as draft:
            draft.write_text(f"{FORMAT_VERSION}\n")


def find(root: Path, wanted: Extract) -> Path | None:
    """The smallest finished extract that has every cell of `wanted`."""
    held = _finished(root, wanted.resolution_deg, wanted.month)
    fits = [(extract.size, path) for path, extract in held.items() if extract.holds(wanted)]
    return min(fits)[1] if fits else None


def may_hold(downloads: DownloadSettings, resolution_deg: float, years: Iterable[int]) -> bool:
    """Whether every month has some extract, so that a run may get by without a key."""
    root = root_of(downloads)
    return all(_finished(root, resolution_deg, month) for month in months_of(years))


def open_cached(
    downloads: DownloadSettings, grid: "WeatherGrid", months: Iterable[Month]
) -> "Weather":
    """The downloaded weather of `months`, on exactly `grid`."""
    from h2map.weather.cds.reader import CachedWeather

    root = root_of(downloads)
    paths = {}
    for each in months:
        extract = Extract.of(grid, each)
        if (path := find(root, extract)) is None:
            raise H2mapError(
                f"{root} has no ERA5 of {extract} for {grid}. Set downloads.folder to the cache "
                "that has it, or run the workflow with `--forcerun download` to fetch it."
            )
        paths[each] = path
    return CachedWeather(grid, paths)


def _finished(root: Path, resolution_deg: float, month: Month) -> dict[Path, Extract]:
    paths = month_folder(root, resolution_deg, month).glob("*.grib")
    return {p: extract for p in paths if (extract := Extract.named(p.name, resolution_deg, month))}
