"""Settings of the targets `sensitivity` and `uncertainty`."""

import difflib
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from h2map.config.base import Section
from h2map.config.economics import MAX_RATE
from h2map.config.schema import Config
from h2map.parts.catalogue import known_parts

WACC = "wacc"
#: What can be varied, as `technology.parameter`, with its unit and range.
PARAMETERS = {WACC: ("fraction", 0.0, MAX_RATE)} | {
    f"{part.name}.{name}": (row.unit, row.low, row.high)
    for part in known_parts()
    for name, row in part.rows.items()
}
MAX_DRAWS = 10_000

_PARTS = ("pv", "wind", "battery", "electrolyser", "compressor", "storage")
_COSTS = tuple(f"{part}.{kind}" for part in _PARTS for kind in ("capex", "opex"))


def _check_parameter(name: str) -> None:
    if name not in PARAMETERS:
        near = difflib.get_close_matches(name.lower(), PARAMETERS, n=1, cutoff=0)
        raise ValueError(f"`{name}` is no parameter. Did you mean `{near[0]}`?")


class SensitivitySettings(Section):
    """The target `sensitivity`."""

    change: float = Field(
        0.2, gt=0, le=1, description="The share by which each parameter moves down, and up."
    )
    parameters: tuple[str, ...] = Field(
        (WACC, *_COSTS, "electrolyser.stack_cost", "water.price"),
        min_length=1,
        description="`wacc`, and keys of the cost table such as `electrolyser.electricity_use`.",
    )
    region: str | None = Field(
        None, description="The region that the chart shows. By default, the mean of all."
    )

    @field_validator("parameters")
    @classmethod
    def _known(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            _check_parameter(name)
        return tuple(dict.fromkeys(names))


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
DEFAULT_RANGES = {
    WACC: Range(factor=(0.8, 1.2)),
    "pv.capex": Range(factor=(0.75, 1.25)),
    "wind.capex": Range(factor=(0.8, 1.2)),
    "battery.capex": Range(factor=(0.7, 1.3)),
    "electrolyser.capex": Range(factor=(0.6, 1.4)),
    "storage.capex": Range(factor=(0.7, 1.3)),
}


class UncertaintySettings(Section):
    """The target `uncertainty`."""

    replaced_whole = ("ranges",)

    draws: int = Field(200, ge=2, le=MAX_DRAWS, description="Plants sized for each region.")
    seed: int = Field(0, ge=0, description="The same seed gives the same draws.")
    ranges: dict[str, Range] | None = Field(
        None, description="A range for `wacc` and for keys such as `pv.capex`. Replaces ours."
    )

    @field_validator("ranges", mode="before")
    @classmethod
    def _dotted(cls, ranges: Any) -> Any:
        """Accept `pv: {capex: …}`, as under `costs`, beside `pv.capex`."""
        if not isinstance(ranges, dict):
            return ranges
        flat: dict[Any, Any] = {}
        for name, given in ranges.items():
            nested = isinstance(given, dict) and name != WACC and "." not in str(name)
            flat |= {f"{name}.{key}": given[key] for key in given} if nested else {name: given}
        for name, given in flat.items():
            _check_parameter(str(name))
            if not isinstance(given, dict | Range):
                raise ValueError(
                    f"say what the numbers of `{name}` are: {{factor: [0.8, 1.2]}} multiplies "
                    "the table's value, and {value: [400, 700]} replaces it"
                )
        return flat

    @field_validator("ranges")
    @classmethod
    def _possible(cls, ranges: dict[str, Range] | None) -> dict[str, Range] | None:
        for name, given in (ranges or {}).items():
            unit, low, high = PARAMETERS[name]
            if given.value and not (low <= given.value[0] and given.value[-1] <= high):
                raise ValueError(
                    f"the values of `{name}` must be from {low:g} to {high:g} ({unit})"
                )
        return ranges

    @property
    def chosen_ranges(self) -> dict[str, Range]:
        """The user's ranges, or else ours."""
        return DEFAULT_RANGES if self.ranges is None else self.ranges


class UncertaintyConfig(Config):
    """The config as the jobs of this folder see it."""

    sensitivity: SensitivitySettings = SensitivitySettings()
    uncertainty: UncertaintySettings = UncertaintySettings()
