import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from shapely import box
from support import era5

from h2map.config.weather import PvSettings, WindSettings
from h2map.files import PACKAGE
from h2map.profiles import aggregate
from h2map.profiles.cells import CellStore
from h2map.profiles.convert import convert_cells
from h2map.profiles.overlap import overlaps
from h2map.weather.files import open_files
from h2map.weather.source import WeatherGrid
from h2map.weather.synthetic import SyntheticWeather

PV, WIND = PvSettings(), WindSettings()
#: All of cell 0 and half of cell 1; a speck in cell 6; a quarter west of the grid; far away.
PAIR, SPECK = box(104.85, 9.75, 105.3, 10.05), box(105.6, 10.2, 105.601, 10.201)
EDGE, AWAY = box(104.75, 10.4, 105.15, 10.6), box(0, 0, 1, 1)


def regions_of(*shapes):
    ids = [f"r{i}" for i in range(len(shapes))]
    return gpd.GeoDataFrame({"region": ids, "name": ids, "country": "VNM"}, geometry=list(shapes))


def prepare(regions, weather, folder):
    overlap = overlaps(regions, weather.grid)
    convert_cells(weather, overlap["cell"], slice(None), PV, WIND, 0.2, folder / "part.nc")
    return regions, overlap, CellStore([folder / "part.nc"])


def sites(regions, overlap, store, pv=PV, wind=WIND, min_coverage=0.99):
    return list(aggregate.regional_sites(regions, overlap, store, pv, wind, min_coverage))


def weather_of(data, folder):
    return open_files([era5.write_netcdf(data, folder / "era5.nc")])


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    return prepare(regions_of(PAIR, AWAY, SPECK, EDGE), weather_of(era5.dataset(), folder), folder)


@pytest.mark.parametrize("block_values", [48, 100, 10**6])
def test_cells_weigh_their_area(block_values, case, monkeypatch):
    monkeypatch.setattr(aggregate, "BLOCK_VALUES", block_values)
    pair, _, speck, _ = found = sites(*case)
    pv, wind = case[2].read([0, 1, 6])
    assert [site.region for site in found] == ["r0", "r1", "r2", "r3"]
    np.testing.assert_allclose(pair.profile.pv, (2 * pv[0] + pv[1]) / 3, rtol=1e-6)
    np.testing.assert_allclose(speck.profile.wind, wind[2], rtol=1e-6)
    assert pair.pv_area_km2 == pytest.approx(
        gpd.GeoSeries(PAIR, crs=4326).to_crs(6933).area[0] / 1e6
    )


def test_the_exponent_favours_good_cells_and_leaves_the_area(case):
    wind = case[2].read([0, 1])[1]
    expected = np.average(wind, axis=0, weights=[2, 1] * wind.mean(axis=1) ** 2)
    plain, squared = sites(*case)[0], sites(*case, wind=WindSettings(weight_exponent=2))[0]
    np.testing.assert_allclose(squared.profile.wind, expected, rtol=1e-5)
    np.testing.assert_array_equal(squared.profile.pv, plain.profile.pv)
    assert squared.wind_area_km2 == plain.wind_area_km2


def test_available_land_replaces_the_area(case):
    regions, overlap, store = case
    land = overlap.assign(pv_area_km2=(overlap["cell"] == 1) * 5.0, wind_area_km2=0.0)
    site = sites(regions, land, store)[0]
    assert (site.pv_area_km2, site.wind_area_km2) == (5, 0)
    np.testing.assert_allclose(site.profile.pv, store.read([1])[0][0], rtol=1e-6)
    np.testing.assert_array_equal(site.profile.wind, sites(*case)[0].profile.wind)


def test_regions_outside_get_a_reason_and_no_profile(case):
    _, away, _, edge = sites(*case)
    assert away.profile is None and away.reason.startswith("100% of the region lies outside")
    assert edge.profile is None and edge.reason.startswith("25% of the region lies outside")
    assert [s.reason == "" for s in sites(*case, min_coverage=0.75)] == [True, False, True, True]
    assert [s.reason == "" for s in sites(*case, min_coverage=1)] == [True, False, True, False]


def test_one_point_serves_a_small_region_around_it(tmp_path):
    data = era5.dataset().isel(latitude=[0], longitude=[0])
    lon, lat = float(data["longitude"][0]), float(data["latitude"][0])
    regions = regions_of(*(box(lon - r, lat - r, lon + r, lat + r) for r in (0.3, 2)))
    found = sites(*prepare(regions, weather_of(data, tmp_path), tmp_path))
    assert [site.profile is not None for site in found] == [True, False]


def test_no_region_in_the_weather_at_all(tmp_path):
    [site] = sites(*prepare(regions_of(AWAY), weather_of(era5.dataset(), tmp_path), tmp_path))
    assert site.profile is None and "outside" in site.reason


@pytest.mark.parametrize("exponent", [0, 1])
def test_nan_weather_stops_only_the_regions_that_need_it(exponent, tmp_path):
    data = era5.dataset()
    data["u100"][30:, -1, 1] = np.nan
    regions, overlap, store = prepare(regions_of(SPECK, PAIR), weather_of(data, tmp_path), tmp_path)
    wind = WindSettings(weight_exponent=exponent)
    speck, pair = sites(regions, overlap, store, wind=wind)
    assert np.isfinite(speck.profile.wind).all() and pair.profile is None
    assert "longitude 105.3, latitude 9.9, first at 2019-01-02 06:00 UTC" in pair.reason
    assert pair.reason.endswith("u100 is not a number.")
    spared = overlap.assign(wind_area_km2=overlap["area_km2"] * (overlap["cell"] != 1))
    assert np.isfinite(sites(regions, spared, store, wind=wind)[1].profile.wind).all()


def test_a_windless_region_has_zeros_whatever_the_exponent(tmp_path):
    data = era5.dataset()
    data["u100"][:], data["v100"][:] = data["u100"] / 8, data["v100"] / 8  # below cut-in
    case = prepare(regions_of(PAIR), weather_of(data, tmp_path), tmp_path)
    assert (sites(*case, wind=WindSettings(weight_exponent=10))[0].profile.wind == 0).all()


def test_synthetic_weather_is_plausible_for_the_provinces(tmp_path):
    regions = gpd.read_file(PACKAGE / "data" / "natural-earth-provinces.geojson")
    regions = regions.rename(columns={"id": "region"})
    weather = SyntheticWeather(WeatherGrid.covering(regions.total_bounds, 2.5), [2019])
    found = sites(*prepare(regions, weather, tmp_path))
    pv, wind = np.array([(s.profile.pv.mean(), s.profile.wind.mean()) for s in found]).T
    assert 0.125 < pv.min() < 0.145 and 0.165 < pv.max() < 0.195
    assert 0.015 < wind.min() < 0.04 and 0.2 < wind.max() < 0.4


def test_berlin_has_the_full_load_hours_of_plain_atlite(reference_data, tmp_path):
    folder = reference_data / "berlin"
    regions = gpd.read_file(folder / "regions.geojson").rename(columns={"id": "region"})
    found = sites(*prepare(regions, open_files([folder / "era5-2017.nc"]), tmp_path))
    expected = pd.read_csv(folder / "expected.csv", index_col="region").loc[regions["region"]]
    hours = [(site.profile.pv.sum(), site.profile.wind.sum()) for site in found]
    np.testing.assert_allclose(hours, expected[["pv_flh", "wind_flh"]], rtol=0.005)
