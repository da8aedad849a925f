"""Neighbouring land, names, the scale bar and the widths of the key."""

from itertools import combinations

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from shapely import box

from h2map.config.maps import MapSettings
from h2map.figures.basemap import Basemap
from h2map.figures.choropleth import Panel, map_page
from h2map.figures.key import Key, class_widths
from h2map.figures.page import Caption
from h2map.figures.scale import make_scale
from h2map.figures.world import countries, land_around
from h2map.files import PACKAGE


def basemap_of(shape, country):
    table = {"region": ["a"], "country": country}
    return Basemap(gpd.GeoDataFrame(table, geometry=[shape], crs=4326))


def draw(basemap, **keys):
    values = pd.Series(1.0, basemap.regions)
    key, caption = Key(make_scale(values, "viridis"), ""), Caption("T", "", "S.", True)
    return map_page([Panel(basemap, values)], key, caption, MapSettings(**keys))


def is_land(basemap, lon, lat):
    point = shapely.Point(basemap.project.transform(lon, lat))
    return land_around(basemap, basemap.extent).shape.contains(point)


@pytest.fixture(scope="module")
def provinces():
    path = PACKAGE / "data" / "natural-earth-provinces.geojson"
    return gpd.read_file(path).rename(columns={"id": "region"})


def test_countries_are_named_without_overlap(provinces):
    page = draw(Basemap(provinces))
    texts = page.figure.axes[0].texts
    names = {text.get_text() for text in texts}
    assert {
        "China",
        "India",
        "Papua New Guinea",
        "Laos",
        "Singapore",
        "Indonesia",
        "500 km",
    } <= names
    boxes = [text.get_window_extent() for text in texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert "Other land: Natural Earth" in page.caption.sources


def test_no_slivers_show_along_the_coasts_of_the_regions(provinces):
    basemap = Basemap(provinces[provinces["country"] == "PHL"])
    land = land_around(basemap, basemap.extent)
    slivers = land.countries["PHL"].difference(basemap.countries["PHL"])
    assert land.shape.intersection(slivers).area < 0.02 * slivers.area


def test_the_rest_of_a_country_is_land_and_bears_its_name():
    basemap = basemap_of(
        shapely.MultiPolygon([box(100, 15, 101, 17), box(101.05, 15, 102, 16)]), "THA"
    )
    assert is_land(basemap, 101.5, 16.5) and is_land(basemap, 101.025, 15.5)
    name = next(t for t in draw(basemap).figure.axes[0].texts if t.get_text() == "Thailand")
    assert not basemap.countries["THA"].contains(shapely.Point(name.get_position()))


def test_land_goes_on_across_the_antimeridian():
    basemap = basemap_of(box(170, 60, 180, 69), "RUS")
    assert is_land(basemap, -179.8, 67)


@pytest.mark.parametrize(
    "shape", [box(-30, -30, -29, -29), box(-70, 60, 30, 89), box(103, 1, 103.01, 1.01)]
)
def test_the_scale_bar_is_as_long_as_it_says(shape):
    basemap = basemap_of(shape, "NOR")
    axes = draw(basemap).figure.axes[0]
    number, unit = axes.texts[0].get_text().replace(",", "").split()
    drawn_m = np.ptp(axes.lines[0].get_xdata())
    lon, lat = basemap.project.transform([0, drawn_m], [0, 0], direction="INVERSE")
    true_m = pyproj.Geod(ellps="WGS84").line_length(lon, lat)
    assert true_m == pytest.approx(float(number) * {"km": 1000, "m": 1}[unit], rel=0.01)


def test_each_can_be_turned_off():
    off = {"neighbours": False, "country_names": False, "scale_bar": False}
    page = draw(basemap_of(countries()["LAO"], "LAO"), **off)
    axes = page.figure.axes[0]
    assert not axes.texts and not axes.lines and min(c.zorder for c in axes.collections) >= 1
    assert "Natural Earth" not in page.caption.sources and "no position" in page.caption.sources


@pytest.mark.parametrize(
    ("breaks", "cut"),
    [([5, 5.5, 6, 8, 10], []), ([0, 1, 20, 40, 60, 80, 100], []), ([5, 5.5, 6, 8, 90], [3])],
)
def test_classes_are_as_wide_as_their_steps_or_marked(breaks, cut):
    widths, is_cut = class_widths(make_scale([6], "viridis", breaks), 5)
    per_step = (widths / np.diff(breaks))[~is_cut]
    assert list(np.flatnonzero(is_cut)) == cut and widths.sum() <= 5 + 1e-9
    assert per_step == pytest.approx(per_step[0])
