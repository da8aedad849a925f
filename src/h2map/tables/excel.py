"""What all workbooks of h2map share: their marks, their styles, and text that is only text."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from h2map.files import FORMAT_VERSION, atomic

#: Excel's limit on the UTF-16 units in a cell.
MAX_TEXT = 32_767
#: Counted from 0. Above it are the title and the mark of synthetic data.
HEADER_ROW = 2
HEADING = {"bold": True, "font_color": "#ffffff", "bg_color": "#1d2733", "text_wrap": True}


@contextmanager
def new_workbook(path: str | Path, title: str, alert: str) -> Iterator[Workbook]:
    """Yield a workbook, and save it once the block has succeeded."""
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": title, "comments": alert})
        book.set_custom_property("format_version", FORMAT_VERSION)
        yield book
    with atomic(path) as draft:
        draft.write_bytes(content.getvalue())


def add_sheet(book: Workbook, name: str, title: str, alert: str) -> Worksheet:
    """A new sheet with its title and, below that, the `alert` if there is one."""
    page = book.add_worksheet(name)
    page.set_landscape()
    write_text(page, 0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    write_text(page, 1, 0, alert, book.add_format({"bold": True, "font_color": "#b3261e"}))
    return page


def write_text(page: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    """Write `text`, never as a formula or a link, and cut short if Excel cannot hold it."""
    units = text.encode("utf-16-le", errors="replace")
    if len(units) > 2 * MAX_TEXT:
        text = units[: 2 * (MAX_TEXT - 1)].decode("utf-16-le", errors="ignore") + "…"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup. Given in runs, it is escaped.
        page.write_rich_string(row, column, "<", "r", text[2:], style)
    elif text:
        page.write_string(row, column, text, style)
