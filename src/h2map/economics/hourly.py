"""A user's hourly table, such as a demand or a price, laid over the hours of the weather."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.errors import InputError
from h2map.tables.counts import has_dates, hour_column, in_counted_order
from h2map.tables.table import Table
from h2map.tables.times import Times, read_hours, time_columns, without_footnotes

if TYPE_CHECKING:
    import pandas as pd

_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_LEAP_DAY = slice(59 * 24, 60 * 24)
#: The hours of a day and of a week, which repeat.
_PATTERNS = (24, 168)
_MONDAY = np.datetime64("2018-01-01T00", "h")
_YEAR_OF_LENGTH = {8760: "2019", 8784: "2020"}


@dataclass(frozen=True, eq=False)
class HourlySeries:
    """One column of a file. `time` is in UTC, or None if the file has no times."""

    file: str
    values: Floats
    time: Times | None
    utc_offset: float | None

    def over(self, time: "pd.DatetimeIndex") -> Floats:
        """By time or row for row where the file fits, else repeated: a day, a week or a year."""
        values, offset = self.values, self.utc_offset
        hours = np.asarray(time, dtype="datetime64[h]")
        if self.time is not None:
            own = self.time.astype("datetime64[h]")
            if own[0] <= hours[0] and hours[-1] <= own[-1]:
                return values[(hours - own[0]).astype(int)]
        elif len(values) == len(hours) and (offset is None or len(values) not in _YEAR_OF_LENGTH):
            return values
        elif len(values) in _PATTERNS:
            own = _MONDAY + np.arange(len(values)) - int(np.ceil(offset or 0))
        else:
            start = np.datetime64(_YEAR_OF_LENGTH.get(len(values), "2019"), "h")
            own = start + np.arange(len(values)) - int(np.ceil(offset or 0))

        if len(values) in _PATTERNS:
            return values[(hours - own[0]).astype(int) % len(values)]
        if len(values) in _YEAR_OF_LENGTH:
            year = np.full(366 * 24, np.nan)
            year[_hour_of_leap_year(own)] = values
            day_before = year[_LEAP_DAY.start - 24 : _LEAP_DAY.start]
            year[_LEAP_DAY] = np.where(np.isnan(year[_LEAP_DAY]), day_before, year[_LEAP_DAY])
            if not np.isnan(year).any():
                return year[_hour_of_leap_year(hours)]
        since = "" if self.time is None else f" from {own[0]}:00 UTC"
        raise InputError(
            f"{self.file} has {len(values):,} hours{since}, and the weather has "
            f"{len(hours):,} from {hours[0]}:00 UTC. Give those hours, "
            "or exactly one day, week or year."
        )


def hourly_rows(table: Table, utc_offset: float | None, setting: str) -> tuple[Table, Times | None]:
    """A table's rows in the order of their hours, and those hours if it has times."""
    if has_dates(table):
        return read_hours(table, utc_offset, setting)
    table = without_footnotes(table)
    if len(table.rows) in _PATTERNS or time_columns(table) or hour_column(table) is None:
        return in_counted_order(table), None
    for row in np.flatnonzero(np.diff(table.row_numbers) > 1):
        raise table.error(row, None, "the next row is empty. Fill it in, or remove it.")
    return table, None


def _hour_of_leap_year(hours: Times) -> NDArray[Any]:
    """The place of each date and hour in a year that has 29 February."""
    months = hours.astype("datetime64[M]")
    return 24 * _DAYS_BEFORE_MONTH[months.astype(int) % 12] + (hours - months).astype(int)
