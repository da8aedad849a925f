import importlib.util
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support.plants import CHEAP_BATTERY, EFFICIENCY, added, changed, simple_problem, sizes

from h2map.errors import H2mapError, InputError
from h2map.parts.components import ELECTRICITY, Generator
from h2map.plant import banded
from h2map.plant.network import build_network
from h2map.plant.solve import choose_method, solve

PROBLEM = simple_problem()
METHODS = ["cuts", "banded", "lp"]


def test_the_choice_of_method():
    assert [choose_method(PROBLEM, method) for method in ["auto", *METHODS]] == ["cuts", *METHODS]
    assert choose_method(PROBLEM, "auto", "absent.py:change") == "banded"
    with pytest.raises(InputError, match="cuts cannot model the customise function"):
        choose_method(PROBLEM, "cuts", "absent.py:change")
    with pytest.raises(InputError, match="auto, cuts, banded, lp"):
        choose_method(PROBLEM, "simplex")


@pytest.mark.parametrize("method", ["banded", "lp"])
def test_losses_and_a_discharge_cost_are_accounted_for(method):
    problem = simple_problem(demand_mw=np.tile([0.0, 10.0], 24))
    problem = changed(problem, "hydrogen store", loss_per_hour=2e-3, yearly_cost=100.0)
    problem = changed(
        problem, "battery", loss_per_hour=1e-3, running_cost=2.0, yearly_cost=CHEAP_BATTERY
    )
    solution = solve(problem, method)
    built = solution.built
    assert solution.method == method
    assert built["electrolyser"].total_mwh * EFFICIENCY > solution.served_mwh["demand"] == 240
    assert built["battery"].running_usd == pytest.approx(2 * built["battery"].total_mwh)
    assert built["battery"].total_mwh > 0
    assert built["compressor"].size == pytest.approx(built["electrolyser"].size * EFFICIENCY)


@pytest.mark.parametrize("method", METHODS)
def test_a_part_that_is_not_built_is_exactly_zero(method):
    built = solve(changed(PROBLEM, "battery", yearly_cost=1e6), method).built["battery"]
    assert (built.size, built.capital_usd, built.total_mwh) == (0, 0, 0)


def test_lp_decides_when_banded_gives_up(monkeypatch):
    monkeypatch.setattr(banded, "solve_banded", lambda problem: None)
    solution = solve(PROBLEM, "banded")
    assert solution.method == "lp"
    assert sizes(solution) == pytest.approx(sizes(solve(PROBLEM)))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (changed(PROBLEM, "pv", most=np.r_[0, np.nan, np.zeros(46)]), "PV series is nan in hour 2"),
        (changed(PROBLEM, "wind", most=np.full(48, -0.1)), "wind series is -0.1"),
        (changed(PROBLEM, "wind", most=np.ones(47)), "47 values"),
        (simple_problem(demand_mw=np.inf), "demand series is inf"),
        (simple_problem(demand_mw=0), "demand is zero"),
        (changed(PROBLEM, "pv", max_size=np.nan), "PV cap"),
        (changed(PROBLEM, "hydrogen store", yearly_cost=-1.0), "cost of hydrogen store"),
        (changed(PROBLEM, "electrolyser", running_cost=np.nan), "running cost series is nan"),
        (changed(PROBLEM, "battery", charge_efficiency=95), "at most 1"),
        (added(PROBLEM, PROBLEM.components[0]), "are called pv"),
    ],
)
def test_bad_numbers_are_refused(method, problem, message):
    with pytest.raises(InputError, match=message):
        solve(problem, method)


@pytest.mark.parametrize("method", METHODS)
def test_infeasible_says_why(method):
    capped = solve(changed(changed(PROBLEM, "pv", max_size=1.5), "wind", max_size=4), method)
    assert (capped.status, capped.method, capped.built) == ("infeasible", method, {})
    assert capped.reason.endswith("the caps leave 1.5 MW of PV and 4 MW of wind")
    dark = solve(changed(changed(PROBLEM, "pv", most=np.zeros(48)), "wind", most=0.0), method)
    assert dark.reason == "there is no sun and no wind in any hour"
    assert np.isnan(dark.cost_usd)


def test_the_reason_names_every_limit():
    grid = Generator(name="grid", label="Grid", bus=ELECTRICITY, running_cost=50.0, max_total=20)
    problem = added(changed(changed(PROBLEM, "pv", most=0.0), "wind", max_size=4), grid)
    assert solve(problem).reason.endswith("no sun in any hour, 4 MW of wind and 20 MWh of grid")
    small = solve(changed(PROBLEM, "electrolyser", max_size=1.0))
    assert (small.status, small.method) == ("infeasible", "lp")
    assert "limits on electrolyser" in small.reason


@pytest.mark.parametrize("hours", [8760, 8784, 17520])
def test_annual_costs_follow_the_length_of_the_series(hours):
    problem = changed(changed(simple_problem(hours), "pv", most=0.0), "wind", most=0.5)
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
    assert network.buses.carrier.to_dict() == {
        "electricity": "electricity",
        "low-pressure hydrogen": "hydrogen",
        "hydrogen": "hydrogen",
    }


def test_a_time_limit_is_a_failure_and_not_a_result():
    solution = solve(simple_problem(200), "lp", time_limit_s=1e-6)
    assert (solution.status, solution.built) == ("failed", {})
    assert "time limit" in solution.reason


def test_missing_hipo_is_named(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(H2mapError, match=r"highspy\[extras\]"):
        solve(PROBLEM, "lp")


@pytest.mark.parametrize(("methods", "unused"), [(METHODS[:2], "pypsa"), (["lp"], "numba")])
def test_a_method_prints_nothing_and_imports_only_what_it_needs(methods, unused):
    script = (
        "import sys; from support.plants import simple_problem;"
        "from h2map.plant.solve import solve;"
        f"assert [solve(simple_problem(), m).method for m in {methods}] == {methods};"
        f"assert {unused!r} not in sys.modules"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[1], capture_output=True
    )
    assert (run.returncode, run.stdout, run.stderr) == (0, b"", b"")
