"""The shipped studies against the figures that NREL published."""

import pandas as pd
import pytest
from support.studies import ROOT

from h2map.analyses.potential.lcoe import price_plots
from h2map.analyses.potential.terms import read_terms
from h2map.analyses.registry import load_scenarios
from h2map.config.load import read_yaml
from h2map.results.assumptions import Assumptions

#: The nominal WACC, and PV's mean LCOE: base, at 1000 USD/kW, with 95% debt, and with MACRS.
PUBLISHED = {
    "BRN": (0.040, 117.9, 71.0, 88.0, 113.1),
    "MMR": (0.059, 79.1, 50.8, 72.9, 73.0),
    "KHM": (0.075, 87.4, 72.1, 97.8, 82.1),
    "IDN": (0.104, 164.8, 96.0, 137.5, 150.0),
    "LAO": (0.083, 110.5, 97.5, 112.4, 101.5),
    "MYS": (0.071, 107.5, 65.2, 93.0, 98.9),
    "PHL": (0.077, 116.8, 71.1, 98.0, 109.4),
    "SGP": (0.070, 123.1, 91.5, 100.2, 116.9),
    "THA": (0.045, 84.9, 70.7, 73.0, 81.3),
    "VNM": (0.054, 86.6, 79.7, 83.9, 82.7),
}


def study(name):
    files = ROOT / "config/config.yaml", ROOT / f"config/studies/{name}.yaml"
    return load_scenarios(*map(read_yaml, files))


def pv_costs(config, country, factor, km=0.0):
    plot = {"region": "a", "country": country, "road_km": km, "grid_km": km}
    plots = pd.DataFrame([plot | {"capacity_factor": factor}])
    return price_plots(plots, "pv", Assumptions.read(config), config.potential).iloc[0]


@pytest.fixture(scope="module")
def asean():
    return study("asean")


@pytest.mark.parametrize("country", PUBLISHED)
def test_asean_gives_the_published_wacc_and_ratios(asean, country):
    wacc, base, *others = PUBLISHED[country]
    terms = read_terms(asean["base"].potential.lcoe, [country])[country]
    assert terms.nominal_wacc == pytest.approx(wacc, abs=0.001)
    names = "base", "low-capex", "high-debt", "macrs"
    ours, *changed = (pv_costs(asean[name], country, 0.16)["lcoe_usd_per_mwh"] for name in names)
    assert [x / ours for x in changed] == pytest.approx([x / base for x in others], abs=0.002)


def test_a_discount_rate_replaces_the_wacc(asean):
    written_off = (1 - 1.08**-20) / 0.08 / 20
    real = 1.08 / 1.008 - 1
    expected = real / (1 - (1 + real) ** -20) * (1 - 0.2 * written_off) / 0.8
    assert pv_costs(asean["discount-8"], "THA", 0.16)["charge_rate"] == pytest.approx(expected)


def test_south_asia_gives_the_published_range_of_pv():
    config = study("south-asia")["base"]
    for factor, published in (0.24, 26.0), (0.11, 56.7):
        costs = pv_costs(config, "IND", factor)
        generation = costs["capital_usd_per_mwh"] + costs["fixed_om_usd_per_mwh"]
        assert generation == pytest.approx(published, abs=0.05)


def test_south_asia_annualises_the_road_the_line_and_the_substations():
    costs = pv_costs(study("south-asia")["base"], "NPL", 0.2, km=10)
    per_mwh = 0.0545 / 1752
    assert costs["road_usd_per_mwh"] == pytest.approx(4_070_000 / (5.7 * 32) * per_mwh)
    assert costs["grid_usd_per_mwh"] == pytest.approx((4500 + 35_000) * per_mwh)
    assert costs["lcoe_usd_per_mwh"] == pytest.approx(costs.filter(like="usd").iloc[1:].sum())


@pytest.mark.parametrize("name", ["asean", "south-asia"])
def test_every_scenario_has_all_it_needs_and_names_the_users_files(name):
    header = (ROOT / f"config/studies/{name}.yaml").read_text().partition("format_version")[0]
    for config in study(name).values():
        Assumptions.read(config).require(config.chosen_countries)
        for path in (*config.land.files, *config.potential.files):
            assert path.exists() or path.as_posix() in header


@pytest.mark.parametrize("name", ["asean", "south-asia"])
def test_the_other_costs_are_the_usual_ones(name):
    ours, usual = (
        pd.read_csv(ROOT / "config" / file).query("technology not in ('pv', 'wind')").iloc[:, :5]
        for file in (f"studies/{name}-costs.csv", "costs.csv")
    )
    assert ours.to_numpy().tolist() == usual.to_numpy().tolist()
