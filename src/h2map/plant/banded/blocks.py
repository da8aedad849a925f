"""The arithmetic of one stage of `ring`: small blocks, [row, column, hour], many hours at once.

Helpers work on the hours from `a` up to `b`, a span whose blocks fit in the processor's cache.
"""

import numpy as np

from h2map.arrays import Floats
from h2map.plant.banded.stencil import SPAN_HOURS, add_multiple, dot, vectorised


@vectorised
def eliminate(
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
    for a in range(0, own.shape[2], SPAN_HOURS):
        b = a + SPAN_HOURS
        _cholesky(own, a, b)
        _forward(own, left, a, b)
        _forward(own, right, a, b)
        _forward(own, border, a, b)
        _update(rest_own, left, left, same, a, b)
        _update(rest_own, right, right, ahead, a, b)
        _update(rest_previous, right, left, ahead, a, b)
        _update(rest_border, left, border, same, a, b)
        _update(rest_border, right, border, ahead, a, b)
        for k in range(len(border)):
            for i in range(len(corner)):
                for j in range(i + 1):
                    corner[i, j] += dot(border[k, i, a:b], border[k, j, a:b])


@vectorised
def reduce(
    own: Floats,
    left: Floats,
    right: Floats,
    border: Floats,
    values: Floats,
    rest: Floats,
    z: Floats,
) -> None:
    """Fold a stage's right-hand side into those that stay."""
    for a in range(0, own.shape[2], SPAN_HOURS):
        b = a + SPAN_HOURS
        _forward(own, values, a, b)
        _update(rest, left, values, np.bool_(False), a, b)
        _update(rest, right, values, np.bool_(True), a, b)
        for i in range(len(own)):
            for k in range(len(z)):
                z[k] += dot(border[i, k, a:b], values[i, 0, a:b])


@vectorised
def recover(
    own: Floats,
    left: Floats,
    right: Floats,
    border: Floats,
    values: Floats,
    rest: Floats,
    z: Floats,
) -> None:
    """Find a stage's solution from that of the rest."""
    for a in range(0, own.shape[2], SPAN_HOURS):
        b = a + SPAN_HOURS
        for i in range(len(own)):
            out = values[i, 0, a:b]
            for k in range(len(z)):
                add_multiple(out, -z[k], border[i, k, a:b])
            for j in range(left.shape[1]):
                _subtract(out, left[i, j, a:b], rest[j, 0, a:b])
            for j in range(right.shape[1]):
                after = rest[j, 0, a + 1 : b + 1]
                _subtract(out, right[i, j, a:b], after)
                if len(after) < len(out):  # The hour after the last is the first.
                    out[-1] -= right[i, j, -1] * rest[j, 0, 0]
        _backward(own, values, a, b)


@vectorised
def solve_dense(matrix: Floats, signs: Floats, values: Floats) -> None:
    """Divide `values` by a symmetric matrix with pivots of these signs. Spoils its lower half."""
    for j in range(len(values)):
        matrix[j, j] = signs[j] * (abs(matrix[j, j]) + 1e-30)
        for i in range(j + 1, len(values)):
            ratio = matrix[i, j] / matrix[j, j]
            values[i] -= ratio * values[j]
            for k in range(j + 1, i + 1):
                matrix[i, k] -= ratio * matrix[k, j]
    for j in range(len(values) - 1, -1, -1):
        for i in range(j + 1, len(values)):
            values[j] -= matrix[i, j] * values[i]
        values[j] /= matrix[j, j]


@vectorised
def _subtract(out: Floats, first: Floats, second: Floats) -> None:
    for t in range(min(len(out), len(second))):
        out[t] -= first[t] * second[t]


@vectorised
def _subtract_two(out: Floats, p: Floats, q: Floats, r: Floats, s: Floats) -> None:
    for t in range(min(len(out), len(p))):
        out[t] -= p[t] * q[t] + r[t] * s[t]


@vectorised
def _multiply(out: Floats, factors: Floats) -> None:
    for t in range(len(out)):
        out[t] *= factors[t]


@vectorised
def _cholesky(blocks: Floats, a: int, b: int) -> None:
    """Replace each block's lower triangle by its factor L, with the diagonal inverted."""
    for j in range(len(blocks)):
        for i in range(j, len(blocks)):
            for k in range(j):
                _subtract(blocks[i, j, a:b], blocks[i, k, a:b], blocks[j, k, a:b])
        pivot = blocks[j, j, a:b]
        for t in range(len(pivot)):  # Rounding can leave a pivot at or just below zero.
            pivot[t] = 1 / np.sqrt(abs(pivot[t]) + 1e-30)
        for i in range(j + 1, len(blocks)):
            _multiply(blocks[i, j, a:b], pivot)


@vectorised
def _forward(factor: Floats, blocks: Floats, a: int, b: int) -> None:
    """Divide by L."""
    for j in range(blocks.shape[1]):
        for i in range(len(factor)):
            for k in range(i):
                _subtract(blocks[i, j, a:b], factor[i, k, a:b], blocks[k, j, a:b])
            _multiply(blocks[i, j, a:b], factor[i, i, a:b])


@vectorised
def _backward(factor: Floats, values: Floats, a: int, b: int) -> None:
    """Divide one column by the transpose of L."""
    for i in range(len(factor) - 1, -1, -1):
        for k in range(i + 1, len(factor)):
            _subtract(values[i, 0, a:b], factor[k, i, a:b], values[k, 0, a:b])
        _multiply(values[i, 0, a:b], factor[i, i, a:b])


@vectorised
def _update(out: Floats, first: Floats, second: Floats, ahead: np.bool_, a: int, b: int) -> None:
    """Subtract `first' @ second` from the same hour of `out`, or from the hour ahead."""
    shift = 1 if ahead else 0
    wraps = ahead and b >= first.shape[2] and first.shape[2] == out.shape[2]
    for i in range(first.shape[1]):
        for j in range(second.shape[1]):
            target = out[i, j, a + shift : b + shift]
            for k in range(1, len(first), 2):
                p, q = first[k - 1, i, a:b], second[k - 1, j, a:b]
                _subtract_two(target, p, q, first[k, i, a:b], second[k, j, a:b])
            if len(first) % 2:
                _subtract(target, first[-1, i, a:b], second[-1, j, a:b])
            if wraps:
                for k in range(len(first)):
                    out[i, j, 0] -= first[k, i, -1] * second[k, j, -1]
