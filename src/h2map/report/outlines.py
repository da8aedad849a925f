"""Regions' shapes for the page: projected, light, and in whole numbers."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from h2map.regions.shapes import map_projection, repair, simplify
from h2map.report.neighbours import neighbours

#: Steps along the longer side of the map: 110 m each for Southeast Asia.
GRID = 50_000
#: The points that all of a page's regions may have together. With borders, each takes 10 bytes.
MAX_POINTS = 60_000
#: No region is made coarser than this share of the map, however many there are.
_COARSEST = 1 / 500


def lighten(regions: gpd.GeoDataFrame, max_points: int) -> gpd.GeoDataFrame:
    """`regions`, with as much detail as fits in `max_points`."""
    west, south, east, north = regions.total_bounds
    detail = 1 / 16000
    while (points := shapely.get_num_coordinates(regions.geometry).sum()) > max_points:
        detail = min(detail * max(1.4, points / max_points), _COARSEST)
        tolerance = detail * max(east - west, north - south)
        regions = regions.set_geometry(simplify(regions.geometry, tolerance))
        if detail == _COARSEST:
            break
    return regions


def encode(
    regions: gpd.GeoDataFrame, max_points: int = MAX_POINTS, with_neighbours: bool = False
) -> dict[str, Any]:
    """The map's size, shapes and borders, in steps of the grid from its lower left corner."""
    regions = lighten(regions[~regions.is_empty], max_points)
    around = neighbours(regions) if with_neighbours else regions.geometry.iloc[:0]
    shapes, land = _on_grid(regions.geometry, around)
    points = np.rint(shapes.representative_point().get_coordinates()).astype(int)
    sides = np.rint(shapes.area**0.5).astype(int)
    rings: list[list[list[int]]] = [[] for _ in shapes]
    parts, shape_of_part = shapely.get_parts(shapes.to_numpy(), return_index=True)
    lines, part_of_line = shapely.get_rings(parts, return_index=True)
    for shape, moves in zip(shape_of_part[part_of_line], _moves(lines), strict=True):
        rings[shape].append(moves)
    # Outer rings only: a country's holes are mostly slivers between its simplified regions.
    countries = [shapely.union_all(own.to_numpy()) for _, own in shapes.groupby(regions["country"])]
    rows = zip(regions["region"], rings, points.to_numpy().tolist(), sides.tolist(), strict=True)
    return {
        "size": np.rint(shapes.total_bounds[2:]).tolist(),
        "shapes": [dict(zip(("id", "rings", "point", "side"), row, strict=True)) for row in rows],
        "borders": _moves(shapely.get_exterior_ring(shapely.get_parts(countries))),
        "neighbours": _moves(shapely.get_rings(land.to_numpy())) if len(land) else [],
    }


def _on_grid(shapes: gpd.GeoSeries, around: gpd.GeoSeries) -> tuple[gpd.GeoSeries, gpd.GeoSeries]:
    """Shapes in degrees, in the equal-area projection of the printed maps and the grid's steps."""
    projection = map_projection(shapes.total_bounds)
    flat, land = (each.segmentize(0.5).to_crs(projection) for each in (shapes, around))
    corner, far_corner = flat.total_bounds.reshape(2, 2)
    step_m = (far_corner - corner).max() / GRID
    flat, land = (each.transform(lambda xy: (xy - corner) / step_m) for each in (flat, land))
    return repair(flat)[0], land[np.isfinite(land.length)]


def _moves(rings: NDArray[np.object_]) -> list[list[int]]:
    """For each ring its first point, then the move to each next one, as x, y, x, y."""
    points, ring = shapely.get_coordinates(rings, return_index=True)
    points = np.rint(points).astype(np.int64)
    first = np.diff(ring, prepend=-1) != 0
    moves = np.where(first[:, None], points, np.diff(points, axis=0, prepend=0))
    kept = first | moves.any(axis=1)
    return [own.ravel().tolist() for own in np.split(moves[kept], np.flatnonzero(first[kept])[1:])]
