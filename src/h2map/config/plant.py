"""Settings for what a plant may hold beside PV, wind, a battery, an electrolyser and a store."""

import re
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from h2map.config.base import Section
from h2map.config.costs import Override, numbers_of, refuse_false_country
from h2map.config.economics import Number, short_form, utc_offset_field
from h2map.config.names import NewName, check_new_name, plain_name
from h2map.config.spelling import looks_like_number, typed_number
from h2map.parts.catalogue import PRODUCTS
from h2map.parts.part import GAS

MAX_GENERATORS = 20
MAX_MW = 1e7
MAX_USD_PER_MWH = 100_000
MAX_KG_CO2_PER_MWH = 3_000


def _product(name: str) -> str:
    return name if name == GAS or name in PRODUCTS else check_new_name(name)


Product = Annotated[str, BeforeValidator(plain_name), AfterValidator(_product)]


def _numbers_or_text(value: Any, low: float, high: float, wanted: str) -> Any:
    """A number or a mapping of numbers within a range, or else text that names something."""
    if isinstance(value, str) and value.strip() and not looks_like_number(value):
        return value
    if isinstance(value, dict):
        refuse_false_country(value)
        return {str(key): _number(item, low, high, wanted) for key, item in value.items()}
    return None if value is None else _number(value, low, high, wanted)


def _number(value: Any, low: float, high: float, wanted: str) -> float:
    number = typed_number(str(value))
    if number is None:
        raise ValueError(f"{value!r:.60} is not valid. Give {wanted}")
    if not low <= number <= high:
        raise ValueError(
            f"{number:,.15g} is out of range. It must be from {low:,.0f} to {high:,.0f}"
        )
    return number


class GeneratorSettings(Section):
    """Generators beside PV and wind, each under a name of your choice: `generators.<name>`."""

    profile: float | str | None = Field(
        None,
        description="A constant capacity factor from 0 to 1, or a column of your profile files. "
        "By default it is the column that has the generator's name.",
    )
    max_mw: float | dict[str, float] | str | None = Field(
        None,
        description="The most that one plant may build: a number, numbers by region id or country, "
        "or a table with `region` and `max_mw`. A region that is not listed gets none.",
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_profile(cls, value: object) -> object:
        return short_form(value, "profile")

    @field_validator("profile", mode="before")
    @classmethod
    def _factor_or_column(cls, value: Any) -> Any:
        wanted = "a capacity factor such as 0.9, or the heading of a column"
        if isinstance(value, str) and (percent := re.fullmatch(r"([\d.]+) ?%", value)):
            value = _number(percent[1], 0, 100, wanted) / 100
        if isinstance(value, dict):
            raise ValueError(f"this must be {wanted}")
        return _numbers_or_text(value, 0, 1, wanted)

    @field_validator("max_mw", mode="before")
    @classmethod
    def _cap(cls, value: Any) -> Any:
        return _numbers_or_text(value, 0, MAX_MW, "MW, MW by region, or the path of a table")


def _without_removed(generators: Any) -> Any:
    """A scenario removes a generator by setting it to null."""
    if not isinstance(generators, dict):
        return generators
    return {name: given for name, given in generators.items() if given is not None}


Generators = Annotated[dict[NewName, GeneratorSettings], BeforeValidator(_without_removed)]


class GridSettings(Section):
    """A link to the power grid, from which the plant buys electricity. It sells none."""

    price_usd_per_mwh: float | dict[str, float] | str | None = Field(
        None,
        description="A price, prices by country, or a table of hourly prices. "
        "Without a price, the plant has no link to the grid.",
    )
    kg_co2_per_mwh: Override = Field(
        None, description="The emissions of the grid's electricity, for all countries or for each."
    )
    max_kg_co2_per_kg: Number | None = Field(
        None,
        ge=0,
        le=1000,
        description="A limit on the grid's emissions over the whole series, per kg of hydrogen.",
    )
    utc_offset: Number | None = utc_offset_field()

    @model_validator(mode="before")
    @classmethod
    def _bare_price(cls, value: object) -> object:
        return short_form(value, "price_usd_per_mwh")

    @field_validator("price_usd_per_mwh", mode="before")
    @classmethod
    def _price(cls, value: Any) -> Any:
        wanted = "a price, prices by country, or the path of a table"
        return _numbers_or_text(value, 0, MAX_USD_PER_MWH, wanted)

    @field_validator("kg_co2_per_mwh")
    @classmethod
    def _emissions(cls, value: Any) -> Any:
        for number in numbers_of(value):
            if 0 < number < 2:
                raise ValueError(f"{number:g} looks like t/MWh. In kg/MWh it is {1000 * number:g}")
            if not 0 <= number <= MAX_KG_CO2_PER_MWH:
                raise ValueError(f"this must be from 0 to {MAX_KG_CO2_PER_MWH:,}, not {number:g}")
        return value

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.max_kg_co2_per_kg is not None and self.kg_co2_per_mwh is None:
            raise ValueError("a limit on emissions needs `kg_co2_per_mwh`, the grid's emissions")
        return self

    @property
    def is_linked(self) -> bool:
        """Whether the plant may buy from the grid."""
        return self.price_usd_per_mwh is not None
