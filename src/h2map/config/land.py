"""The `land` section: a preset with the user's changes, and its rules for each technology."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from h2map.config.base import Section
from h2map.config.land_layers import (
    KINDS,
    LAND_TECHNOLOGIES,
    RASTER_SUFFIXES,
    Codes,
    LayerSettings,
    Rule,
    Technology,
    Texts,
    changed_layer,
    expand,
)
from h2map.config.land_presets import LEGENDS, MIN_PATCH_HA, PRESETS
from h2map.files import vector_files

MAX_LAYERS = 30


def _lower(value: Any) -> Any:
    return value.strip().lower().replace("_", "-") if isinstance(value, str) else value


def _switch(value: Any) -> Any:
    word = _lower(value)
    if isinstance(word, str):
        word = {"true": True, "yes": True, "false": False, "no": False}.get(word, word)
    if word != "auto" and not isinstance(word, bool):
        raise ValueError("write auto, true or false")
    return word


def _legend_name(value: Any) -> Any:
    """`ESA WorldCover` as `worldcover`, and `CCI` or `C3S` as `esa-cci`."""
    if not isinstance(value, str):
        return value
    word = re.sub(r"^esa|lc$", "", re.sub(r"[\W_]", "", value.lower()))
    name = "esa-cci" if word in ("cci", "c3s") else word
    if name not in LEGENDS:
        raise ValueError(f"write one of {_some(LEGENDS)}, or the codes of each class")
    return name


class LandSettings(Section):
    """The land that PV and wind may not use. `land: moderate` is short for its `preset`."""

    preset: Annotated[
        Literal["none", "relaxed", "moderate", "restricted", "urban", "south-asia", "indonesia"],
        BeforeValidator(_lower),
    ] = Field("none", description="A ready set of layers.")
    limit: Annotated[Literal["auto"] | bool, BeforeValidator(_switch)] = Field(
        "auto",
        description="Whether each plant must fit on the available land: `true`, `false`, or "
        "`auto`, which is true only if you exclude land or change a power density.",
    )
    layers: dict[str, LayerSettings | None] | None = Field(
        None,
        max_length=MAX_LAYERS,
        description="Further layers by name, and files or changes for those of the preset, such "
        "as `{protected: wdpa.zip}`.",
    )
    without: Texts = Field(
        (), description="Layers of the preset to leave out. The run gives a warning."
    )
    source: Literal["open", "synthetic"] = Field(
        "open",
        description="Where layers without a file come from: `open` downloads Copernicus land "
        "cover and elevation, and `synthetic` makes up every layer.",
    )
    seed: int = Field(0, ge=0, description="The seed of synthetic layers.")
    cover: Texts = Field(
        (), description="Your own land cover: a raster, a folder, a path with `*`, or a list."
    )
    legend: Annotated[dict[str, Codes] | str | None, BeforeValidator(_legend_name)] = Field(
        None,
        description="The legend of your own land cover: `copernicus`, `esa-cci`, `worldcover`, or "
        "all its codes by class, such as `{forest: [10], ...}`.",
    )
    elevation: Texts = Field(
        (), description="Your own elevation model in metres, given like `cover`."
    )
    missing: Literal["stop", "exclude", "allow"] = Field(
        "stop", description="What to do with land for which a layer has no data."
    )
    resolution_m: int = Field(100, ge=10, le=5000, description="The side of a pixel.")
    min_patch_ha: float | None = Field(
        None,
        ge=0,
        le=100,
        description="Smaller patches of open land are dropped. By default 2.5 for `indonesia`, "
        "or else 0.",
    )

    @model_validator(mode="after")
    def _check_layers(self) -> Self:
        known = {name for layers in PRESETS.values() for name in layers}
        if strays := sorted(set(self.without) - known):
            raise ValueError(
                f"`without` names {strays[0]}, which is not a layer of any preset. "
                f"The layers are {_some(known)}"
            )
        if self.legend and not self.cover:
            raise ValueError("`legend` describes your own land cover. Give its file as `cover`")
        if self.dropped and not self.chosen:
            raise ValueError("`without` leaves no layer of the preset. Write `land: none`")
        if (self.cover or self.elevation) and not self.chosen and self.layers is None:
            raise ValueError("no layer reads `cover` or `elevation`. Choose a `preset` or `layers`")
        self.rules("pv")  # refuses unknown classes, and layers that lack a file
        self.rules("wind")
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _bare_preset(cls, value: object, check: Callable[[object], Any]) -> Any:
        """A bare name is not checked for its files, which keys merged with it may yet give."""
        if not isinstance(value, str):
            return check(value)
        preset = check({"preset": value, "source": "synthetic"}).preset
        cleared: dict[str, Any] = {"layers": None, "cover": (), "legend": None, "elevation": ()}
        return cls.model_construct(preset=preset, **(cleared if preset == "none" else {}))

    @property
    def is_active(self) -> bool:
        """Whether any land is excluded."""
        return bool(self.chosen)

    @property
    def files(self) -> list[Path]:
        """The user's files that the chosen layers read, with shapefiles' companions."""
        paths = [path for layer in self.chosen.values() for path in layer.paths]
        return [*vector_files(paths), *self.rasters("cover"), *self.rasters("slope")]

    @property
    def chosen(self) -> dict[str, LayerSettings]:
        """The preset's layers with the user's changes, and the user's own."""
        layers = {
            name: LayerSettings(**keys).model_dump(exclude_none=True)
            for name, keys in PRESETS[self.preset].items()
            if name not in self.dropped
        }
        for name, given in (self.layers or {}).items():
            if given:
                layers[name] = changed_layer(
                    layers.get(name, {}), given.model_dump(exclude_none=True)
                )
        return {name: LayerSettings(**keys) for name, keys in layers.items()}

    @property
    def dropped(self) -> list[str]:
        """The preset's layers that the user goes without. Giving one brings it back."""
        names = (name for name in PRESETS[self.preset] if name in self.without)
        return [name for name in names if not (self.layers or {}).get(name)]

    @property
    def patch_ha(self) -> float:
        """The least patch of open land that counts."""
        given = self.min_patch_ha
        return MIN_PATCH_HA.get(self.preset, 0) if given is None else given

    @property
    def codes_by_class(self) -> dict[str, tuple[int, ...]]:
        """The legend. Land cover with none is checked to be that of Copernicus when it is read."""
        legend = self.legend or "copernicus"
        return LEGENDS[legend] if isinstance(legend, str) else legend

    @property
    def known_codes(self) -> tuple[int, ...] | None:
        """The codes that mean a class, or None for a user's land cover that needs no legend."""
        names = [name for layer in self.chosen.values() for name in layer.classes or ()]
        if self.cover and not self.legend and all(map(str.isdecimal, names)):
            return None
        codes = {code for codes in self.codes_by_class.values() for code in codes}
        return tuple(sorted(codes.union(int(name) for name in names if name.isdecimal())))

    def needs(self, kind: str) -> bool:
        """Whether any rule is of this kind."""
        return any(rule.kind == kind for each in LAND_TECHNOLOGIES for rule in self.rules(each))

    def rasters(self, kind: str) -> list[Path]:
        """The user's files for `cover` or `slope`, if a rule reads them."""
        named = self.cover if kind == "cover" else self.elevation
        return expand(named, RASTER_SUFFIXES) if self.needs(kind) else []

    def downloads(self, kind: str) -> bool:
        """Whether the open layer for `cover` or `slope` is needed."""
        return self.source == "open" and self.needs(kind) and not self.rasters(kind)

    def rules(self, technology: Technology) -> list[Rule]:
        """What applies to a technology."""
        lacking = [name for name, layer in self.chosen.items() if not self._kind(name, layer)]
        if lacking:
            raise ValueError(
                f"the preset `{self.preset}` needs your shapes for {', '.join(lacking)}. Give "
                f"each as in `land: {{layers: {{{lacking[0]}: <file>}}}}`, or leave them out with "
                f"`land: {{without: [{', '.join(lacking)}]}}`"
            )
        rules = []
        for name, layer in self.chosen.items():
            kind = self._kind(name, layer)
            limit = getattr(layer.max_slope_percent, technology, math.inf)
            if (
                kind
                and limit is not None
                and technology in (layer.technologies or LAND_TECHNOLOGIES)
            ):
                buffer_m = getattr(layer.buffer_m, technology, None) or 0.0
                codes = tuple(code for one in layer.classes or () for code in self._codes(one))
                rules.append(Rule(name, kind, buffer_m, bool(layer.keep), codes, limit))
        return rules

    def _kind(self, name: str, layer: LayerSettings) -> Literal["cover", "slope", "shapes"] | None:
        """None for a preset's layer that still lacks the user's file."""
        given = sum(getattr(layer, key) is not None for key in KINDS)
        if given > 1 or not (given or name in PRESETS[self.preset]):
            raise ValueError(f"the layer `{name}` needs exactly one of {', '.join(KINDS)}")
        if not layer.file and (layer.layer or layer.where or layer.extent):
            raise ValueError(f"the layer `{name}` needs a `file` for `layer`, `where` or `extent`")
        if layer.classes is not None:
            return "cover"
        if layer.max_slope_percent:
            return "slope"
        return "shapes" if layer.file or self.source == "synthetic" else None

    def _codes(self, name: str) -> tuple[int, ...]:
        legend = {_lower(key): codes for key, codes in self.codes_by_class.items()}
        if name.isdecimal() and (self.cover or any(int(name) in c for c in legend.values())):
            return (int(name),)
        if _lower(name) not in legend:
            listed = isinstance(self.legend, dict)
            advice = (
                f". Add it to `legend`. If it has no codes, write `{name}: []`" if listed else ""
            )
            raise ValueError(f"the land cover has no class {name}, only {_some(legend)}{advice}")
        return legend[_lower(name)]


def _some(names: Any) -> str:
    return ", ".join(sorted(names))
