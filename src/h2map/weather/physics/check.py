"""Stop on weather that cannot be real, or warn of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from h2map.errors import InputError
from h2map.weather.hours import spell
from h2map.weather.physics import air, ranges, sunlight
from h2map.weather.physics.sample import Fault, Sample
from h2map.weather.source import UNREAL, Cells, Fields, Weather

#: One cell in 50 is tested, within these numbers. A wrong unit or time spoils all cells alike.
SAMPLE_CELLS = 8, 24
#: The hours that are gathered before they are tested.
_GATHERED_HOURS = 8760


def check_point(
    fields: Mapping[str, ArrayLike],
    time: pd.DatetimeIndex,
    lon: float,
    lat: float,
    name: str,
    stop: bool = True,
) -> list[str]:
    """Test the weather of one site, read from the file `name`. Without `stop`, give warnings.

    `fields` holds a series for any of ERA5's fields, in ERA5's units. A wind speed is u100, with
    zeros as v100. `time` is hourly and in UTC, and marks the end of each hour.
    """
    columns = {field: np.asarray(v, dtype=np.float32)[:, None] for field, v in fields.items()}
    sample = Sample.of(columns, time, np.array([lon], dtype=float), np.array([lat], dtype=float))
    return _report(_first_fault(sample, ()), lambda field, hour: name, stop)


class Inspector:
    """Tests some cells of a weather as its hours are read, so that nothing is read twice."""

    def __init__(self, weather: Weather, cells: Cells, stop: bool) -> None:
        #: Holds the first fault, if it did not stop the run.
        self.warnings: list[str] = []
        self._weather, self._stop = weather, stop
        count = min(int(np.clip(len(cells) // 50, *SAMPLE_CELLS)), len(cells))
        self._columns = np.linspace(0, len(cells) - 1, count).round().astype(np.int64)
        self._places = weather.grid.centres(cells[self._columns])
        self._gathered: list[tuple[Fields, pd.DatetimeIndex]] = []
        self._is_first = True

    def inspect(self, fields: Fields, time: pd.DatetimeIndex, is_last: bool) -> None:
        """Take the next hours. The first are tested at once, as most faults are in all hours."""
        if self.warnings:
            return
        self._gathered.append(({n: v[:, self._columns] for n, v in fields.items()}, time))
        is_full = sum(len(hours) for _, hours in self._gathered) >= _GATHERED_HOURS
        if self._is_first or is_last or is_full:
            joined = {n: np.concatenate([each[n] for each, _ in self._gathered]) for n in fields}
            hours = pd.DatetimeIndex(np.concatenate([hours for _, hours in self._gathered]))
            fault = _first_fault(Sample.of(joined, hours, *self._places), self._weather.file_starts)
            self.warnings += _report(fault, self._weather.file_of, self._stop)
        self._is_first = False
        if is_full:
            self._gathered.clear()


def _first_fault(sample: Sample, file_starts: Iterable[pd.Timestamp]) -> Fault | None:
    """One fault is enough: those that follow are often its echoes in other fields."""
    with np.errstate(all="ignore"):
        found = (
            fault
            for period in _periods(sample.time, file_starts)
            for some in [sample[period]]
            for fault in chain(ranges.faults(some), sunlight.faults(some), air.faults(some))
        )
        has_wind = {"u100", "v100"} <= sample.fields.keys()
        return next(chain(found, air.mean_speed(sample) if has_wind else ()), None)


def _periods(time: pd.DatetimeIndex, file_starts: Iterable[pd.Timestamp]) -> Iterator[slice]:
    """Each file's days within a month, then that month, so that good hours hide no bad ones."""
    months = time.to_numpy().astype("datetime64[M]")
    edges = [0, *(np.flatnonzero(months[1:] != months[:-1]) + 1), len(time)]
    starts = np.flatnonzero(time.isin(list(file_starts)))
    for first, end in pairwise(edges):
        if inner := [start for start in starts if first < start < end]:
            yield from (slice(a, b) for a, b in pairwise([first, *inner, end]) if b - a >= 24)
        if end - first >= 24:
            yield slice(first, end)
    # Less than a day says little, unless it is all there is.
    if len(time) < 48:
        yield slice(None)


def _report(
    fault: Fault | None, file_of: Callable[[str, pd.Timestamp], str], stop: bool
) -> list[str]:
    if fault is None:
        return []
    middle = fault.first + (fault.last - fault.first) / 2
    text = (
        f"{UNREAL} in {file_of(fault.field, middle.floor('h'))}. From {spell(fault.first)} to "
        f"{spell(fault.last)}, {fault.field} {fault.finding}. Likely cause: {fault.cause}."
    )
    if stop:
        raise InputError(
            f"{text} Correct the weather, or set weather.check to false to use it as it is."
        )
    return [f"{text} It was used because weather.check is false, so results may be wrong."]
