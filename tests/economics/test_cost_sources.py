"""Costs from shipped sets and from technology-data, and parts that age."""

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pytest import approx
from support.reports import made_up_results
from support.tables import write

from h2map.config.load import load_config, read_yaml
from h2map.config.maps import MapSettings
from h2map.economics.cost_table import read_costs
from h2map.errors import InputError
from h2map.figures.cost_years import draw_cost_years
from h2map.files import locate
from h2map.profiles.series import Profile, Site
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import size_site
from h2map.workflow.study import Study

THEIRS = """technology,parameter,value,unit,source,further description,currency_year
offwind,investment,2000,"EUR/kW_e, 2020","two
lines",,2020.0
offwind,FOM,2,%/year,,,
offwind,lifetime,30.0,years,,,
solar,investment,900,EUR/kW_e,,,
solar-utility,investment,400,EUR/kW_e,,,
solar-utility,FOM,2.5,%/year,,,
onwind,VOM,1.5,EUR/MWh,,,
electrolysis,efficiency,0.6666,per unit,,,
battery inverter,investment,200,EUR/kW,,,
battery inverter,FOM,0.5,%/year,,,
battery inverter,lifetime,10,years,,,
battery inverter,efficiency,0.81,per unit,,,
Haber-Bosch,investment,1000,EUR/kW_NH3,,,
Haber-Bosch,nitrogen-input,0.16,t_N2/MWh_NH3,,,
air separation unit,investment,1000000,EUR/t_N2/h,,,
nuclear,investment,n/a,EUR/kW_e,,,
"""


def table(costs, **keys):
    config = load_config({"costs": costs, **keys})
    return read_costs(config.costs, config.layout)


@pytest.mark.parametrize(
    ("name", "electrolyser", "pv"),
    [
        ("low", 648, 700),
        (2030, 648, 700),
        ("Middle", 1200, 700),
        ("high", 1940, 700),
        (2050, 648 * 1257 / 1886, 700 * 368 / 482),
        ("high-2035", 1940 * (1886 + 1509) / 2 / 1886, 700 * (482 + 403) / 2 / 482),
    ],
)
def test_a_set_is_one_word(name, electrolyser, pv):
    costs = table(name).for_country("IDN")
    assert (costs["electrolyser", "capex"], costs["pv", "capex"]) == approx(
        (electrolyser, pv), 1e-5
    )
    assert costs["electrolyser", "opex"] == approx(electrolyser * 12 / 648, 1e-5)
    assert any("low end" in note for note in table(name).notes) == (electrolyser == 648)


def test_a_year_beyond_the_sets_is_refused():
    with pytest.raises(InputError, match="2025 to 2050"):
        table(2060)


def test_technology_data_goes_over_our_table(tmp_path):
    path = str(write(tmp_path, THEIRS))
    with pytest.raises(InputError, match=r"technology-data.*costs\.usd_per"):
        table(path)
    keys = {"generators": {"offshore": 0.4}, "product": "ammonia"}
    read = table({"table": path, "usd_per": {"eur": 1.1}, "pv": {"capex": {"THA": 800}}}, **keys)
    costs = read.for_country("IDN")
    expected = {
        ("pv", "capex"): 440,
        ("pv", "opex"): 11,
        ("pv", "lifetime"): 20,
        ("wind", "capex"): 1395,
        ("wind", "variable_cost"): 1.65,
        ("offshore", "opex"): 44,
        ("electrolyser", "electricity_use"): 50,
        ("battery", "charge_efficiency"): 0.9,
        ("battery_inverter", "opex"): 1.1,
        ("ammonia", "capex"): 1100 * 5.167 * 1.16,
    }
    assert {key: costs[key] for key in expected} == approx(expected)
    assert read.for_country("THA")["pv", "opex"] == approx(20)
    assert "1 EUR = 1.1 USD" in read.label and "wind capex" in read.notes[-1]


