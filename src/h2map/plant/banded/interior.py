"""Mehrotra's predictor and corrector, with Gondzio's further correctors.

The point stays strictly within all bounds, and comes to meet the balances on its way. It counts
as an optimum only if the balances hold and the prices prove that no plant is cheaper.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.plant.banded.newton import Newton, Point
from h2map.plant.banded.programme import Programme
from h2map.plant.banded.stencil import add_multiple, dot, vectorised

#: The error to stop at, and the largest to accept if rounding prevents that. Both bound the gap
#: as a share of the cost, and each balance's shortfall as a share of the mean load.
AIM = 1e-8
ACCEPTED = 2e-7
MOST_ITERATIONS = 250
#: The method gives up after so many iterations in which no error fell by a tenth.
PATIENCE = 20
#: Prices beyond this multiple of the highest cost mean that the load cannot be met.
ABSURD_PRICE = 1e10
#: A step goes this share of the way to the nearest bound.
STEP_SHARE = 0.95
CORRECTORS = 2
#: Damping as a share of the mean product of slack and dual, and its least value.
DAMPING = 1e-8
LEAST_DAMPING = 1e-12
START_SIZE = 5.0
START_LEVEL = 50.0
START_MU = 3.0
POWER = 2
BOOST = 0.25
LOW = 0.1
LOG = False


class Optimum(NamedTuple):
    """Flows and levels, sizes, prices and cost, in the programme's units."""

    x: Floats
    z: Floats
    y: Floats
    cost: float


def minimise(programme: Programme) -> Optimum | None:
    """The optimum, or None if none was found."""
    point = _start(programme)
    path = _Path(programme, point)
    absurd = ABSURD_PRICE * max(np.abs(programme.cost).max(), np.abs(programme.size_cost).max(), 1)
    best, least_error = None, ACCEPTED
    records, idle = np.full(2, math.inf), 0
    with np.errstate(all="ignore"):  # A breakdown shows as an error that is not finite.
        for it in range(MOST_ITERATIONS):
            cost, gap, shortfall = path.measure()
            error = max(gap / cost_scale(programme, cost), shortfall)
            if LOG: print(it, cost, gap / cost_scale(programme, cost), path._product / cost_scale(programme, cost), shortfall, point.z.round(2))
            global IT; IT = it
            if not math.isfinite(gap + shortfall) or np.abs(point.y).max() > absurd:
                break
            if error < least_error:
                best = Optimum(point.x.copy(), point.z.copy(), point.y.copy(), cost)
                least_error = error
            errors = np.array([gap, max(shortfall, AIM)])
            idle = 0 if np.any(errors < 0.9 * records) else idle + 1
            records = np.where(errors < 0.9 * records, errors, records)
            if error < AIM or idle > (PATIENCE if best is None else 2):
                break
            path.advance()
    return best


def cost_scale(programme: Programme, cost: float) -> float:
    """What an error in the cost is measured against. A plant may cost nothing at all."""
    return max(abs(cost), 1e-5 * programme.load.shape[1])


def _start(programme: Programme) -> Point:
    """Generous sizes, each variable midway between its bounds, and equal products."""
    point = Point(programme)
    hours = point.x.shape[1]
    is_level = programme.stencil.before.any(axis=0)
    only_levels = ~np.isin(np.arange(len(point.z)), programme.size_of[~is_level])
    generous = np.where(only_levels, min(START_LEVEL, hours), 1.0) * START_SIZE
    span = programme.max_size - programme.min_size
    point.z[:] = programme.min_size + np.minimum(generous, span / 2)

    lower, upper = programme.shares * point.z[programme.size_of, np.newaxis]
    has_lower, has_upper = programme.bounded
    reach = np.where(is_level, min(START_LEVEL, hours), 1.0)[:, np.newaxis] * START_SIZE
    margin = np.where(has_lower & has_upper, np.minimum((upper - lower) / 2, reach), reach)
    lowest = np.where(has_lower, lower + margin, -math.inf)
    highest = np.where(has_upper, upper - margin, math.inf)
    point.x[:] = np.where(programme.movable, np.clip(0.0, lowest, highest), lower)

    slack, size_slack = point.split(point.slack)
    slack[:] = point.x - lower, upper - point.x
    size_slack[:] = point.z - programme.min_size, programme.max_size - point.z
    exists = np.r_[programme.bounded.ravel(), span > 0, (span > 0) & (span < math.inf)]
    point.slack[~exists] = 1.0
    product = START_MU * max(np.abs(programme.size_cost) @ np.minimum(point.z, generous) / hours, 1.0) / 10
    point.dual[:] = np.where(exists, product / point.slack, 0.0)
    return point


