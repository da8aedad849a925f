"""The method `lp`: HiGHS solves the whole network."""

import importlib.util
import math
import time
from dataclasses import replace
from typing import Any

import pypsa

from h2map.errors import H2mapError
from h2map.plant.accounts import converters, mean_demand_mw, settle_sizes, solution_of
from h2map.plant.customise import Hook, blaming
from h2map.plant.dispatch_tables import fixed_capital_usd, read_operation, write_sizes
from h2map.plant.problem import Solution
from h2map.plant.quiet import no_banner
from h2map.plant.reading import Reading

HIPO: dict[str, Any] = {"solver": "hipo"}
#: HiGHS's tolerances are absolute, so it rescales every plant to about this mean demand.
_SOLVED_AT_MW = 5.0
_VERDICTS = ("optimal", "infeasible", "unbounded", "time_limit")


def solve_lp(
    network: pypsa.Network,
    reading: Reading,
    time_limit_s: float,
    hook: Hook | None = None,
    customise: str | None = None,
) -> Solution:
    """Run HiGHS on one thread. Only a proved optimum is accepted, and written to the network."""
    require_hipo()
    with blaming(customise):
        model = create_model(network, reading)
        if hook:
            hook(network, network.snapshots)
        condition = _run_highs(model, mean_demand_mw(reading.problem), time_limit_s)
    if condition == "infeasible":
        return Solution("infeasible", "lp")
    if condition == "time_limit":
        return Solution("failed", "lp", f"HiGHS reached the time limit of {time_limit_s:g} s")
    if condition != "optimal":
        return Solution("failed", "lp", f"HiGHS found no optimum: it ended as {condition}")
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    model.solver = None  # HiGHS's copy takes memory and stops network.copy()

    operation = read_operation(network, reading)
    operation = settle_sizes(reading.problem, operation, shrink=not reading.left_out)
    write_sizes(network, reading, operation)
    weights = network.snapshot_weightings["generators"].to_numpy(dtype=float)
    solution = solution_of(reading.problem, operation, "lp", weights)
    return replace(solution, cost_usd=float(network.objective or 0.0) + fixed_capital_usd(network))


def create_model(network: pypsa.Network, reading: Reading) -> Any:
    """PyPSA's linopy model of the network, with the constraints that tie sizes together."""
    network.consistency_check(strict=["unknown_buses"])
    model = network.optimize.create_model(include_objective_constant=False, consistency_check=False)
    links = network.components["Link"].static

    def size(key: str) -> Any:
        name = reading.names[key]
        if links.at[name, "p_nom_extendable"]:
            return model["Link-p_nom"].sel(name=name, drop=True)
        return float(links.at[name, "p_nom"])

    for converter in converters(reading.problem):
        if converter.sized_with:
            other, ratio = converter.sized_with
            excess = size(converter.name) - ratio * size(other)
            if not isinstance(excess, float):  # with both sizes fixed, nothing is left to tie
                model.add_constraints(excess == 0, name=f"size of {converter.name}")
    return model


def require_hipo() -> None:
    """Refuse to run without HiPO: HiGHS's other algorithms take many times as long."""
    if importlib.util.find_spec("highspy_extras") is None:
        raise H2mapError(
            "The method lp needs HiPO, the interior point solver of HiGHS, which is not "
            'installed. Run: pip install "highspy[extras]"'
        )


def _run_highs(model: Any, demand_mw: float, limit_s: float) -> str:
    """Try HiPO, then plain simplex in the time left if the first reaches no verdict."""
    options: dict[str, Any] = {"output_flag": False, "threads": 1, "parallel": "off"}
    if model.type == "LP":
        scale = _SOLVED_AT_MW / (demand_mw or _SOLVED_AT_MW)
        options["user_bound_scale"] = round(math.log2(scale))
        attempts = [HIPO, {"solver": "simplex", "presolve": "off"}]
    else:  # a user's integers or squares: only HiGHS's own choice respects them
        attempts = [{"mip_rel_gap": 1e-7}]
    deadline = time.monotonic() + limit_s
    for attempt in attempts:
        left_s = max(deadline - time.monotonic(), 0.0)
        with no_banner():
            _, condition = model.solve(
                "highs", io_api="direct", set_names=False, time_limit=left_s, **options, **attempt
            )
        if condition in _VERDICTS:
            break
    return str(condition)
