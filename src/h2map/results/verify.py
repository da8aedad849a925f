"""Solving a sample of regions again as the whole linear program."""

import logging
import random
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from h2map.config.solver import VerifySettings
from h2map.errors import H2mapError
from h2map.results.assumptions import Assumptions
from h2map.results.sizing import for_each_site, size_site, to_table
from h2map.results.store import Results

logger = logging.getLogger(__name__)


def compare_with_lp(
    assumptions: Assumptions,
    profiles: str | Path,
    results: Results,
    settings: VerifySettings,
    workers: int,
) -> pd.DataFrame:
    """Each sampled region's figures beside those of `lp`, and whether they agree."""
    table = results.table.set_index("region")
    decided = list(table.index[table["status"].isin(["optimal", "infeasible"])])
    if not decided:
        raise H2mapError("No region was solved, so there is nothing to verify. See regions.csv.")
    sample = random.Random(settings.seed).sample(decided, min(settings.sample, len(decided)))
    lp = replace(assumptions, solver=assumptions.solver.model_copy(update={"method": "lp"}))
    rows = for_each_site(partial(size_site, lp), profiles, sample, workers, "Solving with lp")
    again = to_table(list(rows)).set_index("region")

    comparison = table.loc[sample, ["name", "country", "solver"]]
    sizes = [part.size_column for part in results.parts if part.size_column in again]
    for column in dict.fromkeys(("status", "lcoh_usd_per_kg", results.made.cost_column, *sizes)):
        comparison[column], comparison[f"lp_{column}"] = table[column], again[column]
    difference = comparison["lcoh_usd_per_kg"] / comparison["lp_lcoh_usd_per_kg"] - 1
    same_status = comparison["status"] == comparison["lp_status"]
    comparison.insert(3, "relative_difference", difference)
    comparison.insert(3, "agrees", same_status & ~(difference.abs() > settings.tolerance))
    return comparison.reset_index()


def report_agreement(comparison: pd.DataFrame) -> None:
    """Say how far the solvers are apart, and fail if they disagree."""
    cost = "cost_usd_per_t" if "cost_usd_per_t" in comparison else "lcoh_usd_per_kg"
    shown = ["region", "status", "lp_status", cost, f"lp_{cost}"]
    if not comparison["agrees"].all():
        rows = comparison.loc[~comparison["agrees"], shown].to_string(index=False)
        raise H2mapError(
            "The check with the solver method `lp` disagrees with the results. Do not use "
            f"them.\n{rows}"
        )
    logger.info(
        "The solver method `lp` agrees on all %d sampled regions. The largest relative difference "
        "in cost is %.1e.",
        len(comparison),
        comparison["relative_difference"].abs().max(),
    )
