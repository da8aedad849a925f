"""The rows of a cost table in h2map's own layout, in our units."""

import re
from collections.abc import Mapping, Sequence

from h2map.economics import units
from h2map.economics.costs import rows_of
from h2map.economics.entries import (
    Entries,
    Given,
    find_countries,
    in_range,
    keys_in,
    read_entries,
    row_name,
    without_notes,
    wrong_unit,
)
from h2map.parts.catalogue import known_parts
from h2map.parts.part import Key, Parameter, Part
from h2map.tables.table import Table
from h2map.tables.text import listing, nearest, quote, words

MAX_OPEX_SHARE = 0.5

_SPELLINGS = {"electrolyzer": "electrolyser", "solar": "pv", "solar_pv": "pv"}
_OF_CAPEX = re.compile(
    r"(%|percent|fraction|share)( of)?( capex| investment)?( per)?( year| yr| y| a)?"
)
_PERIOD = re.compile(r"\b((?:\d[\d ]*)?(?:h|hr|hour|d|day|week|month|y|yr|year|a))s?$")


class Share(float):
    """An OPEX that is given as a fraction of the CAPEX a year, until the CAPEX is known."""


def read_rows(
    table: Table, parts: Sequence[Part], usd_per: Mapping[str, float], notes: list[str]
) -> Entries:
    """The rows for these parts. `usd_per` has the USD that one of each other currency is worth."""
    rows = rows_of(parts)
    table = _rows_for(without_notes(table, keys_in(table, _name), rows), parts, notes)

    def in_our_unit(key: Key, row: Parameter, given: Given) -> float:
        unit = _percent_unit(key, row, given.unit) if given.is_percent else given.unit
        return convert(key, row, given.value, unit, usd_per)

    return read_entries(table, keys_in(table, _name), rows, find_countries(table), in_our_unit)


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
        raise wrong_unit(key, row, unit)
    return in_range(key, row, float(f"{value * factor * rate:.15g}"))


def _percent_unit(key: Key, row: Parameter, unit: str) -> str:
    """The unit of a cell with a percent sign: a fraction, for the period that `unit` names."""
    if key[1] != "opex" and not row.unit.startswith("fraction"):
        raise wrong_unit(key, row, "%")
    if "/" in row.unit and (period := _PERIOD.search(words(unit))):
        return f"fraction/{period[1]}"
    return "fraction of capex" if key[1] == "opex" else row.unit


def _name(text: str) -> str:
    name = row_name(text)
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
