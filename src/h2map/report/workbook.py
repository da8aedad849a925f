"""`results.xlsx`: tables as formatted sheets, in which text is only ever text."""

import math
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from h2map.errors import InputError
from h2map.files import FORMAT_VERSION, atomic
from h2map.report.workbook_columns import describe_column
from h2map.report.workbook_sheets import Sheet
from h2map.results.store import SYNTHETIC
from h2map.tables.excel_text import write_text

#: Excel's limit on the rows of a sheet.
MAX_ROWS = 1_048_576
#: Counted from 0. Above it are the title and the mark of synthetic data.
HEADER_ROW = 2

_WIDEST, _WIDEST_PROSE, _NUMBER_WIDTH = 36, 90, 14
_TITLE = {"bold": True, "font_size": 14}
_ALERT = {"bold": True, "font_color": "#b3261e"}
_HEADING = {"bold": True, "font_color": "#ffffff", "bg_color": "#1d2733", "text_wrap": True}


def write_workbook(sheets: Sequence[Sheet], synthetic: bool, path: str | Path) -> None:
    """Write the sheets. If any data is `synthetic`, each of them says so."""
    for sheet in sheets:
        if len(sheet.table) > MAX_ROWS - HEADER_ROW - 1:
            raise InputError(
                f"{path}: the sheet {sheet.name} needs {len(sheet.table):,} rows, more than Excel "
                "holds. Run fewer scenarios at once, or use the CSV files."
            )
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": sheets[0].title, "comments": SYNTHETIC * synthetic})
        book.set_custom_property("format_version", FORMAT_VERSION)
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            write_text(page, 0, 0, sheet.title, book.add_format(_TITLE))
            write_text(page, 1, 0, SYNTHETIC * synthetic, book.add_format(_ALERT))
            _write_table(book, page, sheet)
    with atomic(path) as draft:
        draft.write_bytes(content.getvalue())


def _write_table(book: Workbook, page: Worksheet, sheet: Sheet) -> None:
    table = sheet.table
    for column, (name, values) in enumerate(table.items()):
        heading, number_format = describe_column(str(name))
        numeric = pd.api.types.is_numeric_dtype(values)
        place = {"align": "left" if sheet.prose or not numeric else "right", "valign": "top"}
        style = book.add_format({"num_format": number_format, "text_wrap": sheet.prose, **place})
        page.set_column(column, column, _NUMBER_WIDTH if numeric else _width(values, sheet.prose))
        write_text(page, HEADER_ROW, column, heading, book.add_format(_HEADING | place))
        for row, value in enumerate(values.tolist(), start=HEADER_ROW + 1):
            _write_value(page, row, column, value, style)
    page.freeze_panes(HEADER_ROW + 1, sheet.frozen_columns)
    page.autofilter(HEADER_ROW, 0, HEADER_ROW + len(table), table.shape[1] - 1)
    page.repeat_rows(0, HEADER_ROW)
    page.set_landscape()
    if sheet.prose:
        page.fit_to_pages(1, 0)
    else:
        page.set_row(HEADER_ROW, 62)  # four lines: the last one clear of the filter's button


def _width(texts: pd.Series, prose: bool) -> int:
    longest = max(len(str(text)) for text in [texts.name, *texts.unique()])
    return min(longest + 4, _WIDEST_PROSE if prose else _WIDEST)


def _write_value(page: Worksheet, row: int, column: int, value: Any, style: Format) -> None:
    if isinstance(value, str):
        write_text(page, row, column, value, style)
    elif value is not None and math.isfinite(value):
        page.write_number(row, column, value, style)
