"""The columns of a table of tariffs, and their units."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.errors import InputError
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table, has, read_table
from h2map.tables.text import words

MAX_ROWS = 100_000
FIGURES = ("low", "high", "premium", "extra", "demand")

_TEXTS = {
    "region": ("region", "region id", "id", "province", "region name"),
    "country": ("country", "iso3", "iso", "country code", "country name"),
    "group": ("group", "island group", "demand group", "region group"),
}
_TARIFF = {"tariff", "tariffs", "price"}
#: A heading means the first of these that it has a word of.
_MEANINGS = {
    "": {"source", "sources", "note", "notes", "comment", "comments", "years", "duration"},
    "extra": {"extra", "extras"},
    "premium": {"premium", "adder"},
    "demand": {"demand"},
    "low": {"low", "lowest", "min", "minimum"},
    "high": {"high", "highest", "max", "maximum"},
    "tariff": _TARIFF,
}
_SUBJECTS = _TARIFF.union(*list(_MEANINGS.values())[1:], {"feed", "in", "regional", "local", "per"})
_USD = r"(?:usd|us usd|us dollars?|dollars?)"
_CENTS = r"(?:(?:us|usd) ?)?(?:cents?|ct|c)"
_TO_USD_PER_MWH = {f"{_USD} mwh": 1, f"{_USD} kwh": 1000, f"{_CENTS} kwh": 10}
_TO_TWH = {"twh": 1, "gwh": 1e-3, "mwh": 1e-6}


def read_columns(path: Path) -> tuple[Table, pd.DataFrame]:
    """The table, and its rows: texts, prices in USD/MWh and demand in TWh. Gaps are NaN."""
    is_header = has({*_TEXTS["region"], *_TEXTS["country"]}, _means("tariff", "low", "high"))
    table = read_table(path, is_header, "region or country, and tariff (USD/MWh)")
    if len(table.rows) > MAX_ROWS:
        raise InputError(f"{table.name} has over {MAX_ROWS:,} rows. Keep one row for each region.")
    columns = {name: table.find(_means(name)) for name in (*FIGURES, "tariff")}
    prices = {name for name in ("low", "high", "tariff") if columns[name] is not None}
    if prices not in ({"tariff"}, {"low", "high"}):
        raise InputError(f"{table.name} needs one column of tariffs, or a low and a high one.")
    if (single := columns.pop("tariff")) is not None:
        columns |= {"low": single, "high": single}
    texts = {name: table.find(headings) for name, headings in _TEXTS.items()}
    table.check_width()
    filled = zip(*map(table.texts, [*columns.values(), texts["group"]]), strict=True)
    table = table.keep(row for row, cells in enumerate(filled) if any(cells))  # others are notes
    rows = pd.DataFrame({name: table.texts(column) for name, column in texts.items()})
    return table, rows.assign(**{name: _figures(table, at, name) for name, at in columns.items()})


def _means(*names: str) -> Callable[[str], bool]:
    def test(heading: str) -> bool:
        found = (name for name, signs in _MEANINGS.items() if signs & set(heading.split()))
        return heading not in _TEXTS["group"] and next(found, "") in names

    return test


def _figures(table: Table, column: int | None, name: str) -> NDArray[np.float64]:
    if column is None:
        return np.full(len(table.rows), np.nan)
    factor = _factor(table, column, name)
    numbers = read_numbers(table, column, small=name != "demand" and factor > 1, gaps=True)
    if numbers.percent.any():
        raise table.error(numbers.percent.argmax(), column, "give an amount, not a percentage.")
    return np.round(factor * numbers.values, 10)


def _factor(table: Table, column: int, name: str) -> float:
    """What turns a column into our unit. Its heading must name its own."""
    heading = words(table.header[column].replace("$", " usd ").replace("¢", " cents "))
    unit = " ".join(word for word in heading.split() if word not in _SUBJECTS)
    if name == "demand":
        known = [factor for word, factor in _TO_TWH.items() if word in unit.split()]
        if "month" in unit or "day" in unit:
            known = []
        units = "TWh or GWh a year"
    else:
        known = [factor for text, factor in _TO_USD_PER_MWH.items() if re.fullmatch(text, unit)]
        units = "USD/MWh, USD/kWh or cents/kWh, with other currencies converted"
    if len(known) != 1:
        raise InputError(
            f"{table.name}: the heading {table.headings([column])} must give the column's "
            f"meaning and unit, and no more. Use {units}."
        )
    return known[0]
