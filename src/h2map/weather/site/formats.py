"""Telling a weather file by its content, and the formats that are not plain tables."""

import io
import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from h2map.config.weather import WeatherSettings
from h2map.errors import InputError
from h2map.tables import sheets
from h2map.tables.table import MAX_TITLE_ROWS, Table, as_text, read_table
from h2map.tables.text import decode, read_bytes, words
from h2map.weather.files import Scratch, scan
from h2map.weather.site import tabular
from h2map.weather.site.columns import with_speeds
from h2map.weather.site.record import MAX_BYTES, Record
from h2map.weather.sun import SECONDS_PER_HOUR

_HEAD_BYTES = 100_000
_ERA5_RADIATION = {"ssrd": "ghi", "fdir": "bhi", "ssr": "net", "tisr": "top"}
#: For each of pvlib's columns, ours and the value that EPW has for missing data.
_EPW = {
    "ghi": ("ghi", 9999),
    "dhi": ("dhi", 9999),
    "temp_air": ("t2m", 99.9),
    "wind_speed": (10.0, 999),
}


def format_of(path: Path) -> str | None:
    """era5, epw, json or table for a file of weather, and None for any other file."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if head.startswith((b"GRIB", b"CDF", b"\x89HDF")):
            return "era5"
        if re.match(rb"(?s)PK\x03\x04.{26}[\w./ -]+\.(nc|grib|grb)", head):
            return "era5"
        if sheets.is_workbook(head):
            read_table(path, tabular.is_header, "")
            return "table"
    except (OSError, InputError):
        return None
    # Headings are told by their ASCII letters, which every encoding keeps but for zero bytes.
    text = head.replace(b"\0", b"").replace("²".encode(), b"2").replace(b"\xb2", b"2")
    start = text.decode("ascii", errors="ignore").lstrip()
    if start.startswith(("{", "[")):
        is_weather = re.search(r'"(hourly_units|tmy_hourly|months_selected|parameter)"', start)
        return "json" if is_weather else None
    if re.match(r'(?i)"?location"?[,;\t]', start) and "DATA PERIODS" in start.upper():
        return "epw"
    lines = re.split(r"\r\n?|\n", start)[:MAX_TITLE_ROWS]
    rows = ([words(c[:200]) for c in line.split(s)] for s in ",;\t|" for line in lines)
    return "table" if any(map(tabular.is_header, rows)) else None


def read_record(path: Path, settings: WeatherSettings, utc_offset: float | None) -> Record:
    """The weather in a file that `format_of` knows. `settings` fills in what it lacks."""
    kind = format_of(path)
    if kind == "era5":
        return _read_era5(path, settings)
    data = read_bytes(path, MAX_BYTES)
    if kind == "table":
        table = read_table(path, tabular.is_header, "time, and radiation or wind speed")
        record = tabular.read(table, _rows_above(table, data), settings, utc_offset)
    else:
        text = decode(data, path)
        try:
            if kind == "epw":
                record = _read_epw(text, str(path))
            else:
                record = tabular.read(*_json_table(json.loads(text), path), settings, utc_offset)
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(
                f"{path} is not a whole {str(kind).upper()} file of hourly weather for one place "
                f"({str(error)[:80].strip()}). Export it again."
            ) from None
    lat = settings.latitude if record.lat is None else record.lat
    lon = settings.longitude if record.lon is None else record.lon
    if abs(lat or 0) > 90 or abs(lon or 0) > 360 or abs(record.utc_offset_h) > 14:
        raise InputError(f"{path}: its coordinates or its time zone are impossible. Correct them.")
    return replace(record, lat=lat, lon=lon)


def _rows_above(table: Table, data: bytes) -> list[list[str]]:
    if table.separator:
        start = decode(data, table.path)[:_HEAD_BYTES]
        grid = sheets.split_text(start, table.separator, table.path, MAX_TITLE_ROWS)
    else:
        grid = next(sheets.workbook_sheets(data, table.path, table.sheet))
    rows = [list(map(as_text, row)) for row in grid.rows[: min(table.row_numbers) - 2]]
    return [row for row in rows if any(row)]


def _json_table(content: Any, path: Path) -> tuple[Table, list[list[str]]]:
    """The table, and the rows above it, that the same service writes as CSV."""
    if isinstance(content, list):
        (content,) = content
    title = ""
    if "outputs" in content:  # PVGIS
        facts = content["inputs"]["location"]
        frame = pd.DataFrame(content["outputs"]["tmy_hourly"])
    elif "properties" in content:  # NASA POWER
        facts = dict(zip(["lon", "lat"], content["geometry"]["coordinates"], strict=False))
        title = f"NASA POWER in {content['header'].get('time_standard', 'LST')}"
        frame = pd.DataFrame(content["properties"]["parameter"])
        frame.columns = [f"{name} ({content['parameters'][name]['units']})" for name in frame]
        frame.insert(0, "time", pd.to_datetime(frame.index, format="%Y%m%d%H").astype(str))
    else:  # Open-Meteo
        facts, units = content, content["hourly_units"] | {"time": ""}
        frame = pd.DataFrame({f"{n} {units[n]}".strip(): v for n, v in content["hourly"].items()})
    rows = frame.astype(object).where(frame.notna(), "").map(str).to_numpy().tolist()
    table = Table(path, "", ",", title, list(frame), rows, list(range(1, len(rows) + 1)))
    return table, [[name, str(v)] for name, v in facts.items() if isinstance(v, int | float)]


def _read_epw(text: str, name: str) -> Record:
    """EnergyPlus weather: local standard time, and radiation over the hour before each label."""
    from pvlib.iotools import read_epw

    lines = [line for line in text.split("\n") if line.strip(" ,;\t")]
    separator = lines[0].lstrip('" ')[len("LOCATION") :].lstrip('"')[0]
    if separator != ",":  # saved again by a spreadsheet
        lines = [line.replace(",", ".").replace(separator, ",") for line in lines]
    data, place = read_epw(io.StringIO("\n".join(lines).replace('"', "")))
    values = (
        pd.DataFrame(
            {
                ours: data[its].astype(float).where(lambda v, m=missing: v < m)
                for its, (ours, missing) in _EPW.items()
            }
        )
        .tz_localize(None)
        .dropna(axis=1, how="all")
    )
    if "t2m" in values:
        values["t2m"] += 273.15
    record = Record(name, "EPW", values, place["latitude"], place["longitude"])
    # PVGIS writes instants in UTC, and states how long after the hour's end they lie.
    if lag := re.search(r"Irradiance Time Offset \(h\): *(-?[\d.]+)", text[:_HEAD_BYTES]):
        values.index += pd.Timedelta(hours=1 + float(lag[1]))
        return replace(record, label="middle")
    return replace(record, utc_offset_h=place["TZ"], label="start")  # as pvlib labels the hours


def _read_era5(path: Path, settings: WeatherSettings) -> Record:
    """One cell of ERA5: the only one, or that at the coordinates in `settings`."""
    scratch = Scratch()
    layers = scan(path, str(path), scratch)
    if not layers:
        raise InputError(f"{path} holds none of ERA5's fields for sun and wind. Add ssrd or u100.")
    grid, cell = layers[0].grid, 0
    if not all(layer.grid.matches(grid) for layer in layers):
        raise InputError(f"{path} holds fields on different grids. Download them for one area.")
    if grid.size > 1:
        lat, lon = settings.latitude, settings.longitude
        west, south, east, north = grid.bounds
        if (
            lat is None
            or lon is None
            or (lon - west) % 360 > east - west
            or not south <= lat <= north
        ):
            raise InputError(f"{path} has {grid}. Choose a place in it with --lat and --lon.")
        column = np.abs((grid.lon - lon + 180) % 360 - 180).argmin()
        cell = int(np.abs(grid.lat - lat).argmin() * grid.n_lon + column)
    pieces: dict[str, list[pd.Series]] = {}
    for layer in layers:
        values = layer.read(np.arange(len(layer.time)), np.array([cell]))[:, 0].astype(float)
        if layer.field in _ERA5_RADIATION:
            values /= SECONDS_PER_HOUR
        name = _ERA5_RADIATION.get(layer.field, layer.field)
        pieces.setdefault(name, []).append(pd.Series(values, layer.time))
    series = {name: pd.concat(some) for name, some in pieces.items()}
    if any(each.index.has_duplicates for each in series.values()):
        raise InputError(f"{path} holds some hours twice. Give each hour of each field once.")
    lons, lats = grid.centres([cell])
    frame, synthetic = pd.DataFrame(with_speeds(series)), any(x.synthetic for x in layers)
    return Record(str(path), "ERA5", frame, lats[0], lons[0], synthetic=synthetic)
