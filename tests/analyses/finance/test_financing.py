"""One set of terms for all analyses, the loan that the owner takes, and the default price."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from support.bankable_price import sized
from support.finance import PLANT, made_up_projects, power_projects, settings

from h2map.analyses.finance.bankability import assess
from h2map.analyses.finance.bankable_price import MARKUPS, bankable_price_table
from h2map.analyses.finance.cashflow import evaluate, rates_at
from h2map.analyses.finance.hydrogen_plant import HydrogenPlant, central, draw
from h2map.analyses.finance.price_chart import build_up_chart
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.finance.projects import central as central_power
from h2map.analyses.finance.projects import draw as draw_power
from h2map.analyses.finance.projects import drawn_inputs, financed_project, investment_usd_per_kw
from h2map.analyses.potential.financing import Financing, FinancingTerms
from h2map.analyses.potential.lcoe import price_plots
from h2map.analyses.potential.terms import read_terms
from h2map.analyses.registry import load_config
from h2map.config.maps import MapSettings
from h2map.errors import InputError
from h2map.results.assumptions import Assumptions

PRICE = "bankable_price_usd_per_kg"
FEW = BankablePriceSettings(draws=100, target_price=100)


@pytest.fixture(scope="module")
def study():
    return sized(["a"])


def priced(study, chosen=FEW, **terms):
    results, costs = study
    return bankable_price_table(results.table, costs, chosen, financing=Financing(**terms)).iloc[0]


def plant_of(study):
    results, costs = study
    return HydrogenPlant.of(results.table.iloc[0], costs.for_country("THA"))


def after_tax(profits):
    """Each year's profit less 20% tax, with losses carried forward."""
    carried = 0
    for profit in profits:
        yield profit - 0.2 * max(profit + carried, 0)
        carried = min(profit + carried, 0)


def npv_by_hand(plant, drawn, price):
    """The best NPV of one draw under the default terms, from the formulas of the manual."""
    years, parts = range(1, plant.years + 1), plant.parts.items()
    level = [(1 + drawn["inflation"]) ** t for t in years]
    investment = sum(drawn[f"{n}.capex"] * part.investment for n, part in parts)
    salvage = level[-1] * sum(drawn[f"{n}.capex"] * part.salvage for n, part in parts)
    bought = [
        level[t - 1] * sum(drawn[f"{n}.capex"] * part.replacements[t - 1] for n, part in parts)
        for t in years
    ]
    reserve = []
    for t in years:
        if bought[t - 1]:
            reserve += [bought[t - 1] / (t - len(reserve))] * (t - len(reserve))
    reserve += [0] * (plant.years - len(reserve))
    written_off = [investment / 16 if t <= 16 else 0 for t in years]
    margin = plant.kg_per_year * drawn["availability"] * (price - plant.variable_usd_per_kg)

    def cash(output, costs):
        earned = [(output * margin - plant.fixed_usd_per_year) * x for x in level]
        profits = [e - c - d for e, c, d in zip(earned, costs, written_off, strict=True)]
        return [p + d for p, d in zip(after_tax(profits), written_off, strict=True)]

    sizing = list(map(min, cash(0.95, reserve), cash(1, reserve)))[:15]
    wacc = 1.08 * (1 + drawn["inflation"]) - 1

    def worth(share):
        rate = wacc - (1 - share) * drawn["equity_spread"]
        return sum(amount / (1 + rate) ** t for t, amount in enumerate(sizing, 1))

    def npv(share):
        owed, costs, principal = share * investment, list(bought), [0] * plant.years
        paid = owed / worth(share)
        for t, amount in enumerate(sizing):
            interest = owed * (wacc - (1 - share) * drawn["equity_spread"])
            costs[t] += interest
            principal[t] = paid * amount - interest
            owed -= principal[t]
        flows = [a - b for a, b in zip(cash(1, costs), principal, strict=True)]
        flows[-1] += salvage
        rate = wacc + share * drawn["equity_spread"]
        return sum(x / (1 + rate) ** t for t, x in enumerate(flows, 1)) - (1 - share) * investment

    most = drawn["debt_share"]
    for _ in range(12):
        most = min(drawn["debt_share"], worth(most) / 1.3 / investment)
    return max(npv(most * step / 10) for step in range(11))


def test_the_default_price_is_that_of_a_calculation_by_hand(study):
    plant, draws = plant_of(study), draw(FEW, FinancingTerms())
    price = priced(study)[PRICE]
    drawn = pd.DataFrame(draws).to_dict("records")
    for factor, enough in ((1.0001, True), (0.9999, False)):
        paying = sum(npv_by_hand(plant, one, factor * price) >= 0 for one in drawn)
        assert (paying >= 90) == enough
    for name, ends in {
        "inflation": (0.015, 0.05),
        "debt_share": (0.6, 0.8),
        "availability": (0.95, 0.99),
        "electrolyser.capex": (0.6, 1.4),
    }.items():
        assert (draws[name].min(), draws[name].max()) == pytest.approx(ends, rel=0.03)


