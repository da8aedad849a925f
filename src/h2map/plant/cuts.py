"""The method `cuts`: the optimum of the whole network from a master problem in a few variables."""

from statistics import median

import numpy as np

from h2map.arrays import Floats
from h2map.parts.components import Component
from h2map.plant.master import Master, NoProgress
from h2map.plant.problem import HOURS_PER_YEAR, Built, Solution
from h2map.plant.shape import Shape
from h2map.plant.sweep import BATTERY, CONSTANT, DEMAND, INPUT, STORE, sweep
from h2map.plant.windows import MAX_CUTS, window_cuts

#: Rounds after which another method takes over. Real sites need a few dozen at most.
MAX_ROUNDS = 1000
#: A size below this, in units of mean demand, is the master's rounding of zero.
_ROUNDING = 1e-11
#: A solar and a mixed plant whose cuts start the master. They affect speed, never the answer.
#: Each gives generation and input as multiples of mean demand, and the share of that generation
#: which is not from the first generator.
_SEEDS = ((1.2, 3.5, 0.0), (1.4, 2.0, 0.4))


class CutSolver:
    """Solves one site. Cuts do not depend on costs, so later solves start from earlier ones."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        battery, count, hours = shape.battery, len(shape.generators), len(shape.load.mw)
        self._battery = (
            float(battery.charge_efficiency),
            float(battery.discharge_efficiency),
            1 / battery.hours,
        )
        self._series = np.empty((count + 2, hours))
        for row, generator in enumerate(shape.generators):
            self._series[row] = generator.most
        self._series[DEMAND] = shape.load.mw
        self._means: list[float] = self._series[:count].mean(axis=1).tolist()
        self._demand_mwh = float(self._series[DEMAND].sum())
        self._years = hours / HOURS_PER_YEAR
        # The units of the master: the mean demand, and the electricity that it takes.
        self._hydrogen_mw = self._demand_mwh / hours
        self._electricity_mw = self._hydrogen_mw * shape.electricity_per_mwh
        self._series[DEMAND] /= self._hydrogen_mw
        self._eps = 1e-10 * max(hours, 100)
        self._tape = np.empty(hours, dtype=np.uint16)
        self._width = count - INPUT
        self._cuts = np.empty((MAX_CUTS, self._width))
        self._last = self._centre = np.ones(self._width)
        self._master = self._new_master()

    def solve(self, shape: Shape) -> Solution | None:
        """The cheapest plant at the costs of `shape`, or None if no plant meets demand.

        It may differ from the solver's own shape only in costs. After NoProgress, start afresh.
        """
        x = self._optimum(self._prices(shape))
        return None if x is None else self._solution(x, shape)

    def _new_master(self) -> Master:
        count, means = len(self._means), self._means
        upper = np.full(self._width - 1, np.inf)
        upper[:count] = [g.max_size / self._electricity_mw for g in self.shape.generators]
        none = [0] * count
        rules = np.array(
            [
                [*none, 0, 1, 0, -1, 0, 0],  # the battery starts at most full
                [*none, 0, 0, 1, 0, -1, 0],  # and so does the store
                [*means, 0, 0, 0, 0, 0, -1],  # generation covers mean demand
                [*none, 1, 0, 0, 0, 0, -1],  # and so does the electrolyser
            ]
        )
        master = Master(upper, rules)
        far = np.zeros(self._width)
        far[INPUT] = 1
        for surplus, size, others_share in _SEEDS:
            x = np.zeros(self._width)
            x[INPUT], x[CONSTANT] = size, 1
            for source, mean in enumerate(means):
                share = others_share / (count - 1) if source else 1 - others_share
                x[source] = surplus * share / max(mean, 0.01)
            found = window_cuts(self._series, self._battery, x, far, -np.inf, self._cuts)
            master.add(self._cuts[:found])
        return master

    def _prices(self, shape: Shape) -> list[float]:
        """USD a year for one unit of each of the master's variables."""
        per_output = shape.electrolyser.yearly_cost / shape.efficiency
        return [
            *(generator.yearly_cost * self._electricity_mw for generator in shape.generators),
            (per_output + shape.compressor.yearly_cost) * self._hydrogen_mw,
            shape.battery.yearly_cost / shape.battery.hours * self._electricity_mw,
            shape.store.yearly_cost * self._hydrogen_mw,
            0.0,
            0.0,
        ]

    def _optimum(self, prices: list[float]) -> Floats | None:
        self._master.drop_idle_cuts()
        self._master.set_costs(np.array(prices) / median([p for p in prices if p] or [1]))
        last = self._last
        for _ in range(MAX_ROUNDS):
            x = self._master.solve()
            if x is None:
                return None
            count = self._separate(x, last)
            if not count:
                self._last = x
                self._master.mark_binding_cuts()
                return x
            if last is not self._last and x.tobytes() == last.tobytes():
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

    def _solution(self, plant: Floats, shape: Shape) -> Solution:
        """There is no dispatch, so generators share the plant's use by what each could give."""
        x = [0.0 if value < _ROUNDING else value for value in plant.tolist()]
        made_mwh, output_mw = self._demand_mwh, x[INPUT] * self._hydrogen_mw
        available = [size * mean for size, mean in zip(x, self._means, strict=False)]
        used_mwh = made_mwh * shape.electricity_per_mwh / sum(available)
        rows: list[tuple[Component, float, float]] = [
            (generator, min(size * self._electricity_mw, generator.max_size), share * used_mwh)
            for generator, size, share in zip(shape.generators, x, available, strict=False)
        ]
        rows += [
            (shape.battery, x[BATTERY] * self._electricity_mw / shape.battery.hours, 0.0),
            (shape.electrolyser, output_mw / shape.efficiency, made_mwh / shape.efficiency),
            (shape.compressor, output_mw, made_mwh),
            (shape.store, x[STORE] * self._hydrogen_mw, 0.0),
        ]
        built, cost_usd = {}, 0.0
        for component, size, total_mwh in rows:
            capital_usd = component.yearly_cost * size * self._years
            running_usd = float(component.running_cost) * total_mwh
            built[component.name] = Built(component, size, capital_usd, running_usd, total_mwh)
            cost_usd += capital_usd + running_usd
        return Solution("optimal", "cuts", "", built, {shape.load.name: made_mwh}, cost_usd)
