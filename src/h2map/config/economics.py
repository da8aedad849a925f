"""Settings for the tables that users bring: WACC, costs, demand and profiles."""

import re
from pathlib import PurePath
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from h2map.config.base import Section

#: The highest discount rate taken as meant. A larger one is nearly always a slip of units.
MAX_RATE = 0.6

Financed = Literal["pv", "wind", "battery", "electrolyser", "compressor", "storage"]
Unit = Literal["auto", "fraction", "percent"]

_RATE = re.compile(r"\s*([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*(%?)\s*", re.IGNORECASE)


def _rate(value: object) -> float:
    """A rate as a fraction. As in tables, 7, "7%" and 0.07 are the same."""
    match = _RATE.fullmatch(str(value))
    if not match:
        raise ValueError(f"{value!r} is not a rate. Write it as 0.07 or 7%")
    number = float(match[1].replace(",", "."))
    if not match[2] and MAX_RATE < number <= 1:
        raise ValueError(f"{value} may be a fraction or a percentage. Write it as 0.07 or 7%")
    rate = round(number / 100, 14) if match[2] or number > 1 else number
    if not 0 <= rate <= MAX_RATE:
        raise ValueError(f"a rate must be from 0% to {MAX_RATE:.0%}, and {value} is not")
    return rate


def _as_text(value: object) -> object:
    """YAML reads a sheet or folder named 2030 as a number."""
    return str(value) if type(value) is int or isinstance(value, PurePath) else value


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("this must be a number")
    return value


def _override(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    """Give one message for a bad override, not one for each member of the union."""
    numbers = value.values() if isinstance(value, dict) else [value]
    if isinstance(value, dict) and any(key is False for key in value):
        raise ValueError("YAML reads NO as false. Write Norway as NOR")
    if not any(isinstance(number, bool) for number in numbers):
        try:
            return handler(value)
        except ValueError:
            pass
    raise ValueError("this must be a number, or a number for each country as in {IDN: 700}")


Rate = Annotated[float, BeforeValidator(_rate)]
Text = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]
Number = Annotated[float, BeforeValidator(_number)]
Override = Annotated[float | dict[str, float] | None, WrapValidator(_override)]


def _short_form(value: object, key: str) -> object:
    """Let a bare value stand for a section that holds only its main key."""
    return value if isinstance(value, dict | Section) else {key: value}


