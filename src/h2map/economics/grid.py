"""The price and the emissions of electricity from the power grid, by country."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from h2map.config.plant import MAX_USD_PER_MWH, GridSettings
from h2map.economics.hourly import HourlySeries, hourly_rows
from h2map.errors import InputError
from h2map.files import locate
from h2map.parts.components import Hourly
from h2map.tables.countries import ALL, by_country, to_iso3
from h2map.tables.counts import is_day
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table, read_table
from h2map.tables.text import quote, words
from h2map.tables.times import is_hour, is_time

if TYPE_CHECKING:
    import pandas as pd

Value = TypeVar("Value")

_PRICE = re.compile(r"\b(prices?|tariffs?|usd|mwh)\b")
_FILLER = re.compile(r"\b(prices?|tariffs?|grid|electricity|power|spot|hourly|in|per|usd?|mwh)\b")
_WANTED = "price_usd_per_mwh (or a column for each country) and optionally time"


@dataclass(frozen=True, eq=False)
class PowerGrid:
    """What the grid asks and emits, by country or for `all` others."""

    settings: GridSettings
    prices: Mapping[str, float | HourlySeries]
    emissions: Mapping[str, float]

    @property
    def label(self) -> str:
        """The link in a few words."""
        price = self.settings.price_usd_per_mwh
        if isinstance(price, str):
            label = f"grid at the prices of {Path(price).name}"
        elif isinstance(price, dict):
            label = f"grid at {min(price.values()):g} to {max(price.values()):g} USD/MWh"
        else:
            label = f"grid at {price:g} USD/MWh"
        limit = self.settings.max_kg_co2_per_kg
        return label if limit is None else f"{label}, within {limit:g} kg CO₂ per kg of hydrogen"

    def require(self, country: str) -> None:
        """Stop unless the country has a price, and emissions if any country has."""
        _of(country, self.prices, "price_usd_per_mwh")
        self.kg_co2_per_mwh(country)

    def usd_per_mwh(self, country: str, time: "pd.DatetimeIndex") -> Hourly:
        """A country's price in these hours."""
        price = _of(country, self.prices, "price_usd_per_mwh")
        return price.over(time) if isinstance(price, HourlySeries) else price

    def kg_co2_per_mwh(self, country: str) -> float:
        """A country's emissions, or NaN if the config gives none at all."""
        return _of(country, self.emissions, "kg_co2_per_mwh") if self.emissions else math.nan

    def max_mwh(self, country: str, hydrogen_kg: float) -> float:
        """The most that a plant may buy while it makes this much hydrogen."""
        limit, emissions = self.settings.max_kg_co2_per_kg, self.kg_co2_per_mwh(country)
        return math.inf if limit is None or emissions == 0 else limit * hydrogen_kg / emissions


def read_grid(settings: GridSettings) -> PowerGrid | None:
    """The grid that the settings describe, or None for an off-grid plant."""
    price = settings.price_usd_per_mwh
    if price is None:
        return None
    prices: Mapping[str, float | HourlySeries]
    if isinstance(price, str):
        prices = _read_prices(price, settings.utc_offset)
    else:
        prices = _by_country(price, "price_usd_per_mwh")
    return PowerGrid(settings, prices, _by_country(settings.kg_co2_per_mwh, "kg_co2_per_mwh"))


def _by_country(given: float | Mapping[str, float] | None, key: str) -> dict[str, float]:
    if given is None:
        return {}
    return by_country(given, f"grid.{key}") if isinstance(given, Mapping) else {ALL: given}


def _of(country: str, values: Mapping[str, Value], key: str) -> Value:
    if country not in values and ALL not in values:
        raise InputError(f"grid.{key} has no value for {country}. Add that country, or `all`.")
    return values[country if country in values else ALL]


def _country_of(heading: str) -> str | None:
    """The country whose prices a column holds, `all` for a plain price, or None for neither."""
    rest = " ".join(_FILLER.sub("", heading).split())
    if is_time(heading) or (is_hour(heading) and heading != "hr") or is_day(heading) or not heading:
        return None
    return ALL if rest in ("", ALL) else to_iso3(rest)


def _is_header(row: list[str]) -> bool:
    priced = any(_PRICE.search(cell) for cell in row)
    return (priced or any(map(is_time, row)) or "hour" in row) and any(map(_country_of, row))


def _read_prices(file: str, utc_offset: float | None) -> dict[str, HourlySeries]:
    table = read_table(locate(file), _is_header, _WANTED)
    table, time = hourly_rows(table, utc_offset, "grid.utc_offset")
    series = {}
    for country in filter(None, dict.fromkeys(map(_country_of, map(words, table.header)))):
        column = table.column(lambda heading, own=country: _country_of(heading) == own)  # type: ignore[misc]
        series[country] = HourlySeries(file, _prices(table, column), time, utc_offset)
    return series


def _prices(table: Table, column: int) -> np.ndarray:
    numbers = read_numbers(table, column)
    for row in np.flatnonzero((np.abs(numbers.values) > MAX_USD_PER_MWH) | numbers.percent):
        problem = f"{quote(table.texts(column)[row])} is not a price in USD/MWh. Check its unit."
        raise table.error(row, column, problem)
    return numbers.values
