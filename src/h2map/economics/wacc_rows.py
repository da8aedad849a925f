"""The rates in a WACC table, row by row, with notes on how they were read."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from h2map.config.economics import MAX_RATE, WaccSettings
from h2map.economics import wacc_columns as headings
from h2map.economics.wacc_columns import RateColumn
from h2map.errors import InputError
from h2map.parts.part import Part
from h2map.tables.countries import ALL, to_iso3
from h2map.tables.numbers import from_percent, read_numbers, says_percent
from h2map.tables.table import HeaderTest, NoHeaderError, Table, read_table
from h2map.tables.text import listing, nearest, quote, words

PREMIUM_NOTE = (
    "These rates are Damodaran's equity risk premiums, not a true WACC: they leave out the "
    "risk-free rate, debt and tax. Use your own rates for an investment decision."
)
_WORLD_REGION = re.compile(
    r"asia|africa|europe|america|pacific|middle east|caribbean|oceania|asean|apac|new zealand"
)


@dataclass(frozen=True)
class Rate:
    """One rate, as a fraction. The country or the region may be empty."""

    country: str
    region: str
    technology: str
    wacc: float
    row: int


@dataclass
class Reading:
    """What a table gave. Rates are keyed by country, region in lower case, and technology."""

    parts: Sequence[Part]
    rates: dict[tuple[str, str, str], Rate] = field(default_factory=dict)
    strangers: dict[str, int] = field(default_factory=dict)  # names of no country, with their row
    notes: list[str] = field(default_factory=list)
    year: int | None = None
    premiums: bool = False

    @property
    def technologies(self) -> list[str]:
        """The names of the parts that the table is read for."""
        return [part.name for part in self.parts]


def read_rates(path: Path, settings: WaccSettings, parts: Sequence[Part]) -> Reading:
    """All rates of a table. A second header further down starts a block with its own columns."""
    table = headings.with_whole_header(_find_table(path, settings))
    reading = Reading(parts)
    for block in table.blocks(headings.is_later_header):
        if columns := headings.rate_columns(block, settings, parts):
            _read_block(block, columns, settings, reading)
        elif block.rows:
            reading.notes.append(
                f"The block that starts in row {block.row_numbers[0]} is left out, because its "
                "header has no matching column of rates."
            )
    if not reading.rates:
        if headings.rate_columns(table, settings, parts):
            raise InputError(
                f"{table.name} has no row with a rate for a country and a technology that h2map "
                "knows. Use ISO3 codes, and the technologies "
                f"{listing([*reading.technologies, ALL])}."
            )
        wanted = quote(settings.column) if settings.column else "of rates, such as wacc"
        raise InputError(
            f"{table.name} has no column {wanted}. Set wacc.column to one of {table.headings()}."
        )
    if names := [f"{quote(name)} (row {row})" for name, row in reading.strangers.items() if name]:
        reading.notes.append(
            f"These names are not known countries and are left out: {listing(names)}."
        )
    if settings.year and reading.year is None:
        reading.notes.append(f"The table has no years, so wacc.year ({settings.year}) is not used.")
    if reading.premiums:
        reading.notes.append(PREMIUM_NOTE)
    return reading


def _find_table(path: Path, settings: WaccSettings) -> Table:
    def with_rates(row: list[str]) -> bool:
        if settings.column:
            return headings.is_header(row) and words(settings.column) in row
        return headings.is_rate_header(row)

    def read(test: HeaderTest) -> Table:
        return read_table(
            path,
            test,
            "country and wacc",
            sheet=settings.sheet,
            usual_sheet="ERPs by country",
            sheet_advice="Set wacc.sheet to one of them.",
        )

    for test in (with_rates, headings.is_header):
        with suppress(NoHeaderError):
            return read(test)
    # A pivot table leaves the heading of its countries alone in the last row of its header.
    return read(lambda row: len(row) > 1 and any(map(headings.is_place, row)))


def _read_block(
    table: Table, columns: list[RateColumn], settings: WaccSettings, reading: Reading
) -> None:
    table = _rows_of_year(table, settings, reading)
    reading.year = next((column.year for column in columns if column.year), reading.year)
    places = _places(table, columns, reading)
    technologies = _technologies(table, places, reading)
    used = [i for i, place in enumerate(places) if any(place) and technologies[i]]
    table = table.keep(used)
    if unread := headings.unread_columns(table, columns):
        names = listing((quote(table.header[i]) for i in unread), 20)
        reading.notes.append(f"Left out the columns {names}.")
    for column in columns if used else []:
        heading = table.header[column.position]
        values, unit = _fractions(table, column.position, settings)
        sheet = f" of sheet {quote(table.sheet)}" if table.sheet else ""
        span = f"rows {table.row_numbers[0]} to {table.row_numbers[-1]}"
        is_shared = sum(other.position == column.position for other in columns) > 1
        use = f", for the {column.technology}" if is_shared else ""
        reading.notes.append(f"Read column {quote(heading)}{sheet}, {span}, as {unit}{use}.")
        if empty := [table.row_numbers[row] for row in np.flatnonzero(np.isnan(values))]:
            reading.notes.append(
                f"Column {quote(heading)} has no rate in rows {listing(empty, 5)}."
            )
        reading.premiums |= headings.is_premium(heading)
        for row, i in enumerate(used):
            if np.isnan(values[row]):
                continue
            technology = technologies[i] if column.technology == ALL else column.technology
            rate = Rate(*places[i], str(technology), float(values[row]), table.row_numbers[row])
            key = (rate.country, rate.region.casefold(), rate.technology)
            first = reading.rates.setdefault(key, rate)
            if abs(first.wacc - rate.wacc) > 1e-12:
                raise table.error(
                    row,
                    column.position,
                    f"{rate.region or rate.country} has {100 * rate.wacc:g}% here and "
                    f"{100 * first.wacc:g}% in row {first.row}. Keep one.",
                )


def _rows_of_year(table: Table, settings: WaccSettings, reading: Reading) -> Table:
    """The rows of the chosen year and those of no year, if the table has a column of years."""
    texts = table.texts(table.find("year"))
    years = [int(text) if re.fullmatch(r"\d{4}", text) else None for text in texts]
    if not any(years):
        return table
    reading.year = headings.choose_year(table, set(filter(None, years)), settings.year)
    reading.notes.append(f"Read the rows of {reading.year}.")
    return table.keep(i for i, year in enumerate(years) if year in (reading.year, None))


def _places(table: Table, columns: list[RateColumn], reading: Reading) -> list[tuple[str, str]]:
    """Each row's country and region. Both are empty for a footnote or an unknown name."""
    region_columns = table.columns(headings.REGION)
    named = table.columns(headings.COUNTRY)
    if len(region_columns) > 1 or named:  # then a column "id" only counts the rows
        region_columns = [i for i in region_columns if words(table.header[i]) != "id"]
    regions = table.texts(region_columns[0] if region_columns else None)
    if not named and not region_columns:
        named = table.columns(headings.MAYBE_COUNTRY)
    elif not named and all(to_iso3(text) for text in regions if text):
        named, regions = region_columns[:1], table.texts(None)

    names = [table.texts(i) for i in named]
    rates = [table.texts(column.position) for column in columns]
    places = []
    for row, region in enumerate(regions):
        given = [column[row] for column in names if column[row]]
        found = sorted(set(filter(None, map(to_iso3, given))))
        if len(found) > 1:
            problem = f"it names both {found[0]} and {found[1]}. Correct the name or the code."
            raise table.error(row, None, problem)
        has_rate = any(re.search(r"\d", column[row]) for column in rates)
        if has_rate and not found and (given or not region):
            reading.strangers.setdefault(given[0] if given else "", table.row_numbers[row])
        if found:
            places.append((found[0], "" if words(region) == ALL else region))
        else:
            places.append(("", region if has_rate and not given else ""))

    labels = {region for country, region in places if country and region}
    if labels and all(_WORLD_REGION.search(words(label)) for label in labels):
        reading.notes.append("The column of regions names parts of the world, and is not used.")
        return [(country, "") for country, _ in places]
    return places


