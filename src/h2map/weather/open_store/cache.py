"""Weather from the downloaded slabs of the open store. It needs no network and no icechunk."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from h2map.config.downloads import DownloadSettings
from h2map.errors import InputError
from h2map.weather import synthetic
from h2map.weather.hours import hours_of, period
from h2map.weather.open_store import layout
from h2map.weather.open_store.layout import CHUNK_HOURS, N_COLUMNS, TILE_CELLS, Slab, Snapshot
from h2map.weather.open_store.slabs import Shelf, read_slab
from h2map.weather.source import Cells, Fields, Weather, WeatherGrid, stand_in_warnings

_TILES_AROUND = N_COLUMNS // TILE_CELLS


def open_cached(
    downloads: DownloadSettings, bounds: Sequence[float], years: Sequence[int]
) -> Weather:
    """The weather on ERA5's own grid around `bounds`. Only cells in a region can be read."""
    shelf = Shelf(downloads)
    snapshot = shelf.pinned()
    if snapshot is None or not set(years) <= set(snapshot.years):
        raise InputError(
            f"{shelf.folder} lacks the open store's weather. Set `downloads.folder` to the "
            "folder that has it, or run with --forceall to download what is missing."
        )
    return _CachedWeather(shelf, snapshot, layout.native_grid(bounds), years)


class _CachedWeather(Weather):
    def __init__(
        self, shelf: Shelf, snapshot: Snapshot, grid: WeatherGrid, years: Sequence[int]
    ) -> None:
        self.grid = grid
        self.time = hours_of(years)
        self.synthetic = snapshot.synthetic
        kind = "synthetic weather" if snapshot.synthetic else "ERA5"
        self.label = (
            f"{kind} {period(self.time)} at {layout.STEP_DEG}°, open store, snapshot {snapshot.id}"
        )
        self.warnings = tuple(_warnings(snapshot, years))
        self._shelf, self._snapshot = shelf, snapshot

    def read(self, hours: slice, cells: Cells) -> Fields:
        """An array (hour, cell) for each field, in ERA5's units."""
        periods, steps = np.divmod(self._snapshot.positions(self.time[hours]), CHUNK_HOURS)
        rows, columns = layout.rows_and_columns(self.grid, cells)
        tiles = rows // TILE_CELLS * _TILES_AROUND + columns // TILE_CELLS
        in_tile = rows % TILE_CELLS * TILE_CELLS + columns % TILE_CELLS
        shape = len(steps), len(tiles)
        fields = {field: np.empty(shape, dtype=np.float32) for field in self._snapshot.fields}
        for number, when in _groups(periods):
            for tile, where in _groups(tiles):
                path = self._shelf.path(self._snapshot, Slab(number, *divmod(tile, _TILES_AROUND)))
                for field, values in read_slab(path, steps[when], in_tile[where]).items():
                    fields[field][when[0] : when[-1] + 1, where] = values
        return fields


def _groups(keys: NDArray[np.int64]) -> Iterator[tuple[int, NDArray[np.intp]]]:
    """Each distinct key, and where it occurs."""
    for key in np.unique(keys):
        yield int(key), np.flatnonzero(keys == key)


def _warnings(snapshot: Snapshot, years: Sequence[int]) -> Iterator[str]:
    if snapshot.synthetic:
        yield synthetic.WARNING
    yield from stand_in_warnings(snapshot.fields)
    for year in sorted(set(years) & set(snapshot.provisional_years)):
        yield f"Some weather of {year} is ERA5T, an early release that ECMWF may still correct."
