"""Rasters of the Global Solar and Wind Atlases: what they hold, and their values on a grid."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.warp import reproject, transform_bounds

from h2map.errors import InputError

#: Some editions mark missing values by 1.175e-38 without declaring it. No mean is this small.
LEAST_VALUE = 1e-30
#: GDAL's cache of a raster's blocks.
CACHE_BYTES = 256 * 2**20
DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class Unit:
    """A unit that an atlas may have."""

    name: str
    #: How metadata spells it.
    pattern: str
    #: Bounds of a raster's mean, wider than anywhere on earth. No pixel is above `highest`.
    lowest: float
    highest: float
    #: Turns a value into a capacity factor for PV, and into m/s for wind.
    scale: float


@dataclass(frozen=True)
class Atlas:
    """One of the two atlases."""

    name: str
    layer: str
    units: tuple[Unit, ...]
    #: The file names of its other layers, some of which have values of the same size.
    other_layers: str


ATLASES = {
    "pv": Atlas(
        "Global Solar Atlas",
        "the long-term PVOUT",
        (
            Unit("kWh/kWp a day", r"\b(day|daily)\b|kwp?/d\b", 1, 8, 1 / 24),
            Unit(
                "kWh/kWp a year",
                r"\b(year|yearly|annual|yr)\b|kwp?/[ay]\b",
                365,
                2920,
                1 / (24 * DAYS_PER_YEAR),
            ),
        ),
        r"^(?!.*pvout).*(?<![a-z])(ghi|dni|dif|gti|opta|temp|ele)$|pvout_(0\d|1[0-2])$",
    ),
    "wind": Atlas(
        "Global Wind Atlas",
        "the mean wind speed at 100 m",
        (Unit("m/s", r"m/s|m s", 1.3, 40, 1),),
        r"speed_(10|50|150|200)m|weibull|power-density|air-density|capacity-factor",
    ),
}


class Raster:
    """A file of an atlas, of which only the header is read at first."""

    def __init__(self, path: Path, atlas: Atlas) -> None:
        self.path, self._atlas = path, atlas
        if re.search(atlas.other_layers, path.stem, re.IGNORECASE):
            raise self._refusal("by its name it is another layer")
        with self._open() as file:
            if file.crs is None or file.transform.is_identity:
                raise InputError(f"{path} has no coordinate system. Assign it one in a GIS.")
            if file.count != 1:
                raise self._refusal(f"it has {file.count} bands instead of one")
            tags = {key.lower(): text for key, text in (file.tags() | file.tags(1)).items()}
            self.synthetic = tags.get("synthetic", "").lower() in ("1", "true", "yes")
            self._units = self._stated_units(file.units[0], tags)
            self._bounds = transform_bounds(file.crs, "EPSG:4326", *file.bounds)

    def may_reach(self, west: float, south: float, east: float, north: float) -> bool:
        """False only if the raster has nothing within these degrees."""
        if not np.isfinite(self._bounds).all():
            return True
        left, right = self._bounds[::2]
        if right < left:
            right += 360
        bottom, top = sorted(self._bounds[1::2])
        turns = (-360, 0, 360)
        beside = not any(left + turn < east and right + turn > west for turn in turns)
        return not beside and bottom < north and top > south

    def sample(self, transform: rasterio.Affine, shape: tuple[int, int]) -> NDArray[np.float32]:
        """The raster's values at the pixel centres of a grid in degrees, or NaN."""
        values = np.full(shape, np.nan, dtype=np.float32)
        with self._open() as file:
            reproject(
                rasterio.band(file, 1),
                values,
                dst_transform=transform,
                dst_crs="EPSG:4326",
                dst_nodata=np.nan,
            )
            values[np.abs(values) < LEAST_VALUE] = np.nan
            return values * np.float32(file.scales[0]) + np.float32(file.offsets[0])

    def unit(self, mean: float, least: float, most: float) -> Unit:
        """The unit that fits both the metadata and the values that were read."""
        unit = next((u for u in self._units if u.lowest <= mean <= u.highest), None)
        if least < 0 or np.isinf(most) or (unit and most > unit.highest):
            raise InputError(
                f"{self.path} holds the impossible value {least if least < 0 else most:g}. If "
                "that marks missing data, declare it as the raster's nodata."
            )
        if unit is None:
            ranges = " or ".join(f"{u.lowest:g} to {u.highest:g} {u.name}" for u in self._units)
            raise self._refusal(f"its mean over the regions is {mean:.4g} instead of {ranges}")
        return unit

    def _stated_units(self, of_band: str | None, tags: Mapping[str, str]) -> tuple[Unit, ...]:
        """The units that the metadata leaves possible."""
        stated = (of_band or tags.get("units") or tags.get("unit") or "").lower()
        if re.search(r"/\s*m\^?[2²]|m(\*\*|\^)?-2|month|km/h|knot|mph", stated):
            raise self._refusal(f"its unit is {stated!r:.40}")
        units = self._atlas.units
        return tuple(unit for unit in units if re.search(unit.pattern, stated)) or units

    def _refusal(self, cause: str) -> InputError:
        atlas = self._atlas
        return InputError(f"{self.path}: {cause}. Give {atlas.layer} of the {atlas.name}.")

    @contextmanager
    def _open(self) -> Iterator[Any]:
        try:
            with warnings.catch_warnings(), rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES):
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                with rasterio.open(self.path) as file:
                    yield file
        except RasterioError as error:
            raise InputError(
                f"{self.path} cannot be read as a raster. Give a whole GeoTIFF, not a zip or a "
                "folder, or download it again."
            ) from error
