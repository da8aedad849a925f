"""Distances to roads and to the grid, from points spread over each region's part of each cell."""

import math
from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from h2map.analyses.potential.lines import Lines
from h2map.analyses.potential.plots import PIECE
from h2map.analyses.potential.settings import DistanceSettings
from h2map.arrays import Floats
from h2map.errors import InputError
from h2map.tables.text import listing
from h2map.weather.source import WeatherGrid, no_land_error

MAX_POINTS = 30_000_000
#: A layer seems to cover only part of a country if this share of it lies beyond the layer's
#: bounding box or over `FAR_KM` from any feature.
UNCOVERED_SHARE, FAR_KM = 0.2, 100
_KM_PER_DEG = 111.2
_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


def measure_distances(
    regions: gpd.GeoDataFrame,
    overlap: pd.DataFrame,
    weather_grid: WeatherGrid,
    settings: DistanceSettings,
) -> tuple[pd.DataFrame, list[str]]:
    """A row `region, cell, road_km, grid_km` for each point, and warnings of remote land."""
    points = lattice(regions, overlap, weather_grid, settings.spacing_km)
    lon, lat = points["lon"].to_numpy(), points["lat"].to_numpy()
    countries = points["region"].map(regions.set_index("region")["country"])
    warnings = []
    for column, layers in (("road_km", settings.roads), ("grid_km", settings.grid)):
        points[column] = np.nan
        if not layers:
            continue
        lines, files = Lines(layers), listing(layer.file for layer in layers)
        points[column] = lines.distance_km(lon, lat)
        far = points[column] > FAR_KM
        west, south, east, north = lines.bounds
        beyond = ((lon - west) % 360 > east - west) | (lat < south) | (lat > north)
        if not settings.complete:
            _require_cover((far | beyond).groupby(countries).mean(), files)
        if len(remote := points["region"][far].unique()):
            warnings.append(
                f"{files}: {far.mean():.1%} of the land, in {listing(remote)}, is over {FAR_KM} km "
                "from any feature. Check that the layer is complete there."
            )
    return points[[*PIECE, "road_km", "grid_km"]], warnings


def lattice(
    regions: gpd.GeoDataFrame, overlap: pd.DataFrame, weather_grid: WeatherGrid, spacing_km: float
) -> pd.DataFrame:
    """Rows `region, cell, lon, lat`, about `spacing_km` apart, and at least one in each piece.

    It is a Fibonacci lattice, whose points share no row or column. A square one would misjudge
    the land near a line that runs along its rows.
    """
    count = math.ceil(
        weather_grid.step_lon * weather_grid.step_lat * (_KM_PER_DEG / spacing_km) ** 2
    )
    if count * len(overlap) > MAX_POINTS:
        raise InputError(
            f"With a spacing of {spacing_km:g} km, there would be more than the limit of "
            f"{MAX_POINTS:,} points. Raise potential.distances.spacing_km."
        )
    if overlap.empty:
        raise no_land_error(weather_grid)
    order = np.arange(count) - (count - 1) / 2
    shares = np.column_stack([0.5 + order / count, (0.5 + order * _GOLDEN_RATIO) % 1])
    shapes = dict(zip(regions["region"], regions.geometry, strict=True))
    tables = [
        pd.DataFrame({"region": region, "cell": cell, "lon": lon, "lat": lat})
        for region, cells in overlap.groupby("region")["cell"]
        for cell, lon, lat in _inside(shapes[region], cells.to_numpy(), weather_grid, shares)
    ]
    return pd.concat(tables, ignore_index=True)


def _inside(
    shape: shapely.Geometry, cells: np.ndarray, weather_grid: WeatherGrid, shares: Floats
) -> Iterator[tuple[np.ndarray, Floats, Floats]]:
    boxes = weather_grid.boxes(cells)
    points = boxes[:, None, :2] + shares * (boxes[:, 2:] - boxes[:, :2])[:, None]
    west = min(-180, shapely.bounds(shape)[0])
    turn = 360 if shapely.bounds(shape)[2] > 180 else 0  # some files count longitudes up to 360
    lon, lat = (points[..., 0] - west) % 360 + west, points[..., 1]
    shapely.prepare(shape)
    inside = shapely.intersects_xy(shape, lon, lat)
    if turn:
        inside |= shapely.intersects_xy(shape, lon + turn, lat)
    yield cells.repeat(inside.sum(axis=1)), lon[inside], lat[inside]
    missed = ~inside.any(axis=1)
    if missed.any():
        x, y = np.transpose([_point_within(shape, box) for box in boxes[missed]])
        yield cells[missed], x, y


def _point_within(shape: shapely.Geometry, box: Floats) -> Floats:
    """The middle of the land in a box, or of the box if rounding has left it none."""
    for turn in (0, -360, 360):
        land = shapely.clip_by_rect(shape, *np.add(box, [turn, 0, turn, 0]))
        if not land.is_empty:
            return shapely.get_coordinates(land.centroid)[0]
    return (box[:2] + box[2:]) / 2


def _require_cover(uncovered: pd.Series, files: str) -> None:
    lacking = uncovered[uncovered > UNCOVERED_SHARE]
    if len(lacking):
        shares = listing(f"{share:.0%} of {country}" for country, share in lacking.items())
        raise InputError(
            f"{files} seems to cover only part of the regions: {shares} lies beyond its extent or "
            f"over {FAR_KM} km from any feature. Add what is missing and check the CRS or, if "
            "there truly is nothing there, set potential.distances.complete to true."
        )
