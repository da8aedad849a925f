"""The plant as a PyPSA network. This is the definition of the model."""

import numpy as np
import pandas as pd
import pypsa

from h2map.plant.problem import Plant, Problem
from h2map.plant.quiet import quiet

#: For each capacity of a Plant: the network's table, the component and its capacity column.
PARTS = {
    "pv_mw": ("generators", "pv", "p_nom"),
    "wind_mw": ("generators", "wind", "p_nom"),
    "battery_mwh": ("storage_units", "battery", "p_nom"),
    "electrolyser_mw": ("links", "electrolyser", "p_nom"),
    "compressor_mw": ("links", "compressor", "p_nom"),
    "storage_mwh": ("stores", "hydrogen store", "e_nom"),
}

_CARRIER_COLOURS = {
    "electricity": "#555555",
    "hydrogen": "#009e73",
    "pv": "#e69f00",
    "wind": "#56b4e9",
    "battery": "#cc79a7",
    "electrolyser": "#009e73",
    "compressor": "#d55e00",
    "hydrogen store": "#0072b2",
}


@quiet()
def build_network(problem: Problem) -> pypsa.Network:
    """The unsolved network in MW, MWh and USD. Capital costs cover the length of the series."""
    network = pypsa.Network(name=f"h2map {problem.region}")
    network.meta = {"region": problem.region, "country": problem.country}
    if problem.time is None:
        network.set_snapshots(pd.RangeIndex(len(problem.demand_mw)))
    else:
        network.set_snapshots(pd.DatetimeIndex(problem.time).as_unit("ns"))
    network.add("Carrier", list(_CARRIER_COLOURS), color=list(_CARRIER_COLOURS.values()))
    network.add(
        "Bus",
        ["electricity", "low-pressure hydrogen", "hydrogen"],
        carrier=["electricity", "hydrogen", "hydrogen"],
    )
    _add_electricity(network, problem)
    _add_hydrogen(network, problem)
    return network


def _hourly(network: pypsa.Network, values: np.ndarray) -> pd.Series:
    return pd.Series(values, index=network.snapshots, dtype=float)


def _add_electricity(network: pypsa.Network, problem: Problem) -> None:
    costs, technology = problem.costs, problem.technology
    for name, profile, cap_mw, cost_per_mw in (
        ("pv", problem.pv, problem.pv_max_mw, costs.pv_per_mw),
        ("wind", problem.wind, problem.wind_max_mw, costs.wind_per_mw),
    ):
        network.add(
            "Generator",
            name,
            bus="electricity",
            carrier=name,
            p_nom_extendable=True,
            p_nom_max=cap_mw,
            p_max_pu=_hourly(network, profile),
            capital_cost=cost_per_mw * problem.years,
        )
    network.add(
        "StorageUnit",
        "battery",
        bus="electricity",
        carrier="battery",
        p_nom_extendable=True,
        max_hours=technology.battery_hours,
        efficiency_store=technology.charge_efficiency,
        efficiency_dispatch=technology.discharge_efficiency,
        standing_loss=technology.battery_loss_per_hour,
        cyclic_state_of_charge=True,
        capital_cost=costs.battery_per_mwh * technology.battery_hours * problem.years,
        marginal_cost=costs.battery_usd_per_mwh_discharged,
    )


def _add_hydrogen(network: pypsa.Network, problem: Problem) -> None:
    costs, technology = problem.costs, problem.technology
    network.add(
        "Link",
        "electrolyser",
        bus0="electricity",
        bus1="low-pressure hydrogen",
        carrier="electrolyser",
        p_nom_extendable=True,
        efficiency=technology.electrolyser_efficiency,
        capital_cost=costs.electrolyser_per_mw * problem.years,
        marginal_cost=costs.water_usd_per_mwh * technology.electrolyser_efficiency,
    )
    network.add(
        "Link",
        "compressor",
        bus0="low-pressure hydrogen",
        bus1="hydrogen",
        bus2="electricity",
        carrier="compressor",
        p_nom_extendable=True,
        efficiency=1.0,
        efficiency2=-technology.compressor_mwh_per_mwh,
        capital_cost=costs.compressor_per_mw * problem.years,
    )
    network.add(
        "Store",
        "hydrogen store",
        bus="hydrogen",
        carrier="hydrogen store",
        e_nom_extendable=True,
        e_cyclic=True,
        standing_loss=technology.storage_loss_per_hour,
        capital_cost=costs.storage_per_mwh * problem.years,
    )
    demand_mw = _hourly(network, problem.demand_mw)
    network.add("Load", "demand", bus="hydrogen", carrier="hydrogen", p_set=demand_mw)


def plant_units(network: pypsa.Network, part: str) -> float:
    """A Plant's units per unit of the component: PyPSA sizes a battery by its power."""
    return float(network.storage_units.at["battery", "max_hours"]) if part == "battery_mwh" else 1.0


def read_plant(network: pypsa.Network) -> Plant:
    """The capacities of a solved network. A part that the user removed has none."""
    sizes = dict.fromkeys(PARTS, 0.0)
    for part, (table, name, column) in PARTS.items():
        static = getattr(network, table)
        if name in static.index and static.at[name, "active"]:
            size = float(static.at[name, f"{column}_opt"]) * plant_units(network, part)
            sizes[part] = size if size > 0 else 0.0
    return Plant(**sizes)


def total_mwh(network: pypsa.Network, hourly_mw: pd.DataFrame, name: str) -> float:
    """The energy in one column of a network's hourly table, 0 if there is no such column."""
    if name not in hourly_mw:
        return 0.0
    return abs(float(hourly_mw[name] @ network.snapshot_weightings["generators"]))


def total_cost_usd(network: pypsa.Network) -> float:
    """The objective of a solved network plus the capital cost that it omits, of fixed parts."""
    cost_usd = float(network.objective or 0.0)
    for table in ("generators", "storage_units", "links", "stores", "lines", "transformers"):
        component = network.components[table]
        fixed = component.fixed.intersection(component.active_assets)
        if len(fixed):
            column = {"stores": "e_nom", "lines": "s_nom", "transformers": "s_nom"}.get(table)
            per_unit = component.periodized_cost.sel(name=fixed).to_numpy()
            cost_usd += float(component.static.loc[fixed, column or "p_nom"] @ per_unit)
    return cost_usd
