"""Settings of maps and charts."""

import difflib
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from h2map.config.base import Section
from h2map.config.economics import Number, Rate

MeasureName = Literal["lcoh", "lcoe", "electricity_cost", "pv_flh", "wind_flh", "mix"]
MAX_CLASSES = 16


def _rising(numbers: tuple[float, ...]) -> tuple[float, ...]:
    if not 2 <= len(numbers) <= MAX_CLASSES + 1 or any(a >= b for a, b in pairwise(numbers)):
        raise ValueError(f"give 2 to {MAX_CLASSES + 1} rising numbers, as in [5, 8]")
    return numbers


Limits = Annotated[tuple[float, ...], AfterValidator(_rising)]
Title = Annotated[str, Field(min_length=1, max_length=200)]


class MapSettings(Section):
    """How maps and charts look. A change redraws them, and leaves the tables as they are."""

    title: dict[MeasureName, Title] = Field(
        {}, description="The cost map's title, or titles by measure, as in `{lcoe: Power}`."
    )
    subtitle: Title | None = Field(None, description="The line under each map's title.")
    credit: Title | None = Field(None, description="Added to the line of sources.")
    width_cm: float = Field(18, ge=8, le=60, description="Width in print. Tall maps are narrower.")
    dpi: int = Field(300, ge=50, le=600, description="Pixels per inch of PNG files.")
    colours: str = Field(
        "viridis_r", description="A matplotlib colour map, from low to high cost; `_r` reverses it."
    )
    limits: dict[MeasureName, Limits] = Field(
        {},
        description="The cost scale's ends, as `[5, 8]`, or all its breaks, in the unit shown; "
        "or the same by measure.",
    )
    unit: Literal["kg", "MWh"] = Field(
        "kg",
        description="Hydrogen is priced per this. Other products are priced per tonne, or "
        "per MWh if they are fuels.",
    )
    currency: str = Field("USD", min_length=1, max_length=16, description="The currency shown.")
    exchange_rate: float | None = Field(
        None, gt=0, le=1e7, description="How much of `currency` one US dollar buys."
    )
    formats: tuple[Literal["png", "svg", "pdf"], ...] = Field(
        ("png", "svg", "pdf"), min_length=1, description="The formats of the maps in `atlas/`."
    )
    region: str | None = Field(
        None, description="The region whose storage and dispatch are drawn, if not the cheapest."
    )
    neighbours: bool = Field(True, description="Whether the land around the regions is drawn.")
    country_names: bool = Field(True, description="Whether countries are named on maps.")
    scale_bar: bool = Field(True, description="Whether maps have a scale bar.")
    utc_offset: Number | None = Field(
        None,
        ge=-12,
        le=14,
        description="Hours by which the chart of operation is ahead of UTC. Unset, the "
        "longitude decides.",
    )
    weather_wacc: Rate = Field(
        0.08,
        description="The one WACC of `maps/lcoh_weather.png`. A change sizes its plants again.",
    )

    @field_validator("title", "limits", mode="before")
    @classmethod
    def _for_lcoh(cls, value: Any) -> Any:
        return value if isinstance(value, dict) else {} if value is None else {"lcoh": value}

    @field_validator("unit", mode="before")
    @classmethod
    def _any_case(cls, value: Any) -> Any:
        return {"kg": "kg", "mwh": "MWh"}.get(str(value).lower(), value)

    @field_validator("colours")
    @classmethod
    def _known_colours(cls, name: str) -> str:
        if name != cls.model_fields["colours"].default:
            from matplotlib import colormaps

            if name not in colormaps:
                near = difflib.get_close_matches(name, list(colormaps), n=1, cutoff=0)
                raise ValueError(f"matplotlib has no colour map {name}. Did you mean {near[0]}?")
        return name

    @model_validator(mode="after")
    def _rate_with_currency(self) -> Self:
        if self.currency != "USD" and self.exchange_rate is None:
            raise ValueError(f"set `exchange_rate` to the {self.currency} that one US dollar buys")
        if self.currency == "USD" and self.exchange_rate not in (None, 1):
            raise ValueError("set `currency` to the name of what `exchange_rate` converts to")
        return self

    @property
    def per_usd(self) -> float:
        """How much of the currency shown one US dollar buys."""
        return self.exchange_rate or 1.0

    @property
    def width_in(self) -> float:
        """The width in inches."""
        return self.width_cm / 2.54
