"""Test a network's results against its own inputs, with no use of our components."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pypsa

from h2map.arrays import Floats
from h2map.plant.dispatch_tables import injections

#: How far a rule may be broken, as a share of the mean demand plus the size concerned.
TOLERANCE = 1e-5

#: The name of a rule, by how much it is broken, and the size that it concerns.
Excess = tuple[str, Floats, float]


def audit(network: pypsa.Network, demand_mw: float) -> str:
    """The first balance or bound that the results break, or "" if they keep all."""
    for rule, excess, size in _excesses(network):
        if not np.max(excess) <= TOLERANCE * (demand_mw + abs(size)):
            return rule
    return ""


class _Row:
    """One component's inputs and results, each as an hourly series."""

    def __init__(self, network: pypsa.Network, kind: str, name: str) -> None:
        self._table, self._name = network.components[kind], name
        self._hours = len(network.snapshots)

    def __getitem__(self, attribute: str) -> Floats:
        if self._name in self._table.dynamic.get(attribute, ()):
            return self._table.dynamic[attribute][self._name].to_numpy(dtype=float)
        return np.full(self._hours, self.constant(attribute), dtype=float)

    def constant(self, attribute: str) -> Any:
        return (
            self._table.static[attribute].get(self._name) if attribute in self._table.static else 0
        )


def _excesses(network: pypsa.Network) -> Iterator[Excess]:
    for bus, net_mw in injections(network).items():
        yield f"the balance of the bus {bus}", np.abs(net_mw.to_numpy()), 0.0
    for kind in ("Generator", "Link", "Store", "StorageUnit", "Load"):
        for name in network.components[kind].active_assets:
            for rule, excess, size in _rules(_Row(network, kind, name), kind):
                yield f"{rule} of {name}", excess, size


def _rules(row: _Row, kind: str) -> Iterator[Excess]:
    if kind == "Load":
        yield "the load", np.abs(row["p"] - row["p_set"]), 0.0
        return
    x = "e" if kind == "Store" else "p"
    size = row.constant(f"{x}_nom_opt")
    if row.constant(f"{x}_nom_extendable"):
        yield "the size", _outside(size, row[f"{x}_nom_min"], row[f"{x}_nom_max"]), size
    else:
        yield "the size", np.abs(size - row[f"{x}_nom"]), size
    low, high = row[f"{x}_min_pu"] * size, row[f"{x}_max_pu"] * size
    yield "a bound", _outside(row[x], low, high), size
    if kind == "Generator":
        total_mwh = row["p"].sum()
        yield "the total", _outside(total_mwh, row["e_sum_min"], row["e_sum_max"]), total_mwh
    if kind == "Store":
        gain = _gain(row, "e", "e_cyclic", "e_initial")
        yield "the energy balance", np.abs(gain + row["p"]), 0.0
    if kind == "StorageUnit":
        yield "the discharging", _outside(row["p_dispatch"], 0, high), size
        yield "the charging", _outside(row["p_store"], 0, -low), size
        yield "the level", _outside(row["state_of_charge"], 0, row["max_hours"] * size), size
        spill = np.nan_to_num(row["spill"])  # PyPSA has no variable in hours with no inflow
        yield "the spill", _outside(spill, 0, row["inflow"]), size
        gain = _gain(row, "state_of_charge", "cyclic_state_of_charge", "state_of_charge_initial")
        stored = row["p_store"] * row["efficiency_store"] + row["inflow"] - spill
        drawn = row["p_dispatch"] / row["efficiency_dispatch"]
        yield "the energy balance", np.abs(gain - stored + drawn), size


def _outside(value: Floats | float, low: Floats | float, high: Floats) -> Floats:
    return np.maximum(low - value, value - high)


def _gain(row: _Row, level: str, cyclic: str, initial: str) -> Floats:
    """How much the level rises in each hour above what is left of the one before."""
    kept = np.roll(row[level], 1) * (1 - row["standing_loss"])
    if not row.constant(cyclic):
        kept[0] = row.constant(initial)
    return row[level] - kept
