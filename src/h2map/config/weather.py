"""Settings for the weather, and for the devices that turn it into power."""

from typing import Annotated, Literal

from pydantic import Discriminator, Field, Tag, field_validator

from h2map.config.base import Section

#: Values of `weather.source` that are not paths.
NAMED_SOURCES = ("cds", "open", "synthetic")
#: The weather year of a named source when none is set.
DEFAULT_YEAR = 2019
#: The first year that can be downloaded. ERA5 lacks radiation for the first hours of 1940.
FIRST_YEAR = 1941
#: The value of `wind.turbine` that gives each cell the turbine of its wind class.
BY_CLASS = "by-class"
#: The roughness length of farmland with scattered obstacles, in Davenport's classes.
DEFAULT_ROUGHNESS_M = 0.1

Year = Annotated[int, Field(ge=1940, le=2100)]


def _is_unset(value: object) -> bool:
    return value is None


class WeatherSettings(Section):
    """Where the weather comes from, and for which years."""

    source: str = Field(
        "cds",
        min_length=1,
        description="cds, open, synthetic, or your ERA5 data: a file, a folder or a path with `*`.",
    )
    years: tuple[Year, ...] | None = Field(
        None,
        min_length=1,
        description="Weather years. By default 2019 for a named source, and every hour of "
        "your own files.",
    )
    resolution_deg: float = Field(
        0.3, ge=0.1, le=5, description="Cell size in degrees, for cds and synthetic."
    )
    seed: int = Field(0, ge=0, lt=2**32, description="Picks one of many synthetic weathers.")
    albedo: float = Field(
        0.2,
        ge=0,
        le=1,
        description="Share of light the ground reflects, if the weather lacks the net solar "
        "radiation (ssr).",
    )
    min_coverage: float = Field(
        0.99,
        gt=0,
        le=1,
        description="Share of a region's area that must lie in the weather grid.",
    )
    check: bool = Field(
        True,
        exclude_if=lambda check: check,  # so that stored profiles keep their folder
        description="Stop on weather that cannot be real. With false, it only gives a warning.",
    )
    latitude: float | None = Field(
        None,
        ge=-90,
        le=90,
        exclude_if=_is_unset,
        description="For h2map site: degrees north, if the weather file has none, or many cells.",
    )
    longitude: float | None = Field(
        None,
        ge=-180,
        le=360,
        exclude_if=_is_unset,
        description="For h2map site: degrees east, if the weather file has none, or many cells.",
    )
    time_label: Literal["start", "middle", "end"] | None = Field(
        None,
        exclude_if=_is_unset,
        description="For h2map site: which moment of its hour a time in a weather table "
        "marks. By default it follows the table's format.",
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
        description="A cell's weight in its region is its area times its mean capacity factor "
        "to this power.",
    )


class GenericTurbine(Section):
    """A turbine whose power curve h2map approximates from its size."""

    rated_mw: float = Field(ge=0.1, le=30, description="Rated power.")
    rotor_diameter_m: float = Field(ge=15, le=400, description="The diameter of the rotor.")

    def __str__(self) -> str:
        return f"generic {self.rated_mw:g} MW with a {self.rotor_diameter_m:g} m rotor"


#: Told apart before they are checked, so that a message names only the faults of the kind meant.
Turbine = Annotated[
    Annotated[str, Tag("named")] | Annotated[GenericTurbine, Tag("generic")],
    Discriminator(lambda given: "named" if isinstance(given, str) else "generic"),
]


class WindClass(Section):
    """The turbine for cells whose mean wind speed at its hub is above a limit."""

    above_m_per_s: float = Field(
        0,
        ge=0,
        le=30,
        description="The mean wind speed above which this class applies. One class must have 0.",
    )
    turbine: Turbine = Field(
        description="The name of one of atlite's turbines, or {rated_mw, rotor_diameter_m}."
    )


#: IEC classes 1 to 3, as in NREL's supply curves for South Asia.
DEFAULT_CLASSES = tuple(
    WindClass(above_m_per_s=speed, turbine=GenericTurbine(rated_mw=2, rotor_diameter_m=rotor))
    for speed, rotor in [(9, 77), (8, 82.5), (0, 100)]
)


class WindSettings(Section):
    """The wind farm. Factor and density are those of Agora (2024)."""

    turbine: Turbine = Field(
        "Vestas_V112_3MW",
        description="The name of one of atlite's turbines, {rated_mw, rotor_diameter_m}, or "
        "by-class.",
    )
    classes: tuple[WindClass, ...] = Field(
        DEFAULT_CLASSES,
        min_length=1,
        max_length=20,
        description="For by-class: a list of {above_m_per_s, turbine}. By default 2 MW with a "
        "rotor of 77 m above 9 m/s, 82.5 m above 8 m/s, and else 100 m.",
    )
    hub_height_m: float | None = Field(
        None,
        ge=30,
        le=300,
        description="By default that of the named turbine, or 80 m for a generic one.",
    )
    roughness_m: float = Field(
        DEFAULT_ROUGHNESS_M,
        ge=0.0001,
        le=2,
        exclude_if=lambda metres: (
            metres == DEFAULT_ROUGHNESS_M
        ),  # stored profiles keep their folder
        description="The ground's roughness length, where the weather has neither a roughness "
        "(fsr) nor wind at two heights.",
    )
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
        description="A cell's weight in its region is its area times its mean capacity factor "
        "to this power.",
    )

    @field_validator("classes")
    @classmethod
    def _order_classes(cls, classes: tuple[WindClass, ...]) -> tuple[WindClass, ...]:
        limits = {each.above_m_per_s for each in classes}
        if len(limits) < len(classes) or 0 not in limits:
            raise ValueError("each class needs its own above_m_per_s, and one must have 0")
        return tuple(sorted(classes, key=lambda each: -each.above_m_per_s))

    @property
    def is_by_class(self) -> bool:
        """Whether the turbine differs from cell to cell."""
        return self.turbine == BY_CLASS

    @property
    def turbines(self) -> tuple[Turbine, ...]:
        """The turbines in use: one, or that of each class from the windiest down."""
        return tuple(each.turbine for each in self.classes) if self.is_by_class else (self.turbine,)
