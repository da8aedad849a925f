"""Mehrotra's predictor and corrector, with Gondzio's further corrector.

The point stays strictly within all bounds, and comes to meet the balances on its way. It counts
as an optimum only if the balances hold and the prices prove that no plant is cheaper.
"""

import math
from typing import NamedTuple

import numpy as np

from h2map.arrays import Floats
from h2map.plant.banded.box import Aim
from h2map.plant.banded.newton import Point, Step
from h2map.plant.banded.programme import Programme
from h2map.plant.banded.start import first_point

#: The error to stop at, and the largest to accept if rounding prevents that. Both bound the gap
#: as a share of the cost, and each balance's shortfall as a share of the mean load.
STOP_ERROR = 5e-8
ACCEPTED_ERROR = 2e-7
MOST_ITERATIONS = 250
#: The method gives up after so many iterations in which no error fell by a tenth.
PATIENCE = 20
#: Prices beyond this multiple of the highest cost mean that the load cannot be met.
ABSURD_PRICE = 1e10
#: A step goes this share of the way to the nearest bound, and further if the predictor got far.
STEP_SHARE = 0.9
BOLD_STEP_SHARE = 0.99
FAR = 0.7
#: Gondzio's corrector tries to stretch a step by so much, unless it is long enough.
STRETCH = 0.3
LONG_ENOUGH = 0.4
#: Damping keeps the equations solvable where a variable is far from any bound. It is a share of
#: the mean product of slack and dual, and has a least value.
DAMPING = 1e-8
LEAST_DAMPING = 1e-10
#: The less damping, the more rounding upsets the balances. So the least value grows by this
#: factor, up to a limit, whenever the gap is closed and only the balances keep the error up.
DAMPING_GROWTH = 10
MOST_DAMPING = 1e-7


class Optimum(NamedTuple):
    """Flows and levels, sizes, prices and cost, in the programme's units."""

    x: Floats
    z: Floats
    y: Floats
    cost: float


def minimise(
    programme: Programme, guess: Floats | None = None, stop_error: float = STOP_ERROR
) -> Optimum | None:
    """The optimum, or None if none was found. A `guess` of the sizes saves steps."""
    point = first_point(programme, guess)
    steps = Step(programme), Step(programme)
    absurd = ABSURD_PRICE * max(np.abs(programme.cost).max(), np.abs(programme.size_cost).max(), 1)
    best, least_error = None, max(ACCEPTED_ERROR, stop_error)
    records, idle, damping = np.full(2, math.inf), 0, LEAST_DAMPING
    with np.errstate(all="ignore"):  # A breakdown shows as an error that is not finite.
        for _ in range(MOST_ITERATIONS):
            cost, product, doubt, shortfall = point.measure()
            gap = product + doubt
            error = max(gap / cost_scale(programme, cost), shortfall)
            if not math.isfinite(gap + shortfall) or np.abs(point.y).max() > absurd:
                break
            if error < least_error:
                best = Optimum(point.x.copy(), point.z.copy(), point.y.copy(), cost)
                least_error = error
            errors = np.array([gap, max(shortfall, stop_error)])
            idle = 0 if np.any(errors < 0.9 * records) else idle + 1
            records = np.where(errors < 0.9 * records, errors, records)
            if error < stop_error or idle > (PATIENCE if best is None else 2):
                break
            if gap < stop_error * cost_scale(programme, cost) and shortfall > records[1]:
                damping = min(damping * DAMPING_GROWTH, MOST_DAMPING)
            _advance(point, product, damping, *steps)
    return best


def cost_scale(programme: Programme, cost: float) -> float:
    """What an error in the cost is measured against. A plant may cost nothing at all."""
    return max(abs(cost), 1e-5 * programme.hours)


def _advance(point: Point, product: float, least_damping: float, step: Step, trial: Step) -> None:
    """Take one step from a point whose slacks times duals add up to `product`."""
    mean = product / point.weight
    point.predict(max(DAMPING * mean, least_damping), trial)
    primal, dual = _lengths(trial, 1.0)
    # The further the predictor gets, the lower the goal.
    left = (1 - dual) * product + (primal - dual) * trial.linear + primal * dual * trial.square
    goal = mean * min(max(left / (product or 1.0), 0.01), 1.0) ** 3
    # A very short predictor says little about what a whole step leaves out.
    trust = 1.0 if min(primal, dual) > 0.05 else primal
    share = BOLD_STEP_SHARE if min(primal, dual) > FAR else STEP_SHARE
    point.correct(trial, Aim(goal, trust, trust, recentre=False), step)
    primal, dual = _lengths(step, share)

    if min(primal, dual) < LONG_ENOUGH:
        aim = Aim(goal, min(1.0, primal + STRETCH), min(1.0, dual + STRETCH), recentre=True)
        point.correct(step, aim, trial)
        lengths = _lengths(trial, share)
        if math.prod(lengths) > primal * dual:
            (primal, dual), step = lengths, trial
    point.move(step, primal, dual)


def _lengths(step: Step, share: float) -> tuple[float, float]:
    return min(1.0, share * step.primal), min(1.0, share * step.dual)
