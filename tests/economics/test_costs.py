import pickle

import pytest
from support.columns import SIZES
from support.tables import write

from h2map.config.costs import CostSettings
from h2map.economics.cost_table import OVERRIDE, read_costs
from h2map.errors import InputError
from h2map.files import locate

RATES = dict.fromkeys(SIZES, 0.07)
A20 = 0.07 / (1 - 1.07**-20)


def costs(country="THA", **overrides):
    return read_costs(CostSettings(**overrides)).for_country(country)


def edited(folder, old, new):
    text = locate("config/costs.csv").read_text()
    assert old in text
    return write(folder, text.replace(old, new))


def test_the_shipped_table():
    keys = [("pv", "capex"), ("pv", "opex"), ("wind", "capex"), ("wind", "opex")]
    assert {iso3: [costs(iso3)[key] for key in keys] for iso3 in ("IDN", "VNM", "THA")} == {
        "IDN": [700, 27, 1395, 67],
        "VNM": [560, 26, 1395, 46],
        "THA": [560, 26, 1400, 67],
    }
    assert (read_costs(CostSettings()).to_frame()[["unit", "source"]] != "").all(axis=None)


def test_yearly_costs():
    unit = costs().yearly_usd(RATES | {"battery": 0})
    assert unit["pv"] == pytest.approx(560_000 * A20 + 26_000)
    assert unit["battery"] == pytest.approx(223_000 / 20 + 5_000)
    assert unit["storage"] == pytest.approx(14_240 * 0.07 / (1 - 1.07**-30) + 264)
    assert unit["electrolyser"] == pytest.approx(648e3 * (1 + 0.26 / 1.07**10) * A20 + 12e3)


@pytest.mark.parametrize(("life", "years"), [(20, []), (25, []), (7, [7, 14]), (5, [5, 10, 15])])
def test_stacks_are_replaced_before_the_end_of_life(life, years):
    found = costs(electrolyser={"stack_lifetime": life}).yearly_usd(RATES)["electrolyser"]
    assert found == pytest.approx(648e3 * (1 + sum(0.26 / 1.07**y for y in years)) * A20 + 12e3)


def test_overrides():
    assert costs("IDN", pv={"capex": 400})["pv", "capex"] == 400
    table = read_costs(CostSettings(pv={"capex": {"Thailand": 400}}))
    assert [table.for_country(c)["pv", "capex"] for c in ("THA", "IDN", "LAO")] == [400, 700, 560]
    frame = table.to_frame()
    assert frame[frame.source == OVERRIDE].country.tolist() == ["THA"]
    with pytest.raises(InputError, match="'Atlantis' is not a country"):
        costs(pv={"capex": {"Atlantis": 400}})
    with pytest.raises(InputError, match="cannot make a kg"):
        costs(electrolyser={"electricity_use": 31})


def test_scaled_leaves_the_original_and_stays_in_range():
    base = costs()
    assert base.changed({}, {("pv", "capex"): 0.5})["pv", "capex"] == 280
    assert base.changed({("pv", "capex"): 300}, {})["pv", "capex"] == 300
    assert base == pickle.loads(pickle.dumps(base)) == costs()
    with pytest.raises(InputError, match=r"from 0\.1 to 1"):
        base.changed({}, {("battery", "charge_efficiency"): 1.2})
    with pytest.raises(InputError, match="Use capex"):
        base.changed({}, {("pv", "capx"): 1.2})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("648,USD/kW", '"648,000",US$ per MW_el'),
        ("648,USD/kW", "0.648,MUSD/MW"),
        ("14.24,USD/kWh", "14240,USD/MWh_H2"),
        ("12,USD/kW/year", "12,$/kW-yr"),
        ("0.26,fraction", "26,%"),
        ("0.26,fraction", "26%,%"),
        ("USD/m3", "USD/m³"),
        ("USD/m3", "USD per tonne"),
        ("0,fraction/hour", "0%,% per hour"),
        ("0,fraction/hour", "0%,%"),
        ("pv,lifetime", 'electrolyser,degradation,,0%,"% per 1,000 hours"\npv,lifetime'),
        ("pv,lifetime", "Source: Agora, 2024\npv,degradation,all,,\npv,lifetime"),
        ("0,fraction/hour", "0,%/h"),
        ("electrolyser,stack_cost,all", "Electrolyzer,Stack cost,"),
    ],
)
def test_other_units_and_spellings(tmp_path, old, new):
    assert costs(table=edited(tmp_path, old, new)) == costs()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("648,USD/kW", "648,EUR/kW", "row 21.*costs.usd_per"),
        ("648,USD/kW", "648,USD/kW_H2", "Convert it"),
        ("223,USD/kWh", "223,USD/kW", "Convert it to USD/kWh"),
        ("648,USD/kW", "648000,USD/kW", "must be from"),
        ("648,USD/kW", ",USD/kW", "no value"),
        ("700,USD/kW", ",", "row 3.*no value"),
        ("0,fraction/hour", "0.1%,%/day", "Convert it to fraction/hour"),
        ("26,USD/kW/year", "0.2%,% per month", "pv opex cannot be read"),
        ("parameter,country", "parameter,Negara", "'Negara' holds countries"),
        ("pv,capex,IDN", "pv,capex,Indonesa", "not a country"),
        ("pv,capex,IDN", "pv,capex,all", "row 3: row 2 gives pv capex"),
        ("pv,capex,all", "pv,capex,LAO", "no pv capex for THA"),
        ("water,use,all,21,kg/kg", ",,,,", "lacks water use"),
    ],
)
def test_bad_tables(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        costs(table=edited(tmp_path, old, new))
