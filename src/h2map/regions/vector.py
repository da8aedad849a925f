"""Reading a user's vector file, in any format and encoding that GDAL and we can tell."""

import codecs
import io
import json
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from h2map.errors import InputError
from h2map.tables.text import read_text

MAX_FILE_BYTES = 4 * 2**30
#: GeoJSON up to this size may have been edited by hand, and is quick to parse a second time.
_HAND_EDITED_BYTES = 2**24


def read_vector(
    path: Path, layer: str | None, max_features: int, shapes: bool = True
) -> gpd.GeoDataFrame:
    """The features of one layer. Without `shapes`, only their attributes, which is quicker."""
    too_many = InputError(f"{path} has over {max_features:,} features, the limit. Split it.")
    with _opened(path) as source:
        layer = _layer(source, path, layer)
        # These formats state their count, which spares reading millions of features in vain.
        counted = str(source[-5:]).lower().endswith((".gpkg", ".shp", ".fgb"))
        if counted and pyogrio.read_info(source, layer=layer)["features"] > max_features:
            raise too_many
        features = pyogrio.read_dataframe(
            source,
            layer=layer,
            read_geometry=shapes,
            max_features=max_features + 1,
            force_2d=True,
            on_invalid="fix",
        )
    if len(features) > max_features:
        raise too_many
    if shapes and not isinstance(features, gpd.GeoDataFrame):
        raise InputError(f"{path} is a table with no shapes. Give a file of polygons.")
    if path.suffix.lower() in (".json", ".geojson") and path.stat().st_size <= _HAND_EDITED_BYTES:
        _refuse_skipped(source if isinstance(source, bytes) else path.read_bytes(), path)
    if isinstance(source, bytes):
        with path.open("rb") as file:
            start = file.read(4)
        marked = b"\0" in start or start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        features.attrs["encoding_guessed"] = not marked
    return features


def list_layers(path: Path) -> list[str]:
    """The names of a file's layers."""
    with _opened(path) as source:
        return [name for name, _ in pyogrio.list_layers(source)]


def in_degrees(features: gpd.GeoDataFrame, path: Path) -> tuple[gpd.GeoDataFrame, list[str]]:
    """The features in longitude and latitude, and warnings of what had to be assumed."""
    notes = []
    if features.attrs.get("encoding_guessed"):
        notes.append(f"{path} is not UTF-8, so its encoding was guessed. Check the names.")
    if assumed := features.crs is None:
        notes.append(f"{path} names no CRS: read as longitude and latitude.")
    features = features.set_crs(4326) if assumed else features.to_crs(4326)
    west, south, east, north = features.total_bounds
    if min(west, -east) < -360 or min(south, -north) < -90.001:
        raise InputError(
            f"{path}: the coordinates are not longitude and latitude, and the file names no CRS "
            "that fits them. Save it again with its CRS, or in EPSG:4326."
        )
    return features, notes


def _refuse_skipped(content: bytes, path: Path) -> None:
    """GDAL passes over a GeoJSON feature whose type is misspelt, without a word."""
    try:
        types = [feature.get("type", "Feature") for feature in json.loads(content)["features"]]
    except (ValueError, KeyError, TypeError, AttributeError):
        return
    for number, kind in enumerate(types, 1):
        if kind != "Feature":
            raise InputError(f'{path}, feature {number}: its type is {kind!r}. Write "Feature".')


@contextmanager
def _opened(path: Path) -> Iterator[str | bytes]:
    """Yield what to hand to GDAL, and put its failures into words."""
    if not path.exists():
        raise InputError(f"{path}: no such file. Check the path.")
    _check_size(path, path.stat().st_size)
    # GDAL's own limit for one feature is below what an archipelago needs.
    pyogrio.set_gdal_config_options({"OGR_GEOJSON_MAX_OBJ_SIZE": MAX_FILE_BYTES >> 20})
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield _source(path)
    except (DataSourceError, DataLayerError, UnicodeError, zipfile.BadZipFile) as error:
        detail = "" if "not recognized" in str(error) else f" ({str(error)[:160]})"
        raise InputError(
            f"{path} cannot be read as shapes{detail}. Save it as GeoPackage, GeoJSON, or a "
            "zipped shapefile with its .shx, .dbf and .prj."
        ) from None


def _check_size(path: Path, size_bytes: int) -> None:
    if size_bytes > MAX_FILE_BYTES:
        raise InputError(
            f"{path} holds over {MAX_FILE_BYTES >> 30} GB, the limit. Cut it to the study's area."
        )


def _source(path: Path) -> str | bytes:
    """What to hand to GDAL, which reads JSON only as UTF-8 and shapefiles only at a zip's top."""
    if path.suffix.lower() in (".json", ".geojson", ".topojson"):
        try:
            with path.open(encoding="utf-8") as file:
                while block := file.read(2**24):
                    if "\0" in block:
                        raise UnicodeError
        except UnicodeError:
            return read_text(path).encode()
    elif path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            _check_size(path, sum(member.file_size for member in archive.infolist()))
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        inner = [name for name in names if name.lower().endswith((".shp", ".gpkg", "json"))]
        if len(inner) == 1:
            return f"/vsizip/{path.resolve().as_posix()}/{inner[0]}"
    return str(path.resolve())


def _layer(source: str | bytes, path: Path, wanted: str | None) -> str | None:
    listed = pyogrio.list_layers(io.BytesIO(source) if isinstance(source, bytes) else source)
    layers = [name for name, kind in listed if kind is not None]
    if wanted in layers or (wanted is None and len(layers) <= 1):
        return wanted or (layers[0] if layers and len(listed) > 1 else None)
    raise InputError(f"{path} has the layers {', '.join(layers)}. Set `layer` to one of them.")