def test_a_loan_that_the_cover_limits_is_sized_on_a_poor_year(study):
    terms = {"debt_rate": 0.05, "equity_rate": 0.15, "debt_share": 0.95}
    sure = FEW.model_copy(update={"p90_share": (1.0,)})
    poor, mean = priced(study, **terms), priced(study, sure, **terms)
    assert mean["dscr_p90"] == pytest.approx(1.3) and poor["dscr_p90"] > 1.35
    assert poor["tenor_p90_years"] == 15 and poor[PRICE] > mean[PRICE]


FREEDOMS = {
    "debt_share": (0, 0.3, 0.55, 0.6, 0.8, 0.95),
    "max_tenor_years": (1, 5, 14, 15, 25),
    "dscr": (3, 1.5, 1.3, 1),
}


@pytest.mark.parametrize("name", FREEDOMS)
@pytest.mark.parametrize("fixed", [{}, {"equity_spread": 0.01}, {"debt_rate": 0.2}])
def test_more_freedom_to_borrow_never_raises_the_price(study, name, fixed):
    prices = [priced(study, **fixed, **{name: value})[PRICE] for value in FREEDOMS[name]]
    assert all(later <= earlier * (1 + 1e-4) for earlier, later in pairwise(prices))


@pytest.mark.parametrize("name", FREEDOMS)
def test_more_freedom_to_borrow_never_harms_a_power_project(name):
    chosen = settings(draws=50, policies={})
    for numbers in made_up_projects(8, replacement_share=0.1).to_dict("records"):
        terms = (FinancingTerms(**{name: (value,)}) for value in FREEDOMS[name])
        rows = [assess(numbers | {"terms": own}, draw_power(chosen), chosen) for own in terms]
        for earlier, later in pairwise(rows):
            assert later["npv_p90_usd_per_kw"] >= earlier["npv_p90_usd_per_kw"] - 0.1
            assert later["bankable"] >= earlier["bankable"]
            assert "tenor" not in later["fails"] and "dscr" not in later["fails"]


@pytest.mark.parametrize("part", ["pv", "electrolyser", "storage"])
def test_a_cheaper_part_lowers_the_price(study, part):
    cases = (FEW.model_copy(update={"capex": {part: (factor,)}}) for factor in (1.2, 1, 0.5))
    prices = [priced(study, chosen)[PRICE] for chosen in cases]
    assert prices[0] > prices[1] > prices[2]


def test_the_markups_lead_from_the_lcoh_to_the_price(study):
    row = priced(study)
    steps = {name: row[column] for name, column in MARKUPS.items()}
    assert row["lcoh_usd_per_kg"] + sum(steps.values()) == pytest.approx(row[PRICE])
    assert row["price_over_lcoh"] == row[PRICE] / row["lcoh_usd_per_kg"]
    per_kg = row["lcoh_usd_per_kg"] - plant_of(study).variable_usd_per_kg
    assert steps["availability"] == pytest.approx(per_kg * (1 / 0.97 - 1))
    assert steps["other"] == pytest.approx(0, abs=1e-6)
    assert steps["debt"] <= 0 < min(steps["tax"], steps["risk"])
    assert priced(study, tax_rate=0)[MARKUPS["tax"]] == 0
    page = build_up_chart(study[0], row.to_frame().T, FEW, MapSettings(), Financing())
    bars = page.figure.axes[0].patches
    assert bars[-2].get_x() + bars[-2].get_width() == pytest.approx(bars[-1].get_width())


@pytest.mark.parametrize("share", [0, 0.4, 0.7])
def test_one_wacc_gives_power_and_hydrogen_the_same_rates(study, share):
    hydrogen = plant_of(study).project(FEW, central(FEW, FinancingTerms()))
    power = financed_project(drawn_inputs(PLANT, central_power(settings()), settings()), settings())
    debt, equity = rates_at(power, share).values()
    assert [debt, equity] == pytest.approx(list(rates_at(hydrogen, share).values()))
    assert share * debt + (1 - share) * equity == pytest.approx(1.08 * 1.0325 - 1)
    assert equity - debt == pytest.approx(0.054)


