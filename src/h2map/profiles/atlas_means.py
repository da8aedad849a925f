"""An atlas's mean over the land of each weather cell.

A few cells at a time are covered with points. A point counts if it lies in a region, and takes
its value from the first raster that has one. So the sea is left out, rasters may overlap and
differ in their grids, and memory does not grow with their size.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from rasterio import Affine
from rasterio.features import rasterize
from shapely.affinity import translate

from h2map.arrays import Floats
from h2map.parallel import track
from h2map.profiles.atlas import Raster
from h2map.weather.source import Cells, WeatherGrid

#: The distance between points: the pixel of the Global Wind Atlas, about 250 m.
SPACING_DEG = 0.0025
#: The fewest and the most points along a cell's side, and the most along a tile's.
POINTS_PER_CELL = (40, 400)
POINTS_PER_TILE = 1200


@dataclass(frozen=True)
class AtlasMeans:
    """For each cell the mean, as a capacity factor or in m/s, and the share of land behind it."""

    mean: Floats
    coverage: Floats
    synthetic: bool = False


def atlas_means(
    rasters: Sequence[Raster], shapes: ArrayLike, grid: WeatherGrid, cells: Cells
) -> AtlasMeans:
    """Means over the part of each cell within `shapes`, in degrees. NaN where there is no value."""
    tree = shapely.STRtree(shapes)
    land = np.zeros(len(cells))
    tallies = [_Tally(raster, len(cells)) for raster in rasters]
    tiles = list(_tiles(grid, cells))
    for tile in track(tiles, "Reading the atlas", len(tiles)):
        weights = tile.land_weights(tree)
        land[tile.positions] = weights.sum(axis=1, dtype=float)
        for tally in tallies:
            if weights.any() and tally.raster.may_reach(*tile.bounds):
                tally.take(tile, weights)
    total, covered = np.zeros((2, len(cells)))
    for tally in tallies:
        if tally.weight.any():
            total += tally.scaled_total()
            covered += tally.weight
    mean = np.divide(total, covered, out=np.full(len(cells), np.nan), where=covered > 0)
    coverage = np.divide(covered, land, out=np.zeros(len(cells)), where=land > 0)
    return AtlasMeans(mean, coverage.round(6), any(raster.synthetic for raster in rasters))


class _Tile:
    """The points in a block of cells, of which those at `positions` in `cells` are wanted."""

    def __init__(self, grid: WeatherGrid, cells: Cells, positions: Cells, points: int) -> None:
        rows, columns = np.divmod(cells[positions], grid.n_lon)
        self.positions, self._points = positions, points
        self._rows, self._columns = rows.max() - rows, columns - columns.min()
        self.shape = int(self._rows.max() + 1) * points, int(self._columns.max() + 1) * points
        west = grid.bounds[0] + columns.min() * grid.step_lon
        north = grid.bounds[1] + (rows.max() + 1) * grid.step_lat
        dx, dy = grid.step_lon / points, grid.step_lat / points
        self.transform = Affine(dx, 0, west, 0, -dy, north)
        self.bounds = west, north - self.shape[0] * dy, west + self.shape[1] * dx, north
        self._lat = north - (np.arange(self.shape[0]) + 0.5) * dy

    def by_cell(self, values: NDArray) -> NDArray:
        """An array over the tile as an array (wanted cell, point)."""
        blocks = values.reshape(-1, self._points, self.shape[1] // self._points, self._points)
        return blocks[self._rows, :, self._columns, :].reshape(len(self.positions), -1)

    def land_weights(self, tree: shapely.STRtree) -> NDArray[np.float32]:
        """The relative area of each point on land, and 0 for the others, by cell."""
        shapes = list(self._clipped(tree))
        land = self._burn(shapes, all_touched=False)
        # An islet or a sliver can lie between the points.
        if (missed := ~land.any(axis=1)).any():
            land[missed] = self._burn(shapes, all_touched=True)[missed]
        area = np.cos(np.radians(self._lat)).clip(min=0).astype(np.float32)
        return land * self.by_cell(np.broadcast_to(area[:, None], self.shape))

    def _clipped(self, tree: shapely.STRtree) -> Iterator[shapely.Geometry]:
        west, south, east, north = self.bounds
        for turn in (-360, 0, 360):
            box = west - turn, south, east - turn, north
            near = tree.geometries[tree.query(shapely.box(*box))]
            for shape in shapely.clip_by_rect(near, *box):
                if not shape.is_empty:
                    yield translate(shape, turn) if turn else shape

    def _burn(self, shapes: list[shapely.Geometry], all_touched: bool) -> NDArray[np.bool_]:
        land = np.zeros(self.shape, dtype=np.uint8)
        if shapes:
            rasterize(shapes, out=land, transform=self.transform, all_touched=all_touched)
        return self.by_cell(land) > 0


class _Tally:
    """What one raster gives each cell, in the raster's own unit."""

    def __init__(self, raster: Raster, cells: int) -> None:
        self.raster = raster
        self._total, self.weight = np.zeros((2, cells))
        self._least, self._most = np.inf, -np.inf

    def take(self, tile: _Tile, weights: NDArray[np.float32]) -> None:
        """Add the points that have a weight and a value, and set their weights to 0."""
        values = tile.by_cell(self.raster.sample(tile.transform, tile.shape))
        taken = (weights > 0) & ~np.isnan(values)
        self._least = values.min(where=taken, initial=self._least)
        self._most = values.max(where=taken, initial=self._most)
        weighted = np.where(taken, values, 0) * weights
        self._total[tile.positions] = weighted.sum(axis=1, dtype=float)
        self.weight[tile.positions] = (weights * taken).sum(axis=1, dtype=float)
        weights[taken] = 0

    def scaled_total(self) -> Floats:
        """The weighted sums in the model's unit, once the raster's own is known."""
        mean = self._total.sum() / self.weight.sum()
        return self._total * self.raster.unit(mean, self._least, self._most).scale


def _tiles(grid: WeatherGrid, cells: Cells) -> Iterator[_Tile]:
    step_deg = max(grid.step_lon, grid.step_lat)
    points = int(np.clip(round(step_deg / SPACING_DEG), *POINTS_PER_CELL))
    side = max(1, POINTS_PER_TILE // points)
    rows, columns = np.divmod(cells, grid.n_lon)
    blocks = rows // side * grid.n_lon + columns // side
    for block in np.unique(blocks):
        yield _Tile(grid, cells, np.flatnonzero(blocks == block), points)
