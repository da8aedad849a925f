import numpy as np
import pandas as pd
import pytest

from h2map.analyses.finance.settings import TariffSettings
from h2map.analyses.finance.tariffs import describe_tariffs, regional_tariffs
from h2map.errors import InputError

REGIONS = pd.DataFrame(
    {
        "region": ["ID.1", "ID.2", "TH.1", "TH.2"],
        "name": ["Jawa Timur", "Papua", "Yala", "Papua"],
        "country": ["IDN", "IDN", "THA", "THA"],
    }
)


@pytest.fixture
def read(tmp_path):
    def tariffs(text, encoding="utf-8", **keys):
        (tmp_path / "t.csv").write_text(text, encoding=encoding)
        return regional_tariffs(TariffSettings(table=tmp_path / "t.csv", **keys), REGIONS)

    return tariffs


def test_with_no_tariff_one_is_assumed_and_said_to_be():
    assert set(regional_tariffs(TariffSettings(), REGIONS)["tariff_low"]) == {100}
    assert "ASSUMED" in describe_tariffs(TariffSettings())
    assert describe_tariffs(TariffSettings.model_validate(80)) == "80 USD/MWh everywhere"


def test_a_region_takes_its_own_row_then_its_countrys_then_that_for_all(read):
    found = read(
        "Country;Region;Low tariff (US¢/kWh);High tariff (USD/MWh);Group;Demand (GWh)\n"
        "all;;7;70;;\nIndonesia;;5,4;62,5;Java;292300\nIDN;papua;16,59;183,1;East;\n"
        "IDN;ID.1;;;JAVA;\nVNM;Hanoi;9;90;East;16000\nA note\n",
        "utf-16",
    )
    assert found["tariff_low"].tolist() == [54, 165.9, 70, 70]
    assert found["tariff_high"].tolist() == [62.5, 183.1, 70, 70]
    assert found["group"].tolist() == ["Java", "East", "THA", "THA"]
    np.testing.assert_array_equal(found["demand_twh"], [292.3, 16, np.nan, np.nan])


@pytest.mark.parametrize(
    ("unit", "value"), [("USD/MWh", 54), ("$/kWh", 0.054), ("cents per kWh", 5.4), ("USc/kWh", 5.4)]
)
def test_units(read, unit, value):
    assert set(read(f"region,price {unit}\nall,{value}\n")["tariff_high"]) == {54}


@pytest.mark.parametrize(("premium", "paid"), [(10, [10, 10, 13, 10]), (0, [0, 0, 0, 0])])
def test_an_extra_comes_only_on_top_of_a_premium(read, premium, paid):
    text = "region,tariff_usd_per_mwh,extra_usd_per_mwh\nYala,,3\n"
    assert read(text, usd_per_mwh=50, premium_usd_per_mwh=premium)["premium"].tolist() == paid


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("country,tariff USD/MWh\nIDN,50", r"no tariff for Yala \(TH.1\), Papua \(TH.2\)"),
        ("region,tariff USD/MWh\nall,50\nJawa Timor,60", "row 3.*Did you mean 'Jawa Timur'"),
        ("region,tariff USD/MWh\nPapua,50", "may be ID.2, TH.2"),
        ("region,tariff USD/MWh\nYala,50\nTH.1,60", "different figures"),
        ("region,tariff\nall,50", "Use USD/MWh"),
        ("region,tariff (EUR cents/kWh)\nall,5", "other currencies converted"),
        ("region,tariff USD/MWh\nall,0.05", "Check the unit"),
        ("region,tariff USD/kWh\nall,50", "Check the unit"),
        ("region,tariff USD/MWh\nall,-5", "below zero"),
        ("region,low USD/MWh\nall,5", "a low and a high one"),
        ("region,low USD/MWh,high USD/MWh\nall,60,50", "not above"),
        ("region,tariff USD/MWh,group,demand TWh\nIDN,5,a,1\nTHA,5,a,2", "a different demand"),
        ("country,tariff USD/MWh\nAtlantis,5", "not a country"),
    ],
)
def test_a_doubtful_table_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
