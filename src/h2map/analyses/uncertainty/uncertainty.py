"""The rows of `uncertainty.csv`: percentiles of the cost over seeded draws, each optimised."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.analyses.uncertainty.cases import Case, Resizer, check_cases
from h2map.analyses.uncertainty.sampling import sample, shares
from h2map.analyses.uncertainty.settings import UncertaintySettings, parameters_of
from h2map.figures.words import parameter_label
from h2map.parallel import WHOLE, Batch
from h2map.parts.part import Part
from h2map.profiles.series import Site
from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.product import Product
from h2map.results.sizing import Row, for_all_sites, outcome
from h2map.results.years import split_years

PERCENTILES = (10, 50, 90)


@dataclass(frozen=True)
class CostDraws:
    """The cases that all regions share. `year_shares`, from 0 to 1, pick each case's year."""

    cases: list[Case]
    year_shares: NDArray[np.float64]

    def to_frame(self) -> pd.DataFrame:
        """What was drawn, a row for each draw."""
        rows = [
            {"draw": number, "weather_year_quantile": share}
            | {f"{name}_factor": value for name, value in case.factors.items()}
            | {f"{name}_value": value for name, value in case.values.items()}
            for number, (case, share) in enumerate(zip(self.cases, self.year_shares, strict=True))
        ]
        return pd.DataFrame(rows)


def draw(settings: UncertaintySettings, parts: Sequence[Part]) -> CostDraws:
    """A Latin hypercube. Each parameter has its own stream, so adding one changes no other."""
    ranges, count, seed = settings.chosen_ranges(parts), settings.draws, settings.seed
    drawn = {name: sample(name, ranges[name].points, count, seed).tolist() for name in ranges}
    cases = [
        Case(
            {name: drawn[name][number] for name in ranges if ranges[name].factor},
            {name: drawn[name][number] for name in ranges if ranges[name].value},
        )
        for number in range(count)
    ]
    return CostDraws(cases, shares("weather year", count, seed))


def draw_lcoh(assumptions: Assumptions, draws: CostDraws, site: Site) -> NDArray[np.float64]:
    """The LCOH of a site in each draw: infinite where no plant is possible, NaN on a failure."""
    years = [Resizer(assumptions, year) for year in split_years(site).values()]
    picks = (draws.year_shares * len(years)).astype(int)
    return np.array([years[pick].lcoh(case) for pick, case in zip(picks, draws.cases, strict=True)])


def uncertainty_rows(
    assumptions: Assumptions,
    profiles: str | Path,
    draws: CostDraws,
    workers: int,
    batch: Batch = WHOLE,
) -> list[Row]:
    """A row for each region."""
    check_cases(assumptions, ProfileStore(profiles).countries, draws.cases)
    work, cases = partial(_row, assumptions, draws), len(draws.cases)
    return list(for_all_sites(work, assumptions, profiles, workers, "Drawing", cases, batch))


def percentiles(lcoh: Sequence[float] | NDArray[np.float64]) -> Row:
    """Percentiles in which a draw with no plant counts as the most costly, and is not dropped."""
    values = np.asarray(lcoh, dtype=float)
    failed, infeasible = int(np.isnan(values).sum()), int(np.isinf(values).sum())
    # Interpolating towards a huge number, unlike infinity, leaves the lower percentiles exact.
    found = np.percentile(np.minimum(values, 1e300), PERCENTILES)
    row: Row = {
        f"lcoh_p{percent}": value if value < 1e100 else math.nan
        for percent, value in zip(PERCENTILES, found, strict=True)
    }
    status, reason = "optimal", ""
    if failed:
        status, reason = "failed", f"The solver failed on {failed} of {len(values)} draws."
    elif math.isnan(row["lcoh_p90"]):
        status = "infeasible"
        reason = f"No plant can meet demand in {infeasible} of {len(values)} draws."
    return row | {"status": status, "reason": reason, "draws_infeasible": infeasible}


def _row(assumptions: Assumptions, draws: CostDraws, site: Site) -> Row:
    lcoh, trouble = outcome(site, partial(draw_lcoh, assumptions, draws))
    figures = percentiles([math.nan] if lcoh is None else lcoh)
    if trouble:
        figures |= trouble | {"draws_infeasible": math.nan}
    return {
        "region": site.region,
        **figures,
        "draws": len(draws.cases),
        "weather_years": len(split_years(site)),
        "name": site.name,
        "country": site.country,
        **_in_unit(Product(), figures),
        **_per_tonne(assumptions, draws, site.country, lcoh),
    }


def _in_unit(made: Product, found: Row) -> Row:
    return {made.cost(f"p{percent}"): found[f"lcoh_p{percent}"] for percent in PERCENTILES}


def _per_tonne(
    assumptions: Assumptions, draws: CostDraws, country: str, lcoh: NDArray[np.float64] | None
) -> Row:
    """A product's percentiles. Each draw has its own use of hydrogen, which may reorder them."""
    if assumptions.made.is_gas:
        return {}
    costs = assumptions.costs.for_country(country)
    kg_per_t = np.array([case.hydrogen_kg_per_t(costs) for case in draws.cases])
    return _in_unit(assumptions.made, percentiles(kg_per_t * (math.nan if lcoh is None else lcoh)))


def describe_ranges(settings: UncertaintySettings, parts: Sequence[Part]) -> str:
    """The ranges drawn from, and whose they are."""
    spans = []
    for name, given in settings.chosen_ranges(parts).items():
        points = "–".join(f"{point:g}" for point in given.points)
        if given.factor:
            span = f"×{points}"
        else:
            span = f"{points} {parameters_of(parts)[name].unit}".removesuffix(" fraction")
        spans.append(f"{parameter_label(name)} {span}")
    whose = "h2map's own default ranges" if settings.ranges is None else "Ranges"
    return f"{whose}: {', '.join([*spans, 'and the available weather years'])}."
