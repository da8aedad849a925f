"""The rows of `finance/hydrogen.csv`: the price that makes each plant bankable, and the support."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from h2map.config.offtake import OfftakeSettings
from h2map.economics.costs import Costs, CostTable
from h2map.errors import InputError
from h2map.finance.cashflow import Project, evaluate, p90
from h2map.finance.hydrogen_plant import Draws, HydrogenPlant, draw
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
#: The search ends within this share of the price, and of the investment for a grant.
PRICE_TOLERANCE, GRANT_TOLERANCE = 1e-6, 1e-3
MAX_PRICE_USD_PER_KG = 1e6
#: Starting a worker takes about as long as pricing this many draws.
DRAWS_PER_WORKER = 200_000
#: Debt that is sized at the DSCR meets it but for rounding.
_ROUNDING = 1e-9


def margins(project: Project, settings: OfftakeSettings) -> dict[str, float]:
    """By how much the P90 of each measure beats its threshold. NaN fails, as does less than 0."""
    outcome = evaluate(project, in_full=False)
    return {
        "npv": p90(outcome.npv, True),
        "dscr": p90(outcome.dscr, True) - settings.dscr + _ROUNDING,
        "tenor": settings.max_tenor - p90(outcome.tenor, False),
    }


def unmet(found: Mapping[str, float]) -> list[str]:
    """The thresholds that these margins miss."""
    return [name for name, margin in found.items() if not margin >= 0]


def bankable_price(
    project: Project, settings: OfftakeSettings, guess: float
) -> tuple[float, list[str]]:
    """The price from which all thresholds are met, and those that are missed just below it."""

    @cache
    def at(price: float) -> dict[str, float]:
        return margins(replace(project, price=price), settings)

    low, high = 0.0, guess
    while unmet(at(high)):
        if high > MAX_PRICE_USD_PER_KG:
            raise InputError(f"No price meets the threshold of {' and '.join(unmet(at(high)))}.")
        low, high = high, 2 * high
    low, high = _bisect(lambda price: not unmet(at(price)), low, high, PRICE_TOLERANCE * high / 2)
    binding = unmet(at(low))
    if binding == ["npv"]:  # which is a straight line over so short a stretch
        below, above = at(low)["npv"], at(high)["npv"]
        root = (low + (high - low) * below / (below - above)) * (1 + 1e-12)
        high = high if unmet(at(root)) else root
    return high, binding


def grant_share(project: Project, settings: OfftakeSettings) -> float:
    """The share of the first investment that a grant must pay at the project's price, or NaN."""

    def passes(share: float) -> bool:
        granted = replace(project, investment=project.investment * (1 - share))
        return not unmet(margins(granted, settings))

    most = 1 - GRANT_TOLERANCE
    return _bisect(passes, 0.0, most, GRANT_TOLERANCE)[1] if passes(most) else math.nan


def _bisect(
    passes: Callable[[float], bool], low: float, high: float, tolerance: float
) -> tuple[float, float]:
    while high - low > tolerance:
        middle = (low + high) / 2
        low, high = (low, middle) if passes(middle) else (middle, high)
    return low, high


def price_plant(
    row: Mapping[Any, Any], costs: Costs, settings: OfftakeSettings, draws: Draws
) -> Row:
    """The figures of a solved row of `regions.csv`."""
    plant, target = HydrogenPlant.of(row, costs), settings.target_price
    project = plant.project(settings, draws, target)
    price, binding = bankable_price(project, settings, max(row["lcoh_usd_per_kg"], 0.01))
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


def offtake_table(
    plants: pd.DataFrame,
    costs: CostTable,
    settings: OfftakeSettings,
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
    costs: CostTable, settings: OfftakeSettings, rows: list[dict[Any, Any]]
) -> list[Row]:
    draws = draw(settings)

    def figures(row: Row) -> Row:
        if row["status"] != "optimal":
            return {}
        try:
            return price_plant(row, costs.for_country(row["country"]), settings, draws)
        except InputError as error:
            return {"status": "failed", "reason": str(error)}

    return [row | {"binding_threshold": ""} | figures(row) for row in rows]
