"""A region's plant as a PyPSA network, optimised afresh to prove that it is the cheapest."""

from pathlib import Path

import pandas as pd
import pypsa

from h2map.files import FORMAT_VERSION, atomic
from h2map.plant.proof import prove
from h2map.plant.quiet import quiet
from h2map.profiles.series import Site
from h2map.results.assumptions import Assumptions


def prove_site(assumptions: Assumptions, site: Site, row: pd.Series, weather: str) -> pypsa.Network:
    """The solved network of a row. Fails unless that network's optimum costs the same."""
    plan, solver = assumptions.plan(site), assumptions.solver
    problem = plan.problem
    cost_usd = row["annual_cost_usd"] * problem.years
    network = prove(problem, cost_usd, solver.customise, solver.time_limit_s)
    network.meta |= {
        "format_version": FORMAT_VERSION,
        "name": row["name"],
        "lcoh_usd_per_kg": float(row["lcoh_usd_per_kg"]),
        "hydrogen_mwh_per_t": plan.inputs.mwh_per_t,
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
