"""ERA5 in GRIB, where each message holds one field at one hour."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import BinaryIO

import eccodes
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.errors import InputError
from h2map.weather.layer import Axes, Layer, Positions
from h2map.weather.packing import unpack
from h2map.weather.source import Cells

PARAM_IDS = {
    228246: "u100",
    228247: "v100",
    244: "fsr",
    169: "ssrd",
    176: "ssr",
    228021: "fdir",
    212: "tisr",
    167: "t2m",
}
_READ_IDS = PARAM_IDS | {165: "u10", 166: "v10"}
#: GRIB has no free attributes, so made-up data carry this as their experiment version.
SYNTHETIC_EXPVER = "synt"

#: Enough to hold the padding before a message and the sections that describe it.
_HEAD_BYTES = 1024
#: What ecCodes is told to put in place of missing values. Its own 9999 is a valid radiation.
_MISSING = 1e30


@dataclass(frozen=True)
class _Layout:
    """Where each cell is among a message's values."""

    axes: Axes
    row_stride: int
    column_stride: int


@dataclass(frozen=True)
class _Kind:
    """What a message holds, apart from its date."""

    field: str
    #: From the base time to the hour that the values are for.
    lead: timedelta
    grid_hash: str
    synthetic: bool


def scan(path: Path, name: str) -> list[Layer]:
    """The fields of a GRIB file, without their values.

    ecCodes needs far longer to open a message than we need to skip it. So it opens only the first
    of those that differ in nothing but their date.
    """
    kinds: dict[bytes, _Kind | None] = {}
    layouts: dict[str, _Layout] = {}
    found = defaultdict(list)
    with path.open("rb", buffering=0) as file:
        for offset, size, head in _messages(file, name):
            signature, base = _split_date(head, name)
            if base is None or signature not in kinds:
                with _decode(file, offset, size, name) as message:
                    kinds[signature] = _kind(message, layouts, name)
                    base = _moment(message, "dataDate", "dataTime")
            if kind := kinds[signature]:
                key = kind.field, kind.grid_hash, kind.synthetic
                found[key].append((base + kind.lead, (offset, size)))
    layers = []
    for (field, grid_hash, synthetic), entries in found.items():
        times, spans = zip(*entries, strict=True)
        layout, time = layouts[grid_hash], pd.DatetimeIndex(times).as_unit("ns")
        read = partial(_read, path, name, layout, np.array(spans))
        layers.append(Layer(name, field, layout.axes.grid, time, synthetic, read))
    return layers


def _messages(file: BinaryIO, name: str) -> Iterator[tuple[int, int, bytes]]:
    """The offset, the size and the first bytes of each message."""
    offset = 0
    while chunk := _bytes(file, offset, _HEAD_BYTES):
        head = chunk.lstrip(b"\0")
        offset += len(chunk) - len(head)
        if len(head) < len(chunk):
            continue
        size = int.from_bytes(head[4:7] if head[7:8] == b"\1" else head[9:16])
        if head[:4] != b"GRIB" or size < 36 or _bytes(file, offset + size - 4, 4) != b"7777":
            raise InputError(f"{name} is damaged or incomplete at byte {offset:,}. Fetch it again.")
        yield offset, size, head
        offset += size


def _bytes(file: BinaryIO, offset: int, size: int) -> bytes:
    file.seek(offset)
    return file.read(size)


def _split_date(head: bytes, name: str) -> tuple[bytes, datetime | None]:
    """The product and grid sections of an edition 1 message less their date, and that date."""
    if head[7] != 1:
        return b"", None
    grid_start = 8 + int.from_bytes(head[8:11])
    sections = head[8 : grid_start + int.from_bytes(head[grid_start : grid_start + 3])]
    try:
        year, month, day, hour, minute = sections[12:17]
        base = datetime((sections[24] - 1) * 100 + year, month, day, hour, minute)
    except (ValueError, IndexError) as error:
        raise InputError(f"{name} is damaged: a message has no date. Fetch it again.") from error
    return sections[:12] + sections[17:], base


@contextmanager
def _decode(file: BinaryIO, offset: int, size: int, name: str) -> Iterator[int]:
    try:
        message = eccodes.codes_new_from_message(_bytes(file, offset, size))
        try:
            yield message
        finally:
            eccodes.codes_release(message)
    except eccodes.CodesInternalError as error:
        raise InputError(
            f"{name} is damaged at byte {offset:,} ({error}). Fetch it again."
        ) from error


def _kind(message: int, layouts: dict[str, _Layout], name: str) -> _Kind | None:
    """Describe a message, and add its grid to `layouts`. None if we do not need its field."""
    get = partial(eccodes.codes_get, message)
    if (field := _READ_IDS.get(get("paramId"))) is None:
        return None
    if (grid_hash := get("md5GridSection")) not in layouts:
        layouts[grid_hash] = _layout(message, name)
    valid = _moment(message, "validityDate", "validityTime")
    synthetic = eccodes.codes_is_defined(message, "expver") and get("expver") == SYNTHETIC_EXPVER
    return _Kind(field, valid - _moment(message, "dataDate", "dataTime"), grid_hash, synthetic)


def _moment(message: int, date_key: str, time_key: str) -> datetime:
    date, time = eccodes.codes_get(message, date_key), eccodes.codes_get(message, time_key)
    return datetime.strptime(f"{date:08d}{time:04d}", "%Y%m%d%H%M")


def _layout(message: int, name: str) -> _Layout:
    get = partial(eccodes.codes_get, message)
    if (grid_type := get("gridType")) != "regular_ll":
        raise InputError(
            f"{name} is on a {grid_type} grid. Request a regular one, with grid: 0.25/0.25."
        )
    n_lon, n_lat = get("Ni"), get("Nj")
    row_stride, column_stride = (1, n_lat) if get("jPointsAreConsecutive") else (n_lon, 1)
    lon = eccodes.codes_get_array(message, "longitudes")[::column_stride][:n_lon]
    lat = eccodes.codes_get_array(message, "latitudes")[::row_stride][:n_lat]
    return _Layout(Axes.of(lon, lat, name), row_stride, column_stride)


def _read(
    path: Path, name: str, layout: _Layout, spans: Positions, positions: Positions, cells: Cells
) -> NDArray[np.float32]:
    rows, columns = layout.axes.locate(cells)
    points = rows * layout.row_stride + columns * layout.column_stride
    values = np.empty((len(positions), len(cells)), dtype=np.float32)
    with path.open("rb") as file:
        for hour, (offset, size) in enumerate(spans[positions].tolist()):
            if (picked := unpack(_bytes(file, offset, size), points)) is None:
                with _decode(file, offset, size, name) as message:
                    eccodes.codes_set_double(message, "missingValue", _MISSING)
                    picked = eccodes.codes_get_values(message)[points]
                picked[picked == _MISSING] = np.nan
            values[hour] = picked
    return values
