"""Solving without the parts that are unlikely to be built, and proving that they would not pay.

A rough solve of a few days suggests the sizes, and which parts to leave out. The proof comes from
the prices of the whole series, and a part that could earn its cost at them is put back.
"""

from dataclasses import replace

import numpy as np

from h2map.arrays import HOURS_PER_YEAR, Floats
from h2map.plant.banded.earnings import earnings, lowest_prices
from h2map.plant.banded.interior import Optimum, minimise
from h2map.plant.banded.programme import Mask, Programme

#: The sample has so many days for each year, evenly spread. A shorter series is solved whole.
SAMPLE_DAYS = 20
LEAST_HOURS = 2000
SAMPLE_ERROR = 1e-2
#: A part is left out if it earns less than this share of its cost in the sample. Leaving out a
#: battery saves more time than leaving out a generator, and so is worth more risk.
UNLIKELY_GENERATOR = 0.7
UNLIKELY_BATTERY = 0.9


def minimise_screened(programme: Programme) -> Optimum | None:
    """The optimum of the whole programme, or None if none was found."""
    if programme.hours < LEAST_HOURS:
        return minimise(programme)
    sample = _sample(programme)
    rough = minimise(sample, stop_error=SAMPLE_ERROR)
    if rough is None:
        return minimise(programme)
    absent = [k for k in _optional_sizes(programme) if _is_unlikely(sample, k, rough.y)]
    while optimum := _minimise_without(programme, absent, rough.z):
        unpaid = [k for k in absent if _payback(programme, k, optimum.y) <= 1]
        if unpaid == absent:
            return optimum
        absent = unpaid
    return minimise(programme)


def _optional_sizes(programme: Programme) -> list[int]:
    """The sizes that may be 0, and whose earnings are easy to limit: generators and batteries."""
    found = []
    is_open = (programme.min_size == 0) & (programme.max_size > 0) & (programme.size_cost > 0)
    for k in np.flatnonzero(is_open).tolist():
        variables = programme.size_of == k
        touches = programme.stencil.now != 0
        cells = _cells(programme, variables)
        buses = touches[:, variables].any(axis=1) & ~cells
        is_apart = not touches[cells][:, ~variables].any() and not programme.load[cells].any()
        is_plain = programme.closed[:, variables].all() and not programme.limited[variables].any()
        if buses.sum() == 1 and cells.sum() <= 1 and is_apart and is_plain:
            found.append(k)
    return found


def _cells(programme: Programme, variables: Mask) -> Mask:
    """The balances in which these variables hold a level."""
    return np.count_nonzero(programme.stencil.before[:, variables], axis=1) > 0


def _payback(programme: Programme, k: int, y: Floats) -> float:
    """The largest share of its cost that an optional size could earn at these prices."""
    variables = programme.size_of == k
    cells = _cells(programme, variables)
    part = programme.part(variables, np.ones_like(cells))
    return earnings(part, y, cells) / float(programme.size_cost[k])


def _is_unlikely(sample: Programme, k: int, y: Floats) -> bool:
    if not _cells(sample, sample.size_of == k).any():
        return _payback(sample, k, y) < UNLIKELY_GENERATOR
    # A least load needs a battery for a few dark and calm hours, which the sample may miss.
    must_run = np.any(sample.shares[0, sample.stencil.now.min(axis=0) < 0] > 0)
    return not must_run and _payback(sample, k, y) < UNLIKELY_BATTERY


def _sample(programme: Programme) -> Programme:
    """The programme for a few days."""
    days = programme.hours // 24
    count = max(SAMPLE_DAYS, round(SAMPLE_DAYS * programme.hours / HOURS_PER_YEAR))
    chosen = ((np.arange(count) + 0.5) * days / count).astype(int)
    hours = (24 * chosen[:, np.newaxis] + np.arange(24)).ravel()
    share = len(hours) / programme.hours
    return replace(
        programme,
        load=programme.load.take(hours, axis=-1),
        cost=programme.cost.take(hours, axis=-1),
        shares=programme.shares.take(hours, axis=-1),
        bounded=programme.bounded.take(hours, axis=-1),
        movable=programme.movable.take(hours, axis=-1),
        totals=programme.totals * share,
        size_cost=programme.size_cost * share,
    )


def _minimise_without(programme: Programme, sizes: list[int], guess: Floats) -> Optimum | None:
    """The optimum with these sizes at 0. The prices of their cells are left at 0."""
    if not sizes:
        return minimise(programme, guess)
    variables = ~np.isin(programme.size_of, sizes)
    balances = ~_cells(programme, ~variables)
    if not variables.any():
        return None
    max_size = programme.max_size.copy()
    max_size[sizes] = 0.0
    rest = replace(programme.part(variables, balances), max_size=max_size)
    optimum = minimise(rest, guess)
    if optimum is None:
        return None
    x, y = np.zeros(programme.cost.shape), np.zeros(programme.load.shape)
    x[variables], y[balances] = optimum.x, lowest_prices(rest, optimum.y)
    return optimum._replace(x=x, y=y)
