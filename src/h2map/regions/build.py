"""From a source of boundaries to the study's regions."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from h2map.config.downloads import DownloadSettings
from h2map.config.regions import STUDY_COUNTRIES, RegionSettings
from h2map.errors import InputError
from h2map.files import PACKAGE, locate
from h2map.regions import shapes, sources
from h2map.regions.attributes import MAX_REGIONS, identify
from h2map.regions.columns import is_gadm
from h2map.regions.store import Boundaries
from h2map.regions.vector import in_degrees, read_vector

NATURAL_EARTH = PACKAGE / "data" / "natural-earth-provinces.geojson"


def list_regions(settings: RegionSettings, countries: Sequence[str] | None) -> pd.DataFrame:
    """`region, name, country` of a local source, without reading its shapes.

    `attrs["warnings"]` says which features were left out, joined or renamed.
    """
    path = _local_path(settings, countries)
    features = read_vector(path, settings.layer, MAX_REGIONS, shapes=False, level=settings.level)
    table, warnings = identify(features, path, settings, countries)
    table = table.drop_duplicates()
    table.attrs["warnings"] = warnings
    return table


def build_regions(
    settings: RegionSettings,
    countries: Sequence[str] | None,
    downloads: DownloadSettings | None = None,
) -> tuple[gpd.GeoDataFrame, Boundaries]:
    """The regions of `countries`, or of the whole file, with valid shapes and unique ids.

    GADM and geoBoundaries are read from the cache, which `sources.download_boundaries` fills.
    """
    if settings.source in sources.SOURCES:
        features, source = sources.read_cached(settings, countries, downloads or DownloadSettings())
    else:
        features, source = _read_local(settings, countries)
    regions, repaired = _tidy(features, settings)
    return regions, replace(source, warnings=(*source.warnings, *repaired))


def _read_local(
    settings: RegionSettings, countries: Sequence[str] | None
) -> tuple[gpd.GeoDataFrame, Boundaries]:
    path = _local_path(settings, countries)
    features = read_vector(path, settings.layer, MAX_REGIONS, level=settings.level)
    features, assumed = in_degrees(features, path)
    table, renamed = identify(features, path, settings, countries)
    label = path.name if settings.is_file else "Natural Earth"
    source = Boundaries(label, (*assumed, *renamed), restricted=is_gadm(features))
    return gpd.GeoDataFrame(table, geometry=features.geometry.loc[table.index]), source


def _local_path(settings: RegionSettings, countries: Sequence[str] | None) -> Path:
    if settings.is_file:
        return locate(settings.source)
    if settings.source in sources.SOURCES:
        raise ValueError(f"{settings.source} is not a local source")
    advice = "Set `regions.source` to gadm or geoboundaries."
    if settings.level != 1:
        raise InputError(f"natural-earth has only level 1, not level {settings.level}. {advice}")
    if absent := sorted(set(countries or ()) - set(STUDY_COUNTRIES)):
        raise InputError(
            f"natural-earth has no region of {', '.join(absent)}: it covers only "
            f"{', '.join(STUDY_COUNTRIES)}. {advice}"
        )
    return NATURAL_EARTH


def _tidy(
    features: gpd.GeoDataFrame, settings: RegionSettings
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """Repair and clip shapes, join the parts of each region, and measure it."""
    repaired, invalid = shapes.repair(features.geometry)
    repaired_ids = ", ".join(features["region"][invalid].unique())
    features = features.assign(geometry=repaired)
    if settings.clip:
        inside = shapes.clip(features.geometry, settings.clip)
        features = features.assign(geometry=inside)[~inside.is_empty]
    if features.is_empty.all():
        where = " within `regions.clip`" if settings.clip else ""
        raise InputError(f"{settings.source} has no polygon{where}. Regions must have an area.")
    regions = _join_parts(features).set_crs(4326).reset_index(drop=True)
    shapes.refuse_antimeridian(regions)
    regions["area_km2"] = shapes.area_km2(regions.geometry)
    warnings = [f"Invalid shapes were repaired: {repaired_ids}."] if repaired_ids else []
    return regions[["region", "name", "country", "area_km2", "geometry"]], warnings


def _join_parts(features: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    regions = features.drop_duplicates("region").copy()
    for _, parts in features[features["region"].duplicated(keep=False)].groupby("region"):
        regions.at[parts.index[0], "geometry"] = shapely.union_all(parts.geometry.to_numpy())
    return regions
