"""Tables with a row for each hour: their times, in UTC, checked for gaps and repeats."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from h2map.errors import InputError
from h2map.tables.table import Table, as_text
from h2map.tables.text import listing, quote, words

#: A century.
MAX_HOURS = 876_600

Times = NDArray[np.datetime64]

_HOUR = np.timedelta64(60, "m")
_HEADING = re.compile(
    r"(?:(?:utc|gmt|local|valid) )?(?:date ?time|time ?stamp|time|date|snapshots?|zeit|datum)"
    r"(?: (?!zone|step)\w+){0,4}|utc"
)
_COUNT = re.compile(
    r"(?:hours?|hr|h|t|stunde|(?:time ?)?steps?|period|index|hoy)"
    r"(?: (?:of|the|day|week|year|ending|beginning|index|number|id|h|utc|local|\d+))*"
)
_HOUR_NUMBER = re.compile(r"[th]?(\d{1,6})(?:[.,]0+|(?::00){1,2})?(?: ?([ap])m| ?[-–] ?\d\d?:00)?")
_OFFSET = r"(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?"
_PLAIN = re.compile(r"(?:(?:19|20)\d\d-\d\d-\d\d[ T]\d\d:\d\d(?::00)?\n)++")
_STAMP = re.compile(
    r"(?:[a-z]+day,? )?"
    r"(?P<date>\d{8}|(?:\d{1,4}|[a-z]{3,9})[-/. ]+(?:\d\d?|[a-z]{3,9})[-/., ]+\d{1,4})"
    r"(?:[t ,:_]+(?P<hour>\d\d?)(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?)?"
    rf" ?(?P<half>[ap])?(?(half)\.?m\.?) ?(?P<utc>z|utc|gmt)? ?(?:{_OFFSET})?)?"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_ADVICE = "Write times as 2019-01-31 13:00."


def is_time(heading: str) -> bool:
    """Whether a heading, given as `words`, is that of a column of times."""
    return bool(_HEADING.fullmatch(heading))


def is_hour(heading: str) -> bool:
    """Whether a heading, given as `words`, is that of a count of hours."""
    return bool(_COUNT.fullmatch(heading))


def is_date(text: str) -> bool:
    """Whether a cell holds a date, with or without a time of day."""
    return bool(_STAMP.fullmatch(text.lower()))


def hour_number(text: str) -> int | None:
    """The hour in 13, t0013, 13:00 or 13:00-14:00. Five digits may be a spreadsheet's date."""
    match = _HOUR_NUMBER.fullmatch(text.lower())
    if not match or 36_500 < int(match[1]) < 60_000:
        return None
    return int(match[1]) % 12 + (12 if match[2] == "p" else 0) if match[2] else int(match[1])


def time_columns(table: Table) -> list[int]:
    """The columns that hold times, by their heading or else by their first cell."""
    if named := table.columns(is_time):
        return named
    # A workbook gives midnight as a date alone, so the time of day may show only further down.
    sample = table.keep([0, min(1, len(table.rows) - 1), len(table.rows) - 1]).rows
    dated = []
    for i, cell in enumerate(sample[0][: len(table.header)]):
        if is_date(as_text(cell)):
            texts = [as_text(sample[k][i]) for k in range(3) if i < len(sample[k])]
            if any(":" in text and is_date(text) for text in texts):
                dated.append(i)
    return dated


def read_hours(table: Table, utc_offset: float | None, setting: str) -> tuple[Table, Times]:
    """The table in order of time and without footnotes, and its consecutive hours in UTC.

    An offset in the times, or in their heading, comes before `utc_offset`, which messages call
    `setting`. Times with none are UTC. A time such as 10:30 counts as the hour it lies in.
    """
    table = without_footnotes(table)
    if len(table.rows) > MAX_HOURS:
        raise InputError(f"{table.name} exceeds the limit of {MAX_HOURS:,} hours. Shorten it.")
    column, clock, texts = _written_times(table)
    time, zoned = parse_times(table, column, texts)
    if not zoned:
        heading = table.header[column if clock is None else clock]
        time = time - np.timedelta64(
            round(60 * clock_offset(table, heading, utc_offset, setting)), "m"
        )
    if (np.diff(time) != _HOUR).any():
        order = np.argsort(time, kind="stable")
        table, time = table.keep(order), time[order]
        _check_steps(table, time, [texts[i] for i in order])
    return table, time.astype("datetime64[h]").astype("datetime64[ns]")


