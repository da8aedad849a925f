"""Joining two flows of which one only passes on the other, as a free compressor does.

Each such pair saves a variable and a balance in every hour.
"""

from itertools import permutations

import numpy as np

from h2map.plant.banded.interior import Optimum
from h2map.plant.banded.programme import Programme
from h2map.plant.banded.screening import minimise_screened


def minimise_joined(programme: Programme) -> Optimum | None:
    """The optimum of the whole programme, or None if none was found."""
    chain = _find_chain(programme)
    if chain is None:
        return minimise_screened(programme)
    row, leader, follower = chain
    now = programme.stencil.now
    ratio = -now[row, leader] / now[row, follower]
    variables, balances = np.arange(now.shape[1]) != follower, np.arange(len(now)) != row
    joined, place = programme.part(variables, balances), int(variables[:leader].sum())
    joined.stencil.now[:, place] += ratio * now[balances, follower]
    joined.cost[place] += ratio * programme.cost[follower]
    optimum = minimise_joined(joined)
    if optimum is None:
        return None
    x = np.insert(optimum.x, follower, ratio * optimum.x[place], axis=0)
    # No bound holds the follower, so at the missing price it breaks even.
    value = np.einsum("i,it->t", now[balances, follower], optimum.y)
    price = (programme.cost[follower] - value) / now[row, follower]
    return optimum._replace(x=x, y=np.insert(optimum.y, row, price, axis=0))


def _find_chain(programme: Programme) -> tuple[int, int, int] | None:
    """A balance of just two flows, the leading one, and one whose bounds then always hold."""
    now, before, _ = programme.stencil
    for row in range(len(now)):
        pair = np.flatnonzero(now[row])
        if len(pair) != 2 or before[:, pair].any() or programme.load[row].any() or len(now) == 1:
            continue
        for leader, follower in permutations(pair.tolist(), 2):
            opposed = now[row, leader] * now[row, follower] < 0
            if opposed and _is_never_negative(programme, leader) and _is_open(programme, follower):
                return row, leader, follower
    return None


def _is_never_negative(programme: Programme, v: int) -> bool:
    return bool(programme.closed[0, v].all() and programme.shares[0, v].min() >= 0)


def _is_open(programme: Programme, v: int) -> bool:
    """Whether the variable may take any value from 0 up."""
    held = programme.limited[v] or programme.bounded[1, v].any() or programme.shares[0, v].any()
    return bool(programme.movable[v].all() and not held)
