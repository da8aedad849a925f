"""A problem as a PyPSA network, component by component."""

import pickle
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from h2map.arrays import Floats
from h2map.parts.components import (
    ELECTRICITY,
    HYDROGEN,
    LOW_PRESSURE,
    Battery,
    Component,
    Converter,
    Generator,
    Store,
)
from h2map.plant.accounts import converters
from h2map.plant.problem import Problem
from h2map.plant.quiet import quiet

#: For each kind of component: PyPSA's name for it, and the attribute that holds its size.
KINDS: dict[type, tuple[str, str]] = {
    Generator: ("Generator", "p_nom"),
    Battery: ("StorageUnit", "p_nom"),
    Converter: ("Link", "p_nom"),
    Store: ("Store", "e_nom"),
}
#: The fields that are PyPSA's attributes under another name.
ATTRIBUTES: dict[type, dict[str, str]] = {
    Generator: {
        "bus": "bus",
        "least": "p_min_pu",
        "most": "p_max_pu",
        "min_total": "e_sum_min",
        "max_total": "e_sum_max",
    },
    Battery: {
        "bus": "bus",
        "hours": "max_hours",
        "charge_efficiency": "efficiency_store",
        "discharge_efficiency": "efficiency_dispatch",
        "loss_per_hour": "standing_loss",
        "inflow": "inflow",
    },
    Converter: {"bus": "bus0", "least": "p_min_pu", "most": "p_max_pu"},
    Store: {
        "bus": "bus",
        "least": "e_min_pu",
        "most": "e_max_pu",
        "loss_per_hour": "standing_loss",
    },
}
#: Whether a level ends as it began, and where it starts otherwise.
STARTS: dict[type, tuple[str, str]] = {
    Battery: ("cyclic_state_of_charge", "state_of_charge_initial"),
    Store: ("e_cyclic", "e_initial"),
}
#: Our own columns of the links. PyPSA does not know them, so `lp` adds their constraint.
SIZED_WITH, SIZE_RATIO = "sized_with", "size_ratio"

_BUS_COLOURS = {ELECTRICITY: "#555555", HYDROGEN: "#009e73"}


@quiet()
def build_network(problem: Problem) -> pypsa.Network:
    """The unsolved network in MW, MWh and USD. Capital costs cover the length of the series."""
    network: pypsa.Network = pickle.loads(_empty_network())
    network.name = f"h2map {problem.region}"
    network.meta = {"region": problem.region, "country": problem.country}
    if problem.time is None:
        network.set_snapshots(pd.RangeIndex(problem.hours))
    else:
        network.set_snapshots(pd.DatetimeIndex(problem.time).as_unit("ns"))
    carriers = {bus: HYDROGEN if bus == LOW_PRESSURE else bus for bus in buses_of(problem)}
    colours = {carrier: _BUS_COLOURS.get(carrier, "") for carrier in carriers.values()}
    for component in problem.components:
        colours[component.name] = colours.get(component.name) or component.colour
    network.add("Carrier", list(colours), color=list(colours.values()))
    network.add("Bus", list(carriers), carrier=list(carriers.values()))
    rows: dict[str, dict[str, dict[str, Any]]] = defaultdict(dict)
    for component in problem.components:
        rows[KINDS[type(component)][0]][component.name] = _attributes(component, problem)
    for load in problem.loads:
        rows["Load"][load.name] = {"bus": load.bus, "carrier": carriers[load.bus], "p_set": load.mw}
    for kind, attributes in rows.items():
        _add(network, kind, attributes)
    ties = {c.name: c.sized_with for c in converters(problem) if c.sized_with}
    if ties:
        links = network.components["Link"].static
        links[SIZED_WITH] = [ties.get(name, ("", 0.0))[0] for name in links.index]
        links[SIZE_RATIO] = [ties.get(name, ("", 0.0))[1] for name in links.index]
    return network


@cache
def _empty_network() -> bytes:
    """Unpickling an empty network is several times quicker than making one."""
    return pickle.dumps(pypsa.Network())


def efficiency_of(port: int | str) -> str:
    """The attribute of a link that holds what the bus at this port gains."""
    return "efficiency" if int(port) == 1 else f"efficiency{port}"


def buses_of(problem: Problem) -> list[str]:
    """Every bus that a component or a load touches."""
    buses = [component.bus for component in problem.components]
    buses += [bus for converter in converters(problem) for bus in converter.outputs]
    return list(dict.fromkeys(buses + [load.bus for load in problem.loads]))


def _attributes(component: Component, problem: Problem) -> dict[str, Any]:
    kind = type(component)
    size = KINDS[kind][1]
    attributes = {name: getattr(component, field) for field, name in ATTRIBUTES[kind].items()}
    attributes |= {
        "carrier": component.name,
        f"{size}_extendable": True,
        f"{size}_min": component.min_size,
        f"{size}_max": component.max_size,
        "capital_cost": component.yearly_cost * problem.years,
        "marginal_cost": component.running_cost,
    }
    if isinstance(component, Battery | Store):
        cyclic, start = STARTS[kind]
        attributes |= {cyclic: component.start_mwh is None, start: component.start_mwh or 0.0}
    if isinstance(component, Battery):
        attributes["p_min_pu"] = -component.most_charging
    if isinstance(component, Converter):
        # The product comes first, as bus1. A link needs that port even if it gives nothing.
        outputs = sorted(component.outputs.items(), key=lambda output: output[1] <= 0)
        for port, (bus, ratio) in enumerate(outputs or [(component.bus, 0.0)], start=1):
            attributes |= {f"bus{port}": bus, efficiency_of(port): ratio}
    return attributes


def _add(network: pypsa.Network, kind: str, rows: dict[str, dict[str, Any]]) -> None:
    """Add all components of one kind at once, as each call of `network.add` is slow."""
    table = network.components[kind]
    constants: dict[str, Any] = defaultdict(list)
    series: dict[str, dict[str, Floats]] = defaultdict(dict)
    for key in dict.fromkeys(key for row in rows.values() for key in row):
        # PyPSA lists a link's further ports, such as bus2, only once a link has them.
        default = table.defaults["default"].get(key, "" if key.startswith("bus") else 1.0)
        for name, row in rows.items():
            value = row.get(key, default)
            if isinstance(value, np.ndarray):
                series[key][name], value = value, default
            constants[key].append(value)
    network.add(kind, list(rows), **constants)
    for key, columns in series.items():
        frame = pd.DataFrame(columns, index=network.snapshots, dtype=float)
        table.dynamic[key] = frame.rename_axis(columns="name")
