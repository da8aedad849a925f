import math
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pydantic import ValidationError
from support.bankable_price import sized
from support.columns import SIZES

from h2map.analyses.finance import bankable_price
from h2map.analyses.finance.bankable_price import bankable_price_table
from h2map.analyses.finance.cashflow import equity_npv, evaluate, p90, rates_at
from h2map.analyses.finance.hydrogen_plant import HydrogenPlant, draw
from h2map.analyses.finance.price_audit import write_plant_audit
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import Financing
from h2map.analyses.registry import load_config
from h2map.errors import InputError

PRICE = "bankable_price_usd_per_kg"
FEW = BankablePriceSettings(draws=300)
PLAIN = BankablePriceSettings(
    draws=1, capex={}, availability=1, inflation=0, debt_share=0, tax_rate=0
)


@pytest.fixture(scope="module")
def study():
    return sized(["a", "blank", "b", "c"])


def first(study, settings):
    results, costs = study
    return bankable_price_table(results.table[:1], costs, settings).iloc[0]


def drawn(settings):
    return draw(settings, settings.terms(Financing(), "THA"))


def pays(project):
    return p90(equity_npv(project), higher_is_better=True) >= 0


def plant_of(study):
    results, costs = study
    return HydrogenPlant.of(results.table.iloc[0], costs.for_country("THA"))


@pytest.mark.parametrize("seed", range(25))
def test_with_plain_terms_the_price_is_the_lcoh(seed):
    random = np.random.default_rng(seed)
    costs = {part: {"lifetime": int(random.integers(1, 45))} for part in SIZES}
    costs["electrolyser"]["stack_lifetime"] = int(random.integers(1, 25))
    costs["compressor"] |= {"capex": 90, "opex": 3}
    costs["battery"] |= {"capex": float(random.uniform(5, 100)), "opex": 0.5}
    row = first(sized(wacc=float(random.uniform(0, 0.2)) if seed else 0, costs=costs), PLAIN)
    assert row[PRICE] == pytest.approx(row["lcoh_usd_per_kg"], rel=1e-9)
    assert row["binding_threshold"] == "npv"
    assert math.isnan(row["dscr_p90"])


def test_inflation_alone_leaves_the_real_price(study):
    row = first(study, PLAIN.model_copy(update={"inflation": (0.04,)}))
    assert row[PRICE] == pytest.approx(row["lcoh_usd_per_kg"], rel=1e-9)


def test_a_users_component_is_a_fixed_cost_and_battery_wear_a_variable_one():
    results, _ = study = sized(costs={"battery": {"discharge_cost": 10}})
    before = plant_of(study)
    results.table[["other_usd_per_kg", "battery_usd_per_kg"]] += [0.5, 0.25]
    results.table["lcoh_usd_per_kg"] += 0.75
    after, row = plant_of(study), first(study, PLAIN)
    assert after.variable_usd_per_kg - before.variable_usd_per_kg == pytest.approx(0.25)
    assert after.fixed_usd_per_year - before.fixed_usd_per_year == pytest.approx(
        0.5 * after.kg_per_year
    )
    assert row[PRICE] == pytest.approx(row["lcoh_usd_per_kg"], rel=1e-9)


def test_lifetimes_between_whole_years_stay_near_the_lcoh():
    costs = {"electrolyser": {"lifetime": 20.5, "stack_lifetime": 7.3}, "pv": {"lifetime": 12.5}}
    study = sized(costs=costs)
    plant, row = plant_of(study), first(study, PLAIN)
    assert plant.years == 20
    assert list(np.flatnonzero(plant.parts["electrolyser"].replacements) + 1) == [8, 15]
    assert row[PRICE] == pytest.approx(row["lcoh_usd_per_kg"], rel=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {"risk_premium": "10%"},
        {"max_tenor": 6, "debt_rate": 0.05, "equity_rate": 0.15},
        {"max_tenor": 30, "p90_share": 1, "debt_share": 0.3},
        {"indexation": 0, "dscr": 2, "degradation": [0.005, 0.01]},
        {"equity_rate": 0.6, "debt_share": 0},
    ],
)
def test_the_price_passes_and_a_lower_one_fails(study, keys):
    settings = BankablePriceSettings(draws=300, **keys)
    row, project = first(study, settings), plant_of(study).project(settings, drawn(settings))
    outcome = evaluate(replace(project, price=row[PRICE]))
    assert (outcome.npv >= 0).sum() >= 270
    assert (outcome.dscr >= keys.get("dscr", 1.3) - 1e-6).all()
    assert (outcome.tenor <= keys.get("max_tenor", 15)).all()
    for share in (*np.linspace(0.1, 0.995, 20), 1 - 2e-6):
        assert not pays(replace(project, price=row[PRICE] * share))