class _Path:
    """Moves a point along the central path."""

    def __init__(self, programme: Programme, point: Point) -> None:
        self._programme, self._point = programme, point
        self._newton = Newton(programme, point)
        self._step, self._trial = Point(programme), Point(programme)
        self._target, self._no_target = np.zeros((2, len(point.slack)))
        self._bounds = max(int(np.count_nonzero(point.dual)), 1)
        self._product = math.nan

    def measure(self) -> tuple[float, float, float]:
        """The point's cost, how far that may be from the optimum, and the largest shortfall."""
        programme, point, newton = self._programme, self._point, self._newton
        newton.measure()
        cost = dot(programme.cost.ravel(), point.x.ravel()) + dot(programme.size_cost.copy(), point.z)
        self._product = dot(point.slack, point.dual)
        dual, size_dual = point.split(point.dual)
        size_error = programme.size_cost - size_dual[0] + size_dual[1]
        bounds = programme.size_of, programme.shares, programme.movable
        doubt = _unexplained(*bounds, dual, newton.net_cost, point.x, size_error)
        is_open = programme.min_size < programme.max_size
        doubt += np.abs(size_error * (1 + point.z))[is_open].sum()
        doubt += abs(dot(point.y.ravel(), newton.shortfall.ravel()))
        shortfall = max(newton.shortfall.max(), -newton.shortfall.min())
        return cost + programme.fixed_cost, self._product + doubt, shortfall

    def advance(self) -> None:
        """Take one step from the point that was last measured."""
        point, newton, target = self._point, self._newton, self._target
        mean = self._product / self._bounds
        newton.factor(np.full(len(point.x), max(DAMPING * mean, LEAST_DAMPING)))

        step, trial = self._step, self._trial
        primal, dual = (min(1.0, length) for length in newton.solve(self._no_target, step))
        pairs = point.slack, point.dual, step.slack, step.dual
        left = _product_after(*pairs, primal, dual) / (self._product or 1.0)
        goal = mean * min(max(left, 0.01), 1.0) ** POWER
        _aim(*pairs, goal, 1.0 if min(primal, dual) > 0.1 else primal, target)
        primal, dual = (min(1.0, STEP_SHARE * length) for length in newton.solve(target, step))

        for _ in range(CORRECTORS):
            if min(primal, dual) > 0.7:
                break
            pairs = point.slack, point.dual, step.slack, step.dual
            _recentre(*pairs, min(1.0, primal + BOOST), min(1.0, dual + BOOST), goal, target, LOW)
            lengths = [min(1.0, STEP_SHARE * length) for length in newton.solve(target, trial)]
            if lengths[0] * lengths[1] < 1.02 * primal * dual:
                break
            (primal, dual), step, trial = lengths, trial, step

        for name, length in (("x", primal), ("z", primal), ("slack", primal), ("y", dual), ("dual", dual)):
            add_multiple(getattr(point, name).ravel(), length, getattr(step, name).ravel())


@vectorised
def _unexplained(
    size_of: NDArray[np.int64],
    shares: Floats,
    movable: NDArray[np.bool_],
    dual: Floats,
    net_cost: Floats,
    x: Floats,
    size_error: Floats,
) -> float:
    """The cost of x that the duals do not explain. Their rents are taken off `size_error`."""
    doubt = 0.0
    for v in range(len(x)):
        rent = 0.0
        for t in range(x.shape[1]):
            error = net_cost[v, t] - dual[0, v, t] + dual[1, v, t]
            doubt += abs(error) * (1 + abs(x[v, t])) if movable[v, t] else 0.0
            rent += shares[1, v, t] * dual[1, v, t] - shares[0, v, t] * (dual[0, v, t] + error)
        size_error[size_of[v]] -= rent
    return doubt


@vectorised
def _product_after(
    slack: Floats, dual: Floats, slack_step: Floats, dual_step: Floats, primal: float, length: float
) -> float:
    total = 0.0
    for i in range(len(slack)):
        total += (slack[i] + primal * slack_step[i]) * (dual[i] + length * dual_step[i])
    return total


@vectorised
def _aim(
    slack: Floats,
    dual: Floats,
    slack_step: Floats,
    dual_step: Floats,
    goal: float,
    trust: float,
    target: Floats,
) -> None:
    """Mehrotra's target: the goal, less what the predictor's step leaves out."""
    for i in range(len(slack)):
        target[i] = goal - trust * slack_step[i] * dual_step[i] if dual[i] > 0 else 0.0


@vectorised
def _recentre(
    slack: Floats,
    dual: Floats,
    slack_step: Floats,
    dual_step: Floats,
    primal: float,
    length: float,
    goal: float,
    target: Floats,
    low: float,
) -> None:
    """Gondzio's target: correct the products that a longer step would leave far from the goal."""
    for i in range(len(slack)):
        product = (slack[i] + primal * slack_step[i]) * (dual[i] + length * dual_step[i])
        change = max(min(max(product, goal * low), goal / low) - product, -goal / low)
        target[i] += change if dual[i] > 0 else 0.0
