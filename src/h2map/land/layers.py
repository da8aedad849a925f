"""The data behind the chosen layers, and what must be said of it."""

from dataclasses import dataclass, field

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from h2map.config.downloads import DownloadSettings
from h2map.config.land import LAND_TECHNOLOGIES, LandSettings, Rule
from h2map.errors import InputError
from h2map.land.copernicus import cached_files
from h2map.land.legend import check_legend
from h2map.land.scenes import Scene
from h2map.land.synthetic import synthetic_scene, synthetic_shapes
from h2map.land.tile import Box, widened
from h2map.land.vectors import read_shapes

RASTER_NAMES = {"cover": "land cover", "slope": "elevation"}
#: Shapes do not say what area they were mapped for. A region with more than this share beyond
#: their bounds gets a warning.
_BEYOND_BOUNDS = 0.05


@dataclass
class Layers:
    """The scenes of `cover` and `slope`, and shapes in degrees by the name of their layer."""

    scenes: dict[str, list[Scene]] = field(default_factory=dict)
    shapes: dict[str, NDArray] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    synthetic: bool = False


def open_layers(
    settings: LandSettings, regions: gpd.GeoDataFrame, downloads: DownloadSettings
) -> Layers:
    """Check and index the rasters, and read the shapes."""
    check_legend(settings)
    layers = Layers()
    if dropped := ", ".join(settings.dropped):
        layers.warnings.append(
            f"Land: the preset {settings.preset} runs without {dropped}, "
            "so the available land may be overestimated."
        )
    for kind in filter(settings.needs, RASTER_NAMES):
        if paths := settings.rasters(kind):
            layers.sources.append(f"own {RASTER_NAMES[kind]}")
        elif settings.downloads(kind):
            paths = cached_files(kind, settings, regions.geometry.to_numpy(), downloads)
            layers.sources.append(f"Copernicus {RASTER_NAMES[kind]}")
        else:
            layers.scenes[kind] = [synthetic_scene(kind, settings.seed, settings.resolution_m)]
            layers.synthetic = True
            continue
        layers.scenes[kind] = [Scene.open(path) for path in paths]
    rules = [rule for each in LAND_TECHNOLOGIES for rule in settings.rules(each)]
    for name, layer in settings.chosen.items():
        if layer.classes == ("sea",) and settings.legend in ("esa-cci", "worldcover"):
            layers.warnings.append(
                f"Land: the layer `{name}` covers nothing, since {settings.legend} counts the sea "
                "as `water`."
            )
        if not (own := [rule for rule in rules if (rule.layer, rule.kind) == (name, "shapes")]):
            continue
        reach_m = max(rule.buffer_m for rule in own)
        if layer.file:
            layers.shapes[name], blank = read_shapes(layer)
            if blank:
                layers.warnings.append(f"Land: {blank:,} features of `{name}` have no shape.")
            layers.warnings += _check_width(layers.shapes[name], own)
            if not layer.extent:
                layers.warnings += _check_place(name, layers, regions, reach_m, settings)
        else:
            bounds = widened(regions.total_bounds, reach_m + 30_000)
            layers.shapes[name] = synthetic_shapes(name, settings.seed, bounds)
            layers.synthetic = True
    return layers


def label(settings: LandSettings, layers: Layers) -> str:
    """The exclusions and their sources in a few words."""
    given = ", ".join(name for name, layer in (settings.layers or {}).items() if layer)
    text = f"layers {given}"
    if settings.preset != "none":
        text = f"{settings.preset} with own {given}" if given else settings.preset
    if settings.dropped:
        text += f" without {', '.join(settings.dropped)}"
    sources = ["synthetic layers", *layers.sources] if layers.synthetic else layers.sources
    return f"{text} ({', '.join([*sources, f'{settings.resolution_m} m'])})"


def _check_width(shapes: NDArray, rules: list[Rule]) -> list[str]:
    """Points and lines have no area unless they have a buffer."""
    thin = int((shapely.get_dimensions(shapes) < 2).sum())
    if not thin or all(rule.buffer_m for rule in rules):
        return []
    name = rules[0].layer
    if thin == len(shapes) and not any(rule.buffer_m for rule in rules):
        raise InputError(
            f"The layer `{name}` has only points or lines, which have no area. Set its `buffer_m`."
        )
    return [f"Land: {thin:,} points or lines of the layer `{name}` cover nothing without a buffer."]


def _check_place(
    name: str, layers: Layers, regions: gpd.GeoDataFrame, reach_m: float, settings: LandSettings
) -> list[str]:
    """Warnings for shapes that may have been mapped for less than the study's area."""
    shapes, areas = layers.shapes[name], regions.geometry.to_numpy()
    around = [shapely.box(*widened(box, reach_m)) for box in shapely.bounds(areas)]
    tree = shapely.STRtree(shapes)
    advice = "If that is right, give the area that it was mapped for as its `extent`."
    if not tree.query(around).size:
        files = ", ".join(settings.chosen[name].file or ())
        raise InputError(
            f"The layer `{name}` ({files}) has no shape near any region, such as "
            f"{regions['region'].iloc[0]}. Check its area, its CRS and `where`. {advice}"
        )
    warnings = []
    touched = regions["country"].iloc[tree.query(areas, predicate="intersects")[0]]
    if bare := sorted(set(regions["country"]) - set(touched)):
        warnings.append(f"Land: the layer `{name}` has no shape in {', '.join(bare)}. {advice}")
    beyond = _share_beyond(areas, widened(shapely.total_bounds(shapes), reach_m))
    if count := int((beyond > _BEYOND_BOUNDS).sum()):
        worst = int(beyond.argmax())
        others = f", and parts of {count - 1} more" if count > 1 else ""
        warnings.append(
            f"Land: {beyond[worst]:.0%} of the region {regions['region'].iloc[worst]}{others} lies "
            f"beyond all shapes of the layer `{name}`, which may cover too little. {advice}"
        )
    return warnings


def _share_beyond(areas: NDArray, box: Box) -> NDArray[np.float64]:
    return 1 - shapely.area(shapely.intersection(areas, shapely.box(*box))) / shapely.area(areas)
