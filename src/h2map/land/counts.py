"""Counting a tile's pixels for each piece, which is the part of a region in one weather cell."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from rasterio.features import geometry_mask
from scipy import ndimage

from h2map.arrays import Floats
from h2map.config.land import LAND_TECHNOLOGIES, LandSettings
from h2map.land.scenes import Scene, forget_scenes
from h2map.land.tile import Box, Mask, Tile
from h2map.weather.source import Cells, WeatherGrid

#: The names of the counts: (`all`, ...), (`open`, technology or `either`), (technology, layer)
#: for what a layer removes, (`gap`, source) for no data, and (`doubt`, source) for the part of
#: a gap that no other layer excludes.
Count = tuple[str, str]
ALL: Count = ("all", "")
#: The name under which patches that are too small are counted.
#: The source of a gap whose pixels Copernicus marks as of unknown class.
UNCLASSIFIED = "unclassified"
SMALL_PATCHES = "small_patches"


@dataclass(frozen=True)
class Task:
    """A box of degrees, with the regions and the data that touch it."""

    box: Box
    settings: LandSettings
    grid: WeatherGrid
    #: The id, the shape and the weather cells of each region.
    regions: list[tuple[str, shapely.Geometry, Cells]]
    scenes: dict[str, list[Scene]]
    shapes: dict[str, NDArray]


def margin(settings: LandSettings) -> int:
    """The pixels around a tile that it takes to tell whether a patch is large enough."""
    return 1 + math.ceil(settings.patch_ha * 1e4 / settings.resolution_m**2)


def count_tiles(tasks: Sequence[Task]) -> list[pd.DataFrame]:
    """The counts of neighbouring tiles, which share the scenes that they read."""
    try:
        return [counts for counts in map(_count_tile, tasks) if counts is not None]
    finally:
        forget_scenes()


def _count_tile(task: Task) -> pd.DataFrame | None:
    """Pixels by `region, cell, spot` and `Count`, or None if the box holds no land.

    A piece that holds the middle of no pixel gets a `spot` row, from the pixel that it lies in.
    """
    box = shapely.box(*task.box)
    clipped = [(name, _polygons(shape & box), cells) for name, shape, cells in task.regions]
    if not (clipped := [region for region in clipped if not region[1].is_empty]):
        return None
    bounds = tuple(shapely.total_bounds([shape for _, shape, _ in clipped]))
    tile = Tile(bounds, task.settings.resolution_m, margin(task.settings))
    masks = _masks(task, tile)
    rows: dict[tuple[str, int, bool], Floats] = {}
    for name, shape, cells in clipped:
        counted = dict(_by_cell(shape, list(masks.values()), tile, task.grid))
        rows |= {(name, cell, False): counts for cell, counts in counted.items()}
        for cell, pixel, size in _spots(shape, np.setdiff1d(cells, list(counted)), tile, task.grid):
            rows[name, cell, True] = size * np.array([mask[pixel] for mask in masks.values()])
    index = pd.MultiIndex.from_tuples(rows, names=["region", "cell", "spot"])
    return pd.DataFrame(list(rows.values()), index, pd.MultiIndex.from_tuples(masks), dtype=float)


def _masks(task: Task, tile: Tile) -> dict[Count, Mask]:
    from h2map.land.masks import Masks  # atlite is large, and only the workers need it

    settings = task.settings
    rules = {technology: settings.rules(technology) for technology in LAND_TECHNOLOGIES}
    distinct = list(dict.fromkeys(rule for own in rules.values() for rule in own))
    found = Masks(tile, settings, distinct, task.scenes, task.shapes)
    nowhere = np.zeros(tile.shape, bool)
    masks = {ALL: ~nowhere}
    for technology, own in rules.items():
        free = ~reduce(np.logical_or, (found.removed[rule] for rule in own), nowhere)
        left = free
        for rule in own:
            gap, removed = found.gaps[rule], found.removed[rule]
            source = f"shapes {rule.layer}" if rule.kind == "shapes" else rule.kind
            gaps = {source: gap}
            if rule.kind == "cover" and settings.missing == "stop":
                gaps = {source: gap & ~found.unclassified, UNCLASSIFIED: gap & found.unclassified}
            for name, part in gaps.items():
                if not part.any():
                    continue
                masks["gap", name] = masks.get(("gap", name), nowhere) | part
                masks["doubt", name] = masks.get(("doubt", name), nowhere) | (part & free)
                if settings.missing == "exclude" or name == UNCLASSIFIED:
                    left, removed = left & ~part, removed | part
            masks[technology, rule.layer] = removed
        if settings.patch_ha:
            small = _small_patches(left, settings.patch_ha * 1e4 / tile.pixel_m**2)
            masks[technology, SMALL_PATCHES], left = small, left & ~small
        masks["open", technology] = left
    masks["open", "either"] = masks["open", "pv"] | masks["open", "wind"]
    return masks


def _small_patches(free: Mask, least_pixels: float) -> Mask:
    patches, _ = ndimage.label(free)
    return free & (np.bincount(patches.ravel()) < least_pixels)[patches]


def _by_cell(
    shape: shapely.Geometry, masks: Sequence[Mask], tile: Tile, grid: WeatherGrid
) -> Iterator[tuple[int, Floats]]:
    """Each cell with pixels of `shape`, and how many of them each mask has."""
    projected = tile.project(np.array([shape]))
    window = tile.window(*shapely.total_bounds(projected).reshape(2, 2).T)
    west, south, _, _ = grid.bounds
    # The grid may count longitudes a whole turn away from the regions.
    west += 360 * round((tile.lon - west - grid.n_lon * grid.step_lon / 2) / 360)
    # Counted from 1, so that cutting off the fraction rounds down just outside the grid too.
    places = tile.at_pixels(
        lambda lon, lat: ((lat - south) / grid.step_lat + 1, (lon - west) / grid.step_lon + 1),
        window,
    )
    rows, columns = (place.astype(np.int32) - 1 for place in places)
    inside = geometry_mask(projected, tile.shape, tile.transform, invert=True)[window]
    inside &= (rows >= 0) & (rows < grid.n_lat) & (columns >= 0) & (columns < grid.n_lon)
    cell = np.where(inside, rows * grid.n_lon + columns, -1).ravel()
    # Long runs of pixels share a cell, and summing runs first is quicker than counting pixels.
    starts = np.flatnonzero(np.r_[True, cell[1:] != cell[:-1]])
    cells, which = np.unique(cell[starts], return_inverse=True)
    runs = (np.add.reduceat(mask[window].ravel(), starts, dtype=np.int32) for mask in masks)
    counts = np.column_stack([np.bincount(which, run) for run in runs])
    yield from zip(cells[cells >= 0].tolist(), counts[cells >= 0], strict=True)


def _spots(
    shape: shapely.Geometry, cells: Cells, tile: Tile, grid: WeatherGrid
) -> Iterator[tuple[int, tuple[int, int], float]]:
    """For each of `cells` that `shape` has area in: a pixel there, and the area in pixels."""
    boxes = grid.boxes(cells)
    boxes[:, ::2] += 360 * np.round((tile.lon - boxes[:, :1]) / 360)
    outlines = shapely.box(*boxes.T)
    for index in shapely.STRtree(outlines).query(shape, predicate="intersects"):
        piece = tile.project(np.array([_polygons(shape & outlines[index])]))[0]
        if piece.area > 0:
            row, column = tile.to_pixels(*shapely.get_coordinates(piece.point_on_surface())[0])
            yield int(cells[index]), (int(row), int(column)), piece.area / tile.pixel_m**2


def _polygons(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """An intersection without the lines and points where shapes only touch."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
