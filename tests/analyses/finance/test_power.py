import numpy as np
import pandas as pd
import pytest
from support.finance import made_up_projects, power_projects, settings
from support.potential import GRID, REGIONS, plots_of

from h2map.analyses.finance.cashflow import evaluate
from h2map.analyses.finance.plot_economics import efficient, plot_economics, plot_risks
from h2map.analyses.finance.power import PowerProjects
from h2map.analyses.registry import load_config
from h2map.errors import InputError
from h2map.profiles.cells import CellStore, Part, write_part
from h2map.profiles.series import Origin


def config(**keys):
    return load_config({**keys, "finance": {"draws": 100} | keys.get("finance", {})})


def of_years(folder, factors, **keys):
    """One plot whose capacity factor is steady within each year."""
    time = pd.date_range("2001", str(2001 + len(factors)), freq="h", inclusive="left")
    hourly = np.array(factors)[None, time.year - 2001]
    part = Part(GRID, np.arange(1), time, Origin("synthetic", True), "")
    write_part(folder / "years.nc", part, [(hourly, hourly)])
    store = CellStore([folder / "years.nc"])
    plots = plots_of(store, {"region": ["a"], "cell": [0], "area_km2": [1.0]}, **keys)
    return PowerProjects.build(plots, REGIONS, store, config(**keys))


def test_the_lcoe_is_that_of_the_potential_and_a_new_wacc_moves_all(tmp_path):
    built = power_projects(tmp_path, config(), [0.15, 0.18, 0.2])
    land = {"region": list("abc"), "cell": range(3), "area_km2": 10.0}
    priced = plots_of(CellStore([tmp_path / "part.nc"]), land)
    usual = built.tables()["plots"]
    assert usual["lcoe_usd_per_mwh"].tolist() == pytest.approx(priced["lcoe_usd_per_mwh"].tolist())
    dear = power_projects(tmp_path, config(wacc=0.15), [0.15, 0.18, 0.2]).tables()["plots"]
    for column in ("lcoe_usd_per_mwh", "lcoe_p90_usd_per_mwh", "min_irr"):
        assert (dear[column] > usual[column]).all()


def test_a_plot_without_weather_is_unknown_and_technologies_are_not_added(tmp_path):
    tables = power_projects(tmp_path, config(), [0.25, np.nan, 0.05], [0.5, 0.5, 0.5]).tables()
    assert tables["plots"].loc[1, ["npv_usd_per_kw", "economic", "bankable"]].isna().all()
    totals = tables["potential"].query("group == 'All groups'").set_index("technology")
    assert totals["sites_without_data"].to_dict() == {"pv": 1, "wind": 0}
    assert totals.loc["pv", "bankable_twh"] == tables["plots"].loc[0, "generation_mwh"] / 1e6
    assert totals["bankable_capped_twh"].isna().all()
    assert tables["thresholds"].iloc[0][["sites", "bankable", "missing_npv"]].tolist() == [2, 1, 1]


def potential_of_pv(folder, factors):
    """By group, with plots in THA, THA and VNM, and a demand of 1 and 3 TWh."""
    table = folder / "tariffs.csv"
    table.write_text("country,tariff (USD/MWh),demand (TWh)\nTHA,200,1\nVNM,200,3\n")
    built = power_projects(folder, config(finance={"tariffs": str(table)}), factors, [0.5] * 3)
    return built.tables()["potential"].query("technology == 'pv'").set_index("group")


def test_the_demand_of_a_group_with_no_plot_counts_in_the_total(tmp_path):
    table = potential_of_pv(tmp_path, [0.2, 0.2, 0.0])
    assert table["demand_twh"].to_dict() == {"THA": 1, "VNM": 3, "All groups": 4}
    shares = table["economic_share_of_demand_percent"]
    assert shares["VNM"] == 0 and shares["All groups"] == pytest.approx(shares["THA"] / 4)
    assert shares["THA"] > 0


def test_the_potential_of_a_group_without_weather_is_unknown(tmp_path):
    table = potential_of_pv(tmp_path, [0.2, 0.2, np.nan])
    assert table.loc["VNM", ["technical_twh", "bankable_twh", "bankable_capped_twh"]].isna().all()
    assert table.loc["All groups", "technical_twh"] == table.loc["THA", "technical_twh"] > 0
    no_pv = power_projects(tmp_path, config(), [np.nan], [0.5]).tables()
    assert set(no_pv["policies"]["technology"]) == {"wind"}


