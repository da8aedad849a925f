"""Settings of `finance.hydrogen`: the price at which a bank would finance each region's plant."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from h2map.analyses.uncertainty.settings import default_ranges
from h2map.config.base import Section
from h2map.config.economics import Number, Rate
from h2map.config.names import Financed
from h2map.parts.part import Part

MAX_DRAWS = 50_000

_LANGER = "Langer et al. (2023), for Indonesia."


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _span(low: float, high: float) -> AfterValidator:
    def check(points: tuple[float, ...]) -> tuple[float, ...]:
        if not 1 <= len(points) <= 3 or list(points) != sorted(points):
            raise ValueError("give a number, [low, high] or [low, likeliest, high]")
        if points[0] < low or points[-1] > high:
            raise ValueError(f"this must be from {low:g} to {high:g}")
        return points

    return AfterValidator(check)


#: One number is fixed, two are drawn uniformly, and three from a triangle.
Rates = Annotated[tuple[Rate, ...], BeforeValidator(_listed), _span(0, 1)]
Numbers = Annotated[tuple[Number, ...], BeforeValidator(_listed)]


def _default_capex(parts: Sequence[Part] = ()) -> Any:
    return {
        name.removesuffix(".capex"): given.points
        for name, given in default_ranges(parts).items()
        if name.endswith(".capex")
    }


class BankablePriceSettings(Section):
    """The hydrogen plants. A range is a number, `[low, high]` or `[low, likeliest, high]`."""

    target_price: Number = Field(
        3, ge=0, le=1000, description="What buyers pay, in USD/kg. Support closes the gap to it."
    )
    draws: int = Field(4000, ge=1, le=MAX_DRAWS, description="Cash flows for each region.")
    seed: int = Field(0, ge=0, description="The same seed gives the same draws.")
    capex: dict[Financed, Annotated[Numbers, _span(0.01, 100)]] = Field(
        _default_capex(),
        description="Ranges of factors on each part's investment, as in `{pv: [0.8, 1.2]}`. "
        "Replaces ours, which are the default of `uncertainty`.",
    )
    availability: Annotated[Numbers, _span(0.1, 1)] = Field(
        (0.95, 0.99), description="Range of the share of the planned hydrogen that is sold. Ours."
    )
    p90_share: Annotated[Numbers, _span(0.1, 1)] = Field(
        (0.95,), description="Range of a P90 year's output over the mean, to size the debt. Ours."
    )
    degradation: Annotated[Rates, _span(0, 0.1)] = Field(
        (0.0,), description="Range of the output lost each year, beyond the profiles' losses."
    )
    inflation: Rates = Field((0.015, 0.05), description=f"Range of yearly inflation. {_LANGER}")
    indexation: Number = Field(
        1, ge=0, le=1, description="The share of inflation that the price follows."
    )
    debt_share: Annotated[Numbers, _span(0, 0.95)] = Field(
        (0.6, 0.8), description=f"Range of the share of the investment to borrow. {_LANGER}"
    )
    equity_spread: Rates = Field(
        (0.02, 0.054, 0.088),
        description="Range of the cost of equity less that of debt; they average to the region's "
        f"WACC. From the rates of {_LANGER}",
    )
    debt_rate: Rates | None = Field(
        None, description="Range of the nominal interest rate, in place of that from the WACC."
    )
    equity_rate: Rates | None = Field(
        None, description="Range of the nominal cost of equity, in place of that from the WACC."
    )
    risk_premium: Rate = Field(0.0, description="What the equity must earn on top of its cost.")
    tax_rate: Rate = Field(0.2, description=f"Tax on profit. {_LANGER}")
    depreciation_years: int = Field(
        16, ge=1, le=200, description=f"Years of straight-line depreciation. {_LANGER}"
    )
    dscr: Number = Field(
        1.3, ge=1, le=5, description=f"The cover that sizes the debt, and must be kept. {_LANGER}"
    )
    max_tenor: int = Field(
        15, ge=1, le=200, description=f"Years within which the debt must be repaid. {_LANGER}"
    )

    @field_validator("capex", mode="before")
    @classmethod
    def _none_is_fixed(cls, value: Any) -> Any:
        return {} if value is None else value

    def capex_ranges(self, parts: Sequence[Part]) -> dict[str, tuple[float, ...]]:
        """The user's ranges, or else ours for a plant of these parts."""
        return _default_capex(parts) if self.capex == _default_capex() else self.capex
