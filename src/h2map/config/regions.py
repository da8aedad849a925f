"""Settings that say which regions a study covers."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from h2map.config.base import Section

STUDY_COUNTRIES = ("BRN", "KHM", "IDN", "LAO", "MYS", "MMR", "PHL", "SGP", "THA", "VNM")
NAMED_SOURCES = ("gadm", "geoboundaries", "natural-earth")


def _iso3_codes(value: Any) -> Any:
    from h2map.tables.countries import to_iso3

    if isinstance(value, str):
        value = [value] if to_iso3(value) else value.split(",")
    if not isinstance(value, list | tuple):
        return value
    if not value:
        raise ValueError("is empty. Name at least one country, or leave the key out")
    # YAML reads Norway's code, NO, as false.
    names = ["NO" if item is False else str(item).strip() for item in value]
    if unknown := [name for name in names if to_iso3(name) is None]:
        raise ValueError(
            f"{', '.join(unknown)}: no such country. Use three-letter ISO3 codes, such as THA"
        )
    return tuple(sorted({str(to_iso3(name)) for name in names}))


Countries = Annotated[tuple[str, ...] | None, BeforeValidator(_iso3_codes)]


class RegionSettings(Section):
    """Where the regions' shapes come from. A bare value is the `source`."""

    source: str = Field(
        "gadm",
        min_length=1,
        description="`gadm`, `geoboundaries`, `natural-earth`, or a vector file.",
    )
    level: int = Field(
        1,
        ge=0,
        le=5,
        description="0 countries, 1 provinces, 2 districts, and so on. It also chooses among the "
        "levels of your own file.",
    )
    layer: str | None = Field(None, description="The layer, where the file has several.")
    id_column: str | None = Field(None, description="The file's column of ids, if not `id`.")
    name_column: str | None = Field(None, description="The file's column of names, if not `name`.")
    country_column: str | None = Field(
        None, description="The file's column of countries, if not `country`."
    )
    clip: tuple[float, float, float, float] | None = Field(
        None, description="Keep only what lies in `[west, south, east, north]`, in degrees."
    )

    @property
    def is_file(self) -> bool:
        """Whether the shapes are the user's own."""
        return self.source not in NAMED_SOURCES

    @property
    def is_download(self) -> bool:
        """Whether the shapes come from a server."""
        return self.source in ("gadm", "geoboundaries")

    @model_validator(mode="before")
    @classmethod
    def _expand(cls, value: Any) -> Any:
        value = {"source": value} if isinstance(value, str) else value
        if isinstance(value, dict) and str(value.get("source")).lower() in NAMED_SOURCES:
            return {**value, "source": value["source"].lower()}
        return value

    @model_validator(mode="after")
    def _check_clip(self) -> Self:
        if self.clip:
            west, south, east, north = self.clip
            if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
                raise ValueError("clip needs -180 ≤ west < east ≤ 180 and -90 ≤ south < north ≤ 90")
        return self
