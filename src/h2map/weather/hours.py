"""The time axis of weather: hourly, in UTC, with no hour missing or repeated."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from h2map.errors import InputError

HOUR = pd.Timedelta(hours=1)
#: How the warning of `season_warnings` begins.
PART_YEAR = "The weather does not cover whole years"


def hours_of(years: Iterable[int]) -> pd.DatetimeIndex:
    """Every hour of the years, in order."""
    spans = [np.arange(f"{y}", f"{y + 1}", dtype="datetime64[h]") for y in sorted(set(years))]
    return pd.DatetimeIndex(np.concatenate(spans).astype("datetime64[ns]"))


def spell(hour: pd.Timestamp) -> str:
    """An hour as messages show it."""
    return f"{hour:%Y-%m-%d %H:%M} UTC"


def check_hours(time: pd.DatetimeIndex, where: str) -> None:
    """Refuse sorted times that are not hour after hour. Whole years may be left out."""
    if (off := time[time != time.floor("h")]).size:
        raise InputError(f"{where}: {spell(off[0])} is not a full hour. Use hourly ERA5 data.")
    for step in np.flatnonzero(time[1:] - time[:-1] != HOUR):
        before, after = time[step], time[step + 1]
        if after <= before:
            raise InputError(f"{where}: {spell(after)} occurs twice. Give each hour once.")
        if not (_starts_year(before + HOUR) and _starts_year(after)):
            raise InputError(
                f"{where}: the hours from {spell(before + HOUR)} to {spell(after - HOUR)} are "
                "missing. Add them, or choose complete years with weather.years."
            )


def season_warnings(time: pd.DatetimeIndex) -> tuple[str, ...]:
    """A warning if the hours count some seasons more than others."""
    if f"{time[0]:%m%d%H}" == f"{time[-1] + HOUR:%m%d%H}":
        return ()
    return (
        f"{PART_YEAR}: it has {len(time):,} hours, from {spell(time[0])} to {spell(time[-1])}. "
        "Results stand for these hours, not for a year with all its seasons.",
    )


def period(time: pd.DatetimeIndex) -> str:
    """The years of `time` in a few characters, or its first and last day if it has part years."""
    if not (_starts_year(time[0]) and _starts_year(time[-1] + HOUR)):
        return f"{time[0]:%Y-%m-%d} to {time[-1]:%Y-%m-%d}"
    years = time.year.unique()
    if len(years) > 1 and years[-1] - years[0] == len(years) - 1:
        return f"{years[0]}–{years[-1]}"
    return ", ".join(map(str, years))


def _starts_year(hour: pd.Timestamp) -> bool:
    return hour.day_of_year == 1 and hour.hour == 0
