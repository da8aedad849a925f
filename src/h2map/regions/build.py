"""From a source of boundaries to the study's regions."""

from collections.abc import Sequence
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from h2map.config.regions import RegionSettings
from h2map.errors import InputError
from h2map.files import PACKAGE, locate
from h2map.regions import shapes
from h2map.regions.attributes import identify
from h2map.regions.store import Boundaries
from h2map.regions.vector import in_degrees, read_vector

MAX_REGIONS = 20_000
NATURAL_EARTH = PACKAGE / "data" / "natural-earth-provinces.geojson"


def list_regions(settings: RegionSettings, countries: Sequence[str] | None) -> pd.DataFrame:
    """`region, name, country` of a local source, without reading its shapes."""
    path = _path(settings)
    features = read_vector(path, settings.layer, MAX_REGIONS, shapes=False)
    return identify(features, path, settings, countries)[0].drop_duplicates()


def build_regions(
    settings: RegionSettings, countries: Sequence[str] | None
) -> tuple[gpd.GeoDataFrame, Boundaries]:
    """The regions of `countries`, or of the whole file, with valid shapes and unique ids."""
    path = _path(settings)
    features, assumed = in_degrees(read_vector(path, settings.layer, MAX_REGIONS), path)
    table, renamed = identify(features, path, settings, countries)
    regions, repaired = _tidy(gpd.GeoDataFrame(table, geometry=features.geometry), settings)
    label = path.name if settings.is_file else "Natural Earth"
    return regions, Boundaries(label, (*assumed, *renamed, *repaired))


def _path(settings: RegionSettings) -> Path:
    return locate(settings.source) if settings.is_file else NATURAL_EARTH


def _tidy(
    features: gpd.GeoDataFrame, settings: RegionSettings
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """Repair and clip shapes, join the parts of each region, and measure it."""
    invalid = features["region"][features.geometry.notna() & ~features.is_valid]
    features = features.assign(geometry=[shapes.polygons(shape) for shape in features.geometry])
    if settings.clip:
        inside = features.intersection(shapely.box(*settings.clip)).map(shapes.polygons)
        features = features.assign(geometry=inside)[~inside.is_empty]
    if features.is_empty.all():
        where = " within `regions.clip`" if settings.clip else ""
        raise InputError(f"{settings.source} has no polygon{where}. Regions must have an area.")
    if features["region"].duplicated().any():
        features = features.dissolve("region", sort=False, as_index=False)
    regions = features.set_crs(4326).reset_index(drop=True)
    shapes.refuse_antimeridian(regions)
    regions["area_km2"] = shapes.area_km2(regions.geometry)
    warnings = [f"Invalid shapes were repaired: {', '.join(invalid)}."] if len(invalid) else []
    return regions[["region", "name", "country", "area_km2", "geometry"]], warnings
