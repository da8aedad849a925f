"""Small tables for the tests of the readers."""

from datetime import datetime, timedelta

import openpyxl


def write(folder, text, name="table.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(text.encode(encoding))
    return path


def write_workbook(folder, sheets, name="table.xlsx"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / name)
    return folder / name


def hours(count, start="2019-01-01 00:00"):
    return [datetime.fromisoformat(start) + timedelta(hours=i) for i in range(count)]


def hourly(header, rows, start="2019-01-01 00:00"):
    """A CSV text whose rows are a time and then the given text."""
    times = hours(len(rows), start)
    lines = [f"{time:%Y-%m-%d %H:%M},{row}" for time, row in zip(times, rows, strict=True)]
    return "\n".join([header, *lines]) + "\n"
