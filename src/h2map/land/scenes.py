"""Raster files, each a scene of a layer: where their pixels lie, and what they hold."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Self

import numpy as np
import pyproj
import rasterio
from numpy.typing import NDArray
from rasterio import Affine
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from h2map.arrays import Floats
from h2map.errors import InputError
from h2map.land.tile import Box, Window

DEGREES = "EPSG:4326"
Values = NDArray[np.float32]

#: Scenes up to this size are unpacked once and kept for the next tiles, which read their rims.
_KEPT_PIXELS, _KEPT_SCENES = 1_500_000, 18


@dataclass(frozen=True)
class Scene:
    """One raster. It holds no open file, so it can go to another process."""

    path: Path
    crs: str
    transform: Affine
    shape: tuple[int, int]

    @classmethod
    def open(cls, path: Path) -> Self:
        """The scene of a file, which must have one band and a CRS."""
        with _opened(path) as raster:
            if raster.count != 1:
                raise InputError(f"{path} has {raster.count} bands. Give a raster with one band.")
            crs = raster.crs
            if not crs or not (crs.is_geographic or crs.is_projected):
                raise InputError(
                    f"{path} has no coordinate reference system (CRS), so its location is "
                    "unknown. Save it again with its CRS."
                )
            if raster.transform.is_identity:
                raise InputError(f"{path} has no coordinates. Save it again as a GeoTIFF.")
            name = DEGREES if crs == rasterio.CRS.from_epsg(4326) else crs.to_wkt()
            return cls(path, name, raster.transform, raster.shape)

    @property
    def bounds(self) -> Box:
        """A box of degrees around the scene. For another CRS it is the whole earth."""
        if self.crs != DEGREES:
            return -180, -90, 180, 90
        height, width = self.shape
        lon, lat = self.to_degrees(np.array([0, 0, height, height]), np.array([0, width] * 2))
        return lon.min(), lat.min(), lon.max(), lat.max()

    def read(self, window: Window) -> Values:
        """The values of some rows and columns, with NaN for no data."""
        if self.shape[0] * self.shape[1] <= _KEPT_PIXELS:
            return _whole(self)[window].copy()
        return self.unpack(window)

    def unpack(self, window: Window) -> Values:
        """Like `read`, but always from the file."""
        with _opened(self.path) as raster:
            span = tuple((part.start, part.stop) for part in window)
            values = raster.read(1, window=span, masked=True, out_dtype="float32").filled(np.nan)
            scale, offset = raster.scales[0], raster.offsets[0]
        return values if (scale, offset) == (1, 0) else values * scale + offset

    def to_pixels(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Degrees as fractional rows and columns."""
        x, y = (lon, lat) if self.crs == DEGREES else _from_degrees(self.crs).transform(lon, lat)
        a, b, c, d, e, f = (~self.transform)[:6]
        with np.errstate(invalid="ignore"):  # a projection gives infinity beyond its reach
            return d * x + e * y + f, a * x + b * y + c

    def to_degrees(self, rows: NDArray, columns: NDArray) -> tuple[Floats, Floats]:
        """Fractional rows and columns as degrees."""
        a, b, c, d, e, f = self.transform[:6]
        x, y = a * columns + b * rows + c, d * columns + e * rows + f
        if self.crs == DEGREES:
            return x, y
        return _from_degrees(self.crs).transform(x, y, direction="INVERSE")

    def pixel_sizes(self, window: Window) -> tuple[Floats, Floats, Floats]:
        """For each row, a pixel's true height and width in metres, and their angle's cosine."""
        rows = np.arange(window[0].start, window[0].stop) + 0.5
        middle = np.full_like(rows, (window[1].start + window[1].stop) / 2)
        start, earth = self.to_degrees(rows, middle), pyproj.Geod(ellps="WGS84")
        down, _, half_height_m = earth.inv(*start, *self.to_degrees(rows + 0.5, middle))
        across, _, half_width_m = earth.inv(*start, *self.to_degrees(rows, middle + 0.5))
        return 2 * half_height_m, 2 * half_width_m, np.cos(np.radians(down - across))


def forget_scenes() -> None:
    """Free the scenes that are kept in memory."""
    _whole.cache_clear()


@lru_cache(_KEPT_SCENES)
def _whole(scene: Scene) -> Values:
    return scene.unpack((slice(0, scene.shape[0]), slice(0, scene.shape[1])))


@cache
def _from_degrees(crs: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(DEGREES, crs, always_xy=True)


@contextmanager
def _opened(path: Path) -> Iterator[rasterio.DatasetReader]:
    if not path.is_file():
        raise InputError(f"There is no raster at {path}. Check the path.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            with rasterio.open(path.resolve()) as raster:
                yield raster
    except RasterioError:
        raise InputError(
            f"{path} cannot be read as a raster, or is incomplete. Get it again, as a GeoTIFF."
        ) from None
