"""Made-up weather that resembles Southeast Asia's, for examples and tests. Never for decisions.

A simple climate is disturbed by sums of random travelling waves. A wave has a value at any place
and hour, so nothing depends on the grid's extent or on the order of reads.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.weather import sun
from h2map.weather.hours import hours_of
from h2map.weather.source import FIELDS, Cells, Fields, Weather, WeatherGrid

WARNING = "The weather is synthetic: made up, not measured. Do not base decisions on these results."

#: Longitude, latitude, radius in degrees, and the gain of mean wind speed there in m/s.
_WINDY_PLACES = (
    (108.9, 11.3, 2.0, 3.6),  # south-central Vietnam
    (105.8, 9.0, 1.6, 2.3),  # Mekong delta
    (106.5, 16.3, 2.0, 1.4),  # Annamite passes
    (121.3, 19.5, 2.3, 2.8),  # Luzon Strait
    (122.0, 12.3, 2.5, 2.0),  # Mindoro and Panay
    (122.5, -10.0, 3.5, 2.1),  # Lesser Sunda Islands
    (119.7, -5.6, 1.7, 2.0),  # southern Sulawesi
    (138.5, -8.3, 3.0, 2.1),  # Arafura coast
)
#: Likewise, with the change in the log-odds of a clear sky.
_SUNNY_PLACES = (
    (120.0, -9.5, 6.0, 1.3),  # Lesser Sunda Islands
    (95.5, 21.0, 3.0, 0.9),  # dry zone of Myanmar
    (104.0, 14.0, 4.0, 0.6),  # Khorat plateau and Cambodia
    (106.0, 21.5, 3.0, -0.7),  # Red River delta
)
_EARTH_RADIUS_KM = 6371
_BLOCK_VALUES = 250_000

Singles = NDArray[np.float32]


class SyntheticWeather(Weather):
    """ERA5's eight fields, made up from `seed` for every hour of `years`."""

    def __init__(self, grid: WeatherGrid, years: Iterable[int], seed: int = 0) -> None:
        self.grid = grid
        self.time = hours_of(years)
        self.label = f"synthetic weather at {grid.step_lon:.3g}°, seed {seed}"
        self.synthetic = True
        self.warnings: tuple[str, ...] = (WARNING,)
        self._seed = seed

    def read(self, hours: slice, cells: Cells) -> Fields:
        """An array (hour, cell) for each field, in ERA5's units."""
        time = self.time[hours]
        climate = _Climate(*self.grid.centres(cells), self._seed)
        fields = {field: np.empty((len(time), len(cells)), dtype=np.float32) for field in FIELDS}
        step = max(1, _BLOCK_VALUES // max(1, len(cells)))
        for start in range(0, len(time), step):
            for field, values in climate.fields(time[start : start + step]).items():
                fields[field][start : start + step] = values
        return fields


class _Waves:
    """Noise of mean 0 and variance 1 that is alike at places and hours near to each other."""

    COUNT = 96
    #: Sines are rounded to whole numbers up to this. Sums of their products are then exact in
    #: single precision, whatever order the matrix product adds them in.
    LEVELS = 255

    def __init__(
        self,
        random: np.random.Generator,
        place_km: NDArray[np.float64],
        lengths_km: tuple[float, float],
        periods_h: tuple[float, float],
    ) -> None:
        # Long waves are slow, and short ones quick.
        direction = random.normal(size=(3, self.COUNT, 1))
        wavenumber = 2 * np.pi / np.geomspace(*lengths_km, self.COUNT)[:, None]
        vector = direction / np.linalg.norm(direction, axis=0) * wavenumber
        phase = random.uniform(0, 2 * np.pi, (self.COUNT, 1))
        self._of_place = self._sines(phase + (vector * place_km[:, None]).sum(axis=0))
        periods = np.geomspace(*periods_h, self.COUNT) * random.uniform(0.8, 1.25, self.COUNT)
        self._frequency = 2 * np.pi / periods[:, None]

    def at(self, hours: NDArray[np.float64]) -> Singles:
        """Values (hour, cell)."""
        scale = (2 / self.COUNT) ** 0.5 / self.LEVELS**2
        return self._sines(self._frequency * hours).T @ self._of_place * np.float32(scale)

    def _sines(self, angle: NDArray[np.float64]) -> Singles:
        return np.rint(self.LEVELS * np.vstack([np.cos(angle), np.sin(angle)])).astype(np.float32)


class _Climate:
    """The lasting traits of some places, and the weather that passes over them."""

    def __init__(self, lon: NDArray[np.float64], lat: NDArray[np.float64], seed: int) -> None:
        lon = np.round((lon + 180) % 360 - 180, 5)
        x, y = np.radians(lon), np.radians(lat)
        km = _EARTH_RADIUS_KM * np.array([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
        random = np.random.default_rng(seed)
        self._cloud = _Waves(random, km, (200, 4000), (8, 700))
        self._east, self._north = (_Waves(random, km, (400, 5000), (14, 700)) for _ in range(2))
        # The land is the same for every seed.
        land = np.random.default_rng(0)
        exposure, dryness = (
            np.tanh(_Waves(land, km, (150, 1500), (1, 1)).at(np.zeros(1))[0]) for _ in range(2)
        )
        tropical = np.exp(-((lat / 32) ** 4))
        speed = 3.95 + 0.6 * np.tanh((lat / 11) ** 2) + 1.9 * (1 - tropical) + 0.4 * exposure
        clearness = 0.3 - 0.7 * (1 - tropical) + 0.22 * dryness
        self._lon, self._lat = lon, lat
        self._speed_m_per_s = _single(speed + _bumps(lon, lat, _WINDY_PLACES))
        self._clearness = _single(clearness + _bumps(lon, lat, _SUNNY_PLACES))
        self._roughness_m = 0.3 * np.exp(-exposure)
        self._albedo = 0.15 + 0.03 * dryness
        self._tropical = _single(tropical)
        self._hemisphere = _single(np.tanh(lat / 7))
        self._mean_k = _single(300.5 - 45 * np.sin(y) ** 4 - 12 * np.sin(y) ** 2)
        self._swing_k = _single(15 * np.sin(y) * np.abs(np.sin(y)))

    def fields(self, time: pd.DatetimeIndex) -> Fields:
        hours = (time.to_numpy() - np.datetime64("2000-01-01")) / np.timedelta64(1, "h")
        # 1 in late July and -1 in late January; 1 at 14:00 local time and -1 at 02:00.
        july = _single(np.cos(2 * np.pi * (hours / 24 - 205) / 365.2425))[:, None]
        afternoon = np.cos(
            (_single(hours % 24)[:, None] + _single(self._lon / 15 - 14)) * np.pi / 12
        )
        summer = july * self._hemisphere
        wet = summer * (1.5 * self._tropical - 0.5)
        clear = 1 / (1 + np.exp(0.75 * wet + 1.3 * self._cloud.at(hours) - self._clearness))
        return {
            **self._wind(hours, july, afternoon),
            **self._radiation(time, clear),
            "t2m": self._mean_k + self._swing_k * july + (1.5 + 3.5 * clear) * afternoon,
        }

    def _wind(self, hours: NDArray[np.float64], july: Singles, afternoon: Singles) -> Fields:
        """Monsoons blow towards the summer hemisphere, and westerlies beyond the tropics."""
        monsoon = self._tropical * np.tanh(2 * july)
        east = 0.8 * monsoon * self._hemisphere + 0.6 * (1 - self._tropical)
        speed = self._speed_m_per_s * (1 + 0.08 * afternoon - 0.14 * july * self._hemisphere)
        return {
            "u100": speed * (east + 0.5 * self._east.at(hours)),
            "v100": speed * (0.62 * monsoon + 0.5 * self._north.at(hours)),
            "fsr": self._roughness_m,
        }

    def _radiation(self, time: pd.DatetimeIndex, clear: Singles) -> Fields:
        """Sunlight under a sky that is overcast at `clear` = 0 and cloudless at 1."""
        top = sun.top_of_atmosphere_j_per_m2(time, self._lon, self._lat)
        height = top / (sun.SOLAR_CONSTANT_W_PER_M2 * sun.SECONDS_PER_HOUR)
        through_air = height / (height + 0.08)
        ground = top * (0.2 + 0.67 * clear * (2 - clear) ** 0.5) * (0.3 + 0.7 * through_air) * 0.98
        return {
            "tisr": top,
            "ssrd": ground,
            "ssr": ground * (1 - self._albedo),
            "fdir": ground * 0.95 * clear * through_air,
        }


def _bumps(
    lon: NDArray[np.float64], lat: NDArray[np.float64], places: Iterable[tuple[float, ...]]
) -> NDArray[np.float64]:
    bumps = [h * np.exp(-((lon - x) ** 2 + (lat - y) ** 2) / r**2) for x, y, r, h in places]
    return sum(bumps, start=np.zeros_like(lon))


def _single(values: NDArray[np.floating]) -> Singles:
    return values.astype(np.float32)
