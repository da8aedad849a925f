import pytest
from pydantic import ValidationError

from h2map.config.costs import CostSettings
from h2map.config.economics import DemandSettings, ProfileSettings, WaccSettings
from h2map.config.plant import GeneratorSettings


@pytest.mark.parametrize("rate", [0.07, "0.07", "7%", "7,0 %", 7])
def test_a_bare_rate(rate):
    assert WaccSettings.model_validate(rate).source == 0.07
    assert WaccSettings(fallback=rate).fallback == 0.07


@pytest.mark.parametrize("rate", [-0.01, 1, 0.8, 700, "70%", True, None, "", float("nan")])
def test_a_bad_rate(rate):
    with pytest.raises(ValidationError):
        WaccSettings.model_validate(rate)


def test_bare_paths_and_flat():
    assert WaccSettings.model_validate("2030.csv").source == "2030.csv"
    assert CostSettings.model_validate("my.csv").table == "my.csv"
    assert ProfileSettings.model_validate("mine").folder == "mine"
    assert DemandSettings.model_validate("my.csv").file == "my.csv"
    assert DemandSettings.model_validate("Flat").off_days == 0


@pytest.mark.parametrize(
    ("battery", "message"),
    [
        ({"charge_efficiency": 95}, "from 0.1 to 1"),
        ({"capex": {"IDN": -1}}, "USD/kWh"),
        ({"capex": "cheap"}, "must be a number"),
        ({"capex": True}, "must be a number"),
        ({"capex": {False: 100}}, "Norway"),
    ],
)
def test_bad_overrides(battery, message):
    with pytest.raises(ValidationError, match=message) as caught:
        CostSettings(battery=battery)
    assert caught.value.error_count() == 1


@pytest.mark.parametrize(("text", "mw"), [("7,5", 7.5), (" 1e3 ", 1000), (".5", 0.5), ("5.", 5)])
def test_a_typed_number_is_no_path(text, mw):
    assert GeneratorSettings(max_mw=text).max_mw == mw


@pytest.mark.parametrize(
    ("given", "message"),
    [("1,395", "not valid"), ("+1,395", "not valid"), ("−5", "range"), ({False: 5}, "Norway")],
)
def test_an_unclear_number_is_no_path(given, message):
    with pytest.raises(ValidationError, match=message):
        GeneratorSettings(max_mw=given)
