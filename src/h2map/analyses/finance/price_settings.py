"""Settings of `finance.hydrogen`: the price at which a bank would finance each region's plant."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field, field_validator

from h2map.analyses.potential.financing import (
    MAX_DEBT_SHARE,
    TERM_NAMES,
    Financing,
    FinancingTerms,
    Points,
    span,
)
from h2map.analyses.uncertainty.settings import default_ranges
from h2map.config.base import Section
from h2map.config.economics import MAX_RATE, Number, Rate
from h2map.config.names import Financed, plain_name
from h2map.parts.part import GAS, Part
from h2map.results.product import Product

MAX_DRAWS = 50_000

Rates = Annotated[Points, span(0, MAX_RATE, is_rate=True)]
Years = Annotated[int, Field(ge=1, le=200)]
Cover = Annotated[Number, Field(ge=1, le=5)]


def override(name: str) -> Any:
    """A key that gives one analysis its own value of a term under `financing`."""
    return Field(None, description=f"Overrides `financing.{name}` for these projects only.")


def _default_capex(parts: Sequence[Part] = ()) -> Any:
    return {
        name.removesuffix(".capex"): given.points
        for name, given in default_ranges(parts).items()
        if name.endswith(".capex")
    }


class BankablePriceSettings(Section):
    """The hydrogen plants. A range is a number, `[low, high]` or `[low, likeliest, high]`."""

    target_price: Number = Field(
        3,
        ge=0,
        le=1000,
        description="What buyers pay for hydrogen gas, in USD/kg. Support closes the gap to it.",
    )
    target_usd_per_t: dict[str, Annotated[Number, Field(ge=0, le=1e6)]] = Field(
        {},
        description="What buyers pay for other products, as in `{ammonia: 600}`. "
        "A product with no target has no support.",
    )
    draws: int = Field(
        4000, ge=1, le=MAX_DRAWS, description="The number of random cash flows for each region."
    )
    seed: int = Field(0, ge=0, description="The same seed gives the same draws.")
    capex: dict[Financed, Annotated[Points, span(0.01, 100)]] = Field(
        _default_capex(),
        description="Ranges of factors on each part's investment, as in `{pv: [0.8, 1.2]}`. "
        "They replace the default ranges, which are those of `uncertainty`.",
    )
    availability: Annotated[Points, span(0.1, 1)] = Field(
        (0.95, 0.99),
        description="Range of the share of the planned hydrogen that is sold. The default is "
        "h2map's assumption.",
    )
    p90_share: Annotated[Points, span(0.1, 1)] = Field(
        (0.95,),
        description="Range of the output that nine years in ten exceed (P90), as a share of "
        "the mean. The debt is sized on it. The default is h2map's assumption.",
    )
    degradation: Annotated[Points, span(0, 0.1, is_rate=True)] = Field(
        (0.0,), description="Range of the output lost each year, beyond the profiles' losses."
    )
    indexation: Number = Field(
        1,
        ge=0,
        le=1,
        description="The share of inflation that the price follows. At 1 the price is "
        "constant in real terms.",
    )
    inflation: Rates | None = override("inflation")
    debt_share: Annotated[Points, span(0, MAX_DEBT_SHARE)] | None = override("debt_share")
    equity_spread: Rates | None = override("equity_spread")
    debt_rate: Rates | None = override("debt_rate")
    equity_rate: Rates | None = override("equity_rate")
    risk_premium: Rate | None = override("risk_premium")
    tax_rate: Rate | None = override("tax_rate")
    depreciation_years: Years | None = override("depreciation_years")
    dscr: Cover | None = override("dscr")
    max_tenor: Years | None = override("max_tenor_years")

    @field_validator("capex", mode="before")
    @classmethod
    def _none_is_fixed(cls, value: Any) -> Any:
        return {} if value is None else value

    @field_validator("target_usd_per_t", mode="before")
    @classmethod
    def _by_product(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            raise ValueError("name the product, as in {ammonia: 600}")
        targets = {plain_name(name): price for name, price in value.items()}
        if GAS in targets:
            raise ValueError("the target for hydrogen gas is `target_price`, in USD/kg")
        return targets

    def target(self, made: Product) -> float:
        """What buyers pay for a product, in its own unit. NaN if the user has not said."""
        return self.target_price if made.is_gas else self.target_usd_per_t.get(made.name, math.nan)

    def capex_ranges(self, parts: Sequence[Part]) -> dict[str, tuple[float, ...]]:
        """The user's ranges, or else ours for a plant of these parts."""
        return _default_capex(parts) if self.capex == _default_capex() else self.capex

    def terms(self, financing: Financing, country: str) -> FinancingTerms:
        """A country's terms, with those that are set here in their place."""
        own = {name: value for name, value in self if name in TERM_NAMES}
        return financing.terms(country, own | {"max_tenor_years": self.max_tenor})
