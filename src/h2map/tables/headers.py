"""Headers of several rows, as pivot tables and merged cells leave them."""

from collections.abc import Callable, Collection
from dataclasses import replace

from h2map.tables.table import Table, as_text

MAX_LEVELS = 4


def stacked(table: Table, keys: Collection[int], is_level: Callable[[list[str]], bool]) -> Table:
    """The table with the rows around its header that pass `is_level` joined to that header.

    A label reaches to the right over empty cells, as a merged cell does, until a row above it
    starts a new label. The columns `keys` keep their headings.
    """
    above: list[list[str]] = []
    for cells in reversed(table.above[-MAX_LEVELS:]):
        row = list(map(as_text, cells))
        if any(row) and not is_level(row):
            break
        above.insert(0, row)
    below: list[list[str]] = []
    while len(below) < min(MAX_LEVELS, len(table.rows) - 1):
        if not is_level(row := list(map(as_text, table.rows[len(below)]))):
            break
        below.append(row)
    if not below and not any(map(any, above)):
        return table
    levels = [*above, table.header, *below]
    header, labels = [], [""] * len(levels)
    for column in range(max(map(len, levels))):
        own = [level[column] if column < len(level) else "" for level in levels]
        first = next((i for i, label in enumerate(own) if label), 0)
        labels = [""] * len(levels) if column in keys else labels[:first] + own[first:]
        header.append(table.header[column] if column in keys else " ".join(filter(None, labels)))
    return replace(table.keep(range(len(below), len(table.rows))), header=header)
