"""Made-up sizing problems."""

import math
from dataclasses import replace

import numpy as np

from h2map.parts import build
from h2map.parts.assemble import assemble
from h2map.parts.catalogue import parts_of
from h2map.parts.components import (
    ELECTRICITY,
    HYDROGEN,
    LOW_PRESSURE,
    Battery,
    Converter,
    Generator,
    Load,
    Store,
)
from h2map.parts.part import GAS, Conditions, Inputs, Layout
from h2map.plant.problem import DEMAND, Problem

EFFICIENCY = 33.33 / 48
#: A yearly cost per MW at which even a problem of two days builds a battery.
CHEAP_BATTERY = 12e3


def weather(hours, rng):
    """Hourly PV and wind capacity factors with cloudy days and calm spells."""
    hour = np.arange(hours) + rng.integers(24)
    clearness = rng.uniform(0.2, 0.9, hours // 24 + 2)[hour // 24]
    pv = np.maximum(np.sin((hour % 24 - 6) / 12 * np.pi), 0).round(6) * clearness
    gusts = np.convolve(rng.normal(size=hours + 11), np.ones(12) / 12**0.5, "valid")
    return pv, np.clip(rng.uniform(0.05, 0.4) + 0.25 * gusts, 0, 1)


def simple_problem(hours=48, seed=0, demand_mw=5.0, **changes):
    """The usual plant with a flat demand at ordinary costs."""
    pv, wind = weather(hours, np.random.default_rng(seed))
    components = (
        Generator(name="pv", label="PV", bus=ELECTRICITY, most=pv, yearly_cost=79e3),
        Generator(name="wind", bus=ELECTRICITY, most=wind, yearly_cost=187e3),
        Battery(
            name="battery",
            bus=ELECTRICITY,
            hours=4.0,
            charge_efficiency=0.95,
            discharge_efficiency=0.95,
            yearly_cost=104e3,
        ),
        Converter(
            name="electrolyser",
            bus=ELECTRICITY,
            outputs={LOW_PRESSURE: EFFICIENCY},
            yearly_cost=81e3,
            running_cost=1.5 * EFFICIENCY,
        ),
        Converter(
            name="compressor", bus=LOW_PRESSURE, outputs={HYDROGEN: 1.0, ELECTRICITY: -0.65 / 33.33}
        ),
        Store(name="hydrogen store", bus=HYDROGEN, yearly_cost=1.4e3),
    )
    load = Load(name=DEMAND, bus=HYDROGEN, mw=np.full(hours, demand_mw, dtype=float))
    return Problem(components, (load,), **changes)


def changed(problem, name, **fields):
    """The problem with other values in one component."""
    assert name in [component.name for component in problem.components]
    components = (replace(c, **fields) if c.name == name else c for c in problem.components)
    return replace(problem, components=tuple(components))


def added(problem, *components):
    return replace(problem, components=(*problem.components, *components))


def sizes(solution):
    return {name: built.size for name, built in solution.built.items()}


def random_problem(seed):
    """A short plant from the list of parts, with caps, free parts, losses and any layout.

    Every third one keeps to what `cuts` models.
    """
    rng, is_plain = np.random.default_rng(seed), seed % 3 == 0

    def sometimes(share):
        return not is_plain and rng.random() < share

    layout = Layout(
        generators=("geothermal", "hydro", "offshore")[: rng.choice([0, 0, 0, 1, 2, 3])],
        grid=sometimes(0.35),
        product="ammonia" if sometimes(0.45) else GAS,
        compression="stored" if sometimes(0.25) else "all",
        balance="yearly" if rng.random() < 0.15 else "hourly",
    )
    left_out = {"battery_inverter": not sometimes(0.25), "ammonia_tank": sometimes(0.1)}
    parts = [part for part in parts_of(layout) if not left_out.get(part.name)]
    inputs = Inputs(layout, _random_numbers(rng, parts, sometimes), _random_site(rng, layout))
    yearly_usd = {
        part.name: _YEARLY_USD.get(part.name, 3e5) * rng.uniform(0.3, 3) for part in parts
    }
    yearly_usd["battery"] *= 10 ** rng.uniform(-2.5, 0)
    yearly_usd["storage"] *= 10 ** rng.uniform(-1, 2)
    free = list(rng.choice(list(yearly_usd), rng.choice([0, 0, 1, 2, 3]), replace=False))
    free += [name for name in ("compressor", "grid") if rng.random() < 0.6]
    yearly_usd |= dict.fromkeys(free, 0.0)
    if rng.random() < 0.05:  # a price that is meant to forbid a part
        yearly_usd[rng.choice(["wind", "battery"])] = 1e9
    components = [c for made in assemble(parts, inputs, yearly_usd).values() for c in made]
    load = Load(name=DEMAND, bus=build.demand_bus(layout), mw=inputs.site.demand_mw)
    return Problem((*components, *build.buyer(layout)), (load,))


_YEARLY_USD = {
    "pv": 79e3,
    "wind": 187e3,
    "grid": 20e3,
    "battery": 26e3,
    "battery_inverter": 10e3,
    "electrolyser": 81e3,
    "compressor": 5e3,
    "storage": 1.4e3,
    "ammonia": 1.1e6,
    "ammonia_tank": 130,
}


def _random_numbers(rng, parts, sometimes):
    numbers = {(p.name, name): row.default or 0.0 for p in parts for name, row in p.rows.items()}
    for name, row in numbers:
        if row in ("variable_cost", "discharge_cost") and sometimes(0.2):
            numbers[name, row] = rng.uniform(0, 20)
        if row == "standing_loss" and sometimes(0.25):
            numbers[name, row] = 10 ** rng.uniform(-5, -2)
    charge, discharge, electrolyser = np.where(rng.random(3) < 0.2, 1, rng.uniform(0.6, 1, 3))
    return numbers | {
        (GAS, "heating_value"): 33.33,
        ("grid", "price_factor"): 1.0,
        ("battery", "hours"): rng.choice([0.5, 1, 4, 8]),
        ("battery", "charge_efficiency"): charge,
        ("battery", "discharge_efficiency"): discharge,
        ("electrolyser", "electricity_use"): 33.33 / electrolyser,
        ("electrolyser", "variable_cost"): rng.choice([0.0, 2.0]),
        ("compressor", "electricity_use"): rng.choice([0, 0.65, 3]),
        ("water", "use"): 21.0,
        ("water", "price"): rng.uniform(0.5, 5),
        ("ammonia", "hydrogen_use"): 0.18,
        ("ammonia", "electricity_use"): rng.choice([0, 0.55, 1.2]),
        ("ammonia", "min_load"): rng.choice([0, 0.3, rng.random(), 0.95, 1]),
    }


def _random_site(rng, layout):
    hours = int(rng.choice([1, 3, 24, 72], p=[0.03, 0.07, 0.5, 0.4]))
    pv, wind = weather(hours, rng)
    if rng.random() < 0.2:
        pv, wind = rng.random((2, hours)) * (rng.random((2, hours)) < 0.6)
    output = {"pv": pv * (rng.random() > 0.08), "wind": wind * (rng.random() > 0.3)}
    for name in layout.generators:
        output[name] = 0.9 if name == "geothermal" else weather(hours, rng)[1]
    shapes = [np.ones(hours), rng.uniform(0, 2, hours), rng.random(hours) < 0.7]
    shapes.append(5 * (rng.random(hours) < 0.1))
    demand = np.array(shapes[rng.integers(4)], dtype=float)
    demand[rng.integers(hours)] = 1
    demand *= 10 ** rng.uniform(-3, 4)
    max_mw = {
        name: rng.uniform(0, 2) * demand.mean() / max(np.mean(factors), 0.01)
        if rng.random() < 0.55
        else math.inf
        for name, factors in output.items()
    }
    prices = [rng.uniform(20, 150), rng.uniform(0, 150, hours), rng.uniform(-10, 150, hours)]
    limits = [math.inf, 0.0, rng.uniform(0, 1.5) * demand.sum()]
    price, limit = rng.choice(3, p=[0.5, 0.4, 0.1]), rng.choice(3, p=[0.3, 0.05, 0.65])
    if price == 2:  # without a limit, a negative price could pay for endless waste
        limit = 2
    return Conditions(demand, output, max_mw, prices[price], grid_max_mwh=limits[limit])
