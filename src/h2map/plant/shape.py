"""Recognise the one shape of plant for which the method `cuts` is exact.

The match lists what `cuts` models. Any other component, and any other field that is not at its
default, rules it out. So a kind of component or a field that is added later needs no change here.
"""

from dataclasses import dataclass, fields
from functools import cache
from typing import Any

import numpy as np

from h2map.parts.components import (
    ELECTRICITY,
    HYDROGEN,
    LOW_PRESSURE,
    Battery,
    Component,
    Converter,
    Generator,
    Load,
    Store,
)
from h2map.plant.checks import called
from h2map.plant.problem import Problem

_SIZED = ("name", "bus", "yearly_cost", "label", "colour")
#: The fields that may have any value.
_MODELLED: dict[type, tuple[str, ...]] = {
    Generator: (*_SIZED, "most", "max_size"),
    Battery: (*_SIZED, "hours", "charge_efficiency", "discharge_efficiency"),
    Converter: (*_SIZED, "outputs", "running_cost"),
    Store: _SIZED,
    Load: ("name", "bus", "mw"),
    Problem: ("components", "loads", "time", "region", "country"),
}
#: Beside any number of generators, the plant has exactly one of each of these.
_PLACES: dict[tuple[type, str], str] = {
    (Battery, ELECTRICITY): "battery",
    (Converter, ELECTRICITY): "electrolyser",
    (Converter, LOW_PRESSURE): "compressor",
    (Store, HYDROGEN): "store",
}
_WORDS = {
    "loss_per_hour": "a standing loss",
    "running_cost": "a cost per MWh",
    "least": "a least load",
    "max_size": "a cap on the size",
    "min_size": "a least size",
    "max_total": "a limit on the total",
    "min_total": "a least total",
}


class OtherShape(Exception):
    """`cuts` would solve another problem than the one posed. The text names the feature."""


@dataclass(frozen=True, eq=False)
class Shape:
    """The components of a problem by their role in `cuts`."""

    generators: tuple[Generator, ...]
    battery: Battery
    electrolyser: Converter
    compressor: Converter
    store: Store
    load: Load

    @property
    def efficiency(self) -> float:
        """MWh of hydrogen for each MWh that the electrolyser takes."""
        return self.electrolyser.outputs[LOW_PRESSURE]

    @property
    def electricity_per_mwh(self) -> float:
        """MWh of electricity that electrolyser and compressor take for each MWh of hydrogen."""
        return 1 / self.efficiency - self.compressor.outputs.get(ELECTRICITY, 0.0)

    def differs_only_in_costs(self, other: "Shape") -> bool:
        """Whether the same plants meet demand in both, so that both have the same cuts."""
        mine, theirs = self._physics(), other._physics()
        return len(mine) == len(theirs) and all(
            a is b or (np.array_equal(a, b) if _has_array(a, b) else a == b)
            for a, b in zip(mine, theirs, strict=True)
        )

    def _physics(self) -> list[Any]:
        battery = self.battery
        values = [self.load.mw, self.efficiency, self.electricity_per_mwh, battery.hours]
        values += [battery.charge_efficiency, battery.discharge_efficiency]
        for generator in self.generators:
            values += [generator.most, generator.max_size]
        return values


def match(problem: Problem) -> Shape:
    """The roles of the problem's components. Raise OtherShape unless `cuts` is exact for it."""
    generators: list[Generator] = []
    roles: dict[str, Any] = {}
    for component in problem.components:
        role = _PLACES.get((type(component), component.bus))
        if type(component) is Generator and component.bus == ELECTRICITY:
            generators.append(component)
        elif role and role not in roles:
            roles[role] = component
        else:
            raise OtherShape(f"the part {called(component)}")
    for role in _PLACES.values():
        if role not in roles:
            raise OtherShape(f"a plant with no {role} of the usual kind")
    if not generators:
        raise OtherShape("a plant with no generator")
    if [(type(load), load.bus) for load in problem.loads] != [(Load, HYDROGEN)]:
        raise OtherShape("a demand for anything but compressed hydrogen")
    for component in problem.components:
        if field := _other_field(component):
            raise OtherShape(f"{_WORDS.get(field, field)} of {called(component)}")
    if field := _other_field(problem) or _other_field(problem.loads[0]):
        raise OtherShape(field)
    shape = Shape(generators=tuple(generators), load=problem.loads[0], **roles)
    _match_converters(shape.electrolyser, shape.compressor)
    return shape


def _match_converters(electrolyser: Converter, compressor: Converter) -> None:
    if list(electrolyser.outputs) != [LOW_PRESSURE] or not electrolyser.outputs[LOW_PRESSURE] > 0:
        raise OtherShape(f"the outputs of {called(electrolyser)}")
    outputs = dict(compressor.outputs)
    if not outputs.pop(ELECTRICITY, 0.0) <= 0 or outputs != {HYDROGEN: 1.0}:
        raise OtherShape(f"the outputs of {called(compressor)}")
    for converter in (electrolyser, compressor):
        if _has_array(converter.running_cost):
            raise OtherShape(f"an hourly cost per MWh of {called(converter)}")


def _other_field(item: Component | Load | Problem) -> str:
    """The first field that `cuts` does not model and that is not at its default, or ""."""
    kind: type = type(item)
    for name, default in _defaults(kind):
        value = getattr(item, name)
        if value is not default and (isinstance(value, np.ndarray) or value != default):
            return name
    return ""


@cache
def _defaults(kind: type) -> list[tuple[str, Any]]:
    modelled = _MODELLED.get(kind, ())
    return [(field.name, field.default) for field in fields(kind) if field.name not in modelled]


def _has_array(one: Any, other: Any = None) -> bool:
    return isinstance(one, np.ndarray) or isinstance(other, np.ndarray)
