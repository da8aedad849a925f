"""Build the PyPSA network of a problem, let the user change it, and optimise what it then holds."""

from dataclasses import dataclass, replace

import pypsa

from h2map.errors import InputError
from h2map.plant import network as networks
from h2map.plant.accounts import settle_sizes, solution_of
from h2map.plant.customise import CustomiseError, apply, blaming
from h2map.plant.feasibility import is_unlimited, lacks_energy, why_infeasible
from h2map.plant.lp import solve_lp
from h2map.plant.problem import Operation, Problem, Solution
from h2map.plant.quiet import quiet
from h2map.plant.reading import Reading, read_network


@dataclass(frozen=True, eq=False)
class Optimised:
    """A network and its optimum."""

    network: pypsa.Network
    reading: Reading
    solution: Solution
    #: The answer of `banded`, which is not in the network yet. That of `lp` already is.
    operation: Operation | None = None


@quiet()
def optimise_network(
    problem: Problem, method: str, customise: str | None, time_limit_s: float
) -> Optimised:
    """Solve by "banded", "lp" or, with "auto", the first that can. May raise CustomiseError."""
    network = networks.build_network(problem)
    hook = apply(customise, network) if customise else None
    if network.has_scenarios:
        raise CustomiseError(f"{customise} adds scenarios, which h2map cannot report. Remove them.")
    with blaming(customise):
        reading = read_network(network, problem)
    if hook:
        reading = replace(reading, left_out="constraints of its own")
    if reading.left_out and method == "banded":
        raise InputError(
            f"The method banded cannot model what {customise} adds: {reading.left_out}. "
            "Set solver.method to auto or lp."
        )
    if not reading.left_out and lacks_energy(reading.problem):
        name = "lp" if method == "lp" else "banded"
        return Optimised(
            network, reading, Solution("infeasible", name, why_infeasible(problem, customise))
        )
    if not reading.left_out and method != "lp":
        from h2map.plant.banded import solve_banded

        if operation := solve_banded(reading.problem):
            operation = settle_sizes(reading.problem, operation)
            solution = solution_of(reading.problem, operation, "banded")
            return Optimised(network, reading, solution, operation)
    solution = solve_lp(network, reading, time_limit_s, hook, customise)
    if solution.status == "infeasible":
        if customise or not is_unlimited(problem):
            solution = replace(solution, reason=why_infeasible(problem, customise))
        else:
            solution = Solution("failed", "lp", "HiGHS found no optimum: it ended as infeasible")
    return Optimised(network, reading, solution)
