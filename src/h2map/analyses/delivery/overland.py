"""Where a region's goods start, and their ways over land, which go round gulfs."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from h2map.analyses.delivery.earth import (
    KM_PER_DEG,
    Points,
    Raster,
    great_circle_km,
    land,
    land_within,
    length_km,
    trace,
)


@dataclass(frozen=True)
class Start:
    """A point within a region, and its land mass, which is -1 if the outline lacks that land."""

    point: Points
    mass: int


@dataclass(frozen=True)
class Way:
    """The shortest way between two points, before any detour."""

    land_km: float
    line: Points
    sea_km: float = 0.0


def start_of(region: BaseGeometry) -> Start:
    """The middle of the largest piece of land that a region has."""
    near = land().query(region)
    cut = shapely.clip_by_rect(land().geometries[near], *region.buffer(0.01, 1).bounds)
    cut = shapely.intersection(shapely.make_valid(cut, method="structure"), region)
    pieces, owners = shapely.get_parts(cut, return_index=True)
    areas = shapely.area(pieces)
    # A sliver of the mainland, where two outlines disagree, must not stand for an island.
    main = max(shapely.get_parts(region), key=lambda part: part.area)
    mass = -1
    if len(pieces) and areas.max() > 0.01 * main.area:
        main, mass = pieces[areas.argmax()], int(near[owners[areas.argmax()]])
    point = main.centroid if main.contains(main.centroid) else main.representative_point()
    return Start(np.array(point.coords[0]), mass)


def nearest_coast(start: Start) -> Points:
    """The point of the land mass's coast that is nearest to a start."""
    if start.mass < 0:
        return start.point
    coast = land().geometries[start.mass].exterior
    return np.array(shapely.shortest_line(coast, shapely.Point(start.point)).coords[0])


def ways_over(mass: int, starts: Points, ends: Points, max_km: float) -> list[dict[int, Way]]:
    """For each start, its ways of at most `max_km` to the ends that lie on the same land mass."""
    shape = land().geometries[mass]
    widest = max(np.cos(np.radians(np.abs(starts[:, 1]).max())), 0.2)
    reach_deg = max_km / KM_PER_DEG / np.array([widest, 1]) + 0.2
    low = np.maximum(starts.min(axis=0) - reach_deg, np.array(shape.bounds[:2]) - 0.2)
    high = np.minimum(starts.max(axis=0) + reach_deg, np.array(shape.bounds[2:]) + 0.2)
    raster = Raster.over([*low, *high], 200_000, 0.03)
    is_land = raster.covered([shapely.clip_by_rect(shape, *raster.bounds)], all_touched=True)
    graph = raster.graph(np.where(is_land, 1.0, np.inf))
    land_cells = np.flatnonzero(is_land)
    centres = raster.centres(land_cells)

    def snap(points: Points) -> list[int]:
        return [
            cell if is_land.flat[cell] else land_cells[np.abs(centres - point).sum(axis=1).argmin()]
            for point, cell in zip(points, raster.cells(points), strict=True)
        ]

    straight_km = great_circle_km(starts[:, None], ends[None])
    near = np.flatnonzero(straight_km.min(axis=0) <= max_km)
    end_cells = snap(ends[near])
    limit_km = 1.05 * max_km + 3 * raster.step_deg * KM_PER_DEG
    found = []
    for start, cell, direct_km in zip(starts, snap(starts), straight_km, strict=True):
        km, predecessors = dijkstra(graph, indices=cell, limit=limit_km, return_predecessors=True)
        ways = {}
        for end, end_cell in zip(near.tolist(), end_cells, strict=True):
            if not np.isfinite(km[end_cell]) or direct_km[end] > max_km:
                continue
            path = raster.centres(trace(predecessors, end_cell)[::-1])
            line = shapely.linestrings(np.vstack([start, path[1:-1], ends[end]]))
            points = shapely.get_coordinates(shapely.simplify(line, raster.step_deg))
            if (way_km := length_km(points)) <= max_km:
                ways[end] = Way(way_km, points)
        found.append(ways)
    return found


def straight_way(start: Points, end: Points) -> Way:
    """The straight line that a pipeline may take, with its km on land and under the sea."""
    end = np.array([(end[0] - start[0] + 180) % 360 - 180 + start[0], end[1]])
    points = np.linspace(start, end, 400)
    pieces = land_within(*(points.min(axis=0) - 0.1), *(points.max(axis=0) + 0.1))
    on_land = shapely.contains_xy(np.array(pieces, dtype=object)[:, None], *points.T).any(axis=0)
    km = length_km(points)
    return Way(km * on_land.mean(), points[[0, -1]], km * (1 - on_land.mean()))
