"""The hydrogen that a plant must deliver in each hour: a cycle, or the user's file."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from h2map.config.economics import DemandSettings
from h2map.economics.hourly import HourlySeries, hourly_rows
from h2map.errors import InputError
from h2map.files import locate
from h2map.tables.counts import is_day
from h2map.tables.numbers import read_numbers
from h2map.tables.table import NoHeaderError, Table, as_text, has, read_table
from h2map.tables.text import quote, words
from h2map.tables.times import is_hour, is_time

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
_WANTED = "demand_mw (or demand_kw, demand_kg_per_h, demand_t_per_h) and optionally time"
_NUMBER = re.compile(r"[-+]?[\d.,' ]+(e[-+]?\d+)?", re.IGNORECASE)
_OTHER_UNIT = re.compile(
    r"%|\b([gt]?wh?|[mgt]j|n?m3|mmbtu|kt|(kg|t|tonnes?)( per)? (d|day|a|year))\b"
)
_SUBJECT = re.compile(r"\b(demand|load|offtake|hydrogen|h2|value|hourly|lhv|in|of)\b")


@dataclass(frozen=True, eq=False)
class Demand:
    """A demand that can be laid over any hours. `series` is a file's, in `unit`."""

    settings: DemandSettings
    series: HourlySeries | None = None
    unit: str = "MW"

    @property
    def label(self) -> str:
        """The demand in a few words."""
        return self.describe()

    def describe(self, product: str = "", kwh_per_kg: float = math.nan) -> str:
        """The demand in a few words, for a `product` that takes `kwh_per_kg` of hydrogen."""
        settings = self.settings
        if settings.t_per_day:
            rate = f"{settings.t_per_day:,g} t of {product or 'hydrogen'} a day"
        elif product:
            tonnes = float(f"{24 * settings.mw / kwh_per_kg:.3g}")
            rate = f"{tonnes:,g} t of {product} a day ({settings.mw:g} MW of hydrogen)"
        else:
            rate = f"{settings.mw:g} MW"
        if settings.file:
            label = f"hourly demand from {Path(settings.file).name}"
            if product:
                label += f", in {self.unit} of {product if '/' in self.unit else 'hydrogen'}"
        elif settings.off_days:
            label = f"{rate} for {settings.on_days:g} days, then {settings.off_days:g} off"
        else:
            label = f"{rate}, flat"
        return label if settings.balance == "hourly" else f"{label}, met only as a yearly total"

    def hourly_mw(self, time: "pd.DatetimeIndex", kwh_per_kg: float) -> NDArray[np.float64]:
        """MW of hydrogen (lower heating value) in each of these consecutive hours, in UTC.

        `kwh_per_kg` is the hydrogen that goes into a kg of what is demanded.
        """
        if self.series is None:
            on, off = round(24 * self.settings.on_days), round(24 * self.settings.off_days)
            tonnes = self.settings.t_per_day
            mw = tonnes / 24 * kwh_per_kg if tonnes else float(self.settings.mw)
            return np.where(np.arange(len(time)) % (on + off) < on, mw, 0.0)
        values = self.series.over(time)
        if not values.any():
            raise InputError(
                f"{self.settings.file} has no demand in the hours of the weather. Check its dates "
                "and values."
            )
        to_mw = {"MW": 1, "kW": 1e-3, "kg/h": kwh_per_kg / 1000, "t/h": kwh_per_kg}[self.unit]
        if values.max() * to_mw > MAX_MW:
            raise InputError(f"{self.settings.file} exceeds {MAX_MW:,.0f} MW. Check its unit.")
        return values * to_mw


def read_demand(settings: DemandSettings) -> Demand:
    """The demand that the settings describe."""
    if settings.file is None:
        return Demand(settings)
    table, column = _find_demand(locate(settings.file), settings.unit)
    unit = _unit(table, column, settings.unit)
    table, time = hourly_rows(table, settings.utc_offset, "demand.utc_offset")
    numbers = read_numbers(table, column)
    for row in np.flatnonzero((numbers.values < 0) | numbers.percent):
        problem = (
            f"{quote(table.texts(column)[row])} is not a demand of 0 {unit} or more. Correct the "
            "value."
        )
        raise table.error(row, column, problem)
    if not numbers.values.any():
        raise InputError(f"{table.name} has no demand in any hour. Check the column.")
    return Demand(
        settings, HourlySeries(settings.file, numbers.values, time, settings.utc_offset), unit
    )


def _find_demand(path: Path, unit: str) -> tuple[Table, int]:
    """The column that names a unit, else demand, else the only one of numbers."""
    for names in (_named_unit, _is_subject):
        with suppress(NoHeaderError):
            table = read_table(path, has(names), _WANTED)
            return table, table.column(names)
    with suppress(NoHeaderError):
        table = _under_last_heading(path)
        found = [
            i
            for i, heading in enumerate(map(words, table.header))
            if any(map(_NUMBER.fullmatch, table.texts(i)[:24]))
            and not (is_time(heading) or is_hour(heading) or is_day(heading))
            and heading not in ("year", "month")
            and (heading or i == len(table.header) - 1)
        ]
        if len(found) == 1 and not _OTHER_UNIT.search(words(table.header[found[0]])):
            return table, found[0]
    setting = ", and set demand.unit" if unit == "auto" else ""
    raise InputError(
        f"{path} has no header with the columns {_WANTED}. Give the column such a heading. "
        f"Or keep only one column of numbers, with no other unit in its heading{setting}."
    )


def _under_last_heading(path: Path) -> Table:
    """The table whose header is the row above the first numbers. There may be no such row."""

    def has_number(row: list[str]) -> bool:
        return any(re.fullmatch(r"[\d ]+", cell) for cell in row)

    table = read_table(path, has_number, _WANTED)
    titles = [row for row in table.above if any(map(as_text, row))]
    if titles:
        last = [words(as_text(cell)) for cell in titles[-1]]
        return read_table(path, lambda row: row == last, _WANTED)
    if table.separator == "," and len(table.header) == 2 and table.header[1].isdigit():
        raise NoHeaderError(path)  # 1,5 may be one number or two
    return replace(
        table,
        header=[""] * (len(table.header) - 1) + ["demand"],
        rows=[list(table.header), *table.rows],
        row_numbers=[len(table.above) + 1, *table.row_numbers],
    )


def _unit_words(heading: str) -> str:
    return " ".join(_SUBJECT.sub("", heading).split())


def _named_unit(heading: str) -> str | None:
    rest = _unit_words(heading)
    return next((unit for unit, spelling in _UNITS.items() if re.fullmatch(spelling, rest)), None)


def _is_subject(heading: str) -> bool:
    """Whether a heading says demand, and nothing else."""
    return bool(heading) and not _unit_words(heading)


def _unit(table: Table, column: int, setting: str) -> str:
    heading = words(table.header[column])
    named = _named_unit(heading) or next(filter(None, map(_named_unit, heading.split())), None)
    if named is None and setting == "auto":
        raise InputError(
            f"{table.name}: the column {table.headings([column])} names no unit. "
            "Call it demand_mw, or set demand.unit to MW, kW, kg/h or t/h."
        )
    if named and setting not in ("auto", named):
        raise InputError(
            f"{table.name} is in {named}, but demand.unit is {setting}. Change the heading or the "
            "setting so that they agree."
        )
    return named or setting
