"""The rows of `finance/hydrogen.csv`: the price that makes each plant bankable, and the support."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from h2map.analyses.finance.cashflow import Project, evaluate, p90
from h2map.analyses.finance.hydrogen_plant import (
    HydrogenPlant,
    PlantDraws,
    central,
    draw,
    hydrogen_kg_per_unit,
)
from h2map.analyses.finance.price_search import least_that_pays
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import DEFAULT_FINANCING, Financing, FinancingTerms
from h2map.economics.cost_table import CostTable
from h2map.economics.costs import Costs
from h2map.errors import InputError
from h2map.parallel import spread
from h2map.results.product import Product

Row = dict[str, Any]

#: The steps from the LCOH to the bankable price, in the order in which they are added.
MARKUPS = {
    step: f"markup_{step}_usd_per_kg" for step in ("other", "availability", "tax", "debt", "risk")
}
#: The figures that a product also has per tonne. Those per kg are then per kg of its hydrogen.
_PRICES = ("bankable_price", "target_price", "support", *(f"markup_{step}" for step in MARKUPS))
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
    *MARKUPS.values(),
    "price_over_lcoh",
    "irr_p90_nominal",
    "price_indexation",
)
#: The search ends within this share of the LCOH, and of the investment for a grant.
PRICE_TOLERANCE, GRANT_TOLERANCE = 1e-6, 1e-3
MAX_PRICE_USD_PER_KG = 1e6
#: Starting a worker takes about as long as pricing this many draws.
DRAWS_PER_WORKER = 200_000
_OWN_RATES = ("debt_rate", "equity_rate")


def bankable_price(project: Project, lcoh: float) -> float:
    """The lowest price at which 90% of the draws pay the equity its cost.

    Parameters
    ----------
    project : Project
        The plant in each draw. Its own price is not used.
    lcoh : float
        The levelised cost, which sets the start and the tolerance of the search. [USD/kg]

    Returns
    -------
    float
        The price in the money of year 0. [USD/kg]
    """
    scale = max(lcoh, 0.01)
    price = least_that_pays(
        lambda price: replace(project, price=price),
        likely_most=2 * scale,
        most=MAX_PRICE_USD_PER_KG,
        tolerance=PRICE_TOLERANCE * scale,
    )
    if price is None:
        raise InputError("There is no price at which the plant earns its cost of equity.")
    return price


def grant_share(project: Project) -> float:
    """The share of the first investment that a grant must pay at the project's price, or NaN."""

    def granted(share: float) -> Project:
        return replace(project, investment=project.investment * (1 - share))

    most = 1 - GRANT_TOLERANCE
    share = least_that_pays(granted, likely_most=most, most=most, tolerance=GRANT_TOLERANCE / 100)
    return math.nan if share is None else share


def markups(
    plant: HydrogenPlant,
    settings: BankablePriceSettings,
    middle: PlantDraws,
    lcoh: float,
    price: float,
) -> dict[str, float]:
    """What each step adds to the LCOH, in USD/kg. They sum to `price` less the LCOH.

    The steps bring in the inputs of the central case, `middle`. Risk is the rest: the risk
    premium, and the way from the central case to the P90.
    """
    at_wacc = {name: value for name, value in middle.items() if name not in _OWN_RATES}
    with_debt = middle | {"risk_premium": 0.0}
    with_tax = at_wacc | {"risk_premium": 0.0, "debt_share": 0.0}
    with_outages = with_tax | {"tax_rate": 0.0}
    plain = with_outages | {"availability": 1.0, "degradation": 0.0}
    cases = (plant.project(settings, case) for case in (plain, with_outages, with_tax, with_debt))
    prices = [lcoh, *(evaluate(case).break_even_price[0] for case in cases), price]
    return dict(zip(MARKUPS.values(), np.diff(prices).round(12).tolist(), strict=True))


def price_plant(
    row: Mapping[Any, Any],
    costs: Costs,
    settings: BankablePriceSettings,
    terms: FinancingTerms,
    draws: PlantDraws,
) -> Row:
    """The figures of a solved row of `regions.csv`."""
    plant, lcoh = HydrogenPlant.of(row, costs), row["lcoh_usd_per_kg"]
    made, kg_per_unit = Product(costs.layout.product), hydrogen_kg_per_unit(costs)
    target = settings.target(made) / kg_per_unit
    project = plant.project(settings, draws, target)
    price = bankable_price(project, lcoh)
    outcome = evaluate(replace(project, price=price), with_price=False)
    gap = float(np.maximum(price - target, 0.0))  # NaN if there is no target price
    irr = p90(outcome.irr, higher_is_better=True)
    dscr = p90(outcome.dscr, higher_is_better=True)
    found: Row = {
        "bankable_price_usd_per_kg": price,
        "binding_threshold": "npv" if price else "",
        "npv_p90_usd": round(p90(outcome.npv, higher_is_better=True), 2),
        "irr_p90": irr,
        "dscr_p90": dscr if math.isfinite(dscr) else math.nan,  # with no debt there is none
        "tenor_p90_years": p90(outcome.tenor, higher_is_better=False),
        "debt_share_p90": p90(outcome.debt_share, higher_is_better=True),
        "payback_p90_years": p90(outcome.payback_years, higher_is_better=False),
        "target_price_usd_per_kg": target,
        "support_usd_per_kg": gap,
        "support_usd_per_year": gap * float(np.mean(project.output)),
        "grant_share": grant_share(project) if gap > 0 else gap,
        "investment_usd": plant.investment_usd,
        "wacc_real": plant.wacc,
        **markups(plant, settings, central(settings, terms, costs.parts), lcoh, price),
        "price_over_lcoh": price / lcoh if lcoh > 0 else math.nan,
        "irr_p90_nominal": irr,
        "price_indexation": settings.indexation,
    }
    return found | {
        made.column(name): kg_per_unit * found[f"{name}_usd_per_kg"] for name in _PRICES
    }


def bankable_price_table(
    plants: pd.DataFrame,
    costs: CostTable,
    settings: BankablePriceSettings,
    workers: int = 1,
    batch_size: int = 10,
    financing: Financing = DEFAULT_FINANCING,
) -> pd.DataFrame:
    """A row for each row of `regions.csv`. A region with no plant or no price says why."""
    rows = plants.to_dict("records")
    batches = [rows[start : start + batch_size] for start in range(0, len(rows), batch_size)]
    workers = min(workers, math.ceil(len(rows) * settings.draws / DRAWS_PER_WORKER))
    priced = spread(
        partial(_price_batch, costs, settings, financing), batches, workers, "Financing"
    )
    made, columns = Product(costs.layout.product), list(COLUMNS)
    if not made.is_gas:
        columns[1:1] = ["product", made.cost_column, *map(made.column, _PRICES)]
    table = pd.DataFrame([row for batch in priced for row in batch], columns=columns)
    return table.assign(draws=settings.draws)


def _price_batch(
    costs: CostTable,
    settings: BankablePriceSettings,
    financing: Financing,
    rows: list[dict[Any, Any]],
) -> list[Row]:
    draws = cache(lambda terms: draw(settings, terms, costs.parts))

    def figures(row: Row) -> Row:
        if row["status"] != "optimal":
            return {}
        terms = settings.terms(financing, row["country"])
        try:
            own = costs.for_country(row["country"])
            return price_plant(row, own, settings, terms, draws(terms))
        except InputError as error:
            return {"status": "failed", "reason": str(error)}

    return [row | {"binding_threshold": ""} | figures(row) for row in rows]
