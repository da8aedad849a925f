"""Settings of the target `potential`: how plots are priced, and which of them count."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    ValidationInfo,
    field_validator,
    model_validator,
)

from h2map.analyses.potential.financing import DEFAULT_FINANCING, Financing
from h2map.config.base import Section
from h2map.config.costs import Override
from h2map.config.economics import MAX_RATE, Number, Rate, Text
from h2map.config.land import Technology
from h2map.config.schema import Config
from h2map.files import locate, vector_files

#: The terms of NREL's method, each with the lowest and highest fraction taken as meant.
TERMS = {
    "inflation": (-0.1, MAX_RATE),
    "interest": (-0.1, MAX_RATE),
    "debt_fraction": (0.0, 1.0),
    "return_on_equity": (-0.1, MAX_RATE),
    "tax": (0.0, 0.9),
}

#: A project in NREL's study of South Asia: its area, and the MW on each km² of it.
PROJECT_KM2, PROJECT_MW_PER_KM2 = 5.7, {"pv": 32.0, "wind": 3.0}
NREL_DEPRECIATION_YEARS = 20

Method = Literal["annuity", "fixed-charge", "nrel"]


def _term(meaning: str) -> Any:
    return Field(None, description=f"{meaning}, as a fraction. Overrides `financing` for `nrel`.")


class LcoeSettings(Section):
    """How an investment becomes a yearly charge."""

    method: Method | None = Field(
        None,
        description="`annuity` at the WACC, `fixed-charge` or `nrel`. If it is not set, it is "
        "the method whose keys are given, or else `annuity`.",
    )
    fixed_charge_rate: Rate | None = Field(
        None, description="For `fixed-charge`: the share of the investment paid each year."
    )
    table: Text | None = Field(
        None,
        description="For `nrel`: a table of the next five terms by country. Settings override it.",
    )
    inflation: Override = _term("Inflation a year")
    interest: Override = _term("Real interest on debt")
    debt_fraction: Override = _term("Debt's share of the investment")
    return_on_equity: Override = _term("Real return on equity")
    tax: Override = _term("Tax on profit")
    nominal_wacc: Rate | None = Field(
        None, description="For `nrel`: a discount rate that replaces the one from debt and equity."
    )
    depreciation: Literal["straight-line", "macrs"] = Field(
        "straight-line",
        description="For `nrel`: the tax schedule. MACRS is the five-year accelerated "
        "schedule of the United States.",
    )
    depreciation_years: int | None = Field(
        None, ge=1, le=100, description="Overrides `financing.depreciation_years` for `nrel` only."
    )

    _financing: Financing = PrivateAttr(DEFAULT_FINANCING)

    @property
    def financing(self) -> Financing:
        """The config's section `financing`, which the keys here override."""
        return self._financing

    @field_validator("method", "depreciation", mode="before")
    @classmethod
    def _any_spelling(cls, value: Any) -> Any:
        return "-".join(value.lower().replace("_", " ").split()) if type(value) is str else value

    @field_validator(*TERMS)
    @classmethod
    def _in_range(cls, value: Any, info: ValidationInfo) -> Any:
        low, high = TERMS[str(info.field_name)]
        for number in value.values() if isinstance(value, dict) else [value]:
            if number is not None and not low <= number <= high:
                raise ValueError(f"give a fraction from {low:g} to {high:g}, not {number:g}")
        return value

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.method and self.fixed_charge_rate is not None and self._has_nrel_keys:
            raise ValueError(
                "keys of both `fixed-charge` and `nrel` are given. Set `method` to one of them"
            )
        if self.chosen_method == "fixed-charge" and not self.fixed_charge_rate:
            raise ValueError("set `fixed_charge_rate` to a rate above 0, such as 0.08")
        return self

    @property
    def _has_nrel_keys(self) -> bool:
        given = any(getattr(self, key) is not None for key in ("table", "nominal_wacc", *TERMS))
        usual_years = self.depreciation_years in (None, NREL_DEPRECIATION_YEARS)
        return given or self.depreciation == "macrs" or not usual_years

    @property
    def chosen_method(self) -> Method:
        """The method that is named, or else the one that the keys given belong to."""
        if self.method:
            return self.method
        if self.fixed_charge_rate is not None:
            return "fixed-charge"
        return "nrel" if self._has_nrel_keys else "annuity"


class PlotSettings(Section):
    """What holds for the plots of one technology."""

    min_capacity_factor: Number = Field(
        0, ge=0, le=1, description="Plots with a lower mean capacity factor are dropped."
    )
    variable_om_usd_per_mwh: Number = Field(
        0, ge=0, le=10_000, description="Running cost per MWh, on top of the cost table's."
    )


class NetworkLayer(Section):
    """A vector file of lines, points or polygons. A bare value is the `file`."""

    file: Text = Field(description="A vector file in any coordinate reference system.")
    layer: Text | None = Field(None, description="The layer, where the file has several.")

    @model_validator(mode="before")
    @classmethod
    def _bare_file(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Section) else {"file": value}


