"""The rows of `sensitivity.csv`: each parameter moved down and up, and the plant sized again."""

import math
from functools import partial
from pathlib import Path

import pandas as pd

from h2map.analyses.uncertainty.cases import Case, Resizer, check_cases
from h2map.analyses.uncertainty.settings import SensitivitySettings
from h2map.parallel import WHOLE, Batch
from h2map.profiles.series import Site
from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import Row, for_all_sites, outcome


def sensitivity_rows(
    assumptions: Assumptions,
    profiles: str | Path,
    settings: SensitivitySettings,
    workers: int,
    batch: Batch = WHOLE,
) -> list[Row]:
    """A row for each region, parameter and direction."""
    parameters = settings.chosen_parameters(assumptions.costs.parts)
    moves = [(name, sign * settings.change) for name in parameters for sign in (-1, 1)]
    cases = [Case({name: 1 + change}) for name, change in moves]
    check_cases(assumptions, ProfileStore(profiles).countries, cases)
    work = partial(_site_rows, assumptions, moves, cases)
    sites = for_all_sites(
        work, assumptions, profiles, workers, "Sensitivity", len(cases) + 1, batch
    )
    return [row for rows in sites for row in rows]


def with_changes(rows: list[Row]) -> pd.DataFrame:
    """The rows as a table, with the change in each cost."""
    table = pd.DataFrame(rows)
    for base in [column for column in table if column.startswith("base_")]:
        cost = base.removeprefix("base_")
        table[cost.replace("_", "_change_", 1)] = (table[cost] - table[base]).round(8) + 0.0
    return table


def _site_rows(
    assumptions: Assumptions, moves: list[tuple[str, float]], cases: list[Case], site: Site
) -> list[Row]:
    lcoh, trouble = outcome(site, partial(_lcoh_of_each, assumptions, [Case(), *cases]))
    base, *moved = lcoh or [math.nan] * (len(cases) + 1)
    rows: list[Row] = [
        {
            "region": site.region,
            "name": site.name,
            "country": site.country,
            "parameter": parameter,
            "change": change,
            **(trouble or _status(value)),
            "base_lcoh_usd_per_kg": base if math.isfinite(base) else math.nan,
            "lcoh_usd_per_kg": value if math.isfinite(value) else math.nan,
        }
        for (parameter, change), value in zip(moves, moved, strict=True)
    ]
    if not assumptions.made.is_gas:
        costs = assumptions.costs.for_country(site.country)
        for row, case in zip(rows, cases, strict=True):
            row["base_cost_usd_per_t"] = row["base_lcoh_usd_per_kg"] * Case().hydrogen_kg_per_t(
                costs
            )
            row["cost_usd_per_t"] = row["lcoh_usd_per_kg"] * case.hydrogen_kg_per_t(costs)
    return rows


def _lcoh_of_each(assumptions: Assumptions, cases: list[Case], site: Site) -> list[float]:
    return list(map(Resizer(assumptions, site).lcoh, cases))


def _status(lcoh: float) -> dict[str, str]:
    if math.isfinite(lcoh):
        return {"status": "optimal", "reason": ""}
    if math.isinf(lcoh):
        return {"status": "infeasible", "reason": "No plant can meet demand in this case."}
    return {"status": "failed", "reason": "The solver failed on this case."}
