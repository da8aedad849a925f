"""Regions' shapes for the page: projected as in the printed maps, light, and in whole numbers."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.path import Path
from numpy.typing import NDArray

from h2map.figures.basemap import Basemap
from h2map.regions.shapes import simplify

#: Steps along the longer side of the map: 110 m each for Southeast Asia.
GRID = 50_000
#: The points that all of a page's regions may have together. With borders, each takes 10 bytes.
MAX_POINTS = 80_000
#: No region is made coarser than this share of the map, however many there are.
_COARSEST = 1 / 500


def lighten(regions: gpd.GeoDataFrame, max_points: int) -> gpd.GeoDataFrame:
    """`regions`, with as much detail as fits in `max_points`."""
    west, south, east, north = regions.total_bounds
    detail = 1 / 8000
    while (points := shapely.get_num_coordinates(regions.geometry).sum()) > max_points:
        detail = min(detail * max(1.4, points / max_points), _COARSEST)
        tolerance = detail * max(east - west, north - south)
        regions = regions.set_geometry(simplify(regions.geometry, tolerance))
        if detail == _COARSEST:
            break
    return regions


def encode(regions: gpd.GeoDataFrame, max_points: int = MAX_POINTS) -> dict[str, Any]:
    """The map's size, shapes and borders, in steps of the grid from its lower left corner."""
    basemap = Basemap(lighten(regions, max_points))
    corner, far_corner = np.reshape(basemap.extent, (2, 2))
    step_m = (far_corner - corner).max() / GRID

    def on_grid(points: NDArray[np.floating]) -> NDArray[np.int64]:
        return np.rint((points - corner) / step_m).astype(np.int64)

    def rings(path: Path) -> list[list[int]]:
        starts = np.flatnonzero(np.equal(np.asarray(path.codes), Path.MOVETO))
        split = np.split(on_grid(np.asarray(path.vertices)), starts[1:])
        return [_moves(ring[:-1]) for ring in split if len(ring)]

    shapes = zip(basemap.regions, basemap.paths, basemap.points, basemap.areas_m2, strict=True)
    return {
        "size": on_grid(far_corner).tolist(),
        "shapes": [
            {
                "id": region,
                "rings": rings(path),
                "point": on_grid(point).tolist(),
                "side": round(area_m2**0.5 / step_m),
            }
            for region, path, point, area_m2 in shapes
            if len(path)
        ],
        "borders": [ring for path in basemap.borders if len(path) for ring in rings(path)],
    }


def _moves(ring: NDArray[np.int64]) -> list[int]:
    """The first point, then the move to each next one, as x, y, x, y."""
    moves = np.diff(ring, axis=0)
    return [*ring[0].tolist(), *moves[moves.any(axis=1)].ravel().tolist()]
