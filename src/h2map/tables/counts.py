"""Hourly tables without dates: their hours are counted, or named by weekday and time of day."""

import re

import numpy as np

from h2map.errors import InputError
from h2map.tables.table import Table
from h2map.tables.text import quote
from h2map.tables.times import MAX_HOURS, hour_number, is_hour, time_columns, without_footnotes

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
is_day = re.compile(r"week ?day|day( of( the)? week)?|dow").fullmatch


def has_dates(table: Table) -> bool:
    """Whether the table's times are dates, and not only a count or a time of day."""
    first = table.keep([0])
    if all(table.columns(name) for name in ("year", "month", "day", is_hour)):
        return True
    return any(hour_number(first.texts(i)[0]) is None for i in time_columns(table))


def hour_column(table: Table) -> int | None:
    """The column that counts the hours of a table without dates."""
    found = time_columns(table) or table.columns(is_hour)
    if not found and not table.header[0] and table.keep([0]).texts(0)[0] in ("0", "1"):
        return 0
    return found[-1] if found else None


def in_counted_order(table: Table) -> Table:
    """The rows from the first hour on, which is 0 or 1. A week of named days starts on Monday."""
    table = without_footnotes(table)
    if len(table.rows) > MAX_HOURS:
        raise InputError(f"{table.name} exceeds the limit of {MAX_HOURS:,} hours. Shorten it.")
    column = hour_column(table)
    days = _weekdays(table)
    if column is None:
        # Without a count, an empty row may be a missing hour, which would shift all later ones.
        for row in np.flatnonzero(np.diff(table.row_numbers) > 1):
            raise table.error(row, None, "the next row is empty. Fill it in, or remove it.")
        return table if days is None else table.keep(np.argsort(days, kind="stable"))
    texts = table.texts(column)
    numbers = [hour_number(text) for text in texts]
    if None in numbers:
        bad = numbers.index(None)
        raise table.error(
            bad, column, f"{quote(texts[bad])} is not an hour. Number the hours 0, 1, 2 and so on."
        )
    hours = np.array(numbers)
    hours -= int(hours.min() == 1)
    expected = np.arange(len(hours))
    if hours.max() < 24 and days is not None:
        hours += 24 * np.array(days)
    elif hours.max() < 24 < len(hours):  # the count starts again each day
        hours += expected // 24 * 24
    order = np.argsort(hours, kind="stable")
    for row in order[hours[order] != expected]:
        problem = f"an hour is missing or repeated at {quote(texts[row])}."
        raise table.error(row, column, f"{problem} Give one row for each hour, from 0 or 1.")
    return table if (order == expected).all() else table.keep(order)


def _weekdays(table: Table) -> list[int] | None:
    """Each row's day from Monday, in a week whose days have names. Empty cells repeat a name."""
    columns = table.columns(is_day)
    if len(table.rows) != 168 or not columns:
        return None
    days: list[int] = []
    for row, text in enumerate(table.texts(columns[0])):
        if text[:3].lower() in _WEEKDAYS:
            days.append(_WEEKDAYS.index(text[:3].lower()))
        elif not text and days:
            days.append(days[-1])
        elif text.isdigit() and not days:
            return None
        else:
            raise table.error(row, columns[0], f"{quote(text)} is not a weekday. Write Mon to Sun.")
    return days
