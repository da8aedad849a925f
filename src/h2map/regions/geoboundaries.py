"""geoBoundaries: an index for each country, which links to a GeoJSON file for each level."""

import json
import os
from pathlib import Path

import geopandas as gpd

from h2map.config.downloads import DownloadSettings
from h2map.download.retry import PassingFault
from h2map.errors import InputError
from h2map.regions.attributes import MAX_REGIONS, column_text
from h2map.regions.vector import read_vector

LABEL = "geoBoundaries (CC BY 4.0)"

#: Signs of an original licence that asks for more than credit.
_SHARE_ALIKE = ("sharealike", "share alike", "share-alike", "by-sa", "open database", "odbl")


def download(country: str, level: int, downloads: DownloadSettings) -> None:
    """Bring a country's deepest level down to `level` into the cache."""
    from h2map.download.http import fetch

    if locate(country, level, downloads)[0].exists():
        return
    index = _index_path(_folder(downloads), country)
    fetch(f"{downloads.geoboundaries_url.rstrip('/')}/{country}/ALL/", index, downloads, _entries)
    path, found = locate(country, level, downloads)
    fetch(_entries(index)[found]["gjDownloadURL"], path, downloads, _check)


def locate(country: str, level: int, downloads: DownloadSettings) -> tuple[Path, int]:
    """A country's file in the cache, and its deepest level down to `level`."""
    folder = _folder(downloads)
    if (index := _index_path(folder, country)).exists():
        levels = _entries(index)
        if min(levels) > level:
            raise InputError(
                f"geoBoundaries lacks level {level} of {country}. Set `regions.level` to another "
                "level."
            )
        level = max(number for number in levels if number <= level)
    return folder / f"geoBoundaries-{country}-ADM{level}.geojson", level


def read(path: Path, country: str, level: int, limit: int) -> tuple[gpd.GeoDataFrame, list[str]]:
    """`region`, `name` and shape of each feature, and warnings."""
    features = read_vector(path, None, limit)
    ids = column_text(features, path, "shapeID") if level else country
    names = column_text(features, path, "shapeName")
    index = _index_path(path.parent, country)
    licence = str(_entries(index)[level].get("boundaryLicense")) if index.exists() else ""
    warnings = []
    if any(sign in licence.lower() for sign in _SHARE_ALIKE):
        warnings.append(f"geoBoundaries has {country} from a source with this licence: {licence}.")
    return features[["geometry"]].assign(region=ids, name=names), warnings


def _folder(downloads: DownloadSettings) -> Path:
    return downloads.cache / "geoboundaries"


def _index_path(folder: Path, country: str) -> Path:
    return folder / f"{country}.json"


def _entries(index: Path) -> dict[int, dict[str, str]]:
    """What the API says of each level that it has."""
    try:
        listed = json.loads(index.read_bytes())
        entries = {
            int(entry["boundaryType"].removeprefix("ADM")): entry
            for entry in (listed if isinstance(listed, list) else [listed])
            if entry["gjDownloadURL"]
        }
    except (ValueError, TypeError, KeyError, AttributeError):
        entries = {}
    if not entries:
        raise InputError(f"{index} lists no boundaries. Check `downloads.geoboundaries_url`.")
    return entries


def _check(path: Path) -> None:
    with path.open("rb") as file:
        start = file.read(1024)
        file.seek(-min(64, path.stat().st_size), os.SEEK_END)
        end = file.read()
    if b"FeatureCollection" not in start and b'"features"' not in start:
        raise InputError("it is not GeoJSON")
    if not end.rstrip().endswith(b"}"):
        raise PassingFault("the file is incomplete")
    read_vector(path, None, MAX_REGIONS, shapes=False)
