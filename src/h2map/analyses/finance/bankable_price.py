"""The rows of `finance/hydrogen.csv`: the price that makes each plant bankable, and the support."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from h2map.analyses.finance.cashflow import Project, evaluate, p90
from h2map.analyses.finance.hydrogen_plant import HydrogenPlant, PlantDraws, draw
from h2map.analyses.finance.price_search import least
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.economics.cost_table import CostTable
from h2map.economics.costs import Costs
from h2map.errors import InputError
from h2map.parallel import spread

Row = dict[str, Any]

COLUMNS = (
    "region",
    "lcoh_usd_per_kg",
    "bankable_price_usd_per_kg",
    "name",
    "country",
    "status",
    "reason",
    "binding_threshold",
    "npv_p90_usd",
    "irr_p90",
    "dscr_p90",
    "tenor_p90_years",
    "debt_share_p90",
    "payback_p90_years",
    "target_price_usd_per_kg",
    "support_usd_per_kg",
    "support_usd_per_year",
    "grant_share",
    "investment_usd",
    "wacc_real",
)
#: The search ends within this share of the LCOH, and of the investment for a grant.
PRICE_TOLERANCE, GRANT_TOLERANCE = 1e-6, 1e-3
MAX_PRICE_USD_PER_KG = 1e6
#: Starting a worker takes about as long as pricing this many draws.
DRAWS_PER_WORKER = 200_000


def bankable_price(
    project: Project, settings: BankablePriceSettings, lcoh: float
) -> tuple[float, list[str]]:
    """The price from which all thresholds are met, and those that are missed just below it."""
    scale = max(lcoh, 0.01)
    price, binding = least(
        lambda price: replace(project, price=price),
        settings,
        likely_most=3 * scale,
        most=MAX_PRICE_USD_PER_KG,
        tolerance=PRICE_TOLERANCE * scale,
    )
    if price is None:
        raise InputError(f"No price meets the threshold of {' and '.join(binding)}.")
    return price, binding


def grant_share(project: Project, settings: BankablePriceSettings) -> float:
    """The share of the first investment that a grant must pay at the project's price, or NaN."""

    def granted(share: float) -> Project:
        return replace(project, investment=project.investment * (1 - share))

    most = 1 - GRANT_TOLERANCE
    share, _ = least(granted, settings, most, most, GRANT_TOLERANCE)
    return math.nan if share is None else share


def price_plant(
    row: Mapping[Any, Any], costs: Costs, settings: BankablePriceSettings, draws: PlantDraws
) -> Row:
    """The figures of a solved row of `regions.csv`."""
    plant, target = HydrogenPlant.of(row, costs), settings.target_price
    project = plant.project(settings, draws, target)
    price, binding = bankable_price(project, settings, row["lcoh_usd_per_kg"])
    outcome, gap = evaluate(replace(project, price=price)), max(price - target, 0.0)
    dscr = p90(outcome.dscr, True)
    return {
        "bankable_price_usd_per_kg": price,
        "binding_threshold": " and ".join(binding),
        "npv_p90_usd": round(p90(outcome.npv, True), 2),
        "irr_p90": p90(outcome.irr, True),
        "dscr_p90": dscr if math.isfinite(dscr) else math.nan,  # with no debt there is none
        "tenor_p90_years": p90(outcome.tenor, False),
        "debt_share_p90": p90(outcome.debt_share, True),
        "payback_p90_years": p90(outcome.payback_years, False),
        "target_price_usd_per_kg": target,
        "support_usd_per_kg": gap,
        "support_usd_per_year": gap * float(np.mean(project.output)),
        "grant_share": grant_share(project, settings) if gap else 0.0,
        "investment_usd": plant.investment_usd,
        "wacc_real": plant.wacc,
    }


def bankable_price_table(
    plants: pd.DataFrame,
    costs: CostTable,
    settings: BankablePriceSettings,
    workers: int = 1,
    batch_size: int = 10,
) -> pd.DataFrame:
    """A row for each row of `regions.csv`. A region with no plant or no price says why."""
    rows = plants.to_dict("records")
    batches = [rows[start : start + batch_size] for start in range(0, len(rows), batch_size)]
    workers = min(workers, math.ceil(len(rows) * settings.draws / DRAWS_PER_WORKER))
    priced = spread(partial(_price_batch, costs, settings), batches, workers, "Financing")
    table = pd.DataFrame([row for batch in priced for row in batch], columns=list(COLUMNS))
    return table.assign(draws=settings.draws)


def _price_batch(
    costs: CostTable, settings: BankablePriceSettings, rows: list[dict[Any, Any]]
) -> list[Row]:
    draws = draw(settings, costs.parts)

    def figures(row: Row) -> Row:
        if row["status"] != "optimal":
            return {}
        try:
            return price_plant(row, costs.for_country(row["country"]), settings, draws)
        except InputError as error:
            return {"status": "failed", "reason": str(error)}

    return [row | {"binding_threshold": ""} | figures(row) for row in rows]
