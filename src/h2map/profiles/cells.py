"""Hourly capacity factors per weather cell, stored as NetCDF parts that each hold some hours."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from h2map.config.land import LAND_TECHNOLOGIES
from h2map.errors import InputError
from h2map.files import FORMAT_VERSION, atomic, check_format
from h2map.profiles.series import Origin
from h2map.weather.hours import PART_YEAR, check_hours, period, season_warnings
from h2map.weather.source import UNREAL, Cells, WeatherGrid

#: Cells that are stored, and so read, together.
_CHUNK_CELLS = 16
#: Hours × cells in a batch: 32 MB for both technologies.
_BATCH_VALUES = 4_000_000
#: A fault of all the weather is found in each part. This many of the warnings are kept.
_MOST_FAULTS = 3

#: Capacity factors of PV and of wind, each an array (cell, hour).
Factors = tuple[NDArray[np.float32], NDArray[np.float32]]


@dataclass(frozen=True)
class Part:
    """What a part file holds, apart from the capacity factors."""

    grid: WeatherGrid
    #: Ascending.
    cells: Cells
    time: pd.DatetimeIndex
    origin: Origin
    #: The settings behind the factors. Parts join only if theirs are equal.
    settings: str
    #: The atlases that the weather was scaled to, in a few words.
    correction: str = ""


@dataclass(frozen=True)
class Findings:
    """What comes to light about the weather while a part's blocks are made."""

    warnings: list[str]
    #: For each technology and cell, the field and value behind its first NaN.
    gaps: dict[str, dict[int, str]]


def write_part(
    path: str | Path, part: Part, blocks: Iterable[Factors], findings: Findings | None = None
) -> None:
    """Store `blocks`, which follow each other in time and together cover `part.time`."""
    with atomic(path) as draft, netCDF4.Dataset(draft, "w") as file:
        _write_header(file, part)
        start = 0
        for block in blocks:
            hours = block[0].shape[1]
            for name, values in zip(LAND_TECHNOLOGIES, block, strict=True):
                if not start:
                    chunk = max(1, min(_CHUNK_CELLS, len(part.cells))), hours
                    file.createVariable(
                        name, "f4", ("cell", "time"), chunksizes=chunk, fill_value=np.nan
                    )
                if values.size:
                    file[name][:, start : start + hours] = values
            start += hours
        if findings:
            file.warnings = json.dumps([*part.origin.warnings, *findings.warnings])
            file.gaps = json.dumps(findings.gaps)


