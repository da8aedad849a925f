"""Layers with known answers, drawn in true metres around a place."""

import geopandas as gpd
import numpy as np
import pyproj
import rasterio
import shapely
from rasterio.transform import from_origin

from h2map.config.downloads import DownloadSettings
from h2map.config.land import LandSettings
from h2map.land.available import find_available
from h2map.profiles.overlap import overlaps
from h2map.weather.source import WeatherGrid

PLACES = {"Hanoi": (105.85, 21.03), "Jakarta": (106.85, -6.21), "Merauke": (140.40, -8.49)}
GRASS, FARMLAND, URBAN, WATER, WETLAND, FOREST, SEA = 30, 40, 50, 80, 90, 112, 200


class Place:
    """Metres east and north of a point, in a projection other than the product's."""

    def __init__(self, lon, lat):
        self.lon, self.lat = lon, lat
        self.crs = pyproj.CRS(f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84")

    def shapes(self, *shapes, crs=4326):
        return gpd.GeoSeries(shapely.segmentize(shapes, 500), crs=self.crs).to_crs(crs)

    def regions(self, **shapes):
        """Regions by id. By default `a`, a square of 400 km²."""
        shapes = shapes or {"a": shapely.box(-10e3, -10e3, 10e3, 10e3)}
        table = {"region": list(shapes), "country": "IDN"}
        return gpd.GeoDataFrame(table, geometry=self.shapes(*shapes.values()))

    def vector(self, path, *shapes, crs=4326, **columns):
        gpd.GeoDataFrame(columns, geometry=self.shapes(*shapes, crs=crs)).to_file(path)
        return str(path)

    def raster(self, path, function, crs=4326, box=(-13e3, -13e3, 13e3, 13e3), size=260, **keys):
        """Write `function(x, y)` of each pixel's middle, `size` pixels a side."""
        west, south, east, north = self.shapes(shapely.box(*box), crs=crs).total_bounds
        transform = from_origin(west, north, (east - west) / size, (north - south) / size)
        along = np.arange(size) + 0.5
        centres = np.meshgrid(west + transform.a * along, north + transform.e * along)
        x, y = pyproj.Transformer.from_crs(crs, self.crs, always_xy=True).transform(*centres)
        return write_raster(path, function(x, y) + 0 * x, transform, crs, **keys)


def write_raster(path, values, transform, crs=4326, dtype="float32", **keys):
    path.parent.mkdir(parents=True, exist_ok=True)
    height, width = values.shape
    crs = crs and pyproj.CRS(crs).to_wkt()
    with rasterio.open(path, "w", "GTiff", width, height, 1, crs, transform, dtype, **keys) as file:
        file.write(values.astype(dtype), 1)
    return str(path)


def available(regions, downloads=None, workers=1, tile_deg=None, **settings):
    """The availability of `regions` on a grid of 0.1°."""
    if "cover" in settings:
        settings.setdefault("legend", "copernicus")
    grid = WeatherGrid.covering(regions.total_bounds, 0.1)
    given = LandSettings(**settings), regions, overlaps(regions, grid), grid
    return find_available(*given, downloads or DownloadSettings(), workers, tile_deg)


def open_km2(land, technology="pv"):
    return land.pieces[f"{technology}_area_km2"].sum()


def removed_km2(land, layer, technology="pv"):
    return land.removed.groupby(["technology", "layer"])["removed_km2"].sum()[technology, layer]
