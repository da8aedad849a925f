"""Each region's cheapest plants under other rates and costs, from which the report's page chooses.

Which plants work does not depend on money, and a plant's cost is linear in its sizes. So the
cheapest of a few stored plants is always a real plant, and it is close to the optimum.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

from h2map.config.economics import WaccSettings
from h2map.config.schema import Config
from h2map.errors import H2mapError
from h2map.parallel import Batch
from h2map.plant.solve import SiteSolver
from h2map.profiles.series import Site
from h2map.results.assumptions import Assumptions
from h2map.results.land import LIMITED
from h2map.results.metrics import figures
from h2map.results.plan import Plan
from h2map.results.rate_offsets import Offsets, offsets_of
from h2map.results.sizing import Row, for_all_sites, is_land_limited, land_using_mw, outcome
from h2map.results.stored_plants import RATES, Plant, Pricing

#: Plants are added along the WACC until none between two of them can be cheaper by this share.
TOLERANCE = 0.0009
#: How many plants that usually takes, and how many it may take.
USUAL_PLANTS, _MOST_PLANTS = 5, 16
_FIRST_RATES = (RATES[0], 0.06, 0.13, RATES[1])


def without_rates(config: Config) -> Assumptions:
    """A scenario's assumptions, with any one rate in place of its WACC table."""
    return Assumptions.read(config.model_copy(update={"wacc": WaccSettings(source=RATES[0])}))


class Search:
    """Sizes one site's plant at other rates and factors on CAPEX, and keeps the solver's cuts."""

    def __init__(self, assumptions: Assumptions, offsets: Offsets, site: Site) -> None:
        self._assumptions, self._site = assumptions, site
        self._plan = assumptions.plan(site)
        self._offsets = offsets_of(offsets, site.country, site.region)
        self._solver = SiteSolver(assumptions.solver.method, None, assumptions.solver.time_limit_s)
        self.pricing = Pricing(self._plan.costs, _wear_usd_per_mwh(self._plan))

    def rates(self, rate: float) -> dict[str, float]:
        """Each part's rate when the site's main one is `rate`."""
        return {name: max(rate + self._offsets.get(name, 0), 0.0) for name in self._plan.rates}

    def best(self, rate: float, factors: Mapping[str, float]) -> Plant:
        """The cheapest plant."""
        plan = replace(self._plan, costs=self.pricing.scaled(factors), rates=self.rates(rate))
        solution = self._solver.solve(plan.problem)
        if solution.status != "optimal":
            raise H2mapError(solution.reason)
        row: Row = figures(plan, solution)
        row["land_share"] = self._assumptions.land.share(self._site, land_using_mw(solution))
        row[LIMITED] = is_land_limited(self._assumptions, plan, solution)
        return self.pricing.plant(row, plan.rates, factors)

    def along_wacc(self) -> tuple[list[Plant], float]:
        """Plants for all rates, and the share by which the best of them may miss the optimum."""
        plants = {rate: self.best(rate, {}) for rate in _FIRST_RATES}
        gaps: dict[tuple[float, float], float] = {}
        while True:
            spans = list(pairwise(sorted(plants)))
            gaps |= {span: self._gap(plants, *span) for span in spans if span not in gaps}
            widest = max(spans, key=lambda span: gaps[span])
            if gaps[widest] <= TOLERANCE or len(plants) == _MOST_PLANTS:
                distinct = {tuple(plants[rate]): plants[rate] for rate in sorted(plants)}
                return list(distinct.values()), gaps[widest]
            middle = sum(widest) / 2
            plants[middle] = self.best(middle, {})

    def _gap(self, plants: Mapping[float, Plant], low: float, high: float) -> float:
        """The share by which the better of two plants may miss the optimum between their rates.

        The least cost is concave in the prices, which move nearly along a line between two close
        rates. So it lies above its chord, which is furthest from the plants where they cost alike.
        """
        pair = [plants[low], plants[high]]
        at_low = self.pricing.yearly_usd(pair, self.rates(low), {})
        at_high = self.pricing.yearly_usd(pair, self.rates(high), {})
        first, second = at_low[1] - at_low[0], at_high[0] - at_high[1]
        if min(first, second) <= 0:
            return 0.0
        way = first / (first + second)
        return float(way * second / (at_low[0] + way * (at_high[1] - at_low[0])))


def _wear_usd_per_mwh(plan: Plan) -> float:
    """The part of the electrolyser's running cost that follows its CAPEX: stacks by the hour."""
    free = replace(plan, costs=Pricing(plan.costs, 0).scaled({"electrolyser": 0}))
    paid, unpaid = (each.components["electrolyser"][0].running_cost for each in (plan, free))
    return float(paid - unpaid)


def along_wacc(search: Search) -> Row:
    """A region's plants for the WACC fields."""
    plants, excess = search.along_wacc()
    return {"plants": plants, "excess": excess}


def find_for_site(
    find: Callable[[Search], Row], assumptions: Assumptions, offsets: Offsets, site: Site
) -> Row:
    """What `find` gives for a site. One that cannot be solved has no plants."""

    def work(site: Site) -> Row:
        search = Search(assumptions, offsets, site)
        return find(search) | {"wear": search.pricing.wear_usd_per_mwh}

    found, _ = outcome(site, work)
    nothing = {"plants": [], "excess": math.nan}
    return {"region": site.region, "country": site.country, **(found or nothing)}


def find_for_regions(
    find: Callable[[Search], Row],
    cases: int,
    assumptions: Assumptions,
    offsets: Offsets,
    profiles: str | Path,
    workers: int,
    batch: Batch,
) -> list[Row]:
    """The rows of the stored sites. `find` sizes about `cases` plants for each."""
    work = partial(find_for_site, find, assumptions, offsets)
    return list(for_all_sites(work, assumptions, profiles, workers, "Storing", cases, batch))
