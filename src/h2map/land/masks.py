"""The pixels of a tile that each rule removes. Shapes are drawn by atlite's exclusions."""

from collections.abc import Mapping, Sequence

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from atlite.gis import ExclusionContainer, shape_availability
from numpy.typing import NDArray

from h2map.config.land import LandSettings, Rule
from h2map.config.land_presets import COPERNICUS_LEGEND, UNCLASSIFIED
from h2map.land.rasters import matches, sample
from h2map.land.scenes import Scene
from h2map.land.tile import Box, Mask, Tile, outline


class Masks:
    """By rule: `removed` pixels, and `gaps` where its layer has no data. No pixel is both."""

    def __init__(
        self,
        tile: Tile,
        settings: LandSettings,
        rules: Sequence[Rule],
        scenes: Mapping[str, Sequence[Scene]],
        shapes: Mapping[str, NDArray],
    ) -> None:
        self.removed: dict[Rule, Mask] = {}
        self.gaps: dict[Rule, Mask] = {}
        #: The gaps in land cover that Copernicus itself marks as of unknown class.
        self.unclassified = np.zeros(tile.shape, bool)
        self._tile, self._crs = tile, pyproj.CRS(tile.projection)
        # atlite pads these bounds to whole pixels, which gives exactly those of the tile.
        frame = shapely.box(*tile.frame(-tile.pixel_m / 4))
        self._frame = gpd.GeoSeries([frame], crs=self._crs)
        for kind in scenes:
            codes = settings.known_codes if kind == "cover" else None
            own = [rule for rule in rules if rule.kind == kind]
            values = self._add_raster(scenes[kind], own, codes)
            if codes and settings.codes_by_class == COPERNICUS_LEGEND:
                self.unclassified = values == UNCLASSIFIED
        for rule in rules:
            if rule.kind == "shapes":
                self._add_shapes(rule, shapes[rule.layer], settings.chosen[rule.layer].extent)

    def _add_raster(
        self, scenes: Sequence[Scene], rules: list[Rule], codes: tuple[int, ...] | None
    ) -> NDArray:
        values, buffers = sample(scenes, rules, self._tile)
        gap = np.isnan(values) if codes is None else ~np.isin(values, np.array(codes, np.float32))
        for rule in rules:
            self._record(rule, matches(rule, values) | buffers.get(rule, False), gap)
        return values

    def _add_shapes(self, rule: Rule, shapes: NDArray, extent: Box | None) -> None:
        tile = self._tile
        if not rule.buffer_m:
            shapes = shapes[shapely.get_dimensions(shapes) == 2]
        covered, gap = np.zeros((2, *tile.shape), bool)
        if len(shapes := _cut(shapes, tile, rule.buffer_m)):
            excluder = ExclusionContainer(self._crs, tile.pixel_m)
            excluder.add_geometry(gpd.GeoSeries(shapes, crs=self._crs), buffer=rule.buffer_m)
            excluder.open_files()  # also applies the buffers of shapes that are already in memory
            covered = ~shape_availability(self._frame, excluder)[0]
        if extent:
            west, south, east, north = np.add(extent, np.array([-1, -1, 1, 1]) * 1e-5)
            whole = slice(0, tile.shape[0]), slice(0, tile.shape[1])
            lon, lat = tile.at_pixels(lambda lon, lat: (lon, lat), whole)
            gap = ((lon - west) % 360 > east - west) | (lat < south) | (lat > north)
        self._record(rule, covered, gap)

    def _record(self, rule: Rule, covered: Mask, gap: Mask) -> None:
        self.gaps[rule] = gap & ~covered
        self.removed[rule] = ~covered & ~gap if rule.keep else covered


def _cut(shapes: NDArray, tile: Tile, buffer_m: float) -> NDArray:
    """The parts of shapes that can reach the tile, in its metres."""
    lon, lat = tile.to_degrees(*outline(tile.frame(buffer_m + 2 * tile.pixel_m)))
    turns = np.array([-360, 0, 360])
    boxes = shapely.box(lon.min() + turns, lat.min(), lon.max() + turns, lat.max())
    box, shape = shapely.STRtree(shapes).query(boxes)
    parts = shapely.get_parts(shapely.intersection(shapes[shape], boxes[box]))
    return tile.project(parts[~shapely.is_empty(parts)])