def without_footnotes(table: Table) -> Table:
    """The table without the rows at its end that begin with words and hold no number."""

    def is_note(row: int) -> bool:
        first, *rest = filter(None, map(as_text, table.rows[row]))
        return bool(re.match(r"\W*[^\W\d]{3}.*[ :]|[A-Z][\w()]*: |```", first)) and not (
            _STAMP.fullmatch(first.lower()) or any(re.fullmatch(r"[\d.,% ]+", c) for c in rest)
        )

    end = len(table.rows)
    while end > 1 and is_note(end - 1):
        end -= 1
    return table if end == len(table.rows) else table.keep(range(end))


def _written_times(table: Table) -> tuple[int, int | None, list[str]]:
    """The columns of the date and of the hour, and each row's time from them."""
    hours = table.columns(is_hour)
    parts = [table.columns(name)[:1] for name in ("year", "month", "day")]
    clock: int | None
    if hours and all(parts) and not time_columns(table):
        column, clock = parts[2][0], hours[0]
        days = list(map("-".join, zip(*(table.texts(i) for (i,) in parts), strict=True)))
    else:
        column, clock = date_and_clock(table)
        days = table.texts(column)
        if clock is None and hours and hours[0] != column and len(set(days[:24])) < len(days[:24]):
            clock = hours[0]
    if clock is None:
        return column, None, days
    clocks = table.texts(clock)
    if all(map(str.isdecimal, clocks)) and (min(map(int, clocks)), max(map(int, clocks))) == (
        1,
        24,
    ):
        clocks = [str(int(hour) - 1) for hour in clocks]  # hour 1 is the first of the day
    pairs = zip(days, clocks, strict=True)
    return column, clock, [f"{day.removesuffix(' 00:00:00')} {hour}" for day, hour in pairs]


def date_and_clock(table: Table) -> tuple[int, int | None]:
    """The column of times, and that of the time of day if it stands apart from the date."""
    found = time_columns(table)
    if not found:
        raise InputError(f"{table.name} has no column time. Add one. {_ADVICE}")
    dates = [i for i in found if words(table.header[i]) in ("date", "datum")]
    others = [i for i in found if i not in dates]
    if len(dates) == 1 and len(others) == 1:
        first = table.keep([0]).texts(others[0])[0]
        return (others[0], None) if _STAMP.fullmatch(first.lower()) else (dates[0], others[0])
    utc = [i for i in found if "utc" in words(table.header[i]).split()]
    not_local = [i for i in found if "local" not in words(table.header[i])]
    for choice in (found, utc, not_local):
        if len(choice) == 1:
            return choice[0], None
    raise InputError(f"{table.name} has times in the columns {table.headings(found)}. Keep one.")


def _offset_hours(match: re.Match[str]) -> float:
    hours = int(match["hours"] or 0) + int(match["minutes"] or 0) / 60
    return -hours if match["sign"] == "-" else hours


def clock_offset(table: Table, heading: str, utc_offset: float | None, setting: str) -> float:
    """The hours by which times that carry no offset are ahead of UTC."""
    if match := re.search(rf"(?:utc|gmt) ?(?:{_OFFSET})?", heading.lower().replace("−", "-")):
        return _offset_hours(match)
    if words(heading) == "time" and "time in utc" in words(table.title[:2000]):
        return 0
    rest = re.sub(
        r"date|time|stamp|snapshots?|zeit|datum|valid|start|steps?|period|index|^t$|h(our|r)?s?\b",
        "",
        words(heading),
    )
    if utc_offset is None and rest.strip():
        raise InputError(
            f"{table.name}: the column {quote(heading)} may hold local time. "
            f"Set {setting} to its hours ahead of UTC, or to 0."
        )
    return utc_offset or 0


