"""Settings for the tables that users bring: WACC, demand and profiles."""

import re
from pathlib import PurePath
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from h2map.config.base import Section
from h2map.config.names import Financed

#: The highest discount rate taken as meant. A larger one is nearly always a slip of units.
MAX_RATE = 0.6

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


Rate = Annotated[float, BeforeValidator(_rate)]
Text = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]
Number = Annotated[float, BeforeValidator(_number)]


def short_form(value: object, key: str) -> object:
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
    unit: Unit = Field(
        "auto", description="Whether numbers without a % sign are fractions or percentages."
    )
    fallback: Rate | None = Field(
        None,
        description="The rate wherever the table has none (0 to 60%). If it is not set, a "
        "missing rate stops the run.",
    )
    same_as: dict[Financed, Financed] = Field(
        default_factory=dict,
        description="For a technology with no rate, the technology whose rate it takes, as in "
        "{battery: pv}.",
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_source(cls, value: object) -> object:
        return short_form(value, "source")

    @field_validator("source", mode="before")
    @classmethod
    def _rate_or_path(cls, value: object) -> float | str:
        if isinstance(value, int | float) or _RATE.fullmatch(str(value)):
            return _rate(value)
        if isinstance(value, str | PurePath) and str(value).strip():
            return str(value)
        raise ValueError("this must be a rate such as 0.07, or the path of a table")


def utc_offset_field() -> Any:
    """The key that tells the time zone of an hourly table."""
    return Field(
        None,
        ge=-12,
        le=14,
        description="Hours by which the file's clock is ahead of UTC, if it does not say so.",
    )


class DemandSettings(Section):
    """What each plant must deliver. MW are of hydrogen, also where it goes into a product."""

    mw: Number = Field(5, ge=0.001, le=1e6, description="Demand while on, in MW of hydrogen.")
    t_per_day: Number | None = Field(
        None,
        ge=0.001,
        le=1e6,
        exclude_if=lambda tonnes: tonnes is None,
        description="Demand while on, in tonnes of the product a day. Replaces `mw`.",
    )
    on_days: Number = Field(84, ge=1 / 24, le=36_600, description="Days of demand in each cycle.")
    off_days: Number = Field(
        7,
        ge=0,
        le=36_600,
        description="Days without demand after them. With 0, demand is constant.",
    )
    file: Text | None = Field(None, description="An hourly table that replaces the cycle.")
    unit: Literal["auto", "MW", "kW", "kg/h", "t/h"] = Field(
        "auto", description="The file's unit, if its heading does not give one."
    )
    utc_offset: Number | None = utc_offset_field()
    balance: Literal["hourly", "yearly"] = Field(
        "hourly",
        description="Whether demand is met in every hour, or only in total over the series.",
    )

    @model_validator(mode="before")
    @classmethod
    def _flat_or_file(cls, value: object) -> object:
        if isinstance(value, str) and value.strip().lower() == "flat":
            return {"off_days": 0}
        if isinstance(value, int | float):
            raise ValueError("this must be flat, the path of a file, or keys such as {mw: 5}")
        return short_form(value, "file")


class ProfileSettings(Section):
    """The user's hourly capacity factors, which replace the weather."""

    folder: Text | None = Field(
        None, description="A folder with a <region id>.csv per region, or one table for all."
    )
    region: Text | None = Field(
        None,
        exclude_if=lambda region: region is None,
        description="For one site: the region to read, if the table has several.",
    )
    unit: Unit = Field("auto", description="Whether full output is 1 (fraction) or 100 (percent).")
    utc_offset: Number | None = utc_offset_field()
    columns: tuple[Text, ...] = Field(
        (),
        exclude_if=lambda columns: not columns,  # so that stored profiles keep their folder
        description="The further columns that are read. h2map takes them from `generators`.",
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_folder(cls, value: object) -> object:
        return short_form(value, "folder")
