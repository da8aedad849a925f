"""The terms of finance that NREL's method takes, by country, from `financing` and a table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from h2map.analyses.potential.financing import capital_costs, nominal, of_country, value_at
from h2map.analyses.potential.settings import NREL_DEPRECIATION_YEARS, TERMS, LcoeSettings
from h2map.errors import InputError
from h2map.files import locate
from h2map.tables.countries import by_country, code_or_all
from h2map.tables.numbers import from_percent, read_numbers, says_percent
from h2map.tables.table import Names, Table, has, read_table
from h2map.tables.text import quote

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
#: The name of each term under `financing`, where the two rates are nominal.
_SHARED = {
    "inflation": "inflation",
    "interest": "debt_rate",
    "debt_fraction": "debt_share",
    "return_on_equity": "equity_rate",
    "tax": "tax_rate",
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
    depreciation_years: int = NREL_DEPRECIATION_YEARS

    @property
    def nominal_wacc(self) -> float:
        """The nominal WACC after tax, as a fraction a year. Both rates below are nominal.

        WACC = (1 − debt fraction) × return on equity + debt fraction × interest × (1 − tax)
        """
        equity = nominal(self.return_on_equity, self.inflation)
        debt = nominal(self.interest, self.inflation)
        return (1 - self.debt_fraction) * equity + self.debt_fraction * debt * (1 - self.tax)


def read_terms(settings: LcoeSettings, countries: Iterable[str]) -> dict[str, Terms]:
    """The terms of each country. Rates that would follow from the WACC are those at 0%."""
    table = terms_table(settings)
    return {code: terms_of(settings, table, code, 0.0) for code in sorted(set(countries))}


def terms_table(settings: LcoeSettings) -> dict[str, dict[str, float]]:
    """The user's table, if there is one."""
    return read_terms_table(locate(settings.table)) if settings.table else {}


def terms_of(
    settings: LcoeSettings, table: Mapping[str, dict[str, float]], country: str, real_wacc: float
) -> Terms:
    """Each term from `potential.lcoe`, else from `financing` at its median, else from the table.

    Only with no table do the defaults of `financing`, and the rates from the WACC, fill the gaps.
    """
    given, central = settings.financing.given(country), settings.financing.terms(country).at({})
    found = {}
    for term, name in _SHARED.items():
        own = getattr(settings, term)
        own = by_country(own, f"potential.lcoe.{term}") if isinstance(own, dict) else own
        value = of_country(own, country)
        if value is None and name not in given and settings.table:
            value = of_country(table.get(term), country)
            if value is None:
                raise InputError(
                    f"{settings.table} has no {term} for {country}. "
                    f"Give it for each country, or set financing.{name}."
                )
        if value is not None:
            found[term] = value
    for term in ("inflation", "debt_fraction", "tax"):
        found.setdefault(term, central[_SHARED[term]])
    share, inflation = found["debt_fraction"], found["inflation"]
    costs = capital_costs(real_wacc, central | {"inflation": inflation})
    for term, rate in (
        ("interest", costs.debt_rate + share * costs.debt_rate_rise),
        ("return_on_equity", costs.equity_rate + share * costs.equity_rate_rise),
    ):
        found.setdefault(term, (1 + rate) / (1 + inflation) - 1)
    years = round(value_at(given.get("depreciation_years", (NREL_DEPRECIATION_YEARS,))))
    return Terms(**found, depreciation_years=settings.depreciation_years or years)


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
            problem = (
                f"{quote(text)} is not a country. Write its three-letter code, such as THA, or "
                "`all`."
            )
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
            raise table.error(
                row,
                column,
                f"{country} has a different value in an earlier row. Keep one of the two.",
            )
    return values
