"""The cost table: read from a file, in our units, with the overrides of the config."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from h2map.config.cost_sets import CostSet, cost_set
from h2map.config.costs import SHIPPED_TABLE, CostSettings
from h2map.economics.cost_rows import Share, read_rows
from h2map.economics.cost_sets import SETS_TABLE, scaled_to
from h2map.economics.costs import Costs, rows_of
from h2map.economics.entries import OVERRIDE as OVERRIDE
from h2map.economics.entries import UNIT, Entries, lay_over, read_overrides
from h2map.economics.technology_data import is_technology_data, read_technology_data
from h2map.errors import InputError
from h2map.files import WORKFLOW, locate
from h2map.parts.catalogue import PRODUCTS, parts_of
from h2map.parts.part import GAS, Key, Layout, Part
from h2map.tables.countries import ALL
from h2map.tables.table import Table, has, read_table
from h2map.tables.text import listing, nearest

if TYPE_CHECKING:
    import pandas as pd

#: The rows of the products that come with h2map. The user's cost table goes over them.
PRODUCT_TABLE = "config/products.csv"

_COLUMNS = has("technology", "parameter", "value", UNIT)
_STUDY = "Agora Industry and Agora Energiewende (2024)"
_LOW_END = (
    "The electrolyser's default CAPEX, 648 USD/kW, is at the low end: other sources give 1,200 to "
    "1,940 for 2030. Set `costs: middle` or `costs: high` to see the effect."
)


@dataclass(frozen=True)
class CostTable:
    """Every number's value and source, by country or for `all` that have none of their own."""

    path: Path
    layout: Layout
    #: The parts that the plant has.
    parts: tuple[Part, ...]
    entries: Mapping[Key, Mapping[str, tuple[float, str]]]
    #: Where its numbers come from, in a few words.
    label: str
    notes: tuple[str, ...] = ()
    #: The CAPEX of the product's converter that comes with h2map, and its source.
    shipped_product_capex: tuple[float, str] | None = None

    @property
    def has_shipped_product(self) -> bool:
        """Whether the CAPEX of the product's converter is the one that comes with h2map."""
        used = self.entries.get((self.layout.product, "capex"), {}).get(ALL)
        return used is not None and used == self.shipped_product_capex

    def for_country(self, iso3: str) -> Costs:
        """The numbers that hold in a country."""
        values, missing = {}, []
        for key, row in rows_of(self.parts).items():
            given = self.entries.get(key, {})
            value, _ = given.get(iso3) or given.get(ALL) or (row.default, "")
            if value is None:
                missing.append(" ".join(key))
            else:
                values[key] = value
        if missing:
            raise InputError(
                f"{self.path} has no {listing(missing)} for {iso3}. "
                "Add a row for that country, or one whose country is all."
            )
        return Costs(values, self.layout, self.parts)

    def to_frame(self) -> "pd.DataFrame":
        """The table as it is used. The source of an overridden number says that it is one."""
        import pandas as pd

        rows = [
            (*key, country, value, row.unit, source)
            for key, row in rows_of(self.parts).items()
            for country, (value, source) in self.entries.get(key, {}).items()
        ]
        columns = ["technology", "parameter", "country", "value", "unit", "source"]
        return pd.DataFrame(rows, columns=columns)


def cost_files(settings: CostSettings, layout: Layout) -> list[Path]:
    """The tables that costs are read from."""
    own = [WORKFLOW / SHIPPED_TABLE, SETS_TABLE] if cost_set(settings.table) else []
    products = [locate(PRODUCT_TABLE)] if layout.product in PRODUCTS else []
    return [*products, *(own or [locate(settings.table)])]


