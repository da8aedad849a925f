"""Read a PyPSA network back into components, and notice all that they cannot say.

Each value that is read is ticked off. An input that is left, and is neither at PyPSA's default
nor a mere description, makes the reading inexact. So does an attribute that PyPSA gains later.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from h2map.arrays import Floats
from h2map.errors import InputError
from h2map.parts.components import Battery, Component, Converter, Hourly, Load
from h2map.plant.checks import check_problem
from h2map.plant.network import (
    ATTRIBUTES,
    KINDS,
    SIZE_RATIO,
    SIZED_WITH,
    STARTS,
    buses_of,
    efficiency_of,
)
from h2map.plant.problem import DEMAND, HOURS_PER_YEAR, Problem

#: Attributes with no bearing on the optimum of one period without lines or global constraints.
_DESCRIPTIONS = {
    *("name", "carrier", "type", "color", "nice_name", "co2_emissions", "unit", "location"),
    *("x", "y", "v_nom", "control", "q_set", "weight", "length", "build_year"),
}
#: Tables that constrain nothing by themselves.
_CATALOGUES = {"LineType", "TransformerType", "Shape", "SubNetwork"}
#: What `periodized_cost` is made of.
_CAPITAL = ("capital_cost", "overnight_cost", "discount_rate", "lifetime", "fom_cost")
_HOURLY_FIELDS = {"least", "most", "inflow"}


@dataclass(frozen=True, eq=False)
class Reading:
    """A network as a problem."""

    problem: Problem
    #: The network's name for each component. PyPSA lets a store and a link share one, we do not.
    names: dict[str, str]
    #: Something in the network that the problem leaves out, or "" if the two are the same.
    left_out: str


class _Table:
    """The active rows of one of PyPSA's tables, and which of their values were read."""

    def __init__(self, network: pypsa.Network, kind: str) -> None:
        self.source = network.components[kind]
        rows = self.source.static.to_dict("index")
        self.rows = {name: row for name, row in rows.items() if row.get("active", True)}
        self._series = {key: frame for key, frame in self.source.dynamic.items() if frame.size}
        self._snapshots = network.snapshots
        self._read: set[tuple[str, str]] = set()

    def _is_hourly(self, name: str, attribute: str) -> bool:
        return attribute in self._series and name in self._series[attribute]

    def constant(self, name: str, attribute: str) -> Any:
        if not self._is_hourly(name, attribute):
            self._read.add((name, attribute))
        return self.rows[name][attribute]

    def hourly(self, name: str, attribute: str) -> Hourly:
        self._read.add((name, attribute))
        if self._is_hourly(name, attribute):
            return self._series[attribute][name].reindex(self._snapshots).to_numpy(dtype=float)
        return float(self.rows[name][attribute])

    def tick(self, name: str, *attributes: str) -> None:
        self._read.update((name, attribute) for attribute in attributes)

    def left_out(self) -> str:
        defaults, kind = self.source.defaults, self.source.name
        for attribute, default, status in zip(
            defaults.index, defaults["default"], defaults["status"], strict=True
        ):
            if status == "Output" or attribute in _DESCRIPTIONS or attribute == "active":
                continue
            for name, row in self.rows.items():
                if (name, attribute) in self._read:
                    continue
                value = row.get(attribute, default)
                is_default = value == default or (pd.isna(value) and pd.isna(default))
                if self._is_hourly(name, attribute) or not is_default:
                    return f"{attribute} of the {kind} {name}"
        if any(frame.size for frame in self.source.piecewise.values()):
            return f"a piecewise curve of a {kind}"
        return ""


def read_network(network: pypsa.Network, original: Problem) -> Reading:
    """The problem that `network` poses. `original`, from which it was built, lends its labels."""
    years = len(network.snapshots) / HOURS_PER_YEAR
    kinds = [kind for kind, _ in KINDS.values()] + ["Load", "Bus", "Carrier"]
    tables = {kind: _Table(network, kind) for kind in kinds}
    known = {(type(c), c.name): c for c in original.components}
    found = []
    for kind, (table_name, _) in KINDS.items():
        table = tables[table_name]
        costs = table.source.periodized_cost.to_pandas() if table.rows else {}
        for name in table.rows:
            carrier = tables["Carrier"].rows.get(table.rows[name]["carrier"], {})
            label = known[kind, name].label if (kind, name) in known else ""
            found.append(
                kind(
                    name=name,
                    label=label,
                    colour=carrier.get("color", ""),
                    yearly_cost=float(costs[name]) / years,
                    **_fields(table, kind, name),
                )
            )
    found.sort(key=lambda component: (type(component), component.name) not in known)
    components, names = _named_apart(found)
    problem = replace(
        original,
        components=tuple(components),
        loads=_loads(tables["Load"], len(network.snapshots)),
        time=original.time if len(network.snapshots) == original.hours else None,
    )
    buses = set(tables["Bus"].rows)
    left_out = [_beyond_tables(network, kinds), *(table.left_out() for table in tables.values())]
    return Reading(problem, names, next(filter(None, left_out), "") or _unusual(problem, buses))