def _one_or_more(value: Any) -> Any:
    return () if value is None else value if isinstance(value, list | tuple) else (value,)


Layers = Annotated[tuple[NetworkLayer, ...], BeforeValidator(_one_or_more)]


class DistanceSettings(Section):
    """The layers that distances are measured to."""

    roads: Layers = Field((), description="One or more files of roads.")
    grid: Layers = Field((), description="One or more files of power lines and substations.")
    spacing_km: Number = Field(
        3, ge=0.1, le=50, description="The gap between the points that a plot is measured from."
    )
    complete: bool = Field(
        False,
        description="Set it to true to confirm that land far from your layers really has no "
        "road or power line.",
    )

    @property
    def is_active(self) -> bool:
        """Whether there is anything to measure."""
        return bool(self.roads or self.grid)

    @property
    def files(self) -> list[Path]:
        """The layers' files, with the companions of shapefiles."""
        return vector_files(locate(layer.file) for layer in (*self.roads, *self.grid))


ProjectMw = Annotated[Number, Field(ge=0.001, le=1e6)]


class ConnectionSettings(Section):
    """What reaching a road and the grid costs, and how far the grid may be."""

    road_usd_per_km: Number = Field(0, ge=0, le=1e8, description="Investment in a new road.")
    project_mw: ProjectMw | dict[Technology, ProjectMw] | None = Field(
        None,
        description="The capacity that shares one road, as one number or `{pv: 50, wind: 100}`. "
        "By default 182.4 for PV and 17.1 for wind, from NREL's study of South Asia.",
    )
    project_km2: Number = Field(
        PROJECT_KM2,
        ge=0.001,
        le=1e4,
        description="Gives `project_mw` where that is unset, at 32 MW/km² of PV and 3 of wind.",
    )
    line_usd_per_mw_km: Number = Field(
        0, ge=0, le=1e6, description="Investment in the line to the grid."
    )
    substations_usd_per_mw: Number = Field(
        0, ge=0, le=1e7, description="Investment in all of a connection's substations."
    )
    max_grid_km: Number | None = Field(
        None, gt=0, le=20_000, description="Land farther from the grid is dropped."
    )

    def prices(self, technology: str) -> dict[str, float]:
        """The prices that `lcoe.connection_usd_per_mw` takes, and the MW of one project."""
        given: Any = self.project_mw
        project_mw = given.get(technology) if isinstance(given, dict) else given
        return {
            "road": self.road_usd_per_km,
            "line": self.line_usd_per_mw_km,
            "substations": self.substations_usd_per_mw,
            "project_mw": project_mw or self.project_km2 * PROJECT_MW_PER_KM2[technology],
        }


class PotentialSettings(Section):
    """Plots of PV and wind, their LCOE, and the supply curves."""

    lcoe: LcoeSettings = LcoeSettings()
    pv: PlotSettings = PlotSettings()
    wind: PlotSettings = PlotSettings()
    distances: DistanceSettings = DistanceSettings()
    connection: ConnectionSettings = ConnectionSettings()
    bands_usd_per_mwh: tuple[float, ...] = Field(
        (25, 50, 75, 100, 125, 150, 200, 300),
        min_length=1,
        max_length=200,
        description="The LCOEs at which one band of `bands.csv` ends and the next begins.",
    )

    @field_validator("bands_usd_per_mwh")
    @classmethod
    def _rising(cls, edges: tuple[float, ...]) -> tuple[float, ...]:
        if edges[0] < 0 or any(a >= b for a, b in pairwise(edges)):
            raise ValueError("give rising numbers from 0 up, as in [50, 100, 150]")
        return tuple(edge for edge in edges if edge) or edges

    @model_validator(mode="after")
    def _layers_for_connection(self) -> Self:
        needs = {"road_usd_per_km": "roads", "line_usd_per_mw_km": "grid", "max_grid_km": "grid"}
        for key, layer in needs.items():
            if getattr(self.connection, key) and not getattr(self.distances, layer):
                raise ValueError(f"`connection.{key}` needs a file under `distances.{layer}`")
        return self

    @property
    def files(self) -> list[Path]:
        """The user's files."""
        table = self.lcoe.table if self.lcoe.chosen_method == "nrel" else None
        return [*([locate(table)] if table else []), *self.distances.files]


class PotentialConfig(Config):
    """The config as the jobs of this folder see it."""

    financing: Financing = DEFAULT_FINANCING
    potential: PotentialSettings = PotentialSettings()

    @model_validator(mode="after")
    def _share_financing(self) -> Self:
        lcoe = self.potential.lcoe.model_copy()
        lcoe._financing = self.financing
        self.__dict__["potential"] = self.potential.model_copy(update={"lcoe": lcoe})
        return self
