"""Weather in a table: Open-Meteo, NSRDB, the wind toolkit, PVGIS, NASA POWER, or the user's own."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from h2map.config.weather import WeatherSettings
from h2map.errors import InputError
from h2map.tables import times
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table
from h2map.tables.text import words
from h2map.weather.site.columns import identify, read_columns
from h2map.weather.site.record import TYPICAL_YEAR, Record

_DATE = (("year",), ("month", "mo"), ("day", "dy"), ("hour", "hr"))
#: A table with such a column holds output, whatever weather stands beside it.
_OUTPUT = re.compile(
    r"p|p w|electricity.*|.*\b(?:pv|cf|capacity factor)\b.*"
    r"|(?:solar|wind)(?: (?:pu|p u|%|output|power|onshore|offshore))*"
)
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
#: The names of the facts that stand above a table, as `words`.
_FACTS = {
    "lat": ("latitude", "lat"),
    "lon": ("longitude", "lon"),
    "zone_h": ("time zone", "data timezone", "tz"),
    "zone_s": ("utc offset seconds",),
    "lag_h": ("irradiance time offset",),
}


def is_header(row: list[str]) -> bool:
    """Whether a row of `words` heads weather, and no capacity factors."""
    if row.count("speed") and "direction" in row:  # .srw
        return True
    if not any(times.is_time(cell) or cell in _DATE[3] for cell in row):
        return False
    quantities = {known[0] for cell in row if (known := identify(cell))}
    has_output = any(map(_OUTPUT.fullmatch, row))
    return bool(quantities & {"ghi", "dni", "dhi", "bhi", "wind", "part"}) and not has_output


def read(
    table: Table, above: list[list[str]], settings: WeatherSettings, utc_offset: float | None
) -> Record:
    """The weather of a table. `above` holds the cells of the rows above its header."""
    if table.columns("speed") and not times.time_columns(table):
        return _read_srw(table, above, utc_offset)
    table = _first_block(table)
    facts = _facts(table, above)
    kind, label = _kind(table, facts)
    # The wind of the NSRDB is MERRA-2's at 2 m. Other files of SAM hold that of a 10 m mast.
    values, instant = read_columns(table, {"NSRDB": 2, "SAM": 10}.get(kind))
    time, is_utc = _times(table)
    notes = []
    zone = facts["zone_s"] / 3600 if "zone_s" in facts else facts.get("zone_h")
    if kind == "NASA POWER" and utc_offset is None and "lon" in facts:
        zone = 0 if "utc" in words(table.title).split() else round(facts["lon"] / 15)
    if is_utc or kind == "ERA5":
        zone = 0
    if zone is None and utc_offset is None:
        notes.append(
            f"{table.name} states no time zone, so it is read as UTC. "
            "If that is wrong, set --utc-offset."
        )
    if kind == "weather table" and not (settings.time_label or instant):
        notes.append(
            f"In {table.name}, a time is taken as the end of its hour. "
            "If that is wrong, set --time-label."
        )
    if kind == "SAM" and not table.columns("minute"):
        label = "start"
    return Record(
        table.name,
        kind,
        pd.DataFrame(values, time + pd.Timedelta(hours=facts.get("lag_h", 0))),
        facts.get("lat"),
        facts.get("lon"),
        (utc_offset or 0) if zone is None else zone,
        settings.time_label or ("middle" if instant else label),
        notes,
    )


def _kind(table: Table, facts: dict[str, float]) -> tuple[str, str]:
    """The service that wrote the table, and where its labels lie in their time step."""
    title = words(table.title)
    if "zone_s" in facts or table.columns(lambda name: name.startswith("shortwave radiation")):
        return "Open-Meteo", "end"
    if table.columns(lambda name: name == "dy" or name.startswith("allsky")) or "nasa" in title:
        return "NASA POWER", "start"
    if table.columns(("g h", "gb n")):
        return "PVGIS", "middle"
    if "siteid" in title:
        return "wind toolkit", "middle"
    if "zone_h" in facts and table.columns("hour"):
        return "NSRDB" if "nsrdb" in title else "SAM", "middle"
    return "ERA5" if table.columns("valid time") else "weather table", "end"


def _first_block(table: Table) -> Table:
    """The table without what follows it: Open-Meteo's daily table, or the legend of PVGIS."""
    column = (table.columns(_DATE[0]) or times.time_columns(table) or [0])[0]
    for row, text in enumerate(table.texts(column)):
        if row and (text == table.header[column] or re.match(r"[A-Z][\w()]*: ", text)):
            return table.keep(range(row))
    return times.without_footnotes(table)


