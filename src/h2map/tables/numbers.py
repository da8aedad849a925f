"""Columns of numbers, with either decimal mark, thousands marks and percent signs."""

import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2map.tables.sheets import Cell
from h2map.tables.table import Table
from h2map.tables.text import listing, quote, words

_GAPS = {"", "-", "--", "—", ".", "..", "...", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"}
_PLAIN = re.compile(r"[0-9.eE+\-\n]*")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
#: By decimal mark. A number has one kind of thousands mark, so the comma of 1 383,305 is decimal.
_SPELLINGS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:e[-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": "", "\ufeff": ""})


@dataclass(frozen=True)
class Numbers:
    """A column's values, NaN where a cell is empty. Those marked `percent` are already divided."""

    values: NDArray[np.float64]
    percent: NDArray[np.bool_]


def says_percent(heading: str) -> bool:
    """Whether a heading gives percent as its unit."""
    return not {"%", "percent", "pct", "percentage"}.isdisjoint(words(heading).split())


def from_percent(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Percentages as fractions, such that 7.38 gives the very number that 0.0738 does."""
    return np.where(np.abs(values) < 1e6, np.round(np.clip(values, -1e6, 1e6) / 100, 15), values)


def read_numbers(table: Table, column: int, *, small: bool = False, gaps: bool = False) -> Numbers:
    """The numbers of a column. Empty cells are refused, unless `gaps` allows them.

    1.395 and 1,395 are read by the decimal mark that the column's other cells show, and refused
    if they show none. For `small` quantities, which never reach 1000, the mark is a decimal one.
    """
    table.check_width()
    cells = table.cells(column)
    if (plain := _plain_numbers(cells, small or table.separator == ",")) is not None:
        return Numbers(plain, np.zeros(len(cells), dtype=bool))

    tidied = [_tidy(cell) for cell in cells]
    percent = np.array([marked for _, marked in tidied], dtype=bool)
    shown = {_mark_shown(cell) for cell, _ in tidied if isinstance(cell, str)} - {""}
    usual = shown.pop() if len(shown) == 1 else ""
    values = np.empty(len(cells))
    for row, (cell, marked) in enumerate(tidied):
        try:
            values[row] = _number(cell, usual, small or marked, table.separator)
        except ValueError as problem:
            raise table.error(row, column, f"{quote(cells[row])} {problem}") from None
    empty = np.flatnonzero(np.isnan(values))
    if len(empty) and not gaps:
        others = listing((table.row_numbers[i] for i in empty[1:]), 5)
        also = f" (nor in rows {others})" if others else ""
        raise table.error(empty[0], column, f"there is no value{also}. Fill it in.")
    return Numbers(np.where(percent, from_percent(values), values), percent)


def _plain_numbers(cells: list[Any], point_is_decimal: bool) -> NDArray[np.float64] | None:
    """The quick way, for a column of nothing but a workbook's numbers or ones like 0.25."""
    kinds = set(map(type, cells))
    if kinds == {float} or (
        kinds == {str} and point_is_decimal and _PLAIN.fullmatch("\n".join(cells))
    ):
        with suppress(ValueError):
            values = np.array(cells, dtype=float)
            return values if np.isfinite(values).all() else None
    return None


def _tidy(cell: Cell) -> tuple[Cell, bool]:
    """A cell without its percent sign and typographic forms, and whether it had that sign."""
    if not isinstance(cell, str):
        return cell, False
    if not cell.isascii():
        # A raised footnote number must not become one more digit.
        cell = unicodedata.normalize("NFKC", re.sub("[¹²³⁰⁴-⁹]", "*", cell)).translate(_SIGNS)
    text = cell.strip().lstrip("'").lower()
    bare = text.removesuffix("%") if text.endswith("%") else text.removeprefix("%")
    return bare.strip(), bare != text


def _mark_shown(text: str) -> str:
    """The decimal mark under which alone `text` is a number, if there is one."""
    fitting = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
    return fitting[0] if len(fitting) == 1 else ""


def _number(cell: Cell, usual_mark: str, small: bool, separator: str) -> float:
    if not isinstance(cell, str):
        return cell
    if cell in _GAPS:
        return math.nan
    if _EITHER.fullmatch(cell):
        mark = cell[-4] if small else usual_mark
        if not mark and (cell[-4], separator) != (".", ","):
            raise ValueError(
                f"may be {cell[:-4]}{cell[-3:]} or have three decimals. Remove the thousands "
                "separator, or add a 0 after the decimals."
            )
        mark = mark or "."
    else:
        mark = _mark_shown(cell) or "."
    if _SPELLINGS[mark].fullmatch(cell):
        number = float(re.sub(rf"[^\de+\-{mark}]", "", cell).replace(",", "."))
        if math.isfinite(number):
            return number
    raise ValueError("is not a number. Write the number alone, as in 7.38.")
