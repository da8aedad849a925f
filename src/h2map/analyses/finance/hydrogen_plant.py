"""A region's sized hydrogen plant as a project for the cash-flow model, in USD and kg."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from h2map.analyses.finance.cashflow import Project
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.uncertainty.sampling import quantiles, sample
from h2map.arrays import Floats
from h2map.economics.annuity import annuity
from h2map.economics.costs import KW_PER_MW, Costs
from h2map.errors import InputError

#: The column of `regions.csv` that holds each part's size.
SIZES = {
    "pv": "pv_mw",
    "wind": "wind_mw",
    "battery": "battery_mwh",
    "electrolyser": "electrolyser_mw",
    "compressor": "compressor_mw",
    "storage": "storage_mwh",
}
#: Debt is sized over this long at least, as in Langer et al. (2023), and repaid sooner if it can.
SIZING_YEARS = 20

#: Each uncertain input, with a value for each draw.
PlantDraws = dict[str, Floats]


def _ranges(settings: BankablePriceSettings) -> dict[str, tuple[float, ...]]:
    capex = {str(part): points for part, points in settings.capex.items()}
    given = {name: value for name, value in settings if isinstance(value, tuple)}
    return given | {f"{part}.capex": capex.get(part, (1.0,)) for part in SIZES}


def draw(settings: BankablePriceSettings) -> PlantDraws:
    """The draws that all regions share."""
    count, seed = settings.draws, settings.seed
    return {name: sample(name, points, count, seed) for name, points in _ranges(settings).items()}


def central(settings: BankablePriceSettings) -> PlantDraws:
    """One draw, with every input at its median."""
    return {name: quantiles(points, np.array([0.5])) for name, points in _ranges(settings).items()}


@dataclass(frozen=True)
class Part:
    """What a part costs to buy, in real USD: at the start, in years 1 on, and less at the end."""

    investment: float
    replacements: Floats
    salvage: float
    wacc: float


@dataclass(frozen=True)
class HydrogenPlant:
    """The costs and the output behind a region's LCOH."""

    parts: dict[str, Part]
    years: int
    kg_per_year: float
    fixed_usd_per_year: float
    variable_usd_per_kg: float

    @classmethod
    def of(cls, row: Mapping[Any, Any], costs: Costs) -> Self:
        """From a solved row of `regions.csv`, and its country's costs."""
        years, kg = int(costs["electrolyser", "lifetime"]), 1000 * row["hydrogen_t_per_year"]
        rates = {name: row[f"wacc_{name}"] for name in SIZES}
        sizes = {name: KW_PER_MW * row[column] for name, column in SIZES.items()}
        parts = {name: _part(name, sizes[name], rates[name], costs, years) for name in SIZES}
        if not any(part.investment > 0 for part in parts.values()):
            raise InputError("The plant has no investment to finance.")
        upkeep = sum(sizes[name] * costs[name, "opex"] for name in SIZES)
        variable = row["water_usd_per_kg"]
        if costs["battery", "discharge_cost"]:
            owning = costs.unit_costs(rates).battery_per_mwh * row["battery_mwh"]
            variable += row["battery_usd_per_kg"] - owning / kg
        return cls(parts, years, kg, upkeep + kg * row["other_usd_per_kg"], variable)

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
        debt_rate, equity_rate = capital_costs(self.wacc, draws)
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
            inflation=draws["inflation"],
            indexation=settings.indexation,
            tax_rate=settings.tax_rate,
            depreciation_years=settings.depreciation_years,
            equity_rate=equity_rate + settings.risk_premium,
            debt_rate=debt_rate,
            debt_share=draws["debt_share"],
            sizing_dscr=settings.dscr,
            max_tenor=max(SIZING_YEARS, settings.max_tenor + 1),
        )


def capital_costs(real_wacc: float, draws: PlantDraws) -> tuple[Floats, Floats]:
    """The nominal costs of debt and equity: the user's, or two that average to the WACC."""
    share = draws["debt_share"]
    nominal = (1 + real_wacc) * (1 + draws["inflation"]) - 1
    debt = np.maximum(nominal - (1 - share) * draws["equity_spread"], 0.0)
    equity = (nominal - share * debt) / (1 - share)
    return draws.get("debt_rate", debt), draws.get("equity_rate", equity)


def _part(name: str, size: float, wacc: float, costs: Costs, years: int) -> Part:
    """A purchase is paid at the end of the year in which it falls."""
    investment, life = size * costs[name, "capex"], costs[name, "lifetime"]
    replacements = np.zeros(years)
    renewals = _renewals(life, years)
    replacements[renewals] = investment
    if name == "electrolyser":
        stacks = _renewals(costs[name, "stack_lifetime"], years)
        replacements[stacks] += investment * costs[name, "stack_cost"]
    # What is left is worth the annuities of its remaining years, which the LCOH does not charge.
    left = (len(renewals) + 1) * life - years
    salvage = investment * annuity(wacc, life) / annuity(wacc, left) if left > 1e-9 else 0.0
    return Part(investment, replacements, salvage, wacc)


def _renewals(life: float, years: int) -> list[int]:
    """The years in which something wears out before the horizon, counted from 0 for year 1."""
    count = math.ceil(years / life - 1e-9) - 1
    return [math.ceil(life * number - 1e-9) - 1 for number in range(1, count + 1)]
