"""Downloading the chunks of the open store that regions touch, each once."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from h2map.config.downloads import DownloadSettings
from h2map.config.weather import FIRST_YEAR
from h2map.download.cache import require_space, spell_size, writing
from h2map.errors import H2mapError, InputError
from h2map.parallel import track
from h2map.weather.hours import HOUR, hours_of, spell
from h2map.weather.open_store.layout import (
    CHUNK_HOURS,
    N_COLUMNS,
    N_ROWS,
    STEP_DEG,
    TILE_CELLS,
    Slab,
    Snapshot,
)
from h2map.weather.open_store.libraries import require_libraries
from h2map.weather.open_store.slabs import Shelf, read_gaps, write_slab
from h2map.weather.source import FIELDS, Fields

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from h2map.weather.open_store.remote import Remote

#: Slabs in flight at one time. Each takes 40 MB of memory.
WORKERS = 4
#: A chunk in single precision. Compression makes it smaller, on the way and on disk.
CHUNK_BYTES = CHUNK_HOURS * TILE_CELLS**2 * 4
#: What the store is taken to hold, for an estimate before it is first opened.
_EXPECTED = Snapshot("expected", False, tuple(FIELDS), "1940-01-01", (), ())

logger = logging.getLogger(__name__)


def download(downloads: DownloadSettings, regions: "GeoDataFrame", years: Sequence[int]) -> None:
    """Bring what `regions` need into the cache. If it is all there, the store is left alone."""
    _check_first_year(years)
    shelf, remote = Shelf(downloads), None
    with writing(shelf.pin_path):
        if snapshot := shelf.pinned():
            _check_years(snapshot, years, shelf.start_afresh)
        else:
            remote = _connect(downloads, shelf, None)
            snapshot = remote.describe()
            _check_years(snapshot, years, "")
            shelf.pin(snapshot)
    slabs = _slabs(snapshot, regions, years)
    due = [slab for slab in slabs if not shelf.path(snapshot, slab).exists()]
    for slab in sorted(set(slabs) - set(due)):
        _refuse_gaps(read_gaps(shelf.path(snapshot, slab)), slab, years)
    if due:
        _fetch(remote or _connect(downloads, shelf, snapshot.id), shelf, snapshot, due, years)


def due_bytes(downloads: DownloadSettings, regions: "GeoDataFrame", years: Sequence[int]) -> int:
    """The most that `download` would fetch. This needs no network."""
    _check_first_year(years)
    shelf = Shelf(downloads)
    if snapshot := shelf.pinned():
        _check_years(snapshot, years, shelf.start_afresh)
    snapshot = snapshot or _EXPECTED
    slabs = _slabs(snapshot, regions, years)
    due = sum(not shelf.path(snapshot, slab).exists() for slab in slabs)
    return due * len(snapshot.fields) * CHUNK_BYTES


def check_store(downloads: DownloadSettings, years: Sequence[int]) -> Snapshot:
    """Open the store as `download` would, and see that it has `years`. Nothing is saved."""
    shelf = Shelf(downloads)
    pinned = shelf.pinned()
    remote = _connect(downloads, shelf, pinned.id if pinned else None)
    snapshot = pinned or remote.describe()
    _check_years(snapshot, years, "")
    return snapshot


def touched_tiles(regions: "GeoDataFrame") -> list[tuple[int, int]]:
    """The row and column of each of the store's tiles that has a cell in a region."""
    import shapely

    around, side_deg = N_COLUMNS // TILE_CELLS, TILE_CELLS * STEP_DEG
    # Twice around the earth, for western longitudes with either sign.
    rows, columns = np.mgrid[: -(-N_ROWS // TILE_CELLS), -around : around + 1].reshape(2, -1)
    west, north = columns * side_deg - STEP_DEG / 2, 90 - rows * side_deg + STEP_DEG / 2
    tiles = shapely.STRtree(shapely.box(west, north - side_deg, west + side_deg, north))
    touched = tiles.query(regions.geometry.to_numpy(), "intersects")[1]
    return sorted({(int(rows[tile]), int(columns[tile] % around)) for tile in touched})


def _slabs(snapshot: Snapshot, regions: "GeoDataFrame", years: Sequence[int]) -> list[Slab]:
    periods = np.unique(snapshot.positions(hours_of(years)) // CHUNK_HOURS).tolist()
    return [Slab(period, *tile) for tile in touched_tiles(regions) for period in periods]


def _check_first_year(years: Sequence[int]) -> None:
    if min(years) < FIRST_YEAR:
        raise InputError(f"weather.years: ERA5's first whole year is {FIRST_YEAR}. Start there.")


def _connect(downloads: DownloadSettings, shelf: Shelf, snapshot_id: str | None) -> "Remote":
    require_libraries(downloads)
    from h2map.weather.open_store.remote import Remote, SnapshotGone

    try:
        return Remote(downloads, snapshot_id)
    except SnapshotGone as error:
        raise H2mapError(f"{error} {shelf.start_afresh}") from None


def _check_years(snapshot: Snapshot, years: Sequence[int], other_advice: str) -> None:
    if absent := sorted(set(years) - set(snapshot.years)):
        last = f" Its last whole year is {max(snapshot.years)}." if snapshot.years else ""
        raise InputError(
            f"The open store (snapshot {snapshot.id}) lacks hours of "
            f"{', '.join(map(str, absent))}.{last} Change `weather.years`. {other_advice}".strip()
        )


def _fetch(
    remote: "Remote", shelf: Shelf, snapshot: Snapshot, due: list[Slab], years: Sequence[int]
) -> None:
    chunks = len(due) * len(snapshot.fields)
    logger.info(
        "Downloading %s chunks from the open store (snapshot %s) to %s: at most %s.",
        f"{chunks:,}",
        snapshot.id,
        shelf.folder,
        spell_size(chunks * CHUNK_BYTES),
    )
    require_space(shelf.folder, chunks * CHUNK_BYTES)

    def fetch_slab(slab: Slab) -> None:
        path = shelf.path(snapshot, slab)
        with writing(path):
            if not path.exists():
                fields = remote.read(slab, list(snapshot.fields))
                gaps = _gaps(fields, snapshot, slab)
                _refuse_gaps(gaps, slab, years)
                write_slab(path, fields, gaps)
        _refuse_gaps(read_gaps(path), slab, years)

    with ThreadPoolExecutor(WORKERS) as pool:
        try:
            for _ in track(pool.map(fetch_slab, due), "Downloading weather", len(due)):
                pass
        finally:
            pool.shutdown(cancel_futures=True)


def _gaps(fields: Fields, snapshot: Snapshot, slab: Slab) -> dict[str, str]:
    """For each year in which values are missing, the first such field and hour."""
    start = pd.Timestamp(snapshot.first_hour) + slab.period * CHUNK_HOURS * HOUR
    gaps: dict[str, str] = {}
    for field, values in fields.items():
        time = pd.date_range(start, periods=len(values), freq="h")
        # GRIB's mark of a missing value is the largest number of single precision.
        missing = time[~(np.abs(values) < 1e30).all(axis=(1, 2))]
        for hour in missing[~missing.year.duplicated()]:
            gaps.setdefault(str(hour.year), f"{field} at {spell(hour)}")
    return gaps


def _refuse_gaps(gaps: dict[str, str], slab: Slab, years: Sequence[int]) -> None:
    for year in years:
        if gap := gaps.get(str(year)):
            raise H2mapError(
                f"The open store has no {gap} near {slab.place}. Change `weather.years`, or "
                "use `weather.source: cds`."
            )
