"""Settings of the target `finance`: tariffs, the terms of a loan, and what is drawn."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from h2map.analyses.finance.price_settings import BankablePriceSettings, Cover, Years, override
from h2map.analyses.potential.financing import MAX_DEBT_SHARE, TERM_NAMES, Financing, FinancingTerms
from h2map.analyses.potential.settings import PROJECT_MW_PER_KM2, PotentialConfig
from h2map.analyses.uncertainty.settings import Range
from h2map.config.base import Section
from h2map.config.economics import MAX_RATE, Number, Rate, Text
from h2map.config.land import LAND_TECHNOLOGIES, Technology
from h2map.files import locate

MAX_DRAWS = 100_000
MAX_POLICIES = 20
MAX_USD_PER_MWH = 2000

#: The lowest and highest `value` of each range that is taken as meant.
_VALUES = {
    "capex": (10, 1e5),
    "opex": (0, 1e4),
    "line": (0, 1e6),
    "road": (0, 1e8),
    "project_mw": (0.001, 1e6),
    "density": (0.1, 1000),
    "degradation": (0, 0.1),
    "availability": (0.1, 1),
    "inflation": (0, MAX_RATE),
    "debt_share": (0, MAX_DEBT_SHARE),
    "debt_rate": (0, MAX_RATE),
    "equity_rate": (0, MAX_RATE),
}
_FACTORS = (0.1, 5)
_ONLY_VALUES = ("degradation", "availability", "inflation", "debt_share")
_OF_ONE_TECHNOLOGY = ("capex", "opex", "density")

Price = Annotated[Number, Field(ge=0, le=MAX_USD_PER_MWH)]


class TariffSettings(Section):
    """What a plot is paid. A bare value is the `table`, or one tariff in USD/MWh."""

    table: Text | None = Field(
        None, description="A CSV or Excel table of tariffs by region or country."
    )
    usd_per_mwh: Price | None = Field(
        None,
        description="The tariff wherever no table gives one. If it is not set, 100 is assumed.",
    )
    premium_usd_per_mwh: Price = Field(
        0, description="Paid on top of the tariff, wherever the table gives no premium."
    )
    premium_years: int = Field(10, ge=1, le=100, description="How long a premium is paid.")

    @model_validator(mode="before")
    @classmethod
    def _bare(cls, value: Any) -> Any:
        if isinstance(value, dict | Section):
            return value
        return {"usd_per_mwh" if isinstance(value, int | float) else "table": value}


class ProjectSettings(Section):
    """What holds for the projects of one technology."""

    replacement_share: Number = Field(
        0, ge=0, le=1, description="The share of CAPEX that is spent again, as on inverters."
    )
    replacement_years: int = Field(10, ge=1, le=100, description="The years between replacements.")
    yearly_spread: Number = Field(
        0.05,
        ge=0,
        le=0.5,
        description="The standard deviation of yearly output divided by its mean, which gives "
        "P90 output if the weather has fewer than five years. The default is "
        "h2map's assumption.",
    )


def _drawn(meaning: str) -> Any:
    return Field(None, description=meaning)


class DrawnInputs(Section):
    """A `factor` multiplies each plot's own number, and a `value` replaces it.

    Availability and wind's degradation are from Langer et al. (2023).
    The factors of CAPEX and OPEX are h2map's own judgement.
    """

    capex: Range | None = _drawn("USD/kW. By default a factor of 0.75 to 1.25.")
    opex: Range | None = _drawn("USD/kW a year. By default a factor of 0.75 to 1.25.")
    line: Range | None = _drawn("USD/MW/km of line. By default that of `potential.connection`.")
    road: Range | None = _drawn("USD/km of road. By default that of `potential.connection`.")
    project_mw: Range | None = _drawn(
        "The capacity in MW that shares one road. By default it is fixed."
    )
    density: Range | None = _drawn("The same, as MW/km² of `potential.connection.project_km2`.")
    degradation: Range | None = _drawn(
        "Output lost each year. By default 0.005 to 0.01 for wind, and 0 for PV, whose "
        "`correction_factor` already includes it."
    )
    availability: Range | None = _drawn("Share of the output sold. By default 0.92 to 0.98.")
    inflation: Range | None = override("inflation")
    debt_share: Range | None = override("debt_share")
    debt_rate: Range | None = _drawn("Overrides `financing`. A factor multiplies the nominal WACC.")
    equity_rate: Range | None = _drawn(
        "Overrides `financing`. A factor multiplies the nominal WACC."
    )

    @field_validator("*", mode="before")
    @classmethod
    def _named(cls, given: Any, info: ValidationInfo) -> Any:
        if isinstance(given, dict | Range | None):
            return given
        if info.field_name not in _ONLY_VALUES:
            raise ValueError("write it as {factor: [0.8, 1.2]} or as {value: [680, 1583]}")
        return {"value": given if isinstance(given, list | tuple) else [given, given]}

    @model_validator(mode="after")
    def _possible(self) -> Self:
        for name, given in self:
            if given is None:
                continue
            if given.factor and name in _ONLY_VALUES:
                raise ValueError(f"a plot has no `{name}` to multiply. Give it a `value`")
            kind, (low, high) = ("factor", _FACTORS) if given.factor else ("value", _VALUES[name])
            if not (low <= given.points[0] and given.points[-1] <= high):
                raise ValueError(f"the {kind} of `{name}` must be from {low:g} to {high:g}")
        return self


_DEFAULT_RANGES = {
    "capex": Range(factor=(0.75, 1.25)),
    "opex": Range(factor=(0.75, 1.25)),
    "line": Range(factor=(1, 1)),
    "road": Range(factor=(1, 1)),
    "project_mw": Range(factor=(1, 1)),
    "degradation": Range(factor=(2 / 3, 4 / 3)),
    "availability": Range(value=(0.92, 0.98)),
}
#: The output lost each year, beyond what the technology's correction factor already holds.
DEGRADATION = {"pv": 0.0, "wind": 0.0075}


class Thresholds(Section):
    """What a bankable plot meets at P90, besides an NPV of 0 and breaking even on its tariff."""

    min_dscr: Cover | None = Field(
        None,
        description="The lowest debt service cover ratio (DSCR) that is accepted. By default "
        "it is the one that sizes the debt.",
    )
    min_irr: Rate | None = Field(
        None,
        description="The lowest nominal internal rate of return (IRR) that the owner accepts. "
        "By default it is the cost of equity.",
    )
    risk_premium: Rate | None = override("risk_premium")
    max_tenor_years: Years | None = override("max_tenor_years")


class Policy(Section):
    """A change of policy. The three parts may be combined."""

    feed_in_usd_per_mwh: Price = Field(0, description="Lower tariffs are raised to this.")
    capex_factor: Number = Field(1, ge=0.05, le=5, description="Multiplies the project's CAPEX.")
    carbon_usd_per_t: Number = Field(0, ge=0, le=1000, description="Paid for the CO2 avoided.")


class FinanceSettings(Section):
    """Project finance and risk. The PV and wind projects' defaults follow Langer et al. (2023)."""

    technologies: tuple[Technology, ...] = Field(
        LAND_TECHNOLOGIES, min_length=1, description="The PV and wind projects to finance."
    )
    tariffs: TariffSettings = TariffSettings()
    pv: ProjectSettings = ProjectSettings()
    wind: ProjectSettings = ProjectSettings()
    draws: int = Field(4000, ge=10, le=MAX_DRAWS, description="Draws, which all plots share.")
    seed: int = Field(0, ge=0, description="The same seed gives the same draws.")
    ranges: DrawnInputs = DrawnInputs()
    indexation: Number = Field(
        0,
        ge=0,
        le=1,
        description="The share of inflation that tariffs follow. At 1 they are constant in "
        "real terms.",
    )
    loan: Literal["best", "largest"] = Field(
        "best",
        description="`best` fits the loan to the tenor, and the owner may borrow less. `largest` "
        "is Langer et al.'s test: borrow the most over `sizing_years`, and test the tenor.",
    )
    sizing_years: Years | None = Field(
        None,
        description="The longest period over which the debt is sized. By default 20 for `largest`.",
    )
    tax_rate: Rate | None = override("tax_rate")
    depreciation_years: Years | None = override("depreciation_years")
    sizing_dscr: Cover | None = override("dscr")
    thresholds: Thresholds = Thresholds()
    change: Number = Field(
        0.2, gt=0, le=0.9, description="The share by which the sensitivity moves each input."
    )
    policies: dict[str, Policy] | None = Field(
        None,
        max_length=MAX_POLICIES,
        description="Policies by name, each with any of `feed_in_usd_per_mwh`, `capex_factor` and "
        "`carbon_usd_per_t`. By default one each, of 115, 0.75 and 50.",
    )
    avoided_t_per_mwh: Number = Field(
        1.02,
        ge=0,
        le=2,
        description="The avoided CO2 that a carbon price pays for. The default is that of "
        "coal power in Indonesia.",
    )
    hydrogen: BankablePriceSettings = BankablePriceSettings()

    @field_validator("technologies", mode="before")
    @classmethod
    def _one_or_more(cls, value: Any) -> Any:
        names = value if isinstance(value, list | tuple) else [value]
        return tuple(dict.fromkeys(str(name).lower() for name in names))

    @model_validator(mode="after")
    def _values_of_one_technology(self) -> Self:
        for name in _OF_ONE_TECHNOLOGY:
            given = getattr(self.ranges, name)
            if given and given.value and len(self.technologies) > 1:
                raise ValueError(
                    f"a `value` of `ranges.{name}` cannot apply to both PV and wind. Give a "
                    "`factor`, or set `technologies` to only one of them"
                )
        return self

    @property
    def chosen_ranges(self) -> dict[str, Range]:
        """The user's range of each of a plot's numbers, or else ours."""
        defaults, density = dict(_DEFAULT_RANGES), self.ranges.density
        if density:
            usual = PROJECT_MW_PER_KM2[self.technologies[0]] if density.value else 1
            defaults["project_mw"] = Range(factor=tuple(point / usual for point in density.points))
        return {name: getattr(self.ranges, name) or ours for name, ours in defaults.items()}

    def terms(self, financing: Financing, country: str) -> FinancingTerms:
        """A country's terms, with those that are set here in their place."""
        keys = (*self, *self.thresholds, ("dscr", self.sizing_dscr))
        own = {name: value for name, value in keys if name in TERM_NAMES}
        own |= {name: given.value for name, given in self.ranges if given and name in TERM_NAMES}
        return financing.terms(country, own)

    @property
    def chosen_policies(self) -> dict[str, Policy]:
        """The user's policies, or else those of Langer et al."""
        if self.policies is not None:
            return self.policies
        return {
            "Feed-in tariff of 115 USD/MWh": Policy(feed_in_usd_per_mwh=115),
            "CAPEX 25% lower": Policy(capex_factor=0.75),
            "Carbon price of 50 USD/t": Policy(carbon_usd_per_t=50),
        }

    @property
    def files(self) -> list[Path]:
        """The user's files."""
        return [locate(self.tariffs.table)] if self.tariffs.table else []


class FinanceConfig(PotentialConfig):
    """The config as the jobs of this folder see it."""

    finance: FinanceSettings = FinanceSettings()
