"""CSV files and workbooks as grids of cells. Row 1 of the file is the grid's first row."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from h2map.errors import InputError
from h2map.tables.text import listing, quote, words

MAX_TABLE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000

#: Text, or a number that a workbook holds as one, which no decimal mark can make ambiguous.
Cell = str | float

_SEPARATORS = "\t;|,"
_END = "\0"  # no decoded text holds it
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s(?:[^>]*\s)?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
#: A sheet with no such cell is within the limits.
_FAR_CELL = re.compile(rb'r="(?:[A-Z]{3}|[A-Z]{2}\d{5}|[A-Z]+\d{6})')
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(\s[^>]*|/)?>")
_ODS_REPEAT = re.compile(rb'-repeated="(\d+)"')


@dataclass(frozen=True)
class Sheet:
    """A grid from a workbook, which has a name, or from text, which has a separator."""

    path: Path
    rows: list[Any]
    name: str = ""
    separator: str = ""


def is_workbook(data: bytes) -> bool:
    """Whether `data` begins as xlsx, ods or xls do, whatever the file's name."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def separators(text: str) -> list[str]:
    """The usual separators, led by the one that splits the most lines alike."""
    lines = text[:20_000].split("\n")[:100]

    def alike(separator: str) -> int:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(counts.values(), default=0)

    return sorted(_SEPARATORS, key=alike, reverse=True)


def split_text(text: str, separator: str, path: Path, first_rows: int | None = None) -> Sheet:
    """The cells of a CSV text, or of only its first rows."""
    row_count = text.count("\n")
    _check_size(path, row_count, row_count + text.count(separator))
    if '"' not in text:
        lines = text.split("\n", first_rows or -1)[:first_rows]
        return Sheet(path, [line.split(separator) for line in lines], separator=separator)
    reader = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(islice(reader, first_rows))
    except csv.Error:
        rows.append([])
    if rows[-1] == [_END]:
        rows.pop()
    elif first_rows is None:
        raise InputError(f'{path}, row {len(rows)}: a quote (") is never closed. Remove it.')
    return Sheet(path, rows, separator=separator)


def workbook_sheets(data: bytes, path: Path, name: str | None, usual: str = "") -> Iterator[Sheet]:
    """The sheet called `name`, else the one called `usual`, else all that are visible."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _check_archive(data, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [each for each in book.sheet_names if words(each) == words(name or usual)]
        if name and not names:
            raise InputError(
                f"{path} has no sheet {quote(name)}. "
                f"Its sheets are {listing(map(quote, book.sheet_names), 20)}."
            )
        cells = 0
        for each in names or [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]:
            sheet = book.get_sheet_by_name(each)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            _check_size(path, last_row + 1, cells)
            rows = sheet.to_python(skip_empty_area=False)
            yield Sheet(path, [[_cell(value) for value in row] for row in rows], name=each)
    except (CalamineError, zipfile.BadZipFile, zlib.error, OSError) as error:
        raise InputError(
            f"{path} cannot be read as a workbook ({error}). "
            "Save it again as xlsx or CSV, without a password."
        ) from None


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def _check_size(path: Path, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(
            f"{path} exceeds the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. "
            "Keep only the table that is needed."
        )


def _check_archive(data: bytes, path: Path) -> None:
    """Refuse what would fill the memory: a sheet is held whole, up to its farthest cell."""
    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
                "Keep only the sheet that is needed."
            )
        cells = 0
        for member in archive.namelist():
            if member.startswith("xl/worksheets/") or member == "content.xml":
                measure = _ods_extents if member == "content.xml" else _xlsx_extents
                for rows, columns in measure(archive.read(member)):
                    cells += rows * columns
                    _check_size(path, rows, cells)


def _xlsx_extents(xml: bytes) -> Iterator[tuple[int, int]]:
    """The rows and columns up to a sheet's farthest value, unless that is surely near."""
    if _FAR_CELL.search(xml):
        rows, letters = 0, set()
        for cell in _FILLED_CELL.finditer(xml):
            rows = max(rows, int(cell[2]))
            letters.add(cell[1])
        last = max(letters, key=lambda name: (len(name), name), default=b"")
        yield rows, sum(26**i * (sign - 64) for i, sign in enumerate(last[::-1]))


def _ods_extents(xml: bytes) -> Iterator[tuple[int, int]]:
    """Likewise for each sheet of an ods file, where one tag may stand for many rows or cells."""
    row = column = rows = columns = 0
    for tag in _ODS_TAG.finditer(xml):
        kind, attributes = tag.groups(b"")
        count = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
        if kind == b"-cell":
            column += count
            if b"value-type" in attributes:
                rows, columns = row, max(columns, column)
        elif kind == b"-row":
            row, column = row + count, 0
        else:
            yield rows, columns
            row = rows = columns = 0
    yield rows, columns
