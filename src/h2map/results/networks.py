"""A region's plant as a dispatched PyPSA network, which also proves its size and its price."""

import difflib
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from h2map.errors import H2mapError, InputError
from h2map.files import FORMAT_VERSION, atomic, safe_name
from h2map.plant.dispatch import dispatch
from h2map.plant.problem import Plant
from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.metrics import CAPACITIES
from h2map.results.store import Results

if TYPE_CHECKING:
    import pypsa


def choose_region(results: Results, wanted: str | None) -> pd.Series:
    """The row of a solved region, given by id or by file name, or of the cheapest."""
    table = results.table
    if wanted is None:
        if results.solved.empty:
            first = table.iloc[0]
            raise H2mapError(
                f"No region has a plant. {first['region']} is {first['status']}: "
                f"{first['reason']} See regions.csv for the others."
            )
        return results.solved.iloc[0]
    rows = table[(table["region"] == wanted) | (table["region"].map(safe_name) == wanted)]
    if rows.empty:
        near = difflib.get_close_matches(wanted, table["region"], n=1, cutoff=0)
        raise InputError(f"No region has the id {wanted}. Did you mean {safe_name(near[0])}?")
    row = rows.iloc[0]
    if row["status"] != "optimal":
        raise InputError(f"{wanted} has no plant, as it is {row['status']}: {row['reason']}")
    return row


def dispatch_region(
    assumptions: Assumptions, profiles: ProfileStore, row: pd.Series
) -> "pypsa.Network":
    """The network of a solved row. Fails if PyPSA cannot run that plant at that cost."""
    problem = assumptions.problem(profiles[row["region"]])
    plant = Plant(*(float(row[name]) for name in CAPACITIES))
    cost_usd = row["annual_cost_usd"] * problem.years
    network = dispatch(problem, plant, cost_usd, assumptions.solver.customise)
    network.meta |= {
        "format_version": FORMAT_VERSION,
        "name": row["name"],
        "lcoh_usd_per_kg": float(row["lcoh_usd_per_kg"]),
        "weather": profiles.origin.label,
    }
    return network


def save_network(network: "pypsa.Network", path: str | Path) -> None:
    """Write a network for `pypsa.Network(path)` to open."""
    with atomic(path) as draft:
        network.export_to_netcdf(draft)
