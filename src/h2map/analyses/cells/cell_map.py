"""Maps that colour each weather cell by its class, cut to the regions' land."""

from collections.abc import Collection, Hashable, Iterator, Mapping

import numpy as np
import pandas as pd
import pyproj
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import HATCH, lay_out
from h2map.figures.key import Key, draw_key
from h2map.figures.measures import measures, sources
from h2map.figures.page import ALERT, MUTED, Caption, Page
from h2map.figures.surroundings import draw_surroundings
from h2map.figures.words import LAND_LIMITED
from h2map.results.land import is_limited
from h2map.results.store import Results
from h2map.weather.source import WeatherGrid

#: In SVG and PDF, more cells than this become one image, which is smaller and opens faster.
MOST_VECTOR_CELLS = 1000


def cell_map_page(
    panels: Mapping[str, pd.Series],
    weather_grid: WeatherGrid,
    basemap: Basemap,
    key: Key,
    caption: Caption,
    settings: MapSettings,
    limited: Collection[Hashable] = (),
) -> Page:
    """A map for each title of `panels`, all on the scale of `key`. A lone map shows no title.

    Values are indexed by cell, or by cell and country: each side of a border then has its own.
    Land is hatched where its value is NaN, where only other panels have its cell, and beyond the
    grid. So give every cell that has land, if only as NaN. The entries `limited` of the index are
    marked as limited by land.
    """
    table = pd.DataFrame(dict(panels), dtype=float)
    corners = cell_corners(weather_grid, table.index.get_level_values(0), basemap)
    in_view = _in_view(corners, basemap)
    table, corners = table[in_view], corners[in_view]
    land = Path.make_compound_path(*basemap.borders)
    gaps = not np.isfinite(table.to_numpy()).all() or _leaves_grid(land, weather_grid, basemap)

    page, frames = lay_out(basemap, list(panels), caption, settings)
    marks: dict[str, Artist] = {}
    if gaps:
        marks[key.missing] = Patch(facecolor="white", edgecolor=MUTED, hatch=HATCH, linewidth=0.4)
    for axes, title in zip(frames, panels, strict=True):
        draw_surroundings(axes, basemap, settings)
        if gaps:
            style = {"facecolors": "white", "edgecolors": MUTED, "linewidths": 0, "hatch": HATCH}
            axes.add_collection(PathCollection([land], **style), autolim=False)  # type: ignore[arg-type]
        for chosen, outline in _sides(table.index, basemap, land):
            _draw_cells(axes, corners[chosen], table[title].to_numpy()[chosen], key, outline)
            if (marked := chosen & table.index.isin(limited)).any():
                marks[LAND_LIMITED] = _hatch_limited(axes, corners[marked], outline)
        _draw_borders(axes, basemap)
    draw_key(page, frames[-1], key, marks)
    return page


def cell_lcoh_map(
    results: Results,
    cells: pd.DataFrame,
    weather_grid: WeatherGrid,
    basemap: Basemap,
    settings: MapSettings,
) -> Page:
    """The LCOH of `cells.csv`, with the sources of the scenario's `results`."""
    measure = measures(settings, results)["lcoh"]
    values = measure.factor * cells.set_index(["cell", "country"])[measure.column]
    caption = Caption(
        f"{measure.title}, by weather cell",
        settings.subtitle or f"From the least-cost {results.kind_of_plant} in each cell",
        "In a cell on a border, each country's side has its own WACC and costs. "
        + sources(settings, results),
        results.synthetic,
    )
    key = Key(measure.scale(values), measure.unit)
    limited = list(values.index[is_limited(cells).to_numpy(dtype=bool)])
    return cell_map_page({"": values}, weather_grid, basemap, key, caption, settings, limited)


def _sides(
    index: pd.Index, basemap: Basemap, land: Path
) -> Iterator[tuple[NDArray[np.bool_], Path]]:
    """Entries and the land to cut them to: whole cells, then each country's side of the others."""
    is_shared = index.get_level_values(0).duplicated(keep=False)
    yield ~is_shared, land
    if is_shared.any():
        for country, outline in zip(basemap.countries, basemap.borders, strict=True):
            if (own := is_shared & (index.get_level_values(1) == country)).any():
                yield own, outline


def _draw_cells(
    axes: Axes, corners: NDArray[np.float64], values: NDArray[np.float64], key: Key, land: Path
) -> None:
    known = np.isfinite(values)
    colours = to_rgba_array(key.scale.colours)[key.scale.classify(values[known])]
    many = bool(known.sum() > MOST_VECTOR_CELLS)
    # Edges in a cell's own colour close the seams that viewers show between vector shapes.
    cells = PolyCollection(
        list(corners[known]),
        facecolors=colours,
        edgecolors="face",
        linewidths=0 if many else 0.1,
        antialiaseds=False,
        rasterized=many,
    )
    axes.add_collection(cells, autolim=False)
    cells.set_clip_path(land, axes.transData)


def _hatch_limited(axes: Axes, corners: NDArray[np.float64], land: Path) -> Patch:
    """Hatch only the cells' land, as most limited cells are slivers of coast."""
    hatch = "x" * len(HATCH)
    cells = PolyCollection(
        list(corners), facecolors="none", edgecolors=ALERT, linewidths=0, hatch=hatch
    )
    axes.add_collection(cells, autolim=False)
    cells.set_clip_path(land, axes.transData)
    return Patch(facecolor="white", edgecolor=ALERT, hatch=hatch, linewidth=0.4)


def _draw_borders(axes: Axes, basemap: Basemap) -> None:
    thin = min(1.0, axes.bbox.width / axes.figure.dpi / 5)
    width = 0.18 * thin * (0.4 if len(basemap.paths) > 1000 else 1)
    regions = PathCollection(
        basemap.paths, facecolors="none", edgecolors="#ffffff99", linewidths=width, zorder=2
    )
    axes.add_collection(regions, autolim=False)
    basemap.draw_borders(axes, 0.35 * max(thin, 0.6))


def cell_corners(
    weather_grid: WeatherGrid, cells: ArrayLike, basemap: Basemap
) -> NDArray[np.float64]:
    """An array (cell, corner, x and y) in the map's metres."""
    project, middle_lon = basemap.project, basemap.middle[0]
    boxes = weather_grid.boxes(cells)
    lon, lat = boxes[:, [0, 2, 2, 0]] - middle_lon, boxes[:, [1, 1, 3, 3]]
    # A cell on the rim of a world map stays on one side, rather than spanning the map.
    lon = (lon - 360 * np.round(lon.mean(axis=1, keepdims=True) / 360)).clip(-179.999, 179.999)
    return np.stack(project.transform(lon + middle_lon, lat), axis=-1)


def _in_view(corners: NDArray[np.float64], basemap: Basemap) -> NDArray[np.bool_]:
    low, high = np.reshape(basemap.extent, (2, 2))
    return ((corners.max(axis=1) > low) & (corners.min(axis=1) < high)).all(axis=1)


def _leaves_grid(land: Path, weather_grid: WeatherGrid, basemap: Basemap) -> bool:
    """Whether some land lies beyond the grid, by more than outlines are simplified."""
    to_degrees = pyproj.Transformer.from_crs(basemap.crs, 4326, always_xy=True)
    lon, lat = to_degrees.transform(*np.transpose(land.vertices))
    west, south, east, north = np.add(
        weather_grid.bounds, np.array([-1, -1, 1, 1]) * weather_grid.step_lat / 50
    )
    return bool((((lon - west) % 360 > east - west) | (lat < south) | (lat > north)).any())
