"""One layer of land exclusion: its settings, its files, and the rule that it makes."""

import glob
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from h2map.config.base import Section
from h2map.files import locate

Technology = Literal["pv", "wind"]
LAND_TECHNOLOGIES: tuple[Technology, ...] = ("pv", "wind")
MAX_BUFFER_M = 100_000
RASTER_SUFFIXES = (".tif", ".tiff")
VECTOR_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".fgb", ".zip")
#: The keys that say what a layer is made of. A layer has exactly one.
KINDS = ("file", "classes", "max_slope_percent")


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


Texts = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Codes = Annotated[tuple[int, ...], BeforeValidator(_listed)]


class ByTechnology(Section):
    """One number for both technologies, or one for each."""

    pv: float | None = Field(None, ge=0, le=MAX_BUFFER_M, description="For PV.")
    wind: float | None = Field(None, ge=0, le=MAX_BUFFER_M, description="For wind.")

    @model_validator(mode="before")
    @classmethod
    def _for_both(cls, value: object) -> object:
        bare = isinstance(value, str | int | float)
        return dict.fromkeys(LAND_TECHNOLOGIES, value) if bare else value


class LayerSettings(Section):
    """Land to exclude: give `file`, `classes` or `max_slope_percent`."""

    file: Texts | None = Field(
        None,
        min_length=1,
        description="Shapes: a vector file, a folder, a path with `*`, or a list.",
    )
    layer: str | None = Field(None, description="The layer to read, if the file has several.")
    where: dict[str, Texts] | None = Field(
        None, description="Only shapes with these values, such as `{STATUS: [Designated]}`."
    )
    extent: tuple[float, float, float, float] | None = Field(
        None,
        description="West, south, east and north of the area that the shapes were mapped for, "
        "in degrees. Land beyond it has no data.",
    )
    classes: Texts | None = Field(None, description="Land-cover classes, as names or codes.")
    max_slope_percent: ByTechnology | None = Field(
        None, description="Steeper land is excluded. One number, or `{pv: 5, wind: 20}`."
    )
    buffer_m: ByTechnology | None = Field(
        None, description="Widens the layer by this distance. One number, or one per technology."
    )
    keep: bool | None = Field(
        None, description="Keep only the land within the layer and its buffer."
    )
    technologies: Annotated[tuple[Technology, ...], BeforeValidator(_listed)] | None = Field(
        None, min_length=1, description="`pv`, `wind`, or by default both."
    )

    @model_validator(mode="before")
    @classmethod
    def _bare_file(cls, value: object) -> object:
        return {"file": value} if isinstance(value, str | list) else value

    @model_validator(mode="after")
    def _check_extent(self) -> Self:
        if (box := self.extent) and not (box[0] < box[2] and -90 <= box[1] < box[3] <= 90):
            raise ValueError("`extent` must be west, south, east, north in degrees")
        return self

    @property
    def paths(self) -> list[Path]:
        """The files of shapes."""
        return expand(self.file or (), VECTOR_SUFFIXES)


@dataclass(frozen=True)
class Rule:
    """What a layer does to one technology. Equal rules are worked out once."""

    layer: str
    kind: Literal["cover", "slope", "shapes"]
    buffer_m: float
    keep: bool
    codes: tuple[int, ...] = ()
    max_slope_percent: float = math.inf


def expand(names: tuple[str, ...], suffixes: tuple[str, ...]) -> list[Path]:
    """The files behind paths, folders and globs. What matches nothing stays, to be reported."""
    paths: list[Path] = []
    for path in map(locate, names):
        if path.is_dir():
            found = [file for file in path.rglob("*") if file.suffix.lower() in suffixes]
        else:
            found = [] if path.exists() else list(map(Path, glob.glob(str(path))))  # noqa: PTH207
        paths += sorted(file for file in found if not file.name.startswith(".")) or [path]
    return paths


def changed_layer(preset: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """A layer with the user's keys. A file replaces classes, as with a coastline of one's own."""
    replaced = set(KINDS) - set(given) if set(KINDS) & set(given) else set()
    merged = {key: value for key, value in preset.items() if key not in replaced}
    for key, value in given.items():
        merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    return merged
