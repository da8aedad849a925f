"""Newton's step for the whole programme.

`box` gives each variable's step in terms of the steps of the prices y and the sizes z. Putting
that into the balances, A dx = shortfall, leaves the equations of `ring`, with S = A give A' and
B = A follow. The sizes lie in a box of their own, which has a single hour, and so do the limited
totals. Each total must equal the sum of its variable, and the price u of that joins the border.
"""

from itertools import repeat

import numpy as np

from h2map.arrays import Floats
from h2map.plant.banded import box
from h2map.plant.banded.programme import Programme
from h2map.plant.banded.ring import Ring
from h2map.plant.banded.stencil import Stencil, add_multiple, dot

#: Added to the diagonal of S, as a share and as a number, as balances may repeat or be empty.
RELATIVE_SHIFT = 1e-15
ABSOLUTE_SHIFT = 1e-13


class Step:
    """A change of x, y, z, the totals and their prices u, and the targets that it aims at."""

    def __init__(self, programme: Programme) -> None:
        self.x = np.zeros(programme.cost.shape)
        self.y = np.zeros(programme.load.shape)
        self.z = np.zeros(len(programme.size_cost))
        self.u = np.zeros(programme.limited.sum())
        self.totals = np.zeros((len(self.u), 1))
        #: For each of a point's boxes, the change and the targets.
        self.changes = self.x, self.z.reshape(-1, 1), self.totals
        self.targets = [np.zeros((2, *change.shape), np.float32) for change in self.changes]
        #: The multiples of it that bring a first slack and a first dual to zero.
        self.primal = self.dual = 0.0
        #: The sums of each slack's step times its dual, and times its dual's step.
        self.linear = self.square = 0.0


