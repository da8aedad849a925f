"""Finding a table in a user's file, and naming places in it.

A reader of a new kind of table needs little more than this:

    table = read_table(path, has("country", "tariff"), "country and tariff")
    countries = [to_iso3(text) for text in table.texts(table.column("country"))]
    tariffs = read_numbers(table, table.column("tariff")).values
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, SupportsIndex

from h2map.errors import InputError
from h2map.tables import sheets
from h2map.tables.sheets import Cell, Sheet
from h2map.tables.text import decode, listing, quote, read_bytes, words

MAX_TITLE_ROWS = 100

_UNIT = re.compile(
    r"|[(\[].*[)\]]|[-%]|utc(?:[-+][\d:]+)?|[km]wh?|km|(?:kg|t)/h|p\.?u\.?", re.IGNORECASE
)

#: Tells the header from other rows, given a row's cells as `words`.
HeaderTest = Callable[[list[str]], bool]
#: A heading, any of several, or a test of one. Headings are given as `words`.
Names = str | Collection[str] | Callable[[str], object]


class NoHeaderError(InputError):
    """A file has no row that passes the header test."""


def as_text(cell: Cell) -> str:
    """A cell as it was typed: trimmed, and 2030 rather than 2030.0."""
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def _matches(heading: str, names: Names) -> bool:
    if callable(names):
        return bool(names(heading))
    return heading == names if isinstance(names, str) else heading in names


def has(*columns: Names) -> HeaderTest:
    """The test for a header that has all these columns."""
    return lambda row: all(any(_matches(cell, names) for cell in row) for names in columns)


@dataclass(frozen=True)
class Table:
    """The rows under a header, without the empty ones, each with its number in the file."""

    path: Path
    sheet: str  # empty for text
    separator: str  # empty for a workbook
    title: str  # all text above the header
    header: list[str]
    rows: list[list[Cell]]
    row_numbers: list[int]
    above: list[list[Cell]] = field(default_factory=list)  # the cells of the title
    is_turned: bool = False  # whether its rows are the file's columns

    @property
    def name(self) -> str:
        """The file, and the sheet if it has one."""
        return f"{self.path}, sheet {quote(self.sheet)}" if self.sheet else str(self.path)

    def columns(self, names: Names) -> list[int]:
        """The positions of all columns that go by these names."""
        return [i for i, heading in enumerate(self.header) if _matches(words(heading), names)]

    def find(self, names: Names) -> int | None:
        """The position of the one column that goes by these names, if there is one."""
        found = self.columns(names)
        if len(found) > 1:
            raise InputError(
                f"{self.name}: the columns {self.headings(found)} mean the same. Keep only one of "
                "them."
            )
        return found[0] if found else None

    def column(self, names: Names) -> int:
        """The position of a column that the header test has already found."""
        found = self.find(names)
        if found is None:
            raise KeyError(names)
        return found

    def headings(self, columns: Iterable[int] | None = None) -> str:
        """These headings, or all, for a message."""
        chosen = self.header if columns is None else [self.header[i] for i in columns]
        return listing(quote(heading) for heading in chosen if heading)

    def cells(self, column: int) -> list[Cell]:
        """A column's cells. A row that ends early has empty ones."""
        try:
            return [row[column] for row in self.rows]
        except IndexError:
            return [row[column] if column < len(row) else "" for row in self.rows]

    def texts(self, column: int | None) -> list[str]:
        """A column's cells as text. An absent column is empty."""
        if column is None:
            return [""] * len(self.rows)
        cells: list[Any] = self.cells(column)
        return list(map(str.strip if self.separator else as_text, cells))

    def keep(self, chosen: Iterable[int]) -> "Table":
        """The table with only the rows at these positions."""
        chosen = list(chosen)
        return replace(
            self,
            rows=[self.rows[i] for i in chosen],
            row_numbers=[self.row_numbers[i] for i in chosen],
        )

    def error(self, row: SupportsIndex, column: int | None, problem: str) -> InputError:
        """The error for a problem in the row at this position."""
        along, across = ("column", "row") if self.is_turned else ("row", "column")
        place = "" if column is None else f", {across} {quote(self.header[column])}"
        return InputError(f"{self.name}, {along} {self.row_numbers[row]}{place}: {problem}")

    def check_width(self) -> None:
        """Refuse a row of text with cells beyond the header, as when 7,38 is split in two."""
        width = len(self.header)
        if self.separator and max(map(len, self.rows), default=0) > width:
            for i, row in enumerate(self.rows):
                if any(map(as_text, row[width:])):
                    raise self.error(
                        i,
                        None,
                        f"it has more cells than the header's {width}. Put quotes around any "
                        f"cell that holds {self.separator!r}, or give each column a heading.",
                    )

    def blocks(self, is_header: HeaderTest) -> Iterator["Table"]:
        """The table cut wherever another header follows, each part under its own."""
        starts = [i for i, row in enumerate(self.rows) if is_header(_row_words(row))]
        for start, end in zip([-1, *starts], [*starts, len(self.rows)], strict=True):
            header = self.header if start < 0 else [as_text(cell) for cell in self.rows[start]]
            yield replace(self.keep(range(start + 1, end)), header=header)


