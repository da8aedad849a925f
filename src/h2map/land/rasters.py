"""Land cover and slope on a tile's pixels, and buffers around them as true distances.

atlite widens a raster by whole pixels after resampling it, which at 100 m misses a buffer of a
few hundred metres by far more than 2%. Here distances run to the edges of the file's own pixels.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.spatial import KDTree

from h2map.arrays import Floats
from h2map.config.land_layers import Rule
from h2map.land.scenes import DEGREES, Scene, Values
from h2map.land.slope import read_slope_percent
from h2map.land.tile import Mask, Tile, Window, outline

#: Files are read in squares of this many pixels a side, so that fine ones need no more memory.
BLOCK = 2048
#: A point this near to a scene, in its pixels, lies on it but for rounding.
_RIM = 0.05


def matches(rule: Rule, values: Values) -> Mask:
    """The pixels that are of the rule's classes, or steeper than its limit."""
    if rule.kind == "slope":
        return values > rule.max_slope_percent
    return np.isin(values, np.array(rule.codes, np.float32))


def sample(
    scenes: Sequence[Scene], rules: Sequence[Rule], tile: Tile
) -> tuple[Values, dict[Rule, Mask]]:
    """For rules of one kind, the class or slope at each pixel or NaN, and each buffer's pixels."""
    sampled = np.full(tile.shape, np.nan, np.float32)
    buffers = {rule: np.zeros(tile.shape, bool) for rule in rules if rule.buffer_m}
    reach_m, is_slope = max(rule.buffer_m for rule in rules), rules[0].kind == "slope"
    for scene in scenes:
        for turn, block in _blocks(scene, tile, reach_m):
            values = read_slope_percent(scene, block) if is_slope else scene.read(block)
            _fill(sampled, values, scene, block, turn, tile)
            for rule, near in buffers.items():
                edge = _edge(matches(rule, values), scene, block, rule.buffer_m)
                _mark_near(near, *tile.to_metres(*edge), rule.buffer_m, tile)
    return sampled, buffers


def _blocks(scene: Scene, tile: Tile, reach_m: float) -> Iterator[tuple[int, Window]]:
    """The parts of a scene within reach of the tile, each with its shift in longitude."""
    lon, lat = tile.to_degrees(*outline(tile.frame(reach_m)))
    for turn in (0, -360, 360) if scene.crs == DEGREES else (0,):
        pixels = scene.to_pixels(lon + turn, lat)
        if not np.isfinite(pixels).all():
            continue
        spans = []
        for along, size in zip(pixels, scene.shape, strict=True):
            first, last = max(math.floor(along.min()) - 1, 0), min(math.ceil(along.max()) + 1, size)
            spans.append([slice(at, min(at + BLOCK, last)) for at in range(first, last, BLOCK)])
        for rows, columns in itertools.product(*spans):
            yield turn, (rows, columns)


def _fill(
    sampled: Values, values: Values, scene: Scene, block: Window, turn: int, tile: Tile
) -> None:
    """Give the pixels that still lack a value that of the block at their middle."""
    (top, bottom), (left, right) = ((span.start, span.stop) for span in block)
    window = tile.window(*tile.to_metres(*scene.to_degrees(*outline((top, left, bottom, right)))))
    target = sampled[window]
    if not target.size:
        return

    def in_block(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        rows, columns = scene.to_pixels(lon + turn, lat)
        return rows - top, columns - left

    wanted, indices = np.isnan(target), []
    for along, size in zip(tile.at_pixels(in_block, window), values.shape, strict=True):
        wanted &= (along > -_RIM) & (along < size + _RIM)
        indices.append(along.astype(np.int32).clip(0, size - 1))
    np.copyto(target, values.take(indices[0] * values.shape[1] + indices[1]), where=wanted)


def _edge(inside: Mask, scene: Scene, block: Window, buffer_m: float) -> tuple[Floats, Floats]:
    """Points in degrees along the outline of some pixels, close enough to err by under 1%."""
    padded = np.pad(inside, 1)
    level, upright = padded[1:] != padded[:-1], padded[:, 1:] != padded[:, :-1]
    corners = level[:, 1:] | level[:, :-1] | upright[1:] | upright[:-1]
    side_m = max(sizes.max() for sizes in scene.pixel_sizes(block)[:2])
    steps = min(math.ceil(3 * side_m / buffer_m), 16)
    points = [np.argwhere(corners).astype(float)]
    for sides, direction in ((level[:, 1:-1], (0, 1)), (upright[1:-1], (1, 0))):
        starts = np.argwhere(sides)
        points += [starts + np.multiply(direction, step / steps) for step in range(1, steps)]
    rows, columns = np.concatenate(points).T
    return scene.to_degrees(rows + block[0].start, columns + block[1].start)


def _mark_near(near: Mask, x: Floats, y: Floats, distance_m: float, tile: Tile) -> None:
    """Mark the pixels whose middle is within `distance_m` of a point."""
    if not len(x):
        return
    hit = np.zeros(tile.shape, bool)
    pixels = zip(tile.to_pixels(x, y), tile.shape, strict=True)
    hit[tuple(along.clip(0, size - 1).astype(int) for along, size in pixels)] = True
    maybe = maximum_filter(hit, 2 * math.ceil(distance_m / tile.pixel_m) + 1) & ~near
    tree = KDTree(np.column_stack([x, y]), balanced_tree=False)
    centres = np.column_stack(tile.centres(*np.nonzero(maybe)))
    near[maybe] = np.isfinite(tree.query(centres, distance_upper_bound=distance_m)[0])
