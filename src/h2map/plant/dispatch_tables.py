"""Move an optimum between an Operation and the result tables of a PyPSA network."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pypsa

from h2map.arrays import Floats
from h2map.parts.components import Battery, Converter, Store
from h2map.plant.network import KINDS, efficiency_of
from h2map.plant.problem import Operation
from h2map.plant.reading import Reading


def read_operation(network: pypsa.Network, reading: Reading) -> Operation:
    """The optimum that PyPSA wrote into the network."""
    sizes, flows, charging, spilling, levels = {}, {}, {}, {}, {}
    for component in reading.problem.components:
        key, name = component.name, reading.names[component.name]
        kind, size = KINDS[type(component)]
        sizes[key] = float(network.components[kind].static.at[name, f"{size}_opt"])
        if isinstance(component, Battery):
            flows[key] = _result(network, kind, "p_dispatch", name)
            charging[key] = _result(network, kind, "p_store", name)
            spilling[key] = _result(network, kind, "spill", name)
            levels[key] = _result(network, kind, "state_of_charge", name)
        else:
            flows[key] = _result(network, kind, "p", name)
        if isinstance(component, Store):
            levels[key] = _result(network, kind, "e", name)
    buses = network.components["Bus"].static.index
    prices = {bus: _result(network, "Bus", "marginal_price", bus) for bus in buses}
    return Operation(sizes, flows, charging, spilling, levels, prices)


def _result(network: pypsa.Network, kind: str, attribute: str, name: str) -> Floats:
    """A result that PyPSA has no variable for, such as a spill without inflow, is zero."""
    frame = network.components[kind].dynamic[attribute]
    if name not in frame:
        return np.zeros(len(network.snapshots))
    return frame[name].fillna(0.0).to_numpy(dtype=float)


def write_sizes(network: pypsa.Network, reading: Reading, operation: Operation) -> None:
    """Set the optimal size of each component."""
    for component in reading.problem.components:
        kind, size = KINDS[type(component)]
        static = network.components[kind].static
        static.at[reading.names[component.name], f"{size}_opt"] = operation.sizes[component.name]


def write_operation(network: pypsa.Network, reading: Reading, operation: Operation) -> None:
    """Fill the network's sizes and hourly results as `network.optimize()` does."""
    write_sizes(network, reading, operation)
    results: dict[tuple[str, str], dict[str, Floats]] = defaultdict(dict)
    links = network.components["Link"]
    for component in reading.problem.components:
        key, name = component.name, reading.names[component.name]
        columns = {"p": operation.flows[key]}
        if isinstance(component, Battery):
            columns = {
                "p": operation.flows[key] - operation.charging[key],
                "p_dispatch": operation.flows[key],
                "p_store": operation.charging[key],
                "spill": operation.spilling.get(key, np.zeros(reading.problem.hours)),
                "state_of_charge": operation.levels[key],
            }
        elif isinstance(component, Store):
            columns["e"] = operation.levels[key]
        elif isinstance(component, Converter):
            columns["p0"] = operation.flows[key]
            for port in ("1", *links.additional_ports):
                is_used = links.static.at[name, f"bus{port}"] in component.outputs
                ratio = links.static.at[name, efficiency_of(port)] if is_used else 0.0
                columns[f"p{port}"] = -ratio * operation.flows[key]
        for attribute, values in columns.items():
            results[KINDS[type(component)][0], attribute][name] = values
    results["Load", "p"] = {load.name: load.mw for load in reading.problem.loads}
    results["Bus", "marginal_price"] = dict(operation.prices)
    for (kind, attribute), columns in results.items():
        table = network.components[kind]
        frame = pd.DataFrame(columns, index=network.snapshots, dtype=float)
        table.dynamic[attribute] = frame.reindex(columns=table.static.index, fill_value=0.0)
    network.components["Bus"].dynamic["p"] = injections(network)


def injections(network: pypsa.Network) -> pd.DataFrame:
    """The MW that all components together give each bus, by the network's result tables."""
    total = {
        bus: np.zeros(len(network.snapshots)) for bus in network.components["Bus"].static.index
    }
    ports = [(kind, "") for kind in ("Generator", "StorageUnit", "Store", "Load")]
    ports += [("Link", port) for port in network.components["Link"].ports]
    for kind, port in ports:
        for name, row in network.components[kind].static.to_dict("index").items():
            if row[f"bus{port}"] in total:
                sign = -1 if kind == "Link" else row["sign"]
                total[row[f"bus{port}"]] += sign * _result(network, kind, f"p{port}", name)
    return pd.DataFrame(total, index=network.snapshots).rename_axis(columns="name")


def fixed_capital_usd(network: pypsa.Network) -> float:
    """The capital cost that PyPSA's objective omits: that of components with a fixed size."""
    sizes = dict(KINDS.values()) | {"Process": "p_nom", "Line": "s_nom", "Transformer": "s_nom"}
    cost_usd = 0.0
    for kind, size in sizes.items():
        table = network.components[kind]
        fixed = table.fixed.intersection(table.active_assets)
        if len(fixed):
            per_unit = table.periodized_cost.sel(name=fixed).to_numpy()
            cost_usd += float(table.static.loc[fixed, size] @ per_unit)
    return cost_usd