def read_costs(settings: CostSettings, layout: Layout | None = None) -> CostTable:
    """The cost table for a plant of this layout, in our units and with the config's overrides."""
    layout = layout or Layout()
    possible, chosen = parts_of(layout), cost_set(settings.table)
    path = WORKFLOW / SHIPPED_TABLE if chosen else locate(settings.table)
    usd_per = settings.usd_per or {}
    notes: list[str] = []
    entries: Entries = {}
    if layout.product in PRODUCTS:
        entries = read_rows(_open(locate(PRODUCT_TABLE)), possible, usd_per, notes)
    product_capex = entries.get((layout.product, "capex"), {}).get(ALL)
    own = shipped = read_rows(_open(WORKFLOW / SHIPPED_TABLE), possible, {}, [])
    if path.resolve() != (WORKFLOW / SHIPPED_TABLE).resolve():
        table = _open(path)
        if is_technology_data(table):
            lay_over(entries, shipped)
            own = read_technology_data(table, possible, entries, usd_per, notes)
        else:
            own = read_rows(table, possible, usd_per, notes)
    lay_over(entries, own)
    if chosen:
        lay_over(entries, scaled_to(chosen, entries))
    elif _values(own) == _values(shipped):
        chosen = CostSet()
    lay_over(entries, _overrides(settings, possible))
    _resolve_shares(entries)

    named = {technology for technology, _ in entries}
    parts = tuple(part for part in possible if part.name in named or not part.optional)
    _check_complete(path, entries, parts, layout)
    label = _label(chosen) if chosen else path.name
    rates = [f"1 {currency} = {usd:g} USD" for currency, usd in usd_per.items()]
    notes += _notes(entries, chosen)
    label = ", ".join([label, *rates])
    return CostTable(path, layout, parts, entries, label, tuple(notes), product_capex)


def _open(path: Path) -> Table:
    return read_table(path, _COLUMNS, "technology, parameter, value and unit")


def _values(entries: Entries) -> dict[tuple[Key, str], float]:
    return {(key, country): entries[key][country][0] for key in entries for country in entries[key]}


def _label(chosen: CostSet) -> str:
    label = f"for {chosen.year} in 2023 USD, after {_STUDY}"
    if chosen.year != CostSet().year:
        label += " and the trends of PyPSA technology-data"
    if chosen.level != CostSet().level:
        label += f", with the electrolyser at a {chosen.level} cost"
    return label


def _notes(entries: Entries, chosen: CostSet | None) -> list[str]:
    """What users of the shipped costs should know."""

    def is_shipped(part: str) -> bool:
        return any(source != OVERRIDE for _, source in entries[part, "capex"].values())

    notes = []
    if chosen == CostSet() and is_shipped("electrolyser"):
        notes.append(_LOW_END)
    if chosen and ("battery_inverter", "capex") in entries and is_shipped("battery"):
        notes.append(
            "The battery's CAPEX in the shipped table already includes an inverter. Set "
            "costs.battery.capex to the price of the cells, so that it does not count twice."
        )
    if any(value for value, _ in entries.get(("pv", "degradation"), {}).values()):
        notes.append(
            "The default pv.correction_factor already includes a degradation of 0.5% a year. If "
            "your profiles come from weather, raise that factor, so that it does not count twice."
        )
    return notes


def _resolve_shares(entries: Entries) -> None:
    """Turn each OPEX that is a share of the CAPEX into money, country by country."""
    for (technology, parameter), opex in list(entries.items()):
        capex = entries.get((technology, "capex"), {})
        if parameter != "opex" or not any(isinstance(value, Share) for value, _ in opex.values()):
            continue
        resolved = {}
        for country in {**opex, **capex}:
            own, price = opex.get(country) or opex.get(ALL), capex.get(country) or capex.get(ALL)
            if own and not isinstance(own[0], Share):
                resolved[country] = own
            elif own and price:
                resolved[country] = (own[0] * price[0], f"{own[1]}; {100 * own[0]:g}% of capex")
        entries[technology, parameter] = resolved


def _overrides(settings: CostSettings, parts: Sequence[Part]) -> Entries:
    rows = rows_of(parts)
    names = {technology for technology, _ in rows}
    # The others are meant for another scenario.
    own = {key: given for key, given in settings.overrides().items() if key[0] in names}
    return read_overrides(own, rows, "costs")


def _check_complete(path: Path, entries: Entries, parts: Sequence[Part], layout: Layout) -> None:
    rows = rows_of(parts)
    missing = [key for key, row in rows.items() if row.default is None and not entries.get(key)]
    if not missing:
        return
    product = layout.product
    if missing[0] == (product, "capex") and product not in PRODUCTS:
        shipped = [name.replace("_", "-") for name in (GAS, *PRODUCTS)]
        meant = nearest(product, shipped)
        advice = f"Did you mean {meant}?" if meant else f"Choose one of {listing(shipped)}."
        raise InputError(
            f"The product {product} has no costs. {advice} For a product of your own, give "
            f"{listing(name for part, name in missing if part == product)} under costs.{product}."
        )
    raise InputError(
        f"{path} lacks {listing(' '.join(key) for key in missing)}. Add the rows as in "
        f"config/costs.csv, or set them in the config, as in costs.{'.'.join(missing[0])} "
        f"(in {rows[missing[0]].unit})."
    )