def test_with_plain_terms_the_real_lcoe_at_p90_is_the_lcoe(tmp_path):
    fixed = {"capex": {"factor": [1, 1]}, "opex": {"factor": [1, 1]}, "availability": 1}
    keys = {
        "financing": {"tax_rate": 0, "debt_share": 0},
        "finance": {"draws": 20, "ranges": fixed},
    }
    pv, wind = power_projects(tmp_path, load_config(keys), [0.2]).tables()["plots"].itertuples()
    # PV's correction factor holds its degradation, so none is added.
    assert pv.lcoe_p90_real_usd_per_mwh == pytest.approx(pv.lcoe_usd_per_mwh)
    assert wind.lcoe_p90_real_usd_per_mwh > 1.03 * wind.lcoe_usd_per_mwh
    assert pv.lcoe_p90_usd_per_mwh > 1.2 * pv.lcoe_usd_per_mwh


@pytest.mark.parametrize("density", [1.7, 60])
@pytest.mark.parametrize(
    ("size", "mw"),
    [
        ({}, 182.4),
        ({"project_km2": 2}, 64),
        ({"project_mw": 50}, 50),
        ({"project_mw": {"pv": 9}}, 9),
    ],
)
def test_a_road_is_spread_over_the_project_whatever_the_density(tmp_path, density, size, mw):
    link = {"distances": {"roads": "r.gpkg"}, "connection": {"road_usd_per_km": 407_000, **size}}
    config = load_config({"potential": link, "pv": {"density_mw_per_km2": density}})
    built = power_projects(tmp_path, config, [0.2], road_km=10.0)
    project = built.projects.iloc[0]
    assert investment_usd_per_kw(project) - project["capex"] == pytest.approx(4070 / mw)
    plots = built.plots[:1].assign(capacity_factor=0.2, road_km=10.0, grid_km=math.nan)
    costs = price_plots(plots, "pv", Assumptions.read(config), config.potential).iloc[0]
    assert costs["road_usd_per_mwh"] == pytest.approx(costs["charge_rate"] * 4.07e6 / mw / 1752)


def taxes(config, country):
    """The tax rate of NREL's method, of power and of hydrogen."""
    users = config.finance, config.finance.hydrogen
    nrel = read_terms(config.potential.lcoe, [country])[country]
    return [nrel.tax, *(user.terms(config.financing, country).tax_rate[0] for user in users)]


def test_one_term_reaches_all_three_and_an_old_key_overrides_its_own():
    layers = [{"financing": {"tax_rate": "30%"}}, {"financing": {"tax_rate": {"Thailand": 15}}}]
    config = load_config(*layers)
    assert (taxes(config, "THA"), taxes(config, "VNM")) == ([0.15] * 3, [0.3] * 3)
    old = {"potential": {"lcoe": {"tax": 0.1}}, "finance": {"tax_rate": 25}}
    config = load_config(*layers, old)
    assert taxes(config, "VNM") == [0.1, 0.25, 0.3]
    assert load_config(config.model_dump(mode="json")).financing == config.financing


def test_each_country_is_financed_on_its_own_terms(tmp_path):
    config = load_config(
        {"wacc": 0.08, "financing": {"tax_rate": {"VNM": 0.4}}, "finance": {"draws": 20}}
    )
    npv = power_projects(tmp_path, config, [0.2] * 3).tables()["plots"]["npv_p90_usd_per_kw"]
    assert npv[0] == npv[1] > npv[2]


def test_nrels_method_with_no_table_starts_from_the_wacc():
    keys = {"wacc": 0.08, "financing": {"tax_rate": 0}, "potential": {"lcoe": {"method": "nrel"}}}
    plots = pd.DataFrame([{"region": "a", "country": "THA", "capacity_factor": 0.2}])
    nrel, plain = (
        price_plots(plots, "pv", Assumptions.read(config), config.potential)["charge_rate"][0]
        for config in map(load_config, (keys, {"wacc": 0.08}))
    )
    assert nrel == pytest.approx(plain)


def test_a_loan_that_costs_more_than_equity_is_not_taken(study):
    terms = FinancingTerms(debt_rate=(0.3,), equity_rate=(0.1,))
    project = plant_of(study).project(FEW, central(FEW, terms), 20)
    assert evaluate(project).debt_share == 0
    assert evaluate(project).npv == pytest.approx(evaluate(replace(project, debt_share=0)).npv)
    assert np.isinf(evaluate(project).dscr)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"debt_share": 70}, "from 0 to 0.95"),
        ({"inflation": [0.05, 0.01]}, "low, high"),
        ({"tax_rate": {"Atlantis": 0.2}}, "not a country"),
        ({"dscr": True}, "financing.dscr"),
        ({"dscr": {"factor": [1, 2]}}, "not a country"),
    ],
)
def test_slips_in_the_terms_are_refused(terms, message):
    with pytest.raises(InputError, match=message):
        load_config({"financing": terms})
