"""Run a sized plant hour by hour in PyPSA, which also proves its size and its cost."""

from typing import Any

import pypsa

from h2map.errors import H2mapError
from h2map.plant import lp
from h2map.plant.checks import check_problem
from h2map.plant.customise import apply
from h2map.plant.network import PARTS, build_network, plant_units, total_cost_usd, total_mwh
from h2map.plant.problem import TIME_LIMIT_S, Plant, Problem
from h2map.plant.quiet import quiet

#: An optimal plant has no slack at all, so each capacity gets this much more for rounding.
MARGIN = 1e-6
#: The largest relative difference allowed between the solver's cost and the network's.
COST_TOLERANCE = 1e-5
#: A charge on discharging, as a share of the cost of hydrogen. It ends idle battery cycles.
_TIE_BREAK = 1e-6

#: Dual simplex with Devex weights is HiGHS's quickest algorithm once capacities are constants.
_ALGORITHM: dict[str, Any] = {"solver": "simplex", "simplex_dual_edge_weight_strategy": 1}


@quiet()
def dispatch(
    problem: Problem, plant: Plant, expected_cost_usd: float, customise: str | None = None
) -> pypsa.Network:
    """The solved network of `plant`. Raise H2mapError if it fails demand or costs otherwise.

    Components that `customise` adds are sized again, since a Plant does not hold them.
    """
    check_problem(problem)
    network = build_network(problem)
    hook = None
    if customise:
        lp.require_hipo()
        hook = apply(customise, network)
        _confine(network, plant)
    else:
        _fix(network, plant)
    tie_break = _TIE_BREAK * max(expected_cost_usd / float(problem.demand_mw.sum()), 1.0)
    marginal_cost = network.storage_units["marginal_cost"].copy()
    network.storage_units.loc[marginal_cost.index == "battery", "marginal_cost"] += tie_break
    algorithm = lp.HIPO if customise else _ALGORITHM
    condition = lp.optimise(network, problem, algorithm, TIME_LIMIT_S, hook, customise)
    if condition != "optimal":
        raise H2mapError(
            f"{problem.region}: PyPSA cannot dispatch the plant so that it meets demand "
            f"(HiGHS ended as {condition}). Solve it again with solver.method: lp."
        )
    network.storage_units["marginal_cost"] = marginal_cost
    lp.size_free_compressor(network)

    cost_usd = total_cost_usd(network)
    if "battery" not in network.storage_units_t.marginal_cost:
        cost_usd -= tie_break * total_mwh(network, network.storage_units_t.p_dispatch, "battery")
    _check_cost(problem, cost_usd, expected_cost_usd)
    network.meta["cost_usd"] = cost_usd
    network.model.solver = None  # HiGHS's copy takes memory and stops network.copy()
    return network


def _fix(network: pypsa.Network, plant: Plant) -> None:
    """Make each capacity a constant, which turns most constraints into simple bounds."""
    for part, (table, name, column) in PARTS.items():
        static = getattr(network, table)
        static.at[name, column] = getattr(plant, part) / plant_units(network, part) * (1 + MARGIN)
        static.at[name, f"{column}_extendable"] = False


def _confine(network: pypsa.Network, plant: Plant) -> None:
    """Pin each capacity between bounds: a user's constraints may need it as a variable."""
    for part, (table, name, column) in PARTS.items():
        static = getattr(network, table)
        if name not in static.index or (name == "compressor" and lp.has_free_compressor(network)):
            continue
        size = getattr(plant, part) / plant_units(network, part)
        low, high = f"{column}_min", f"{column}_max"
        static.at[name, low] = max(static.at[name, low], size * (1 - MARGIN))
        static.at[name, high] = min(static.at[name, high], size * (1 + MARGIN))


def _check_cost(problem: Problem, cost_usd: float, expected_usd: float) -> None:
    rounding_usd = 1e-9 * float(problem.demand_mw.sum())  # matters only if the plant is free
    if not abs(cost_usd - expected_usd) <= COST_TOLERANCE * abs(expected_usd) + rounding_usd:
        raise H2mapError(
            f"{problem.region}: PyPSA prices the plant at {cost_usd:,.2f} USD, and the solver at "
            f"{expected_usd:,.2f} USD. Solve it again with solver.method: lp."
        )
