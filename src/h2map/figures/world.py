"""Natural Earth's countries, and the land that a map shows around its regions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import pyarrow.parquet as pq
import pyproj
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from h2map.files import PACKAGE

if TYPE_CHECKING:  # so that `countries` does not load matplotlib
    from h2map.figures.basemap import Basemap, Box

_COUNTRIES = PACKAGE / "data" / "natural-earth-countries.parquet"
#: How far Natural Earth's 1:50 million coasts mostly lie from those of finer boundaries.
_COAST_ERROR_M = 8000.0
_MARGIN_DEG = 0.5


@dataclass(frozen=True)
class Land:
    """What lies around the regions, in the map's metres."""

    #: Polygons, which may overlap.
    shape: BaseGeometry
    borders: BaseGeometry
    #: Each country in or near the view, by ISO3 code.
    countries: Mapping[str, BaseGeometry]


@cache
def countries() -> dict[str, BaseGeometry]:
    """Each country in degrees, by ISO3 code. Areas that have no code are under ""."""
    table = pq.ParquetFile(_COUNTRIES).read(["country", "geometry"], use_threads=False).to_pydict()
    world: dict[str, BaseGeometry] = {}
    for code, shape in zip(table["country"], shapely.from_wkb(table["geometry"]), strict=True):
        code = code or ""
        world[code] = world[code].union(shape) if code in world else shape
    return world


def land_around(basemap: Basemap, view: Box) -> Land:
    """The land in `view`, less the slivers where its coast differs from that of the regions."""
    shapes = _projected(basemap, view)
    west, south, east, north = basemap.extent
    error_m = float(np.clip(max(east - west, north - south) / 4, 2000, _COAST_ERROR_M))
    studied = [shape for code, shape in shapes.items() if code in basemap.countries]
    others = [shape for code, shape in shapes.items() if code not in basemap.countries]
    outlines = [
        shape.simplify(error_m / 3, preserve_topology=False) for shape in basemap.countries.values()
    ]
    specks = shapely.points(basemap.points[basemap.areas_m2 < error_m**2])
    near = shapely.GeometryCollection([*outlines, *specks]).buffer(error_m, quad_segs=2)
    home = shapely.union_all(studied)

    # Of the regions' own countries, keep what is clearly beyond the regions, and what joins that
    # or another country to them. Small remains that touch `near` are bays and capes.
    beyond = shapely.get_parts(home.difference(near))
    shapely.prepare(near)
    is_scrap = (shapely.area(beyond) < (3 * error_m) ** 2) & shapely.dwithin(near, beyond, 1)
    adjoining = [shape.intersection(near) for shape in others if near.intersects(shape)]
    sure = shapely.GeometryCollection([*beyond[~is_scrap], *adjoining])
    reach = sure.simplify(error_m / 3, preserve_topology=False).buffer(1.6 * error_m, quad_segs=2)
    kept = [*others, home.intersection(reach), *_inland(home, near)]
    polygons = shapely.GeometryCollection([part for shape in kept for part in _areas(shape).geoms])
    return Land(polygons, _borders(list(shapes.values())).difference(near), shapes)


def _borders(shapes: list[BaseGeometry]) -> BaseGeometry:
    """The edges that two countries share. All others are coasts."""
    rings = shapely.get_rings(shapely.get_parts(np.array(shapes, dtype=object)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    edges = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
    middles = edges.mean(axis=1).round() @ (1, 1j)
    _, first, counts = np.unique(middles, return_index=True, return_counts=True)
    if counts.max(initial=0) < 2:
        return shapely.MultiLineString()
    return shapely.line_merge(
        shapely.multilinestrings(shapely.linestrings(edges[first[counts > 1]]))
    )


def _inland(home: BaseGeometry, near: BaseGeometry) -> list[BaseGeometry]:
    """Land far from any coast, so that a narrow gap between regions is not drawn as water."""
    inner = home.simplify(_COAST_ERROR_M / 2, preserve_topology=False).buffer(
        -2 * _COAST_ERROR_M, quad_segs=1
    )
    return [inner] if near.intersects(inner) else []


def _areas(shape: BaseGeometry) -> BaseGeometry:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.multipolygons(parts[shapely.area(parts) > 0]) or shapely.MultiPolygon()


def _projected(basemap: Basemap, view: Box) -> dict[str, BaseGeometry]:
    """The countries around `view`, joined across the antimeridian."""
    west, south, east, north = _in_degrees(basemap, view)
    codes, shapes = list(countries()), np.array(list(countries().values()))
    found: dict[str, BaseGeometry] = {}
    tree = shapely.STRtree(shapes)
    for shift in (-360, 0, 360):
        box = shapely.box(west - shift, south, east - shift, north)
        for at in tree.query(box):
            if piece := _areas(shapes[at].intersection(box)):
                piece = translate(piece, shift) if shift else piece
                found[codes[at]] = found[codes[at]].union(piece) if codes[at] in found else piece
    flat = shapely.transform(
        shapely.segmentize(np.array(list(found.values()), dtype=object), 0.5),
        basemap.project.transform,
        interleaved=False,
    )
    return {
        code: shape if shape.is_valid else shapely.make_valid(shape, method="structure")
        for code, shape in zip(found, flat, strict=True)
    }


def _in_degrees(basemap: Basemap, view: Box) -> Box:
    """A box around `view`, whose longitudes run on from the map's middle, beyond 180 if need be."""
    middle = basemap.middle[0]
    if not basemap.is_azimuthal:
        return middle - 179.99, -90, middle + 179.99, 90
    x, y = np.meshgrid(np.linspace(*view[::2], 41), np.linspace(*view[1::2], 41))
    lon, lat = basemap.project.transform(x, y, direction=pyproj.enums.TransformDirection.INVERSE)
    if not np.isfinite(lon).all():  # The point opposite the middle cannot be projected.
        return middle - 150, -90, middle + 150, 90
    east_of = (lon - middle + 180) % 360 - 180
    south, north = lat.min() - _MARGIN_DEG, lat.max() + _MARGIN_DEG
    if np.ptp(east_of) > 270:  # A pole is in view.
        south, north = (south, 90) if basemap.middle[1] > 0 else (-90, north)
        return middle - 180, south, middle + 180, north
    return middle + east_of.min() - _MARGIN_DEG, south, middle + east_of.max() + _MARGIN_DEG, north
