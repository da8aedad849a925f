import re
from dataclasses import fields, replace

import numpy as np
import numpy_financial as npf
import openpyxl
import pytest

from h2map.analyses.finance import audit
from h2map.analyses.finance.audit import write_audit
from h2map.analyses.finance.cashflow import Project, evaluate
from h2map.analyses.finance.kernel import LINES
from h2map.files import FORMAT_VERSION
from h2map.results.store import SYNTHETIC

PROJECT = Project(
    investment=np.array([900.0, 1000.0]),
    output=100,
    fixed_cost=20,
    variable_cost=0.1,
    price=1.7,
    premium=0.3,
    premium_years=4,
    salvage=50,
    equity_rate=0.11,
    inflation=0.03,
    indexation=0.5,
    tax_rate=0.2,
    depreciation_years=10,
    debt_share=0.7,
    debt_rate=0.06,
    sizing_dscr=1.3,
    p90_share=0.95,
    years=15,
    replacements=np.outer([60, 80], np.arange(15) == 6),
)


def written(folder, project=PROJECT, title="A plant", notes=None, synthetic=False):
    """The workbook with its formulas, and with their stored values."""
    path = folder / "audit.xlsx"
    write_audit(project, 1, title, notes or {}, synthetic, path, "USD", "MWh")
    return openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)


def work_out(formula, sheet, values):
    def look_up(match):
        found = values[match[1] or sheet][match[2].replace("$", "")]
        if ":" not in match[2]:
            return repr(found.value)
        return repr([cell.value for (cell,) in found if cell.value is not None])

    functions = {
        "SUM": sum,
        "MIN": min,
        "NPV": lambda rate, flows: npf.npv(rate, [0, *flows]),
        "IRR": lambda flows, guess: npf.irr(flows),
    }
    return eval(re.sub(r"(?:(\w+)!)?(\$?[A-Z]\$?\d+(?::[A-Z]\d+)?)", look_up, formula), functions)


def test_every_formula_gives_its_stored_value(tmp_path):
    book, values = written(tmp_path)
    live = [(s.title, c) for s in book for row in s.rows for c in row if c.data_type == "f"]
    assert len(live) > 50
    for sheet, cell in live:
        stored = values[sheet][cell.coordinate].value
        assert work_out(cell.value[1:], sheet, values) == pytest.approx(stored, abs=1e-8)
    assert book["Results"]["B4"].data_type == book["Results"]["B5"].data_type == "f"
    assert values["Results"]["B4"].value == pytest.approx(evaluate(PROJECT).npv[1])
    assert values["Inputs"]["B4"].value == 1000


def test_no_input_or_line_is_left_out():
    in_the_rates = ("debt_rate_rise", "equity_rate_rise", "best_loan")
    assert {*audit._INPUTS, *in_the_rates, "replacements"} == {
        field.name for field in fields(Project)
    }
    assert set(audit._LINES) == {*LINES, "dscr"}


def test_a_measure_that_does_not_exist_is_no_number(tmp_path):
    _, values = written(tmp_path, replace(PROJECT, price=0, premium=0, salvage=0))
    results = {label: value for label, value, _ in values["Results"].values}
    assert results["IRR of the equity"] == results["Lowest DSCR"] == results["Tenor"] == "none"


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "<r>Miền Bắc</r>", "007"])
def test_text_stays_text_and_each_sheet_is_marked(tmp_path, text):
    book, _ = written(tmp_path, title=text, notes={text: text}, synthetic=True)
    for cell in (*book["Notes"][4], *(sheet["A1"] for sheet in book)):
        assert (cell.value, cell.data_type) == (text, "s")
    assert {sheet["A2"].value for sheet in book} == {SYNTHETIC}
    assert book.custom_doc_props["format_version"].value == FORMAT_VERSION
