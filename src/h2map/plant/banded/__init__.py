"""The method `banded`: an interior point method that knows that an hour touches only the last.

`draft` writes a plant as a linear `programme`, `interior` follows its central path, `newton`
finds each step with the help of `box` and `ring`, and `operation` turns the optimum into a
dispatch, which `waste` tidies.
"""

from h2map.plant.banded.draft import programme_of
from h2map.plant.banded.interior import minimise
from h2map.plant.banded.operation import operation_at
from h2map.plant.problem import Operation, Problem

__all__ = ["solve_banded"]


def solve_banded(problem: Problem) -> Operation | None:
    """The cheapest plant, or None if there is none or the method gives up. It cannot tell which."""
    programme = programme_of(problem)
    if programme is None:
        return None
    optimum = minimise(programme)
    if optimum is None:
        return None
    return operation_at(problem, programme, optimum)
