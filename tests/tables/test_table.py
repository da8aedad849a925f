import re

import numpy as np
import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from support.tables import write, write_workbook

from h2map.errors import InputError
from h2map.tables import sheets
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table, has, read_table
from h2map.tables.text import read_text


def read(path, **options):
    return read_table(path, has("name", "value"), "name and value", **options)


def numbers(cells, separator=";", **options):
    rows = [[cell] for cell in cells]
    table = Table("t.csv", "", separator, "", ["x"], rows, list(range(2, len(rows) + 2)))
    return read_numbers(table, 0, **options).values.tolist()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_give_the_same_text(tmp_path, encoding):
    path = write(tmp_path, "name\r\nCôte d’Ivoire\rCuraçao\n", encoding=encoding)
    assert read_text(path) == "name\nCôte d’Ivoire\nCuraçao\n"


def test_one_letter_from_another_encoding_spoils_no_other(tmp_path):
    (tmp_path / "mixed.csv").write_bytes("Huế\nCôte\n".encode() + "Curaçao\n".encode("cp1252"))
    assert read_text(tmp_path / "mixed.csv") == "Huế\nCôte\nCuraçao\n"


def test_another_script_in_its_code_page(tmp_path):
    text = "Стоимость капитала по странам, в процентах за год\nname,value\n"
    assert read_text(write(tmp_path, text, encoding="cp1251")) == text


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Омск", "cp1251"), ("Ош", "cp1251"), ("北京", "gbk"), ("น่าน", "cp874"), ("Łódź", "cp1250")],
)
def test_a_guessed_encoding_is_named_once_and_spares_the_numbers(tmp_path, caplog, name, encoding):
    path = write(tmp_path, f"name;value\n{name}1;25\n", encoding=encoding)
    table, _ = read(path), read(path)
    assert table.texts(0)[0].endswith("1") and table.texts(1) == ["25"]
    (warning,) = caplog.messages
    taken = re.search(r"guessed as (\w+)", warning)[1]
    assert repr(f"{name}1".encode(encoding).decode(taken)) in warning
    assert warning.startswith(f"Warning: {path}") and warning.endswith("Save the file as UTF-8.")


@pytest.mark.parametrize(
    ("text", "encoding"), [("Омск", "utf-8"), ("Омск", "utf-16"), ("°C, W/m², 5 €", "cp1252")]
)
def test_unicode_and_signs_of_units_give_no_warning(tmp_path, caplog, text, encoding):
    assert read_text(write(tmp_path, text, encoding=encoding)) == text and not caplog.messages


@pytest.mark.parametrize("separator", ",;\t|")
def test_header_under_title_rows_keeps_row_numbers(tmp_path, separator):
    body = "\n Name ,VALUE\nx,1\n,\ny,2\n".replace(",", separator)
    table = read(write(tmp_path, "Rates, by me, today\n" * 5 + body))
    assert table.row_numbers == [8, 10]
    assert read_numbers(table, table.column("value")).values.tolist() == [1, 2]


def test_workbooks_old_and_new_whatever_their_name(tmp_path):
    new = write_workbook(tmp_path, {"About": [["x"]], "A": [[], ["name", "value"], ["x", 1.395]]})
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for row, cells in ((1, ["name", "value"]), (2, ["x", 1.395])):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(tmp_path / "old.csv")
    for table in (read(new), read(tmp_path / "old.csv")):
        assert (table.sheet, table.row_numbers) == ("A", [3])
        assert read_numbers(table, 1).values.tolist() == [1.395]


def test_several_sheets_need_a_choice(tmp_path):
    path = write_workbook(tmp_path, {name: [["name", "value"], [name, 1]] for name in "AB"})
    with pytest.raises(InputError, match="sheets 'A', 'B'"):
        read(path)
    with pytest.raises(InputError, match="no sheet 'C'"):
        read(path, sheet="C")
    assert read(path, sheet="b").texts(0) == ["B"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"name,value\n", "no rows"),
        (b"a,b\n1,2\n", "no header with the columns name and value"),
        (b'name,value\nx,1\n"y,2\nz,3\n', "row 3: a quote"),
        (b"name,value\nx,7,38\n", "row 2: it has more cells"),
        (b"name,value,Value\nx,1,2\n", "mean the same"),
        (b"name,value\n,kW\nx,1\n", "row of units"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be read as a workbook"),
    ],
)
def test_bad_files_are_explained(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(InputError, match=message):
        table = read(tmp_path / "t.csv")
        read_numbers(table, table.column("value"))


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        read(tmp_path / "none.csv")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize("limit", ["MAX_TABLE_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_size_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 5)
    with pytest.raises(InputError, match="limit"):
        read(write(tmp_path, "name,value\n" + "x,1\n" * 10))


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_fills_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ100000"] = "name", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="limit"):
        read(tmp_path / "far.xlsx")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["7,38", "1.395"], [7.38, 1395]),
        (["7.38", "1,395", "1.395"], [7.38, 1395, 1.395]),
        (["1 383,305", "2 000 000,125"], [1383.305, 2000000.125]),
        (["1'383.305", "1 383.305"], [1383.305, 1383.305]),
        (["1.234,5", "1\u202f400", "1'400", "−2", "1E-3"], [1234.5, 1400, 1400, -2, 0.001]),
        (["7.38%", "7,380 %", "0,264"], [0.0738, 0.0738, 0.264]),
    ],
)
def test_number_spellings(cells, expected):
    assert numbers(cells) == expected


@pytest.mark.parametrize("cell", ["1,395", "1.395"])
def test_thousands_or_decimals_is_not_guessed(cell):
    with pytest.raises(InputError, match=r"row 3.*may be 1395"):
        numbers(["20", cell])
    assert numbers(["20", cell], small=True) == [20, 1.395]


@pytest.mark.parametrize("cell", ["inf", "1e999", "1_0", "7 8", "1,2,3", "7-8", "7.4²", "#REF!"])
def test_what_is_not_a_number(cell):
    with pytest.raises(InputError, match=r"row 2.*not a number"):
        numbers([cell], ",")


def test_gaps_are_never_zero():
    assert np.isnan(numbers(["", "n/a", "NaN", "-"], gaps=True)).all()
    with pytest.raises(InputError, match=r"row 3.*no value"):
        numbers(["1", ""])


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1), st.sampled_from([",.", ".,", " ,", "'."])
)
def test_any_locale_round_trips(cents, marks):
    cells = [f"{cent / 100:,.2f}".translate(str.maketrans(",.", marks)) for cent in cents]
    assert numbers(cells) == [cent / 100 for cent in cents]
