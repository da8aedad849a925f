"""Prove a plant's cost by optimising its PyPSA network afresh, and never by `cuts`."""

import pypsa

from h2map.errors import H2mapError
from h2map.plant.accounts import mean_demand_mw
from h2map.plant.audit import audit
from h2map.plant.checks import check_problem
from h2map.plant.dispatch_tables import fixed_capital_usd, write_operation
from h2map.plant.optimise import optimise_network
from h2map.plant.problem import TIME_LIMIT_S, Problem
from h2map.plant.quiet import quiet

#: The largest relative difference allowed between the solver's cost and the network's.
COST_TOLERANCE = 1e-5
_ADVICE = "Solve it again with solver.method: lp."


@quiet()
def prove(
    problem: Problem,
    expected_cost_usd: float,
    customise: str | None = None,
    time_limit_s: float = TIME_LIMIT_S,
) -> pypsa.Network:
    """The solved network. Raise H2mapError unless its optimum costs `expected_cost_usd`."""
    check_problem(problem)
    optimised = optimise_network(problem, "auto", customise, time_limit_s)
    network, reading, solution = optimised.network, optimised.reading, optimised.solution
    if solution.status != "optimal":
        raise H2mapError(
            f"{problem.region}: the check finds no plant in the PyPSA network: "
            f"{solution.reason}. {_ADVICE}"
        )
    demand_mw = mean_demand_mw(reading.problem)
    if optimised.operation:
        write_operation(network, reading, optimised.operation)
        # PyPSA has no public way to set these two, and calls a network solved once they are set.
        network._objective = solution.cost_usd - fixed_capital_usd(network)
        network._objective_constant = 0.0
    if not reading.left_out and (fault := audit(network, demand_mw)):
        raise H2mapError(
            f"{problem.region}: the dispatch that the method {solution.method} found breaks "
            f"{fault} in the PyPSA network. This is a fault in h2map: please report it."
        )
    rounding_usd = 1e-7 * demand_mw * problem.hours  # matters only if the plant is free
    allowed_usd = COST_TOLERANCE * abs(expected_cost_usd) + rounding_usd
    if not abs(solution.cost_usd - expected_cost_usd) <= allowed_usd:
        raise H2mapError(
            f"{problem.region}: the cheapest plant of the PyPSA network costs "
            f"{solution.cost_usd:,.2f} USD, but the solver's plant costs "
            f"{expected_cost_usd:,.2f} USD. {_ADVICE}"
        )
    network.meta |= {"cost_usd": solution.cost_usd, "method": solution.method}
    return network
