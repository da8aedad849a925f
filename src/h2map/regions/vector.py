"""Reading a user's vector file, in any format and encoding that GDAL and we can tell."""

import io
import json
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import geopandas as gpd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from h2map.errors import InputError
from h2map.regions.code_pages import recode
from h2map.regions.layer_choice import choose_layer
from h2map.tables.text import MAX_TEXT_BYTES, decode_quietly, read_bytes

MAX_FILE_BYTES = 4 * 2**30
#: GeoJSON up to this size may have been edited by hand, and is quick to parse a second time.
_HAND_EDITED_BYTES = 2**24
_NO_NUMBER = re.compile(rb'"coordinates"\s*:\s*\[[^"{}nNI]*+(null|NaN|Infinity)')
_SHAPEFILE = (".shp", ".shx", ".dbf")


def read_vector(
    path: Path, layer: str | None, max_features: int, shapes: bool = True, level: int | None = None
) -> gpd.GeoDataFrame:
    """The features of one layer. Without `shapes`, only their attributes, which is quicker.

    For boundaries, `level` chooses among several layers.
    """
    too_many = InputError(f"{path} has more than the limit of {max_features:,} features. Split it.")
    with _opened(path) as (sources, warning):
        source, layer = _layer(sources, path, layer, level)
        # These formats state their count, which spares reading millions of features in vain.
        counted = str(source[-5:]).lower().endswith((".gpkg", ".fgb", *_SHAPEFILE))
        if counted and pyogrio.read_info(source, layer=layer)["features"] > max_features:
            raise too_many
        read = partial(
            pyogrio.read_dataframe,
            source,
            layer=layer,
            read_geometry=shapes,
            max_features=max_features + 1,
            force_2d=True,
            on_invalid="fix",
        )
        if isinstance(source, str) and source.lower().endswith(_SHAPEFILE):
            features, warning = _read_shapefile(read, path, source)
        else:
            features = read()
    if len(features) > max_features:
        raise too_many
    if shapes and not isinstance(features, gpd.GeoDataFrame):
        raise InputError(f"{path} is a table with no shapes. Give a file of polygons.")
    if path.suffix.lower() in (".json", ".geojson") and path.stat().st_size <= _HAND_EDITED_BYTES:
        _refuse_skipped(source if isinstance(source, bytes) else path.read_bytes(), path)
    if shapes:
        features = _with_crs_checked(features, path)
    features.attrs["warnings"] = [warning] if warning else []
    return features


def list_layers(path: Path) -> list[str]:
    """The names of a file's layers."""
    with _opened(path) as (sources, _):
        return [name for source in sources for name, _ in pyogrio.list_layers(source)]


def in_degrees(features: gpd.GeoDataFrame, path: Path) -> tuple[gpd.GeoDataFrame, list[str]]:
    """The features in longitude and latitude, and warnings of what had to be assumed."""
    notes = list(features.attrs.get("warnings", ()))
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


def _read_shapefile(
    read: Callable[..., gpd.GeoDataFrame], path: Path, source: str
) -> tuple[gpd.GeoDataFrame, str]:
    """The features, and a warning if the encoding of their text is a guess."""
    try:
        features = read()
        # pyogrio falls back on Latin-1 where GDAL does not understand the .cpg file.
        is_named = _has_cpg(path, source) and pyogrio.read_info(source)["encoding"] == "UTF-8"
    except UnicodeError:  # the .cpg file says UTF-8, and the text is not
        features, is_named = read(encoding="ISO-8859-1"), False
    if code_page := recode(features, may_guess=not is_named):
        return features, (
            f"{path} is not UTF-8 and has no .cpg file that fits, so its encoding was guessed as "
            f"{code_page}. If the names are wrong, save it as UTF-8, or put a .cpg file beside "
            "the .shp file that holds only the right code page, such as 1250."
        )
    return features, ""


def _with_crs_checked(features: gpd.GeoDataFrame, path: Path) -> gpd.GeoDataFrame:
    """A CRS that is tied to no place on Earth counts as none. One in metres must fit the shapes."""
    crs = features.crs
    if crs is not None and crs.is_engineering:
        return features.set_crs(None, allow_override=True)
    if crs is not None and crs.is_projected:
        west, south, east, north = features.total_bounds
        if max(-west, east) <= 360 and max(-south, north) <= 90:
            raise InputError(
                f"{path}: the coordinates look like longitude and latitude, but the file names "
                f"the projected coordinate reference system (CRS) {crs.name}. Assign it the CRS "
                "that it is in, such as EPSG:4326, and save it again."
            )
    return features


def _refuse_skipped(content: bytes, path: Path) -> None:
    """Without a word, GDAL passes over a polygon with a gap, and a feature of a misspelt type."""
    if gap := _NO_NUMBER.search(content):
        line = content.count(b"\n", 0, gap.end()) + 1
        raise InputError(
            f"{path}, line {line}: a coordinate is {gap[1].decode()}, which is not a number. "
            "Correct or remove that shape."
        )
    try:
        types = [feature.get("type", "Feature") for feature in json.loads(content)["features"]]
    except (ValueError, KeyError, TypeError, AttributeError):
        return
    for number, kind in enumerate(types, 1):
        if kind != "Feature":
            raise InputError(f'{path}, feature {number}: its type is {kind!r}. Write "Feature".')


@contextmanager
def _opened(path: Path) -> Iterator[tuple[list[str | bytes], str]]:
    """Yield `_sources` for GDAL, and put its failures into words."""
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


def _sources(path: Path) -> tuple[list[str | bytes], str]:
    """What to hand to GDAL, and a warning if its encoding is a guess.

    GDAL reads JSON only as UTF-8, and shapefiles only at a zip's top.
    """
    if path.suffix.lower() in (".json", ".geojson", ".topojson"):
        try:
            with path.open(encoding="utf-8") as file:
                while block := file.read(2**24):
                    # GDAL takes a byte-order mark in GeoJSON, but not in TopoJSON.
                    if "\0" in block or (block[0] == "\ufeff" and '"Topology"' in block):
                        raise UnicodeError
        except UnicodeError:
            text, warning = decode_quietly(read_bytes(path, MAX_TEXT_BYTES), path)
            return [text.encode()], warning
    elif path.is_dir():
        if inner := [name for name in _files_in(path) if name.lower().endswith(".shp")]:
            return [str(path.resolve() / name) for name in inner], ""
    elif path.suffix.lower() == ".zip":
        names = _files_in(path)
        for suffix in (".shp", ".gpkg", (".geojson", ".topojson"), ".json"):
            if inner := [name for name in names if name.lower().endswith(suffix)]:
                return [f"/vsizip/{path.resolve().as_posix()}/{name}" for name in inner], ""
    return [str(path.resolve())], ""


def _files_in(path: Path) -> list[str]:
    """The names in a folder or a zip, without the files that macOS adds to each."""
    if path.is_dir():
        names = sorted(file.name for file in path.iterdir())
    else:
        with zipfile.ZipFile(path) as archive:
            _check_size(path, sum(member.file_size for member in archive.infolist()))
            # Some Windows programs write backslashes.
            names = [name.replace("\\", "/") for name in archive.namelist()]
    return [name for name in names if not re.search(r"(^|/)(\._|__MACOSX/)", name)]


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


def _has_cpg(path: Path, source: str) -> bool:
    """Whether a shapefile has a file beside it that names its encoding."""
    beside = _files_in(path if path.suffix.lower() == ".zip" else Path(source).parent)
    return f"{Path(source).stem}.cpg".lower() in (Path(name).name.lower() for name in beside)
