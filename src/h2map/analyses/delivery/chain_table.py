"""The costs, losses and emissions of chains: the shipped table, the user's, and the config's."""

import logging
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from h2map.analyses.delivery.places import read_small_table
from h2map.analyses.delivery.rows import CARRIAGE, TECHNOLOGIES, Rows, technologies_of
from h2map.analyses.delivery.settings import CHAIN_TABLE, DeliverySettings
from h2map.economics.entries import (
    UNIT,
    Entries,
    Given,
    find_countries,
    in_range,
    keys_in,
    lay_over,
    read_entries,
    read_overrides,
    row_name,
    without_notes,
    wrong_unit,
)
from h2map.errors import InputError
from h2map.parts.catalogue import PRODUCTS
from h2map.parts.part import GAS, Key, Parameter
from h2map.tables.countries import ALL
from h2map.tables.table import Table
from h2map.tables.text import listing, nearest, words

#: One technology's numbers in one country, by parameter.
Numbers = dict[str, float]

logger = logging.getLogger(__name__)

_COLUMNS = {"technology": (), "parameter": (), "value": (), "unit": UNIT}
_KIND = "technology of delivery"
#: The words of units, each with its other spellings.
_UNIT_WORDS = {
    "": "per",
    "fraction": "%|percent",
    "t": "tonnes?",
    "h": "hours?|hrs?",
    "day": "days|d",
    "year": "years|yrs?|y|a",
}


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
        return given.get(country, given.get(ALL, (math.nan, "")))[0]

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
    rows = {(name, key): row for name, own in technologies.items() for key, row in own.items()}
    entries: Entries = {}
    for path in settings.chain_tables:
        lay_over(entries, _entries(read_small_table(path, _COLUMNS), rows, technologies))
    lay_over(entries, _overrides(settings, rows, technologies))
    table = ChainTable(entries, technologies)
    needed = [pattern.format(product) for pattern in CARRIAGE if product != GAS]
    if lacking := [name for name in needed if not table.has(name)]:
        raise InputError(
            f"The product {product} cannot be delivered yet, as there are no rows for "
            f"{listing(lacking)}. Copy those of ammonia from {CHAIN_TABLE} into a table of your "
            "own, rename and change them, and name that table in `delivery.table`."
        )
    return table


def _unit(text: str) -> list[str]:
    unit = words(re.sub(r"(?:US)?\$", "USD", text, flags=re.IGNORECASE))
    for word, spellings in _UNIT_WORDS.items():
        unit = re.sub(rf"(?<!\S)(?:{spellings})(?!\S)", word, unit)
    return unit.removesuffix("s").split()


def _in_our_unit(key: Key, row: Parameter, given: Given) -> float:
    """Only a percentage is converted. All else must be in the unit of the shipped table."""
    if given.is_percent and not row.unit.startswith("fraction"):
        raise wrong_unit(key, row, "%")
    if _unit(given.unit) != _unit(row.unit):
        raise wrong_unit(key, row, given.unit)
    if words(given.unit).startswith(("%", "percent")) and not given.is_percent:
        return in_range(key, row, float(f"{given.value / 100:.15g}"))
    return in_range(key, row, given.value)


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


def _unused(keys: Iterable[Key], technologies: dict[str, Rows], place: str) -> set[Key]:
    """The keys of other products. They get a warning, as nh3_ship may be meant for ammonia."""
    unused = {key for key in keys if _is_of_another_product(key, technologies)}
    if unused:
        logger.warning(
            "%s: the numbers of %s are not used, as this scenario has no such product. If they "
            "are meant for it, name them as %s does.",
            place,
            listing(sorted({technology for technology, _ in unused})),
            CHAIN_TABLE,
        )
    return unused


def _entries(table: Table, rows: dict[Key, Parameter], technologies: dict[str, Rows]) -> Entries:
    table = without_notes(table, keys_in(table), rows)
    keys = keys_in(table)
    unused = _unused(keys, technologies, table.name)
    table = table.keep(row for row, key in enumerate(keys) if key not in unused)
    column = table.find(("country", "market", "iso3"))
    column = find_countries(table) if column is None else column
    return read_entries(table, keys_in(table), rows, column, _in_our_unit, _KIND)


def _overrides(
    settings: DeliverySettings, rows: dict[Key, Parameter], technologies: dict[str, Rows]
) -> Entries:
    own = {}
    for technology, overrides in settings.costs.items():
        for parameter, given in overrides.items():
            if given is not None:
                own[row_name(technology), row_name(parameter)] = given
    for key in _unused(own, technologies, "delivery.costs"):
        del own[key]
    return read_overrides(own, rows, "delivery.costs", _KIND)
