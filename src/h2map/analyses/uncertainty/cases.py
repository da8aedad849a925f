"""Sizing one site's plant again and again, under changed costs and rates."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from h2map.analyses.uncertainty.settings import WACC
from h2map.config.economics import MAX_RATE
from h2map.economics.costs import Costs
from h2map.errors import InputError
from h2map.plant.problem import Problem, Solution
from h2map.plant.solve import choose_method, solve
from h2map.profiles.series import Site
from h2map.results.assumptions import Assumptions

if TYPE_CHECKING:
    from h2map.plant.cuts import CutSolver


@dataclass(frozen=True)
class Case:
    """Changes to the assumptions, by the names of `settings.PARAMETERS`."""

    factors: Mapping[str, float] = field(default_factory=dict)
    values: Mapping[str, float] = field(default_factory=dict)

    def costs(self, costs: Costs) -> Costs:
        """`costs` in this case."""
        return Costs({**costs.values, **_by_key(self.values)}).scaled(_by_key(self.factors))

    def rates(self, rates: Mapping[str, float]) -> dict[str, float]:
        """Each technology's discount rate in this case."""
        factor = self.factors.get(WACC, 1.0)
        changed = {part: self.values.get(WACC, rate) * factor for part, rate in rates.items()}
        if max(changed.values()) > 2 * MAX_RATE:
            raise InputError(f"{factor:g} times the WACC is over {2 * MAX_RATE:.0%}. Narrow it.")
        return changed


def _by_key(named: Mapping[str, float]) -> dict[tuple[str, str], float]:
    return {name.partition(".")[::2]: number for name, number in named.items() if name != WACC}


def check_cases(
    assumptions: Assumptions, countries: Mapping[str, str], cases: Iterable[Case]
) -> None:
    """Stop before any work if a case takes a number of some region out of its range."""
    one_region_each = {country: region for region, country in countries.items()}
    for case in cases:
        for country, region in one_region_each.items():
            case.costs(assumptions.costs.for_country(country))
            case.rates(assumptions.wacc.rates(country, region))


class Resizer:
    """Optimises a site's plant for case after case. Its cuts are kept while only costs change."""

    def __init__(self, assumptions: Assumptions, site: Site) -> None:
        self._problem = assumptions.problem(site)
        self._costs = assumptions.costs.for_country(site.country)
        self._rates = assumptions.wacc.rates(site.country, site.region)
        self._settings = assumptions.solver
        self._kept: CutSolver | None = None

    def problem(self, case: Case) -> Problem:
        """The site's problem in a case."""
        costs = case.costs(self._costs)
        unit_costs = costs.unit_costs(case.rates(self._rates))
        return replace(self._problem, costs=unit_costs, technology=costs.technology())

    def lcoh(self, case: Case) -> float:
        """USD/kg of the case's cheapest plant: infinite if there is none, NaN if solving fails."""
        solution = self._solve(self.problem(case))
        if solution.status != "optimal":
            return math.inf if solution.status == "infeasible" else math.nan
        return solution.cost_usd / solution.hydrogen_delivered_mwh * self._costs.kwh_per_kg / 1000

    def _solve(self, problem: Problem) -> Solution:
        method, customise = self._settings.method, self._settings.customise
        same_plant = problem.technology == self._problem.technology
        if not same_plant or choose_method(problem, method, customise) != "cuts":
            return solve(problem, method, customise, self._settings.time_limit_s)
        if self._kept is None:
            from h2map.plant.cuts import CutSolver

            self._kept = CutSolver(problem, self._settings.time_limit_s)
        return self._kept.solve(problem.costs)