def _fields(table: _Table, kind: type, name: str) -> dict[str, Any]:
    fields: dict[str, Any] = {"running_cost": table.hourly(name, "marginal_cost")}
    for field, attribute in ATTRIBUTES[kind].items():
        read = table.hourly if field in _HOURLY_FIELDS else table.constant
        fields[field] = read(name, attribute)
    size = KINDS[kind][1]
    fixed, low, high = (table.constant(name, size + end) for end in ("", "_min", "_max"))
    if not table.constant(name, f"{size}_extendable"):
        low = high = fixed
    fields |= {"min_size": low, "max_size": high}
    table.tick(name, *_CAPITAL)
    if kind in STARTS:
        is_cyclic, start_mwh = (table.constant(name, attribute) for attribute in STARTS[kind])
        fields["start_mwh"] = None if is_cyclic else start_mwh
    if kind is Battery:
        fields["most_charging"] = abs(min(table.rows[name]["p_min_pu"], 0.0))
        if table.rows[name]["p_min_pu"] <= 0:
            table.constant(name, "p_min_pu")
    if kind is Converter:
        fields["outputs"] = _outputs(table, name)
        if (other := table.rows[name].get(SIZED_WITH)) in table.rows:
            fields["sized_with"] = (other, table.rows[name][SIZE_RATIO])
    return fields


def _outputs(table: _Table, name: str) -> dict[str, float]:
    outputs: dict[str, float] = {}
    for port in ("1", *table.source.additional_ports):
        bus = table.constant(name, f"bus{port}")
        if isinstance(bus, str) and bus:
            outputs[bus] = outputs.get(bus, 0.0) + table.constant(name, efficiency_of(port))
        else:
            table.tick(name, efficiency_of(port), f"delay{port}", f"cyclic_delay{port}")
    return outputs


def _loads(table: _Table, hours: int) -> tuple[Load, ...]:
    loads = []
    for name in table.rows:
        mw: Floats = np.full(hours, table.hourly(name, "p_set"))
        loads.append(Load(name=name, bus=table.constant(name, "bus"), mw=mw))
    return tuple(loads) or (Load(name=DEMAND, bus="", mw=np.zeros(hours)),)


def _named_apart(found: list[Component]) -> tuple[list[Component], dict[str, str]]:
    """Add its kind to each name that an earlier component has."""
    keys: dict[tuple[type, str], str] = {}
    for component in found:
        key = component.name
        while key in keys.values():
            key += f" {type(component).__name__.lower()}"
        keys[type(component), component.name] = key
    components = []
    for component in found:
        changes: dict[str, Any] = {"name": keys[type(component), component.name]}
        if isinstance(component, Converter) and component.sized_with:
            other, ratio = component.sized_with
            changes["sized_with"] = (keys[Converter, other], ratio)
        components.append(replace(component, **changes))
    return components, {key: name for (_, name), key in keys.items()}


def _beyond_tables(network: pypsa.Network, read: list[str]) -> str:
    if network.has_periods:
        return "investment periods"
    if (network.snapshot_weightings != 1).any(axis=None):
        return "snapshot weightings"
    for table in network.components.values():
        if table.name not in {*read, *_CATALOGUES} and not table.static.empty:
            return f"the {table.name} {table.static.index[0]}"
    for column in network.components["Bus"].static:
        if column.startswith("nom_"):
            return f"the column {column} of the buses"
    return ""


def _unusual(problem: Problem, buses: set[str]) -> str:
    """Numbers that PyPSA may accept and components may not, such as a negative capital cost."""
    if unknown := set(buses_of(problem)) - buses:
        return f"the unknown bus {min(unknown)}"
    if not problem.components:
        return "a plant with no parts"
    try:
        check_problem(problem)
    except InputError as error:
        return f"these numbers ({error})"
    return ""
