"""Newton's step towards a point at which each bound's slack times its dual meets a target.

A variable has only its own two bounds, so its step follows from those of the prices y and of
its size z:

    dx = give * (force + A' dy) + follow * dz

`give` is large far from both bounds, and `follow` is the share of the nearer one. Putting this
into the balances A dx = shortfall leaves the equations of `ring`, with S = A give A' and
B = A follow. Where the bounds meet, `give` is 0, so a least load of 1 needs no special care.
"""

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.plant.banded.programme import Programme
from h2map.plant.banded.ring import Ring
from h2map.plant.banded.stencil import Stencil, vectorised

#: Added to the diagonal of S, as a share and as a number, as balances may repeat or be empty.
RELATIVE_SHIFT = 1e-15
ABSOLUTE_SHIFT = 1e-13


class Point:
    """The unknowns of the method, or a step in them.

    `slack` and `dual` list the lower and upper bounds of x, and then those of z. A bound that
    does not exist keeps a slack of 1 and a dual of 0.
    """

    def __init__(self, programme: Programme) -> None:
        self.x = np.zeros(programme.cost.shape)
        self.z = np.zeros(programme.size_cost.shape)
        self.y = np.zeros(programme.load.shape)
        self.slack = np.zeros(2 * (self.x.size + self.z.size))
        self.dual = np.zeros_like(self.slack)

    def split(self, bounds: Floats) -> tuple[Floats, Floats]:
        """Views of a list of bounds, as [side, variable, hour] and [side, size]."""
        count = 2 * self.x.size
        return bounds[:count].reshape(2, *self.x.shape), bounds[count:].reshape(2, -1)


class Newton:
    """The equations for a step from `point`. Call `measure` and `factor` when it has moved."""

    def __init__(self, programme: Programme, point: Point) -> None:
        self.programme, self.point = programme, point
        #: What each balance lacks, and each variable's cost less the value of what it does.
        self.shortfall = np.empty_like(point.y)
        self.net_cost = np.empty_like(point.x)
        self._give, self._follow, self._drift = np.empty((3, *point.x.shape))
        self._right_side = np.empty_like(point.y)
        self._open = np.flatnonzero(programme.min_size < programme.max_size)

        stencil = programme.stencil
        split = int(np.sum(~stencil.before.any(axis=1)))
        local, linked = stencil.rows(slice(split)), stencil.rows(slice(split, None))
        self._ring = ring = Ring(split, len(linked.now), len(self._open), point.x.shape[1])
        owner = (programme.size_of == self._open[:, np.newaxis]).astype(float)
        sizes = Stencil(owner, owner, owner)
        hour_before = Stencil(np.zeros_like(linked.now), linked.now, linked.now)
        self._assembly = [
            (local.times(local), self._give, ring.local.own),
            (local.times(linked), self._give, ring.local.left),
            (local.times(sizes), self._follow, ring.local.border),
            (linked.times(linked), self._give, ring.linked.own),
            (linked.times(hour_before), self._give, ring.linked.previous),
            (linked.times(sizes), self._follow, ring.linked.border),
        ]

    def measure(self) -> None:
        """Renew `shortfall` and `net_cost`."""
        programme, point = self.programme, self.point
        programme.stencil.apply(point.x, self.shortfall)
        np.subtract(programme.load, self.shortfall, out=self.shortfall)
        programme.stencil.apply_transposed(point.y, self.net_cost)
        np.subtract(programme.cost, self.net_cost, out=self.net_cost)

    def factor(self, damping: Floats) -> None:
        """Factor the equations. Each variable's `damping` limits its `give`."""
        programme, point = self.programme, self.point
        slack, size_slack = point.split(point.slack)
        dual, size_dual = point.split(point.dual)
        stiffness = (size_dual / size_slack).sum(axis=0)
        bounds = programme.size_of, programme.shares, slack, dual
        _weigh(*bounds, programme.movable, damping, self._give, self._follow, stiffness)
        for stencil, weights, blocks in self._assembly:
            stencil.apply(weights, blocks)
        for blocks in (self._ring.local.own, self._ring.linked.own):
            for i in range(len(blocks)):
                blocks[i, i] *= 1 + RELATIVE_SHIFT
                blocks[i, i] += ABSOLUTE_SHIFT
        self._ring.factor(stiffness[self._open])

    def solve(self, target: Floats, step: Point) -> tuple[float, float]:
        """Fill `step`. Return how many such steps bring a slack, and a dual, to zero."""
        programme, point = self.programme, self.point
        slack, size_slack = point.split(point.slack)
        hourly_target, size_target = point.split(target)
        pull = size_target / size_slack
        size_force = pull[0] - pull[1] - programme.size_cost
        bounds = programme.size_of, programme.shares
        weights = self._give, self._follow, self._drift
        _push(*bounds, slack, hourly_target, self.net_cost, *weights, size_force)

        programme.stencil.apply(self._drift, self._right_side)
        np.subtract(self.shortfall, self._right_side, out=self._right_side)
        step.z[self._open] = self._ring.solve(self._right_side, size_force[self._open], step.y)

        programme.stencil.apply_transposed(step.y, step.x)
        slack_step, size_slack_step = step.split(step.slack)
        _move(*bounds, programme.bounded, *weights, step.z, step.x, slack_step)
        size_slack_step[:] = np.where(point.split(point.dual)[1] > 0, [step.z, -step.z], 0.0)
        return _finish(point.slack, point.dual, target, step.slack, step.dual)


