"""How much of each region lies in each weather cell.

Intersecting a detailed coast with each cell is slow. Instead its outline is cut at the grid's
lines, and each piece adds or takes away the area between itself and the south (Green's theorem).
Edges are straight in longitude and latitude, and areas are those on the WGS 84 ellipsoid.

For outlines of 237,000 vertices this takes 0.05 s of CPU. `geopandas.overlay` takes 0.33 s, and
gives the same total area.
"""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from h2map.arrays import Floats
from h2map.parallel import track
from h2map.weather.source import Cells, WeatherGrid

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

#: A smaller share of a region is rounding error, and does not make the region need the cell.
SLIVER = 1e-9

_SEMI_MAJOR_AXIS_KM = 6378.137
_ECCENTRICITY = 0.0818191908426215


def overlaps(regions: "GeoDataFrame", grid: WeatherGrid) -> pd.DataFrame:
    """A row `region, cell, area_km2` for each cell that holds part of a region in EPSG:4326."""
    pieces = [_in_grid(shape, grid) for shape in track(regions.geometry, "Overlap", len(regions))]
    return pd.DataFrame(
        {
            "region": regions["region"].repeat([len(cells) for cells, _ in pieces]).array,
            "cell": np.concatenate([np.empty(0, np.int64), *(cells for cells, _ in pieces)]),
            "area_km2": np.concatenate([np.empty(0), *(areas for _, areas in pieces)]),
        }
    )


def share_outside(shape: shapely.Geometry, grid: WeatherGrid) -> float:
    """The share of a shape's area that no cell of the grid covers."""
    west, south, east, north = grid.bounds
    left, bottom, right, top = shape.bounds
    if west <= left and right <= east and south <= bottom and top <= north:
        return 0.0
    inside_km2 = _in_grid(shape, grid)[1].sum()
    if not inside_km2:
        return 1.0
    return max(0.0, round(float(1 - inside_km2 / _cell_areas(*_edges(shape), grid)[2].sum()), 7))


def _in_grid(shape: shapely.Geometry | None, grid: WeatherGrid) -> tuple[Cells, Floats]:
    """The cells that a shape covers, and its area in each in km²."""
    cells, areas = [np.empty(0, np.int64)], [np.empty(0)]
    start, end = _edges(shape)
    west, south, east, north = grid.bounds
    left, bottom, right, top = shapely.bounds(shape)  # NaN if it is empty
    for turn in (-360, 0, 360) if len(start) else ():
        if left + turn < east and right + turn > west and bottom < north and top > south:
            shift = np.array([turn, 0])
            rows, columns, area = _cell_areas(start + shift, end + shift, grid)
            inside = (rows >= 0) & (rows < grid.n_lat) & (columns >= 0) & (columns < grid.n_lon)
            cells.append((rows * grid.n_lon + columns)[inside])
            areas.append(area[inside])
    unique, which = np.unique(np.concatenate(cells), return_inverse=True)
    return unique, np.bincount(which, np.concatenate(areas)).astype(float)


def _edges(shape: shapely.Geometry | None) -> tuple[Floats, Floats]:
    """The start and the end of each edge, clockwise around land and anticlockwise around holes."""
    polygons = shapely.get_parts(shapely.get_parts(shape))
    rings = shapely.get_rings(shapely.orient_polygons(polygons, exterior_cw=True))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[1:] == ring[:-1]
    return points[:-1].compress(joined, axis=0), points[1:].compress(joined, axis=0)


def _cell_areas(start: Floats, end: Floats, grid: WeatherGrid) -> tuple[Cells, Cells, Floats]:
    """Rows, columns and km² of the cells within the edges, on the grid continued without end."""
    corner, step = np.array(grid.bounds[:2]), np.array([grid.step_lon, grid.step_lat])
    start, end = (start - corner) / step, (end - corner) / step
    start, end = _cut(*_cut(start, end, axis=0), axis=1)
    middle = (start + end) / 2
    columns, rows = np.floor(middle).astype(np.int64).T
    first_row, first_column = rows.min(), columns.min()
    rows, columns = rows - first_row, columns - first_column
    shape = rows.max() + 1, columns.max() + 1

    def zone_km2(row: Floats) -> Floats:
        return _from_equator_km2_per_deg(corner[1] + row * step[1]) * step[0]

    def per_cell(values: Floats) -> Floats:
        sums = np.bincount(rows * shape[1] + columns, values, shape[0] * shape[1])
        return sums.astype(float).reshape(shape)

    lines = zone_km2(np.arange(shape[0] + 1.0) + first_row)
    # Simpson's rule: its error within a cell is far below that of any boundary.
    height = (zone_km2(start[:, 1]) + 4 * zone_km2(middle[:, 1]) + zone_km2(end[:, 1])) / 6
    width = end[:, 0] - start[:, 0]
    widths = per_cell(width)
    width_to_the_north = widths[::-1].cumsum(axis=0)[::-1] - widths
    area = per_cell(width * (height - lines[rows])) + width_to_the_north * np.diff(lines)[:, None]
    kept_rows, kept_columns = np.nonzero(area > SLIVER * abs(area.sum()))
    return kept_rows + first_row, kept_columns + first_column, area[kept_rows, kept_columns]


def _cut(start: Floats, end: Floats, axis: int) -> tuple[Floats, Floats]:
    """The edges, split wherever their coordinate `axis` is a whole number."""
    low, high = np.minimum(start[:, axis], end[:, axis]), np.maximum(start[:, axis], end[:, axis])
    crosses = np.ceil(high) - np.floor(low) > 1
    counts = (np.ceil(high) - np.floor(low))[crosses].astype(np.int64)
    edge = np.flatnonzero(crosses).repeat(counts)
    line = np.floor(low[edge]) + np.arange(len(edge)) - (counts.cumsum() - counts).repeat(counts)
    origin, span = start[edge], end[edge] - start[edge]
    shares = (np.array([line, line + 1]) - origin[:, axis]) / span[:, axis]
    enters, leaves = origin + np.sort(shares.clip(0, 1), axis=0)[..., None] * span
    start, end = start.compress(~crosses, axis=0), end.compress(~crosses, axis=0)
    return np.vstack([start, enters]), np.vstack([end, leaves])


def _from_equator_km2_per_deg(lat: Floats) -> Floats:
    """The area between the equator and `lat`, per degree of longitude (Snyder 1987, eq. 3-12)."""
    e, sine = _ECCENTRICITY, np.sin(np.radians(lat.clip(-90, 90)))
    q = (1 - e**2) * (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e)
    return _SEMI_MAJOR_AXIS_KM**2 * q * np.pi / 360
