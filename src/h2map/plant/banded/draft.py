"""Writing a plant's components as the variables and balances of a `Programme`."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from h2map.arrays import Floats
from h2map.parts.components import Battery, Component, Converter, Generator, Hourly, Store
from h2map.plant.banded.programme import UNIT, Key, Programme, floats_freely
from h2map.plant.banded.stencil import Stencil
from h2map.plant.problem import Problem


@dataclass
class _Size:
    cost: float = 0.0
    least: float = 0.0
    most: float = math.inf


@dataclass
class _Variable:
    size: int
    least: Hourly
    most: Hourly
    cost: Hourly
    now: dict[Key, float]
    before: dict[Key, float] = field(default_factory=dict)
    cyclic: bool = True
    totals: tuple[float, float] = (-math.inf, math.inf)


def programme_of(problem: Problem) -> Programme | None:
    """The programme, or None if its bounds contradict each other or a number is missing."""
    draft = _Draft(problem)
    if not draft.add_sizes():
        return None
    for component in problem.components:
        draft.add(component)
    return draft.finish() if draft.variables else None


class _Draft:
    """Collects the variables and balances of one component after another."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.unit_mw = float(sum(np.abs(load.mw).mean() for load in problem.loads)) or 1.0
        self.sizes = [_Size(least=1.0, most=1.0)]
        self.size_by_name: dict[str, tuple[int, float]] = {}
        self.variables: dict[Key, _Variable] = {}
        self.fixed_cost = 0.0
        self.load: dict[Key, Floats] = defaultdict(lambda: np.zeros(problem.hours))
        for load in problem.loads:
            self.load[load.bus, "bus"] += load.mw / self.unit_mw

    def add_sizes(self) -> bool:
        """Give each component a size, or a multiple of another's. False if ties form a circle."""
        components = self.problem.components
        ties = {c.name: c.sized_with for c in components if isinstance(c, Converter)}
        index: dict[str, int] = {}
        for component in components:
            leader, multiple, steps = component.name, 1.0, 0
            while tie := ties.get(leader):
                leader, multiple, steps = tie[0], multiple * tie[1], steps + 1
                if steps > len(ties) or multiple <= 0:
                    return False
            if leader not in index:
                index[leader] = len(self.sizes)
                self.sizes.append(_Size())
            size = self.sizes[index[leader]]
            size.cost += component.yearly_cost * self.problem.years * multiple
            size.least = max(size.least, component.min_size / multiple / self.unit_mw)
            size.most = min(size.most, component.max_size / multiple / self.unit_mw)
            self.size_by_name[component.name] = index[leader], multiple
        return True

    def add(self, component: Component) -> None:
        """Add a component's variables."""
        if isinstance(component, Generator):
            self._add_generator(component)
        elif isinstance(component, Converter):
            self._add_converter(component)
        elif isinstance(component, Store):
            self._add_store(component)
        else:
            self._add_battery(component)

    def _add_generator(self, generator: Generator) -> None:
        name, (size, _) = generator.name, self.size_by_name[generator.name]
        now = {(generator.bus, "bus"): 1.0}
        flow = _Variable(size, generator.least, generator.most, generator.running_cost, now)
        flow.totals = generator.min_total / self.unit_mw, generator.max_total / self.unit_mw
        if generator.max_total == 0 and not np.any(generator.least):
            flow.most, flow.totals = 0.0, (-math.inf, math.inf)
        self.variables[name, "flow"] = flow

    def _add_converter(self, converter: Converter) -> None:
        size, multiple = self.size_by_name[converter.name]
        now = {(bus, "bus"): gain for bus, gain in converter.outputs.items()}
        now[converter.bus, "bus"] = converter.outputs.get(converter.bus, 0.0) - 1
        self.variables[converter.name, "flow"] = _Variable(
            size, converter.least * multiple, converter.most * multiple, converter.running_cost, now
        )

    def _add_store(self, store: Store) -> None:
        least = -math.inf if floats_freely(store) else store.least
        level = self._add_level(store, (store.bus, "bus"), least, store.most)
        # What it gives is the fall of its level, so the level bears the running cost.
        price = np.broadcast_to(store.running_cost, self.problem.hours)
        next_price = np.roll(price, -1)
        if store.start_mwh is not None:
            next_price[-1] = 0.0
            self.fixed_cost += price[0] * store.start_mwh / self.unit_mw
        level.cost = (1 - store.loss_per_hour) * next_price - price

    def _add_battery(self, battery: Battery) -> None:
        name, (size, _) = battery.name, self.size_by_name[battery.name]
        bus, cells = (battery.bus, "bus"), (name, "cells")
        giving = {bus: 1.0, cells: -1 / battery.discharge_efficiency}
        taking = {bus: -1.0, cells: battery.charge_efficiency}
        self.variables[name, "flow"] = _Variable(size, 0.0, 1.0, battery.running_cost, giving)
        self.variables[name, "charging"] = _Variable(size, 0.0, battery.most_charging, 0.0, taking)
        self._add_level(battery, cells, 0.0, battery.hours)
        if np.any(battery.inflow):
            inflow = battery.inflow / self.unit_mw
            self.load[cells] -= inflow
            spill = _Variable(UNIT, 0.0, np.maximum(inflow, 0.0), 0.0, {cells: -1.0})
            self.variables[name, "spilling"] = spill

    def _add_level(
        self, store: Store | Battery, balance: Key, least: Hourly, most: Hourly
    ) -> _Variable:
        size, _ = self.size_by_name[store.name]
        now, before = {balance: -1.0}, {balance: 1 - store.loss_per_hour}
        level = _Variable(size, least, most, 0.0, now, before, store.start_mwh is None)
        self.variables[store.name, "level"] = level
        if store.start_mwh is not None:  # As in PyPSA, none of it is lost in the first hour.
            self.load[balance][0] -= store.start_mwh / self.unit_mw
        return level

    def finish(self) -> Programme | None:
        """Put everything into arrays."""
        variables = list(self.variables.values())
        size_of = np.array([variable.size for variable in variables])
        shares = np.empty((2, len(variables), self.problem.hours))
        cost = np.empty(shares.shape[1:])
        for v, variable in enumerate(variables):
            shares[0, v], shares[1, v], cost[v] = variable.least, variable.most, variable.cost
        for k, size in enumerate(self.sizes):
            shares[:, size_of == k] = _settle(size, shares[:, size_of == k])
        size_cost, min_size, max_size = np.array([(s.cost, s.least, s.most) for s in self.sizes]).T
        balances, stencil = self._balances()
        load = np.array([self.load[balance] for balance in balances])
        known = all(np.isfinite(array).all() for array in (load, cost, size_cost, *stencil))
        totals = np.array([variable.totals for variable in variables]).T
        limits = (min_size, max_size), shares, totals
        if not (known and all(np.all(least <= most) for least, most in limits)):
            return None

        movable = shares[0] < shares[1]
        finite = np.isfinite(shares)
        costs = np.abs(np.r_[size_cost / self.problem.hours, np.abs(cost).mean(axis=1)])
        typical = float(np.median(costs[costs > 0])) if costs.any() else 1.0
        return Programme(
            variables={key: v for v, key in enumerate(self.variables)},
            balances=balances,
            sizes=self.size_by_name,
            stencil=stencil,
            load=load,
            cost=cost / typical,
            fixed_cost=self.fixed_cost / typical,
            size_of=size_of,
            shares=np.where(finite, shares, 0.0),
            bounded=finite & movable,
            movable=movable,
            limited=np.isfinite(totals).any(axis=0),
            totals=totals,
            size_cost=size_cost / typical,
            min_size=min_size,
            max_size=max_size,
            unit_mw=self.unit_mw,
            unit_usd=typical * self.unit_mw,
        )

    def _balances(self) -> tuple[dict[Key, int], Stencil]:
        variables = self.variables.values()
        keys = dict.fromkeys([*self.load, *(key for v in variables for key in v.now)])
        holding = {key for v in variables for key, kept in v.before.items() if kept}
        balances = {key: i for i, key in enumerate(sorted(keys, key=holding.__contains__))}
        now = np.array([[v.now.get(key, 0) for v in variables] for key in balances], float)
        before = np.array([[v.before.get(key, 0) for v in variables] for key in balances], float)
        return balances, Stencil(now, before, np.where([v.cyclic for v in variables], before, 0.0))


def _settle(size: _Size, shares: Floats) -> Floats:
    """Fix a size that needs no search, and return the bounds of its variables."""
    if np.any(shares[0] > shares[1]):
        size.most = min(size.most, 0.0)
    if size.most == 0:
        return np.zeros_like(shares)
    if size.cost == 0 and size.least < size.most and shares[0].max() <= 0 <= shares[1].min():
        # Larger is never worse. With no cap, only bounds of 0 are left.
        if size.most == math.inf:
            size.most = 1.0
            shares = np.where(shares == 0, 0.0, np.copysign(math.inf, shares))
        size.least = size.most
    return shares
