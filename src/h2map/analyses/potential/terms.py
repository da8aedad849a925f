"""The terms of finance that NREL's method takes, by country, from a table and the config."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from h2map.analyses.potential.settings import TERMS, LcoeSettings
from h2map.errors import InputError
from h2map.files import locate
from h2map.tables.countries import ALL, by_country, code_or_all
from h2map.tables.numbers import from_percent, read_numbers, says_percent
from h2map.tables.table import Names, Table, has, read_table
from h2map.tables.text import listing, quote

_HEADINGS = {
    "inflation": {"inflation", "i"},
    "interest": {"interest", "interest on debt", "cost of debt", "ir"},
    "debt_fraction": {"debt", "debt share", "df"},
    "return_on_equity": {
        "return on equity",
        "of return on equity",
        "cost of equity",
        "rroe",
        "roe",
    },
    "tax": {"tax", "corporate tax", "income tax", "tr"},
}
_FILLERS = {"rate", "real", "fraction", "%", "percent", "pct", "in"}
_COUNTRY = ("country", "iso3", "iso", "country code", "code", "country name")


@dataclass(frozen=True)
class Terms:
    """Fractions. Interest and the return on equity are real rates."""

    inflation: float
    interest: float
    debt_fraction: float
    return_on_equity: float
    tax: float

    @property
    def nominal_wacc(self) -> float:
        """After tax, which interest is deducted from."""
        equity = (1 + self.return_on_equity) * (1 + self.inflation) - 1
        debt = (1 + self.interest) * (1 + self.inflation) - 1
        return (1 - self.debt_fraction) * equity + self.debt_fraction * debt * (1 - self.tax)


def read_terms(settings: LcoeSettings, countries: Iterable[str]) -> dict[str, Terms]:
    """The terms of each country. A country's own value comes before that for `all`."""
    known = read_terms_table(locate(settings.table)) if settings.table else {}
    for term in TERMS:
        given = getattr(settings, term)
        if isinstance(given, dict):
            rows = by_country(given, f"potential.lcoe.{term}")
            known[term] = rows if ALL in rows else known.get(term, {}) | rows
        elif given is not None:
            known[term] = {ALL: given}
    codes = sorted(set(countries))
    for term in TERMS:
        values = known.get(term, {})
        if lacking := [code for code in codes if not {code, ALL} & values.keys()]:
            raise InputError(
                f"{settings.table or 'potential.lcoe'} has no {term} for {listing(lacking)}. "
                f"Give it for each country, or set potential.lcoe.{term} for all."
            )
    return {
        code: Terms(**{term: by[code if code in by else ALL] for term, by in known.items()})
        for code in codes
    }


def read_terms_table(path: Path) -> dict[str, dict[str, float]]:
    """A table's fractions by term and country, without its empty cells and absent columns."""
    names = {term: _goes_by(headings) for term, headings in _HEADINGS.items()}
    any_term = _goes_by(set().union(*_HEADINGS.values()))
    table = read_table(path, has(_COUNTRY, any_term), f"country, {', '.join(TERMS)}")
    columns = {term: at for term in TERMS if (at := table.find(names[term])) is not None}
    filled = zip(*map(table.texts, columns.values()), strict=True)
    table = table.keep(row for row, cells in enumerate(filled) if any(cells))  # others are notes
    countries = _countries(table)
    return {term: _column(table, at, term, countries) for term, at in columns.items()}


def _goes_by(headings: set[str]) -> Names:
    return lambda name: " ".join(w for w in name.split() if w not in _FILLERS) in headings


def _countries(table: Table) -> list[str]:
    column = table.columns(_COUNTRY)[0]
    codes = []
    for row, text in enumerate(table.texts(column)):
        if (code := code_or_all(text)) is None:
            problem = f"{quote(text)} is not a country. Use its ISO3 code, or all."
            raise table.error(row, column, problem)
        codes.append(code)
    return codes


def _column(table: Table, column: int, term: str, countries: list[str]) -> dict[str, float]:
    numbers = read_numbers(table, column, small=True, gaps=True)
    fractions, (low, high) = numbers.values, TERMS[term]
    if says_percent(table.header[column]):
        bare = np.where(numbers.percent, np.nan, np.abs(fractions))
        if (bare > 0).any() and not (bare > 1).any():
            problem = "no number is above 1, so they may be fractions. Write % after each."
            raise table.error((bare > 0).argmax(), column, problem)
        fractions = np.where(numbers.percent, fractions, from_percent(fractions))
    values: dict[str, float] = {}
    for row, (country, value) in enumerate(zip(countries, fractions.tolist(), strict=True)):
        if np.isnan(value):
            continue
        if not low <= value <= high:
            problem = f"{value:g} is not from {low:g} to {high:g}. Mark percentages with %."
            raise table.error(row, column, problem)
        if values.setdefault(country, value) != value:
            raise table.error(row, column, f"{country} has another value above. Keep one.")
    return values
