"""Made-up land cover, terrain and shapes. A place gets the same whatever else is in the study."""

import itertools
import math
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio import Affine

from h2map.arrays import Floats
from h2map.config.land_presets import COPERNICUS_LEGEND
from h2map.land.scenes import DEGREES, Scene, Values
from h2map.land.tile import Box, Window

_WAVES = 48
_AREA_LAYERS = ("protected", "peat")


@dataclass(frozen=True)
class SyntheticScene(Scene):
    """The whole earth, computed where it is read: forest on hills, and farms and towns below."""

    kind: str
    seed: int

    def read(self, window: Window) -> Values:
        """Codes of Copernicus land cover, or heights in metres."""
        rows, columns = (np.arange(span.start, span.stop) + 0.5 for span in window)
        lon, lat = self.to_degrees(0 * columns, columns)[0], self.to_degrees(rows, 0 * rows)[1]

        def noise(number: int, shortest_deg: float, longest_deg: float) -> Values:
            return _noise([self.seed, number], lon, lat, shortest_deg, longest_deg)

        hills = noise(0, 1, 8)
        if self.kind == "slope":
            return (hills + 0.4).clip(0.05) * (600 + 130 * noise(1, 0.04, 0.2))
        use, spots = hills + 0.7 * noise(2, 0.05, 0.8), noise(3, 0.03, 0.4)
        classes = {
            "water": spots < -2.1,
            "wetland": (spots < -1.6) & (use < 0),
            "urban": (spots > 1.6) & (use < 0),
            "forest": use > 0,
            "shrub": use > -0.25,
            "grass": use > -0.45,
            "farmland": use <= -0.45,
        }
        codes = [np.float32(COPERNICUS_LEGEND[name][0]) for name in classes]
        return np.select(list(classes.values()), codes)


def synthetic_scene(kind: str, seed: int, pixel_m: int) -> SyntheticScene:
    """Land cover (`cover`) or terrain (`slope`), with pixels of about `pixel_m`."""
    per_deg = round(111_000 / pixel_m)
    transform = Affine(1 / per_deg, 0, -180, 0, -1 / per_deg, 90)
    shape = 180 * per_deg, 360 * per_deg
    return SyntheticScene(Path("synthetic"), DEGREES, transform, shape, kind, seed)


def synthetic_shapes(name: str, seed: int, bounds: Box) -> NDArray:
    """Round areas over about a tenth of the land, or for other layers scattered points."""
    west, south, east, north = (math.floor(edge) for edge in bounds)
    draws = []
    for lon, lat in itertools.product(range(west, east + 1), range(south, north + 1)):
        rng = np.random.default_rng([seed, zlib.crc32(name.encode()), lon % 360, lat + 90])
        draws.append(rng.random((3, 3)) + np.array([lon, lat, 0]))
    x, y, size = np.concatenate(draws).T
    points = shapely.points(x, y)
    if name in _AREA_LAYERS:
        return shapely.buffer(points, 0.02 + 0.2 * size**2, quad_segs=4)
    return np.asarray(points)[size < 0.3]


def _noise(seed: list[int], lon: Floats, lat: Floats, shortest: float, longest: float) -> Values:
    """A smooth field (row, column) of unit variance: plane waves, with lengths in degrees."""
    rng = np.random.default_rng(seed)
    number = 2 * np.pi / np.geomspace(shortest, longest, _WAVES)
    heading, phase = rng.uniform(0, 2 * np.pi, (2, _WAVES))
    down = np.exp(1j * (np.outer(lat, number * np.sin(heading)) + phase)).astype(np.complex64)
    across = np.exp(1j * np.outer(number * np.cos(heading), lon)).astype(np.complex64)
    return (down @ across).real * np.float32(math.sqrt(2 / _WAVES))
