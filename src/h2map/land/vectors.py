"""The user's shapes for a layer, from plain files and from zips within zips."""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from h2map.config.land_layers import VECTOR_SUFFIXES, LayerSettings
from h2map.errors import InputError
from h2map.regions.vector import in_degrees, read_vector

MAX_FEATURES = 2_000_000
#: The most that a zip may unpack to, with the zips in it.
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_ZIP_DEPTH = 3
#: Edges that are straight in a projection are cut into steps this long, to stay in place.
_STEP_M = 2000
MAX_STEPS = 50_000_000


def read_shapes(layer: LayerSettings) -> tuple[NDArray, int]:
    """The layer's valid polygons, lines and points in degrees, and how many features have none."""
    found: list[NDArray] = []
    for path in layer.paths:
        with tempfile.TemporaryDirectory() as folder:
            try:
                files = list(_unpacked(path, Path(folder)))
                found += [_read(file, layer) for file in files]
            except InputError as error:
                raise InputError(str(error).replace(folder, str(path))) from None
        if not files:
            raise InputError(f"{path} holds no shapefile, GeoPackage or GeoJSON. Check the file.")
        if sum(map(len, found)) > MAX_FEATURES:
            raise InputError(
                f"With {path}, the layer has more than the limit of {MAX_FEATURES:,} shapes. Cut "
                "it to the study's area."
            )
    features = np.concatenate(found)
    shapes = shapely.get_parts(shapely.get_parts(features))
    return shapes[~shapely.is_empty(shapes)], int(shapely.is_empty(features).sum())


def _read(path: Path, layer: LayerSettings) -> NDArray:
    features = read_vector(path, layer.layer, MAX_FEATURES)
    if features.crs is None or not (features.crs.is_geographic or features.crs.is_projected):
        raise InputError(
            f"{path} has no coordinate reference system (CRS), so its location is unknown. Save "
            "it again with its CRS, or add its .prj file."
        )
    for column, values in (layer.where or {}).items():
        features = features[_has(features, column, values, path)]
    if not np.isfinite(shapely.get_coordinates(features.geometry)).all():
        raise InputError(
            f"{path} has a coordinate that is not a number. Correct or remove that shape."
        )
    # Repaired first, as cutting an invalid ring into steps drops some of its loops.
    shapes = _repaired(features.geometry.fillna())
    if features.crs.is_projected:
        step = _STEP_M / features.crs.axis_info[0].unit_conversion_factor
        if shapes.length.sum() > step * MAX_STEPS:
            raise InputError(
                f"{path} has more than the limit of {MAX_STEPS * _STEP_M // 1000:,} km of edges. "
                "Check its CRS, or cut it to the study's area."
            )
        shapes = shapes.segmentize(step)
    return _repaired(in_degrees(gpd.GeoDataFrame(geometry=shapes), path)[0].geometry).to_numpy()


def _repaired(shapes: gpd.GeoSeries) -> gpd.GeoSeries:
    invalid = ~shapes.is_valid
    return pd.concat([shapes[~invalid], shapes[invalid].make_valid(method="structure")])


def _has(features: pd.DataFrame, column: str, values: tuple[str, ...], path: Path) -> pd.Series:
    """The rows with one of `values`, whatever the letter case, and numbers by their value."""
    columns = {name.casefold(): name for name in features.columns.drop("geometry")}
    if column.casefold() not in columns:
        others = ", ".join(columns.values()) or "shapes"
        raise InputError(
            f"{path} has no column {column}, only {others}. Use one of these in `where`."
        )
    cells, wanted = features[columns[column.casefold()]], pd.Series(values, dtype=str)
    if pd.api.types.is_numeric_dtype(cells):
        return cells.isin(pd.to_numeric(wanted, errors="coerce").dropna())
    return _plain(cells).isin(_plain(wanted))


def _plain(texts: pd.Series) -> pd.Series:
    return texts.astype(str).str.normalize("NFKC").str.strip().str.casefold()


def _unpacked(path: Path, folder: Path) -> Iterator[Path]:
    """The file itself, or the vector files in it once it is unpacked into `folder`."""
    pending, room = [(path, folder, 0)], MAX_UNPACKED_BYTES
    while pending:
        file, place, depth = pending.pop(0)
        if file.suffix.lower() != ".zip" or not file.exists():
            yield file
            continue
        try:
            with zipfile.ZipFile(file) as archive:
                room -= sum(member.file_size for member in archive.infolist())
                if room < 0 or depth >= MAX_ZIP_DEPTH:
                    raise InputError(
                        f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 30} GB "
                        f"or {MAX_ZIP_DEPTH} levels of zip files. Give a file of the study's area."
                    )
                archive.extractall(place)
        except (zipfile.BadZipFile, zlib.error, RuntimeError):
            raise InputError(f"{file} cannot be unpacked. Download it again.") from None
        for inner in sorted(place.rglob("[!.]*")):
            if inner.suffix.lower() in (*VECTOR_SUFFIXES, ".gdb"):
                pending.append((inner, inner.with_name(f"{inner.name}-content"), depth + 1))
