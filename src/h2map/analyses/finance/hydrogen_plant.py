"""A region's sized hydrogen plant as a project for the cash-flow model, in USD and kg."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from h2map.analyses.finance.cashflow import Project, financed
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import TERM_NAMES, FinancingTerms, Points, value_at
from h2map.analyses.uncertainty.sampling import sample, shares
from h2map.arrays import Floats
from h2map.economics.annuity import annuity
from h2map.economics.costs import Costs, renewal_years
from h2map.errors import InputError
from h2map.parts.catalogue import PARTS
from h2map.parts.part import GAS, Part

#: Each uncertain input, with a value for each draw.
PlantDraws = dict[str, Any]


def _ranges(settings: BankablePriceSettings, parts: Sequence[Part]) -> dict[str, Points]:
    capex = settings.capex_ranges(parts)
    own = {name: getattr(settings, name) for name in ("availability", "p90_share", "degradation")}
    return own | {f"{part.name}.capex": capex.get(part.name, (1.0,)) for part in parts}


def draw(
    settings: BankablePriceSettings, terms: FinancingTerms, parts: Sequence[Part] = PARTS
) -> PlantDraws:
    """The draws that all regions with these terms share."""
    ranges, count, seed = _ranges(settings, parts), settings.draws, settings.seed
    drawn = {name: sample(name, points, count, seed) for name, points in ranges.items()}
    return drawn | terms.at({name: shares(name, count, seed) for name in TERM_NAMES})


def central(
    settings: BankablePriceSettings, terms: FinancingTerms, parts: Sequence[Part] = PARTS
) -> PlantDraws:
    """One draw, with every input at its median."""
    ranges = _ranges(settings, parts)
    return {name: value_at(points) for name, points in ranges.items()} | terms.at({})


@dataclass(frozen=True)
class Purchase:
    """What a part costs to buy, in real USD: at the start, in years 1 on, and less at the end."""

    investment: float
    replacements: Floats
    salvage: float
    wacc: float


@dataclass(frozen=True)
class HydrogenPlant:
    """The costs and the output behind a region's LCOH."""

    parts: dict[str, Purchase]
    years: int
    kg_per_year: float
    fixed_usd_per_year: float
    variable_usd_per_kg: float

    @classmethod
    def of(cls, row: Mapping[Any, Any], costs: Costs) -> Self:
        """From a solved row of `regions.csv`, and its country's costs."""
        years, kg = int(costs["electrolyser", "lifetime"]), 1000 * row["hydrogen_t_per_year"]
        rates = {part.name: row[f"wacc_{part.name}"] for part in costs.parts if part.size}
        yearly_usd = costs.yearly_usd(rates)
        purchases, upkeep, variable, listed = {}, 0.0, 0.0, 0.0
        for part in costs.parts:
            name, owning = part.name, 0.0
            if part.size:
                units = part.size.priced_units * row[part.size_column]
                purchases[name] = _purchase(name, units, rates[name], costs, years)
                upkeep += units * costs.upkeep(name)
                owning = yearly_usd[name] * row[part.size_column]
            listed += row[f"{name}_usd_per_kg"]
            variable += row[f"{name}_usd_per_kg"] - owning / kg
        if not any(purchase.investment > 0 for purchase in purchases.values()):
            raise InputError("The plant has no investment to finance.")
        # What a `customise` function added has only a yearly cost, and so counts as rented.
        rent = kg * (row["lcoh_usd_per_kg"] - listed)
        return cls(purchases, years, kg, upkeep + rent, variable)

    @property
    def investment_usd(self) -> float:
        """At the cost table's prices."""
        return sum(part.investment for part in self.parts.values())

    @property
    def wacc(self) -> float:
        """The parts' real rates, weighted by their investment."""
        return sum(p.investment * p.wacc for p in self.parts.values()) / self.investment_usd

    def project(
        self, settings: BankablePriceSettings, draws: PlantDraws, price: float = 0.0
    ) -> Project:
        """The plant in each draw. The equity is discounted at its cost plus the risk premium."""
        drawn = [(draws[f"{name}.capex"], part) for name, part in self.parts.items()]
        money = financed(self.wacc, draws)
        money["equity_rate"] = money["equity_rate"] + draws["risk_premium"]
        return Project(
            investment=sum(factor * part.investment for factor, part in drawn),
            replacements=np.sum([np.outer(factor, p.replacements) for factor, p in drawn], axis=0),
            salvage=sum(factor * part.salvage for factor, part in drawn),
            years=self.years,
            output=self.kg_per_year * draws["availability"],
            degradation=draws["degradation"],
            p90_share=draws["p90_share"],
            fixed_cost=self.fixed_usd_per_year,
            variable_cost=self.variable_usd_per_kg,
            price=price,
            indexation=settings.indexation,
            **money,
        )


def hydrogen_kg_per_unit(costs: Costs) -> float:
    """The kg of hydrogen in the unit that is sold: a kg of hydrogen, or a tonne of a product."""
    return 1.0 if costs.layout.product == GAS else 1000 * costs.hydrogen_per_product


def _purchase(name: str, size: float, wacc: float, costs: Costs, years: int) -> Purchase:
    """What a part costs to buy and to buy again, and what is left of it at the horizon.

        salvage = investment × annuity(WACC, lifetime) / annuity(WACC, years of life left)

    A replacement is paid at the end of the year in which it falls.

    Parameters
    ----------
    name, costs : str, Costs
        The part, and its country's costs.
    size : float
        [the unit that its CAPEX is given per]
    wacc : float
        The part's real rate. [fraction per year]
    years : int
        The horizon of the cash flow.

    Returns
    -------
    Purchase
        [USD of year 0]
    """
    investment, life = size * costs[name, "capex"], costs[name, "lifetime"]
    replacements = np.zeros(years)
    renewals = renewal_years(life, years)
    for age in renewals:
        replacements[_year_of(age)] += investment
    for age in costs.stack_years(name, years):
        replacements[_year_of(age)] += investment * costs[name, "stack_cost"]
    # What is left is worth the annuities of its remaining years, which the LCOH does not charge.
    left = (len(renewals) + 1) * life - years
    salvage = investment * annuity(wacc, life) / annuity(wacc, left) if left > 1e-9 else 0.0
    return Purchase(investment, replacements, salvage, wacc)


def _year_of(age: float) -> int:
    """The year in which an age is reached, counted from 0 for year 1."""
    return math.ceil(age - 1e-9) - 1
