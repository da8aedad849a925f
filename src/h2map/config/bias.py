"""Settings for scaling the weather to the means of the Global Solar and Wind Atlases."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, field_validator

from h2map.config.base import Section

#: The value of `bias.wind` that fetches the atlas of each country.
DOWNLOAD = "download"
#: More than there are countries.
MAX_RASTERS = 300

Rasters = Annotated[tuple[Annotated[str, Field(min_length=1)], ...], Field(max_length=MAX_RASTERS)]


class BiasSettings(Section):
    """Bias correction per weather cell. It is off unless `pv` or `wind` is set."""

    pv: Rasters = Field(
        (), description="Global Solar Atlas PVOUT rasters, one or a list, to scale PV output to."
    )
    wind: Rasters = Field(
        (),
        description="Global Wind Atlas rasters of mean speed at 100 m, one or a list, or "
        "`download`, to scale wind speed to.",
    )
    uncovered: Literal["stop", "warn"] = Field(
        "stop",
        description="For a cell that the atlas does not cover: stop, or warn and leave it "
        "uncorrected.",
    )
    min_coverage: float = Field(
        0.5, gt=0, le=1, description="Share of a cell's land that the atlas must have values for."
    )
    pv_plausible: tuple[float, float] = Field(
        (0.8, 1.25), description="PV factors outside this range are applied, and flagged."
    )
    wind_plausible: tuple[float, float] = Field(
        (0.67, 1.5), description="Wind speed factors outside this range are applied, and flagged."
    )
    wind_atlas_url: str = Field(
        "https://globalwindatlas.info/api/gis/country",
        description="The Global Wind Atlas, or a mirror, with `<ISO3>/wind-speed/100` below it.",
    )

    @field_validator("pv", "wind", mode="before")
    @classmethod
    def _accept_one_or_none(cls, rasters: object) -> object:
        return (rasters,) if isinstance(rasters, str) else () if rasters is None else rasters

    @field_validator("pv")
    @classmethod
    def _refuse_download(cls, rasters: tuple[str, ...]) -> tuple[str, ...]:
        if DOWNLOAD in rasters:
            raise ValueError(
                "h2map cannot download the PV output layer (PVOUT). Get it from "
                "globalsolaratlas.info"
            )
        return rasters

    @field_validator("wind")
    @classmethod
    def _keep_download_alone(cls, rasters: tuple[str, ...]) -> tuple[str, ...]:
        if DOWNLOAD in rasters and len(rasters) > 1:
            raise ValueError("give either `download` or files, not both")
        return rasters

    @field_validator("pv_plausible", "wind_plausible")
    @classmethod
    def _require_range(cls, limits: tuple[float, float]) -> tuple[float, float]:
        if not 0 <= limits[0] < limits[1]:
            raise ValueError("give the lowest factor and then the highest, such as [0.8, 1.25]")
        return limits

    @property
    def is_active(self) -> bool:
        """Whether PV or wind is corrected."""
        return bool(self.pv or self.wind)

    @property
    def is_download(self) -> bool:
        """Whether the wind atlas is fetched."""
        return self.wind == (DOWNLOAD,)

    def files_of(self, technology: str) -> list[Path]:
        """The user's rasters for `pv` or `wind`."""
        names = getattr(self, technology)
        return [Path(name).expanduser() for name in names if name != DOWNLOAD]

    @property
    def files(self) -> list[Path]:
        """All the user's rasters."""
        return [*self.files_of("pv"), *self.files_of("wind")]