class WaccSettings(Section):
    """Where discount rates come from."""

    source: float | str = Field(
        "config/wacc/damodaran-2024.csv",
        description="One rate for everything (0.07 or 7%, at most 60%), or a CSV or Excel table.",
    )
    sheet: Text | None = Field(None, description="The sheet to read, where several hold rates.")
    column: Text | None = Field(None, description="The heading of the column of rates to read.")
    year: int | None = Field(
        None, ge=1900, le=2200, description="The year to read, where the table holds several."
    )
    unit: Unit = Field("auto", description="What numbers without a % sign are.")
    fallback: Rate | None = Field(
        None, description="The rate wherever the table has none (0 to 60%). Unset, a gap stops."
    )
    same_as: dict[Financed, Financed] = Field(
        default_factory=dict,
        description="Whose rate a technology takes where it has none, as in {battery: pv}.",
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_source(cls, value: object) -> object:
        return _short_form(value, "source")

    @field_validator("source", mode="before")
    @classmethod
    def _rate_or_path(cls, value: object) -> float | str:
        if isinstance(value, int | float) or _RATE.fullmatch(str(value)):
            return _rate(value)
        if isinstance(value, str | PurePath) and str(value).strip():
            return str(value)
        raise ValueError("this must be a rate such as 0.07, or the path of a table")


def _cost(meaning: str, unit: str, low: float, high: float) -> Any:
    """A field of the cost table. Its unit and range hold for tables and overrides alike."""
    return Field(
        None,
        description=f"{meaning}, in {unit}, from {low:g} to {high:g}.",
        json_schema_extra={"unit": unit, "low": low, "high": high},
    )


class Overrides(Section):
    """Numbers that replace those of the cost table, for all countries or for each."""

    @classmethod
    def spec(cls, parameter: str) -> tuple[str, float, float]:
        """The unit of a parameter, and its lowest and highest value."""
        extra: Any = cls.model_fields[parameter].json_schema_extra
        return extra["unit"], extra["low"], extra["high"]

    @field_validator("*")
    @classmethod
    def _in_range(cls, value: Any, info: Any) -> Any:
        unit, low, high = cls.spec(info.field_name)
        for number in value.values() if isinstance(value, dict) else [value]:
            if number is not None and not low <= number <= high:
                raise ValueError(f"this must be from {low:g} to {high:g} ({unit}), not {number:g}")
        return value


class PowerCosts(Overrides):
    """A part priced by its power."""

    capex: Override = _cost("Investment", "USD/kW", 0, 100_000)
    opex: Override = _cost("Fixed running cost", "USD/kW/year", 0, 10_000)
    lifetime: Override = _cost("Economic life", "years", 1, 200)


class StoreCosts(Overrides):
    """A part priced by the energy it holds."""

    capex: Override = _cost("Investment", "USD/kWh", 0, 10_000)
    opex: Override = _cost("Fixed running cost", "USD/kWh/year", 0, 1_000)
    lifetime: Override = _cost("Economic life", "years", 1, 200)
    standing_loss: Override = _cost("Share of the content lost", "fraction/hour", 0, 0.1)


class BatteryCosts(StoreCosts):
    """The battery with its inverter."""

    hours: Override = _cost("Time to empty at full power", "hours", 0.1, 1_000)
    charge_efficiency: Override = _cost("Share kept when charging", "fraction", 0.1, 1)
    discharge_efficiency: Override = _cost("Share kept when discharging", "fraction", 0.1, 1)
    discharge_cost: Override = _cost("Cost of the electricity given out", "USD/MWh", 0, 10_000)


class ElectrolyserCosts(PowerCosts):
    """The electrolyser, per kW of electricity taken."""

    electricity_use: Override = _cost("Electricity per hydrogen made", "kWh/kg", 30, 200)
    stack_lifetime: Override = _cost("Time between new stacks", "years", 1, 200)
    stack_cost: Override = _cost("Price of a new stack as a share of capex", "fraction", 0, 1)


class CompressorCosts(PowerCosts):
    """The compressor, per kW of hydrogen passed."""

    electricity_use: Override = _cost("Electricity per hydrogen passed", "kWh/kg", 0, 20)


class WaterCosts(Overrides):
    """The electrolyser's water."""

    use: Override = _cost("Water per hydrogen made", "kg/kg", 0, 1_000)
    price: Override = _cost("Price of water", "USD/m3", 0, 1_000)


class HydrogenProperties(Overrides):
    """The link between hydrogen's mass and its energy."""

    heating_value: Override = _cost("Lower heating value", "kWh/kg", 30, 40)


class CostSettings(Section):
    """The cost table, and changes to it."""

    table: Text = Field("config/costs.csv", description="The table of costs and technical data.")
    pv: PowerCosts = Field(PowerCosts(), description="Solar PV.")
    wind: PowerCosts = Field(PowerCosts(), description="Onshore wind.")
    battery: BatteryCosts = Field(BatteryCosts(), description="The battery with its inverter.")
    electrolyser: ElectrolyserCosts = Field(
        ElectrolyserCosts(), description="The electrolyser, per kW of electricity."
    )
    compressor: CompressorCosts = Field(
        CompressorCosts(), description="The compressor, per kW of hydrogen."
    )
    storage: StoreCosts = Field(StoreCosts(), description="The store, per kWh of hydrogen.")
    water: WaterCosts = Field(WaterCosts(), description="Water for the electrolyser.")
    hydrogen: HydrogenProperties = Field(HydrogenProperties(), description="Hydrogen itself.")

    @model_validator(mode="before")
    @classmethod
    def _bare_table(cls, value: object) -> object:
        return _short_form(value, "table")


def _utc_offset() -> Any:
    return Field(
        None,
        ge=-12,
        le=14,
        description="Hours by which the file's clock is ahead of UTC, if it does not say so.",
    )


class DemandSettings(Section):
    """The hydrogen that each plant must deliver."""

    mw: Number = Field(5, ge=0.001, le=1e6, description="Demand while on, in MW of hydrogen.")
    on_days: Number = Field(84, ge=1 / 24, le=36_600, description="Days of demand in each cycle.")
    off_days: Number = Field(7, ge=0, le=36_600, description="Days of none after them; 0 is flat.")
    file: Text | None = Field(None, description="An hourly table that replaces the cycle.")
    unit: Literal["auto", "MW", "kW", "kg/h", "t/h"] = Field(
        "auto", description="The file's unit, if its heading does not give one."
    )
    utc_offset: Number | None = _utc_offset()

    @model_validator(mode="before")
    @classmethod
    def _flat_or_file(cls, value: object) -> object:
        if isinstance(value, str) and value.strip().lower() == "flat":
            return {"off_days": 0}
        if isinstance(value, int | float):
            raise ValueError("this must be flat, the path of a file, or keys such as {mw: 5}")
        return _short_form(value, "file")


class ProfileSettings(Section):
    """The user's hourly capacity factors, which replace the weather."""

    folder: Text | None = Field(None, description="A folder with a <region id>.csv per region.")
    unit: Unit = Field("auto", description="Whether full output is 1 (fraction) or 100 (percent).")
    utc_offset: Number | None = _utc_offset()

    @model_validator(mode="before")
    @classmethod
    def _bare_folder(cls, value: object) -> object:
        return _short_form(value, "folder")
