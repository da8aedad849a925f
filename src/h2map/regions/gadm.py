"""GADM 4.1: a GeoPackage for each country, with a layer for each level."""

import re
from pathlib import Path

import geopandas as gpd
import pandas as pd

from h2map.config.downloads import DownloadSettings
from h2map.download.retry import PassingFault
from h2map.errors import InputError
from h2map.regions.attributes import column_text
from h2map.regions.columns import GADM_BLANKS
from h2map.regions.vector import list_layers, read_vector

LABEL = "GADM 4.1"
OTHER_SOURCES = (
    "GADM's server can be down for days. `regions.source: geoboundaries` does not need it, and "
    "neither does `natural-earth` for the provinces of Southeast Asia."
)

#: Where GADM's code is not the usual one.
_CODES = {"XKX": "XKO"}
#: GADM files disputed land under codes of its own.
_DISPUTED = r"Z\d\d"


def download(country: str, level: int, downloads: DownloadSettings) -> None:
    """Bring a country's file, which holds every level, into the cache."""
    from h2map.download.http import fetch

    path = _path(country, downloads)
    fetch(address(country, downloads), path, downloads, _check, other_way=OTHER_SOURCES)


def address(country: str, downloads: DownloadSettings) -> str:
    """Where a country's file is on the server."""
    return f"{downloads.gadm_url.rstrip('/')}/gpkg/{_path(country, downloads).name}"


def locate(country: str, level: int, downloads: DownloadSettings) -> tuple[Path, int]:
    """A country's file in the cache, and its deepest level down to `level`."""
    path = _path(country, downloads)
    if not path.exists():
        return path, level
    return path, max(number for number in _levels(path) if number <= level)


def read(path: Path, country: str, level: int, limit: int) -> tuple[gpd.GeoDataFrame, list[str]]:
    """`region`, `name` and shape of each feature of a level, and warnings."""
    features = read_vector(path, f"ADM_ADM_{level}", limit)
    ids = _text(features, path, f"GID_{level}")
    names = _text(features, path, f"NAME_{level}" if level else "COUNTRY")
    disputed = _text(features, path, "GID_0").str.fullmatch(_DISPUTED)
    warnings = []
    if disputed.any():
        listed = ", ".join(ids[disputed].unique()[:10])
        if ids[disputed].nunique() > 10:
            listed += ", …"
        warnings.append(
            f"{LABEL} marks these areas as disputed, and they are counted as part of "
            f"{country}: {listed}."
        )
    if level == 0:
        ids, names = pd.Series(country, ids.index), pd.Series(names.iloc[0], ids.index)
    return features[["geometry"]].assign(region=ids, name=names), warnings


def _path(country: str, downloads: DownloadSettings) -> Path:
    return downloads.cache / "gadm-4.1" / f"gadm41_{_CODES.get(country, country)}.gpkg"


def _text(features: pd.DataFrame, path: Path, column: str) -> pd.Series:
    return column_text(features, path, column).replace(GADM_BLANKS, "")


def _levels(path: Path) -> list[int]:
    matches = [re.fullmatch(r"ADM_ADM_(\d)", layer) for layer in list_layers(path)]
    levels = [int(match[1]) for match in matches if match]
    if 0 not in levels:
        raise InputError(f"{path} is not a country's GeoPackage from {LABEL}. Replace it.")
    return levels


def _check(path: Path) -> None:
    # SQLite's header gives the size of a page and the number of pages.
    with path.open("rb") as file:
        header = file.read(32)
    page_bytes = int.from_bytes(header[16:18])
    size = int.from_bytes(header[28:32]) * (2**16 if page_bytes == 1 else page_bytes)
    if not header.startswith(b"SQLite format 3"):
        raise InputError("it is not a GeoPackage")
    if path.stat().st_size < size:
        raise PassingFault("the file is incomplete")
    _levels(path)
