import importlib.util
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support.plants import CHEAP_BATTERY, COSTS, TECHNOLOGY, reference_cost_usd, simple_problem

from h2map.errors import H2mapError, InputError
from h2map.plant.network import build_network
from h2map.plant.solve import choose_method, solve

BEYOND_CUTS = [
    ({"technology": replace(TECHNOLOGY, battery_loss_per_hour=1e-3)}, None),
    ({"technology": replace(TECHNOLOGY, storage_loss_per_hour=1e-3)}, None),
    ({"costs": replace(COSTS, battery_usd_per_mwh_discharged=2)}, None),
    ({}, "mine.py:change"),
]


@pytest.mark.parametrize(("changes", "customise"), BEYOND_CUTS)
def test_auto_leaves_to_lp_what_cuts_cannot_model(changes, customise):
    problem = simple_problem(**changes)
    assert choose_method(simple_problem(), "auto", None) == "cuts"
    assert choose_method(problem, "auto", customise) == "lp"
    with pytest.raises(InputError, match="cuts cannot model"):
        solve(problem, "cuts", customise)


def test_lp_models_losses_and_a_discharge_cost():
    problem = simple_problem(
        demand_mw=np.tile([0.0, 10.0], 24),
        technology=replace(TECHNOLOGY, battery_loss_per_hour=1e-3, storage_loss_per_hour=2e-3),
        costs=replace(CHEAP_BATTERY, storage_per_mwh=100, battery_usd_per_mwh_discharged=2),
    )
    solution = solve(problem)
    assert solution.cost_usd == pytest.approx(reference_cost_usd(problem))
    assert solution.hydrogen_made_mwh > solution.hydrogen_delivered_mwh == pytest.approx(240)
    amounts = np.array(list(vars(solution.plant).values())) * problem.years
    amounts = [*amounts, solution.hydrogen_made_mwh, solution.battery_discharged_mwh]
    assert amounts[-1] > 0
    assert np.dot(amounts, list(vars(problem.costs).values())) == pytest.approx(solution.cost_usd)
    output_mw = solution.plant.electrolyser_mw * TECHNOLOGY.electrolyser_efficiency
    assert solution.plant.compressor_mw == pytest.approx(output_mw)


@pytest.mark.parametrize("method", ["cuts", "lp"])
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pv": np.r_[0, np.nan, np.zeros(46)]}, "PV series is nan in hour 2"),
        ({"wind": np.full(48, -0.1)}, "wind series is -0.1"),
        ({"wind": np.ones(47)}, "47 values"),
        ({"demand_mw": np.full(48, np.inf)}, "demand series is inf"),
        ({"demand_mw": np.zeros(48)}, "demand is zero"),
        ({"pv_max_mw": np.nan}, "PV cap"),
        ({"costs": replace(COSTS, storage_per_mwh=-1)}, "storage_per_mwh"),
        ({"technology": replace(TECHNOLOGY, charge_efficiency=95)}, "at most 1"),
    ],
)
def test_bad_numbers_are_refused(method, changes, message):
    with pytest.raises(InputError, match=message):
        solve(simple_problem(**changes), method)


@pytest.mark.parametrize("method", ["cuts", "lp"])
def test_infeasible_says_why(method):
    capped = solve(simple_problem(pv_max_mw=1.5, wind_max_mw=4), method)
    assert (capped.status, capped.plant) == ("infeasible", None)
    assert "1.5 MW of PV and 4 MW of wind" in capped.reason
    dark = solve(simple_problem(pv=np.zeros(48), wind=np.zeros(48)), method)
    assert "no sun and no wind" in dark.reason
    assert np.isnan(dark.cost_usd)


@pytest.mark.parametrize("hours", [8760, 8784, 17520])
def test_annual_costs_follow_the_length_of_the_series(hours):
    problem = simple_problem(hours, pv=np.zeros(hours), wind=np.full(hours, 0.5))
    electrolyser_mw = 5 * 48 / 33.33
    wind_mw = 5 * 48.65 / 33.33 / 0.5
    annual_usd = wind_mw * 187e3 + electrolyser_mw * 81e3 + 5 * 8760 * 1.5
    assert solve(problem).cost_usd == pytest.approx(annual_usd * hours / 8760, rel=1e-9)


def test_the_network_of_a_leap_year():
    time = np.arange("2020", "2021", dtype="datetime64[h]")
    network = build_network(simple_problem(8784, time=time, region="TH-10", country="THA"))
    assert network.generators.at["pv", "capital_cost"] == pytest.approx(79e3 * 366 / 365)
    assert str(network.snapshots[-1]) == "2020-12-31 23:00:00"
    assert network.meta == {"region": "TH-10", "country": "THA"}


def test_a_time_limit_is_a_failure_and_not_a_result():
    solution = solve(simple_problem(200), "lp", time_limit_s=1e-6)
    assert (solution.status, solution.plant) == ("failed", None)
    assert "time limit" in solution.reason


def test_missing_hipo_is_named(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(H2mapError, match=r"highspy\[extras\]"):
        solve(simple_problem(), "lp")


@pytest.mark.parametrize(("method", "unused"), [("cuts", "pypsa"), ("lp", "numba")])
def test_a_method_prints_nothing_and_does_not_import_the_other(method, unused):
    script = (
        "import sys; from support.plants import simple_problem;"
        "from h2map.plant.solve import solve;"
        f"assert solve(simple_problem(), {method!r}).status == 'optimal';"
        f"assert {unused!r} not in sys.modules"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[1], capture_output=True
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, b"", b"")