def _facts(table: Table, above: list[list[str]]) -> dict[str, float]:
    """Numbers that follow their name, stand below it, or fill a column of the table."""
    pairs = [pair for row in above for pair in pairwise(row)]
    pairs += [pair for upper, lower in pairwise(above) for pair in zip(upper, lower, strict=False)]
    pairs += zip(table.header, map(str, table.rows[0]), strict=False)
    facts = {}
    for fact, names in _FACTS.items():
        found = [v for n, v in pairs if words(n) in names and re.fullmatch(_NUMBER, v.strip())]
        found += re.findall(rf"(?i)\b{names[0]}(?: ?\([\w ]+\))?[:= ]+({_NUMBER})", table.title)
        if found:
            facts[fact] = float(found[0].replace(",", "."))
    return facts


def _times(table: Table) -> tuple[pd.DatetimeIndex, bool]:
    """The time of each row, and whether it is known to be UTC."""
    if all(map(table.columns, _DATE)):
        units = ["year", "month", "day", "hour", "minute"]
        columns = dict(zip(units, map(table.find, [*_DATE, "minute"]), strict=True))
        parts = {u: read_numbers(table, c).values for u, c in columns.items() if c is not None}
        time = pd.DatetimeIndex(pd.to_datetime(pd.DataFrame(parts), errors="coerce"))
        if time.hasnans:
            raise table.error(time.isna().argmax(), None, "this is not a date. Correct it.")
        return time, False
    column, clock = times.date_and_clock(table)
    texts = table.texts(column)
    if all(re.fullmatch(r"\d{9,10}", text) for text in texts):  # seconds since 1970
        return pd.to_datetime(np.array(texts, dtype=np.int64), unit="s"), True
    if clock is not None:
        pairs = zip(texts, table.texts(clock), strict=True)
        texts = [f"{day.removesuffix(' 00:00:00')} {hour}" for day, hour in pairs]
    stamps, zoned = times.parse_times(table, column, texts)
    time = pd.DatetimeIndex(stamps.astype("datetime64[ns]"))
    heading = table.header[column if clock is None else clock]
    if not zoned and re.search("utc|gmt", heading.lower()):
        return time - pd.Timedelta(hours=times.clock_offset(table, heading, None, "")), True
    return time, zoned


def _read_srw(table: Table, above: list[list[str]], utc_offset: float | None) -> Record:
    """SAM's wind file: rows of names, units and heights, then a year of steps with no times."""
    try:
        place = next(row for row in above if len(row) > 6 and row[5])
        lat, lon = (float(cell.replace(",", ".")) for cell in place[5:7])
        units, heights = table.rows[:2]
        header = [
            f"wind speed {height}m ({unit})" if words(name) == "speed" else "other"
            for name, unit, height in zip(table.header, units, heights, strict=False)
        ]
    except (StopIteration, ValueError):
        raise InputError(
            f"{table.name} lacks the five header rows of an .srw file. Export it again."
        ) from None
    body = replace(table.keep(range(2, len(table.rows))), header=header)
    count = len(body.rows)
    if not count or (count % 8760 and count % 8784):
        raise InputError(f"{table.name} has {count:,} rows. An .srw file needs one whole year.")
    is_leap = bool(count % 8760)
    year = int(place[4]) if re.fullmatch(r"(19|20)\d\d", place[4]) else TYPICAL_YEAR
    if pd.Timestamp(year, 1, 1).is_leap_year != is_leap:
        year = TYPICAL_YEAR + is_leap
    time = pd.date_range(str(year), str(year + 1), periods=count + 1)[:-1].round("s")
    zone = round(lon / 15) if utc_offset is None else utc_offset
    note = (
        f"{table.name} has no times. It is read as {year} in UTC{zone:+g}. "
        "If that time zone is wrong, set --utc-offset."
    )
    values = pd.DataFrame(read_columns(body, None)[0], time)
    return Record(table.name, "wind toolkit", values, lat, lon, zone, "start", [note])
