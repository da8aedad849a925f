"""Numbers by technology, parameter and country, as the tables of plants and of delivery hold."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from h2map.config.costs import numbers_of
from h2map.economics.costs import out_of_range, unknown_row
from h2map.errors import InputError
from h2map.parts.part import Key, Parameter
from h2map.tables.countries import ALL, by_country, to_iso3
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table
from h2map.tables.text import quote, words

#: By row and country: the value, and its source.
Entries = dict[Key, dict[str, tuple[float, str]]]

OVERRIDE = "override in the config"
UNIT = ("unit", "units")

_EVERYWHERE = {"", ALL, "default", "elsewhere", "other", "others", "global", "world"}


class Given(NamedTuple):
    """A number as a table gives it. A percent sign in its cell has already made it a fraction."""

    value: float
    unit: str
    is_percent: bool


def row_name(text: str) -> str:
    """`Stack cost` as `stack_cost`."""
    return words(text).replace(" ", "_")


def keys_in(table: Table, name_of: Callable[[str], str] = row_name) -> list[Key]:
    """Each row's technology and parameter."""
    columns = (table.texts(table.column(name)) for name in ("technology", "parameter"))
    return [(name_of(first), name_of(second)) for first, second in zip(*columns, strict=True)]


def without_notes(table: Table, keys: Sequence[Key], rows: Mapping[Key, Parameter]) -> Table:
    """Without the rows that have no value and no unit, unless they name a number that is needed."""
    cells = zip(table.texts(table.column("value")), table.texts(table.column(UNIT)), strict=True)
    return table.keep(
        row
        for row, (key, filled) in enumerate(zip(keys, cells, strict=True))
        if any(filled) or (key in rows and rows[key].default is None)
    )


def find_countries(table: Table) -> int | None:
    """The column of countries. One under another heading is refused, lest its rows hold for all."""
    found = table.find(lambda name: name.startswith(("countr", "iso", "region")))
    if found is not None:
        return found
    read = table.columns(("technology", "parameter", "value", *UNIT, "source", "sources"))
    for column in range(len(table.header)):
        places = {_country_code(text) for text in table.texts(column)}
        if column not in read and None not in places and places - {ALL}:
            raise InputError(
                f"{table.name}: the column {quote(table.header[column])} holds countries. Name it "
                "`country`, or remove it if the rows hold for all countries."
            )
    return None


def read_entries(
    table: Table,
    keys: Sequence[Key],
    rows: Mapping[Key, Parameter],
    country_column: int | None,
    convert: Callable[[Key, Parameter, Given], float],
    kind: str = "technology",
) -> Entries:
    """The numbers of a table whose rows have these `keys`.

    `convert` gives a number in the unit of its row, or raises ValueError with the reason.
    """
    numbers = read_numbers(table, table.column("value"))
    columns = (country_column, table.column(UNIT), table.find(("source", "sources")))
    lines = zip(keys, *map(table.texts, columns), strict=True)
    entries: Entries = {}
    first_rows: dict[tuple[Key, str], int] = {}
    for row, (key, place, unit, source) in enumerate(lines):
        if key not in rows:
            raise table.error(row, None, unknown_row(key, rows, kind))
        if (country := _country_code(place)) is None:
            problem = (
                f"{quote(place)} is not a country. Write its three-letter code, such as THA, or "
                "`all`."
            )
            raise table.error(row, country_column, problem)
        given = Given(float(numbers.values[row]), unit, bool(numbers.percent[row]))
        try:
            _refuse_unclear_percent(given, table.sheet)
            value = convert(key, rows[key], given)
        except ValueError as error:
            raise table.error(row, None, str(error)) from None
        first_row = first_rows.setdefault((key, country), table.row_numbers[row])
        if entries.setdefault(key, {}).setdefault(country, (value, source))[0] != value:
            problem = f"row {first_row} gives {' '.join(key)} for {country} another value."
            raise table.error(row, None, f"{problem} Keep one.")
    return entries


def read_overrides(
    overrides: Mapping[Key, float | dict[str, float]],
    rows: Mapping[Key, Parameter],
    section: str,
    kind: str = "technology",
) -> Entries:
    """The numbers that a `section` of the config sets."""
    entries: Entries = {}
    for key, override in overrides.items():
        setting = f"{section}.{'.'.join(key)}"
        if key not in rows:
            raise InputError(f"{setting}: {unknown_row(key, rows, kind)}")
        try:
            for number in numbers_of(override):
                in_range(key, rows[key], number)
        except ValueError as error:
            raise InputError(f"{setting}: {error}") from None
        given = override if isinstance(override, dict) else {ALL: override}
        values = by_country(given, setting, _country_code)
        entries[key] = {country: (value, OVERRIDE) for country, value in values.items()}
    return entries


def lay_over(entries: Entries, later: Entries) -> None:
    """A number for all countries also replaces the earlier ones for single countries."""
    for key, given in later.items():
        entries[key] = given if ALL in given else entries.get(key, {}) | given


def in_range(key: Key, row: Parameter, value: float) -> float:
    """`value`, or a ValueError if it is outside the range of its row."""
    if problem := out_of_range(key, row, value):
        raise ValueError(f"{problem}. Check the value and its unit.")
    return value


def wrong_unit(key: Key, row: Parameter, unit: str) -> ValueError:
    """The error for a unit that cannot be converted to that of the row."""
    return ValueError(f"{' '.join(key)} cannot be read in {quote(unit)}. Convert it to {row.unit}.")


def _country_code(text: str) -> str | None:
    return ALL if words(text) in _EVERYWHERE else to_iso3(text)


def _refuse_unclear_percent(given: Given, sheet: str) -> None:
    """A workbook holds a cell that shows 26% as 0.26."""
    value, unit, is_percent = given
    if sheet and not is_percent and words(unit).startswith(("%", "percent")) and 0 < value <= 1:
        raise ValueError(f"{value:g} may be {value:g}% or {100 * value:g}%. Give it as a fraction.")
