"""The weather that is tested, what a test finds, and the values that a field can have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.weather import sun
from h2map.weather.source import Fields

RADIATION = ("ssrd", "fdir", "ssr", "tisr")
UNITS = dict.fromkeys(RADIATION, "J/m²") | {"u100": "m/s", "v100": "m/s", "fsr": "m", "t2m": "K"}
#: Values beyond these are fill values or other units, and count as missing. The lower ends
#: leave room for the small negative numbers that packing brings.
POSSIBLE = dict.fromkeys(RADIATION, (-900.0, 5.5e6)) | {
    "u100": (-150.0, 150.0),
    "v100": (-150.0, 150.0),
    "fsr": (-0.01, 20.0),
    "t2m": (150.0, 350.0),
}
#: The J/m² that 1 W/m² gives in an hour.
WATT = sun.SECONDS_PER_HOUR
#: How far the sun of real weather may be from ours, as in coarse cells or simpler almanacs.
SLACK = pd.Timedelta(minutes=20)

Values = NDArray[np.float32]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Fault:
    """A field that cannot be real."""

    field: str
    #: The value seen and what is expected, as the words that follow the field's name.
    finding: str
    cause: str
    #: The first and last hour in which it was seen.
    first: pd.Timestamp
    last: pd.Timestamp


@dataclass(frozen=True)
class Sample:
    """Consecutive hours at a few places. Each array is (hour, place), in ERA5's units."""

    time: pd.DatetimeIndex
    lon: Floats
    lat: Floats
    #: The fields as they were read, and with NaN for each impossible value.
    raw: Fields
    fields: Fields
    #: Sunlight above the air, and the most that it is within `SLACK`.
    top: Values
    ceiling: Values

    @classmethod
    def of(cls, raw: Fields, time: pd.DatetimeIndex, lon: Floats, lat: Floats) -> "Sample":
        """The fields, with the sun of their hours and places."""
        fields = {name: np.where(is_possible(name, v), v, np.nan) for name, v in raw.items()}
        turn_deg = 360 * (SLACK / pd.Timedelta(days=1))
        lons = np.concatenate([lon, lon - turn_deg, lon + turn_deg])
        top, east, west = np.hsplit(sun.top_of_atmosphere_j_per_m2(time, lons, np.tile(lat, 3)), 3)
        return cls(time, lon, lat, raw, fields, top, np.maximum(top, np.maximum(east, west)))

    def __getitem__(self, hours: slice) -> "Sample":
        raw, fields = ({n: v[hours] for n, v in each.items()} for each in (self.raw, self.fields))
        top, ceiling = self.top[hours], self.ceiling[hours]
        return Sample(self.time[hours], self.lon, self.lat, raw, fields, top, ceiling)

    @property
    def days(self) -> int:
        """The number of whole days."""
        return len(self.top) // 24

    def fault(self, field: str, finding: str, cause: str, days: Flags | None = None) -> Fault:
        """A fault of all hours, or of those from the first to the last of the marked `days`."""
        first, last = 0, len(self.time) - 1
        if days is not None:
            marked = np.flatnonzero(days)
            first, last = 24 * marked[0], 24 * marked[-1] + 23
        return Fault(field, finding, cause, self.time[first], self.time[last])


def is_possible(field: str, values: Values) -> Flags:
    """Where the values are within `POSSIBLE`. NaN is not."""
    low, high = POSSIBLE[field]
    return (values >= low) & (values <= high)


def by_day(values: NDArray[np.generic]) -> NDArray[np.float32]:
    """An array (day, hour, place) of the whole days."""
    days = len(values) // 24
    return values[: 24 * days].reshape(days, 24, values.shape[1]).astype(np.float32, copy=False)


def mean(values: Values) -> Floats:
    """Each place's mean over the hours that have a value. NaN if that is less than half."""
    known = ~np.isnan(values)
    count = known.sum(axis=0)
    total = np.where(known, values, 0).sum(axis=0, dtype=float)
    return np.where(2 * count > len(values), total / count, np.nan)


def most(flags: Flags) -> bool:
    """Whether more than half of the places are marked."""
    return bool(2 * np.count_nonzero(flags) > len(flags))


def typical(values: NDArray[np.floating], flags: Flags) -> float:
    """The middle one of the marked values."""
    marked = np.sort(values[flags])
    return float(marked[len(marked) // 2])


def figure(value: float) -> str:
    """A number as messages show it."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e12 else f"{value:.3g}"


def daily_cycle(values: NDArray[np.floating]) -> NDArray[np.complex128]:
    """Each place's wave of 24 hours: its amplitude, and as its angle the time of its peak."""
    day = np.nan_to_num(by_day(values) - mean(values.astype(np.float32))).mean(axis=0)
    return np.exp(2j * np.pi * np.arange(24) / 24) @ day / 12


def hours_late(values: NDArray[np.floating], top: Values) -> Floats:
    """By how many hours, from -12 to 12, each place's daily peak follows the sun's."""
    return np.angle(daily_cycle(values) * daily_cycle(top).conj()) * 12 / np.pi
