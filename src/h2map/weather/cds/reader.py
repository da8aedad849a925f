"""Monthly extracts read as one weather, and the check that a download must pass."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.errors import InputError
from h2map.weather import grib
from h2map.weather.cds.extracts import Month
from h2map.weather.hours import spell
from h2map.weather.layer import Layer, Positions
from h2map.weather.source import FIELDS, TOLERANCE_DEG, Cells, Fields, Weather, WeatherGrid
from h2map.weather.synthetic import WARNING

#: How many values the check holds in memory at a time.
_BLOCK_VALUES = 4_000_000


class CachedWeather(Weather):
    """The cells of `grid` out of a file for each month, which may cover more."""

    def __init__(self, grid: WeatherGrid, paths: Mapping[Month, Path]) -> None:
        try:
            self._months = [_MonthFile(path, str(path), grid, m) for m, path in paths.items()]
        except InputError as error:
            raise InputError(
                f"A file in the cache has changed since its download. {error} Move it away, "
                "and run the workflow with `--forcerun download`."
            ) from error
        self._paths = paths
        self.grid = grid
        self.time = pd.DatetimeIndex(np.concatenate([month.time for month in self._months]))
        self.synthetic = any(month.synthetic for month in self._months)
        step = f"{grid.step_lon:g}°"
        self.label = f"ERA5 at {step} from the Copernicus Climate Data Store"
        self.warnings: tuple[str, ...] = ()
        if self.synthetic:
            self.label = f"synthetic weather at {step} from a stand-in for the Climate Data Store"
            self.warnings = (WARNING,)

    def file_of(self, field: str, hour: pd.Timestamp) -> str:
        """The extract in the cache that holds the hour."""
        return str(self._paths.get((hour.year, hour.month), self.label))

    def read(self, hours: slice, cells: Cells) -> Fields:
        """An array (hour, cell) for each field, in ERA5's units."""
        cells, time = np.asarray(cells, dtype=np.int64), self.time[hours]
        fields = {f: np.full((len(time), len(cells)), np.nan, dtype=np.float32) for f in FIELDS}
        for month in self._months:
            rows = np.flatnonzero(time.isin(month.time))
            if rows.size and cells.size:
                for field, values in fields.items():
                    values[rows] = month.read(field, time[rows], cells)
        return fields


def check(path: Path, grid: WeatherGrid, month: Month) -> None:
    """Refuse all but GRIB with a number for each field, cell and hour, and for nothing else."""
    name = "The file"
    file = _MonthFile(path, name, grid, month)
    if file.grid.size != grid.size:
        raise InputError(f"{name} has {file.grid}, not {grid}.")
    step = max(1, _BLOCK_VALUES // grid.size)
    for field in FIELDS:
        for start in range(0, len(file.time), step):
            time = file.time[start : start + step]
            whole = np.isfinite(file.read(field, time, np.arange(grid.size))).all(axis=1)
            if not whole.all():
                raise InputError(f"{name} lacks values of {field} at {spell(time[~whole][0])}.")


class _MonthFile:
    """One extract, of which the cells of `wanted` are read."""

    def __init__(self, path: Path, name: str, wanted: WeatherGrid, month: Month) -> None:
        first = np.datetime64(f"{month[0]}-{month[1]:02d}")
        hours = np.arange(first, first + np.timedelta64(1, "M"), dtype="datetime64[h]")
        self.time = pd.DatetimeIndex(hours.astype("datetime64[ns]"))
        self._layers = _scan(path, name, self.time)
        self.grid = self._layers["t2m"].grid
        self.synthetic = any(layer.synthetic for layer in self._layers.values())
        if not all(layer.grid.matches(self.grid) for layer in self._layers.values()):
            raise InputError(f"{name} has fields on different grids.")
        columns, rows = _places(self.grid.lon, wanted.lon), _places(self.grid.lat, wanted.lat)
        if columns is None or rows is None:
            raise InputError(f"{name} has {self.grid}, not {wanted}.")
        self._cells = (rows[:, None] * self.grid.n_lon + columns).ravel()

    def read(self, field: str, time: pd.DatetimeIndex, cells: Cells) -> NDArray[np.float32]:
        layer = self._layers[field]
        # A GRIB layer takes its positions in any order.
        return layer.read(layer.time.get_indexer(time), self._cells[cells])


def _scan(path: Path, name: str, time: pd.DatetimeIndex) -> dict[str, Layer]:
    """Each field's layer, which has each hour of `time` once."""
    with path.open("rb") as file:
        if file.read(4) != b"GRIB":
            raise InputError(f"{name} is not GRIB.")
    found = grib.scan(path, name)
    layers = {layer.field: layer for layer in found}
    if missing := [field for field in FIELDS if field not in layers]:
        raise InputError(f"{name} lacks {', '.join(missing)}.")
    if len(found) > len(layers):
        raise InputError(f"{name} has a field on several grids or from several sources.")
    for field, layer in layers.items():
        if (absent := time.difference(layer.time)).size:
            raise InputError(f"{name} lacks {field} at {spell(absent[0])}.")
        if len(layer.time) != len(time):
            raise InputError(f"{name} has {len(layer.time)} hours of {field}, not {len(time)}.")
    return layers


def _places(held: NDArray[np.float64], wanted: NDArray[np.float64]) -> Positions | None:
    """Where each wanted coordinate is among those held, or None if one is not there."""
    east_of_first = (wanted - held[0] + TOLERANCE_DEG) % 360
    places = np.searchsorted(held - held[0], east_of_first, side="right") - 1
    off = np.abs(held[places] - held[0] + TOLERANCE_DEG - east_of_first)
    return places if off.max() <= TOLERANCE_DEG else None
