"""One cash flow as a workbook that an analyst can audit: results, inputs and the statement."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from h2map.analyses.finance.cashflow import Outcome, Project, evaluate, rates_at, statement, subset
from h2map.results.store import SYNTHETIC
from h2map.tables.excel import HEADER_ROW, HEADING, add_sheet, new_workbook, write_text

#: The row of year 0 and of the first input, as formulas count.
_FIRST = HEADER_ROW + 2

_WHOLE, _PRICE, _SHARE, _RATIO = "#,##0", "#,##0.0000", "0.00%", "0.00"
_LIVE = {"bg_color": "#e8f0fa"}
_HOW_TO_READ = (
    "Shaded cells are formulas. The others are the model's values: changing an input does not size "
    "the debt or work out the tax again. The investment falls in year 0, and all else at the end "
    "of its year, in that year's money (nominal). DSCR is the debt service cover ratio. "
    "CFADS is the cash available for debt service: revenue less "
    "running costs, the reserve for replacements, and the tax that would be due with no debt."
)

#: A label, a unit and a format. `{c}` is the currency, and `{u}` the unit of output.
_INPUTS = {
    "investment": ("Investment", "{c}", _WHOLE),
    "output": ("Output in year 1", "{u}", _WHOLE),
    "degradation": ("Degradation", "a year", _SHARE),
    "price": ("Price", "{c}/{u} in year 0; real only if fully indexed", _PRICE),
    "premium": ("Premium", "{c}/{u} in year 0; real only if fully indexed", _PRICE),
    "premium_years": ("Premium is paid for", "years", _WHOLE),
    "fixed_cost": ("Fixed cost", "{c} a year, real (the money of year 0)", _WHOLE),
    "variable_cost": ("Variable cost", "{c}/{u}, real (the money of year 0)", _PRICE),
    "salvage": ("Salvage value", "{c}, real (the money of year 0)", _WHOLE),
    "years": ("Horizon", "years", _WHOLE),
    "inflation": ("Inflation", "a year", _SHARE),
    "indexation": ("Indexation", "of inflation, for price and premium", _SHARE),
    "tax_rate": ("Tax", "of profit; losses are carried forward", _SHARE),
    "depreciation_years": ("Depreciation", "years, straight-line", _WHOLE),
    "equity_rate": ("Discount rate of the equity", "nominal", _SHARE),
    "debt_rate": ("Interest rate", "nominal", _SHARE),
    "debt_share": ("Highest debt share", "of the investment", _SHARE),
    "sizing_dscr": ("Sizing DSCR", "", _RATIO),
    "max_tenor": ("Longest loan", "years", _WHOLE),
    "p90_share": ("P90 output", "of mean output; the debt is sized on it", _SHARE),
}
_LINES = {
    "output": ("Output, {u}", _WHOLE),
    "price_index": ("Price index", _PRICE),
    "premium": ("Premium, part of revenue, {c}", _WHOLE),
    "revenue": ("Revenue, {c}", _WHOLE),
    "variable_cost": ("Variable cost, {c}", _WHOLE),
    "fixed_cost": ("Fixed cost, {c}", _WHOLE),
    "replacements": ("Replacements, {c}", _WHOLE),
    "depreciation": ("Depreciation, {c}", _WHOLE),
    "tax": ("Tax, {c}", _WHOLE),
    "interest": ("Interest, {c}", _WHOLE),
    "debt_service": ("Debt service, {c}", _WHOLE),
    "debt_balance": ("Debt at year's end, {c}", _WHOLE),
    "salvage": ("Salvage, {c}", _WHOLE),
    "equity_cash_flow": ("Equity cash flow, {c}", _WHOLE),
    "reserve": ("Reserve for replacements, {c}", _WHOLE),
    "sizing_cfads": ("CFADS at P90 output, {c}", _WHOLE),
    "cfads": ("CFADS at mean output, {c}", _WHOLE),
    "dscr": ("DSCR", _RATIO),
}
_NO_TOTAL = ("price_index", "debt_balance", "dscr")
_COLUMN = {line: xl_col_to_name(number) for number, line in enumerate(_LINES, start=1)}
_INPUT = {name: f"Inputs!$B${row}" for row, name in enumerate(_INPUTS, start=_FIRST)}


class _Sheet:
    """A worksheet with its title, its mark of synthetic data and its headings."""

    def __init__(
        self, book: Workbook, name: str, title: str, synthetic: bool, words: Mapping[str, str]
    ) -> None:
        self.book, self.words = book, words
        self.page = add_sheet(book, name, title, SYNTHETIC if synthetic else "")
        self.page.fit_to_pages(1, 0)

    def text(self, row: int, column: int, text: str, **style: Any) -> None:
        write_text(self.page, row, column, text, self.book.add_format({"valign": "top", **style}))

    def heading(self, column: int, text: str, width: int, align: str = "left") -> None:
        self.page.set_column(column, column, width)
        self.text(HEADER_ROW, column, text.format_map(self.words), align=align, **HEADING)

    def number(self, row: int, column: int, value: float, shown: str, formula: str = "") -> None:
        style = self.book.add_format({"num_format": shown} | (_LIVE if formula else {}))
        if formula:
            self.page.write_formula(row, column, f"={formula}", style, value)
        else:
            self.page.write_number(row, column, value, style)

    def listing(self, heading: str, rows: list[tuple[str, str, str, float, str]]) -> None:
        """Rows of a label, a unit, a format, a value, and its formula if it has one."""
        self.heading(0, heading, 32)
        self.heading(1, "Value", 20, "right")
        self.heading(2, "Unit", 56)
        for row, (label, unit, shown, value, formula) in enumerate(rows, start=HEADER_ROW + 1):
            self.text(row, 0, label)
            if math.isfinite(value):
                self.number(row, 1, value, shown, formula)
            else:
                self.text(row, 1, "none", align="right")
            self.text(row, 2, unit.format_map(self.words), indent=1)


def write_audit(
    project: Project,
    draw: int,
    title: str,
    notes: Mapping[str, str],
    synthetic: bool,
    path: str | Path,
    currency: str,
    unit: str,
) -> None:
    """Write one draw of `project`, whose amounts are in `currency` and output is in `unit`."""
    project, words = subset(project, draw), {"c": currency, "u": unit}
    lines = statement(project)
    lines["dscr"] = lines["cfads"] / lines["debt_service"].where(lines["debt_service"] > 0)
    outcome = evaluate(project)
    values = vars(project) | rates_at(project, outcome.debt_share[0])
    inputs = [(*about, values[name], "") for name, about in _INPUTS.items()]
    with new_workbook(path, title, SYNTHETIC if synthetic else "") as book:
        sheets = {
            name: _Sheet(book, name, title, synthetic, words)
            for name in ("Results", "Inputs", "Statement", "Notes")
        }
        sheets["Results"].listing("Result", _results(outcome, project.years))
        sheets["Inputs"].listing("Input", inputs)
        _write_statement(sheets["Statement"], lines)
        _write_notes(sheets["Notes"], {**notes, "How to read this": _HOW_TO_READ})


def _results(outcome: Outcome, years: int) -> list[tuple[str, str, str, float, str]]:
    def cells(line: str, first: int, last: int = years) -> str:
        start = f"Statement!{_COLUMN[line]}{_FIRST + first}"
        return f"{start}:{_COLUMN[line]}{_FIRST + last}" if last > first else start

    flow, irr = "equity_cash_flow", outcome.irr[0]
    npv = f"{cells(flow, 0, 0)}+NPV({_INPUT['equity_rate']},{cells(flow, 1)})"
    debt_share = f"{cells('debt_balance', 0, 0)}/{_INPUT['investment']}"
    return [
        ("NPV of the equity", "{c} of year 0", _WHOLE, outcome.npv[0], npv),
        # The guess leads a spreadsheet to the same root, where a flow has several.
        ("IRR of the equity", "nominal", _SHARE, irr, f"IRR({cells(flow, 0)},{irr:.3f})"),
        ("Payback of the equity", "years, undiscounted", "0.0", outcome.payback_years[0], ""),
        (
            "Break-even price",
            "{c}/{u} in year 0, for an NPV of 0",
            _PRICE,
            outcome.break_even_price[0],
            "",
        ),
        ("Debt share", "of the investment", _SHARE, outcome.debt_share[0], debt_share),
        ("Tenor", "years", _WHOLE, outcome.tenor[0], ""),
        ("Lowest DSCR", "at mean output", _RATIO, outcome.dscr[0], f"MIN({cells('dscr', 1)})"),
    ]


def _formulas(year: int) -> dict[str, str]:
    cell = {line: f"{column}{_FIRST + year}" for line, column in _COLUMN.items()}
    if year == 0:
        return {"equity_cash_flow": f"{cell['debt_balance']}-{_INPUT['investment']}"}
    owed = f"{_COLUMN['debt_balance']}{_FIRST + year - 1}"
    paid = ("variable_cost", "fixed_cost", "replacements", "tax", "debt_service")
    costs = "-".join(cell[line] for line in paid)
    return {
        "debt_balance": f"{owed}+{cell['interest']}-{cell['debt_service']}",
        "equity_cash_flow": f"{cell['revenue']}-{costs}+{cell['salvage']}",
        "dscr": f"{cell['cfads']}/{cell['debt_service']}",
    }


def _write_statement(sheet: _Sheet, lines: pd.DataFrame) -> None:
    total_row = HEADER_ROW + 1 + len(lines)
    formulas = [_formulas(year) for year in range(len(lines))]
    sheet.heading(0, "Year", 7, "right")
    sheet.page.write_column(HEADER_ROW + 1, 0, range(len(lines)))
    sheet.text(total_row, 0, "Total", bold=True, align="right")
    for column, (line, (heading, shown)) in enumerate(_LINES.items(), start=1):
        total = lines[line].sum()
        width = max(15, len(f"{lines[line].abs().sum():,.0f}") + 2)
        sheet.heading(column, heading, width, "right")
        for year, value in enumerate(lines[line]):
            if math.isfinite(value):
                formula = formulas[year].get(line, "")
                sheet.number(HEADER_ROW + 1 + year, column, value, shown, formula)
        if line not in _NO_TOTAL:
            letter = _COLUMN[line]
            formula = f"SUM({letter}{_FIRST}:{letter}{total_row})"
            sheet.number(total_row, column, total, shown, formula)
    sheet.page.set_row(HEADER_ROW, 48)
    sheet.page.freeze_panes(HEADER_ROW + 1, 1)


def _write_notes(sheet: _Sheet, notes: Mapping[str, str]) -> None:
    sheet.heading(0, "Subject", 32)
    sheet.heading(1, "Note", 100)
    for row, (subject, note) in enumerate(notes.items(), start=HEADER_ROW + 1):
        sheet.text(row, 0, subject, text_wrap=True)
        sheet.text(row, 1, note, text_wrap=True)
