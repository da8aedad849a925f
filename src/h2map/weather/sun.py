"""The sun's path, by the almanac formulas that atlite uses (Michalsky 1988).

Every result is an array (hour, cell) for the hour that ends at each label, as ERA5's radiation
is. Terms of time and of place are kept apart, so that no angle is computed per hour and cell
until the last step.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.arrays import Floats

#: Total solar irradiance at one astronomical unit (Kopp and Lean 2011).
SOLAR_CONSTANT_W_PER_M2 = 1361.0
SECONDS_PER_HOUR = 3600


def position(
    time: pd.DatetimeIndex, lon: Floats, lat: Floats
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Altitude, and azimuth clockwise from north, in radians at the middle of each hour.

    Parameters
    ----------
    time : DatetimeIndex
        The end of each hour, in UTC.
    lon, lat : array
        The position of each cell. [degrees east, degrees north]
    """
    declination, greenwich, _ = _almanac(time)
    meridian, west = _towards_sun(declination, greenwich, lon)
    sin_lat, cos_lat = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    # In double precision up to here: atlite cuts PV off sharply at an altitude of 1°.
    up = (np.sin(declination) * sin_lat + meridian * cos_lat).astype(np.float32)
    south = (meridian * sin_lat - np.sin(declination) * cos_lat).astype(np.float32)
    return np.arcsin(up.clip(-1, 1)), np.arctan2(west.astype(np.float32), south) + np.float32(np.pi)


def top_of_atmosphere_j_per_m2(
    time: pd.DatetimeIndex, lon: Floats, lat: Floats
) -> NDArray[np.float32]:
    """Sunlight on a level surface above the air, as ERA5's `tisr`, summed over quarter hours.

    The solar constant is 1361 W/m² (Kopp and Lean 2011).

    Parameters
    ----------
    time : DatetimeIndex
        The end of each hour, in UTC.
    lon, lat : array
        The position of each cell. [degrees east, degrees north]

    Returns
    -------
    array
        The energy in each hour and cell. [J/m²]
    """
    declination, greenwich, distance_au = _almanac(time)
    meridian, west = _towards_sun(declination, greenwich, lon)
    cos_lat = np.cos(np.radians(lat))
    steady = (np.sin(declination) * np.sin(np.radians(lat))).astype(np.float32)
    even, odd = (meridian * cos_lat).astype(np.float32), (west * cos_lat).astype(np.float32)
    turns = np.radians(np.array([-22.5, -7.5, 7.5, 22.5], dtype=np.float32) / 4)
    height = sum(np.maximum(steady + even * np.cos(t) - odd * np.sin(t), 0) for t in turns)
    full_hour = SOLAR_CONSTANT_W_PER_M2 * SECONDS_PER_HOUR / distance_au**2
    return height * (full_hour / len(turns)).astype(np.float32)


def _towards_sun(declination: Floats, greenwich: Floats, lon: Floats) -> tuple[Floats, Floats]:
    """The sun's direction in the equator's plane: along each cell's meridian, and westwards."""
    x, y = np.cos(declination) * np.cos(greenwich), np.cos(declination) * np.sin(greenwich)
    cos_lon, sin_lon = np.cos(np.radians(lon)), np.sin(np.radians(lon))
    return x * cos_lon - y * sin_lon, y * cos_lon + x * sin_lon


def _almanac(time: pd.DatetimeIndex) -> tuple[Floats, Floats, Floats]:
    """Columns of declination and hour angle at Greenwich in radians, and of distance in au."""
    minutes = (time.to_numpy() - np.datetime64("2000-01-01T12")) / np.timedelta64(1, "m")
    days = (minutes[:, None] - 30) / 1440  # at the middle of the hour
    anomaly = np.radians(357.528 + 0.9856003 * days)
    longitude = np.radians(
        280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    )
    obliquity = np.radians(23.439 - 4e-7 * days)
    ascension = np.arctan2(np.cos(obliquity) * np.sin(longitude), np.cos(longitude))
    sidereal_h = 6.697375 + 0.0657098242 * days + (days + 0.5) % 1 * 24
    return (
        np.arcsin(np.sin(obliquity) * np.sin(longitude)),
        np.radians(15 * sidereal_h) - ascension,
        1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly),
    )