class CellStore:
    """The parts of one conversion, given in any order, as one series per cell."""

    def __init__(self, paths: Iterable[str | Path]) -> None:
        parts = sorted(((_read_header(p), Path(p)) for p in paths), key=lambda x: x[0].time[0])
        if not parts:
            raise InputError("There are no capacity factors to read: no part file was given.")
        first, first_path = parts[0]
        for part, path in parts:
            if difference := _difference(first, part):
                raise InputError(
                    f"{first_path} and {path} differ in their {difference}. Use weather on one "
                    "grid, and delete these files to have them made again."
                )
        self._paths = [path for _, path in parts]
        self.grid: WeatherGrid = first.grid
        self.cells: Cells = first.cells
        self.time = pd.DatetimeIndex(np.concatenate([part.time for part, _ in parts]))
        check_hours(self.time, f"The converted weather in {first_path.parent}")
        self.origin: Origin = _join_origins([part for part, _ in parts], self.time)

    def read(self, cells: ArrayLike) -> Factors:
        """PV and wind for the cells in the order given. NaN marks missing weather."""
        wanted = np.asarray(cells, dtype=np.int64)
        if (absent := wanted[~np.isin(wanted, self.cells)]).size:
            raise InputError(
                f"{self._paths[0]} lacks cell {absent[0]}, so it was made for other regions. "
                "Delete it to have it made again."
            )
        rows = np.searchsorted(self.cells, wanted)
        order = np.argsort(rows)
        runs = np.split(order, np.flatnonzero(np.diff(rows[order]) > _CHUNK_CELLS // 2) + 1)
        pv, wind = np.empty((2, len(rows), len(self.time)), dtype=np.float32)
        start = 0
        for path in self._paths if rows.size else ():
            with _open(path) as file:
                stop = start + file.dimensions["time"].size
                for name, values in zip(LAND_TECHNOLOGIES, (pv, wind), strict=True):
                    for run in runs:
                        low, high = rows[run[0]], rows[run[-1]]
                        values[run, start:stop] = file[name][low : high + 1][rows[run] - low]
            start = stop
        return pv, wind

    def gap(self, technology: str, cell: int) -> str:
        """The field and value behind the cell's first NaN. Older parts do not record them."""
        return next(filter(None, (g.get(technology, {}).get(str(cell)) for g in self._gaps)), "")

    @cached_property
    def _gaps(self) -> list[dict[str, dict[str, str]]]:
        gaps = []
        for path in self._paths:
            with _open(path) as file:
                gaps.append(json.loads(getattr(file, "gaps", "{}")))
        return gaps

    def batches(self, cells: Cells) -> Iterator[tuple[Cells, Factors]]:
        """`cells` a few at a time, each batch with what `read` gives for it."""
        size = max(1, _BATCH_VALUES // len(self.time))
        for batch in np.split(cells, range(size, len(cells), size)):
            yield batch, self.read(batch)


def _write_header(file: netCDF4.Dataset, part: Part) -> None:
    file.setncatts(
        {
            "format_version": FORMAT_VERSION,
            "grid": json.dumps(asdict(part.grid), default=lambda number: number.item()),
            "label": part.origin.label,
            "synthetic": int(part.origin.synthetic),
            "warnings": json.dumps(part.origin.warnings),
            "settings": part.settings,
            "correction": part.correction,
        }
    )
    file.createDimension("cell", len(part.cells))
    file.createDimension("time", len(part.time))
    file.createVariable("cell", "i8", ("cell",))[:] = part.cells
    for name, degrees in zip(("lon", "lat"), part.grid.centres(part.cells), strict=True):
        file.createVariable(name, "f8", ("cell",))[:] = degrees
    time = file.createVariable("time", "i8", ("time",))
    time.units = "hours since 1970-01-01 00:00:00"
    time[:] = part.time.to_numpy().astype("datetime64[h]").astype(np.int64)


@contextmanager
def _open(path: str | Path) -> Iterator[netCDF4.Dataset]:
    try:
        with netCDF4.Dataset(path) as file:
            file.set_auto_maskandscale(False)
            yield file
    except (OSError, RuntimeError) as error:
        raise InputError(
            f"{path} cannot be read ({error}). Delete it to have it made again."
        ) from error


def _read_header(path: str | Path) -> Part:
    with _open(path) as file:
        check_format(getattr(file, "format_version", None), path)
        return Part(
            WeatherGrid(**json.loads(file.grid)),
            file["cell"][:],
            pd.DatetimeIndex(file["time"][:].astype("datetime64[h]")).as_unit("ns"),
            Origin(file.label, bool(file.synthetic), tuple(json.loads(file.warnings))),
            file.settings,
            getattr(file, "correction", ""),
        )


def _difference(one: Part, other: Part) -> str:
    if not one.grid.matches(other.grid):
        return f"grid ({one.grid}, and {other.grid})"
    if not np.array_equal(one.cells, other.cells):
        return "cells"
    return "settings" if one.settings != other.settings else ""


def _join_origins(parts: list[Part], time: pd.DatetimeIndex) -> Origin:
    """One origin for all parts. Whether years are whole is judged anew, on the joined hours."""
    origins = [part.origin for part in parts]
    label = " and ".join(dict.fromkeys(origin.label for origin in origins))
    warnings = dict.fromkeys(w for o in origins for w in o.warnings if not w.startswith(PART_YEAR))
    for repeated in [w for w in warnings if w.startswith(UNREAL)][_MOST_FAULTS:]:
        del warnings[repeated]
    return Origin(
        "; ".join(filter(None, [f"{label}, {period(time)}", parts[0].correction])),
        any(origin.synthetic for origin in origins),
        (*warnings, *season_warnings(time)),
    )
