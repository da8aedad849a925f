import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from h2map.errors import InputError
from h2map.weather.hours import check_hours, hours_of, period, season_warnings
from h2map.weather.source import WeatherGrid


def test_the_study_grid():
    grid = WeatherGrid.covering((92.1, -11.1, 141.3, 28.8), 0.3)
    assert (grid.n_lon, grid.n_lat) == (165, 134)
    np.testing.assert_allclose(grid.boxes([166]), [[92.25, -10.95, 92.55, -10.65]])


@given(st.floats(-180, 170), st.floats(-80, 70), st.floats(0, 10), st.sampled_from([0.25, 0.3, 1]))
def test_a_covering_grid_is_on_multiples_and_has_no_cell_to_spare(west, south, size, step):
    grid = WeatherGrid.covering((west, south, west + size, south + size), step)
    for centres, low in [(grid.lon, west), (grid.lat, south)]:
        np.testing.assert_allclose(centres / step, np.round(centres / step), atol=1e-6)
        assert low - step - 1e-5 < centres[0] <= low + 1e-5
        assert low + size - 1e-5 <= centres[-1] < low + size + step + 1e-5


def test_a_huge_grid_is_refused():
    with pytest.raises(InputError, match="the limit is"):
        WeatherGrid.covering((-180, -90, 180, 90), 0.01)


def test_only_whole_years_may_be_left_out():
    time = hours_of([2020, 2017])
    check_hours(time, "here")
    assert (len(time), period(time), season_warnings(time)) == (8760 + 8784, "2017, 2020", ())
    with pytest.raises(InputError, match="2017-12-31 23:00 UTC to 2019-12-31 23:00 UTC"):
        check_hours(time.delete(8759), "here")
    with pytest.raises(InputError, match="not a full hour"):
        check_hours(time + pd.Timedelta(minutes=30), "here")


def test_a_year_and_a_day_is_warned_of_but_july_to_june_is_not():
    time = hours_of([2018, 2019])
    assert "8,784 hours" in season_warnings(time[:8784])[0]
    assert season_warnings(time[4344 : 4344 + 8760]) == ()
