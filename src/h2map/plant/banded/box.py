"""Variables between two bounds, and the part of Newton's step that concerns each one alone.

Each bound has a slack and a dual, and a step aims their product at a target. A variable's step
then follows from the change in the value of what it does, and from that of its size:

    dx = drift + give * change of value + follow * change of size

`give` is large far from both bounds, and `follow` is near the share of the nearer one. Where the
bounds meet, `give` is 0, so a least load of 1 needs no special care.

The speed of memory limits these loops. So the steps of slacks and duals are worked out again
wherever they are needed, and never stored.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.plant.banded.programme import UNIT
from h2map.plant.banded.stencil import vectorised

#: Any target is valid, so single precision does no harm.
Targets = NDArray[np.float32]
#: Gondzio's corrector moves products to within this factor of the goal.
SPREAD = 5.0


class Box(NamedTuple):
    """Arrays by [variable, hour], or by [side, variable, hour] with the lower bound first.

    A bound that does not exist keeps a slack of 1 and a dual of 0.
    """

    x: Floats
    slack: Floats
    dual: Floats
    #: The bounds are `shares[share_row[side, v]]` times the size `size_of[v]`.
    shares: Floats
    share_row: NDArray[np.int64]
    size_of: NDArray[np.int64]
    movable: NDArray[np.bool_]
    #: The multiple of the common goal at which a variable's products aim.
    weight: Floats
    #: A variable's cost, less the value of what it does.
    net_cost: Floats
    drift: Floats
    give: Floats
    follow: Floats
    #: The rows of `give` and then those of `follow`, in the same memory.
    responses: Floats


class Aim(NamedTuple):
    """How to correct a step, had it been taken with these primal and dual lengths."""

    goal: float
    primal: float
    dual: float
    #: Gondzio's corrector if true, else Mehrotra's.
    recentre: bool


def box_around(
    x: Floats,
    z: Floats,
    size_of: NDArray[np.int64],
    shares: Floats,
    bounded: NDArray[np.bool_],
    movable: NDArray[np.bool_],
    weight: Floats,
    product: float,
) -> Box:
    """A box in which each slack times its dual is `product` times its weight."""
    lower, upper = shares * z[size_of, np.newaxis]
    slack = np.where(bounded, [x - lower, upper - x], 1.0)
    dual = np.where(bounded, product * weight[:, np.newaxis] / slack, 0.0)
    rows = shares.reshape(-1, x.shape[1])
    first: dict[bytes, int] = {}  # Equal rows are read from one place, which stays in the cache.
    places = [first.setdefault(row.tobytes(), i) for i, row in enumerate(rows)]
    share_row = np.array(places, np.int64).reshape(2, -1)
    work = np.zeros((4, *x.shape))
    net_cost, drift, give, follow = work
    bounds = rows, share_row, size_of, movable, weight
    both = work[2:].reshape(-1, x.shape[1])
    return Box(x, slack, dual, *bounds, net_cost, drift, give, follow, both)


def box_of_limits(values: Floats, z: Floats, limits: Floats, product: float) -> Box:
    """A box with a single hour, for values between the plain numbers `limits[side]`."""
    limits = limits[:, :, np.newaxis].copy()
    movable = limits[0] < limits[1]
    bounded = np.isfinite(limits) & movable
    bounds = np.full(len(values), UNIT), np.where(bounded, limits, 0.0), bounded, movable
    return box_around(values.reshape(-1, 1), z, *bounds, np.ones(len(values)), product)


@vectorised
def assess(box: Box, size_cost: Floats) -> tuple[float, float]:
    """The sum of the products, and the cost that the duals do not explain.

    What each size earns from its bounds is taken off `size_cost`.
    """
    x, slack, dual, net_cost, movable = box.x, box.slack, box.dual, box.net_cost, box.movable
    product = doubt = 0.0
    for v in range(len(x)):
        least, most = box.shares[box.share_row[0, v]], box.shares[box.share_row[1, v]]
        rent = 0.0
        for t in range(x.shape[1]):
            product += slack[0, v, t] * dual[0, v, t] + slack[1, v, t] * dual[1, v, t]
            error = net_cost[v, t] - dual[0, v, t] + dual[1, v, t]
            doubt += abs(error) * (1 + abs(x[v, t])) * movable[v, t]
            rent += most[t] * dual[1, v, t] - least[t] * (dual[0, v, t] + error)
        size_cost[box.size_of[v]] -= rent
    return product, doubt


@vectorised
def weigh(box: Box, damping: float, stiffness: Floats, size_force: Floats) -> None:
    """Fill `give` and `follow`, and `drift` for targets of 0. Add what acts on the sizes."""
    slack, dual, net_cost, movable = box.slack, box.dual, box.net_cost, box.movable
    drift, give, follow = box.drift, box.give, box.follow
    for v in range(len(give)):
        least, most = box.shares[box.share_row[0, v]], box.shares[box.share_row[1, v]]
        resistance = force = 0.0
        for t in range(give.shape[1]):
            below = dual[0, v, t] / slack[0, v, t] + damping
            above = dual[1, v, t] / slack[1, v, t]
            soft, span, cost = movable[v, t] / (below + above), most[t] - least[t], net_cost[v, t]
            share = least[t] + soft * above * span
            drift[v, t], give[v, t], follow[v, t] = -soft * cost, soft, share
            resistance += soft * above * below * span * span
            force -= share * cost
        stiffness[box.size_of[v]] += resistance
        size_force[box.size_of[v]] += force


@vectorised
def _steps(slack: float, dual: float, target: float, change: float) -> tuple[float, float]:
    """The steps of a bound's slack and dual, if the variable moves away from it by `change`."""
    slack_step = change if dual > 0 else 0.0
    return slack_step, (target - dual * slack_step) * (1 / slack) - dual