def _technologies(table: Table, places: list[tuple[str, str]], reading: Reading) -> list[str]:
    """Each row's technology, which is empty for one that the plant does not have."""
    column = table.find(headings.TECHNOLOGY)
    labels = table.texts(column)
    meanings = {
        label: headings.technology_of(label, reading.parts) or "" for label in dict.fromkeys(labels)
    }
    for row, label in enumerate(labels):
        if label and meanings[label] and reading.strangers.get("") == table.row_numbers[row]:
            raise table.error(row, None, "it has no country. Give one in each row.")
    others = [label for label, meaning in meanings.items() if not meaning]
    for label in others:
        row = labels.index(label)
        if any(places[row]) and (meant := nearest(label, reading.technologies)):
            raise table.error(row, column, f"{quote(label)} is not a technology. Write {meant}.")
    renamed = [
        f"{quote(label)} as {meaning}"
        for label, meaning in meanings.items()
        if label and words(meaning) not in ("", words(label))
    ]
    if renamed:
        reading.notes.append(f"Read {listing(renamed)}.")
    if others:
        reading.notes.append(f"Left out other technologies: {listing(map(quote, others), 5)}.")
    return [meanings[label] for label in labels]


def _fractions(
    table: Table, column: int, settings: WaccSettings
) -> tuple[NDArray[np.float64], str]:
    """A column's rates as fractions, NaN in its gaps, and the unit they were given in."""
    numbers = read_numbers(table, column, small=True, gaps=True)
    bare = np.where(numbers.percent, np.nan, numbers.values)
    unit: str = settings.unit
    if np.isnan(bare).all() and numbers.percent.any():
        unit = "percent"
    elif unit == "auto":
        unit = _unit(table, column, bare)
    values = numbers.values
    if unit == "percent":
        values = np.where(numbers.percent, values, from_percent(bare))
    for row in np.flatnonzero((values < 0) | (values > MAX_RATE)):
        raise table.error(
            row,
            column,
            f"a rate of {100 * values[row]:g}% is outside 0% to {MAX_RATE:.0%}. Correct it, or "
            "check wacc.unit.",
        )
    return values, "percent" if unit == "percent" else "fractions"


def _unit(table: Table, column: int, bare: NDArray[np.float64]) -> str:
    """Whether numbers without a % sign are fractions or percent. One column has one unit."""
    low, high = np.flatnonzero((bare > 0) & (bare <= 1)), np.flatnonzero(bare > 1)
    labelled = says_percent(table.header[column])
    advice = "Write each rate with a % sign, or set wacc.unit to fraction or percent."
    if len(low) and len(high):
        odd, usual = (low[0], high[0]) if len(low) <= len(high) else (high[0], low[0])
        raise table.error(
            odd,
            column,
            f"{bare[odd]:g} and the {bare[usual]:g} of row {table.row_numbers[usual]} seem to "
            f"mix fractions and percent. {advice}",
        )
    # A workbook holds a cell that shows 7% as 0.07, so there the heading contradicts nothing.
    if len(low) and labelled and not table.sheet:
        problem = f"{bare[low[0]]:g} looks like a fraction, but the heading says percent."
        raise table.error(low[0], column, f"{problem} {advice}")
    return "percent" if len(high) else "fraction"
