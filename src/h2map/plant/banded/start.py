"""Where the interior point method starts, and how hard each bound repels it on its way."""

import numpy as np

from h2map.arrays import Floats
from h2map.plant.banded.newton import Point
from h2map.plant.banded.programme import Programme

#: The first sizes, in mean loads and in hours of storage at that power.
START_POWER = 5.0
START_HOURS = 100.0
#: A limited total starts so many mean loads away from its limit.
START_TOTAL = 0.1
#: The first product of each slack and its dual, as a share of the first cost of an hour.
START_PRODUCT = 0.1
#: With a guess, the first sizes are these multiples of it. No guess counts as less than the least.
POWER_MARGIN = 3.0
STORE_MARGIN = 5.0
LEAST_GUESS = 0.5
GUESSED_PRODUCT = 0.03
#: A bound's weight is this power of its share of the guessed cost, and has a least value.
WEIGHT_POWER = 0.4
LEAST_WEIGHT = 0.03


def first_point(programme: Programme, guess: Floats | None) -> Point:
    """Generous sizes, and each variable well within its bounds. `guess` holds rough sizes."""
    is_level = programme.stencil.before.any(axis=0)
    is_store = np.ones(len(programme.size_cost), bool)
    is_store[programme.size_of[~is_level]] = False
    stored = START_POWER * min(START_HOURS, programme.hours)
    generous = np.where(is_store, stored, START_POWER)
    reach = np.where(is_level, stored, START_POWER)
    weight, product = np.ones(len(reach)), START_PRODUCT
    if guess is not None:
        guess = np.maximum(guess, LEAST_GUESS)
        generous = guess * np.where(is_store, STORE_MARGIN, POWER_MARGIN)
        is_closed = programme.closed.all(axis=(0, 2))
        reach = np.where(is_closed, np.inf, reach / START_POWER)
        weight, product = _weights(programme, guess), GUESSED_PRODUCT
    extra = np.minimum(generous, (programme.max_size - programme.min_size) / 2)
    z = programme.min_size + extra

    x = _within(*programme.bounds(z), reach[:, np.newaxis])
    min_total, max_total = programme.totals[:, programme.limited]
    totals = _within(min_total, max_total, START_TOTAL * programme.hours)
    hourly_cost = float(np.sum(np.abs(programme.size_cost) * extra)) / programme.hours
    return Point(programme, x, z, totals, weight, product * max(hourly_cost, 1.0))


def _within(lower: Floats, upper: Floats, reach: Floats | float) -> Floats:
    """The values nearest to 0 that are `reach` away from both bounds, or midway between them."""
    margin = np.minimum((upper - lower) / 2, reach)
    return np.minimum(np.maximum(lower + margin, 0.0), upper - margin)


def _weights(programme: Programme, guess: Floats) -> Floats:
    """Less for the bounds of a cheap part, as they would keep it far too large for many steps."""
    size_of = programme.size_of
    cost = np.abs(programme.size_cost * guess)[size_of] / np.bincount(size_of)[size_of]
    share = np.divide(cost, cost.max(), out=np.ones_like(cost), where=cost > 0)
    return np.maximum(share**WEIGHT_POWER, LEAST_WEIGHT)
