import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from h2map.weather.source import FIELDS, WeatherGrid
from h2map.weather.synthetic import SyntheticWeather

GRID = WeatherGrid.covering((100, 5, 106, 11), 0.6)


def year_at(lon, lat, seed=0):
    weather = SyntheticWeather(WeatherGrid(lon, lat, 0.3, 0.3, 2, 1), [2019], seed)
    return weather.read(slice(None), np.arange(2))


@settings(max_examples=15)
@given(st.integers(0, 90), st.integers(1, 10), st.lists(st.integers(0, GRID.size - 1), min_size=1))
def test_values_depend_only_on_seed_place_and_hour(start, count, cells):
    whole = SyntheticWeather(GRID, [2019], 7).read(slice(100), np.arange(GRID.size))
    wider = WeatherGrid.covering((90, 0, 110, 20), 0.3)
    lon, lat = GRID.centres(cells)
    same = np.searchsorted(wider.lat, lat) * wider.n_lon + np.searchsorted(wider.lon, lon)
    hours = slice(8760 + start, 8760 + start + count)
    some = SyntheticWeather(wider, [2018, 2019], 7).read(hours, same)
    for field in FIELDS:
        np.testing.assert_array_equal(some[field], whole[field][start : start + count, cells])


def test_it_says_that_it_is_synthetic_and_seeds_differ():
    weather = SyntheticWeather(GRID, [2019], 3)
    assert weather.synthetic and "synthetic" in weather.label and "synthetic" in weather.warnings[0]
    assert np.abs(year_at(105, 15, 1)["u100"] - year_at(105, 15, 2)["u100"]).mean() > 1


@pytest.mark.parametrize("place", [(105, 15), (120, -9), (13, 52), (-70, -50), (179, 85), (0, -90)])
def test_it_is_physical_anywhere(place):
    fields = year_at(*place)
    for lesser, greater in [("fdir", "ssrd"), ("ssr", "ssrd"), ("ssrd", "tisr")]:
        assert ((fields[lesser] >= 0) & (fields[lesser] <= fields[greater])).all()
    assert 0.4 < fields["ssrd"].sum() / fields["tisr"].sum() < 0.7
    assert 3 < np.hypot(fields["u100"], fields["v100"]).mean() < 9
    assert fields["t2m"].min() > 215 and fields["t2m"].max() < 315


def test_weather_persists_in_time_and_space():
    east = year_at(102, 0)["u100"]
    assert np.corrcoef(east[1:, 0], east[:-1, 0])[0, 1] > 0.9
    assert np.corrcoef(east[:, 0], east[:, 1])[0, 1] > 0.9
    assert np.corrcoef(east[240:, 0], east[:-240, 0])[0, 1] < 0.4


def test_the_monsoon_turns_and_brings_cloud():
    fields, january, july = year_at(101, 14), slice(744), slice(4344, 5088)
    assert fields["u100"][january].mean() < -1 and fields["u100"][july].mean() > 1
    dry, wet = (fields["ssrd"][m].sum() / fields["tisr"][m].sum() for m in (january, july))
    assert dry > wet + 0.05
