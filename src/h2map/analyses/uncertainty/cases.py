"""Sizing one site's plant again and again, under changed costs and rates."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from h2map.analyses.uncertainty.settings import WACC
from h2map.config.economics import MAX_RATE
from h2map.economics.costs import Costs
from h2map.errors import InputError
from h2map.plant.solve import SiteSolver
from h2map.profiles.series import Site
from h2map.results.assumptions import Assumptions
from h2map.results.metrics import usd_per_kg
from h2map.results.plan import Plan


@dataclass(frozen=True)
class Case:
    """Changes to the assumptions, by `wacc` or `technology.parameter`."""

    factors: Mapping[str, float] = field(default_factory=dict)
    values: Mapping[str, float] = field(default_factory=dict)

    def costs(self, costs: Costs) -> Costs:
        """`costs` in this case."""
        return costs.changed(_by_key(self.values), _by_key(self.factors))

    def hydrogen_kg_per_t(self, costs: Costs) -> float:
        """What turns this case's cost per kg of hydrogen into that per tonne of the product."""
        return 1000 * self.costs(costs).hydrogen_per_product

    def rates(self, rates: Mapping[str, float]) -> dict[str, float]:
        """Each technology's discount rate in this case."""
        factor = self.factors.get(WACC, 1.0)
        changed = {part: self.values.get(WACC, rate) * factor for part, rate in rates.items()}
        if max(changed.values()) > 2 * MAX_RATE:
            raise InputError(
                f"{factor:g} times the WACC is over {2 * MAX_RATE:.0%}. Choose a smaller range or "
                "change for `wacc`."
            )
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
        solver = assumptions.solver
        self._plan = assumptions.plan(site)
        self._solver = SiteSolver(solver.method, solver.customise, solver.time_limit_s)

    def plan(self, case: Case) -> Plan:
        """The site's plant in a case."""
        plan = self._plan
        return replace(plan, costs=case.costs(plan.costs), rates=case.rates(plan.rates))

    def lcoh(self, case: Case) -> float:
        """USD/kg of the case's cheapest plant: infinite if there is none, NaN if solving fails."""
        plan = self.plan(case)
        solution = self._solver.solve(plan.problem)
        if solution.status != "optimal":
            return math.inf if solution.status == "infeasible" else math.nan
        return usd_per_kg(plan, solution)
