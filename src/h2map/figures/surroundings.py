"""What tells a reader where a map is: neighbouring land, country names and a scale bar."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pyproj
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from shapely.geometry.base import BaseGeometry

from h2map.config.maps import MapSettings
from h2map.figures import world
from h2map.figures.basemap import SMALLEST_IN, Basemap, Box, to_paths
from h2map.figures.names import Country, Name, place_names
from h2map.figures.page import INK, MUTED, Caption, text_width_in
from h2map.figures.words import MADE_WITH
from h2map.tables.countries import country_name

OTHER_LAND = "#dfe1e1"
_BAR_PT, _BAR_HEIGHT_IN, _INSET_IN = 5.8, 0.16, 0.07
_HALO = [withStroke(linewidth=1.6, foreground="white", alpha=0.9)]

_land_around = lru_cache(maxsize=8)(world.land_around)


def credited(caption: Caption, settings: MapSettings) -> Caption:
    """A map's caption, with the source of the land around it and a note on borders."""
    credit = "Other land: Natural Earth. " if settings.neighbours else ""
    note = f"{credit}Borders and names imply no position on any territory."
    sources = f"{caption.sources.removesuffix(MADE_WITH).strip()} {note} {MADE_WITH}"
    return replace(caption, sources=sources)


def draw_surroundings(axes: Axes, basemap: Basemap, settings: MapSettings) -> None:
    """Frame the map in `axes`, and draw all but the regions."""
    metres_per_in = basemap.frame(axes)
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    view = (round(west), round(south), round(east), round(north))
    if settings.neighbours:
        _draw_land(axes, _land_around(basemap, view))
    bar = _draw_scale_bar(axes, basemap, view, metres_per_in) if settings.scale_bar else None
    if settings.country_names:
        size_pt = float(np.clip(3.4 + 0.45 * (east - west) / metres_per_in, 5, 8))
        names = _names(basemap, view, round(metres_per_in, 3), size_pt, bar, settings.neighbours)
        for name in names:
            _draw_name(axes, name, size_pt)


def _draw_land(axes: Axes, land: world.Land) -> None:
    points, line = shapely.get_coordinates(shapely.get_parts(land.borders), return_index=True)
    borders = Path(points, np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO))
    shapes = PathCollection(
        [*to_paths([land.shape]), borders],
        facecolors=[OTHER_LAND, "none"],
        edgecolors=["none", "white"],
        linewidths=0.4,
        zorder=0.5,
    )
    axes.add_collection(shapes, autolim=False)


def _draw_scale_bar(axes: Axes, basemap: Basemap, view: Box, metres_per_in: float) -> BaseGeometry:
    """Draw a bar of round length in the corner with the least of the regions. Returns its room."""
    west, south, east, north = view
    stretch, where = 1.0, ""
    if not basemap.is_azimuthal:  # On a map of the world, the scale changes with the latitude.
        lon, lat = basemap.middle[0], round(basemap.middle[1])
        stretch = pyproj.Proj(basemap.crs).get_factors(lon, lat).parallel_scale
        where = f" along {abs(lat)}° {'S' if lat < 0 else 'N'}"
    most_m = 0.16 * (east - west) / stretch
    power = 10.0 ** math.floor(math.log10(most_m))
    length_m = max(step * power for step in (1, 2, 5) if step * power <= most_m)
    label = f"{length_m / 1000:,g} km{where}" if length_m >= 1000 else f"{length_m:g} m"
    drawn_m, inset = length_m * stretch, _INSET_IN * metres_per_in
    width = max(drawn_m, text_width_in(label, _BAR_PT) * metres_per_in)
    height = _BAR_HEIGHT_IN * metres_per_in
    corners = [
        shapely.box(x, y, x + width, y + height)
        for y in (south + inset, north - inset - height)
        for x in (west + inset, east - inset - width)
    ]
    outlines = list(basemap.countries.values())
    room = min(corners, key=lambda c: shapely.area(shapely.clip_by_rect(outlines, *c.bounds)).sum())
    left, bottom = room.bounds[:2]
    x, y = left + drawn_m * np.array([0, 0, 1, 1]), bottom + height * np.array([0.25, 0, 0, 0.25])
    axes.plot(x, y, color=INK, linewidth=0.6, path_effects=_HALO, zorder=7, gid="scale-bar")
    axes.text(left, bottom + 0.42 * height, label, size=_BAR_PT, path_effects=_HALO, zorder=7)
    return room


@lru_cache(maxsize=8)
def _names(
    basemap: Basemap,
    view: Box,
    metres_per_in: float,
    size_pt: float,
    bar: BaseGeometry | None,
    has_neighbours: bool,
) -> list[Name]:
    """Regions bear their country's name only if they are most of it. Otherwise its land does."""
    frame, whole = shapely.box(*view), world.countries()
    countries = {
        code: Country(country_name(code), shape, True)
        for code, shape in basemap.countries.items()
        if code not in whole or basemap.square_degrees[code] > 0.5 * whole[code].area
    }
    if has_neighbours:
        for code, shape in _land_around(basemap, view).countries.items():
            if code and code not in countries:
                countries[code] = Country(country_name(code), shape.intersection(frame), False)
    shown = [country for country in countries.values() if country.shape.area > 0]
    regions = shapely.multipolygons(shapely.get_parts(list(basemap.countries.values())))
    small = basemap.points[basemap.areas_m2 < (SMALLEST_IN * metres_per_in) ** 2]
    dots = shapely.buffer(shapely.points(small), 0.02 * metres_per_in, quad_segs=1)
    taken = [*dots, bar] if bar else list(dots)
    return place_names(shown, frame, regions, taken, size_pt, metres_per_in)


def _draw_name(axes: Axes, name: Name, size_pt: float) -> None:
    country, centre = name.country, name.box.centroid
    colour = INK if country.is_studied else MUTED
    axes.text(
        centre.x,
        centre.y,
        name.text,
        size=size_pt,
        weight=country.weight,
        color=colour,
        ha="center",
        va="center",
        rotation=name.rotation,
        linespacing=1.05,
        path_effects=_HALO if country.is_studied else None,
        zorder=7,
    )
    if name.leader:
        axes.plot(*name.leader.xy, color=colour, linewidth=0.35, zorder=3.8)
