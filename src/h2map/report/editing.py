"""What the page needs to choose each region's plant again at the reader's rates and costs."""

from typing import Any

import pandas as pd

from h2map.figures.measures import Measure
from h2map.figures.scale import make_scale
from h2map.report.scenario import Scenario
from h2map.results.land import LIMITED
from h2map.results.rate_offsets import main_rate
from h2map.results.stored_plants import KEPT, RATES, Pricing
from h2map.tables.countries import iso3_by_code, iso3_by_words

_SHADES = 64


def editing(scenario: Scenario) -> dict[str, Any] | None:
    """A scenario's plants, the run's own first in each region, and their prices by country."""
    stored, results = scenario.stored, scenario.results
    if stored is None or not stored.plants:
        return None
    parts, product = results.parts, results.product
    pricings = {code: stored.pricing(code, parts, product) for code in stored.costs}
    any_pricing = next(iter(pricings.values()))
    sized = [part.name for part in any_pricing.sized]
    plants: list[list[Any]] = []
    rates_by_country: dict[str, list[list[float]]] = {}
    for row in results.table.to_dict("records"):
        rates = {name: row[f"wacc_{name}"] for name in sized}
        rates_by_country.setdefault(row["country"], []).append(list(rates.values()))
        if row["status"] == "optimal" and row["region"] in stored.plants:
            known: Any = {**row, LIMITED: None if pd.isna(row[LIMITED]) else row[LIMITED]}
            own = pricings[row["country"]].plant(known, rates, {})
            plants.append([own, *stored.plants[row["region"]]])
        else:
            plants.append([])
    return {
        "parts": [
            {
                "name": part.name,
                "power": part.supplies_power,
                "perKg": f"{part.name}_usd_per_kg",
                "perTonne": f"{part.name}_usd_per_t",
            }
            for part in any_pricing.costs.parts
        ],
        "sized": [
            {
                "name": part.name,
                "label": part.label,
                "column": part.size_column,
                "wacc": f"wacc_{part.name}",
            }
            for part in any_pricing.sized
        ],
        "kept": [*KEPT, LIMITED],
        "plants": plants,
        "terms": {code: _terms(pricing) for code, pricing in pricings.items()},
        "rates": {code: _field(rates) for code, rates in rates_by_country.items()},
        "excess": stored.excess,
        "capex": stored.capex,
    }


def _terms(pricing: Pricing) -> list[dict[str, Any]]:
    """What `Costs.yearly_usd` reads of each sized part. Upkeep is linear in the CAPEX."""
    costs = pricing.costs
    return [
        {
            "units": part.size.priced_units,
            "capex": costs[part.name, "capex"],
            "life": costs[part.name, "lifetime"],
            "opex": costs[part.name, "opex"],
            "firstStack": costs[part.name, "opex"] - costs.upkeep(part.name),
            "stackYears": costs.stack_years(part.name, costs[part.name, "lifetime"]),
            "stackCost": costs.values.get((part.name, "stack_cost"), 0),
        }
        for part in costs.parts
        if part.size
    ]


def _field(regions: list[list[float]]) -> dict[str, Any]:
    """A country's rate, and the range in which its regions stay covered and no rate is negative."""
    every = [rate for rates in regions for rate in rates]
    rate, mains = main_rate(every), [main_rate(rates) for rates in regions]
    return {
        "rate": rate,
        "low": round(rate + max(RATES[0] - min(mains), -min(every)), 10),
        "high": round(rate + RATES[1] - max(mains), 10),
        "spread": [min(every), max(every)],
    }


def rescaling(measure: Measure) -> dict[str, Any]:
    """What the page needs to class a measure's new values: its colours, and any fixed breaks."""
    is_fixed = bool(measure.limits) or measure.column == "wind_share"
    return {
        "column": measure.column,
        "factor": measure.factor,
        "shades": make_scale([], measure.colours, list(range(_SHADES + 1))).colours,
        "fixed": measure.scale([]).breaks if is_fixed else None,
    }


def spellings(countries: set[str]) -> list[tuple[str, str]]:
    """The names and codes of these countries, as sorted lower-case words, each with its ISO3."""
    names = [(" ".join(sorted(words)), code) for words, code in iso3_by_words().items()]
    codes = [(text.lower(), code) for text, code in iso3_by_code().items()]
    return sorted(pair for pair in [*names, *codes] if pair[1] in countries)
