"""`results.xlsx`: tables as formatted sheets, in which text is only ever text."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from h2map.errors import InputError
from h2map.report.provenance import Record
from h2map.report.workbook_columns import describe_column
from h2map.report.workbook_sheets import Sheet, study_sheets
from h2map.results.store import SYNTHETIC, Results
from h2map.tables.excel import HEADER_ROW, HEADING, add_sheet, new_workbook, write_text

#: Excel's limit on the rows of a sheet.
MAX_ROWS = 1_048_576

_WIDEST, _WIDEST_PROSE, _NUMBER_WIDTH = 36, 90, 14


def write_study(
    scenarios: Mapping[str, Results],
    records: Mapping[str, Record],
    path: str | Path,
    further: Sequence[Sheet] = (),
) -> None:
    """Write the workbook of these scenarios, given the content of each one's `run.json`."""
    synthetic = any(results.synthetic for results in scenarios.values())
    write_workbook(study_sheets(scenarios, records, further), synthetic, path)


def write_workbook(sheets: Sequence[Sheet], synthetic: bool, path: str | Path) -> None:
    """Write the sheets. If any data is `synthetic`, each of them says so."""
    for sheet in sheets:
        if len(sheet.table) > MAX_ROWS - HEADER_ROW - 1:
            raise InputError(
                f"{path}: the sheet {sheet.name} needs {len(sheet.table):,} rows, more than Excel "
                "holds. Run fewer scenarios at once, or use the CSV files."
            )
    alert = SYNTHETIC if synthetic else ""
    with new_workbook(path, sheets[0].title, alert) as book:
        for sheet in sheets:
            _write_table(book, add_sheet(book, sheet.name, sheet.title, alert), sheet)


def _write_table(book: Workbook, page: Worksheet, sheet: Sheet) -> None:
    table = sheet.table
    for column, (name, values) in enumerate(table.items()):
        heading, number_format = describe_column(str(name))
        numeric = pd.api.types.is_numeric_dtype(values)
        place = {"align": "left" if sheet.prose or not numeric else "right", "valign": "top"}
        style = book.add_format({"num_format": number_format, "text_wrap": sheet.prose, **place})
        page.set_column(column, column, _NUMBER_WIDTH if numeric else _width(values, sheet.prose))
        write_text(page, HEADER_ROW, column, heading, book.add_format(HEADING | place))
        for row, value in enumerate(values.tolist(), start=HEADER_ROW + 1):
            _write_value(page, row, column, value, style)
    page.freeze_panes(HEADER_ROW + 1, sheet.frozen_columns)
    page.autofilter(HEADER_ROW, 0, HEADER_ROW + len(table), table.shape[1] - 1)
    page.repeat_rows(0, HEADER_ROW)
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
    elif isinstance(value, bool):
        page.write_boolean(row, column, value, style)
    elif not pd.isna(value) and math.isfinite(value):
        page.write_number(row, column, value, style)
