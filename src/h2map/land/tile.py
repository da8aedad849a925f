"""A small part of the earth as square pixels, in an equal-area projection centred on it."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray
from rasterio import Affine

from h2map.arrays import Floats

#: Edges are straight in degrees, so they are cut into steps this long before being projected.
STEP_DEG = 0.02
#: Coordinates are exact at this spacing and interpolated between, which errs by centimetres.
_LATTICE_M = 2000
#: No degree of latitude is shorter, nor one of longitude at the equator.
_LEAST_M_PER_DEG = 110_500

Mask = NDArray[np.bool_]
Window = tuple[slice, slice]
Box = tuple[float, float, float, float]


class Tile:
    """The pixels that cover a box of degrees and `margin` more, in rows from the north."""

    def __init__(self, box: Box, pixel_m: int, margin: int = 1) -> None:
        self.pixel_m = pixel_m
        self.lon, self.lat = round((box[0] + box[2]) / 2, 4), round((box[1] + box[3]) / 2, 4)
        self.projection = f"+proj=laea +lon_0={self.lon} +lat_0={self.lat} +datum=WGS84 +units=m"
        self._proj = pyproj.Proj(self.projection)
        x, y = self.to_metres(*outline(box))
        left, top = math.floor(x.min() / pixel_m) - margin, math.ceil(y.max() / pixel_m) + margin
        self.shape = (
            top - math.floor(y.min() / pixel_m) + margin,
            math.ceil(x.max() / pixel_m) + margin - left,
        )
        self.transform = Affine(pixel_m, 0, left * pixel_m, 0, -pixel_m, top * pixel_m)

    def to_metres(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        """Degrees as metres east and north of the middle."""
        return self._proj(lon, lat)

    def to_degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Metres as degrees. Longitudes run on past the antimeridian."""
        lon, lat = self._proj(x, y, inverse=True)
        return (lon - self.lon + 180) % 360 - 180 + self.lon, lat

    def to_pixels(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Metres as fractional rows and columns."""
        return (self.transform.f - y) / self.pixel_m, (x - self.transform.c) / self.pixel_m

    def centres(self, rows: NDArray, columns: NDArray) -> tuple[Floats, Floats]:
        """The middles of pixels in metres."""
        return (
            self.transform.c + (columns + 0.5) * self.pixel_m,
            self.transform.f - (rows + 0.5) * self.pixel_m,
        )

    def project(self, shapes: NDArray) -> NDArray:
        """Shapes in degrees, in the tile's metres."""
        steps = shapely.segmentize(shapes, STEP_DEG)
        return shapely.transform(steps, self.to_metres, interleaved=False)

    def frame(self, beyond_m: float = 0) -> Box:
        """The outer edges in metres, moved outwards by `beyond_m`."""
        left, top = self.transform.c, self.transform.f
        right, bottom = left + self.shape[1] * self.pixel_m, top - self.shape[0] * self.pixel_m
        return left - beyond_m, bottom - beyond_m, right + beyond_m, top + beyond_m

    def window(self, x: Floats, y: Floats) -> Window:
        """The pixels that span these points, and one more on each side."""
        rows, columns = (
            slice(*np.clip([math.floor(along.min()) - 1, math.ceil(along.max()) + 1], 0, size))
            for along, size in zip(self.to_pixels(x, y), self.shape, strict=True)
        )
        return rows, columns

    def at_pixels(
        self, function: Callable[[Floats, Floats], Sequence[Floats]], window: Window
    ) -> list[Floats]:
        """Smooth functions of longitude and latitude, at the middle of each pixel of `window`."""
        step = max(1, _LATTICE_M // self.pixel_m)
        (rows, down), (columns, across) = (_lattice(span, step) for span in window)
        x, y = self.centres(*np.meshgrid(rows, columns, indexing="ij"))
        return [down @ values @ across.T for values in function(*self.to_degrees(x, y))]


def outline(box: Sequence[float], steps: int = 32) -> tuple[Floats, Floats]:
    """Points along the four sides of a box."""
    left, bottom, right, top = box
    along = np.linspace(0, 4, 4 * steps + 1)
    return (
        np.interp(along, range(5), [left, right, right, left, left]),
        np.interp(along, range(5), [bottom, bottom, top, top, bottom]),
    )


def widened(box: Sequence[float], distance_m: float) -> Box:
    """A box of degrees that holds all within `distance_m` of `box`."""
    west, south, east, north = box
    lat = distance_m / _LEAST_M_PER_DEG
    south, north = max(south - lat, -90), min(north + lat, 90)
    lon = min(lat / max(math.cos(math.radians(max(-south, north))), 1e-9), 90)
    return west - lon, south, east + lon, north


def _lattice(span: slice, step: int) -> tuple[NDArray, Floats]:
    """Every `step`th pixel of `span`, and the weights that interpolate all pixels from them."""
    pixels, knots = np.arange(span.start, span.stop), np.arange(span.start, span.stop + step, step)
    return knots, (1 - np.abs(pixels[:, None] - knots) / step).clip(0)
