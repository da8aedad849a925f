"""What the readers of each file format hand over, and how a file's axes become a grid."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from h2map.errors import InputError
from h2map.weather.source import TOLERANCE_DEG, Cells, WeatherGrid

#: The size of a cell whose file has no second one to measure by: that of ERA5 as published.
NATIVE_STEP_DEG = 0.25
#: ERA5 resolves about 0.25°, and is seldom interpolated to less than 0.1°.
MIN_STEP_DEG = 0.01

Positions = NDArray[np.int64]


@dataclass(frozen=True)
class Layer:
    """One field in one file."""

    #: The file, as messages name it.
    name: str
    field: str
    grid: WeatherGrid
    #: In the file's order, which may be any.
    time: pd.DatetimeIndex
    synthetic: bool
    #: Gives an array (hour, cell) for ascending positions in `time`.
    read: Callable[[Positions, Cells], NDArray[np.float32]]


@dataclass(frozen=True)
class Axes:
    """A file's grid, and where in the file each of its columns and rows is."""

    grid: WeatherGrid
    columns: Positions
    rows: Positions

    @classmethod
    def of(cls, lon: ArrayLike, lat: ArrayLike, name: str) -> "Axes":
        """Order a file's coordinates, which may descend, or run from 0 to 360."""
        lons, columns = _eastwards(np.asarray(lon, dtype=float))
        lats, rows = np.unique(np.asarray(lat, dtype=float).round(4), return_index=True)
        if not (np.isfinite(lons).all() and (np.abs(lats) <= 90).all() and lons.size * lats.size):
            raise InputError(
                f"{name}: its coordinates are not degrees of longitude and latitude. "
                "Use a regular longitude-latitude grid."
            )
        step_lon, step_lat = _step(lons, "longitudes", name), _step(lats, "latitudes", name)
        step_lon = step_lon or step_lat or NATIVE_STEP_DEG
        grid = WeatherGrid(
            float(lons[0]), float(lats[0]), step_lon, step_lat or step_lon, len(lons), len(lats)
        )
        return cls(grid, columns, rows)

    def locate(self, cells: Cells) -> tuple[Positions, Positions]:
        """The file's row and column of each cell."""
        rows, columns = np.divmod(cells, self.grid.n_lon)
        return self.rows[rows], self.columns[columns]


def _eastwards(lon: NDArray[np.float64]) -> tuple[NDArray[np.float64], Positions]:
    """Longitudes from the grid's western edge on, and their positions in `lon`."""
    lon, order = np.unique(((lon.round(4) + 180) % 360 - 180).round(4), return_index=True)
    gaps = np.diff(lon)
    if gaps.size and gaps.max() > lon[0] + 360 - lon[-1] + TOLERANCE_DEG:
        start = gaps.argmax() + 1  # the grid lies across the antimeridian
        return np.concatenate([lon[start:], lon[:start] + 360]), np.roll(order, -start)
    return lon, order


def _step(centres: NDArray[np.float64], axis: str, name: str) -> float | None:
    if len(centres) == 1:
        return None
    even, step = np.linspace(centres[0], centres[-1], len(centres), retstep=True)
    if np.abs(centres - even).max() > TOLERANCE_DEG:
        raise InputError(
            f"{name}: its {axis} are not evenly spaced. Use a regular longitude-latitude grid; "
            "if you merged the file from several, give those instead."
        )
    if step < MIN_STEP_DEG - 1e-6:
        raise InputError(
            f"{name}: its {axis} are {step:.2g}° apart; the limit is {MIN_STEP_DEG}°. "
            "Use a coarser grid."
        )
    return round(float(step), 8)
