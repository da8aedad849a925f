"""Made-up sizing problems."""

from dataclasses import replace

import numpy as np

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
