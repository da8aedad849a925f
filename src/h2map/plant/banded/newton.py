"""Newton's step for the whole programme.

`box` gives each variable's step in terms of the steps of the prices y and the sizes z. Putting
that into the balances, A dx = shortfall, leaves the equations of `ring`, with S = A give A' and
B = A follow. The sizes lie in a box of their own, which has a single hour.
"""

import numpy as np

from h2map.arrays import Floats
from h2map.plant.banded import box
from h2map.plant.banded.programme import UNIT, Programme
from h2map.plant.banded.ring import Ring
from h2map.plant.banded.stencil import Stencil, add_multiple, dot

#: Added to the diagonal of S, as a share and as a number, as balances may repeat or be empty.
RELATIVE_SHIFT = 1e-15
ABSOLUTE_SHIFT = 1e-13


class Step:
    """A change of x, y and z, and the targets that it aims at."""

    def __init__(self, programme: Programme) -> None:
        self.x = np.zeros(programme.cost.shape)
        self.y = np.zeros(programme.load.shape)
        self.z = np.zeros(len(programme.size_cost))
        self.targets = np.zeros((2, *self.x.shape), np.float32)
        self.size_targets = np.zeros((2, len(self.z), 1), np.float32)
        #: The multiples of it that bring a first slack and a first dual to zero.
        self.primal = self.dual = 0.0
        #: The sums of each slack's step times its dual, and times its dual's step.
        self.linear = self.square = 0.0


class Point:
    """Flows and levels x, prices y and sizes z. Call `measure` and `predict` after each move."""

    def __init__(self, programme: Programme, x: Floats, z: Floats, product: float) -> None:
        self._programme = programme
        self.x, self.y, self.z = x, np.zeros_like(programme.load), z
        bounds = programme.size_of, programme.shares, programme.bounded, programme.movable
        self._hourly = box.box_around(x, z, *bounds, product)
        limits = np.array([programme.min_size, programme.max_size])[:, :, np.newaxis]
        is_open = limits[0] < limits[1]
        limited = np.isfinite(limits) & is_open
        bounds = np.full(len(z), UNIT), np.where(limited, limits, 0.0), limited, is_open
        self._sizes = box.box_around(z[:, np.newaxis], z, *bounds, product)
        self._open = np.flatnonzero(is_open)
        self.bound_count = max(int(programme.bounded.sum() + limited.sum()), 1)
        self._shortfall, self._right_side = np.empty((2, *self.y.shape))
        self._prepare_ring()

    def _prepare_ring(self) -> None:
        """List the maps that fill each of the ring's blocks from `give` or `follow`."""
        stencil, give, follow = self._programme.stencil, self._hourly.give, self._hourly.follow
        split = int(np.sum(~stencil.before.any(axis=1)))
        local, linked = stencil.rows(slice(split)), stencil.rows(slice(split, None))
        self._ring = ring = Ring(split, len(linked.now), len(self._open), self.x.shape[1])
        owner = (self._programme.size_of == self._open[:, np.newaxis]).astype(float)
        sizes = Stencil(owner, owner, owner)
        hour_before = Stencil(np.zeros_like(linked.now), linked.now, linked.now)
        self._assembly = [
            (local.times(local), give, ring.local.own),
            (local.times(linked), give, ring.local.left),
            (local.times(sizes), follow, ring.local.border),
            (linked.times(linked), give, ring.linked.own),
            (linked.times(hour_before), give, ring.linked.previous),
            (linked.times(sizes), follow, ring.linked.border),
        ]

    def measure(self) -> tuple[float, float, float, float]:
        """The cost, the sum of products, the rest of the gap, and the largest shortfall."""
        programme, hourly, sizes = self._programme, self._hourly, self._sizes
        shortfall = programme.stencil.apply(self.x, self._shortfall)
        np.subtract(programme.load, shortfall, out=shortfall)
        programme.stencil.apply_transposed(self.y, hourly.net_cost)
        np.subtract(programme.cost, hourly.net_cost, out=hourly.net_cost)

        sizes.net_cost[:, 0] = programme.size_cost
        product, doubt = box.assess(hourly, sizes.net_cost.ravel())
        size_product, size_doubt = box.assess(sizes, np.zeros_like(self.z))
        sizes.net_cost[:, 0] = programme.size_cost
        doubt += size_doubt + abs(dot(self.y.ravel(), shortfall.ravel()))
        cost = dot(programme.cost.ravel(), self.x.ravel()) + dot(programme.size_cost, self.z)
        largest = max(shortfall.max(), -shortfall.min())
        return cost + programme.fixed_cost, product + size_product, doubt, largest

    def predict(self, damping: float, step: Step) -> None:
        """Factor the equations, and fill a step whose targets are 0. `damping` limits `give`."""
        stiffness, force = np.zeros((2, len(self.z)))
        for each in (self._hourly, self._sizes):
            box.weigh(each, damping, stiffness, force)
        for stencil, weights, blocks in self._assembly:
            stencil.apply(weights, blocks)
        for blocks in (self._ring.local.own, self._ring.linked.own):
            for i in range(len(blocks)):
                blocks[i, i] *= 1 + RELATIVE_SHIFT
                blocks[i, i] += ABSOLUTE_SHIFT
        self._ring.factor(stiffness[self._open] + 1 / self._sizes.give[self._open, 0])
        step.targets[:], step.size_targets[:] = 0.0, 0.0
        self._solve(force, step)

    def correct(self, old: Step, aim: box.Aim, new: Step) -> None:
        """Fill a step that improves on `old`."""
        force, dz = np.zeros_like(self.z), old.z.reshape(-1, 1)
        box.correct(self._hourly, old.x, old.z, old.targets, aim, new.targets, force)
        box.correct(self._sizes, dz, old.z, old.size_targets, aim, new.size_targets, force)
        self._solve(force, new)

    def _solve(self, force: Floats, step: Step) -> None:
        stencil, sizes, chosen = self._programme.stencil, self._sizes, self._open
        stencil.apply(self._hourly.drift, self._right_side)
        np.subtract(self._shortfall, self._right_side, out=self._right_side)
        force = force[chosen] + sizes.drift[chosen, 0] / sizes.give[chosen, 0]
        step.z[chosen] = self._ring.solve(self._right_side, force, step.y)

        stencil.apply_transposed(step.y, step.x)
        hourly = box.respond(self._hourly, step.x, step.z, step.targets)
        sizes.drift[:, 0] = step.z  # The ring has found their whole step.
        sized = box.respond(sizes, np.zeros_like(sizes.x), step.z, step.size_targets)
        step.primal = 1 / max(hourly[0], sized[0], 1e-9)
        step.dual = 1 / max(hourly[1], sized[1], 1e-9)
        step.linear, step.square = hourly[2] + sized[2], hourly[3] + sized[3]

    def move(self, step: Step, primal: float, dual: float) -> None:
        """Take a step with these primal and dual lengths."""
        box.move(self._hourly, step.x, step.z, step.targets, primal, dual)
        box.move(self._sizes, step.z.reshape(-1, 1), step.z, step.size_targets, primal, dual)
        add_multiple(self.y.ravel(), dual, step.y.ravel())