@vectorised
def _corrected(slack: float, dual: float, target: float, change: float, aim: Aim) -> float:
    """A bound's next target."""
    slack_step, dual_step = _steps(slack, dual, target, change)
    product = (slack + aim.primal * slack_step) * (dual + aim.dual * dual_step)
    wanted = min(max(product, aim.goal / SPREAD), aim.goal * SPREAD)
    gondzio = target + max(wanted - product, -aim.goal * SPREAD)
    mehrotra = aim.goal - aim.primal * slack_step * dual_step
    chosen = gondzio if aim.recentre else mehrotra
    return np.float64(np.float32(chosen if dual > 0 else 0.0))


@vectorised
def correct(
    box: Box, dx: Floats, dz: Floats, old: Targets, aim: Aim, new: Targets, size_force: Floats
) -> None:
    """Fill `new` targets that improve on a step, and their `drift`. Add what acts on the sizes."""
    slack, dual, net_cost = box.slack, box.dual, box.net_cost
    drift, give, follow = box.drift, box.give, box.follow
    for v in range(len(dx)):
        least, most = box.shares[box.share_row[0, v]], box.shares[box.share_row[1, v]]
        growth, total = dz[box.size_of[v]], 0.0
        own = Aim(aim.goal * box.weight[v], aim.primal, aim.dual, aim.recentre)
        for t in range(dx.shape[1]):
            rise, fall = dx[v, t] - least[t] * growth, most[t] * growth - dx[v, t]
            low = _corrected(slack[0, v, t], dual[0, v, t], np.float64(old[0, v, t]), rise, own)
            high = _corrected(slack[1, v, t], dual[1, v, t], np.float64(old[1, v, t]), fall, own)
            up, down = low * (1 / slack[0, v, t]), high * (1 / slack[1, v, t])
            force = up - down - net_cost[v, t]
            total += follow[v, t] * force - least[t] * up + most[t] * down
            new[0, v, t], new[1, v, t], drift[v, t] = low, high, give[v, t] * force
        size_force[box.size_of[v]] += total


@vectorised
def respond(box: Box, dx: Floats, dz: Floats, target: Targets) -> tuple[float, float, float, float]:
    """Turn `dx` from the change of value into the step.

    Returns the fastest relative fall of any slack and of any dual, and the sums of each slack's
    step times its dual and times its dual's step.
    """
    slack, dual, drift, give, follow = box.slack, box.dual, box.drift, box.give, box.follow
    # Positive floats sort as their bits do, and only the largest of integers is found in vectors.
    slack_rate = dual_rate = np.float64(0.0).view(np.int64)
    linear = square = 0.0
    for v in range(len(dx)):
        growth = dz[box.size_of[v]]
        for t in range(dx.shape[1]):
            dx[v, t] = drift[v, t] + give[v, t] * dx[v, t] + follow[v, t] * growth
        for side in range(2):
            share, sign = box.shares[box.share_row[side, v]], 1.0 - 2.0 * side
            for t in range(dx.shape[1]):
                s, d = slack[side, v, t], dual[side, v, t]
                change = sign * (dx[v, t] - share[t] * growth)
                ds, dd = _steps(s, d, np.float64(target[side, v, t]), change)
                slack_rate = max(slack_rate, np.float64(-ds * (1 / s)).view(np.int64))
                dual_rate = max(dual_rate, np.float64(-dd / (d + 1e-200)).view(np.int64))
                linear += ds * d
                square += ds * dd
    rates = np.int64(slack_rate).view(np.float64), np.int64(dual_rate).view(np.float64)
    return rates[0], rates[1], linear, square


@vectorised
def move(box: Box, dx: Floats, dz: Floats, target: Targets, primal: float, dual: float) -> None:
    """Take a step with these primal and dual lengths."""
    x, slacks, duals = box.x, box.slack, box.dual
    for v in range(len(dx)):
        growth = dz[box.size_of[v]]
        for t in range(dx.shape[1]):
            x[v, t] += primal * dx[v, t]
        for side in range(2):
            share, sign = box.shares[box.share_row[side, v]], 1.0 - 2.0 * side
            for t in range(dx.shape[1]):
                s, d = slacks[side, v, t], duals[side, v, t]
                change = sign * (dx[v, t] - share[t] * growth)
                ds, dd = _steps(s, d, np.float64(target[side, v, t]), change)
                slacks[side, v, t], duals[side, v, t] = s + primal * ds, d + dual * dd
