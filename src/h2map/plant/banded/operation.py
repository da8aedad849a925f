"""From the programme's optimum to a dispatch in MW, with exact zeros and no needless size."""

from dataclasses import replace

import numpy as np

from h2map.arrays import Floats
from h2map.parts.components import Battery, Store
from h2map.plant.accounts import needed_size
from h2map.plant.banded.interior import Optimum, cost_scale
from h2map.plant.banded.programme import Programme, floats_freely
from h2map.plant.banded.waste import remove_waste
from h2map.plant.problem import Operation, Problem

#: A size or flow below this share of the mean load is what the method leaves of zero.
NEGLIGIBLE = 1e-6
#: The most by which exact zeros may upset a balance, and change the cost, as shares.
BALANCE_TOLERANCE = 1e-6
COST_TOLERANCE = 3e-7


def operation_at(problem: Problem, programme: Programme, optimum: Optimum) -> Operation | None:
    """The tidied optimum, or None if that fails the last check of balances and cost."""
    for negligible in (NEGLIGIBLE, NEGLIGIBLE / 10, NEGLIGIBLE / 100):
        x, z = _rounded(programme, optimum, negligible)
        remove_waste(problem, programme, x, z)
        if _holds(programme, x, z, optimum.cost):
            return _in_mw(problem, programme, x, z, optimum.y)
    return None


def _rounded(programme: Programme, optimum: Optimum, negligible: float) -> tuple[Floats, Floats]:
    """Put sizes that are all but at a limit on it, and keep each variable within its bounds."""
    z = np.where(programme.max_size - optimum.z < negligible / 10, programme.max_size, optimum.z)
    z = np.where(z - programme.min_size < negligible, programme.min_size, z)
    lower, upper = programme.bounds(z)
    x = np.clip(optimum.x, lower, upper)
    x[(np.abs(x).max(axis=1) < negligible) & (lower <= 0).all(axis=1)] = 0.0
    return x, z


def _holds(programme: Programme, x: Floats, z: Floats, optimal_cost: float) -> bool:
    supply = programme.stencil.apply(x, np.empty_like(programme.load))
    cost = np.sum(programme.cost * x) + np.sum(programme.size_cost * z) + programme.fixed_cost
    total, (min_total, max_total) = x.sum(axis=1), programme.totals
    excess = np.maximum(total - max_total, min_total - total).max()
    return bool(
        np.abs(supply - programme.load).max() < BALANCE_TOLERANCE
        and excess < BALANCE_TOLERANCE * programme.hours
        and abs(cost - optimal_cost) < COST_TOLERANCE * cost_scale(programme, optimal_cost)
    )


def _in_mw(problem: Problem, programme: Programme, x: Floats, z: Floats, y: Floats) -> Operation:
    series = dict(zip(programme.variables, x * programme.unit_mw, strict=True))
    flows, charging, spilling, levels = {}, {}, {}, {}
    for component in problem.components:
        name = component.name
        if isinstance(component, Store):
            level = series[name, "level"]
            levels[name] = level - level.min() if floats_freely(component) else level
            flows[name] = _given(component, levels[name])
        else:
            flows[name] = series[name, "flow"]
        if isinstance(component, Battery):
            levels[name], charging[name] = series[name, "level"], series[name, "charging"]
            spilling[name] = series.get((name, "spilling"), np.zeros(problem.hours))
    prices = {
        bus: y[row] * programme.unit_usd / programme.unit_mw
        for (bus, kind), row in programme.balances.items()
        if kind == "bus"
    }
    run = Operation({}, flows, charging, spilling, levels, prices)
    return replace(run, sizes=_sizes(problem, programme, z, run))


def _given(store: Store, level: Floats) -> Floats:
    """What a store gives in each hour."""
    kept = (1 - store.loss_per_hour) * np.roll(level, 1)
    if store.start_mwh is not None:
        kept[0] = store.start_mwh
    return kept - level


def _sizes(problem: Problem, programme: Programme, z: Floats, run: Operation) -> dict[str, float]:
    """The sizes in MW or MWh. One that costs nothing is the least that the dispatch needs."""
    found = np.where(programme.size_cost == 0, 0.0, z * programme.unit_mw)
    for component in problem.components:
        k, multiple = programme.sizes[component.name]
        if programme.size_cost[k] == 0:
            needed = max(needed_size(component, run), component.min_size)
            found[k] = max(found[k], needed / multiple)
    sizes = {}
    for component in problem.components:
        k, multiple = programme.sizes[component.name]
        size = np.clip(found[k] * multiple, component.min_size, component.max_size)
        sizes[component.name] = float(size) + 0.0
    return sizes
