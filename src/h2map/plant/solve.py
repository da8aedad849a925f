"""Size a plant by the fastest method that is exact for it.

Each method is imported only when it is used, as PyPSA and numba take long to load.
"""

from typing import TYPE_CHECKING

from h2map.errors import InputError
from h2map.plant.accounts import settle_sizes, solution_of
from h2map.plant.checks import check_costs, check_problem
from h2map.plant.customise import CustomiseError
from h2map.plant.feasibility import is_unlimited, lacks_energy, why_infeasible
from h2map.plant.problem import TIME_LIMIT_S, Problem, Solution
from h2map.plant.shape import OtherShape, Shape, match

if TYPE_CHECKING:
    from h2map.plant.cuts import CutSolver

METHODS = ("auto", "cuts", "banded", "lp")


def choose_method(problem: Problem, method: str = "auto", customise: str | None = None) -> str:
    """The method that is tried first. Asking for `cuts` where it is not exact is an InputError.

    The function `customise` is not run. Whether `banded` can solve its network shows only later.
    """
    if _shape_for_cuts(problem, method, customise):
        return "cuts"
    return "lp" if method == "lp" else "banded"


def solve(
    problem: Problem,
    method: str = "auto",
    customise: str | None = None,
    time_limit_s: float = TIME_LIMIT_S,
) -> Solution:
    """Find the cheapest plant. `Solution.method` names the method that gave the answer.

    `customise` is "file.py:function" or "package.module:function". The time limit holds for
    `lp`, also where another method falls back to it.
    """
    return SiteSolver(method, customise, time_limit_s).solve(problem)


class SiteSolver:
    """Solves one problem after another, and keeps its cuts for as long as only costs differ."""

    def __init__(
        self,
        method: str = "auto",
        customise: str | None = None,
        time_limit_s: float = TIME_LIMIT_S,
    ) -> None:
        self._method = method
        self._customise = customise
        self._time_limit_s = time_limit_s
        self._cuts: CutSolver | None = None

    def solve(self, problem: Problem) -> Solution:
        """The cheapest plant. Do not change a problem's arrays in place between two calls."""
        shape = _shape_for_cuts(problem, self._method, self._customise)
        if shape and self._cuts and shape.differs_only_in_costs(self._cuts.shape):
            check_costs(problem)
        else:
            check_problem(problem)
            self._cuts = None
            if self._customise:
                return self._by_network(problem, self._method)
            if lacks_energy(problem):
                method = choose_method(problem, self._method)
                return Solution("infeasible", method, why_infeasible(problem))
        if shape and (solution := self._by_cuts(problem, shape)):
            return solution
        if self._method != "lp" and (solution := _by_banded(problem)):
            return solution
        return self._by_network(problem, "lp")

    def _by_cuts(self, problem: Problem, shape: Shape) -> Solution | None:
        from h2map.plant.cuts import CutSolver
        from h2map.plant.master import NoProgress

        try:
            self._cuts = self._cuts or CutSolver(shape)
            if solution := self._cuts.solve(shape):
                return solution
            if not is_unlimited(problem):
                return Solution("infeasible", "cuts", why_infeasible(problem))
        except NoProgress:
            pass
        self._cuts = None
        return None

    def _by_network(self, problem: Problem, method: str) -> Solution:
        from h2map.plant.optimise import optimise_network

        try:
            return optimise_network(problem, method, self._customise, self._time_limit_s).solution
        except CustomiseError as error:
            return Solution("failed", choose_method(problem, method, self._customise), str(error))


def _by_banded(problem: Problem) -> Solution | None:
    from h2map.plant.banded import solve_banded

    if operation := solve_banded(problem):
        return solution_of(problem, settle_sizes(problem, operation), "banded")
    return None


def _shape_for_cuts(problem: Problem, method: str, customise: str | None) -> Shape | None:
    """The problem as `cuts` sees it, if that is the method to use."""
    if method not in METHODS:
        raise InputError(f"There is no solver method {method!r}. Use one of {', '.join(METHODS)}.")
    if method not in ("auto", "cuts"):
        return None
    try:
        if customise:
            raise OtherShape(f"the customise function {customise}")
        return match(problem)
    except OtherShape as feature:
        if method == "auto":
            return None
        raise InputError(
            f"The method cuts cannot model {feature}. Set solver.method to auto."
        ) from None
