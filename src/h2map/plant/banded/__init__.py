"""The method `banded`: an interior point method that knows that an hour touches only the last.

`draft` writes a plant as a linear `programme`. `chains` joins flows that always move together, and
`screening` leaves out the parts whose `earnings` fall short of their cost. From a `start`,
`interior` follows the central path, and `newton` finds each step with the help of `box` and
`ring`. `operation` turns the optimum into a dispatch, which `waste` tidies.
"""

from h2map.plant.banded.chains import minimise_joined
from h2map.plant.banded.draft import programme_of
from h2map.plant.banded.operation import operation_at
from h2map.plant.problem import Operation, Problem

__all__ = ["solve_banded"]


def solve_banded(problem: Problem) -> Operation | None:
    """The cheapest plant, or None if there is none or the method gives up. It cannot tell which."""
    programme = programme_of(problem)
    if programme is None:
        return None
    optimum = minimise_joined(programme)
    if optimum is None:
        return None
    return operation_at(problem, programme, optimum)
