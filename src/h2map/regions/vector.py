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
from h2map.regions.code_pages import recode
from h2map.regions.layer_choice import choose_layer
from h2map.tables.text import read_text

MAX_FILE_BYTES = 4 * 2**30
#: GeoJSON up to this size may have been edited by hand, and is quick to parse a second time.
_HAND_EDITED_BYTES = 2**24
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


def read_vector(
    path: Path, layer: str | None, max_features: int, shapes: bool = True, level: int | None = None
) -> gpd.GeoDataFrame:
    """The features of one layer. Without `shapes`, only their attributes, which is quicker.

    For boundaries, `level` chooses among several layers.
    """
    too_many = InputError(f"{path} has more than the limit of {max_features:,} features. Split it.")
    with _opened(path) as sources:
        source, layer = _layer(sources, path, layer, level)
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
    if _lacks_cpg(path, source, layer):
        features.attrs["code_page"] = recode(features)
    if shapes and not isinstance(features, gpd.GeoDataFrame):
        raise InputError(f"{path} is a table with no shapes. Give a file of polygons.")
    if path.suffix.lower() in (".json", ".geojson") and path.stat().st_size <= _HAND_EDITED_BYTES:
        _refuse_skipped(source if isinstance(source, bytes) else path.read_bytes(), path)
    if isinstance(source, bytes):
        with path.open("rb") as file:
            start = file.read(4)
        marked = b"\0" in start or start.startswith(_MARKS)
        features.attrs["encoding_guessed"] = not marked
    return features


def list_layers(path: Path) -> list[str]:
    """The names of a file's layers."""
    with _opened(path) as sources:
        return [name for source in sources for name, _ in pyogrio.list_layers(source)]


def in_degrees(features: gpd.GeoDataFrame, path: Path) -> tuple[gpd.GeoDataFrame, list[str]]:
    """The features in longitude and latitude, and warnings of what had to be assumed."""
    notes = []
    if features.attrs.get("encoding_guessed"):
        notes.append(f"{path} is not UTF-8, so its encoding was guessed. Check the names.")
    if code_page := features.attrs.get("code_page"):
        notes.append(
            f"{path} is not UTF-8 and has no .cpg file, so its encoding was guessed as "
            f"{code_page}. If the names are wrong, put a .cpg file beside the .shp file that holds "
            "only the right code page, such as 1250."
        )
    if assumed := features.crs is None:
        notes.append(
            f"{path} names no coordinate reference system (CRS), so it is read as longitude and "
            "latitude."
        )
    features = features.set_crs(4326) if assumed else features.to_crs(4326)
    west, south, east, north = features.total_bounds
    if min(west, -east) < -360 or min(south, -north) < -90.001:
        raise InputError(
            f"{path}: the coordinates are not longitude and latitude, and the file names no "
            "coordinate reference system (CRS) that fits them. Save it again with its CRS, or in "
            "EPSG:4326."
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
def _opened(path: Path) -> Iterator[list[str | bytes]]:
    """Yield what to hand to GDAL, and put its failures into words."""
    if not path.exists():
        raise InputError(f"{path}: no such file. Check the path.")
    _check_size(path, path.stat().st_size)
    # GDAL's own limit for one feature is below what an archipelago needs.
    pyogrio.set_gdal_config_options({"OGR_GEOJSON_MAX_OBJ_SIZE": MAX_FILE_BYTES >> 20})
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield _sources(path)
    except (DataSourceError, DataLayerError, UnicodeError, zipfile.BadZipFile) as error:
        detail = "" if "not recognized" in str(error) else f" ({str(error)[:160]})"
        raise InputError(
            f"{path} cannot be read as shapes{detail}. Save it as GeoPackage, GeoJSON, or a "
            "zipped shapefile with its .shx, .dbf and .prj."
        ) from None


def _check_size(path: Path, size_bytes: int) -> None:
    if size_bytes > MAX_FILE_BYTES:
        raise InputError(
            f"{path} holds more than the limit of {MAX_FILE_BYTES >> 30} GB. Cut it to the "
            "study's area."
        )


def _sources(path: Path) -> list[str | bytes]:
    """What to hand to GDAL, which reads JSON only as UTF-8 and shapefiles only at a zip's top."""
    if path.suffix.lower() in (".json", ".geojson", ".topojson"):
        try:
            with path.open(encoding="utf-8") as file:
                while block := file.read(2**24):
                    # GDAL takes a byte-order mark in GeoJSON, but not in TopoJSON.
                    if "\0" in block or (block[0] == "\ufeff" and '"Topology"' in block):
                        raise UnicodeError
        except UnicodeError:
            return [read_text(path).encode()]
    elif path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            _check_size(path, sum(member.file_size for member in archive.infolist()))
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        for suffix in (".shp", ".gpkg", (".geojson", ".topojson"), ".json"):
            if inner := [name for name in names if name.lower().endswith(suffix)]:
                return [f"/vsizip/{path.resolve().as_posix()}/{name}" for name in inner]
    return [str(path.resolve())]


def _layer(
    sources: list[str | bytes], path: Path, wanted: str | None, level: int | None
) -> tuple[str | bytes, str | None]:
    """The source that has the layer to read, and the layer's name if that source has several."""
    kinds: dict[str, str] = {}
    places: dict[str, tuple[str | bytes, str | None]] = {}
    for source in sources:
        listed = pyogrio.list_layers(io.BytesIO(source) if isinstance(source, bytes) else source)
        for name, kind in listed:
            if kind is not None:
                label = name
                if name in kinds:  # in another file of the same zip
                    label = f"{str(source).rpartition('.zip/')[2]}:{name}"
                kinds[label], places[label] = kind, (source, name if len(listed) > 1 else None)
    if not kinds:
        return sources[0], None
    return places[choose_layer(kinds, path, wanted, level)]


def _lacks_cpg(path: Path, source: str | bytes, layer: str | None) -> bool:
    """Whether the source is a shapefile with no file beside it that names its encoding."""
    if isinstance(source, bytes):
        return False
    shapefile = Path(source)
    if path.is_dir():
        shapefile = next(path.glob(f"{layer or '*'}.shp"), path)
    if shapefile.suffix.lower() != ".shp":
        return False
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            beside = [Path(name) for name in archive.namelist()]
    else:
        beside = list(shapefile.parent.iterdir())
    return f"{shapefile.stem}.cpg".lower() not in (file.name.lower() for file in beside)
