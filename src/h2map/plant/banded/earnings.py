"""The most that a unit of each size could earn at given prices.

A part that cannot earn its cost at the prices of an optimum would not make that plant cheaper.
"""

import numpy as np

from h2map.arrays import Floats
from h2map.compiled import compiled
from h2map.plant.banded.programme import Mask, Programme


def earnings(part: Programme, y: Floats, cells: Mask) -> float:
    """What the variables of `part` earn at most, for a unit of the size that bounds them all.

    A battery's `cells` are a balance whose price `y` does not hold. Any price for them gives
    a true upper limit, so a poor one can cost time but never the optimum.
    """
    y = y.copy()
    for own in np.flatnonzero(cells).tolist():
        y[own] = 0.0
        y[own] = _worth_in_store(part, _profit(part, y), own)
    return float((part.shares * _profit(part, y)).max(axis=0).sum())


def lowest_prices(programme: Programme, y: Floats) -> Floats:
    """Prices as optimal as `y`, but lower where it is open, so that further supply earns less.

    While nothing runs on a bus, its price may fall until its keenest user would start. No size
    earns more for that, and no load pays less.
    """
    y = y.copy()
    for row in np.flatnonzero(~programme.stencil.before.any(axis=1)):
        gain = programme.stencil.now[row]
        users = gain < 0
        starts_at_zero = programme.closed[0, gain != 0] & (programme.shares[0, gain != 0] == 0)
        is_open = starts_at_zero.all(axis=0) & (programme.load[row] == 0)
        if users.any() and is_open.any() and not programme.limited[users].any():
            room = (_profit(programme, y)[users] / gain[users, np.newaxis]).min(axis=0)
            y[row] -= np.where(is_open, np.maximum(room, 0.0), 0.0)
    return y


def _profit(part: Programme, y: Floats) -> Floats:
    return part.stencil.apply_transposed(y, np.empty_like(part.cost), base=-part.cost)


def _worth_in_store(part: Programme, profit: Floats, own: int) -> Floats:
    """What stored energy is worth in each hour to an operator who knows all prices."""
    gain, is_level = part.stencil.now[own], part.stencil.before[own] != 0
    is_flow = (gain != 0) & ~is_level
    reach = part.shares[:, is_flow] * gain[is_flow, np.newaxis]
    prices = np.ascontiguousarray(-profit[is_flow] / gain[is_flow, np.newaxis])
    amounts = np.ascontiguousarray(np.abs(reach[1] - reach[0]))
    outflow, room = -reach.min(axis=0).sum(axis=0), part.shares[1, is_level].sum(axis=0)
    worth = np.zeros(part.hours)
    _trade(
        prices,
        amounts,
        outflow,
        room,
        np.zeros((2, prices.size + 1)),
        np.zeros((2, part.hours)),
        worth,
    )
    return worth


@compiled(error_model="numpy", _nrt=False)
def _trade(
    prices: Floats,
    amounts: Floats,
    outflow: Floats,
    room: Floats,
    offers: Floats,
    ends: Floats,
    worth: Floats,
) -> None:
    """Fill `worth` by dynamic programming. `offers` and `ends` are space to work in.

    Each hour gives out `outflow`, and offers to fill the store by `amounts` at `prices`: by
    charging, or by giving out less. Of all offers so far, the cheapest cover the outflow, the next
    fill the `room`, and the rest lapse. Going back in time, the worth changes only where it would
    leave the range of the offers in store.
    """
    price, amount, count = offers[0], offers[1], 1
    amount[0] = room[-1]
    for t in range(len(worth)):
        for j in range(len(prices)):
            i = count
            while i > 0 and price[i - 1] > prices[j, t]:
                price[i], amount[i] = price[i - 1], amount[i - 1]
                i -= 1
            price[i], amount[i] = prices[j, t], amounts[j, t]
            count += 1
        level, kept = -outflow[t], 0
        for i in range(count):
            inside = min(level + amount[i], room[t]) - max(level, 0.0)
            level += amount[i]
            if inside > 1e-12:
                price[kept], amount[kept] = price[i], inside
                kept += 1
        count = kept
        ends[0, t], ends[1, t] = price[0], price[max(count - 1, 0)]
    for t in range(len(worth) - 2, -len(worth) - 1, -1):  # twice around the ring
        worth[t] = min(max(worth[t + 1], ends[0, t]), ends[1, t])