def parse_times(table: Table, column: int, texts: list[str]) -> tuple[Times, bool]:
    """The times, and whether they carried an offset and so are in UTC."""
    if _PLAIN.fullmatch("\n".join(texts) + "\n"):
        with suppress(ValueError):
            return np.array(texts, dtype="datetime64[s]").astype("datetime64[m]"), False
    parts = [_parts(text) for text in texts]
    if None in parts:
        row = parts.index(None)
        raise table.error(row, column, f"{quote(texts[row])} is not a time. {_ADVICE}")
    days, minutes, zoned = zip(*filter(None, parts), strict=True)
    if len(set(zoned)) > 1:
        row = zoned.index(not zoned[0])
        raise table.error(
            row,
            column,
            "only some times have an offset. Give the offset from UTC for all times or for none.",
        )

    readings, bad_rows = [], []
    for day_first in (True, False):
        dates = {day: _date(day, day_first) for day in set(days)}
        if None in dates.values():
            bad_rows.append(next(i for i, day in enumerate(days) if dates[day] is None))
        else:
            midnight = np.array([dates[day] for day in days], dtype="datetime64[m]")
            readings.append(midnight + np.array(minutes, dtype="timedelta64[m]"))
    if not readings:
        row = max(bad_rows)
        problem = f"{quote(texts[row])} is not a date from 1900 to 2200."
        raise table.error(row, column, f"{problem} {_ADVICE}")
    # Read with day and month swapped, consecutive days lie a month apart.
    readings.sort(key=lambda time: int((np.diff(np.sort(time)) > _HOUR).sum()))
    best, other = readings[0], readings[-1]
    if (best != other).any() and (np.diff(np.sort(other)) == _HOUR).all():
        raise table.error(
            0, column, f"{quote(texts[0])} may have the day or the month first. {_ADVICE}"
        )
    return best, zoned[0]


def _parts(text: str) -> tuple[str, int, bool] | None:
    """A time's date as written, its minutes after that midnight, and whether these are UTC."""
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):  # a spreadsheet's count of days
        text = str(_EXCEL_EPOCH + timedelta(days=float(text.replace(",", "."))))
    match = _STAMP.fullmatch(" ".join(text.lower().split()))
    if not match:
        return None
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if hour > (12 if match["half"] else 24) or minute > 59 or second > 59:
        return None
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    # Rounding corrects the 12:59:59 that comes of adding 1/24 down a spreadsheet.
    minutes = round(60 * (hour - _offset_hours(match)) + minute + second / 60)
    return match["date"], minutes, bool(match["utc"] or match["sign"])


def _date(text: str, day_first: bool) -> np.datetime64 | None:
    parts = [text[:4], text[4:6], text[6:]] if text.isdigit() else re.findall(r"\w+", text)
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif parts[1].isalpha() or (day_first and parts[0].isdigit()):
        day, month, year = parts
    else:
        month, day, year = parts
    try:
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        century = 0 if len(year) != 2 else 2000 if int(year) < 70 else 1900
        date = datetime(century + int(year), number, int(day))
    except ValueError:
        return None
    return np.datetime64(date, "m") if 1900 <= date.year <= 2200 else None


def _check_steps(table: Table, time: Times, texts: list[str]) -> None:
    """Name the gaps and repeats in sorted times."""
    steps = np.diff(time) / _HOUR
    odd = np.flatnonzero(steps != 1)
    if not len(odd):
        return

    def problem(i: int) -> str:
        rows = f"rows {table.row_numbers[i]} and {table.row_numbers[i + 1]}"
        if steps[i] == 0:
            return f"{texts[i]} is repeated in {rows}"
        if steps[i] % 1:
            return f"{rows} are {60 * steps[i]:g} minutes apart"
        missing = "1 hour is" if steps[i] == 2 else f"{steps[i] - 1:.0f} hours are"
        return f"{missing} missing after {texts[i]}, between {rows}"

    more = f"; and {len(odd) - 4} more" if len(odd) > 4 else ""
    raise InputError(
        f"{table.name}: {listing(map(problem, odd[:4]), separator='; ')}{more}. Give exactly one "
        "row for each hour, without daylight saving time."
    )
