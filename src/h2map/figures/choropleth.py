"""Maps that colour each region by its class."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from h2map.config.maps import MapSettings
from h2map.figures.basemap import SMALLEST_IN, Basemap
from h2map.figures.key import KEY_HEIGHT_IN, Key, draw_key
from h2map.figures.page import ALERT, INK, MARGIN_IN, MUTED, Caption, Page, shorten
from h2map.figures.surroundings import credited, draw_surroundings
from h2map.figures.words import LAND_LIMITED

HATCH = "////////"
_DOT_PT = 3.4
_PANEL_TITLE_IN, _PANEL_GAP_IN = 0.2, 0.08


@dataclass(frozen=True)
class Panel:
    """One map of a page: values by region, and a title if the page has several."""

    basemap: Basemap
    values: pd.Series
    title: str = ""
    #: The regions to mark as limited by land.
    limited: Collection[str] = ()


def map_page(panels: Sequence[Panel], key: Key, caption: Caption, settings: MapSettings) -> Page:
    """The maps of `panels`, all on the scale of `key`."""
    page, frames = lay_out(panels[0].basemap, [panel.title for panel in panels], caption, settings)
    marks: dict[str, Artist] = {}
    for axes, panel in zip(frames, panels, strict=True):
        draw_surroundings(axes, panel.basemap, settings)
        marks |= draw_regions(axes, panel.basemap, panel.values, key)
        marks |= _mark_limited(axes, panel.basemap, panel.limited)
    draw_key(page, frames[-1], key, marks)
    return page


def lay_out(
    basemap: Basemap, titles: list[str], caption: Caption, settings: MapSettings
) -> tuple[Page, list[Axes]]:
    """A page with a frame for each title, and room for a key. Tall areas get a narrower page."""
    many, width_in = len(titles) > 1, settings.width_in
    columns = _columns(len(titles), basemap.aspect)
    rows = math.ceil(len(titles) / columns)
    tallest_in = 1.05 * width_in
    if not many:
        width_in = float(np.clip(tallest_in / basemap.aspect, 0.66 * width_in, width_in))
    frame_in = (width_in - 2 * MARGIN_IN - (columns - 1) * _PANEL_GAP_IN) / columns
    height_in = min(frame_in * max(basemap.aspect, 0.25), tallest_in)
    head_in = _PANEL_TITLE_IN if many else 0.0
    body_in = rows * (height_in + head_in) + KEY_HEIGHT_IN
    page = Page(credited(caption, settings), width_in, body_in)
    frames = []
    for number, title in enumerate(titles):
        row, column = divmod(number, columns)
        left, top = column * (frame_in + _PANEL_GAP_IN), head_in + row * (height_in + head_in)
        frames.append(page.axes(left, top, frame_in, height_in))
        if many:
            shown = shorten(title, frame_in - 0.1, 7.5, "bold")
            frames[-1].set_title(shown, loc="left", size=7.5, weight="bold", pad=3)
    return page, frames


def _columns(count: int, aspect: float) -> int:
    """Wide areas stack, and others stand side by side, so that few frames stay empty."""
    if aspect < 0.55:
        return 1 if count <= 3 else 2
    return 2 if count in (2, 4) and aspect < 1.5 else min(count, 3)


def draw_regions(axes: Axes, basemap: Basemap, values: pd.Series, key: Key) -> dict[str, Artist]:
    """Draw the regions, and return the marks that the key must explain."""
    metres_per_in = basemap.frame(axes)
    data = values.reindex(basemap.regions).to_numpy(dtype=float)
    known = np.isfinite(data)
    colours = np.where(known, np.array(key.scale.colours)[key.scale.classify(data)], "#ffffff")
    thin = min(1.0, axes.bbox.width / axes.figure.dpi / 5) * (0.4 if len(data) > 1000 else 1)
    filled = PathCollection(
        basemap.paths, facecolors=list(colours), edgecolors=_edges(colours), linewidths=0.18 * thin
    )
    axes.add_collection(filled, autolim=False)
    basemap.draw_borders(axes, 0.35 * max(thin, 0.6))

    marks: dict[str, Artist] = {}
    if not known.all():
        paths = [path for path, shown in zip(basemap.paths, known, strict=True) if not shown]
        hatched = PathCollection(
            paths, facecolors="none", edgecolors=MUTED, linewidths=0.2, hatch=HATCH
        )
        axes.add_collection(hatched, autolim=False)
        marks[key.missing] = Patch(facecolor="white", edgecolor=MUTED, hatch=HATCH, linewidth=0.4)

    small = _too_small(basemap, metres_per_in, known)
    if small.any():
        size = _DOT_PT * max(thin, 0.75)
        for chosen, hatch in ((small & ~known, HATCH * 2), (small & known, None)):
            x, y = basemap.points[chosen].T
            style = {"edgecolors": INK, "linewidths": 0.35, "hatch": hatch, "zorder": 4}
            axes.scatter(x, y, size**2, list(colours[chosen]) or None, **style)  # type: ignore[arg-type]
        marks["Region too small to see"] = Line2D(
            [], [], ls="", marker="o", ms=_DOT_PT, mfc="#c9cfd6", mec=INK, mew=0.35
        )
    return marks


def _mark_limited(axes: Axes, basemap: Basemap, regions: Collection[str]) -> dict[str, Artist]:
    """Outline the limited regions, and put a ring around those too small to see."""
    limited = pd.Index(basemap.regions).isin(regions)
    if not limited.any():
        return {}
    small = basemap.areas_m2 < (SMALLEST_IN * basemap.frame(axes)) ** 2
    x, y = basemap.points[limited & small].T
    axes.scatter(x, y, (_DOT_PT + 2) ** 2, "none", edgecolors=ALERT, linewidths=0.7, zorder=5)
    paths = [basemap.paths[at] for at in np.flatnonzero(limited & ~small)]
    for colour, width in (("white", 1.4), (ALERT, 0.7)):
        lines = PathCollection(
            paths, facecolors="none", edgecolors=colour, linewidths=width, zorder=3.5
        )
        axes.add_collection(lines, autolim=False)
    return {LAND_LIMITED: Patch(facecolor="none", edgecolor=ALERT, linewidth=0.9)}


def _edges(colours: np.ndarray) -> list[str]:
    """A border that shows on each fill: dark on a light one, and white on a dark one."""
    lightness = to_rgba_array(list(colours))[:, :3] @ (0.3, 0.59, 0.11)
    return list(np.where(lightness > 0.65, f"{INK}55", "#ffffff99"))


def _too_small(basemap: Basemap, metres_per_in: float, known: np.ndarray) -> np.ndarray:
    """The regions that get a dot: one of each huddle, an unsolved or else the largest."""
    small = basemap.areas_m2 < (SMALLEST_IN * metres_per_in) ** 2
    chosen: list[int] = []
    for index in np.lexsort((-basemap.areas_m2, known)):
        if small[index]:
            distances = np.hypot(*(basemap.points[chosen] - basemap.points[index]).T)
            if not (distances < 0.8 * _DOT_PT / 72 * metres_per_in).any():
                chosen.append(index)
    return np.isin(np.arange(len(small)), chosen)