def test_the_support_closes_the_gap(study):
    price = first(study, FEW)[PRICE]
    settings = FEW.model_copy(update={"target_price": price - 2})
    row = first(study, settings)
    assert row["support_usd_per_kg"] == pytest.approx(2)
    assert row["support_usd_per_year"] == pytest.approx(
        2 * 0.97 * plant_of(study).kg_per_year, 1e-4
    )
    project = plant_of(study).project(settings, drawn(settings), price - 2)
    for less, fails in ((-1e-6, False), (0.003, True)):
        granted = replace(project, investment=project.investment * (1 - row["grant_share"] + less))
        assert pays(granted) != fails


def test_no_grant_pays_for_running_at_a_loss_and_a_high_target_needs_none(study):
    assert math.isnan(
        first(study, BankablePriceSettings(draws=50, target_price=0.1))["grant_share"]
    )
    row = first(study, BankablePriceSettings(draws=50, target_price=100))
    assert list(row[["support_usd_per_kg", "support_usd_per_year", "grant_share"]]) == [0, 0, 0]


def test_the_wacc_moves_the_price_unless_both_rates_are_set(study):
    costlier = sized(wacc=0.11)
    assert first(costlier, FEW)[PRICE] > 1.1 * first(study, FEW)[PRICE]
    own = BankablePriceSettings(draws=300, debt_rate=["5%", "10%"], equity_rate=0.13)
    project = plant_of(costlier).project(own, drawn(own))
    assert np.mean(project.debt_rate) == pytest.approx(0.075, abs=1e-4)
    assert rates_at(project, 0.7)["equity_rate"] == 0.13


def test_cores_and_batches_change_nothing_and_unsolved_regions_stay(study, monkeypatch):
    results, costs = study
    table = bankable_price_table(results.table, costs, FEW)
    monkeypatch.setattr(bankable_price, "DRAWS_PER_WORKER", 1)
    spread = bankable_price_table(results.table, costs, FEW, workers=2, batch_size=1)
    pd.testing.assert_frame_equal(table, spread, check_exact=True)
    assert list(table.columns[:3]) == ["region", "lcoh_usd_per_kg", PRICE]
    assert list(table.loc[1, ["region", "status", "reason"]]) == ["blank", "no_data", "No file."]
    assert table.select_dtypes("float").loc[1].isna().all()
    assert (table[PRICE] > table["lcoh_usd_per_kg"]).sum() == 3


def test_a_plant_that_costs_nothing_to_build_says_so(study, tmp_path):
    results, costs = study
    results = replace(results, table=results.table.assign(**dict.fromkeys(SIZES.values(), 0.0)))
    table = bankable_price_table(results.table, costs, FEW)
    assert table.loc[0, "status"] == "failed"
    assert table[PRICE].isna().all()
    with pytest.raises(InputError, match="no investment"):
        write_plant_audit(results, table, "a", costs, FEW, tmp_path / "a.xlsx")


def test_the_workbook_holds_the_central_case_at_the_bankable_price(study, tmp_path):
    results, costs = study
    table = bankable_price_table(results.table, costs, FEW)
    write_plant_audit(results, table, "b", costs, FEW, tmp_path / "b.xlsx")
    book = openpyxl.load_workbook(tmp_path / "b.xlsx", data_only=True)
    inputs = {label: value for label, value, _ in book["Inputs"].values}
    assert inputs["Price"] == pytest.approx(table.loc[2, PRICE])
    assert inputs["Investment"] == pytest.approx(table.loc[2, "investment_usd"])
    assert inputs["Highest debt share"] == pytest.approx(0.7)
    with pytest.raises(InputError, match="has no plant"):
        write_plant_audit(results, table, "blank", costs, FEW, tmp_path / "blank.xlsx")


@pytest.mark.parametrize(
    "keys",
    [
        {"debt_share": 70},
        {"debt_share": [0.8, 0.6]},
        {"availability": []},
        {"availability": True},
        {"inflation": "high"},
        {"degradation": 0.5},
        {"capex": {"pv": [400, 700]}},
        {"draws": 10**6},
    ],
)
def test_slips_in_the_settings_are_refused(keys):
    with pytest.raises(ValidationError):
        BankablePriceSettings(**keys)


def test_a_range_for_an_unknown_part_is_refused():
    with pytest.raises(InputError, match="`turbine` is not a part"):
        load_config({"finance": {"hydrogen": {"capex": {"turbine": 1}}}})


def test_settings_reach_a_job_unchanged():
    settings = BankablePriceSettings(inflation="3%", debt_rate=[5, 10], capex={"pv": 0.9})
    assert (settings.inflation, settings.debt_rate) == ((0.03,), (0.05, 0.1))
    for each in (settings, FEW):
        assert BankablePriceSettings.model_validate(each.model_dump(mode="json")) == each
