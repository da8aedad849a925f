import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
from matplotlib.colors import to_hex
from shapely import box

from h2map.analyses.cells import cell_map
from h2map.config.maps import MapSettings
from h2map.figures.basemap import SEA, Basemap
from h2map.figures.key import Key
from h2map.figures.page import Caption
from h2map.figures.scale import Scale
from h2map.weather.source import WeatherGrid

RED, BLUE = "#ff0000", "#0000ff"
KEY = Key(Scale((0, 1, 2), (RED, BLUE)), "USD/kg")
BARE = MapSettings(width_cm=12.7, neighbours=False, country_names=False, scale_bar=False)
VALUES = pd.Series([0.5, 1.5, 1.5, 1.5])


def draw(panels, west=100, first_lon=None, n_lat=2):
    """Land on 2 × 2 cells of 1°, less the outer tenth of each."""
    shape = box(west - 0.4, 9.6, west + 1.4, 11.4)
    basemap = Basemap(
        gpd.GeoDataFrame({"region": ["a"], "country": "THA"}, geometry=[shape], crs=4326)
    )
    grid = WeatherGrid(first_lon or west, 10, 1, 1, 2, n_lat)
    page = cell_map.cell_map_page(panels, grid, basemap, KEY, Caption("T", "", "S", True), BARE)
    return page, basemap


def colour_at(page, basemap, lon, lat, panel=0):
    page.figure.canvas.draw()
    point = pyproj.Transformer.from_crs(4326, basemap.crs, always_xy=True).transform(lon, lat)
    x, y = page.figure.axes[panel].transData.transform(point)
    return to_hex(np.asarray(page.figure.canvas.buffer_rgba())[-int(y), int(x)] / 255)


def legend(page):
    marks = page.figure.axes[-1].get_legend()
    return [text.get_text() for text in marks.get_texts()] if marks else []


@pytest.mark.parametrize(("west", "first_lon"), [(100, 100), (179.5, 179.5), (-70, 290)])
def test_cells_are_coloured_in_their_place_and_only_on_land(west, first_lon):
    page, basemap = draw({"": VALUES}, west, first_lon)
    assert colour_at(page, basemap, west, 10) == RED
    assert colour_at(page, basemap, west + 1, 10) == colour_at(page, basemap, west, 11) == BLUE
    assert colour_at(page, basemap, west - 0.425, 10) == SEA
    assert legend(page) == []


def test_each_side_of_a_border_cell_has_its_own_colour():
    shapes = [box(99.6, 9.6, 100.1, 10.4), box(100.1, 9.6, 101.4, 10.4)]
    table = {"region": ["a", "b"], "country": ["THA", "KHM"]}
    basemap = Basemap(gpd.GeoDataFrame(table, geometry=shapes, crs=4326))
    values = pd.Series({(0, "THA"): 0.5, (0, "KHM"): 1.5, (1, "KHM"): 0.5})
    grid, caption = WeatherGrid(100, 10, 1, 1, 2, 1), Caption("T", "", "S", True)
    page = cell_map.cell_map_page({"": values}, grid, basemap, KEY, caption, BARE)
    assert [colour_at(page, basemap, lon, 10) for lon in (99.8, 100.3, 101)] == [RED, BLUE, RED]


def test_panels_share_a_key_and_land_without_a_value_is_explained():
    page, basemap = draw({"$x^$": VALUES, "=1+1": VALUES.replace(0.5, np.nan)})
    assert [axes.get_title("left") for axes in page.figure.axes[:2]] == ["$x^$", "=1+1"]
    assert colour_at(page, basemap, 100, 10, panel=1) not in (RED, BLUE, SEA)
    assert legend(page) == ["Not solved"]
    assert legend(draw({"": VALUES[:2]}, n_lat=1)[0]) == ["Not solved"]
    assert legend(draw({"": VALUES * np.nan})[0]) == ["Not solved"]


@pytest.mark.parametrize(("most", "as_image"), [(3, True), (4, False)])
def test_many_cells_become_an_image(most, as_image, tmp_path, monkeypatch):
    monkeypatch.setattr(cell_map, "MOST_VECTOR_CELLS", most)
    draw({"": VALUES})[0].save(tmp_path / "map.svg", 50)
    assert ("<image" in (tmp_path / "map.svg").read_text(encoding="utf-8")) == as_image