@pytest.mark.parametrize(
    ("investment", "efficiency"), [("1,383", "0.62"), ("1.383", "0,62"), ("1383,000", "0,62")]
)
def test_technology_data_with_thousands_marks(tmp_path, investment, efficiency):
    text = (
        "technology;parameter;value;unit\n"
        f"onwind;investment;{investment};USD/kW\nelectrolysis;efficiency;{efficiency};per unit\n"
        "nuclear;investment;see the source;USD/kW\n"
    )
    assert table(str(write(tmp_path, text))).for_country("THA")["wind", "capex"] == 1383
    with pytest.raises(InputError, match="may be 1383"):
        table(str(write(tmp_path, "technology;parameter;value;unit\nonwind;investment;1,383;$/kW")))


def test_a_table_knows_whether_its_product_is_the_shipped_one():
    assert table("high", product="ammonia").has_shipped_product
    assert not table({"ammonia": {"capex": 5000}}, product="ammonia").has_shipped_product
    assert not table("low").has_shipped_product


def test_our_layout_takes_other_currencies_and_shares(tmp_path):
    text = locate("config/costs.csv").read_text().replace("560,USD/kW", "0.5,M€/MW")
    text = text.replace("pv,opex,all,26,USD/kW/year", "pv,opex,all,2,% of capex per year")
    read = table({"table": str(write(tmp_path, text)), "usd_per": {"EUR": 1.2}})
    assert [read.for_country(code)["pv", "opex"] for code in ("THA", "IDN")] == approx([12, 27])


@pytest.mark.parametrize("product", ["hydrogen", "ammonia", "methanol", "liquid-hydrogen"])
def test_technology_data_as_published(reference_data, product):
    path = str(reference_data / "costs/technology-data-2030.csv")
    costs = table({"table": path, "usd_per": {"EUR": 1}}, product=product).for_country("THA")
    assert costs["electrolyser", "opex"] == approx(0.04 * 1886.0019)
    assert costs["storage", "capex"] == approx(16.974)
    assert costs["compressor", "electricity_use"] == approx(0.05 * 33.33)
    if product == "ammonia":
        assert costs["ammonia", "hydrogen_use"] == approx(0.178, abs=1e-3)
        assert costs["ammonia", "electricity_use"] == approx(1.28 + 0.21, abs=0.01)
        assert costs["ammonia_tank", "capex"] == approx(1095, abs=1)


def test_availability_degradation_and_a_stack_life_in_hours():
    time = pd.date_range("2019", periods=24, freq="h")
    site = Site("a", "a", "THA", 1, 1, Profile(time, np.zeros(24), np.full(24, 0.5)))
    costs = {
        "wind": {"availability": 0.95, "degradation": 0.01},
        "electrolyser": {"availability": 0.9, "stack_hours": 60_000, "degradation": 0.001},
    }
    config = load_config({"wacc": 0, "demand": "flat", "costs": costs})
    row = size_site(Assumptions.read(config), site)
    kg_per_h, use = 5000 / 33.33, 48 * 1.03
    output = 0.5 * 0.95 * np.mean(0.99 ** np.arange(25))
    assert row["solver"] == "cuts"
    assert row["wind_mw"] == approx(kg_per_h * (use + 0.65) / output / 1000)
    assert row["electrolyser_mw"] == approx(kg_per_h * use / 0.9 / 1000)
    stacks = 0.9 * 8760 * 20 / 60_000 - 1
    yearly = 648 * (1 + 0.26 * stacks) / 20 + 12
    assert row["electrolyser_usd_per_kg"] == approx(use / 0.9 * yearly / 8760)
    assert row["water_usd_per_kg"] == approx(0.021 * 2.37)
    with pytest.raises(InputError, match="stack_hours"):
        table({"electrolyser": {"degradation": 0.001}}).for_country("THA")


def test_scenarios_of_years_get_a_chart(tmp_path):
    keys = read_yaml(locate("config/cost-years.yaml"))
    keys["scenarios"] |= {"other": {"costs": 2045, "wacc": 0.1}}
    study = Study(keys)
    assert [year for _, year in study.cost_years()] == [2030, 2025, 2040, 2050]
    assert study.comparison()[-1].endswith("cost_years.png")
    scenarios = {key: made_up_results(list("abcd"), key[1]) for key in study.cost_years()}
    draw_cost_years(scenarios, MapSettings(), tmp_path / "chart.png")
    assert Image.open(tmp_path / "chart.png").width > 1000