class Point:
    """Flows and levels x, prices y and sizes z. Call `measure` and `predict` after each move."""

    def __init__(
        self,
        programme: Programme,
        x: Floats,
        z: Floats,
        totals: Floats,
        weight: Floats,
        product: float,
    ) -> None:
        self._programme = programme
        self.x, self.y, self.z = x, np.zeros_like(programme.load), z
        self._u = np.zeros_like(totals)
        self._limited = np.flatnonzero(programme.limited)
        bounds = programme.size_of, programme.shares, programme.bounded, programme.movable
        size_limits = np.array([programme.min_size, programme.max_size])
        self._hourly = box.box_around(x, z, *bounds, weight, product)
        self._sizes = box.box_of_limits(z, z, size_limits, product)
        self._totals = box.box_of_limits(totals, z, programme.totals[:, self._limited], product)
        self._boxes = self._hourly, self._sizes, self._totals
        self._open = np.flatnonzero(self._sizes.movable)
        weights = (np.count_nonzero(each.dual, axis=2) * each.weight for each in self._boxes)
        #: The sum of the weights of all bounds.
        self.weight = float(sum(map(np.sum, weights))) or 1.0
        self._shortfall, self._total_shortfall = np.empty_like(self.y), np.empty_like(totals)
        self._negated = Stencil(*(-matrix for matrix in programme.stencil))
        self._prepare_ring()

    def _prepare_ring(self) -> None:
        """List the maps that fill each of the ring's blocks from `give` and `follow`."""
        stencil, give, both = self._programme.stencil, self._hourly.give, self._hourly.responses
        split = int(np.sum(~stencil.before.any(axis=1)))
        local, linked = stencil.rows(slice(split)), stencil.rows(slice(split, None))
        # Which variables each column of the border acts on. The sizes come first.
        sized, summed = np.zeros((2, len(self._open) + len(self._limited), len(give)))
        sized[: len(self._open)] = self._programme.size_of == self._open[:, np.newaxis]
        summed[len(self._open) :] = np.eye(len(give))[self._limited]
        sizes, totals = Stencil(sized, sized, sized), Stencil(summed, summed, summed)
        self._ring = ring = Ring(split, len(linked.now), len(sized), self._programme.hours)
        hour_before = Stencil(np.zeros_like(linked.now), linked.now, linked.now)
        self._assembly = [
            (local.times(local), give, ring.local.own),
            (local.times(linked), give, ring.local.left),
            (local.times(totals).beside(local.times(sizes)), both, ring.local.border),
            (linked.times(linked), give, ring.linked.own),
            (linked.times(hour_before), give, ring.linked.previous),
            (linked.times(totals).beside(linked.times(sizes)), both, ring.linked.border),
        ]

    def _sums(self, series: Floats) -> Floats:
        """The sum over the hours for each limited variable."""
        return np.array([series[v].sum() for v in self._limited])

    def measure(self) -> tuple[float, float, float, float]:
        """The cost, the sum of products, the rest of the gap, and the largest shortfall."""
        programme, (hourly, sizes, totals) = self._programme, self._boxes
        shortfall = programme.stencil.take_from(programme.load, self.x, self._shortfall)
        self._total_shortfall = totals.x[:, 0] - self._sums(self.x)
        self._negated.apply_transposed(self.y, hourly.net_cost, base=programme.cost)
        for v, price in zip(self._limited, self._u, strict=True):
            hourly.net_cost[v] -= price
        sizes.net_cost[:, 0], totals.net_cost[:, 0] = programme.size_cost, self._u

        product, doubt = box.assess(hourly, sizes.net_cost.ravel())
        for each in (sizes, totals):
            more_product, more_doubt = box.assess(each, np.zeros_like(self.z))
            product, doubt = product + more_product, doubt + more_doubt
        sizes.net_cost[:, 0] = programme.size_cost
        doubt += abs(dot(self.y.ravel(), shortfall.ravel()) + dot(self._u, self._total_shortfall))
        cost = dot(programme.cost.ravel(), self.x.ravel()) + dot(programme.size_cost, self.z)
        largest = max(
            shortfall.max(), -shortfall.min(), *abs(self._total_shortfall) / programme.hours
        )
        return cost + programme.fixed_cost, product, doubt, largest

    def predict(self, damping: float, step: Step) -> None:
        """Factor the equations, and fill a step whose targets are 0. `damping` limits `give`."""
        stiffness, force = np.zeros((2, len(self.z)))
        for each, targets in zip(self._boxes, step.targets, strict=True):
            box.weigh(each, damping, stiffness, force)
            targets[:] = 0.0
        for stencil, weights, blocks in self._assembly:
            stencil.apply(weights, blocks)
        for blocks in (self._ring.local.own, self._ring.linked.own):
            for i in range(len(blocks)):
                blocks[i, i] *= 1 + RELATIVE_SHIFT
                blocks[i, i] += ABSOLUTE_SHIFT
        self._ring.factor(self._corner(stiffness))
        self._solve(force, step)

    def _corner(self, stiffness: Floats) -> Floats:
        """The lower half of H."""
        (hourly, sizes, totals), chosen = self._boxes, self._open
        give = (self._sums(hourly.give) + totals.give[:, 0]) * (1 + RELATIVE_SHIFT) + ABSOLUTE_SHIFT
        corner = np.diag(np.concatenate([stiffness[chosen] + 1 / sizes.give[chosen, 0], -give]))
        is_its_size = hourly.size_of[self._limited, np.newaxis] == chosen
        follow = self._sums(hourly.follow)[:, np.newaxis]
        corner[len(chosen) :, : len(chosen)] = -follow * is_its_size
        return corner

    def correct(self, old: Step, aim: box.Aim, new: Step) -> None:
        """Fill a step that improves on `old`."""
        force = np.zeros_like(self.z)
        for i, each in enumerate(self._boxes):
            box.correct(each, old.changes[i], old.z, old.targets[i], aim, new.targets[i], force)
        self._solve(force, new)

    def _solve(self, force: Floats, step: Step) -> None:
        stencil, (hourly, sizes, totals), chosen = self._programme.stencil, self._boxes, self._open
        stencil.take_from(self._shortfall, hourly.drift, self._ring.values)
        force = force[chosen] + sizes.drift[chosen, 0] / sizes.give[chosen, 0]
        excess = self._sums(hourly.drift) - totals.drift[:, 0] - self._total_shortfall
        border = self._ring.solve(np.concatenate([force, excess]))
        step.y[:], step.z[chosen], step.u[:] = (
            self._ring.values,
            border[: len(chosen)],
            border[len(chosen) :],
        )

        stencil.apply_transposed(step.y, step.x)
        for v, price in zip(self._limited, step.u, strict=True):
            step.x[v] += price
        step.totals[:, 0] = -step.u
        sizes.drift[:, 0] = step.z  # The ring has found their whole step.
        values = step.x, np.zeros_like(sizes.x), step.totals
        slack_rates, dual_rates, linear, square = zip(
            *map(box.respond, self._boxes, values, repeat(step.z), step.targets), strict=True
        )
        step.primal, step.dual = 1 / max(*slack_rates, 1e-9), 1 / max(*dual_rates, 1e-9)
        step.linear, step.square = sum(linear), sum(square)

    def move(self, step: Step, primal: float, dual: float) -> None:
        """Take a step with these primal and dual lengths."""
        for each, change, targets in zip(self._boxes, step.changes, step.targets, strict=True):
            box.move(each, change, step.z, targets, primal, dual)
        add_multiple(self.y.ravel(), dual, step.y.ravel())
        self._u += dual * step.u
