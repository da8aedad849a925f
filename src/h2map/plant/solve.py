"""Size a plant by the fastest method that is exact for it."""

from h2map.errors import InputError
from h2map.plant.checks import beyond_cuts, check_problem, require_cuts
from h2map.plant.problem import TIME_LIMIT_S, Problem, Solution

METHODS = ("auto", "cuts", "lp")


def choose_method(problem: Problem, method: str = "auto", customise: str | None = None) -> str:
    """Return "cuts" or "lp". Asking for `cuts` where it is not exact is an InputError."""
    if method not in METHODS:
        raise InputError(f"There is no solver method {method!r}. Use one of {', '.join(METHODS)}.")
    if method == "auto":
        return "lp" if beyond_cuts(problem.technology, problem.costs, customise) else "cuts"
    if method == "cuts":
        require_cuts(problem.technology, problem.costs, customise)
    return method


def solve(
    problem: Problem,
    method: str = "auto",
    customise: str | None = None,
    time_limit_s: float = TIME_LIMIT_S,
) -> Solution:
    """Find the cheapest plant. `Solution.method` names the method that gave the answer.

    `customise` is "file.py:function" or "package.module:function". The time limit holds for
    `lp`, also where `cuts` falls back to it. Each method is imported only when it is used.
    """
    if choose_method(problem, method, customise) == "cuts":
        from h2map.plant.cuts import CutSolver

        return CutSolver(problem, time_limit_s).solve(problem.costs)

    check_problem(problem)
    from h2map.plant.lp import solve_lp

    return solve_lp(problem, customise, time_limit_s)
