"""Download what the cache lacks of ERA5."""

import logging
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

from h2map.config.downloads import DownloadSettings
from h2map.config.weather import FIRST_YEAR
from h2map.download.cache import partial_path, require_space, spell_size
from h2map.errors import H2mapError, InputError
from h2map.files import is_disk_full
from h2map.weather.cds import cache
from h2map.weather.cds.account import Account, require_key
from h2map.weather.cds.extracts import Extract, Month, months_of
from h2map.weather.source import FIELDS, WeatherGrid

#: The CDS serves preliminary data for the last two or three months. The cache would keep them for
#: good, so a year counts as finished from the first day of this month of the next.
FINAL_FROM_MONTH = 4

#: GRIB has 16 bits for a value, and a header for each field and hour.
_VALUE_BYTES, _HEADER_BYTES = 2, 180

logger = logging.getLogger(__name__)


def download(downloads: DownloadSettings, grid: WeatherGrid, years: Iterable[int]) -> None:
    """See that the cache has `years` on `grid`, which `WeatherGrid.covering` made."""
    download_months(downloads, grid, months_of(years))


def download_months(
    downloads: DownloadSettings, grid: WeatherGrid, months: Sequence[Month]
) -> None:
    """Likewise for single months. Needs no key and no network if the cache has them all."""
    root = cache.root_of(downloads)
    missing = [p for month in months if not cache.find(root, p := Extract.of(grid, month))]
    if not missing:
        logger.info("ERA5: all %d months are in %s already.", len(months), root)
        return
    for extract in missing:
        check_year(extract.month[0], date.today())
    account = require_key()
    size = sum(map(estimate_bytes, missing))
    logger.info(
        "ERA5 from the CDS: %d of %d monthly extracts to download, about %s, for %s, into %s. The "
        "queue can take minutes or days. A run that is stopped keeps its place in the queue.",
        len(missing),
        len(months),
        spell_size(size),
        grid,
        root,
    )
    try:
        cache.create(root)
        require_space(root, size - sum(_partial_bytes(p.path(root)) for p in missing))
        _run_jobs(account, downloads, root, grid, missing)
    except OSError as error:
        cause = "its disk is full" if is_disk_full(error) else error.strerror
        raise H2mapError(
            f"Cannot write to {root}: {cause}. Correct that or set `downloads.folder`, and run "
            "again: the download will continue."
        ) from None


def check_year(year: int, today: date) -> None:
    """Refuse a year that ERA5 does not have in its final form."""
    last = today.year - (1 if today.month >= FINAL_FROM_MONTH else 2)
    if not FIRST_YEAR <= year <= last:
        raise InputError(
            f"weather.years: ERA5 has no finished year {year}. Choose from {FIRST_YEAR} to {last}; "
            "a year is final about three months after its end."
        )


def estimate_bytes(extract: Extract) -> int:
    """About how large an extract's file is."""
    return extract.days * 24 * len(FIELDS) * (extract.size * _VALUE_BYTES + _HEADER_BYTES)


def _partial_bytes(path: Path) -> int:
    try:
        return partial_path(path).stat().st_size
    except FileNotFoundError:
        return 0


def _run_jobs(
    account: Account,
    downloads: DownloadSettings,
    root: Path,
    grid: WeatherGrid,
    extracts: Sequence[Extract],
) -> None:
    # A run that finds everything cached is spared the import of cdsapi and ecCodes.
    import requests

    from h2map.weather.cds.jobs import Jobs
    from h2map.weather.cds.service import Service

    with requests.Session() as session:
        Jobs(Service(account, session), downloads, root, grid, extracts).run()
