"""What every source of weather offers: a grid, hours, and ERA5's fields on them."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from h2map.errors import InputError
from h2map.tables.times import MAX_HOURS

#: ERA5's short name of each field, and its name in a request to the Climate Data Store.
FIELDS = {
    "u100": "100m_u_component_of_wind",
    "v100": "100m_v_component_of_wind",
    "fsr": "forecast_surface_roughness",
    "ssrd": "surface_solar_radiation_downwards",
    "ssr": "surface_net_solar_radiation",
    "fdir": "total_sky_direct_solar_radiation_at_surface",
    "tisr": "toa_incident_solar_radiation",
    "t2m": "2m_temperature",
}
#: Fields that a source may lack, and what the conversion then uses.
OPTIONAL_FIELDS = {
    "ssr": "the ground's albedo is the setting weather.albedo",
    "tisr": "radiation at the top of the atmosphere is computed from the sun's position",
}
#: The wind at 10 m, which gives the shear in files that have no fsr.
SHEAR_FIELDS = ("u10", "v10")
#: The whole earth at 0.1° has 6.5 million cells.
MAX_CELLS = 10_000_000
#: A year of all land at 0.25° is 3 billion. Each takes 8 bytes once it is converted.
MAX_CELL_HOURS = 10_000_000_000
#: Coordinates nearer than this are the same. GRIB stores them to 0.001°.
TOLERANCE_DEG = 0.002
#: How the message on weather that fails the test against physics begins.
UNREAL = "The weather cannot be real"

Cells = NDArray[np.int64]
Fields = dict[str, NDArray[np.float32]]


@dataclass(frozen=True)
class WeatherGrid:
    """Regular cells, counted from the south-west: id = row × n_lon + column.

    A grid across the antimeridian has longitudes beyond 180.
    """

    first_lon: float
    first_lat: float
    step_lon: float
    step_lat: float
    n_lon: int
    n_lat: int

    def __post_init__(self) -> None:
        if self.size > MAX_CELLS:
            raise InputError(
                f"The weather has {self.size:,} cells; the limit is {MAX_CELLS:,}. "
                "Cut it to the study's area."
            )

    @classmethod
    def covering(cls, bounds: Sequence[float], resolution: float) -> "WeatherGrid":
        """The least grid with centres on multiples of `resolution` that spans `bounds`.

        `bounds` is west, south, east, north in degrees. It lies within the outermost centres.
        """
        west, south, east, north = (round(float(edge) / resolution, 6) for edge in bounds)
        pole = math.floor(round(90 / resolution, 6))
        left, bottom = math.floor(west), max(math.floor(south), -pole)
        n_lon = min(math.ceil(east) - left + 1, math.ceil(round(360 / resolution, 6)))
        n_lat = min(math.ceil(north), pole) - bottom + 1
        first_lon, first_lat = round(left * resolution, 5), round(bottom * resolution, 5)
        return cls(first_lon, first_lat, resolution, resolution, n_lon, n_lat)

    @property
    def size(self) -> int:
        return self.n_lon * self.n_lat

    @property
    def lon(self) -> NDArray[np.float64]:
        """Longitudes of the columns' centres, ascending."""
        return np.round(self.first_lon + self.step_lon * np.arange(self.n_lon, dtype=float), 5)

    @property
    def lat(self) -> NDArray[np.float64]:
        """Latitudes of the rows' centres, ascending."""
        return np.round(self.first_lat + self.step_lat * np.arange(self.n_lat, dtype=float), 5)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """The outer edges of the cells: west, south, east, north."""
        west, south = self.first_lon - self.step_lon / 2, self.first_lat - self.step_lat / 2
        return west, south, west + self.n_lon * self.step_lon, south + self.n_lat * self.step_lat

    def centres(self, cells: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The longitude and the latitude of each cell."""
        rows, columns = np.divmod(np.asarray(cells, dtype=np.int64), self.n_lon)
        return self.lon[columns], self.lat[rows]

    def boxes(self, cells: ArrayLike) -> NDArray[np.float64]:
        """A row of west, south, east, north for each cell."""
        lon, lat = self.centres(cells)
        dx, dy = self.step_lon / 2, self.step_lat / 2
        return np.column_stack([lon - dx, (lat - dy).clip(-90), lon + dx, (lat + dy).clip(max=90)])

    def matches(self, other: "WeatherGrid") -> bool:
        """Whether both have the same cells, but for the rounding of coordinates in files."""
        return (self.n_lon, self.n_lat) == (other.n_lon, other.n_lat) and all(
            np.abs(ours - theirs).max() <= TOLERANCE_DEG
            for ours, theirs in [(self.lon, other.lon), (self.lat, other.lat)]
        )

    def __str__(self) -> str:
        lon, lat = self.lon, self.lat
        return (
            f"{self.n_lon} × {self.n_lat} cells, longitude {lon[0]:g} to {lon[-1]:g}, "
            f"latitude {lat[0]:g} to {lat[-1]:g}"
        )


class Weather(Protocol):
    """Hourly ERA5 fields on a grid."""

    grid: WeatherGrid
    #: UTC without a time zone, as `hours.check_hours` accepts it.
    time: pd.DatetimeIndex
    label: str
    synthetic: bool
    warnings: tuple[str, ...]
    #: The hours within a month at which another file begins.
    file_starts: tuple[pd.Timestamp, ...] = ()

    def file_of(self, field: str, hour: pd.Timestamp) -> str:
        """Where a value comes from, as messages name it."""
        return self.label

    def read(self, hours: slice, cells: Cells) -> Fields:
        """An array (hour, cell) for each field, for the positions `hours` of `time`.

        Units are ERA5's: m/s, m, K, and J/m² over the hour that ends at the label. Missing
        values are NaN. `OPTIONAL_FIELDS` may be absent.
        """
        ...


def stand_in_warnings(fields: Container[str]) -> list[str]:
    """A warning for each optional field that is not among `fields`."""
    return [
        f"The weather has no {field}, so {stand_in}."
        for field, stand_in in OPTIONAL_FIELDS.items()
        if field not in fields
    ]


def no_land_error(grid: WeatherGrid) -> InputError:
    """The error for regions that all lie beyond the weather."""
    return InputError(
        f"No region has land within the weather ({grid}). Use weather that covers them."
    )


def check_amount(cells: int, hours: int) -> None:
    """Refuse weather whose conversion would run for hours and fill the disk."""
    if hours > MAX_HOURS:
        raise InputError(
            f"The weather has more than the limit of {MAX_HOURS:,} hours. Choose fewer "
            "weather.years."
        )
    if cells * hours > MAX_CELL_HOURS:
        raise InputError(
            f"The regions need {cells:,} cells for {hours:,} hours; the limit is "
            f"{MAX_CELL_HOURS:,} cell-hours. Choose fewer years or countries, or larger cells."
        )
