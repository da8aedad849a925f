"""What the headings and labels of a WACC table mean, and which columns hold its rates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from h2map.config.economics import WaccSettings
from h2map.errors import InputError
from h2map.parts.catalogue import PARTS
from h2map.parts.part import Part
from h2map.tables.countries import ALL
from h2map.tables.table import Table
from h2map.tables.text import listing, quote, words

_ANY = "|all|all technologies|any|default|general|others?"
_USUAL = [part for part in PARTS if not part.wacc_of]
_FOREIGN = re.compile(r"offshore|hydro\b|hydro(el|po)|geothermal|nuclear|coal|gas|biomass|csp")
_WACC = re.compile(
    r"\b(wacc|(weighted average )?cost of capital|(discount|hurdle|interest) rates?|coc)\b"
)
_QUALIFIER = re.compile(r"\b(real|nominal|(pre|post|after|before) ?tax|for|of)\b")
_FILLER = re.compile(r"%|\b(rates?|values?|in|percent|percentage|pct|fraction|decimal)\b")
_YEAR = re.compile(r"(?<!\d)(?:19|20|21)\d\d(?!\d)")
#: Damodaran's headings for the total premium, the one to read first.
_PREMIUMS = ("final erp", "total equity risk premium", "equity risk premium", "erp")

COUNTRY = re.compile(
    r"(country|countries|economy|nation|land|pays|pais|negara)( (name|code|or area))?"
    r"|(country )?(iso ?(3166 )?(a|alpha )?[23]?|alpha [23])( code)?|gid 0"
).fullmatch
#: Headings that mean the country only in a table with no clearer one.
MAYBE_COUNTRY = ("name", "code", "market", "location")
REGION = ("region", "region id", "region code", "province", "gid 1", "id")
TECHNOLOGY = ("technology", "technologies", "tech", "carrier")


@dataclass(frozen=True)
class RateColumn:
    """A column that may hold rates. Its technology is None if the heading is not understood."""

    position: int
    technology: str | None
    year: int | None


def technology_of(label: str, parts: Sequence[Part]) -> str | None:
    """The name of the part that a label means, `all` for none in particular, or else None."""
    text = words(label)
    if re.fullmatch(_ANY, text):
        return ALL
    named = [part for part in parts if words(part.name) == text]
    named += [part for part in parts if re.fullmatch(part.also_called, text)]
    return next((part.name for part in named if part.size), None)


def is_foreign(label: str) -> bool:
    """Whether a label names a technology that the plant does not have."""
    return bool(_FOREIGN.search(words(label)))


def is_premium(heading: str) -> bool:
    """Whether a heading is one of Damodaran's for the equity risk premium."""
    return " ".join(_FILLER.sub("", words(heading)).split()) in _PREMIUMS


def is_header(row: list[str]) -> bool:
    """Whether a row has a heading for places, and another beside it."""
    places = any(COUNTRY(cell) or cell in MAYBE_COUNTRY or cell in REGION for cell in row)
    return places and sum(map(bool, row)) > 1


def is_later_header(row: list[str]) -> bool:
    """Whether a row among the data is another header. There, ID is Indonesia."""
    return is_header([cell for cell in row if cell != "id"])


def is_rate_header(row: list[str]) -> bool:
    """Whether a row has a heading for places, and one that is known to mean rates."""
    return is_header(row) and any(_meaning(0, cell, _USUAL) or is_premium(cell) for cell in row)


def _meaning(position: int, heading: str, parts: Sequence[Part]) -> RateColumn | None:
    year = _YEAR.search(heading)
    rest, named = _WACC.subn("", _YEAR.sub("", words(heading)))
    technology = technology_of(_FILLER.sub("", _QUALIFIER.sub("", rest) if named else rest), parts)
    if not named and (technology is None or not words(heading)):
        return None
    return RateColumn(position, technology, int(year[0]) if year else None)


def choose_year(table: Table, years: set[int], year: int | None) -> int:
    """The year to read, of those that a table has."""
    if year in years or (year is None and len(years) == 1):
        return year or min(years)
    lack = f"but not for {year}" if year else "so one must be chosen"
    span = listing(sorted(years)) if len(years) < 8 else f"{min(years)} to {max(years)}"
    raise InputError(f"{table.name} has rates for {span}, {lack}. Set wacc.year.")


def rate_columns(table: Table, settings: WaccSettings, parts: Sequence[Part]) -> list[RateColumn]:
    """The columns to read: one for all technologies, or one for each. There may be none."""
    if settings.column:
        named = table.columns(words(settings.column))
        if len(named) > 1 and not is_premium(settings.column):
            table.find(words(settings.column))  # refuses the repeated heading
        if named:
            meaning = _meaning(named[0], settings.column, parts) or RateColumn(named[0], ALL, None)
            return [RateColumn(named[0], ALL, meaning.year)]
        return _premium_column(table) if is_premium(settings.column) else []

    found = [column for i, text in enumerate(table.header) if (column := _meaning(i, text, parts))]
    if years := {column.year for column in found if column.year}:
        year = choose_year(table, years, settings.year)
        found = [column for column in found if column.year in (year, None)]
    found = [c for c in found if c.technology or not is_foreign(table.header[c.position])]
    borrowers = {part.name for part in parts if part.wacc_of}
    own = [column for column in found if column.technology in borrowers]
    found = [column for column in found if column not in own]
    if any(column.technology not in (ALL, None) for column in found):
        found = [column for column in found if column.technology]
    else:
        found = [RateColumn(column.position, ALL, column.year) for column in found]
    for column in found + own:
        rivals = [other.position for other in found + own if other.technology == column.technology]
        if len(rivals) > 1:
            raise InputError(
                f"{table.name} has rates in the columns {table.headings(rivals)}. "
                f"Keep one, or set wacc.column, as in {quote(table.header[rivals[0]])}."
            )
    return (found or _premium_column(table)) + own


def _premium_column(table: Table) -> list[RateColumn]:
    """Where a heading repeats, the first holds the premium by rating and the second by CDS."""
    found = table.columns(is_premium)
    final = table.columns(_PREMIUMS[0])
    return [RateColumn((final or found)[0], ALL, None)] if found else []
