"""Which columns of a table are weather, and in which units."""

import re

import numpy as np

from h2map.arrays import Floats
from h2map.errors import InputError
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table
from h2map.tables.text import quote, words

#: The services mark a missing value with -999 or less.
FILL = -990

_SUN = r"(?: (?:solar )?(?:irradiance|irradiation|radiation))?"
_NAMES = {
    "ghi": rf"ghi|g h|ssrd|allsky sfc sw dwn|shortwave radiation|global(?: horizontal)?{_SUN}",
    "dni": rf"dni|gb n|allsky sfc sw dni|(?:direct normal|beam){_SUN}",
    "dhi": rf"dhi|gd h|allsky sfc sw diff|diffuse(?: horizontal)?{_SUN}",
    "bhi": rf"bhi|fdir|direct radiation|direct horizontal{_SUN}",
    "net": "ssr",
    "top": "tisr",
    "t2m": r"t2m|tdry|tamb|temp air|(?:air |ambient |dry bulb )?temp(?:erature)?(?: at)?(?: 2 ?m)?",
    "fsr": "fsr",
    "albedo": "(?:surface )?albedo",
    "wind": r"(?:wind ?speed|wspd|ws)(?: at)? ?(?P<height>[1-9]\d*)?(?: ?m)?",
    "part": "[uv]100?",
}
#: For each unit as `words`, the factor to W/m², m/s or K. Energy is that of one hour.
_RADIATION = {"w m2": 1, "w m 2": 1, "wh m2": 1, "wh m 2": 1, "kw m2": 1e3, "kwh m2": 1e3}
_RADIATION_UNITS = _RADIATION | {
    f"{prefix}j {per}": joules / 3600
    for prefix, joules in [("", 1), ("k", 1e3), ("m", 1e6)]
    for per in ("m2", "m 2", "hr", "m 2 hr")
}
_SPEED_UNITS = {"m s": 1, "m s 1": 1, "ms": 1, "km h": 1 / 3.6, "kmh": 1 / 3.6}
_SPEED_UNITS |= dict.fromkeys(["mph", "mp h"], 0.44704)
_SPEED_UNITS |= dict.fromkeys(["kn", "kt", "knots"], 1852 / 3600)
_KELVIN = {"k": (1.0, 0.0)}
_KELVIN |= dict.fromkeys(["c", "degc", "deg c", "celsius"], (1.0, 273.15))
_KELVIN |= dict.fromkeys(["f", "degf", "deg f", "fahrenheit"], (5 / 9, 459.67 * 5 / 9))
_UNITS = "|".join([*_RADIATION_UNITS, *_SPEED_UNITS, *_KELVIN])
_PATTERNS = {
    quantity: re.compile(rf"(?:{names})(?P<instant> instant)?(?: (?P<unit>{_UNITS}))?")
    for quantity, names in _NAMES.items()
}
_ERA5_UNITS = dict.fromkeys(["ssrd", "fdir", "ssr", "tisr"], "j m2")


def identify(heading: str) -> tuple[str, re.Match[str]] | None:
    """The quantity that a heading names, if it is one that we use."""
    for text in (heading, re.sub(r"[(\[][^(\[]*$", "", heading)):
        for quantity, pattern in _PATTERNS.items():
            if match := pattern.fullmatch(words(text)):
                return quantity, match
    return None


def read_columns(table: Table, usual_height_m: float | None) -> tuple[dict, bool]:
    """The columns of a `Record`, and whether radiation is that of instants.

    `usual_height_m` is the height of a wind speed whose heading states none.
    """
    found = [(i, *known) for i, text in enumerate(table.header) if (known := identify(text))]
    means = {quantity for _, quantity, match in found if not match["instant"]}
    instant = "ghi" not in means and any(match["instant"] for *_, match in found)
    values: dict = {}
    for column, quantity, match in found:
        if quantity in ("ghi", "dni", "dhi", "bhi") and bool(match["instant"]) != instant:
            continue
        key: str | float = match[0].split()[0] if quantity == "part" else quantity
        if quantity == "wind":
            key = float(match["height"] or usual_height_m or 0)
        if not key:
            raise InputError(
                f"{table.name}: the column {quote(table.header[column])} states no height. "
                "Name it as in wind_speed_100m (m/s)."
            )
        if key in values:
            raise InputError(
                f"{table.name}: {quote(table.header[column])} repeats another column. Keep one."
            )
        numbers = read_numbers(table, column, gaps=True).values
        numbers = np.where(numbers <= FILL, np.nan, numbers)
        if not np.isnan(numbers).all():  # Open-Meteo leaves empty what a model lacks
            values[key] = _in_our_unit(numbers, quantity, match, table, column)
    return with_speeds(values), instant


def with_speeds(values: dict) -> dict:
    """The values with a wind speed in place of each pair of ERA5's components."""
    for height in (10, 100):
        east, north = values.pop(f"u{height}", None), values.pop(f"v{height}", None)
        if east is not None and north is not None:
            values[float(height)] = np.hypot(east, north)
    return values


def _in_our_unit(
    numbers: Floats, quantity: str, match: re.Match[str], table: Table, column: int
) -> Floats:
    heading = table.header[column]
    if quantity in ("fsr", "albedo"):
        return numbers
    unit = match["unit"] or words(heading).removeprefix(match[0]).strip()
    # NASA POWER states each unit in a line above the table.
    above = re.search(rf"(?im)^{re.escape(heading)} .*\((.+)\)\s*$", table.title)
    unit = unit or (words(above[1]) if above else _ERA5_UNITS.get(match[0], ""))
    if quantity == "t2m":
        unit = unit or ("k" if np.nanmedian(numbers) > 150 else "c")
        if unit in _KELVIN:
            return numbers * _KELVIN[unit][0] + _KELVIN[unit][1]
    else:
        units = _SPEED_UNITS if quantity in ("wind", "part") else _RADIATION_UNITS
        if not unit or unit in units:
            return numbers * units.get(unit, 1)
    raise InputError(
        f"{table.name}: the unit of {quote(heading)} is not known. "
        "Give radiation in W/m², wind in m/s and temperature in °C."
    )
