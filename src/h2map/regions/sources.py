"""Boundaries that are downloaded: into the cache, and out of it in one schema."""

from collections.abc import Sequence

import geopandas as gpd
import pandas as pd

from h2map.config.downloads import DownloadSettings
from h2map.config.regions import STUDY_COUNTRIES, RegionSettings
from h2map.errors import InputError
from h2map.regions import gadm, geoboundaries
from h2map.regions.attributes import MAX_REGIONS, unique_ids
from h2map.regions.store import Boundaries
from h2map.regions.vector import in_degrees
from h2map.tables.countries import country_name

SOURCES = {"gadm": gadm, "geoboundaries": geoboundaries}


def download_boundaries(
    settings: RegionSettings, countries: Sequence[str] | None, downloads: DownloadSettings
) -> None:
    """Bring what the cache lacks into it. A local source needs nothing."""
    if settings.source in SOURCES:
        for country in countries or STUDY_COUNTRIES:
            SOURCES[settings.source].download(country, settings.level, downloads)


def read_cached(
    settings: RegionSettings, countries: Sequence[str] | None, downloads: DownloadSettings
) -> tuple[gpd.GeoDataFrame, Boundaries]:
    """`region`, `name`, `country` and shape of each downloaded feature, and their source."""
    source = SOURCES[settings.source]
    parts, warnings = [], []
    for country in countries or STUDY_COUNTRIES:
        path, level = source.locate(country, settings.level, downloads)
        if not path.exists():
            raise InputError(
                f"{path} is not in the cache. Set `downloads.folder` to the folder that has it, "
                "or run with --forceall to download what is missing."
            )
        if level < settings.level:
            warnings.append(
                f"{source.LABEL} has no level {settings.level} for {country_name(country)}, so "
                f"its regions are those of level {level}."
            )
        features, notes = source.read(path, country, level, MAX_REGIONS)
        features, assumed = in_degrees(features, path)
        parts.append(_fill_blanks(features, country))
        warnings += notes + assumed
        if sum(map(len, parts)) > MAX_REGIONS:
            raise InputError(
                f"These countries have more than the limit of {MAX_REGIONS:,} regions. Name fewer "
                "`countries`, or lower `regions.level`."
            )
    features = pd.concat(parts, ignore_index=True)
    table, renamed = unique_ids(features[["region", "name", "country"]], source.LABEL)
    origin = Boundaries(source.LABEL, (*warnings, *renamed), restricted=source is gadm)
    return gpd.GeoDataFrame(table, geometry=features.geometry), origin


def _fill_blanks(features: gpd.GeoDataFrame, country: str) -> gpd.GeoDataFrame:
    ids, names = features["region"], features["name"]
    ids = ids.mask(ids == "", f"{country}." + names.mask(names == "", "unnamed"))
    return features.assign(region=ids, name=names.mask(names == "", ids), country=country)
