"""Linear maps that are the same in every hour, and reach back by one hour at most."""

from typing import NamedTuple

import numpy as np

from h2map.arrays import Floats
from h2map.compiled import compiled

#: Compiles a loop over hours so that the processor can work on several hours at once.
vectorised = compiled(error_model="numpy", fastmath=True, _nrt=False)
#: Loops that read the same series many times take so many hours at once, to stay in the cache.
SPAN_HOURS = 1024


class Stencil(NamedTuple):
    """The map from x to `now @ x[t] + before @ x[t - 1]`. Series have one column an hour."""

    now: Floats
    before: Floats
    #: Stands for `before` in the first hour, and acts on the last.
    around: Floats

    def apply(self, series: Floats, out: Floats) -> Floats:
        """Fill `out` with the map's values."""
        rows = out.reshape(len(self.now), series.shape[1])
        _mix(*self, series, rows[:0], rows, True)
        return out

    def take_from(self, whole: Floats, series: Floats, out: Floats) -> Floats:
        """Fill `out` with `whole` less the map's values."""
        _mix(-self.now, -self.before, -self.around, series, whole, out, True)
        return out

    def apply_transposed(self, series: Floats, out: Floats, base: Floats | None = None) -> Floats:
        """Fill `out` with `base` plus the transposed map's values, which reach an hour ahead."""
        now, before, around = (matrix.T.copy() for matrix in self)
        _mix(now, before, around, series, out[:0] if base is None else base, out, False)
        return out

    def rows(self, chosen: slice) -> "Stencil":
        """The map to some of the rows."""
        return Stencil(*(matrix[chosen] for matrix in self))

    def beside(self, other: "Stencil") -> "Stencil":
        """The sum of two maps, which acts on their series one above the other."""
        return Stencil(*(np.hstack(pair) for pair in zip(self, other, strict=True)))

    def times(self, other: "Stencil") -> "Stencil":
        """The map with a row for each pair of rows, whose entries are their products."""
        products = (a[:, np.newaxis] * b for a, b in zip(self, other, strict=True))
        return Stencil(*(product.reshape(-1, self.now.shape[1]) for product in products))


@vectorised
def add_multiple(out: Floats, factor: float, series: Floats) -> None:
    """Add `factor * series` to `out`, as far as both reach."""
    for t in range(min(len(out), len(series))):
        out[t] += factor * series[t]


@vectorised
def dot(first: Floats, second: Floats) -> float:
    """The scalar product, on one thread."""
    total = 0.0
    for t in range(len(first)):
        total += first[t] * second[t]
    return total


@vectorised
def _mix(
    now: Floats,
    before: Floats,
    around: Floats,
    series: Floats,
    base: Floats,
    out: Floats,
    backward: bool,
) -> None:
    for a in range(0, out.shape[1], SPAN_HOURS):
        b = min(a + SPAN_HOURS, out.shape[1])
        for i in range(len(out)):
            row = out[i, a:b]
            for t in range(len(row)):
                row[t] = 0.0
            if len(base):
                add_multiple(row, 1.0, base[i, a:b])
            for j in range(len(series)):
                if now[i, j] != 0:
                    add_multiple(row, now[i, j], series[j, a:b])
                if before[i, j] != 0 and backward:
                    first = max(a, 1)
                    add_multiple(out[i, first:b], before[i, j], series[j, first - 1 :])
                elif before[i, j] != 0:
                    add_multiple(row, before[i, j], series[j, a + 1 :])
    end, other_end = (0, -1) if backward else (-1, 0)
    for i in range(len(out)):
        for j in range(len(series)):
            out[i, end] += around[i, j] * series[j, other_end]
