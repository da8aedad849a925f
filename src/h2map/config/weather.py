"""Settings for the weather, and for the devices that turn it into power."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from h2map.config.base import Section

#: Values of `weather.source` that are not paths.
NAMED_SOURCES = ("cds", "open", "synthetic")
#: The weather year of a named source when none is set.
DEFAULT_YEAR = 2019

Year = Annotated[int, Field(ge=1940, le=2100)]


class WeatherSettings(Section):
    """Where the weather comes from, and for which years."""

    source: str = Field(
        "cds",
        min_length=1,
        description="cds, open, synthetic, or a file, glob or folder of your own ERA5 data.",
    )
    years: tuple[Year, ...] | None = Field(
        None,
        min_length=1,
        description="Weather years. Unset: 2019 for a named source, every hour of your own files.",
    )
    resolution_deg: float = Field(
        0.3, ge=0.1, le=5, description="Cell size in degrees, for cds and synthetic."
    )
    seed: int = Field(0, ge=0, lt=2**32, description="Picks one of many synthetic weathers.")
    albedo: float = Field(
        0.2, ge=0, le=1, description="Share of light the ground reflects, where ssr is lacking."
    )
    min_coverage: float = Field(
        0.99,
        gt=0,
        le=1,
        description="Share of a region's area that must lie in the weather's grid.",
    )

    @field_validator("years", mode="before")
    @classmethod
    def _accept_one_year(cls, years: object) -> object:
        return (years,) if isinstance(years, int | str) else years

    @field_validator("years")
    @classmethod
    def _order_years(cls, years: tuple[int, ...] | None) -> tuple[int, ...] | None:
        return years and tuple(sorted(set(years)))

    @property
    def named_years(self) -> tuple[int, ...]:
        """The years to take from a named source."""
        return self.years or (DEFAULT_YEAR,)


class FixedOrientation(Section):
    """One orientation for the panels of every region."""

    slope: float = Field(ge=0, le=90, description="Degrees from the horizontal.")
    azimuth: float = Field(ge=0, le=360, description="Degrees clockwise from north; 180 is south.")


class PvSettings(Section):
    """The PV plant. Factor and density are those of Agora (2024)."""

    panel: str = Field("CSi", description="The name of one of atlite's panels.")
    orientation: Literal["latitude_optimal", "latitude"] | FixedOrientation = Field(
        "latitude_optimal",
        description="latitude_optimal or latitude, which face the equator, or {slope, azimuth}.",
    )
    correction_factor: float = Field(
        0.85, gt=0, le=2, description="Multiplies atlite's output, for losses and degradation."
    )
    density_mw_per_km2: float = Field(
        1.7, ge=0, le=500, description="PV capacity that fits on a km² of available land."
    )
    weight_exponent: float = Field(
        0,
        ge=0,
        le=10,
        description="A cell weighs its area times its mean capacity factor to this power.",
    )


class WindSettings(Section):
    """The wind farm. Factor and density are those of Agora (2024)."""

    turbine: str = Field("Vestas_V112_3MW", description="The name of one of atlite's turbines.")
    correction_factor: float = Field(
        0.88, gt=0, le=2, description="Multiplies atlite's output, for wakes and other losses."
    )
    density_mw_per_km2: float = Field(
        4, ge=0, le=100, description="Wind capacity that fits on a km² of available land."
    )
    weight_exponent: float = Field(
        0,
        ge=0,
        le=10,
        description="A cell weighs its area times its mean capacity factor to this power.",
    )
