"""Solving equations in which each hour touches its two neighbours, and all touch a few sizes.

    [ S   B ] [ y ]   [  r ]      S has one small block for each hour and each pair of neighbours.
    [ B' -H ] [ z ] = [ -g ]      The last hour is the neighbour of the first, so they form a ring.

This is Cholesky's method in the order of cyclic reduction. The first stage removes the balances
that hold no level. Each further stage removes every second hour, which leaves a ring half as
long. The hours of a stage do not depend on each other, so every inner loop runs along them, at
full vector speed whatever the shape of the plant. A small dense system for the sizes remains.

Blocks are stored as [row, column, hour].
"""

from typing import NamedTuple

import numpy as np

from h2map.arrays import Floats
from h2map.plant.banded.stencil import add_multiple, dot, vectorised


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
        self.local = Stage(*_zeros(local, (local, linked, 0, sizes, 1), hours))
        self.linked = ring = Blocks(*_zeros(linked, (linked, linked, sizes, 1), hours))
        self._halvings = []
        while hours > 1:
            stage = Stage(*_zeros(linked, (linked, linked, linked, sizes, 1), hours // 2))
            hours -= hours // 2
            rest = Blocks(*_zeros(linked, (linked, linked, sizes, 1), hours))
            self._halvings.append((ring, stage, rest))
            ring = rest
        self._last = ring
        self._final = Stage(ring.own, *_zeros(linked, (0, 0), 1), ring.border, ring.values)
        self._corner = np.zeros((sizes, sizes, 1))

    def factor(self, stiffness: Floats) -> None:
        """Factor the equations in place. `stiffness` is the diagonal of H."""
        corner = np.diag(stiffness)
        _eliminate(*self.local, *self.linked[:3], corner)
        for ring, stage, rest in self._halvings:
            _halve(*ring[:3], *stage[:4], *rest[:3])
            _eliminate(*stage, *rest[:3], corner)
        last = self._last
        last.own[:] += last.previous + last.previous.transpose(1, 0, 2)  # its own neighbour
        _eliminate(*self._final, *last[:3], corner)
        self._corner[:, :, 0] = corner
        _cholesky(self._corner)

    def solve(self, r: Floats, g: Floats, y: Floats) -> Floats:
        """Fill `y` and return z."""
        z, split = g.copy(), len(self.local.own)
        self.local.values[:, 0], self.linked.values[:, 0] = r[:split], r[split:]
        _reduce(*self.local, self.linked.values, z)
        for ring, stage, rest in self._halvings:
            _deal(ring.values, rest.values, stage.values)
            _reduce(*stage, rest.values, z)
        _reduce(*self._final, self._last.values, z)
        _forward(self._corner, z.reshape(-1, 1, 1))
        _backward(self._corner, z.reshape(-1, 1, 1))
        _recover(*self._final, self._last.values, z)
        for ring, stage, rest in reversed(self._halvings):
            _recover(*stage, rest.values, z)
            _interleave(ring.values, rest.values, stage.values)
        _recover(*self.local, self.linked.values, z)
        y[:split], y[split:] = self.local.values[:, 0], self.linked.values[:, 0]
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


@vectorised
def _subtract(out: Floats, first: Floats, second: Floats) -> None:
    for t in range(min(len(out), len(first), len(second))):
        out[t] -= first[t] * second[t]


@vectorised
def _multiply(out: Floats, factors: Floats) -> None:
    for t in range(len(out)):
        out[t] *= factors[t]


@vectorised
def _cholesky(blocks: Floats) -> None:
    """Replace each block's lower triangle by its factor L, with the diagonal inverted."""
    for j in range(len(blocks)):
        for i in range(j, len(blocks)):
            for k in range(j):
                _subtract(blocks[i, j], blocks[i, k], blocks[j, k])
        pivot = blocks[j, j]
        for t in range(len(pivot)):  # Rounding can leave a pivot at or just below zero.
            pivot[t] = 1 / np.sqrt(abs(pivot[t]) + 1e-30)
        for i in range(j + 1, len(blocks)):
            _multiply(blocks[i, j], pivot)


@vectorised
def _forward(factor: Floats, blocks: Floats) -> None:
    """Divide by L."""
    for j in range(blocks.shape[1]):
        for i in range(len(factor)):
            for k in range(i):
                _subtract(blocks[i, j], factor[i, k], blocks[k, j])
            _multiply(blocks[i, j], factor[i, i])


@vectorised
def _backward(factor: Floats, values: Floats) -> None:
    """Divide one column by the transpose of L."""
    for i in range(len(factor) - 1, -1, -1):
        for k in range(i + 1, len(factor)):
            _subtract(values[i, 0], factor[k, i], values[k, 0])
        _multiply(values[i, 0], factor[i, i])


@vectorised
def _update(out: Floats, first: Floats, second: Floats, ahead: bool) -> None:
    """Subtract `first' @ second` from the same hour of `out`, or from the hour ahead."""
    for i in range(first.shape[1]):
        for j in range(second.shape[1]):
            target = out[i, j, 1:] if ahead else out[i, j]
            for k in range(len(first)):
                _subtract(target, first[k, i], second[k, j])
                if len(target) < first.shape[2]:
                    out[i, j, 0] -= first[k, i, -1] * second[k, j, -1]


@vectorised
def _eliminate(
    own: Floats,
    left: Floats,
    right: Floats,
    border: Floats,
    _values: Floats,
    rest_own: Floats,
    rest_previous: Floats,
    rest_border: Floats,
    corner: Floats,
) -> None:
    """Factor a stage, and fold it into the equations that stay."""
    same, ahead = np.bool_(False), np.bool_(True)  # not literals, which each compile anew
    _cholesky(own)
    _forward(own, left)
    _forward(own, right)
    _forward(own, border)
    _update(rest_own, left, left, same)
    _update(rest_own, right, right, ahead)
    _update(rest_previous, right, left, ahead)
    _update(rest_border, left, border, same)
    _update(rest_border, right, border, ahead)
    for k in range(len(border)):
        for i in range(len(corner)):
            for j in range(i + 1):
                corner[i, j] += dot(border[k, i], border[k, j])


@vectorised
def _reduce(
    own: Floats,
    left: Floats,
    right: Floats,
    border: Floats,
    values: Floats,
    rest: Floats,
    z: Floats,
) -> None:
    """Fold a stage's right-hand side into those that stay."""
    _forward(own, values)
    _update(rest, left, values, np.bool_(False))
    _update(rest, right, values, np.bool_(True))
    for i in range(len(own)):
        for k in range(len(z)):
            z[k] += dot(border[i, k], values[i, 0])


@vectorised
def _recover(
    own: Floats,
    left: Floats,
    right: Floats,
    border: Floats,
    values: Floats,
    rest: Floats,
    z: Floats,
) -> None:
    """Find a stage's solution from that of the rest."""
    for i in range(len(own)):
        out = values[i, 0]
        for k in range(len(z)):
            add_multiple(out, -z[k], border[i, k])
        for j in range(left.shape[1]):
            _subtract(out, left[i, j], rest[j, 0])
        for j in range(right.shape[1]):
            _subtract(out, right[i, j], rest[j, 0, 1:])
            if len(out) == rest.shape[2]:
                out[-1] -= right[i, j, -1] * rest[j, 0, 0]
    _backward(own, values)
