"""Settings of the targets `sensitivity` and `uncertainty`."""

from collections.abc import Sequence
from typing import Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from h2map.config.base import Section
from h2map.config.economics import MAX_RATE
from h2map.config.names import PARTS_KEY, nearest_name
from h2map.config.schema import Config
from h2map.parts.catalogue import GRID
from h2map.parts.part import Parameter, Part

WACC = "wacc"
MAX_DRAWS = 10_000

_GRID_PRICE = f"{GRID}.price_factor"


def parameters_of(parts: Sequence[Part]) -> dict[str, Parameter]:
    """What can be varied in a plant of these parts, as `technology.parameter`."""
    rows = {f"{part.name}.{name}": row for part in parts for name, row in part.rows.items()}
    return {WACC: Parameter("The discount rate", "fraction", 0.0, MAX_RATE), **rows}


def _checked(name: str, info: ValidationInfo) -> Parameter | None:
    """The parameter of this name. A job's config was checked before, and knows no parts."""
    if not info.context:
        return None
    known = parameters_of(info.context[PARTS_KEY])
    if name not in known:
        raise ValueError(
            f"`{name}` is not a parameter. Did you mean `{nearest_name(name, known)}`?"
        )
    return known[name]


class SensitivitySettings(Section):
    """The target `sensitivity`."""

    change: float = Field(
        0.2, gt=0, le=1, description="The share by which each parameter moves down, and up."
    )
    parameters: tuple[str, ...] | None = Field(
        None,
        min_length=1,
        description="`wacc`, and keys of the cost table such as `electrolyser.electricity_use`. "
        "By default the WACC, each part's CAPEX and OPEX, new stacks, and the prices of water "
        "and of the grid.",
    )
    region: str | None = Field(
        None, description="The region that the chart shows. By default, the mean of all."
    )

    @field_validator("parameters")
    @classmethod
    def _known(cls, names: tuple[str, ...] | None, info: ValidationInfo) -> tuple[str, ...] | None:
        for name in names or ():
            _checked(name, info)
        return names and tuple(dict.fromkeys(names))

    def chosen_parameters(self, parts: Sequence[Part]) -> tuple[str, ...]:
        """The user's parameters, or else ours for a plant of these parts."""
        if self.parameters:
            return self.parameters
        bought = [part.name for part in parts if part.size and part.name != GRID]
        costs = [f"{name}.{kind}" for name in bought for kind in ("capex", "opex")]
        wanted = (WACC, *costs, "electrolyser.stack_cost", "water.price", _GRID_PRICE)
        return tuple(name for name in wanted if name in parameters_of(parts))


class Range(Section):
    """Two numbers give a uniform distribution; low, likeliest and high give a triangular one."""

    factor: tuple[float, ...] | None = Field(
        None, description="Multiplies each country's own value, as in `[0.8, 1.2]`."
    )
    value: tuple[float, ...] | None = Field(
        None, description="Replaces the value everywhere, in the table's unit, as in `[400, 700]`."
    )

    @property
    def points(self) -> tuple[float, ...]:
        """The numbers given."""
        return self.factor or self.value or ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        points = list(self.points)
        if (self.factor is None) == (self.value is None):
            raise ValueError("give either `factor` or `value`")
        if len(points) not in (2, 3) or points != sorted(points) or points[0] < 0:
            raise ValueError(f"{points} must be [low, high] or [low, likeliest, high], from 0 up")
        return self


#: Our own judgement of how far costs for 2030 may be off. No source gives these.
_RANGES = {
    WACC: Range(factor=(0.8, 1.2)),
    "pv.capex": Range(factor=(0.75, 1.25)),
    "wind.capex": Range(factor=(0.8, 1.2)),
    "battery.capex": Range(factor=(0.7, 1.3)),
    "electrolyser.capex": Range(factor=(0.6, 1.4)),
    "storage.capex": Range(factor=(0.7, 1.3)),
}
_FURTHER_RANGE = Range(factor=(0.7, 1.3))


def default_ranges(parts: Sequence[Part]) -> dict[str, Range]:
    """Our ranges: those above, and one for the CAPEX of each further part or the grid's price."""
    further = [part.name for part in parts if part.wacc_of]
    names = [_GRID_PRICE if name == GRID else f"{name}.capex" for name in further]
    return _RANGES | dict.fromkeys(names, _FURTHER_RANGE)


class UncertaintySettings(Section):
    """The target `uncertainty`."""

    replaced_whole = ("ranges",)

    draws: int = Field(
        200,
        ge=2,
        le=MAX_DRAWS,
        description="The number of random cases for which each region's plant is sized.",
    )
    seed: int = Field(0, ge=0, description="The same seed gives the same draws.")
    ranges: dict[str, Range] | None = Field(
        None,
        description="A range for `wacc` and for keys such as `pv.capex`. They replace the "
        "default ranges.",
    )

    @field_validator("ranges", mode="before")
    @classmethod
    def _dotted(cls, ranges: Any, info: ValidationInfo) -> Any:
        """Accept `pv: {capex: …}`, as under `costs`, beside `pv.capex`."""
        if not isinstance(ranges, dict):
            return ranges
        flat: dict[Any, Any] = {}
        for name, given in ranges.items():
            nested = isinstance(given, dict) and name != WACC and "." not in str(name)
            flat |= {f"{name}.{key}": given[key] for key in given} if nested else {name: given}
        for name, given in flat.items():
            _checked(str(name), info)
            if not isinstance(given, dict | Range):
                raise ValueError(
                    f"say what the numbers of `{name}` are: {{factor: [0.8, 1.2]}} multiplies "
                    "the table's value, and {value: [400, 700]} replaces it"
                )
        return flat

    @field_validator("ranges")
    @classmethod
    def _possible(
        cls, ranges: dict[str, Range] | None, info: ValidationInfo
    ) -> dict[str, Range] | None:
        for name, given in (ranges or {}).items():
            row = _checked(name, info)
            if row and given.value and not row.low <= given.value[0] <= given.value[-1] <= row.high:
                raise ValueError(
                    f"the values of `{name}` must be from {row.low:g} to {row.high:g} ({row.unit})"
                )
        return ranges

    def chosen_ranges(self, parts: Sequence[Part]) -> dict[str, Range]:
        """The user's ranges for what a plant of these parts has, or else ours."""
        ranges = default_ranges(parts) if self.ranges is None else self.ranges
        return {name: given for name, given in ranges.items() if name in parameters_of(parts)}


class UncertaintyConfig(Config):
    """The config as the jobs of this folder see it."""

    sensitivity: SensitivitySettings = SensitivitySettings()
    uncertainty: UncertaintySettings = UncertaintySettings()
