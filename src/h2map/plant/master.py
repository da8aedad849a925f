"""The small linear programme over capacities and starting levels that collects the cuts."""

from functools import cache

import highspy
import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.compiled import compiled
from h2map.plant.quiet import no_banner

Indices = NDArray[np.int32]

#: The most rows that one solve hands on to the next.
MAX_ROWS = 160
#: Rows are scaled down to this. Any further, and HiGHS's tolerance could hide a violated cut.
_LARGEST = 16.0
#: A smaller value in a solution is rounding, and becomes zero.
_ROUNDING = 1e-12

_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 0,  # Dantzig: weights cost more than they save here
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}


class NoProgress(Exception):
    """The cuts cannot finish this problem, so another method must."""


@cache
def _greet_unheard() -> None:
    with no_banner():
        highspy.Highs()


@compiled()
def _rows(cuts: Floats) -> tuple[int, Floats, Floats, int, Indices, Indices, Floats]:
    """The arguments of `Highs.addRows` for `cuts`, with no coefficient above _LARGEST."""
    count, width = cuts.shape[0], cuts.shape[1] - 1
    lower, values = np.empty(count), np.empty(count * width)
    starts, columns = np.empty(count, np.int32), np.empty(count * width, np.int32)
    filled = 0
    for row in range(count):
        scale = 1 / max(np.abs(cuts[row, :width]).max() / _LARGEST, 1.0)
        starts[row], lower[row] = filled, -cuts[row, width] * scale
        for column in range(width):
            if cuts[row, column]:
                columns[filled], values[filled] = column, cuts[row, column] * scale
                filled += 1
    return count, lower, np.full(count, np.inf), filled, starts, columns[:filled], values[:filled]


class Master:
    """Minimise cost @ x for 0 <= x <= upper, subject to cut[:-1] @ x + cut[-1] >= 0.

    The rows of `rules` stay for good. Other cuts are dropped once they have long been slack.
    """

    def __init__(self, upper: Floats, rules: Floats) -> None:
        _greet_unheard()
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._columns = np.arange(len(upper), dtype=np.int32)
        self._highs.addVars(len(upper), np.zeros(len(upper)), upper)
        self._solves = 0
        self._last_used: list[float] = [np.inf] * len(rules)  # the last solve that a row bound
        self._highs.addRows(*_rows(rules))

    def set_costs(self, costs: Floats) -> None:
        """Replace the objective. HiGHS keeps its basis."""
        self._highs.changeColsCost(len(costs), self._columns, costs)

    def add(self, cuts: Floats) -> None:
        """Add one row for each cut."""
        if self._highs.addRows(*_rows(cuts)) == highspy.HighsStatus.kError:
            raise NoProgress("HiGHS refuses a cut")
        self._last_used += [0] * len(cuts)

    def solve(self) -> Floats | None:
        """The optimum followed by the number 1, or None if there is no feasible point."""
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            # Trust no other verdict from a warm start. HiGHS also refuses to run on one thread
            # after other code in this process has used more, until its scheduler is reset.
            self._highs.resetGlobalScheduler(True)
            self._highs.clearSolver()
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kInfeasible:
                return None
            if status != highspy.HighsModelStatus.kOptimal:
                raise NoProgress(self._highs.modelStatusToString(status))
        self._solution = self._highs.getSolution()
        values = self._solution.col_value
        return np.array([value if value > _ROUNDING else 0.0 for value in (*values, 1.0)])

    def mark_binding_cuts(self) -> None:
        """Note which cuts hold up the present optimum."""
        self._solves += 1
        for row, dual in enumerate(self._solution.row_dual):
            if dual:
                self._last_used[row] = max(self._last_used[row], self._solves)

    def drop_idle_cuts(self) -> None:
        """If there are many cuts, keep those that were last binding: each row slows every round."""
        if len(self._last_used) > MAX_ROWS:
            by_use = np.argsort(self._last_used, kind="stable")
            idle = np.sort(by_use[: -MAX_ROWS * 3 // 4]).astype(np.int32)
            self._highs.deleteRows(len(idle), idle)
            self._last_used = np.delete(self._last_used, idle).tolist()
