"""Sizing a plant for each site, as the rows of `regions.csv`."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from h2map.config.land import LAND_TECHNOLOGIES
from h2map.errors import H2mapError
from h2map.parallel import WHOLE, Batch, spread
from h2map.plant.problem import HOURS_PER_YEAR, Solution
from h2map.plant.solve import solve
from h2map.profiles.series import Site
from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.columns import figure_columns
from h2map.results.land import LIMITED, with_flag_typed
from h2map.results.metrics import figures
from h2map.results.plan import Plan

logger = logging.getLogger(__name__)

Row = dict[str, Any]
Result = TypeVar("Result")

#: Roughly what each method takes for one plant and one year of weather.
SECONDS_PER_PLANT = {"cuts": 0.006, "banded": 0.15, "lp": 20.0}
#: What `cuts` takes again with other costs, and what PyPSA adds for a `customise` function.
_SECONDS_PER_NEW_COSTS = 0.001
_SECONDS_TO_CUSTOMISE = 0.5
#: A worker is worth starting for this much work.
SECONDS_PER_WORKER = 3.0
_SECONDS_PER_CHUNK = 0.25
#: A size this near to its cap may be held by it, and a smaller share of a cost is rounding.
_NEAR_CAP, _SAME_COST = 1e-4, 1e-8


def size_site(assumptions: Assumptions, site: Site, checks_land: bool = True) -> Row:
    """The row of one site. Whatever goes wrong becomes its `status` and `reason`.

    Without `checks_land`, `land_limited` stays unknown, which may save sizing a second plant.
    """
    rates = assumptions.wacc.rates(site.country, site.region)
    product = assumptions.costs.layout.product
    row = {
        "region": site.region,
        "name": site.name,
        "country": site.country,
        "status": "",
        "reason": "",
        **dict.fromkeys(figure_columns(assumptions.costs.parts, product), math.nan),
        "product": product.replace("_", "-"),
        **{f"wacc_{part}": rate for part, rate in rates.items()},
        "pv_area_km2": site.pv_area_km2,
        "wind_area_km2": site.wind_area_km2,
        "hours": len(site.profile.time) if site.profile else math.nan,
        "solver": "",
        LIMITED: None,
        "land_share": math.nan,
    }
    solved, trouble = outcome(site, partial(_solve_site, assumptions, checks_land))
    return row | (solved or trouble)


def outcome(site: Site, work: Callable[[Site], Result]) -> tuple[Result | None, Row]:
    """`work(site)`, or else a `status` and a `reason`: one region must not stop the others."""
    if site.profile is None:
        return None, {"status": "no_data", "reason": site.reason}
    try:
        return work(site), {}
    except Exception as error:
        logger.debug("Sizing %s failed", site.region, exc_info=True)
        kind = "" if isinstance(error, H2mapError) else f"{type(error).__name__}: "
        return None, {"status": "failed", "reason": f"{kind}{error}"}


def _solve_site(assumptions: Assumptions, checks_land: bool, site: Site) -> Row:
    plan = assumptions.plan(site)
    solution = _solve(assumptions, plan)
    row: Row = {"status": solution.status, "solver": solution.method}
    if checks_land:
        row[LIMITED] = is_land_limited(assumptions, plan, solution)
    if solution.status != "optimal":
        return row | {"reason": solution.reason}
    share = assumptions.land.share(site, land_using_mw(solution))
    return row | figures(plan, solution) | {"land_share": share}


def _solve(assumptions: Assumptions, plan: Plan) -> Solution:
    solver = assumptions.solver
    return solve(plan.problem, solver.method, solver.customise, solver.time_limit_s)


def land_using_mw(solution: Solution) -> dict[str, float]:
    built = solution.built
    return {name: built[name].size if name in built else 0.0 for name in LAND_TECHNOLOGIES}


def is_land_limited(assumptions: Assumptions, plan: Plan, solution: Solution) -> bool | None:
    """Whether there would be a cheaper plant, or one at all, without the caps. None if unknown.

    A plant at its cap is sized again to tell: a cap of 0 is harmless if nothing would be built.
    """
    if solution.status not in ("optimal", "infeasible"):
        return None
    caps = plan.conditions.max_mw
    if solution.status == "optimal":
        at_cap = (
            mw >= caps[name] * (1 - _NEAR_CAP) for name, mw in land_using_mw(solution).items()
        )
    else:
        at_cap = (caps[name] < math.inf for name in LAND_TECHNOLOGIES)
    if not any(at_cap):
        return False
    lifted = {name: math.inf if name in LAND_TECHNOLOGIES else mw for name, mw in caps.items()}
    free = _solve(assumptions, replace(plan, conditions=replace(plan.conditions, max_mw=lifted)))
    if free.status != "optimal":
        return False if free.status == "infeasible" else None
    if solution.status == "infeasible":
        return True
    needs_more = any(mw > caps[name] for name, mw in land_using_mw(free).items())
    return needs_more and bool(solution.cost_usd - free.cost_usd > _SAME_COST * abs(free.cost_usd))


def to_table(rows: Sequence[Row]) -> pd.DataFrame:
    """Rows as a table. A component that `customise` adds only elsewhere has no size or cost."""
    columns = dict.fromkeys(column for row in rows for column in row)
    absent = dict.fromkeys(columns, 0.0)
    table = pd.DataFrame(
        [absent | row if row["status"] == "optimal" else row for row in rows], columns=list(columns)
    )
    return with_flag_typed(table)


def seconds_per_plant(assumptions: Assumptions, countries: Iterable[str], cases: int = 1) -> float:
    """Roughly how long the slowest of these countries' plants takes in so many cases of costs."""
    methods = assumptions.methods(countries)
    seconds = max(SECONDS_PER_PLANT[method] for method in methods)
    if methods == {"cuts"}:
        return seconds + (cases - 1) * _SECONDS_PER_NEW_COSTS
    if assumptions.solver.customise:
        seconds += _SECONDS_TO_CUSTOMISE
    return cases * seconds