@vectorised
def _weigh(
    size_of: NDArray[np.int64],
    shares: Floats,
    slack: Floats,
    dual: Floats,
    movable: NDArray[np.bool_],
    damping: Floats,
    give: Floats,
    follow: Floats,
    stiffness: Floats,
) -> None:
    """Fill `give` and `follow`, and add how strongly the bounds resist a change of each size."""
    for v in range(len(give)):
        total, damp = 0.0, damping[v]
        for t in range(give.shape[1]):
            least, most = shares[0, v, t], shares[1, v, t]
            below, above = dual[0, v, t] / slack[0, v, t], dual[1, v, t] / slack[1, v, t]
            soft = 1 / (below + above + damp)
            give[v, t] = soft if movable[v, t] else 0.0
            follow[v, t] = least + soft * above * (most - least)
            total += soft * above * (below + damp) * (most - least) ** 2
        stiffness[size_of[v]] += total


@vectorised
def _push(
    size_of: NDArray[np.int64],
    shares: Floats,
    slack: Floats,
    target: Floats,
    net_cost: Floats,
    give: Floats,
    follow: Floats,
    drift: Floats,
    size_force: Floats,
) -> None:
    """Fill `drift`, the step at unchanged prices and sizes, and add the forces on the sizes."""
    for v in range(len(give)):
        total = 0.0
        for t in range(give.shape[1]):
            up, down = target[0, v, t] / slack[0, v, t], target[1, v, t] / slack[1, v, t]
            force = up - down - net_cost[v, t]
            drift[v, t] = give[v, t] * force
            total += follow[v, t] * force - shares[0, v, t] * up + shares[1, v, t] * down
        size_force[size_of[v]] += total


@vectorised
def _move(
    size_of: NDArray[np.int64],
    shares: Floats,
    bounded: NDArray[np.bool_],
    give: Floats,
    follow: Floats,
    drift: Floats,
    dz: Floats,
    dx: Floats,
    slack_step: Floats,
) -> None:
    """Turn `dx` from A' dy into the step of x, and fill the steps of its slacks."""
    for v in range(len(give)):
        growth = dz[size_of[v]]
        for t in range(give.shape[1]):
            dx[v, t] = drift[v, t] + give[v, t] * dx[v, t] + follow[v, t] * growth
        for side in range(2):
            sign = 1.0 - 2.0 * side
            for t in range(give.shape[1]):
                change = sign * (dx[v, t] - shares[side, v, t] * growth)
                slack_step[side, v, t] = change if bounded[side, v, t] else 0.0


@vectorised
def _finish(
    slack: Floats, dual: Floats, target: Floats, slack_step: Floats, dual_step: Floats
) -> tuple[float, float]:
    """Fill the steps of the duals, and find the longest steps that keep all signs."""
    # Positive floats sort as their bits do, and the largest of integers is found in vectors.
    slack_rate = dual_rate = np.float64(1e-9).view(np.int64)
    for i in range(len(slack)):
        inverse = 1 / slack[i]
        change = (target[i] - dual[i] * slack_step[i]) * inverse - dual[i]
        dual_step[i] = change
        slack_rate = max(slack_rate, np.float64(-slack_step[i] * inverse).view(np.int64))
        dual_rate = max(dual_rate, np.float64(-change / (dual[i] + 1e-200)).view(np.int64))
    return 1 / np.int64(slack_rate).view(np.float64), 1 / np.int64(dual_rate).view(np.float64)
