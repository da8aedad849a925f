"""The costs, losses and emissions of chains: the shipped table, the user's, and the config's."""

import math
from dataclasses import dataclass

from h2map.analyses.delivery.places import read_small_table
from h2map.analyses.delivery.rows import CARRIAGE, TECHNOLOGIES, Rows, technologies_of
from h2map.analyses.delivery.settings import CHAIN_TABLE, DeliverySettings
from h2map.economics.costs import out_of_range, unknown_row
from h2map.errors import InputError
from h2map.parts.catalogue import PRODUCTS
from h2map.parts.part import GAS, Key
from h2map.tables.countries import ALL, by_country, code_or_all
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table
from h2map.tables.text import listing, nearest, quote, words

#: One technology's numbers in one country, by parameter.
Numbers = dict[str, float]
Entries = dict[Key, dict[str, float]]

_COLUMNS = {"technology": (), "parameter": (), "value": (), "unit": ("units",)}


@dataclass(frozen=True)
class ChainTable:
    """Each number by country, or for `all` that have none of their own."""

    entries: Entries
    technologies: dict[str, Rows]

    def has(self, technology: str) -> bool:
        """Whether any row names the technology."""
        return any(name == technology for name, _ in self.entries)

    def get(self, technology: str, parameter: str, country: str) -> float:
        """A number, or NaN if it is not known."""
        given = self.entries.get((technology, parameter), {})
        return given.get(country, given.get(ALL, math.nan))

    def numbers(self, technology: str, country: str) -> Numbers:
        """All of a technology's numbers. Only the grid's emissions may be unknown."""
        rows = self.technologies[technology]
        found = {name: self.get(technology, name, country) for name in rows}
        lacking = [n for n, value in found.items() if math.isnan(value) and n != "grid_emissions"]
        if lacking:
            needs = listing(f"{name} ({rows[name].unit})" for name in lacking)
            raise InputError(
                f"Delivery lacks these numbers of {technology} for {country}: {needs}. "
                f"Give them in `delivery.table`, as {CHAIN_TABLE} does, or under "
                f"delivery.costs.{technology}."
            )
        return found


def read_chain_table(settings: DeliverySettings, product: str) -> ChainTable:
    """The numbers for a product. A number for all countries replaces earlier ones for single."""
    technologies = technologies_of([GAS, *PRODUCTS, product])
    layers = [
        _entries(read_small_table(path, _COLUMNS), technologies) for path in settings.chain_tables
    ]
    entries: Entries = {}
    for layer in (*layers, _overrides(settings, technologies)):
        for key, given in layer.items():
            entries[key] = given if ALL in given else entries.get(key, {}) | given
    table = ChainTable(entries, technologies)
    needed = [pattern.format(product) for pattern in CARRIAGE if product != GAS]
    if lacking := [name for name in needed if not table.has(name)]:
        raise InputError(
            f"The product {product} cannot be delivered yet, as there are no rows for "
            f"{listing(lacking)}. Copy those of ammonia from {CHAIN_TABLE} into a table of your "
            "own, rename and change them, and name that table in `delivery.table`."
        )
    return table


def _name(text: str) -> str:
    return words(text).replace(" ", "_")


def _unit(text: str) -> str:
    return _name(text.replace("$", "USD")).replace("_per_", "_").removesuffix("s")


def _is_of_another_product(key: Key, technologies: dict[str, Rows]) -> bool:
    """Whether a row may serve another scenario's own product, and is no misspelling."""
    technology, parameter = key
    if technology in technologies:
        return False
    for pattern, rows in TECHNOLOGIES.items():
        start, marked, end = pattern.partition("{}")
        if marked and parameter in rows and technology.startswith(start):
            product = technology.removeprefix(start).removesuffix(end)
            if technology.endswith(end) and not nearest(product, technologies):
                return True
    return False


def _unknown(key: Key, technologies: dict[str, Rows]) -> str:
    """Why there can be no such row, or "" if there can."""
    if key[1] in technologies.get(key[0], ()):
        return ""
    known = [(name, parameter) for name, rows in technologies.items() for parameter in rows]
    return unknown_row(key, known, "technology of delivery")


def _entries(table: Table, technologies: dict[str, Rows]) -> Entries:
    numbers = read_numbers(table, table.column("value"))
    names = ("technology", "parameter", ("country", "market", "iso3"), ("unit", "units"))
    lines = zip(*(table.texts(table.find(name)) for name in names), strict=True)
    entries: Entries = {}
    for row, (technology, parameter, place, unit) in enumerate(lines):
        key, value = (_name(technology), _name(parameter)), float(numbers.values[row])
        if _is_of_another_product(key, technologies):
            continue
        if problem := _unknown(key, technologies):
            raise table.error(row, None, problem)
        ours = technologies[key[0]][key[1]]
        is_share = ours.unit.startswith("fraction")
        if _unit(unit) != _unit(ours.unit) or (numbers.percent[row] and not is_share):
            given = quote("%" if numbers.percent[row] else unit)
            problem = f"{' '.join(key)} cannot be read in {given}. Convert it to {ours.unit}."
            raise table.error(row, None, problem)
        if problem := out_of_range(key, ours, value):
            raise table.error(row, None, f"{problem}. Check the value and its unit.")
        country = code_or_all(place or ALL)
        if country is None:
            problem = (
                f"{quote(place)} is not a country. Write its three-letter code, such as JPN, or "
                "`all`."
            )
            raise table.error(row, None, problem)
        if entries.setdefault(key, {}).setdefault(country, value) != value:
            problem = f"an earlier row gives {' '.join(key)} for {country} another value."
            raise table.error(row, None, f"{problem} Keep one.")
    return entries


def _overrides(settings: DeliverySettings, technologies: dict[str, Rows]) -> Entries:
    entries: Entries = {}
    for technology, overrides in settings.costs.items():
        for parameter, given in overrides.items():
            key = (_name(technology), _name(parameter))
            if given is None or _is_of_another_product(key, technologies):
                continue
            setting = f"delivery.costs.{'.'.join(key)}"
            if problem := _unknown(key, technologies):
                raise InputError(f"{setting}: {problem}")
            entries[key] = by_country(given if isinstance(given, dict) else {ALL: given}, setting)
            for value in entries[key].values():
                if problem := out_of_range(key, technologies[key[0]][key[1]], value):
                    raise InputError(f"{setting}: {problem}. Check the value and its unit.")
    return entries
