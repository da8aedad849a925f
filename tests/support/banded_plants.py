"""Plants for the tests of `banded`: the usual one, and random ones that use every field."""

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
from h2map.plant.problem import Problem


def weather(rng, hours):
    """Synthetic capacity factors of PV and wind."""
    hour = np.arange(hours) + rng.integers(24)
    pv = np.maximum(np.sin(hour * np.pi / 12), 0) * rng.uniform(0.3, 0.9, hours)
    wind = np.clip(0.3 + 0.3 * np.sin(hour / rng.uniform(3, 20)) + rng.normal(0, 0.1, hours), 0, 1)
    return pv.round(3), wind.round(3)


def usual_parts(pv, wind, least_load=None):
    """The components of a hydrogen plant by name. With a least load, it makes ammonia."""
    parts = [
        Generator(name="pv", bus=ELECTRICITY, yearly_cost=79e3, most=pv),
        Generator(name="wind", bus=ELECTRICITY, yearly_cost=187e3, most=wind),
        Battery(
            name="battery",
            bus=ELECTRICITY,
            yearly_cost=104e3,
            hours=4,
            charge_efficiency=0.95,
            discharge_efficiency=0.95,
        ),
        Converter(
            name="electrolyser", bus=ELECTRICITY, yearly_cost=81e3, outputs={LOW_PRESSURE: 0.69}
        ),
        Converter(name="compressor", bus=LOW_PRESSURE, outputs={HYDROGEN: 1, ELECTRICITY: -0.02}),
        Store(name="store", bus=HYDROGEN, yearly_cost=1400),
    ]
    if least_load is not None:
        outputs = {"ammonia": 1, ELECTRICITY: -0.09}
        parts += [
            Converter(
                name="synthesis", bus=HYDROGEN, yearly_cost=184e3, outputs=outputs, least=least_load
            ),
            Store(name="tank", bus="ammonia", yearly_cost=21),
        ]
    return {part.name: part for part in parts}


def plant(parts, mw, bus=HYDROGEN):
    return Problem(tuple(parts.values()), (Load(name="demand", bus=bus, mw=mw),))


def random_plant(seed):
    """A short plant, which may be infeasible."""
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    def sometimes(name, chance=0.15, **fields):
        if name in parts and rng.random() < chance:
            parts[name] = replace(parts[name], **fields)

    def add(chance, *components):
        if rng.random() < chance:
            parts.update({component.name: component for component in components})

    hours = pick(1, 2, 3, 7, 24, 49, 72, 120, int(rng.integers(4, 200)))
    mw, usd = 10 ** rng.uniform(-3, 6), pick(1, 1, 10 ** rng.uniform(-4, 4))
    pv, wind = weather(rng, hours)
    least_load = pick(None, None, None, 0, 0.3, 0.6, 0.95, 1)
    parts = usual_parts(pv, wind, least_load)
    bus = HYDROGEN if least_load is None else "ammonia"
    price = pick(70, 150, rng.uniform(20, 120, hours), rng.uniform(-30, 120, hours))
    total = mw * hours * pick(0, 0.1, 0.5, 1)

    add(0.4, Generator(name="grid", bus=ELECTRICITY, running_cost=price))
    add(0.25, Generator(name="firm", bus=ELECTRICITY, yearly_cost=420e3, most=0.9))
    add(
        0.15,
        Battery(
            name="dam",
            bus=ELECTRICITY,
            hours=30,
            inflow=mw * wind,
            most_charging=0,
            yearly_cost=50e3,
            discharge_efficiency=0.9,
        ),
    )
    add(0.15, Store(name="delivery", bus=bus))
    if least_load is None and rng.random() < 0.3:
        add(1, Converter(name="release", bus=HYDROGEN, outputs={LOW_PRESSURE: 1}))
        bus = LOW_PRESSURE
    if rng.random() < 0.3:
        del parts["battery"]
        add(
            0.7,
            Store(name="cells", bus="cells", yearly_cost=15e3),
            Converter(
                name="in", bus=ELECTRICITY, outputs={"cells": 0.95}, yearly_cost=pick(0, 2e4)
            ),
            Converter(
                name="out", bus="cells", outputs={ELECTRICITY: 0.95}, sized_with=("in", 1.05)
            ),
        )
    sometimes("grid", 0.5, max_total=total)
    sometimes("grid", min_total=total * pick(0.5, 1))
    sometimes("grid", 0.3, yearly_cost=30e3)
    sometimes("firm", 0.4, least=pick(0.4, 0.9))
    sometimes("wind", max_size=0)
    sometimes("electrolyser", least=pick(0.1, 0.2 * wind))
    sometimes("store", least=0.1, most=pick(1, rng.uniform(0.7, 1, hours)))
    sometimes("battery", most_charging=0.5)
    for name in list(parts):
        size = mw * pick(0.5, 2, 8, 30)
        sometimes(name, 0.5, yearly_cost=parts[name].yearly_cost * 10 ** rng.uniform(-1, 0.5))
        sometimes(name, 0.02, yearly_cost=0)
        sometimes(name, 0.08, max_size=size)
        sometimes(name, 0.05, min_size=size * pick(0.2, 1))
        sometimes(name, 0.03, min_size=size, max_size=size)
        if name != "grid":
            sometimes(name, 0.1, running_cost=pick(3, rng.uniform(0, 5, hours)))
        if isinstance(parts[name], Store | Battery):
            sometimes(name, loss_per_hour=pick(1e-4, 0.01))
            sometimes(name, start_mwh=mw * pick(0, 0.5, 3))
        part = parts[name]
        parts[name] = replace(
            part, yearly_cost=part.yearly_cost * usd, running_cost=part.running_cost * usd
        )

    loads = [Load(name="demand", bus=bus, mw=mw * pick(np.ones(hours), rng.uniform(0, 2, hours)))]
    if rng.random() < 0.2:
        loads.append(Load(name="town", bus=pick(ELECTRICITY, bus), mw=mw * wind))
    return Problem(tuple(parts.values()), tuple(loads))
