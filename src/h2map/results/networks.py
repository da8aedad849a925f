"""A region's plant as a dispatched PyPSA network, which also proves its size and its price."""

from pathlib import Path

import pandas as pd
import pypsa

from h2map.files import FORMAT_VERSION, atomic
from h2map.plant.dispatch import dispatch
from h2map.plant.problem import Plant
from h2map.plant.quiet import quiet
from h2map.profiles.series import Site
from h2map.results.assumptions import Assumptions
from h2map.results.metrics import CAPACITIES


def dispatch_site(
    assumptions: Assumptions, site: Site, row: pd.Series, weather: str
) -> pypsa.Network:
    """The network of a solved row. Fails if PyPSA cannot run that plant at that cost."""
    problem = assumptions.problem(site)
    plant = Plant(*(float(row[name]) for name in CAPACITIES))
    cost_usd = row["annual_cost_usd"] * problem.years
    network = dispatch(problem, plant, cost_usd, assumptions.solver.customise)
    network.meta |= {
        "format_version": FORMAT_VERSION,
        "name": row["name"],
        "lcoh_usd_per_kg": float(row["lcoh_usd_per_kg"]),
        "weather": weather,
    }
    return network


def save_network(network: pypsa.Network, path: str | Path) -> None:
    """Write a network for `pypsa.Network(path)` to open."""
    with atomic(path) as draft, quiet():
        network.export_to_netcdf(draft)


def load_network(path: str | Path) -> pypsa.Network:
    """A saved network."""
    with quiet():
        return pypsa.Network(path)
