"""What the headings and labels of a WACC table mean, and which columns hold its rates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from h2map.config.economics import WaccSettings
from h2map.errors import InputError
from h2map.parts.catalogue import PARTS
from h2map.parts.part import Part
from h2map.tables.countries import ALL
from h2map.tables.headers import stacked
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
#: GeoH2 has one rate for the plant, which is all but the generators.
_PLANT = "plant"
_PLANT_PARTS = ("electrolyser", "battery", "compressor", "storage")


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


def is_place(heading: str) -> bool:
    """Whether a heading is that of countries or regions."""
    return bool(COUNTRY(heading)) or heading in MAYBE_COUNTRY or heading in REGION


def is_key(heading: str) -> bool:
    """Whether a column says what the rates of a row are for."""
    return is_place(heading) or heading in (*TECHNOLOGY, "year")


def is_header(row: list[str]) -> bool:
    """Whether a row has a heading for places, and another beside it."""
    return any(map(is_place, row)) and sum(map(bool, row)) > 1


def with_whole_header(table: Table) -> Table:
    """The table with a header of several rows joined into one, if one row does not tell all."""
    keys = table.columns(is_key)

    def is_level(row: list[str]) -> bool:
        labels = [cell for i, cell in enumerate(row) if cell and i not in keys]
        corner = [words(cell) for i, cell in enumerate(row) if cell and i in keys]
        return (
            all(is_key(cell) or cell in ("variable", "parameter", "scenario") for cell in corner)
            and any(_meaning(0, cell, _USUAL) for cell in labels)
            and not any(re.fullmatch(r"[\d.,% ]+", c) and not _YEAR.fullmatch(c) for c in labels)
        )

    joined = stacked(table, keys, is_level)
    own = [text for i, text in enumerate(table.header) if i not in keys and text]
    is_whole = len(set(own)) == len(own) and is_rate_header(
        [words(text) for text in table.header if not _YEAR.fullmatch(text)]
    )
    if any(map(is_premium, own)) or (is_whole and len(joined.rows) == len(table.rows)):
        return table
    return joined


def is_later_header(row: list[str]) -> bool:
    """Whether a row among the data is another header. There, ID is Indonesia."""
    return is_header([cell for cell in row if cell != "id"])


def is_rate_header(row: list[str]) -> bool:
    """Whether a row has a heading for places, and one that is known to mean rates."""
    return is_header(row) and any(_meaning(0, cell, _USUAL) or is_premium(cell) for cell in row)


def _meaning(position: int, heading: str, parts: Sequence[Part]) -> RateColumn | None:
    year = _YEAR.search(heading)
    rest, named = _WACC.subn("", _YEAR.sub("", words(heading)))
    label = _FILLER.sub("", _QUALIFIER.sub("", rest) if named else rest)
    technology = technology_of(label, parts)
    if named and re.fullmatch(r"(hydrogen |h2 )?plant", words(label)):
        technology = _PLANT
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
    if plant := next((column for column in found if column.technology == _PLANT), None):
        found.remove(plant)
        taken = {column.technology for column in found}
        served = [name for name in _PLANT_PARTS if name not in taken] if found else [ALL]
        found += [RateColumn(plant.position, name, plant.year) for name in served]
    return (found or _premium_column(table)) + own


def unread_columns(table: Table, read: Sequence[RateColumn]) -> list[int]:
    """The other columns that hold numbers, and so perhaps rates. Those of years come last."""
    skipped = {column.position for column in read} | set(table.columns(is_key))
    found = [
        i
        for i, heading in enumerate(table.header)
        if heading
        and i not in skipped
        and any(re.fullmatch(r"[\d.,]+ ?%?", text) for text in table.texts(i))
    ]
    return sorted(found, key=lambda i: bool(_YEAR.search(table.header[i])))


def _premium_column(table: Table) -> list[RateColumn]:
    """Where a heading repeats, the first holds the premium by rating and the second by CDS."""
    found = table.columns(is_premium)
    final = table.columns(_PREMIUMS[0])
    return [RateColumn((final or found)[0], ALL, None)] if found else []
