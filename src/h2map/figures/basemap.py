"""Regions projected and ready to draw."""

from functools import cache
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from h2map.figures.page import INK
from h2map.regions.shapes import map_projection
from h2map.regions.store import read_regions

SEA = "#f1f5f8"
#: A region that would print smaller than a square of this side gets a dot.
SMALLEST_IN = 0.022
_SHARP = {"join_style": "mitre", "mitre_limit": 2}

#: West, south, east and north.
Box = tuple[float, float, float, float]


def to_paths(shapes: ArrayLike) -> list[Path]:
    """Polygons, holes and all, as matplotlib paths."""
    oriented = shapely.orient_polygons(shapes)
    parts, shape = shapely.get_parts(oriented, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    codes = np.full(len(points), Path.LINETO, dtype=Path.code_type)
    codes[np.diff(ring, prepend=-1) != 0] = Path.MOVETO
    codes[np.diff(ring, append=-1) != 0] = Path.CLOSEPOLY
    starts = np.searchsorted(shape[part[ring]], np.arange(len(oriented) + 1))
    return [Path(points[start:end], codes[start:end]) for start, end in pairwise(starts)]


class Basemap:
    """The shapes of one map, shared by all that are drawn of the same area."""

    def __init__(self, regions: gpd.GeoDataFrame) -> None:
        regions = regions[~regions.is_empty]
        bounds = regions.total_bounds
        projection = map_projection(bounds)
        self.crs, self.is_azimuthal = pyproj.CRS(projection), "laea" in projection
        self.project = pyproj.Transformer.from_crs(4326, self.crs, always_xy=True)
        #: The longitude and latitude of the map's middle.
        self.middle = (bounds[:2] + bounds[2:]) / 2
        areas = pd.Series(shapely.area(regions.geometry.to_numpy()), regions.index)
        self.square_degrees = areas.groupby(regions["country"]).sum().to_dict()
        shapes = regions.geometry.segmentize(0.5).to_crs(self.crs)
        if (broken := ~shapes.is_valid).any():
            shapes[broken] = shapes[broken].make_valid(method="structure")
        self.regions = list(regions["region"])
        self.paths = to_paths(shapes.to_numpy())
        self.areas_m2 = shapes.area.to_numpy()
        self.points = shapes.representative_point().get_coordinates().to_numpy()
        west, south, east, north = shapes.total_bounds
        pad = 0.02 * max(east - west, north - south)
        self.extent = (west - pad, south - pad, east + pad, north + pad)
        #: The outline of each country's regions, by ISO3 code.
        self.countries = {
            str(code): _outline(own, pad / 25) for code, own in shapes.groupby(regions["country"])
        }
        self.borders = to_paths(list(self.countries.values()))

    @staticmethod
    @cache
    def read(outlines: str) -> "Basemap":
        """The basemap of all stored regions."""
        return Basemap(read_regions(outlines)[0])

    @property
    def aspect(self) -> float:
        """Height over width."""
        west, south, east, north = self.extent
        return (north - south) / (east - west)

    def frame(self, axes: Axes) -> float:
        """Centre the map in `axes`, on a sea that fills them. Returns metres per inch."""
        west, south, east, north = self.extent
        width_in, height_in = np.divide(axes.bbox.size, axes.figure.dpi)
        scale = max((east - west) / width_in, (north - south) / height_in)
        axes.set_xlim((west + east + np.array([-1, 1]) * width_in * scale) / 2)
        axes.set_ylim((south + north + np.array([-1, 1]) * height_in * scale) / 2)
        axes.set_facecolor(SEA)
        axes.xaxis.set_visible(False)
        axes.yaxis.set_visible(False)
        axes.spines[:].set_visible(False)
        return float(scale)

    def draw_borders(self, axes: Axes, width: float = 0.35) -> None:
        """Draw coasts and the borders between countries."""
        axes.add_collection(
            PathCollection(
                self.borders, facecolors="none", edgecolors=INK, linewidths=width, zorder=3
            ),
            autolim=False,
        )


def _outline(shapes: gpd.GeoSeries, gap_m: float) -> BaseGeometry:
    """The union of shapes, without the slivers that simplifying left between neighbours."""
    grown = shapely.geometrycollections(shapes.to_numpy()).buffer(gap_m, **_SHARP)
    return grown.buffer(-gap_m, **_SHARP)
