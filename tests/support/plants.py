"""Made-up sizing problems, and a linear programme for them that shares no code with h2map."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from h2map.plant.problem import Problem, Technology, UnitCosts

COSTS = UnitCosts(79e3, 187e3, 26e3, 81e3, 0.0, 1.4e3, 1.5)
TECHNOLOGY = Technology(33.33 / 48, 0.65 / 33.33, 4.0, 0.95, 0.95)
#: Costs at which even a problem of two days builds a battery.
CHEAP_BATTERY = replace(COSTS, battery_per_mwh=3e3)


def weather(hours, rng):
    """Hourly PV and wind capacity factors with cloudy days and calm spells."""
    hour = np.arange(hours) + rng.integers(24)
    clearness = rng.uniform(0.2, 0.9, hours // 24 + 2)[hour // 24]
    pv = np.maximum(np.sin((hour % 24 - 6) / 12 * np.pi), 0).round(6) * clearness
    gusts = np.convolve(rng.normal(size=hours + 11), np.ones(12) / 12**0.5, "valid")
    return pv, np.clip(rng.uniform(0.05, 0.4) + 0.25 * gusts, 0, 1)


def simple_problem(hours=48, seed=0, **changes):
    """A flat demand of 5 MW at ordinary costs."""
    pv, wind = weather(hours, np.random.default_rng(seed))
    return replace(Problem(pv, wind, np.full(hours, 5.0), COSTS, TECHNOLOGY), **changes)


def random_problem(seed):
    """A short problem that may have cheap batteries, caps, no wind, uneven demand or free parts."""
    rng = np.random.default_rng(seed)
    hours = int(rng.choice([1, 2, 5, 24, 48, 100, 168], p=[0.02, 0.02, 0.06, 0.3, 0.3, 0.2, 0.1]))
    pv, wind = weather(hours, rng)
    if rng.random() < 0.2:
        pv, wind = rng.random((2, hours)) * (rng.random((2, hours)) < 0.6)
    pv, wind = pv * (rng.random() > 0.08), wind * (rng.random() > 0.3)
    shapes = [np.ones(hours), rng.uniform(0, 2, hours), rng.random(hours) < 0.7]
    shapes.append(5 * (rng.random(hours) < 0.1))
    demand = np.array(shapes[rng.integers(4)], dtype=float)
    demand[rng.integers(hours)] = 1
    demand *= 10 ** rng.uniform(-3, 4)

    prices = np.array([79e3, 187e3, 26e3, 81e3, 5e3, 1.4e3, 1.5]) * rng.uniform(0.3, 3, 7)
    prices[2] *= 10 ** rng.uniform(-2.5, 0)
    prices[5] *= 10 ** rng.uniform(-1, 2)
    prices[rng.choice(7, rng.choice([0, 0, 1, 2, 3]), replace=False)] = 0
    if rng.random() < 0.05:  # a price that is meant to forbid a part
        prices[rng.integers(1, 3)] = 1e9
    charge, discharge, electrolyser = np.where(rng.random(3) < 0.2, 1, rng.uniform(0.6, 1, 3))
    technology = Technology(
        electrolyser, rng.choice([0, 0.02, 0.1]), rng.choice([0.5, 1, 4, 8]), charge, discharge
    )
    caps = [
        rng.uniform(0, 1.6) * demand.mean() * technology.plant_mwh_per_mwh / max(mean, 0.01)
        if rng.random() < 0.45
        else math.inf
        for mean in (pv.mean(), wind.mean())
    ]
    return Problem(pv, wind, demand, UnitCosts(*prices), technology, *caps)


def reference_cost_usd(problem, plant=None):
    """The least cost from a plain sparse LP, or None if infeasible. `plant` limits capacities."""
    costs, tech, hours = problem.costs, problem.technology, len(problem.demand_mw)
    unit_mw = problem.demand_mw.mean()
    one = sparse.eye_array(hours, format="csr")
    before = one[np.roll(np.arange(hours), 1)]
    taken = 1 / tech.electrolyser_efficiency + tech.compressor_mwh_per_mwh

    def size(index, values=1.0):
        block = np.zeros((hours, 6))
        block[:, index] = -np.asarray(values)
        return sparse.csr_array(block)

    # Columns: six capacities, then hourly hydrogen, charge, discharge, battery level, store level.
    battery = one - (1 - tech.battery_loss_per_hour) * before
    store = one - (1 - tech.storage_loss_per_hour) * before
    charge, discharge = tech.charge_efficiency, tech.discharge_efficiency
    matrix = sparse.block_array(
        [
            [None, None, -charge * one, one / discharge, battery, None],
            [None, one, None, None, None, -store],
            [size(0, problem.pv) + size(1, problem.wind), taken * one, one, -one, None, None],
            [size(3), one / tech.electrolyser_efficiency, None, None, None, None],
            [size(4), one, None, None, None, None],
            [size(2, 1 / tech.battery_hours), None, one, None, None, None],
            [size(2, 1 / tech.battery_hours), None, None, one, None, None],
            [size(2), None, None, None, one, None],
            [size(5), None, None, None, None, one],
        ],
        format="csr",
    )  # fmt: skip
    annual = np.array(list(vars(costs).values())[:6]) * hours / 8760
    running = [costs.water_usd_per_mwh, 0, costs.battery_usd_per_mwh_discharged, 0, 0]
    limits = [problem.pv_max_mw, problem.wind_max_mw, *[math.inf] * 4]
    if plant:
        limits = np.array(list(vars(plant).values())) * (1 + 1e-7)
    result = linprog(
        np.concatenate([annual, np.repeat(running, hours)]),
        A_ub=matrix[2 * hours :],
        b_ub=np.zeros(7 * hours),
        A_eq=matrix[: 2 * hours],
        b_eq=np.concatenate([np.zeros(hours), problem.demand_mw / unit_mw]),
        bounds=[(0, limit / unit_mw) for limit in limits] + [(0, None)] * (5 * hours),
    )
    assert result.status in (0, 2), result.message
    return result.fun * unit_mw if result.status == 0 else None
