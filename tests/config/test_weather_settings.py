import pytest
from pydantic import ValidationError

from h2map.config.weather import PvSettings, WeatherSettings, WindSettings


def test_years_may_be_one_number_and_come_out_sorted():
    assert WeatherSettings(years=2020).years == (2020,)
    assert WeatherSettings(years=[2020, 2018, 2020]).named_years == (2018, 2020)
    assert WeatherSettings().named_years == (2019,)


@pytest.mark.parametrize(
    ("section", "values"),
    [
        (WeatherSettings, {"years": []}),
        (WeatherSettings, {"years": [19]}),
        (WeatherSettings, {"min_coverage": 99}),
        (PvSettings, {"correction_factor": 85}),
        (PvSettings, {"orientation": {"slope": 100, "azimuth": 180}}),
        (WindSettings, {"weight_exponent": -1}),
    ],
)
def test_impossible_values_are_refused(section, values):
    with pytest.raises(ValidationError):
        section(**values)
