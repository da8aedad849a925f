"""Where a table holds each region's series: in columns, in groups of rows, or in single rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from h2map.errors import InputError
from h2map.profiles.factors import pvgis_json
from h2map.profiles.labels import (
    is_name,
    is_region,
    is_technology,
    is_value,
    part_in_name,
    split_label,
)
from h2map.tables.headers import stacked
from h2map.tables.large import read_large_table
from h2map.tables.table import NoHeaderError, Table
from h2map.tables.text import words
from h2map.tables.times import (
    MAX_HOURS,
    hour_number,
    is_date,
    is_hour,
    is_time,
    time_columns,
    without_footnotes,
)

WANTED = "time, pv and wind (capacity factors; for many regions, headings such as North_pv)"
_NUMBER = re.compile(r"[-+\d.,e% ]+")


@dataclass(frozen=True, eq=False)
class Source:
    """A table of hours, or only some `rows` of it."""

    table: Table
    rows: list[int] | None = None


#: For each region and technology, where its series are. There should be only one.
Layout = dict[str, dict[str, list[tuple[Source, int]]]]


def read_layout(path: Path, further: Sequence[str]) -> Layout:
    """The series of a file. The region is "" where the file names none."""
    table = pvgis_json(path) if path.suffix.lower() == ".json" else _find_table(path, further)
    if _hours_across(table.header):
        table = _transposed(table)
    layout: Layout = defaultdict(lambda: defaultdict(list))
    named = part_in_name(path)
    keys = table.columns(is_region)[:1] or table.columns(is_name)[:1]
    keys += table.columns(is_technology)[:1]
    columns = [(i, found) for i, t in enumerate(table.header) if (found := split_label(t, further))]
    if not columns and (export := table.columns(("electricity", "p"))):
        return {"": {_exported(table, export[0]): [(Source(table), export[0])]}}
    if keys and not any(region for _, (region, _) in columns if len(columns) > 2):
        table = without_footnotes(table)
        for label, rows in _groups(table, keys).items():
            source = Source(table, rows)
            for i, (rest, part) in columns:
                if not rest:
                    layout[label][part].append((source, i))
            found = split_label(label, further)
            if not found and named and not table.columns(is_technology):
                found = label, named[0]
            for i in table.columns(is_value) if found and not columns else ():
                layout[found[0]][found[1]].append((source, i))  # type: ignore[index]
    else:
        source = Source(table)
        if not columns and named:
            columns = [
                (i, ("" if is_value(heading) else heading, named[0]))
                for i, heading in enumerate(map(words, table.header))
                if heading and not _is_clock(heading)
            ]
        # Beside plain columns pv and wind, one such as "pv tilt" names no region.
        plain = [each for each in columns if not each[1][0]]
        is_one_site = any(part in ("pv", "wind") for _, (_, part) in plain)
        for i, (region, part) in plain if is_one_site else columns:
            layout[region][part].append((source, i))
        if len(layout) > 1:  # a further generator's column that names no region serves all
            for part, places in layout.pop("", {}).items():
                for parts in layout.values():
                    parts.setdefault(part, places)
    if not layout:
        raise InputError(
            f"{table.name} does not say which series are PV and which are wind. It needs the "
            f"columns {WANTED}. Or, if it holds one technology, put pv or wind in the file's name."
        )
    return layout


def _exported(table: Table, column: int) -> str:
    """The technology of an export of PVGIS or renewables.ninja."""
    if words(table.header[column]) == "p":
        return "pv"
    if titled := re.search(r"renewables\.ninja\W+(solar|wind)", table.title, re.IGNORECASE):
        return "wind" if titled[1].lower() == "wind" else "pv"
    if named := part_in_name(table.path):
        return named[0]
    raise InputError(f"{table.name} does not say if it holds PV or wind. It needs {WANTED}.")


def _is_clock(heading: str) -> bool:
    return is_time(heading) or is_hour(heading) or heading in ("year", "month", "day")


def _find_table(path: Path, further: Sequence[str]) -> Table:
    def is_plain(row: list[str]) -> bool:
        """pandas writes an index of times without a heading."""
        labels = (split_label(cell) for cell in row[:50])
        output = "electricity" in row or any(label and not label[0] for label in labels)
        is_data = any(re.fullmatch(r"[\d ]+", cell) for cell in row[1:50])
        return output and (any(map(is_time, row)) or not (row[0] or is_data))

    def is_labelled(row: list[str]) -> bool:
        if len(row) > 24 and all(re.match(r"[th]?\d", cell) for cell in row[4:24]):
            return len(set(row[4:24])) == 20 and not re.match(r"\d", row[0])
        return any(map(_is_clock, row[:6])) and any(map(split_label, row))

    def is_loose(row: list[str]) -> bool:
        if len(row) < 2 or not any(row[1:]):
            return False
        is_axis = is_name(row[0]) or is_region(row[0]) or is_technology(row[0])
        return (
            not row[0]
            or any(map(_is_clock, row[:6]))
            or bool(is_axis and any(map(split_label, row)))
        )

    def is_level(row: list[str]) -> bool:
        corner = words(row[0])
        is_axis = any(test(corner) for test in (_is_clock, is_name, is_region, is_technology))
        is_full = len(row) == len(table.header) and (bool(row[1]) or is_axis)
        return is_full and (is_axis or not corner) and not any(map(_NUMBER.fullmatch, row))

    # The strictest test comes first, so that no title row is taken for the header.
    for test in (is_plain, is_labelled, is_loose):
        with suppress(NoHeaderError):
            table = read_large_table(path, test, WANTED)
            break
    else:
        table = read_large_table(path, lambda row: len(row) > 1 and _is_clock(row[0]), WANTED)
    if _hours_across(table.header):
        return table
    own = [words(heading) for heading in table.header]
    joined = stacked(table, [0, *table.columns(_is_clock)], is_level)
    if len(joined.rows) < len(table.rows):  # the first heading may name the row, not the times
        return replace(joined, header=[own[0] if _is_clock(own[0]) else "", *joined.header[1:]])
    is_whole = len(set(own)) == len(own) and any(split_label(text, further) for text in own)
    return table if is_whole else joined


def _hours_across(header: list[str]) -> int:
    """How many of the last headings are hours. It is 0 unless there is a day of them."""
    labels = (i for i, text in enumerate(header) if is_date(text) or hour_number(text) in (0, 1))
    first = next(labels, 0)
    hours = header[first:]
    if len(hours) < 24 or not all(is_date(h) or hour_number(h) is not None for h in hours):
        return 0
    return len(hours) if first else 0


def _transposed(table: Table) -> Table:
    """A table with a series in each row, turned so that each is a column."""
    table = without_footnotes(table)
    table.check_width()
    width = len(table.header)
    first = width - _hours_across(table.header)
    keys = [*table.columns(is_region)[:1], *table.columns(is_technology)[:1]]
    keys = keys if len(keys) == 2 else list(range(first))
    labels = _labels(table, keys)
    return replace(
        Table(table.path, table.sheet, table.separator, table.title, [], [], []),
        header=["time", *map(" ".join, labels)],
        rows=[[table.header[i], *table.cells(i)] for i in range(first, width)],
        row_numbers=list(range(first + 1, width + 1)),
        is_turned=True,
    )


def _labels(table: Table, keys: list[int]) -> Iterator[tuple[str, ...]]:
    """Each row's cells in these columns. An empty one continues the cell above, as if merged."""
    columns = [table.texts(key) for key in keys]
    for texts in columns:
        if not all(texts):
            for row in range(1, len(texts)):
                texts[row] = texts[row] or texts[row - 1]
    return zip(*columns, strict=True)


def _groups(table: Table, keys: list[int]) -> dict[str, list[int]]:
    """A long table's rows by label, as `words`. Labels that share no time are only remarks."""
    groups: dict[str, list[int]] = defaultdict(list)
    for row, label in enumerate(map(" ".join, _labels(table, keys))):
        groups[words(label)].append(row)
    if len(groups) > 1 and (clocks := time_columns(table)) and len(table.rows) <= MAX_HOURS:
        times = set(zip(*map(table.texts, clocks + table.columns(is_hour)), strict=True))
        if len(times) == len(table.rows):
            return {"": list(range(len(table.rows)))}
    return groups
