"""Text in a workbook's cell that is only ever text."""

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

#: Excel's limit on the UTF-16 units in a cell.
MAX_TEXT = 32_767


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
