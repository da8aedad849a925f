"""The rows of a cost table in h2map's own layout, in our units."""

import re
from collections.abc import Mapping, Sequence

from h2map.economics import units
from h2map.economics.costs import out_of_range, rows_of, unknown_row
from h2map.parts.catalogue import known_parts
from h2map.parts.part import Key, Parameter, Part
from h2map.tables.countries import ALL, to_iso3
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table
from h2map.tables.text import listing, nearest, quote, words

#: By row and country: the value, and its source.
Entries = dict[Key, dict[str, tuple[float, str]]]

UNIT = ("unit", "units")
MAX_OPEX_SHARE = 0.5

_EVERYWHERE = {"", ALL, "default", "elsewhere", "other", "others", "global", "world"}
_SPELLINGS = {"electrolyzer": "electrolyser", "solar": "pv", "solar_pv": "pv"}
_OF_CAPEX = re.compile(
    r"(%|percent|fraction|share)( of)?( capex| investment)?( per)?( year| yr| a)?"
)


class Share(float):
    """An OPEX that is given as a fraction of the CAPEX a year, until the CAPEX is known."""


def country_code(text: str) -> str | None:
    """The ISO3 code of a country, or `all`."""
    return ALL if words(text) in _EVERYWHERE else to_iso3(text)


def read_rows(
    table: Table, parts: Sequence[Part], usd_per: Mapping[str, float], notes: list[str]
) -> Entries:
    """The rows for these parts. `usd_per` has the USD that one of each other currency is worth."""
    value_column, unit_column = table.column("value"), table.column(UNIT)
    filled = zip(table.texts(value_column), table.texts(unit_column), strict=True)
    table = table.keep(i for i, cells in enumerate(filled) if any(cells))  # others are notes
    table = _rows_for(table, parts, notes)
    numbers = read_numbers(table, value_column)
    country_column = table.find(lambda name: name.startswith(("countr", "iso", "region")))
    columns = [table.column("technology"), table.column("parameter"), country_column, unit_column]
    lines = zip(*map(table.texts, [*columns, table.find(("source", "sources"))]), strict=True)

    rows = rows_of(parts)
    entries: Entries = {}
    first_rows: dict[tuple[Key, str], int] = {}
    for row, (technology, parameter, place, unit, source) in enumerate(lines):
        key, country = (_name(technology), _name(parameter)), country_code(place)
        if key not in rows:
            raise table.error(row, None, unknown_row(key, rows))
        if country is None:
            problem = (
                f"{quote(place)} is not a country. Write its three-letter code, such as THA, or "
                "`all`."
            )
            raise table.error(row, country_column, problem)
        try:
            # A percent sign in the cell has already made the number a fraction.
            unit = _percent_unit(key, rows[key]) if numbers.percent[row] else unit
            _refuse_unclear_percent(numbers.values[row], unit, table.sheet)
            value = convert(key, rows[key], numbers.values[row], unit, usd_per)
        except ValueError as error:
            raise table.error(row, None, str(error)) from None
        first_row = first_rows.setdefault((key, country), table.row_numbers[row])
        if entries.setdefault(key, {}).setdefault(country, (value, source))[0] != value:
            problem = f"row {first_row} gives {' '.join(key)} for {country} another value."
            raise table.error(row, None, f"{problem} Keep one.")
    return entries


def convert(
    key: Key, row: Parameter, value: float, unit: str, usd_per: Mapping[str, float]
) -> float:
    """A value in the unit of `row`, and within its range. Raises ValueError with the reason."""
    if key[1] == "opex" and (share := _OF_CAPEX.fullmatch(words(unit))):
        fraction = value / 100 if share[1] in ("%", "percent") else value
        if not 0 <= fraction <= MAX_OPEX_SHARE:
            raise ValueError(f"{' '.join(key)} is {fraction:.0%} of the CAPEX a year. Check it.")
        return Share(fraction)
    in_usd, rate = units.in_usd(unit, usd_per)
    factor = units.factor(in_usd, row.unit, of_hydrogen=key[0] in ("compressor", "storage"))
    if factor is None:
        raise ValueError(
            f"{' '.join(key)} cannot be read in {quote(unit)}. Convert it to {row.unit}."
        )
    value = float(f"{value * factor * rate:.15g}")
    if problem := out_of_range(key, row, value):
        raise ValueError(f"{problem}. Check the value and its unit.")
    return value


def _percent_unit(key: Key, row: Parameter) -> str:
    if key[1] == "opex":
        return "fraction of capex"
    if not row.unit.startswith("fraction"):
        raise ValueError(f"{' '.join(key)} cannot be read in '%'. Convert it to {row.unit}.")
    return row.unit


def _refuse_unclear_percent(value: float, unit: str, sheet: str) -> None:
    """A workbook holds a cell that shows 26% as 0.26."""
    if sheet and words(unit).startswith(("%", "percent")) and 0 < value <= 1:
        raise ValueError(f"{value:g} may be {value:g}% or {100 * value:g}%. Give it as a fraction.")


def _name(text: str) -> str:
    name = words(text).replace(" ", "_")
    return _SPELLINGS.get(name, name)


def _rows_for(table: Table, parts: Sequence[Part], notes: list[str]) -> Table:
    """Without the rows of other plants' parts. A misspelt name stays, to be refused."""
    own = {technology for technology, _ in rows_of(parts)}
    known = {part.name for part in known_parts()}
    names = [_name(text) for text in table.texts(table.column("technology"))]
    others = [name for name in dict.fromkeys(names) if name and name not in own]
    strangers = [name for name in others if name not in known and not nearest(name, own)]
    if strangers:
        notes.append(
            f"{table.path.name}: left out {listing(map(quote, strangers), 5)}, which the plant "
            "does not have. To add a generator, name it under `generators`."
        )
    left_out = {*strangers, *(known - own)}
    return table.keep(row for row, name in enumerate(names) if name not in left_out)
