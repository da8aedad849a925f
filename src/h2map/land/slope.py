"""Slope, worked out on an elevation model's own pixels with their true sizes."""

import numpy as np

from h2map.land.scenes import Scene, Values
from h2map.land.tile import Window

#: No ground lies outside these heights, so such values mark no data, as does -9999.
_HEIGHTS_M = (-11_000, 9_000)


def read_slope_percent(scene: Scene, window: Window) -> Values:
    """Rise over run in percent, by central differences, or one-sided ones beside a gap."""
    rows, columns = (
        slice(max(span.start - 1, 0), min(span.stop + 1, size))
        for span, size in zip(window, scene.shape, strict=True)
    )
    height_m = scene.read((rows, columns))
    height_m[(height_m < _HEIGHTS_M[0]) | (height_m > _HEIGHTS_M[1]) | (height_m == -9999)] = np.nan
    down_m, across_m, cosine = (
        values.astype(np.float32)[:, None] for values in scene.pixel_sizes((rows, columns))
    )
    down, across = _rise(height_m) / down_m, _rise(height_m.T).T / across_m
    # Rows and columns need not meet at a right angle on the ground.
    slope = 100 * np.sqrt((down - cosine * across) ** 2 / (1 - cosine**2) + across**2)
    top, left = window[0].start - rows.start, window[1].start - columns.start
    return slope[top : window[0].stop - rows.start, left : window[1].stop - columns.start]


def _rise(height_m: Values) -> Values:
    """The change in height from one row to the next."""
    steps = np.diff(height_m, axis=0, prepend=np.float32("nan"), append=np.float32("nan"))
    before, after = steps[:-1], steps[1:]
    rise = (before + after) / 2
    np.copyto(rise, before, where=np.isnan(after))
    np.copyto(rise, after, where=np.isnan(before))
    return rise
