"""Valid polygons, their areas, and lighter outlines for drawing."""

from collections.abc import Callable, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Transformer
from shapely.geometry.base import BaseGeometry

from h2map.errors import InputError

EQUAL_AREA = 6933
#: Beyond this many degrees of longitude, an azimuthal projection bends shapes too much.
_WIDEST_AZIMUTHAL_DEG = 110
#: Outlines keep detail down to this share of their country's extent: under a pixel in print.
OUTLINE_DETAIL = 1 / 3000


def polygons(shape: BaseGeometry | None) -> BaseGeometry:
    """The valid polygonal part of any shape, which may be empty."""
    if shape is None:
        return shapely.MultiPolygon()
    if shape.geom_type in ("Polygon", "MultiPolygon") and shape.is_valid:
        return shape
    repaired = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    parts = shapely.get_parts(shapely.get_parts(repaired))
    areas = [part for part in parts if part.geom_type == "Polygon"]
    return shapely.union_all(areas) if areas else shapely.MultiPolygon()


def repair(shapes: gpd.GeoSeries) -> tuple[gpd.GeoSeries, pd.Series]:
    """`polygons` of each shape, and which shapes were invalid. Sound ones are checked once."""
    valid = shapes.is_valid
    unsound = ~(valid & shapes.geom_type.isin(["Polygon", "MultiPolygon"]))
    return _change(shapes, unsound, polygons), shapes.notna() & ~valid


def clip(shapes: gpd.GeoSeries, bounds: Sequence[float]) -> gpd.GeoSeries:
    """The part of each valid shape that lies within west, south, east, north."""
    box = shapely.box(*bounds)
    beyond = ~shapes.envelope.covered_by(box)
    return _change(shapes, beyond, lambda shape: polygons(shape.intersection(box)))


def _change(
    shapes: gpd.GeoSeries, chosen: pd.Series, change: Callable[[BaseGeometry], BaseGeometry]
) -> gpd.GeoSeries:
    changed = [change(shape) if due else shape for shape, due in zip(shapes, chosen, strict=True)]
    return gpd.GeoSeries(changed, shapes.index, shapes.crs)


def area_km2(shapes: gpd.GeoSeries) -> np.ndarray:
    """Areas on the ellipsoid. Long edges follow their parallels, as on a weather grid."""
    project = Transformer.from_crs(shapes.crs, EQUAL_AREA, always_xy=True).transform

    def measure(shape: BaseGeometry) -> float:
        # Ring by ring, since GEOS checks every polygon that it segmentizes, which is slow.
        rings, part = shapely.get_rings(shapely.get_parts(shape), return_index=True)
        flat = shapely.transform(shapely.segmentize(rings, 0.05), project, interleaved=False)
        signs = np.where(np.diff(part, prepend=-1), 1, -1)  # A part's first ring is its shell.
        return float(signs @ shapely.area(shapely.polygons(flat)))

    return np.array([0.0 if shape.is_empty else measure(shape) for shape in shapes]) / 1e6


def map_projection(bounds: Sequence[float]) -> str:
    """An equal-area projection centred on a box in degrees."""
    west, south, east, north = bounds
    kind = "laea" if east - west < _WIDEST_AZIMUTHAL_DEG else "eqearth"
    return f"+proj={kind} +lon_0={(west + east) / 2} +lat_0={(south + north) / 2} +datum=WGS84"


def refuse_antimeridian(regions: gpd.GeoDataFrame) -> None:
    """Stop at regions on both sides of the 180th meridian, which no one weather box can hold."""
    bounds = regions.geometry.bounds
    crossing = (bounds["maxx"] - bounds["minx"] > 180) | (bounds["maxx"] > 180.001)
    astride = bounds["minx"].min() < -170 and bounds["maxx"].max() > 170
    if crossing.any() or astride:
        named = regions["name"][crossing if crossing.any() else bounds["minx"] < -170]
        raise InputError(
            f"The regions lie on both sides of the antimeridian ({', '.join(named[:5])}), which "
            "h2map cannot handle. Run each side alone: set `regions.clip` to [0, -90, 180, 90], "
            "then to [-180, -90, 0, 90]."
        )


def outlines(regions: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """`regions` with only the detail that a map of one country can show."""
    light = regions.copy()
    for _, group in regions[~regions.is_empty].groupby("country"):
        west, south, east, north = group.total_bounds
        tolerance = max(east - west, north - south) * OUTLINE_DETAIL
        light.loc[group.index, "geometry"] = simplify(group.geometry, tolerance)
    return light


def simplify(shapes: gpd.GeoSeries, tolerance: float) -> gpd.GeoSeries:
    """Drop detail and islets below `tolerance`. Each shape keeps at least its largest part."""

    def lighten(shape: BaseGeometry) -> BaseGeometry:
        if shape.is_empty:
            return shape
        parts = shapely.get_parts(shape)
        areas = shapely.area(parts)
        kept = shapely.multipolygons(parts[areas >= min(tolerance**2, areas.max())])
        rough = polygons(kept.simplify(tolerance, preserve_topology=False))
        return kept.simplify(tolerance) if rough.is_empty else rough

    return gpd.GeoSeries([lighten(shape) for shape in shapes], shapes.index, shapes.crs)
