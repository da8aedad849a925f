"""The method `cuts`: the optimum of the whole network from a master problem in seven variables."""

from dataclasses import replace
from statistics import median

import numpy as np

from h2map.arrays import Floats
from h2map.plant.checks import (
    check_costs,
    check_problem,
    has_unlimited_source,
    lacks_energy,
    require_cuts,
    why_infeasible,
)
from h2map.plant.master import Master, NoProgress
from h2map.plant.problem import TIME_LIMIT_S, Plant, Problem, Solution, UnitCosts
from h2map.plant.sweep import BATTERY, INPUT, PV, STORE, WIND, sweep
from h2map.plant.windows import MAX_CUTS, window_cuts

#: Rounds after which `lp` takes over. Real sites need a few dozen at most.
MAX_ROUNDS = 1000
#: A size below this, in units of mean demand, is the master's rounding of zero.
_ROUNDING = 1e-11
#: A solar and a mixed plant whose cuts start the master. They affect speed, never the answer.
#: Each gives generation and input as multiples of mean demand, and the share of wind.
_SEEDS = ((1.2, 3.5, 0.0), (1.4, 2.0, 0.4))


class CutSolver:
    """Solves one site. Cuts do not depend on costs, so later solves start from earlier ones."""

    def __init__(self, problem: Problem, time_limit_s: float = TIME_LIMIT_S) -> None:
        check_problem(problem)
        technology = problem.technology
        require_cuts(technology, problem.costs)
        self._problem = problem
        self._time_limit_s = time_limit_s
        self._battery = (
            float(technology.charge_efficiency),
            float(technology.discharge_efficiency),
            1 / technology.battery_hours,
        )
        self._series = np.array([problem.pv, problem.wind, problem.demand_mw], dtype=np.float64)
        hours = self._series.shape[1]
        self._demand_mwh = float(self._series[2].sum())
        # The units of the master: the mean demand, and the electricity that it takes.
        self._hydrogen_mw = self._demand_mwh / hours
        self._electricity_mw = self._hydrogen_mw * technology.plant_mwh_per_mwh
        self._series[2] /= self._hydrogen_mw
        self._eps = 1e-10 * max(hours, 100)
        self._tape = np.empty(hours, dtype=np.uint16)
        self._cuts = np.empty((MAX_CUTS, 8))
        self._last = self._centre = np.ones(7)
        self._lacks_energy = lacks_energy(problem)
        self._master = self._new_master()

    def solve(self, costs: UnitCosts) -> Solution:
        """The cheapest plant at these costs."""
        check_costs(costs)
        require_cuts(self._problem.technology, costs)
        try:
            x = None if self._lacks_energy else self._optimum(costs)
        except NoProgress:
            from h2map.plant.lp import solve_lp

            self._master = self._new_master()
            return solve_lp(replace(self._problem, costs=costs), None, self._time_limit_s)
        if x is None:
            return Solution("infeasible", "cuts", why_infeasible(self._problem))
        return self._solution(x, costs)

    def _new_master(self) -> Master:
        upper = np.full(7, np.inf)
        upper[PV] = self._problem.pv_max_mw / self._electricity_mw
        upper[WIND] = self._problem.wind_max_mw / self._electricity_mw
        pv, wind = self._series[:2].mean(axis=1)
        rules = np.array(
            [
                [0, 0, 0, 1, 0, -1, 0, 0],  # the battery starts at most full
                [0, 0, 0, 0, 1, 0, -1, 0],  # and so does the store
                [pv, wind, 0, 0, 0, 0, 0, -1],  # generation covers mean demand
                [0, 0, 1, 0, 0, 0, 0, -1],  # and so does the electrolyser
            ]
        )
        master = Master(upper, rules)
        far = np.eye(7)[INPUT]
        for surplus, size, wind_share in _SEEDS:
            x = np.zeros(7)
            x[INPUT] = size
            x[PV] = surplus * (1 - wind_share) / max(pv, 0.01)
            x[WIND] = surplus * wind_share / max(wind, 0.01)
            count = window_cuts(self._series, self._battery, x, far, -np.inf, self._cuts)
            master.add(self._cuts[:count])
        return master

    def _prices(self, costs: UnitCosts) -> Floats:
        """USD a year for one unit of each of the master's variables."""
        efficiency = self._problem.technology.electrolyser_efficiency
        prices = np.zeros(7)
        prices[PV] = costs.pv_per_mw * self._electricity_mw
        prices[WIND] = costs.wind_per_mw * self._electricity_mw
        prices[INPUT] = costs.electrolyser_per_mw / efficiency + costs.compressor_per_mw
        prices[INPUT] *= self._hydrogen_mw
        prices[BATTERY] = costs.battery_per_mwh * self._electricity_mw
        prices[STORE] = costs.storage_per_mwh * self._hydrogen_mw
        return prices

    def _optimum(self, costs: UnitCosts) -> Floats | None:
        prices = self._prices(costs)
        self._master.drop_idle_cuts()
        self._master.set_costs(prices / median([price for price in prices if price] or [1]))
        last = self._last
        for _ in range(MAX_ROUNDS):
            x = self._master.solve()
            if x is None:
                if has_unlimited_source(self._problem):
                    raise NoProgress("infeasible without a cap")
                return None
            count = self._separate(x, last)
            if not count:
                self._last = x
                self._master.mark_binding_cuts()
                return x
            if np.array_equal(x, last) and last is not self._last:
                raise NoProgress("the master ignores a cut")
            self._master.add(self._cuts[:count])
            last = x
        raise NoProgress("round limit")

    def _separate(self, x: Floats, last: Floats) -> int:
        """Write the cuts that plant `x` violates, and return their number."""
        series, battery, eps, cuts = self._series, self._battery, self._eps, self._cuts
        count = window_cuts(series, battery, x, last, eps, cuts)
        if count or x[BATTERY] == 0:
            self._centre = x
            return count
        count = sweep(series, battery, x, eps, self._tape, cuts)
        if count:  # a mean of recent plants swings less than they do, and gives deeper cuts
            self._centre = (self._centre + x) / 2
            count += sweep(series, battery, self._centre, eps, self._tape, cuts[count:])
        return count

    def _solution(self, x: Floats, costs: UnitCosts) -> Solution:
        problem = self._problem
        x = np.where(x < _ROUNDING, 0.0, x)
        output_mw = float(x[INPUT]) * self._hydrogen_mw
        plant = Plant(
            pv_mw=min(float(x[PV]) * self._electricity_mw, problem.pv_max_mw),
            wind_mw=min(float(x[WIND]) * self._electricity_mw, problem.wind_max_mw),
            battery_mwh=float(x[BATTERY]) * self._electricity_mw,
            electrolyser_mw=output_mw / problem.technology.electrolyser_efficiency,
            compressor_mw=output_mw,
            storage_mwh=float(x[STORE]) * self._hydrogen_mw,
        )
        capital_usd = float(self._prices(costs) @ x) * problem.years
        return Solution(
            "optimal",
            "cuts",
            plant=plant,
            cost_usd=capital_usd + costs.water_usd_per_mwh * self._demand_mwh,
            hydrogen_made_mwh=self._demand_mwh,
            hydrogen_delivered_mwh=self._demand_mwh,
        )
