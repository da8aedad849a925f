"""A table's columns as capacity factors: fractions, percent, or an export's output."""

import json
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from h2map.errors import InputError
from h2map.tables.numbers import from_percent, read_numbers, says_percent
from h2map.tables.sheets import MAX_TABLE_BYTES, Cell
from h2map.tables.table import Table
from h2map.tables.text import read_text

#: How far rounding may have taken a capacity factor beyond 0 or 1.
ROUNDING = 1e-6
#: Cold modules in strong sun exceed their rating. PVGIS has no inverter limit that cuts this off.
MAX_OF_KWP = 1.25

Series = NDArray[np.float64]

_NINJA_CAPACITY = re.compile(r"\bcapacity\W+(\d[\d.]*(?:e\+?\d+)?)", re.IGNORECASE)
_PVGIS_KWP = re.compile(r"\(kWp\)\W*(\d+(?:[.,]\d+)?)", re.IGNORECASE)


def pvgis_json(path: Path) -> Table:
    """An hourly JSON export of PVGIS, as the table that its CSV export holds."""
    try:
        export = json.loads(read_text(path, MAX_TABLE_BYTES))
        title = f"(kWp): {export['inputs']['pv_module']['peak_power']}"
        hours = export["outputs"]["hourly"]
        rows: list[list[Cell]] = [[str(hour["time"]), float(hour["P"])] for hour in hours]
    except (ValueError, KeyError, TypeError, RecursionError):
        rows = []
    if not rows:
        raise InputError(
            f"{path} is not an hourly export of PVGIS with the power P. "
            "Export it again with 'PV power' ticked."
        )
    return Table(path, "", "", title, ["time", "P"], rows, list(range(1, len(rows) + 1)))


def pvgis_factors(table: Table) -> Series:
    """The column `P`, in W, over the peak power in kWp that the export's title rows give."""
    stated = _PVGIS_KWP.search(table.title)
    kwp = float(stated[1].replace(",", ".")) if stated else 0
    if not kwp:
        raise InputError(
            f"{table.name} does not state the peak power (kWp) behind its column P. Keep the title "
            "rows of the PVGIS export, or divide P by the peak power in W and call it pv."
        )
    column = table.column("p")
    values = read_numbers(table, column).values / (1000 * kwp)
    values[(values > 1) & (values <= MAX_OF_KWP)] = 1
    return _in_range(table, column, values, "Check the peak power (kWp) in the title rows.")


def ninja_factors(table: Table) -> Series:
    """The column `electricity`, in kW, over the capacity that the export's title rows give."""
    capacity = _NINJA_CAPACITY.search(table.title)
    try:
        capacity_kw = float(capacity[1]) if capacity else 1.0
    except ValueError:
        capacity_kw = 0.0
    if not 0 < capacity_kw < np.inf:
        raise InputError(f"{table.name} gives no capacity above 0 in its title. Export it again.")
    column = table.column("electricity")
    values = read_numbers(table, column, small=capacity_kw < 1000).values / capacity_kw
    advice = "Keep the export's title rows, which give the capacity."
    return _in_range(table, column, values, advice)


def capacity_factors(table: Table, columns: dict[str, int], unit: str) -> dict[str, Series]:
    """These columns as fractions. `unit` is the setting profiles.unit."""
    numbers = {part: read_numbers(table, i, small=True) for part, i in columns.items()}
    bare = {part: np.where(each.percent, 0, each.values) for part, each in numbers.items()}
    in_percent = set(columns) if unit == "percent" else set()
    if unit == "auto":
        in_percent = _in_percent(table, columns, bare)
    series = {}
    for part, each in numbers.items():
        values = each.values
        if part in in_percent:
            values = np.where(each.percent, values, from_percent(values))
        advice = "Correct it, or set profiles.unit to fraction or percent."
        series[part] = _in_range(table, columns[part], values, advice)
    return series


def _in_percent(table: Table, columns: dict[str, int], bare: dict[str, Series]) -> set[str]:
    """The columns in percent. A few stray values above 1 do not make a file so."""
    labelled = {part for part, i in columns.items() if says_percent(table.header[i])}
    rest = np.concatenate([np.zeros(1), *(bare[part] for part in columns.keys() - labelled)])
    looks_so = rest.max() > 10 and (rest > 1).sum() > (rest > 0).sum() / 4
    chosen = set(columns) if looks_so else labelled
    for part in sorted(chosen):
        if 0 < bare[part].max() <= 1:
            raise InputError(
                f"{table.name} seems to be in percent, but {table.headings([columns[part]])} "
                "never exceeds 1. Use one unit for both columns, and set profiles.unit to it."
            )
    return chosen


def _in_range(table: Table, column: int, values: Series, advice: str) -> Series:
    bad = np.flatnonzero((values < -ROUNDING) | (values > 1 + ROUNDING))
    if len(bad):
        more = f" Nor are {len(bad) - 1} more." if len(bad) > 1 else ""
        problem = f"{table.texts(column)[bad[0]]} is not between zero and full output.{more}"
        raise table.error(bad[0], column, f"{problem} {advice}")
    return np.clip(values, 0, 1)
