from dataclasses import dataclass, replace

import highspy
import numpy as np
import pytest
from support.plants import CHEAP_BATTERY, added, changed, simple_problem, sizes

from h2map.errors import InputError
from h2map.parts.components import ELECTRICITY, HYDROGEN, LOW_PRESSURE, Generator, Load, Store
from h2map.plant import cuts, master
from h2map.plant.solve import SiteSolver, choose_method, solve

PROBLEM = simple_problem()
GEOTHERMAL = Generator(name="geothermal", bus=ELECTRICITY, most=0.9, yearly_cost=2e5, max_size=3)


@dataclass(frozen=True, kw_only=True, eq=False)
class RampedGenerator(Generator):
    ramp: float = 0.1


@pytest.mark.parametrize(
    ("problem", "feature"),
    [
        (changed(PROBLEM, "battery", loss_per_hour=1e-3), "a standing loss of battery"),
        (changed(PROBLEM, "battery", running_cost=2.0), "a cost per MWh of battery"),
        (changed(PROBLEM, "battery", inflow=np.ones(48)), "inflow of battery"),
        (changed(PROBLEM, "battery", start_mwh=0.0), "start_mwh of battery"),
        (changed(PROBLEM, "hydrogen store", loss_per_hour=1e-3), "loss of hydrogen store"),
        (changed(PROBLEM, "hydrogen store", max_size=3.0), "a cap on the size"),
        (changed(PROBLEM, "hydrogen store", bus=LOW_PRESSURE), "the part hydrogen store"),
        (changed(PROBLEM, "pv", running_cost=3.0), "a cost per MWh of PV"),
        (changed(PROBLEM, "pv", min_size=3.0), "a least size of PV"),
        (changed(PROBLEM, "wind", max_total=9.0), "a limit on the total of wind"),
        (changed(PROBLEM, "electrolyser", least=0.1), "a least load of electrolyser"),
        (changed(PROBLEM, "electrolyser", running_cost=np.ones(48)), "an hourly cost"),
        (changed(PROBLEM, "compressor", outputs={HYDROGEN: 0.9}), "the outputs of compressor"),
        (added(PROBLEM, Store(name="cave", bus=HYDROGEN)), "the part cave"),
        (added(PROBLEM, replace(GEOTHERMAL, bus=HYDROGEN)), "the part geothermal"),
        (added(PROBLEM, RampedGenerator(name="coal", bus=ELECTRICITY)), "the part coal"),
        (replace(PROBLEM, components=PROBLEM.components[:-1]), "no store"),
        (replace(PROBLEM, loads=(Load(name="x", bus=ELECTRICITY, mw=np.ones(48)),)), "a demand"),
    ],
)
def test_any_other_plant_takes_another_method(problem, feature):
    assert choose_method(problem) == "banded"
    with pytest.raises(InputError, match=f"cuts cannot model .*{feature}"):
        solve(problem, "cuts")


def test_further_generators_and_a_free_store_stay_with_cuts():
    problem = changed(added(PROBLEM, GEOTHERMAL), "hydrogen store", yearly_cost=0.0)
    fast, whole = solve(problem), solve(problem, "lp")
    assert fast.method == "cuts"
    assert sizes(fast)["geothermal"] == 3
    assert sizes(fast) == pytest.approx(sizes(whole), abs=1e-5)
    assert fast.cost_usd == pytest.approx(whole.cost_usd, rel=1e-8)


@pytest.mark.parametrize("battery_usd", [104e3, CHEAP_BATTERY])
def test_cuts_equal_banded_over_a_month(battery_usd):
    problem = changed(simple_problem(720), "battery", yearly_cost=battery_usd)
    assert solve(problem).cost_usd == pytest.approx(solve(problem, "banded").cost_usd, rel=1e-6)


def test_kept_cuts_give_the_answers_of_fresh_solves(monkeypatch):
    monkeypatch.setattr(master, "MAX_ROWS", 24)
    base, rng = simple_problem(500), np.random.default_rng(1)
    solver, batteries, used = SiteSolver(), 0, set()
    for _ in range(40):
        components = [
            replace(c, yearly_cost=c.yearly_cost * 10 ** rng.uniform(-1, 0.5))
            for c in base.components
        ]
        problem = replace(base, components=tuple(components))
        kept = solver.solve(problem)
        used.add(solver._cuts)
        assert kept.method == "cuts"
        assert kept.cost_usd == pytest.approx(solve(problem).cost_usd, rel=1e-7)
        batteries += sizes(kept)["battery"] > 0
    assert 0 < batteries < 40
    assert len(used) == 1


def test_cuts_are_not_kept_when_more_than_costs_differ():
    base, solver = changed(PROBLEM, "battery", yearly_cost=CHEAP_BATTERY), SiteSolver()
    for problem in (
        changed(base, "battery", hours=1.0),
        changed(base, "battery", charge_efficiency=0.7),
        changed(base, "wind", max_size=5.0),
        changed(base, "wind", most=np.full(48, 0.8)),
        changed(base, "wind", running_cost=30.0),
        changed(base, "electrolyser", outputs={LOW_PRESSURE: 0.9}),
        replace(base, loads=simple_problem(demand_mw=2).loads),
        added(base, GEOTHERMAL),
    ):
        before_usd = solver.solve(base).cost_usd
        assert solver.solve(problem).cost_usd == solve(problem).cost_usd != before_usd


def test_later_costs_are_checked_too():
    solver = SiteSolver("cuts")
    solver.solve(PROBLEM)
    with pytest.raises(InputError, match="a cost per MWh of battery"):
        solver.solve(changed(PROBLEM, "battery", running_cost=1.0))
    with pytest.raises(InputError, match="cost of PV is nan"):
        solver.solve(changed(PROBLEM, "pv", yearly_cost=np.nan))


def test_the_round_limit_and_a_failing_master_fall_back(monkeypatch):
    problem = changed(PROBLEM, "battery", yearly_cost=CHEAP_BATTERY)
    expected = ("banded", pytest.approx(solve(problem).cost_usd))
    with monkeypatch.context() as patch:
        patch.setattr(cuts, "MAX_ROUNDS", 1)
        limited = solve(problem)
    monkeypatch.setitem(master._OPTIONS, "simplex_iteration_limit", 0)
    failing = solve(problem)
    assert (limited.method, limited.cost_usd) == expected
    assert (failing.method, failing.cost_usd) == expected


def test_cuts_run_after_highs_has_used_two_threads():
    other = highspy.Highs()
    other.resetGlobalScheduler(True)
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 2)
    other.addVar(0, 1)
    other.run()
    assert solve(PROBLEM).method == "cuts"
