"""The small linear programme over capacities and starting levels that collects the cuts."""

from functools import cache

import highspy
import numpy as np
from numpy.typing import NDArray

from h2map.plant.quiet import no_banner

Floats = NDArray[np.float64]

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}


class NoProgress(Exception):
    """The cuts cannot finish this problem, so `lp` must."""


@cache
def _greet_unheard() -> None:
    with no_banner():
        highspy.Highs()


class Master:
    """Minimise cost @ x for 0 <= x <= upper, subject to cut[:-1] @ x + cut[-1] >= 0."""

    def __init__(self, upper: Floats) -> None:
        _greet_unheard()
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._width = len(upper)
        self._highs.addVars(self._width, np.zeros(self._width), upper)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(self._width, np.arange(self._width, dtype=np.int32), costs)

    def add(self, cuts: Floats) -> None:
        count, width = len(cuts), self._width
        cuts = cuts / np.maximum(np.abs(cuts[:, :-1]).max(axis=1, keepdims=True) / 16, 1)
        self._highs.addRows(
            count, -cuts[:, -1], np.full(count, np.inf), count * width,
            np.arange(count, dtype=np.int32) * width,
            np.tile(np.arange(width, dtype=np.int32), count), cuts[:, :-1].ravel(),
        )  # fmt: skip

    def solve(self) -> Floats | None:
        """The optimum, or None if there is no feasible point."""
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise NoProgress(self._highs.modelStatusToString(status))
        return np.maximum(self._highs.getSolution().col_value, 0.0) + 0.0
