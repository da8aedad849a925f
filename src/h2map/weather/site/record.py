"""The weather of one site as a file holds it, and as hours in UTC."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from h2map.errors import InputError
from h2map.tables.times import MAX_HOURS
from h2map.weather.hours import HOUR

#: A year of the wind toolkit in steps of 5 minutes, at every height, is about 25 MB.
MAX_BYTES = 100_000_000
#: The dates that a typical year is given. It has no leap day.
TYPICAL_YEAR = 2019
#: Where in its time step a label lies, as the share of the step that follows it.
LABELS = {"end": 0.0, "middle": 0.5, "start": 1.0}


@dataclass(frozen=True)
class Record:
    """One file's weather.

    The columns of `values` are any of: ghi, dhi and bhi (global, diffuse and direct on level
    ground), dni (direct normal), net and top (ERA5's ssr and tisr), all in W/m²; t2m in K; fsr
    in m; albedo; and wind speeds in m/s, each named by its height in m, as a number.
    """

    name: str
    kind: str
    #: Indexed by the file's own clock.
    values: pd.DataFrame
    lat: float | None
    lon: float | None
    utc_offset_h: float = 0
    #: One of `LABELS`. The label of an instant is the middle of its step.
    label: str = "end"
    notes: list[str] = field(default_factory=list)
    synthetic: bool = False

    @property
    def heights_m(self) -> list[float]:
        """The heights at which the file has a wind speed."""
        return [column for column in self.values if not isinstance(column, str)]

    @property
    def has_sun(self) -> bool:
        """Whether global radiation is given, or follows from its parts."""
        given = set(self.values)
        return "ghi" in given or ("dhi" in given and bool({"bhi", "dni"} & given))


def in_utc_hours(record: Record) -> Record:
    """The record with a row for each hour, indexed by that hour's end in UTC.

    Shorter steps are averaged. Nothing is interpolated, so an hour may end at 10:30.
    """
    values, notes = record.values, list(record.notes)
    if _is_typical(pd.DatetimeIndex(values.index)):
        values = _as_one_year(values)
        notes.append(f"{record.name} is a typical year. It is given the dates of {TYPICAL_YEAR}.")
    values = values.sort_index(kind="stable")
    step = _step(pd.DatetimeIndex(values.index), record.name)
    _check_gaps(values, record.name)
    middle = pd.DatetimeIndex(values.index) + step * (LABELS[record.label] - 0.5)
    hours = values.assign(middle=middle).groupby(middle.floor("h"))
    hourly = hours.mean()[hours.size() == HOUR // step]
    if not 24 <= len(hourly) <= MAX_HOURS:
        raise InputError(
            f"{record.name} has {len(hourly):,} whole hours. Give from 24 to {MAX_HOURS:,}."
        )
    end = hourly.pop("middle") + pd.Timedelta(hours=0.5 - record.utc_offset_h)
    hourly.index = pd.DatetimeIndex(end).round("s").as_unit("ns").rename(None)
    return replace(record, values=hourly, utc_offset_h=0, label="end", notes=notes)


def _is_typical(time: pd.DatetimeIndex) -> bool:
    """Whether the months follow each other once, but come from different years."""
    in_order = (np.diff(time.month[:-1]) >= 0).all()
    return bool(in_order and time[:-1].year.nunique() > 1)


def _as_one_year(values: pd.DataFrame) -> pd.DataFrame:
    time = pd.DatetimeIndex(values.index)
    kept = ~((time.month == 2) & (time.day == 29))
    time = time[kept]
    year = np.full(len(time), TYPICAL_YEAR)
    if time[-1].month == 1:  # 24:00 on 31 December
        year[-1] += 1
    days = pd.to_datetime({"year": year, "month": time.month, "day": time.day})
    return values[kept].set_axis(pd.DatetimeIndex(days) + (time - time.normalize()))


def _step(time: pd.DatetimeIndex, name: str) -> pd.Timedelta:
    """The time step, which is the same throughout but where a leap day is left out."""
    if len(time) < 24:
        raise InputError(f"{name} has only {len(time)} rows of weather. Give at least 24 hours.")
    if time.has_duplicates:
        raise InputError(
            f"{name}: {time[time.duplicated()][0]:%Y-%m-%d %H:%M} occurs twice. Give one place, "
            "without daylight saving time."
        )
    steps = time[1:] - time[:-1]
    step = steps.value_counts().index[0]
    if HOUR % step:
        raise InputError(
            f"{name} has a row every {step.total_seconds() / 60:g} minutes. "
            "Export hourly weather, or steps that divide an hour."
        )
    for row in np.flatnonzero(steps != step):
        before, after = time[row], time[row + 1]
        is_leap_day = f"{before + (after - before) / 2:%m%d}" == "0229"
        if not (is_leap_day and steps[row] == step + pd.Timedelta(days=1)):
            raise InputError(
                f"{name}: {before:%Y-%m-%d %H:%M} is followed by {after:%Y-%m-%d %H:%M}. Give a "
                "row for every time step, without daylight saving time."
            )
    return step


def _check_gaps(values: pd.DataFrame, name: str) -> None:
    for column, series in values.items():
        if (missing := series.index[series.isna()]).size:
            what = column if isinstance(column, str) else f"the wind at {column:g} m"
            raise InputError(
                f"{name}: {what} is missing in {len(missing):,} rows, from "
                f"{missing[0]:%Y-%m-%d %H:%M} to {missing[-1]:%Y-%m-%d %H:%M}. "
                "Fill them in, or export a period that is complete."
            )
