"""The hydrogen that a plant must deliver in each hour: a cycle, or the user's file."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from h2map.config.economics import DemandSettings
from h2map.errors import InputError
from h2map.files import locate
from h2map.tables.numbers import read_numbers
from h2map.tables.table import NoHeaderError, Table, has, read_table
from h2map.tables.text import quote, words
from h2map.tables.times import Times, read_hours, time_columns, without_footnotes

if TYPE_CHECKING:
    import pandas as pd

#: A terawatt, as for `demand.mw`.
MAX_MW = 1e6

_UNITS = {
    "MW": "mwh?( per)?( h| hour)?",
    "kW": "kwh?( per)?( h| hour)?",
    "kg/h": "kg( per)?( h| hr| hour)?",
    "t/h": "(t|tonnes?)( per)?( h| hr| hour)?",
}
_SUBJECT = re.compile(r"\b(demand|load|offtake|hydrogen|h2|value|hourly|lhv|in|of)\b")
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])
_LEAP_DAY = slice(59 * 24, 60 * 24)
_YEAR_OF_LENGTH = {8760: "2019", 8784: "2020"}


@dataclass(frozen=True, eq=False)
class Demand:
    """A demand that can be laid over any hours. `values` are a file's, in `unit`."""

    settings: DemandSettings
    values: NDArray[np.float64] | None = None
    unit: str = "MW"
    time: Times | None = None

    @property
    def label(self) -> str:
        """The demand in a few words."""
        settings = self.settings
        if settings.file:
            return f"hourly demand from {Path(settings.file).name}"
        if not settings.off_days:
            return f"{settings.mw:g} MW, flat"
        return f"{settings.mw:g} MW for {settings.on_days:g} days, then {settings.off_days:g} off"

    def hourly_mw(self, time: "pd.DatetimeIndex", kwh_per_kg: float) -> NDArray[np.float64]:
        """MW of hydrogen (lower heating value) in each of these consecutive hours, in UTC."""
        if self.values is None:
            on, off = round(24 * self.settings.on_days), round(24 * self.settings.off_days)
            return np.where(np.arange(len(time)) % (on + off) < on, float(self.settings.mw), 0.0)
        values = self._laid_over(self.values, np.asarray(time, dtype="datetime64[h]"))
        if not values.any():
            raise InputError(f"{self.settings.file} has no demand in the hours of the weather.")
        to_mw = {"MW": 1, "kW": 1e-3, "kg/h": kwh_per_kg / 1000, "t/h": kwh_per_kg}[self.unit]
        if values.max() * to_mw > MAX_MW:
            raise InputError(f"{self.settings.file} exceeds {MAX_MW:,.0f} MW. Check its unit.")
        return values * to_mw

    def _laid_over(self, values: NDArray[np.float64], hours: Times) -> NDArray[np.float64]:
        """By time or row for row where the file fits, else by date if it holds one year."""
        offset = self.settings.utc_offset
        if self.time is not None:
            own = self.time.astype("datetime64[h]")
            if own[0] <= hours[0] and hours[-1] <= own[-1]:
                return values[(hours - own[0]).astype(int)]
        elif len(values) == len(hours) and (offset is None or len(values) not in _YEAR_OF_LENGTH):
            return values
        else:
            start = np.datetime64(_YEAR_OF_LENGTH.get(len(values), "2019"), "h")
            own = start + np.arange(len(values)) - int(np.ceil(offset or 0))

        if len(values) in _YEAR_OF_LENGTH:
            year = np.full(366 * 24, np.nan)
            year[_hour_of_leap_year(own)] = values
            day_before = year[_LEAP_DAY.start - 24 : _LEAP_DAY.start]
            year[_LEAP_DAY] = np.where(np.isnan(year[_LEAP_DAY]), day_before, year[_LEAP_DAY])
            if not np.isnan(year).any():
                return year[_hour_of_leap_year(hours)]
        since = "" if self.time is None else f" from {own[0]}:00 UTC"
        raise InputError(
            f"{self.settings.file} has {len(values):,} hours{since}, and the weather has "
            f"{len(hours):,} from {hours[0]}:00 UTC. Give those hours, or exactly one year."
        )


def _hour_of_leap_year(hours: Times) -> NDArray[Any]:
    """The place of each date and hour in a year that has 29 February."""
    months = hours.astype("datetime64[M]")
    return 24 * _DAYS_BEFORE_MONTH[months.astype(int) % 12] + (hours - months).astype(int)


def read_demand(settings: DemandSettings) -> Demand:
    """The demand that the settings describe."""
    if settings.file is None:
        return Demand(settings)
    wanted = "demand_mw (or demand_kw, demand_kg_per_h, demand_t_per_h) and, if you like, time"
    try:
        table = read_table(locate(settings.file), has(_named_unit), wanted)
        column = table.column(_named_unit)
    except NoHeaderError:
        table = read_table(locate(settings.file), has(_is_subject), wanted)
        column = table.column(_is_subject)
    unit, time = _unit(table, column, settings.unit), None
    if time_columns(table):
        table, time = read_hours(table, settings.utc_offset, "demand.utc_offset")
    else:
        table = without_footnotes(table)
        _check_no_hour_is_lost(table)
    numbers = read_numbers(table, column)
    for row in np.flatnonzero((numbers.values < 0) | numbers.percent):
        problem = f"{quote(table.texts(column)[row])} is not a demand of 0 {unit} or more. Mend it."
        raise table.error(row, column, problem)
    if not numbers.values.any():
        raise InputError(f"{table.name} has no demand in any hour. Check the column.")
    return Demand(settings, numbers.values, unit, time)


def _unit_words(heading: str) -> str:
    return " ".join(_SUBJECT.sub("", heading).split())


def _named_unit(heading: str) -> str | None:
    rest = _unit_words(heading)
    return next((unit for unit, spelling in _UNITS.items() if re.fullmatch(spelling, rest)), None)


def _is_subject(heading: str) -> bool:
    """Whether a heading says demand, and nothing else."""
    return bool(heading) and not _unit_words(heading)


def _unit(table: Table, column: int, setting: str) -> str:
    named = _named_unit(words(table.header[column]))
    if named is None and setting == "auto":
        raise InputError(
            f"{table.name}: the column {table.headings([column])} names no unit. "
            "Call it demand_mw, or set demand.unit to MW, kW, kg/h or t/h."
        )
    if named and setting not in ("auto", named):
        raise InputError(f"{table.name} is in {named}, but demand.unit is {setting}. Mend one.")
    return named or setting


def _check_no_hour_is_lost(table: Table) -> None:
    """Without times, an empty row may be a missing hour, which would shift all later ones."""
    for row in np.flatnonzero(np.diff(table.row_numbers) > 1):
        raise table.error(row, None, "the next row is empty. Fill it in, or remove it.")
