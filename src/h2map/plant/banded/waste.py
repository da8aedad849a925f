"""Among equally cheap dispatches, choosing one that an operator would run.

While electricity is spare, it costs nothing to charge and discharge a battery at once, or to
compress hydrogen and release it again. An interior point method ends amid all optima, so it does
some of each. Here such waste becomes curtailment, wherever a generator can be turned down at no
loss. What remains is waste that the optimum needs, as when a source must run.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from h2map.arrays import Floats
from h2map.compiled import compiled
from h2map.parts.components import Battery, Converter, Generator, Store
from h2map.plant.banded.programme import Programme
from h2map.plant.problem import Problem


class _Cells(NamedTuple):
    """A level that is filled from a bus and emptied into it. Its flows are rows of x."""

    bus: str
    holder: Battery | Store
    charging: int
    discharging: int
    #: The level's rise for a unit of `charging`, and its fall for a unit that reaches the bus.
    rise: float
    fall: float
    #: What reaches the bus for a unit of `discharging`.
    delivered: float


def remove_waste(problem: Problem, programme: Programme, x: Floats, z: Floats) -> None:
    """Change x so that it wastes less, within all bounds and at no higher cost."""
    dispatch = _Dispatch(problem, programme, x, z)
    converters = [c for c in problem.components if isinstance(c, Converter)]
    pairs = [
        (there, back)
        for there, back in permutations(converters, 2)
        if there.outputs.get(back.bus, 0) > 0 and back.outputs.get(there.bus, 0) > 0
    ]
    for there, back in pairs:
        dispatch.cancel(there, back)
    for component in problem.components:
        if isinstance(component, Battery):
            dispatch.untangle(dispatch.cells_of_battery(component))
        elif isinstance(component, Store):
            for there, back in pairs:
                if _only_serve(there, back, component):
                    dispatch.untangle(dispatch.cells_of_store(component, there, back))
    for bus in dict.fromkeys(generator.bus for generator in dispatch.generators):
        dispatch.share_out(bus)


def _only_serve(there: Converter, back: Converter, store: Store) -> bool:
    """Whether two converters do nothing but fill and empty the store, as in a battery."""
    plain = all(len(c.outputs) == 1 and not np.any(c.least) for c in (there, back))
    return plain and back.bus == store.bus and not np.any(store.running_cost)


class _Dispatch:
    """The rows of x by name, and the changes that may be made to them."""

    def __init__(self, problem: Problem, programme: Programme, x: Floats, z: Floats) -> None:
        self.programme, self.x = programme, x
        self.generators = [c for c in problem.components if isinstance(c, Generator)]
        self.lower, self.upper = programme.bounds(z)

    def _row(self, name: str, quantity: str = "flow") -> int:
        return self.programme.variables[name, quantity]

    def _excess(self, v: int) -> Floats:
        """How far a flow can be turned down towards zero without raising the cost."""
        excess = np.maximum(self.x[v] - np.maximum(self.lower[v], 0.0), 0.0)
        return np.where(self.programme.cost[v] >= 0, excess, 0.0)

    def _curtailable(self, bus: str) -> list[int]:
        return [
            self._row(g.name) for g in self.generators if g.bus == bus and g.min_total == -np.inf
        ]

    def _room(self, bus: str) -> Floats:
        return sum(map(self._excess, self._curtailable(bus)), np.zeros(self.x.shape[1]))

    def _curtail(self, bus: str, surplus: Floats) -> None:
        share = _ratio(surplus, self._room(bus))
        for v in self._curtailable(bus):
            self.x[v] -= share * self._excess(v)

    def cancel(self, there: Converter, back: Converter) -> None:
        """Stop two converters from undoing each other's work within an hour."""
        first, second = self._row(there.name), self._row(back.name)
        gain, now = there.outputs[back.bus], self.programme.stencil.now
        freed = -now[:, first] - gain * now[:, second]
        if freed.min() < -1e-12:
            return
        buses = {
            bus: freed[i] for (bus, _), i in self.programme.balances.items() if freed[i] > 1e-12
        }
        amount = np.minimum(self._excess(first), self._excess(second) / gain)
        for bus, surplus in buses.items():
            amount = np.minimum(amount, self._room(bus) / surplus)
        self.x[first] -= amount
        self.x[second] = np.maximum(self.x[second] - gain * amount, self.lower[second])
        for bus, surplus in buses.items():
            self._curtail(bus, surplus * amount)

    def cells_of_battery(self, battery: Battery) -> _Cells:
        """A battery's cells."""
        rows = self._row(battery.name, "charging"), self._row(battery.name)
        rise, fall = battery.charge_efficiency, 1 / battery.discharge_efficiency
        return _Cells(battery.bus, battery, *rows, rise, fall, 1.0)

    def cells_of_store(self, store: Store, there: Converter, back: Converter) -> _Cells:
        """The cells of a battery that is written as a store and two converters."""
        rows = self._row(there.name), self._row(back.name)
        delivered = back.outputs[there.bus]
        return _Cells(there.bus, store, *rows, there.outputs[store.bus], 1 / delivered, delivered)

    def untangle(self, cells: _Cells) -> None:
        """Keep in the cells what charging and discharging at once would lose, and charge less."""
        x, loss = self.x, cells.fall - cells.rise
        if loss < 0:
            return
        both = np.minimum(
            self._excess(cells.charging), self._excess(cells.discharging) * cells.delivered
        )
        less = np.zeros_like(both)
        if loss > 0:
            v = self._row(cells.holder.name, "level")
            avoidable = np.minimum(self._excess(cells.charging) - both, self._room(cells.bus))
            spilling = self.programme.variables.get((cells.holder.name, "spilling"))
            spillable = 0.0 if spilling is None else self.upper[spilling] - x[spilling]
            headroom = np.maximum(self.upper[v] - x[v], 0.0)
            last = len(both) - 1
            if cells.holder.start_mwh is None:
                last = int(np.argmax(x[v]))
                headroom[last] = 0.0
            waste, keep = both * loss, 1.0 - cells.holder.loss_per_hour
            raised, shed = np.zeros((2, len(both)))
            _carry(waste, avoidable * cells.rise + spillable, headroom, keep, last, raised, shed)
            x[v] += raised
            both = np.minimum(waste / loss, both)
            less = np.minimum(shed / cells.rise, avoidable)
            if spilling is not None:
                x[spilling] += shed - less * cells.rise
        x[cells.charging] = np.maximum(x[cells.charging] - both - less, 0.0)
        x[cells.discharging] = np.maximum(x[cells.discharging] - both / cells.delivered, 0.0)
        self._curtail(cells.bus, less)

    def share_out(self, bus: str) -> None:
        """Curtail a bus's generators of equal running cost by the same share."""
        groups: dict[bytes, list[int]] = {}
        for generator in self.generators:
            v = self._row(generator.name)
            limited = self.programme.limited[v]
            if (
                generator.bus == bus
                and not limited
                and np.isfinite(self.upper[v] - self.lower[v]).all()
            ):
                groups.setdefault(self.programme.cost[v].tobytes(), []).append(v)
        for rows in groups.values():
            lower, available = self.lower[rows], self.upper[rows] - self.lower[rows]
            share = _ratio((self.x[rows] - lower).sum(axis=0), available.sum(axis=0))
            self.x[rows] = lower + share * available


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.clip(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0), 0.0, 1.0)


@compiled(error_model="numpy", _nrt=False)
def _carry(
    waste: Floats,
    outlet: Floats,
    headroom: Floats,
    keep: float,
    last: int,
    raised: Floats,
    shed: Floats,
) -> None:
    """Carry each hour's waste in the level until an outlet takes it, ending with hour `last`.

    Fills `raised` and `shed`, and cuts `waste` down to the part that was carried.
    """
    hours = len(waste)
    for t in range(last, last - hours + 1, -1):  # Carry no more than later hours can take.
        if keep * headroom[t - 1] > headroom[t] + outlet[t]:
            headroom[t - 1] = (headroom[t] + outlet[t]) / keep
    carried = 0.0
    for t in range(last - hours + 1, last + 1):
        carried *= keep
        waste[t] = max(min(waste[t], headroom[t] + outlet[t] - carried), 0.0)
        shed[t] = min(carried + waste[t], outlet[t])
        carried += waste[t] - shed[t]
        raised[t] = carried
