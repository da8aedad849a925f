"""Classes and colours for a map."""

import math
from dataclasses import dataclass
from itertools import pairwise

import matplotlib as mpl
import numpy as np
from matplotlib.colors import to_hex
from numpy.typing import ArrayLike, NDArray

_ROUND_STEPS = (1, 2, 2.5, 5, 10)
MAX_BULK_CLASSES = 8
#: Changes often all have one sign, and so one hue, of which few shades can be told apart.
MAX_BULK_CLASSES_OF_CHANGE = 5


@dataclass(frozen=True)
class Scale:
    """Classes between rising `breaks`. An open end class also holds all that lies beyond it."""

    breaks: tuple[float, ...]
    colours: tuple[str, ...]
    open_below: bool = False
    open_above: bool = False

    def classify(self, values: ArrayLike) -> NDArray[np.intp]:
        """The class of each value."""
        return np.searchsorted(self.breaks[1:-1], values, side="right")

    @property
    def labels(self) -> list[str]:
        """The breaks in as few decimals as show them all exactly. Open ends have none."""
        decimals = next(
            (n for n in range(9) if all(abs(round(b, n) - b) < 1e-10 for b in self.breaks)), 3
        )
        labels = [f"{value + 0.0:,.{decimals}f}".replace("-", "−") for value in self.breaks]
        if self.open_below:
            labels[0] = ""
        if self.open_above:
            labels[-1] = ""
        return labels


def round_step(least: float) -> float:
    """The smallest round number that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in _ROUND_STEPS if step * power >= least * (1 - 1e-9))


def even_breaks(low: float, high: float, most: int = MAX_BULK_CLASSES) -> list[float]:
    """Round, evenly spaced breaks that cover `low` to `high` in about `most` classes or fewer."""
    span = max(high - low, 0.01 * max(abs(low), abs(high))) or 1.0
    step = round_step(span / most)
    first = math.floor(low / step + 1e-9)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return [round(index * step, 10) for index in range(first, last + 1)]


def class_breaks(values: ArrayLike, most: int = MAX_BULK_CLASSES) -> list[float]:
    """Even classes over the bulk of the values, and a few wider ones for each tail.

    The bulk is what lies within Tukey's fences, so a few costly regions do not flatten the rest.
    """
    finite = np.asarray(values, dtype=float)
    finite = finite[np.isfinite(finite)]
    if not finite.size:
        return [0.0, 1.0]
    bulk = _bulk(finite)
    breaks = even_breaks(bulk.min(), bulk.max(), most)
    step = breaks[1] - breaks[0]
    below = [-value for value in reversed(_tail(-finite, -breaks[0], step))]
    if below and finite.min() >= 0:
        below = sorted({max(value, 0.0) for value in below})
    return below + breaks + _tail(finite, breaks[-1], step)


def _bulk(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The values within Tukey's fences, or all of them if those hardly differ."""
    lower, upper = np.percentile(values, [25, 75])
    reach = 1.5 * (upper - lower)
    bulk = values[(values >= lower - reach) & (values <= upper + reach)]
    return bulk if np.ptp(bulk) > 0.005 * np.abs(bulk).max() else values


def _tail(values: NDArray[np.float64], start: float, step: float) -> list[float]:
    """Wider classes over the bulk of what lies above `start`, and one more for all beyond."""
    tail = values[values > start + 1e-9 * step]
    if not tail.size:
        return []
    end = _bulk(tail).max()
    wide = round_step(max((end - start) / 3, step))
    first, last = math.ceil((start + step) / wide - 1e-9), math.ceil(end / wide)
    multiples = {*range(first, last + 1), max(first, math.ceil(tail.max() / wide))}
    return [round(multiple * wide, 10) for multiple in sorted(multiples)]


def make_scale(values: ArrayLike, colours: str, breaks: list[float] | None = None) -> Scale:
    """A scale for `values`, from a matplotlib colour map, with open ends beyond given `breaks`."""
    data = np.asarray(values, dtype=float)
    if not breaks and not np.isfinite(data).any():  # one blank class, with no numbers at its ends
        return Scale((0.0, 1.0), ("#ffffff",), open_below=True, open_above=True)
    edges = list(breaks or class_breaks(data))
    slack = 1e-9 * (edges[-1] - edges[0])
    below, above = bool((data < edges[0] - slack).any()), bool((data > edges[-1] + slack).any())
    if below:
        edges.insert(0, 2 * edges[0] - edges[1])
    if above:
        edges.append(2 * edges[-1] - edges[-2])
    count = len(edges) - 1
    positions = np.linspace(0.02, 0.98, count) if count > 1 else [0.4]
    palette = tuple(to_hex(mpl.colormaps[colours](position)) for position in positions)
    return Scale(tuple(edges), palette, below, above)


def diverging_scale(values: ArrayLike) -> Scale:
    """Blue for less and red for more, pale near zero, in even classes over the values' range."""
    data = np.asarray(values, dtype=float)
    data = data[np.isfinite(data)]
    edges = class_breaks(data, MAX_BULK_CLASSES_OF_CHANGE) if data.any() else [-0.01, 0.01]
    if edges[0] < 0 < edges[-1] and data.any():
        edges = sorted({*edges, 0.0})
    middles = np.array([(low + high) / 2 for low, high in pairwise(edges)])
    longest = max((middles < 0).sum(), (middles > 0).sum(), 1)
    ranks = [np.sign(m) * ((middles * m > 0) & (abs(middles) <= abs(m))).sum() for m in middles]
    colour_map = mpl.colormaps["RdBu_r"]
    palette = tuple(to_hex(colour_map(0.5 + 0.46 * rank / longest)) for rank in ranks)
    return Scale(tuple(edges), palette)
