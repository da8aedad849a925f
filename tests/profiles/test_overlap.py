import geopandas as gpd
import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from h2map.profiles.overlap import overlaps, share_outside
from h2map.weather.source import WeatherGrid

GRID = WeatherGrid(10, 60, 0.5, 0.25, 6, 8)


def overlap_of(shape, grid=GRID):
    table = overlaps(gpd.GeoDataFrame({"region": ["a"]}, geometry=[shape], crs=4326), grid)
    return table.set_index("cell")["area_km2"]


def km2(*shapes):
    return gpd.GeoSeries(shapes, crs=4326).segmentize(0.002).to_crs(6933).area.to_numpy() / 1e6


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.floats(-170, 170), st.floats(-80, 80))
def test_areas_equal_those_of_intersections_in_an_equal_area_projection(seed, lon, lat):
    grid = WeatherGrid(round(lon, 2), round(lat, 2), 0.5, 0.25, 4, 6)
    points = np.random.default_rng(seed).uniform(-0.6, 2, (12, 2)) + np.array([lon, lat])
    shape = shapely.make_valid(shapely.Polygon(points))  # has several parts, and holes
    expected = km2(*shapely.intersection(shape, shapely.box(*grid.boxes(range(grid.size)).T)))
    found = overlap_of(shape, grid).reindex(range(grid.size), fill_value=0)
    np.testing.assert_allclose(found, expected, atol=2e-3)
    assert share_outside(shape, grid) == pytest.approx(1 - expected.sum() / km2(shape)[0], abs=1e-5)


def test_a_region_of_a_few_square_metres():
    shape = shapely.box(10.6, 60.2, 10.6001, 60.2001)
    assert overlap_of(shape).to_dict() == {7: pytest.approx(km2(shape)[0], rel=1e-6)}


def test_cells_that_are_only_touched_or_in_a_hole_are_not_needed():
    grid = WeatherGrid(105, 9.9, 0.3, 0.3, 5, 5)
    ring = shapely.box(105.15, 10.05, 106.05, 10.95) - shapely.box(105.45, 10.35, 105.75, 10.65)
    assert list(overlap_of(ring, grid).index) == [6, 7, 8, 11, 13, 16, 17, 18]


@pytest.mark.parametrize(
    "grid", [WeatherGrid(178, -17, 1, 1, 5, 2), WeatherGrid(-180, -17, 1, 1, 360, 2)]
)
def test_a_region_on_both_sides_of_the_antimeridian(grid):
    shape = shapely.box(179, -17, 180, -16) | shapely.box(-180, -17, -179, -16)
    assert overlap_of(shape, grid).sum() == pytest.approx(km2(shape)[0])
    assert share_outside(shape, grid) == 0


@pytest.mark.parametrize("shape", [shapely.box(0, 0, 1, 1), shapely.Polygon()])
def test_a_region_outside_has_no_rows(shape):
    assert overlap_of(shape).empty
    assert share_outside(shape, GRID) == 1
