"""The section `costs`: the cost table, and a key for each of its rows in the list of parts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import (
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    create_model,
    field_validator,
    model_validator,
)

from h2map.config.base import Section
from h2map.config.cost_sets import cost_set
from h2map.config.economics import Number, Text, short_form
from h2map.config.names import plain_name
from h2map.parts import rows
from h2map.parts.catalogue import known_parts
from h2map.parts.part import GAS, Key, Parameter

SHIPPED_TABLE = "config/costs.csv"

Currency = Annotated[str, StringConstraints(pattern=r"^[A-Za-z]{3}$", to_upper=True)]


def refuse_false_country(given: object) -> None:
    """Stop at a mapping by country in which YAML has read Norway's code as a boolean."""
    if isinstance(given, dict) and any(key is False for key in given):
        raise ValueError("YAML reads NO as false. Write Norway as NOR")


def _override(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    """Give one message for a bad override, not one for each member of the union."""
    numbers = value.values() if isinstance(value, dict) else [value]
    refuse_false_country(value)
    if not any(isinstance(number, bool) for number in numbers):
        try:
            return handler(value)
        except ValueError:
            pass
    raise ValueError("this must be a number, or a number for each country as in {IDN: 700}")


#: One number, or one for each country.
Override = Annotated[float | dict[str, float] | None, WrapValidator(_override)]


def numbers_of(value: float | Mapping[str, float] | None) -> list[float]:
    """All the numbers in an override."""
    if value is None:
        return []
    return list(value.values()) if isinstance(value, Mapping) else [value]


class Overrides(Section):
    """Numbers that replace those of the cost table, for all countries or for each."""

    @field_validator("*")
    @classmethod
    def _in_range(cls, value: Any, info: ValidationInfo) -> Any:
        limits: Any = cls.model_fields[str(info.field_name)].json_schema_extra
        for number in numbers_of(value) if limits else ():
            if not limits["low"] <= number <= limits["high"]:
                raise ValueError(
                    f"this must be from {limits['low']:g} to {limits['high']:g} "
                    f"({limits['unit']}), not {number:g}"
                )
        return value


def _section(name: str, parameters: Mapping[str, Parameter]) -> type[Overrides]:
    fields: dict[str, Any] = {}
    for key, row in parameters.items():
        meaning = f"{row.meaning} ({row.unit}), from {row.low:,.15g} to {row.high:,.15g}."
        if row.default is not None:
            meaning += f" It is {row.default:g} if the table has no such row."
        limits: dict[str, Any] = {"unit": row.unit, "low": row.low, "high": row.high}
        fields[key] = (Override, Field(None, description=meaning, json_schema_extra=limits))
    return _register(create_model(f"{name.title()}Costs", __base__=Overrides, **fields))


def _register(model: Any) -> Any:
    """Let pickle find a class that was made from the list."""
    model.__module__ = __name__
    globals()[model.__name__] = model
    return model


#: The keys of the user's own parts. Their ranges are checked when the table is read.
_OWN_KEYS: dict[str, Any] = dict.fromkeys(
    (*rows.GENERATOR, *rows.PRODUCT, *rows.TANK), (Override, None)
)
if TYPE_CHECKING:
    OwnCosts = Overrides
else:
    OwnCosts = _register(create_model("OwnCosts", __base__=Overrides, **_OWN_KEYS))


class _Costs(Section):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, OwnCosts]

    table: Text = Field(
        SHIPPED_TABLE,
        description="A table in our layout or that of PyPSA's technology-data. Or a shipped set: "
        "`low`, `middle`, `high`, a year from 2025 to 2050, or both, as in `high-2040`.",
    )
    usd_per: dict[Currency, Annotated[Number, Field(gt=0, le=1000)]] | None = Field(
        None,
        description="The US dollars that one of another currency is worth, as in `{EUR: 1.08}`.",
    )

    @field_validator("table")
    @classmethod
    def _known_set(cls, table: str) -> str:
        cost_set(table)
        return table

    @model_validator(mode="before")
    @classmethod
    def _bare_table(cls, value: object) -> object:
        value = short_form(value, "table")
        if not isinstance(value, dict):
            return value
        named: dict[object, Any] = {}
        for key, given in value.items():
            earlier = named.get(plain_name(key))
            both = isinstance(earlier, dict) and isinstance(given, dict)
            named[plain_name(key)] = earlier | given if both else given
        return named

    def overrides(self) -> dict[Key, float | dict[str, float]]:
        """The numbers that the config sets, by their row in the table."""
        return {
            (technology, parameter): value
            for technology, section in self
            if isinstance(section, Overrides)
            for parameter, value in section
            if value is not None
        }


def _fields() -> dict[str, Any]:
    listed = [(part.name, part.label, part.rows) for part in known_parts()]
    fields = {}
    for name, label, parameters in (*listed, (GAS, "Hydrogen itself", rows.HYDROGEN)):
        section = _section(name, parameters)
        fields[name] = (section, Field(section(), description=f"{label}."))
    return fields


if TYPE_CHECKING:
    CostSettings = _Costs
else:
    CostSettings = create_model(
        "CostSettings",
        __base__=_Costs,
        __doc__="The cost table, and changes to it. Your own generators and products go here too.",
        __module__=__name__,
        **_fields(),
    )
