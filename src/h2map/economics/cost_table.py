"""The cost table: read from a file, in our units, with the overrides of the config."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from h2map.config.costs import CostSettings, numbers_of
from h2map.economics import units
from h2map.economics.costs import Costs, out_of_range, rows_of, unknown_row
from h2map.errors import InputError
from h2map.files import locate
from h2map.parts.catalogue import PRODUCTS, known_parts, parts_of
from h2map.parts.part import GAS, Key, Layout, Parameter, Part
from h2map.tables.countries import ALL, by_country, to_iso3
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table, has, read_table
from h2map.tables.text import listing, nearest, quote, words

if TYPE_CHECKING:
    import pandas as pd

#: By row and country: the value, and its source.
Entries = dict[Key, dict[str, tuple[float, str]]]

OVERRIDE = "override in the config"
#: The rows of the products that come with h2map. The user's cost table goes over them.
PRODUCT_TABLE = "config/products.csv"

_EVERYWHERE = {"", ALL, "default", "elsewhere", "other", "others", "global", "world"}
_SPELLINGS = {"electrolyzer": "electrolyser", "solar": "pv", "solar_pv": "pv"}
_UNIT = ("unit", "units")
_COLUMNS = has("technology", "parameter", "value", _UNIT)


@dataclass(frozen=True)
class CostTable:
    """Every number's value and source, by country or for `all` that have none of their own."""

    path: Path
    layout: Layout
    #: The parts that the plant has.
    parts: tuple[Part, ...]
    entries: Mapping[Key, Mapping[str, tuple[float, str]]]
    notes: tuple[str, ...] = ()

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
    """The tables that costs are read from. A later one goes over an earlier one."""
    if layout.product in PRODUCTS:
        return [locate(PRODUCT_TABLE), locate(settings.table)]
    return [locate(settings.table)]


def read_costs(settings: CostSettings, layout: Layout | None = None) -> CostTable:
    """The cost table for a plant of this layout, in our units and with the config's overrides."""
    layout = layout or Layout()
    possible = parts_of(layout)
    entries: Entries = {}
    notes: list[str] = []
    for path in cost_files(settings, layout):
        table = read_table(path, _COLUMNS, "technology, parameter, value and unit")
        _lay_over(entries, _entries(table, possible, notes))
    _lay_over(entries, _overrides(settings, possible))
    named = {technology for technology, _ in entries}
    parts = tuple(part for part in possible if part.name in named or not part.optional)
    _check_complete(path, entries, parts, layout)
    return CostTable(path, layout, parts, entries, tuple(notes))


def _lay_over(entries: Entries, later: Entries) -> None:
    """A number for all countries also replaces the earlier ones for single countries."""
    for key, given in later.items():
        entries[key] = given if ALL in given else entries.get(key, {}) | given


def _overrides(settings: CostSettings, parts: Sequence[Part]) -> Entries:
    rows = rows_of(parts)
    names = {technology for technology, _ in rows}
    entries: Entries = {}
    for key, override in settings.overrides().items():
        if key[0] not in names:
            continue  # it is meant for another scenario
        setting = f"costs.{'.'.join(key)}"
        if key not in rows:
            raise InputError(f"{setting}: {unknown_row(key, parts)}")
        for number in numbers_of(override):
            if problem := out_of_range(key, rows[key], number):
                raise InputError(f"{setting}: {problem}. Check the value and its unit.")
        given = override if isinstance(override, dict) else {ALL: override}
        values = by_country(given, setting, _country)
        entries[key] = {country: (value, OVERRIDE) for country, value in values.items()}
    return entries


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


def _country(text: str) -> str | None:
    return ALL if words(text) in _EVERYWHERE else to_iso3(text)


def _name(text: str) -> str:
    name = words(text).replace(" ", "_")
    return _SPELLINGS.get(name, name)


def _entries(table: Table, parts: Sequence[Part], notes: list[str]) -> Entries:
    value_column, unit_column = table.column("value"), table.column(_UNIT)
    filled = zip(table.texts(value_column), table.texts(unit_column), strict=True)
    table = table.keep(i for i, cells in enumerate(filled) if any(cells))  # others are notes
    table = _rows_for(table, parts, notes)
    numbers = read_numbers(table, value_column)
    country_column = table.find(lambda name: name.startswith(("countr", "iso", "region")))
    columns = [table.column("technology"), table.column("parameter"), country_column, unit_column]
    lines = zip(*map(table.texts, [*columns, table.find(("source", "sources"))]), strict=True)

    rows = rows_of(parts)
    entries: Entries = {}
    first_rows: dict[tuple[Key, str], int] = {}
    for row, (technology, parameter, place, unit, source) in enumerate(lines):
        key, country = (_name(technology), _name(parameter)), _country(place)
        if key not in rows:
            raise table.error(row, None, unknown_row(key, parts))
        if country is None:
            problem = f"{quote(place)} is not a country. Use its ISO3 code, or all."
            raise table.error(row, country_column, problem)
        try:
            given, is_percent = numbers.values[row], numbers.percent[row]
            value = _convert(key, rows[key], given, unit, is_percent, table.sheet)
        except ValueError as error:
            raise table.error(row, None, str(error)) from None
        first_row = first_rows.setdefault((key, country), table.row_numbers[row])
        if entries.setdefault(key, {}).setdefault(country, (value, source))[0] != value:
            problem = f"row {first_row} gives {' '.join(key)} for {country} another value."
            raise table.error(row, None, f"{problem} Keep one.")
    return entries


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
            "does not have. Name a further generator under `generators`."
        )
    left_out = {*strangers, *(known - own)}
    return table.keep(row for row, name in enumerate(names) if name not in left_out)


def _convert(
    key: Key, row: Parameter, value: float, unit: str, has_percent_sign: bool, sheet: str
) -> float:
    """A row's value in our unit, and within its range."""
    ours = row.unit
    factor = units.factor(unit, ours, of_hydrogen=key[0] in ("compressor", "storage"))
    if factor is None or (has_percent_sign and not ours.startswith("fraction")):
        given = quote("%" if has_percent_sign else unit)
        raise ValueError(f"{' '.join(key)} cannot be read in {given}. Convert it to {ours}.")
    if sheet and factor == 0.01 and 0 < value <= 1 and not has_percent_sign:
        # A workbook holds a cell that shows 26% as 0.26.
        raise ValueError(f"{value:g} may be {value:g}% or {100 * value:g}%. Give it in {ours}.")
    value = float(f"{value * (1 if has_percent_sign else factor):.15g}")
    if problem := out_of_range(key, row, value):
        raise ValueError(f"{problem}. Check the value and its unit.")
    return value
