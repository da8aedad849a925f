"""The method `lp`: HiGHS solves the whole network."""

import importlib.util
import math
import time
from collections.abc import Callable
from typing import Any

import pypsa

from h2map.errors import H2mapError
from h2map.plant.checks import has_unlimited_source, lacks_energy, why_infeasible
from h2map.plant.customise import CustomiseError, apply
from h2map.plant.network import build_network, read_plant, total_cost_usd, total_mwh
from h2map.plant.problem import TIME_LIMIT_S, Problem, Solution
from h2map.plant.quiet import no_banner, quiet

Hook = Callable[[Any, Any], None]

HIPO: dict[str, Any] = {"solver": "hipo"}
#: HiGHS's tolerances are absolute, so it rescales every plant to about this mean demand.
_SOLVED_AT_MW = 5.0
_VERDICTS = ("optimal", "infeasible", "unbounded", "time_limit")


@quiet()
def solve_lp(
    problem: Problem, customise: str | None = None, time_limit_s: float = TIME_LIMIT_S
) -> Solution:
    """Solve a checked problem as one linear programme. Only a proved optimum is accepted."""
    require_hipo()
    if not customise and lacks_energy(problem):
        return Solution("infeasible", "lp", why_infeasible(problem))
    network = build_network(problem)
    try:
        hook = apply(customise, network) if customise else None
        condition = optimise(network, problem, HIPO, time_limit_s, hook, customise)
    except CustomiseError as error:
        return Solution("failed", "lp", str(error))
    if condition == "infeasible" and (customise or not has_unlimited_source(problem)):
        return Solution("infeasible", "lp", why_infeasible(problem, customise))
    if condition == "time_limit":
        return Solution("failed", "lp", f"HiGHS reached the time limit of {time_limit_s:g} s")
    if condition != "optimal":
        return Solution("failed", "lp", f"HiGHS found no optimum: it ended as {condition}")
    size_free_compressor(network)
    discharged_mwh = total_mwh(network, network.storage_units_t.p_dispatch, "battery")
    return Solution(
        "optimal",
        "lp",
        plant=read_plant(network),
        cost_usd=total_cost_usd(network),
        hydrogen_made_mwh=total_mwh(network, network.links_t.p1, "electrolyser"),
        hydrogen_delivered_mwh=total_mwh(network, network.loads_t.p, "demand"),
        battery_discharged_mwh=discharged_mwh
        if problem.costs.battery_usd_per_mwh_discharged
        else 0.0,
    )


def require_hipo() -> None:
    """Refuse to run without HiPO: HiGHS's other algorithms take many times as long."""
    if importlib.util.find_spec("highspy_extras") is None:
        raise H2mapError(
            "The method lp needs HiPO, the interior point solver of HiGHS, which is not "
            'installed. Run: pip install "highspy[extras]"'
        )


def optimise(
    network: pypsa.Network,
    problem: Problem,
    algorithm: dict[str, Any],
    time_limit_s: float,
    hook: Hook | None = None,
    customise: str | None = None,
) -> str:
    """Run HiGHS on one thread and return its condition. An optimum is written to the network."""
    try:
        network.consistency_check(strict=["unknown_buses"])
        model = network.optimize.create_model(
            include_objective_constant=False, consistency_check=False
        )
        if hook:
            hook(network, network.snapshots)
        condition = _run_highs(model, problem, algorithm, time_limit_s)
    except Exception as error:
        if not customise or isinstance(error, H2mapError):
            raise
        text = " ".join(str(error).split())
        raise CustomiseError(f"PyPSA refuses the network that {customise} made: {text}") from error
    if condition == "optimal":
        network.optimize.assign_solution()
        network.optimize.assign_duals()
        network.optimize.post_processing()
    return condition


def _run_highs(model: Any, problem: Problem, algorithm: dict[str, Any], limit_s: float) -> str:
    """Try `algorithm`, then plain simplex in the time left if the first reaches no verdict."""
    options: dict[str, Any] = {"output_flag": False, "threads": 1, "parallel": "off"}
    if model.type == "LP":
        scale = _SOLVED_AT_MW / float(problem.demand_mw.mean())
        options["user_bound_scale"] = round(math.log2(scale))
        attempts = [algorithm, {"solver": "simplex", "presolve": "off"}]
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


def has_free_compressor(network: pypsa.Network) -> bool:
    """Whether cost leaves the size of the compressor open."""
    links = network.links
    return bool(
        {"compressor", "electrolyser"} <= set(links.index)
        and links.at["compressor", "p_nom_extendable"]
        and network.components["links"].periodized_cost.sel(name="compressor") == 0
    )


def size_free_compressor(network: pypsa.Network) -> None:
    """Give a free compressor the electrolyser's output, or its own peak flow if that is more."""
    if has_free_compressor(network):
        links = network.links
        output_mw = links.at["electrolyser", "p_nom_opt"] * links.at["electrolyser", "efficiency"]
        size_mw = max(
            output_mw, network.links_t.p0["compressor"].max(), links.at["compressor", "p_nom_min"]
        )
        links.at["compressor", "p_nom_opt"] = min(size_mw, links.at["compressor", "p_nom_max"])
