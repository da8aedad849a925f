import numpy as np
import pytest
from pytest import approx
from support.layers import FOREST, GRASS, PLACES, Place, available, open_km2

from h2map.config.land import LandSettings
from h2map.errors import InputError

HANOI = Place(*PLACES["Hanoi"])
TOWNS = {"urban": {"classes": "urban"}}


def land_of(path, west, east, east_of_m=5e3, **keys):
    cover = HANOI.raster(path, lambda x, y: np.where(x > east_of_m, east, west))
    return available(HANOI.regions(), cover=cover, layers=TOWNS, **keys)


@pytest.mark.parametrize(
    ("legend", "forest", "town"),
    [("ESA CCI", 50, 190), ("ESA_WorldCover", 10, 50), (None, 112, 50)],
)
def test_legends_by_name(tmp_path, legend, forest, town):
    assert open_km2(land_of(tmp_path / "c.tif", forest, town, legend=legend)) == approx(300, 0.01)


@pytest.mark.parametrize("missing", ["stop", "allow"])
@pytest.mark.parametrize("codes", [(50, 190), (10, 50), (40, 50), (50, 121), (7, 112)])
def test_an_unknown_legend_is_never_read_as_copernicus(tmp_path, codes, missing):
    expected = rf"codes {codes[0]}, {codes[1]}.*land\.legend.*copernicus, esa-cci, worldcover"
    with pytest.raises(InputError, match=expected):
        land_of(tmp_path / "c.tif", *codes, legend=None, missing=missing)


def test_a_misspelt_legend_is_refused():
    with pytest.raises(ValueError, match="copernicus, esa-cci, worldcover"):
        LandSettings(cover="c.tif", layers=TOWNS, legend="corine")


def test_a_few_unclassified_pixels_are_excluded_with_a_warning(tmp_path):
    def cover(x, y):
        return np.where((abs(x) < 500) & (abs(y) < 1000), 0, FOREST)

    land = available(HANOI.regions(), cover=HANOI.raster(tmp_path / "c.tif", cover), layers=TOWNS)
    assert 400 - open_km2(land) == approx(2, abs=0.3)
    assert "no class (code 0)" in land.notes["warnings"][0]
    with pytest.raises(InputError, match=r"no class \(code 0\) for 25% of a"):
        land_of(tmp_path / "d.tif", GRASS, 0)
