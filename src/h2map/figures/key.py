"""A map's key: a bar whose classes are as wide as their steps, and the other marks."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from numpy.typing import NDArray

from h2map.figures.page import Page, text_width_in
from h2map.figures.scale import Scale

KEY_HEIGHT_IN = 0.56
_LABEL_PT, _LABEL_GAP_IN, _CLASS_IN = 7.0, 0.07, 0.5
#: A class that is cut short stays this many times as wide as the narrowest.
_LEAST_CUT = 1.6


@dataclass(frozen=True)
class Key:
    """What the colours mean, and what the hatching does."""

    scale: Scale
    label: str
    missing: str = "Not solved"


def class_widths(scale: Scale, room_in: float) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Each class's width in inches, in proportion to its step, and which ones are cut short.

    The widest are cut where the narrowest would otherwise have no room for their labels.
    """
    steps, needs_in = _steps(scale), _needs_in(scale)
    widths = steps * (needs_in / steps).max()
    if widths.sum() <= room_in:
        total_in = np.clip(_CLASS_IN * len(steps), widths.sum(), room_in)
        return widths * total_in / widths.sum(), np.zeros(len(steps), dtype=bool)
    caps = np.linspace(0, room_in, 400)
    fitting = caps[np.minimum(widths, caps[:, None]).sum(axis=1) <= room_in].max()
    cap_in = max(fitting, _LEAST_CUT * widths.min(), needs_in.max())
    is_cut = widths > 1.1 * cap_in
    widths = np.where(is_cut, cap_in, widths)
    return widths * min(1, room_in / widths.sum()), is_cut


def _steps(scale: Scale) -> NDArray[np.float64]:
    """Each class's step. An open end has none, and is drawn as a short arrow."""
    steps = np.diff(scale.breaks).astype(float)
    arrow = np.median(steps)
    if scale.open_below:
        steps[0] = min(steps[0], arrow)
    if scale.open_above:
        steps[-1] = min(steps[-1], arrow)
    return steps


def _needs_in(scale: Scale) -> NDArray[np.float64]:
    """The width that each class needs between its labels."""
    halves = np.array([text_width_in(label, _LABEL_PT) / 2 for label in scale.labels])
    needs_in = halves[:-1] + halves[1:] + _LABEL_GAP_IN
    if _starts_narrow(scale):
        needs_in[0] = halves[1] + 0.01
    return needs_in


def _starts_narrow(scale: Scale) -> bool:
    """Whether the first class is a sliver, as 0 to 1% is. Its label then stands to its left."""
    steps = _steps(scale)
    return len(steps) > 1 and bool(steps[0] < steps[1] / 3)


def draw_key(page: Page, above: Axes, key: Key, marks: Mapping[str, Artist]) -> None:
    """Draw the colour bar under the last frame, with the other marks beside it."""
    scale, top_in = key.scale, page.below(above)
    marks_in = max((text_width_in(label, 6.8) + 0.5 for label in marks), default=0)
    indent_in = text_width_in(scale.labels[0], _LABEL_PT) * (1.5 if _starts_narrow(scale) else 0.5)
    widths, is_cut = class_widths(scale, page.inner_in - marks_in - indent_in - 0.2)
    edges = np.append(0, widths.cumsum())
    bar = page.axes(indent_in, top_in + 0.26, edges[-1], 0.12)
    for index, colour in enumerate(scale.colours):
        left, right = edges[index : index + 2]
        tip = min(0.4 * widths[index], 0.15)
        corners = [(left, 0.0), (right, 0), (right, 1), (left, 1)]
        if scale.open_below and index == 0:
            corners = [(left, 0.5), (tip, 0), *corners[1:3], (tip, 1)]
        elif scale.open_above and index == len(widths) - 1:
            corners = [corners[0], (right - tip, 0), (right, 0.5), (right - tip, 1), corners[3]]
        bar.add_artist(Polygon(corners, facecolor=colour, edgecolor="white", linewidth=0.5))
        if is_cut[index]:
            zigzag = (left + right) / 2 + 0.018 * np.array([1, -1, 1, -1])
            bar.plot(zigzag, np.linspace(0, 1, 4), color="white", linewidth=1.3, gid="cut")
    size = _LABEL_PT * min(1.0, (widths / _needs_in(scale)).min())
    for index, (edge, label) in enumerate(zip(edges, scale.labels, strict=True)):
        if index == 0 and _starts_narrow(scale):
            bar.text(-0.03, -0.3, label, size=size, ha="right", va="top")
        else:
            bar.text(edge, -0.3, label, size=size, ha="center", va="top")
    bar.text(-indent_in, 1.46, key.label, size=7.5)
    bar.set(xlim=(0, edges[-1]), ylim=(0, 1))
    bar.set_axis_off()
    if marks:
        side = page.axes(page.inner_in - marks_in, top_in + 0.1, marks_in, KEY_HEIGHT_IN - 0.12)
        side.set_axis_off()
        side.legend(
            marks.values(), marks, loc="center right", fontsize=6.8, borderaxespad=0, borderpad=0
        )
