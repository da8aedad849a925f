"""How the store cuts ERA5 into chunks, which the cache follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from h2map.weather.source import WeatherGrid

GROUP = "single/temporal"
DIMENSIONS = ("valid_time", "latitude", "longitude")
STEP_DEG = 0.25
#: Rows run south from 90° N, and columns east from 0°.
N_ROWS, N_COLUMNS = 721, 1440
CHUNK_HOURS, TILE_CELLS = 8736, 12


class Slab(NamedTuple):
    """One chunk of every field, by its number along each dimension."""

    period: int
    row: int
    column: int

    @property
    def slices(self) -> tuple[slice, ...]:
        sizes = (CHUNK_HOURS, TILE_CELLS, TILE_CELLS)
        return tuple(slice(n * size, (n + 1) * size) for n, size in zip(self, sizes, strict=True))

    @property
    def place(self) -> str:
        """Its north-west cell, for messages."""
        lon = (self.column * TILE_CELLS * STEP_DEG + 180) % 360 - 180
        return f"longitude {lon:g}, latitude {90 - self.row * TILE_CELLS * STEP_DEG:g}"


@dataclass(frozen=True)
class Snapshot:
    """One unchanging version of the store."""

    id: str
    synthetic: bool
    fields: Sequence[str]
    first_hour: str
    #: The years whose every hour the store marks as valid.
    years: Sequence[int]
    #: The years with hours of ERA5T, the early release that ECMWF may still correct.
    provisional_years: Sequence[int]

    def positions(self, time: pd.DatetimeIndex) -> NDArray[np.int64]:
        """Where hours lie on the store's time axis."""
        return ((time - pd.Timestamp(self.first_hour)) // pd.Timedelta(hours=1)).to_numpy()


def native_grid(bounds: Sequence[float]) -> WeatherGrid:
    """The store's cells around west, south, east, north."""
    return WeatherGrid.covering(bounds, STEP_DEG)


def rows_and_columns(
    grid: WeatherGrid, cells: ArrayLike
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Where cells of a `native_grid` lie in the store."""
    lon, lat = grid.centres(cells)
    rows, columns = np.rint([(90 - lat) / STEP_DEG, lon / STEP_DEG]).astype(np.int64)
    return rows, columns % N_COLUMNS
