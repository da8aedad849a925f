"""`cuts` against the whole LP. H2MAP_PROPERTY_CASES sets the number of random cases."""

import os
from dataclasses import replace

import highspy
import numpy as np
import pytest
from support.plants import CHEAP_BATTERY, COSTS, random_problem, reference_cost_usd, simple_problem

from h2map.errors import InputError
from h2map.plant import cuts, master
from h2map.plant.cuts import CutSolver
from h2map.plant.problem import UnitCosts
from h2map.plant.solve import solve

CASES = int(os.environ.get("H2MAP_PROPERTY_CASES", "150"))


def gap(problem, solution, expected_usd):
    """Relative to the cost, or to a cent for each MWh where the plant is free."""
    return abs(solution.cost_usd - expected_usd) / max(expected_usd, problem.demand_mw.sum() / 100)


def test_cuts_equal_an_independent_lp():
    gaps, infeasible, batteries, capped = [], 0, 0, 0
    for seed in range(CASES):
        problem = random_problem(seed)
        solution, expected_usd = solve(problem, "cuts"), reference_cost_usd(problem)
        assert solution.method == "cuts", seed
        if expected_usd is None:
            assert solution.status == "infeasible", seed
            infeasible += 1
            continue
        plant = solution.plant
        gaps.append(gap(problem, solution, expected_usd))
        assert gaps[-1] < 1e-6, seed
        if seed % 5 == 0:
            assert reference_cost_usd(problem, plant) is not None, seed
        assert not np.signbit(list(vars(plant).values())).any(), seed
        assert plant.pv_mw <= problem.pv_max_mw and plant.wind_mw <= problem.wind_max_mw, seed
        batteries += plant.battery_mwh > 0
        capped += np.isclose(
            [plant.pv_mw, plant.wind_mw], [problem.pv_max_mw, problem.wind_max_mw]
        ).any()
    print(f"{CASES} cases, worst gap {max(gaps):.1e}, {infeasible} infeasible")
    print(f"{batteries} with a battery, {capped} at a cap")
    assert min(infeasible, batteries, capped) > CASES / 20


def test_cuts_equal_the_pypsa_network():
    gaps = []
    for seed in range(max(CASES // 250, 2)):
        problem = random_problem(seed)
        fast, whole = solve(problem, "cuts"), solve(problem, "lp")
        assert (fast.status, fast.reason) == (whole.status, whole.reason), seed
        if whole.status == "optimal":
            gaps.append(gap(problem, fast, whole.cost_usd))
            assert gaps[-1] < 1e-6, seed
            assert not np.signbit(list(vars(whole.plant).values())).any(), seed
    print(f"{len(gaps)} optima through PyPSA: worst gap {max(gaps):.1e}")


@pytest.mark.parametrize("costs", [COSTS, CHEAP_BATTERY])
def test_cuts_equal_the_lp_over_a_month(costs):
    problem = simple_problem(720, costs=costs)
    assert solve(problem).cost_usd == pytest.approx(reference_cost_usd(problem), rel=1e-7)


def test_kept_cuts_give_the_answers_of_fresh_solves(monkeypatch):
    monkeypatch.setattr(master, "MAX_ROWS", 24)
    problem, rng = simple_problem(500), np.random.default_rng(1)
    solver, batteries = CutSolver(problem), 0
    for _ in range(40):
        costs = UnitCosts(*(np.array(list(vars(COSTS).values())) * 10 ** rng.uniform(-1, 0.5, 8)))
        kept, fresh = solver.solve(costs), solve(replace(problem, costs=costs))
        assert kept.method == "cuts"
        assert kept.cost_usd == pytest.approx(fresh.cost_usd, rel=1e-7)
        batteries += kept.plant.battery_mwh > 0
    assert 0 < batteries < 40


def test_later_costs_are_checked_too():
    solver = CutSolver(simple_problem())
    with pytest.raises(InputError, match="discharging"):
        solver.solve(replace(COSTS, battery_usd_per_mwh_discharged=1))
    with pytest.raises(InputError, match="pv_per_mw"):
        solver.solve(replace(COSTS, pv_per_mw=np.nan))


def test_the_round_limit_falls_back_to_lp_at_the_costs_asked_for(monkeypatch):
    monkeypatch.setattr(cuts, "MAX_ROUNDS", 1)
    solution = CutSolver(simple_problem()).solve(CHEAP_BATTERY)
    assert solution.method == "lp"
    assert solution.cost_usd == pytest.approx(
        reference_cost_usd(simple_problem(costs=CHEAP_BATTERY))
    )


def test_a_failing_master_falls_back_to_lp(monkeypatch):
    monkeypatch.setitem(master._OPTIONS, "simplex_iteration_limit", 0)
    solution = solve(simple_problem())
    assert solution.method == "lp"
    assert solution.cost_usd == pytest.approx(reference_cost_usd(simple_problem()))


def test_cuts_run_after_highs_has_used_two_threads():
    other = highspy.Highs()
    other.resetGlobalScheduler(True)
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 2)
    other.addVar(0, 1)
    other.run()
    assert solve(simple_problem()).method == "cuts"
