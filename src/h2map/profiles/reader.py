"""The weather of some cells, tested and handed over in portions that fit in memory."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from h2map.parallel import track
from h2map.profiles.gaps import Gaps
from h2map.weather.physics.check import Inspector
from h2map.weather.source import Fields, Weather, check_amount

#: Hours × cells read at once: large, because files are compressed in large chunks.
READ_VALUES = 6_000_000
#: Hours × cells converted at once: small, because atlite holds dozens of arrays of this size.
CONVERT_VALUES = 750_000


class Reader:
    """Reads the positions `hours` of `weather.time`. `check` is the setting weather.check."""

    def __init__(self, weather: Weather, cells: ArrayLike, hours: slice, check: bool) -> None:
        self._weather, self._check = weather, check
        self._span = range(len(weather.time))[hours]
        if not self._span or self._span.step != 1:
            raise ValueError(
                f"{hours} is not a range within the weather's {len(weather.time)} hours"
            )
        self.cells = np.unique(np.asarray(cells, dtype=np.int64))
        check_amount(len(self.cells), len(weather.time))
        self.inspector = Inspector(weather, self.cells, stop=check)
        self.gaps = Gaps(weather.grid, self.cells)

    def reads(self, label: str) -> Iterator[slice]:
        """The hours that are read at once."""
        step = max(1, READ_VALUES // max(1, len(self.cells)))
        for start in track(self._span[::step], label, len(self._span[::step])):
            yield slice(start, min(start + step, self._span.stop))

    def portions(self, hours: slice) -> Iterator[tuple[slice, Fields, pd.DatetimeIndex]]:
        """One read, in the portions that are converted at once, each with its place in the read."""
        time, fields = self._weather.time[hours], self._weather.read(hours, self.cells)
        self.inspector.inspect(fields, time, is_last=hours.stop == self._span.stop)
        if self._check or not self.inspector.warnings:  # else the user wants it as it is
            self.gaps.blank_empty_cells(fields, time)
        step = max(1, CONVERT_VALUES // len(self.cells))
        for start in range(0, len(time), step):
            some = slice(start, start + step)
            yield some, {field: values[some] for field, values in fields.items()}, time[some]