def note_long_work(sites: int, seconds_each: float, batch: Batch) -> None:
    """Say so, in the first batch, if all batches together take over an hour on one core."""
    hours = sites * seconds_each / 3600
    if hours > 1 and batch.of(sites).start == 0:
        logger.warning(
            "Note: Sizing the plants of %s places will take about %.1f hours of one core, shared "
            "among the cores that you gave. Fewer regions, draws or parameters take less.",
            f"{sites:,}",
            hours,
        )


def for_each_site(
    work: Callable[[Site], Result],
    profiles: str | Path,
    regions: Sequence[str],
    workers: int,
    label: str,
    chunk_size: int = 1,
) -> Iterator[Result]:
    """Yield `work(site)` for stored sites in order, in even chunks of at most `chunk_size`."""
    count = math.ceil(len(regions) / chunk_size)
    chunks = [
        regions[len(regions) * number // count : len(regions) * (number + 1) // count]
        for number in range(count)
    ]
    for results in spread(partial(_run_chunk, work, profiles), chunks, workers, label):
        yield from results


def for_all_sites(
    work: Callable[[Site], Result],
    assumptions: Assumptions,
    profiles: str | Path,
    workers: int,
    label: str,
    cases: int = 1,
    batch: Batch = WHOLE,
) -> Iterator[Result]:
    """Yield `work(site)` for a batch of stored sites, in the workers that are worth starting."""
    countries = ProfileStore(profiles).countries
    assumptions.require(countries.values(), countries)
    seconds = seconds_per_plant(assumptions, countries.values(), cases)
    note_long_work(len(countries), seconds, batch)
    regions = list(countries)[batch.of(len(countries))]
    workers = min(workers, math.ceil(len(regions) * seconds / SECONDS_PER_WORKER))
    chunk_size = max(int(_SECONDS_PER_CHUNK / seconds), len(regions) // 100, 1)
    return for_each_site(work, profiles, regions, workers, label, chunk_size)


def size_regions(
    assumptions: Assumptions, profiles: str | Path, workers: int, batch: Batch = WHOLE
) -> list[Row]:
    """The rows of the stored sites."""
    work = partial(size_site, assumptions)
    return list(for_all_sites(work, assumptions, profiles, workers, "Sizing", batch=batch))


def part_year_warnings(rows: Sequence[Row]) -> list[str]:
    """A warning if any series is not about a whole number of years long."""
    years = {row["region"]: row["hours"] / HOURS_PER_YEAR for row in rows if row["solver"]}
    odd = [region for region, n in years.items() if abs(n - max(round(n), 1)) > 0.02]
    if not odd:
        return []
    others = f" and {len(odd) - 1} more" if len(odd) > 1 else ""
    return [
        f"The series of {odd[0]}{others} covers {years[odd[0]] * 365:,.1f} days, not whole "
        "years. Its figures assume that this period repeats, so they do not represent all "
        "seasons correctly."
    ]


def _run_chunk(
    work: Callable[[Site], Result], profiles: str | Path, regions: Sequence[str]
) -> list[Result]:
    store = ProfileStore(profiles)
    return [work(store[region]) for region in regions]
