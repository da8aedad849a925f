"""Land masses, distances on the globe, and shortest ways over a raster."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray
from rasterio.features import rasterize
from rasterio.transform import Affine
from scipy.sparse import csr_array
from shapely.affinity import translate

from h2map.analyses.delivery.places import DATA

#: Longitudes and latitudes in degrees, a row for each point.
Points = NDArray[np.float64]

EARTH_RADIUS_KM = 6371.0088
KM_PER_DEG = math.radians(EARTH_RADIUS_KM)
#: A port this far off the outline, about 10 km, still belongs to that land.
_OFFSHORE_DEG = 0.09
#: Roads that the outline lacks: the causeway to Singapore, and the road over Vung Tau's creek.
_LINKS = (shapely.box(103.76, 1.40, 103.78, 1.50), shapely.box(107.14, 10.41, 107.16, 10.55))
_MOVES = ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (1, -2), (2, 1), (2, -1))


def great_circle_km(start: ArrayLike, end: ArrayLike) -> Any:
    """The haversine distance between points, or between arrays of them."""
    a, b = np.radians(start), np.radians(end)
    half = np.sin((b - a) / 2) ** 2
    chord = half[..., 1] + np.cos(a[..., 1]) * np.cos(b[..., 1]) * half[..., 0]
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1)))


def length_km(line: Points) -> float:
    """The length of a line through these points."""
    return float(great_circle_km(line[:-1], line[1:]).sum())


@cache
def land() -> shapely.STRtree:
    """The world's land masses. A land mass is known by its position in `geometries`."""
    masses = shapely.from_wkb(pd.read_parquet(DATA / "land.parquet")["geometry"].to_numpy())
    linked = shapely.intersects(shapely.MultiPolygon(_LINKS), masses)
    joined = shapely.union_all([*masses[linked], *_LINKS])
    masses = np.append(masses[~linked], shapely.get_parts(joined))
    shapely.prepare(masses)
    return shapely.STRtree(masses)


def masses_at(points: Points) -> NDArray[np.intp]:
    """The land mass of each point on or near land, and -1 for the others."""
    found = np.full(len(points), -1)
    places = shapely.points(points)
    point, mass = land().query(places)
    inside = shapely.contains_xy(land().geometries[mass], *points[point].T)
    found[point[inside]] = mass[inside]
    for index in np.flatnonzero(found < 0):
        box = shapely.buffer(places[index], _OFFSHORE_DEG).bounds
        near = land().query(shapely.box(*box))
        gaps = shapely.distance(shapely.clip_by_rect(land().geometries[near], *box), places[index])
        if (gaps <= _OFFSHORE_DEG).any():
            found[index] = near[np.nanargmin(gaps)]
    return found


def land_within(west: float, south: float, east: float, north: float) -> list[Any]:
    """The land in a box, which may reach over the date line."""
    pieces = []
    for shift in (-360, 0, 360):
        box = (west - shift, south, east - shift, north)
        cut = shapely.clip_by_rect(land().geometries[land().query(shapely.box(*box))], *box)
        pieces += [translate(piece, shift) if shift else piece for piece in cut if piece]
    return pieces


@dataclass(frozen=True)
class Raster:
    """Square cells over a box, numbered row by row from its south-west corner."""

    west: float
    south: float
    step_deg: float
    shape: tuple[int, int]

    @classmethod
    def over(cls, bounds: ArrayLike, cells: int, finest_deg: float) -> "Raster":
        """About so many cells over a box, or fewer if those would be finer than `finest_deg`."""
        west, south, east, north = np.asarray(bounds, dtype=float)
        south, north = max(south, -89), min(north, 89)
        step = max(math.sqrt((east - west) * (north - south) / cells), finest_deg)
        shape = (int((north - south) / step) + 3, int((east - west) / step) + 3)
        return cls(west - step, south - step, step, shape)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        height, width = np.multiply(self.shape, self.step_deg)
        return self.west, self.south, self.west + width, self.south + height

    def cells(self, points: Points) -> NDArray[np.intp]:
        """The cell of each point, or the nearest one for a point outside."""
        column, row = ((points - (self.west, self.south)) // self.step_deg).astype(int).T
        return np.asarray(np.ravel_multi_index((row, column), self.shape, mode="clip"))

    def centres(self, cells: ArrayLike) -> Points:
        """The centre of each cell."""
        row, column = np.divmod(cells, self.shape[1])
        return (np.stack([column, row], axis=-1) + 0.5) * self.step_deg + (self.west, self.south)

    def covered(self, shapes: list[Any], all_touched: bool = False) -> NDArray[np.bool_]:
        """The cells whose centre lies in a shape, or all that a shape touches."""
        if not shapes:
            return np.zeros(self.shape, dtype=bool)
        transform = Affine(self.step_deg, 0, self.west, 0, self.step_deg, self.south)
        burnt = rasterize(
            shapes, self.shape, transform=transform, all_touched=all_touched, dtype="uint8"
        )
        return burnt > 0

    def graph(self, weights: NDArray[np.float64]) -> csr_array:
        """Moves in 16 directions, each as its km times the highest weight of the cells it meets.

        A cell of infinite weight cannot be entered.
        """
        height, width = self.shape
        padded = np.pad(weights, 2, constant_values=np.inf)
        latitudes = self.south + (np.arange(height)[:, None] + 0.5) * self.step_deg
        starts, ends, costs = [], [], []
        for up, right in _MOVES:
            met = {(0, 0), (up, right)}
            if up + abs(right) == 3:
                met |= {(up // 2, int(right / 2)), (up - up // 2, right - int(right / 2))}
            views = [padded[2 + u : 2 + u + height, 2 + r : 2 + r + width] for u, r in met]
            km = np.hypot(up, right * np.cos(np.radians(latitudes))) * self.step_deg * KM_PER_DEG
            cost = (np.maximum.reduce(views) * km).ravel()
            start = np.flatnonzero(np.isfinite(cost))
            starts.append(start)
            ends.append(start + up * width + right)
            costs.append(cost[start])
        moves = (np.concatenate(starts), np.concatenate(ends))
        one_way = csr_array((np.concatenate(costs), moves), shape=(weights.size, weights.size))
        return one_way + one_way.T


def trace(predecessors: NDArray[np.int32], start: int) -> list[int]:
    """The nodes from `start` back to the source of a search."""
    nodes = [int(start)]
    while predecessors[nodes[-1]] >= 0:
        nodes.append(int(predecessors[nodes[-1]]))
    return nodes