def test_p90_output_comes_from_five_years_or_else_from_the_setting(tmp_path):
    factors = [0.16, 0.17, 0.15, 0.18, 0.14]
    five, four = of_years(tmp_path, factors), of_years(tmp_path, factors[:4])
    share = 1 - 1.28155 * np.std(factors, ddof=1) / 0.16
    assert five.projects["p90_share"].tolist() == pytest.approx([share] * 2, rel=1e-4)
    assert four.projects["p90_share"].tolist() == pytest.approx([1 - 1.28155 * 0.05] * 2)
    assert four.projects["yearly_sd"][0] == pytest.approx(8.76 * np.std(factors[:4]))
    assert "5 years" in five.notes["P90 output"] and "assumed" in four.notes["P90 output"]


def test_a_project_has_the_running_cost_and_outages_of_the_cost_table(tmp_path):
    factors, costs = [0.16, 0.17, 0.15, 0.18, 0.14], {"variable_cost": 4, "availability": 0.9}
    plain = of_years(tmp_path, factors).projects.iloc[0]
    changed = of_years(tmp_path, factors, costs={"pv": costs}).projects.iloc[0]
    assert changed["variable_cost"] == 4
    for name, share in {"output": 0.9, "monthly_sd": 0.9, "yearly_sd": 0.9, "p90_share": 1}.items():
        assert changed[name] == pytest.approx(share * plain[name])


def test_the_npv_is_zero_at_the_break_even_premium_and_cost():
    projects = made_up_projects(20, premium=15.0, replacement_share=0.1, substations=2e4)
    risks = plot_risks(projects, settings())
    costs = {
        n: projects[n] * risks["break_even_cost_factor"] for n in ("capex", "opex", "substations")
    }
    for changes in ({"premium": risks["break_even_premium_usd_per_mwh"]}, costs):
        npv = plot_economics(projects.assign(**changes), settings())["npv_usd_per_kw"]
        assert npv.abs().max() < 1e-6
    assert (risks["npv_costs_up_25_usd_per_kw"] > risks["npv_costs_up_50_usd_per_kw"]).all()


def test_the_frontier_holds_the_plots_that_none_beats():
    npv, risk = np.random.default_rng(0).integers(0, 12, (2, 80)).astype(float)
    npv += risk
    beaten = [
        ((npv >= v) & (risk <= r) & ((npv > v) | (risk < r))).any()
        for v, r in zip(npv, risk, strict=True)
    ]
    assert (~efficient(pd.Series(npv), pd.Series(risk))).tolist() == beaten
    assert efficient(pd.Series([1.0]), pd.Series([np.nan])).isna().all()


def test_the_exported_project_is_one_mw_of_the_sensitivitys_central_case(tmp_path):
    built = power_projects(tmp_path, config(finance={"technologies": "pv"}), [0.18])
    tables = built.tables()
    name = tables["plots"]["workbook"][0].removeprefix("cashflows/").removesuffix(".xlsx")
    npv = tables["sensitivity"].set_index(["input", "change"])["median_npv_usd_per_kw"]
    assert evaluate(built.central_project(name)[1]).npv[0] == pytest.approx(1000 * npv["none", 0])
    assert npv["capex", 0.2] < npv["none", 0] < npv["tariff", 0.2]
    with pytest.raises(InputError, match=f"Did you mean {name}"):
        built.central_project("a")


@pytest.mark.parametrize(
    ("keys", "pv", "message"),
    [
        ({"finance": {"ranges": {"road": {"value": [1, 2]}}}}, 0.2, "potential.distances.roads"),
        ({"costs": {"pv": {"lifetime": 20.5}}}, 0.2, "whole years"),
        ({}, 0.0, "no plot of pv or wind"),
    ],
)
def test_what_cannot_be_financed_is_refused(tmp_path, keys, pv, message):
    with pytest.raises(InputError, match=message):
        power_projects(tmp_path, config(**keys), [pv])
