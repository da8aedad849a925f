"""Solving equations in which each hour touches its two neighbours, and all touch a few sizes.

    [ S   B ] [ y ]   [  r ]      S has one small block for each hour and each pair of neighbours.
    [ B' -H ] [ z ] = [ -g ]      The last hour is the neighbour of the first, so they form a ring.

This is Cholesky's method in the order of cyclic reduction. The first stage removes the balances
that hold no level. Each further stage removes every second hour, which leaves a ring half as
long. The hours of a stage do not depend on each other, so every inner loop runs along them, at
full vector speed whatever the shape of the plant. A small dense system for the border remains.
The price of a limited total counts among the sizes z, but has a negative entry in H.

Blocks are stored as [row, column, hour], and `blocks` holds their arithmetic.
"""

from typing import NamedTuple

import numpy as np

from h2map.arrays import Floats
from h2map.plant.banded.blocks import eliminate, recover, reduce, solve_dense
from h2map.plant.banded.stencil import vectorised


class Blocks(NamedTuple):
    """The equations of a ring of hours."""

    own: Floats
    #: Rows of each hour, columns of the hour before it.
    previous: Floats
    border: Floats
    #: The right-hand side as a single column, and later the solution.
    values: Floats


class Stage(NamedTuple):
    """The rows that one stage removes, with their columns in what stays to each side."""

    own: Floats
    left: Floats
    right: Floats
    border: Floats
    values: Floats


def _zeros(rows: int, widths: tuple[int, ...], hours: int) -> list[Floats]:
    return [np.zeros((rows, width, hours)) for width in widths]


class Ring:
    """Fill `local` (balances with no level) and `linked` (the others), then factor and solve."""

    def __init__(self, local: int, linked: int, sizes: int, hours: int) -> None:
        #: Fill this with r before each solve, which turns it into y.
        self.values = np.zeros((local + linked, hours))
        first, second = np.split(self.values.reshape(-1, 1, hours), [local])
        self.local = Stage._make([*_zeros(local, (local, linked, 0, sizes), hours), first])
        ring = Blocks._make([*_zeros(linked, (linked, linked, sizes), hours), second])
        self.linked = ring
        self._halvings = []
        while hours > 1:
            stage = Stage(*_zeros(linked, (linked, linked, linked, sizes, 1), hours // 2))
            hours -= hours // 2
            rest = Blocks(*_zeros(linked, (linked, linked, sizes, 1), hours))
            self._halvings.append((ring, stage, rest))
            ring = rest
        self._last = ring
        nothing = np.zeros((linked, 0, 1))
        self._final = Stage(ring.own, nothing, nothing, ring.border, ring.values)
        self._corner = np.zeros((sizes, sizes))
        self._signs = np.ones(sizes)

    def factor(self, stiffness: Floats) -> None:
        """Factor the equations in place. `stiffness` is the lower half of H."""
        self._corner = corner = stiffness
        self._signs = np.sign(stiffness.diagonal())
        eliminate(*self.local, *self.linked[:3], corner)
        for ring, stage, rest in self._halvings:
            _halve(*ring[:3], *stage[:4], *rest[:3])
            eliminate(*stage, *rest[:3], corner)
        last = self._last
        last.own[:] += last.previous + last.previous.transpose(1, 0, 2)  # its own neighbour
        eliminate(*self._final, *last[:3], corner)

    def solve(self, g: Floats) -> Floats:
        """Turn `values` into y, and return z."""
        z = g.copy()
        reduce(*self.local, self.linked.values, z)
        for ring, stage, rest in self._halvings:
            _deal(ring.values, rest.values, stage.values)
            reduce(*stage, rest.values, z)
        reduce(*self._final, self._last.values, z)
        solve_dense(self._corner.copy(), self._signs, z)
        recover(*self._final, self._last.values, z)
        for ring, stage, rest in reversed(self._halvings):
            recover(*stage, rest.values, z)
            _interleave(ring.values, rest.values, stage.values)
        recover(*self.local, self.linked.values, z)
        return z


@vectorised
def _deal(whole: Floats, even: Floats, odd: Floats) -> None:
    for i in range(whole.shape[0]):
        for j in range(whole.shape[1]):
            source, first, second = whole[i, j], even[i, j], odd[i, j]
            first[-1] = source[-1]  # stands only if the number of hours is odd
            for t in range(len(second)):
                first[t], second[t] = source[2 * t], source[2 * t + 1]


@vectorised
def _interleave(whole: Floats, even: Floats, odd: Floats) -> None:
    for i in range(len(whole)):
        out, first, second = whole[i, 0], even[i, 0], odd[i, 0]
        out[-1] = first[-1]
        for t in range(len(second)):
            out[2 * t], out[2 * t + 1] = first[t], second[t]


@vectorised
def _halve(
    own: Floats,
    previous: Floats,
    border: Floats,
    odd_own: Floats,
    left: Floats,
    right: Floats,
    odd_border: Floats,
    even_own: Floats,
    even_previous: Floats,
    even_border: Floats,
) -> None:
    """Share a ring's blocks between its odd hours, which go, and its even hours, which stay."""
    _deal(own, even_own, odd_own)
    _deal(border, even_border, odd_border)
    _deal(previous, even_previous, left)
    for i in range(len(own)):
        for j in range(len(own)):
            link, out = even_previous[i, j], right[j, i]
            for t in range(len(link) - 1):
                out[t] = link[t + 1]
                link[t + 1] = 0.0
            if len(out) == len(link):  # The last hour goes, and the first is to its right.
                out[-1] = link[0]
                link[0] = 0.0
