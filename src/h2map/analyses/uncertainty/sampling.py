"""Seeded Latin hypercube draws from uniform and triangular ranges.

The quantiles equal those of `scipy.stats.triang`. Unlike SciPy's Latin hypercube, each name has
its own random stream, so adding a parameter leaves the draws of the others unchanged.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def shares(name: str, draws: int, seed: int) -> NDArray[np.float64]:
    """One number from each of `draws` equal slices of 0 to 1, shuffled.

    Each name has its own stream, so adding a parameter changes the draws of no other.
    """
    random = np.random.default_rng([seed, *name.encode()])
    return (random.permutation(draws) + random.random(draws)) / draws


def quantiles(points: Sequence[float], at: NDArray[np.float64]) -> NDArray[np.float64]:
    """The quantiles of a constant, a uniform (low, high) or a triangle (low, likeliest, high)."""
    low, high = points[0], points[-1]
    if len(points) == 2 or low == high:
        return low + (high - low) * at
    mode = points[1]
    rising = low + np.sqrt(at * (high - low) * (mode - low))
    falling = high - np.sqrt((1 - at) * (high - low) * (high - mode))
    return np.where(at < (mode - low) / (high - low), rising, falling)


def sample(name: str, points: Sequence[float], draws: int, seed: int) -> NDArray[np.float64]:
    """A parameter's value in each draw."""
    return quantiles(points, shares(name, draws, seed))