def read_table(
    path: str | Path,
    is_header: HeaderTest,
    wanted: str,
    *,
    sheet: str | None = None,
    usual_sheet: str = "",
    sheet_advice: str = "Keep only one.",
) -> Table:
    """The table of a CSV file or workbook whose header passes `is_header`.

    `wanted` names its columns for the message that none was found. A workbook is read at
    `sheet`, else at `usual_sheet`, else at the only sheet that has such a header.
    """
    path = Path(path)
    data = read_bytes(path, sheets.MAX_TABLE_BYTES)
    return table_in(data, path, is_header, wanted, sheet, usual_sheet, sheet_advice)


def table_in(
    data: bytes,
    path: Path,
    is_header: HeaderTest,
    wanted: str,
    sheet: str | None = None,
    usual_sheet: str = "",
    sheet_advice: str = "Keep only one.",
) -> Table:
    """As `read_table`, for a file's content."""
    if sheets.is_workbook(data):
        grids = list(sheets.workbook_sheets(data, path, sheet, usual_sheet))
    else:
        grids = [_split(decode(data, path), path, is_header)]
    found = [(grid, row) for grid in grids if (row := _header_row(grid, is_header)) is not None]
    if len(found) > 1:
        names = listing(quote(grid.name) for grid, _ in found)
        raise InputError(f"{path} has a matching table on the sheets {names}. {sheet_advice}")
    if not found:
        first = next((row for grid in grids for row in grid.rows if any(map(as_text, row))), None)
        if first is None:
            raise InputError(f"{path} is empty. It needs the columns {wanted}.")
        raise NoHeaderError(
            f"{path} has no header with the columns {wanted} in its first {MAX_TITLE_ROWS} "
            f"rows. It begins with {quote(', '.join(map(as_text, first)))}. Correct the header."
        )
    table = _table(*found[0])
    if not is_header(_row_words(list(table.header))):
        raise InputError(
            f"{table.name}: with the units below them, the headings are {table.headings()}. It "
            f"needs the columns {wanted}. Correct or remove the row of units."
        )
    if not table.rows:
        raise InputError(f"{table.name} has no rows under its header. Fill it in.")
    return table


def _row_words(row: list[Cell]) -> list[str]:
    return [words(as_text(cell)[:200]) for cell in row]


def _header_row(grid: Sheet, is_header: HeaderTest) -> int | None:
    rows = grid.rows[:MAX_TITLE_ROWS]
    return next((i for i, row in enumerate(rows) if is_header(_row_words(row))), None)


def _split(text: str, path: Path, is_header: HeaderTest) -> Sheet:
    """Split text at the separator that shows a header, which title rows cannot mislead."""
    candidates = sheets.separators(text)
    choice = candidates[0]
    for separator in candidates:
        start = sheets.split_text(text[:500_000], separator, path, MAX_TITLE_ROWS)
        row = _header_row(start, is_header)
        if row is not None and len(start.rows[row]) > 1:
            return sheets.split_text(text, separator, path)
        if row is not None:
            choice = "\t"  # in a lone column, a comma is part of the number
    return sheets.split_text(text, choice, path)


def _table(grid: Sheet, header_row: int) -> Table:
    title = "\n".join(" ".join(map(as_text, row)) for row in grid.rows[:header_row])
    header = [as_text(cell) for cell in grid.rows[header_row]]
    rows = grid.rows
    filled = [
        i
        for i, row in enumerate(rows[header_row + 1 :], header_row + 1)
        if row and (str(row[0]).strip() or any(map(as_text, row)))
    ]
    below = [as_text(cell) for cell in rows[filled[0]]] if filled else []
    if below and all(map(_UNIT.fullmatch, below)):  # a row of units is part of the header
        header = [
            f"{name} {unit}".strip()
            for name, unit in zip(header, below + [""] * len(header), strict=False)
        ]
        filled = filled[1:]
    numbers = [i + 1 for i in filled]
    body = [rows[i] for i in filled]
    return Table(
        grid.path, grid.name, grid.separator, title, header, body, numbers, rows[:header_row]
    )
