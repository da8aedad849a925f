"""The cost table, and the yearly costs and technical data of one country's plant."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from h2map.config.economics import CostSettings, Overrides
from h2map.economics import units
from h2map.economics.annuity import annuity
from h2map.errors import InputError
from h2map.files import locate
from h2map.plant.problem import Technology, UnitCosts
from h2map.tables.countries import ALL, by_country, to_iso3
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table, has, read_table
from h2map.tables.text import listing, nearest, quote, words

if TYPE_CHECKING:
    import pandas as pd

#: A technology and one of its parameters.
Key = tuple[str, str]

KW_PER_MW = 1000
OVERRIDE = "override in the config"

#: The unit, lowest and highest value of every number of the model.
SPECS: dict[Key, tuple[str, float, float]] = {
    (technology, parameter): section.spec(parameter)
    for technology, section in CostSettings()
    if isinstance(section, Overrides)
    for parameter in type(section).model_fields
}

_EVERYWHERE = {"", ALL, "default", "elsewhere", "other", "others", "global", "world"}
_SPELLINGS = {"electrolyzer": "electrolyser", "solar": "pv", "solar_pv": "pv"}
_UNIT = ("unit", "units")
_COLUMNS = has("technology", "parameter", "value", _UNIT)


@dataclass(frozen=True)
class Costs:
    """One country's numbers, in the units of the cost table: `costs["pv", "capex"]`."""

    values: Mapping[Key, float]

    def __post_init__(self) -> None:
        if self["electrolyser", "electricity_use"] < self.kwh_per_kg:
            raise InputError(
                f"An electrolyser cannot make a kg of hydrogen, which holds {self.kwh_per_kg:g} "
                f"kWh, from {self['electrolyser', 'electricity_use']:g} kWh. "
                "Raise costs.electrolyser.electricity_use."
            )

    def __getitem__(self, key: Key) -> float:
        return self.values[key]

    def __hash__(self) -> int:
        return hash(frozenset(self.values.items()))

    @property
    def kwh_per_kg(self) -> float:
        """Hydrogen's lower heating value."""
        return self["hydrogen", "heating_value"]

    def scaled(self, factors: Mapping[Key, float]) -> "Costs":
        """These costs with some multiplied. A result outside its range is refused."""
        values = dict(self.values)
        for key, factor in factors.items():
            if key not in values:
                raise InputError(_unknown(*key))
            values[key] *= factor
            if problem := _out_of_range(key, values[key]):
                raise InputError(f"Scaled by {factor:g}, {problem}. Narrow the change.")
        return Costs(values)

    def technology(self) -> Technology:
        """Efficiencies and losses, as the solvers take them."""
        return Technology(
            electrolyser_efficiency=self.kwh_per_kg / self["electrolyser", "electricity_use"],
            compressor_mwh_per_mwh=self["compressor", "electricity_use"] / self.kwh_per_kg,
            battery_hours=self["battery", "hours"],
            charge_efficiency=self["battery", "charge_efficiency"],
            discharge_efficiency=self["battery", "discharge_efficiency"],
            battery_loss_per_hour=self["battery", "standing_loss"],
            storage_loss_per_hour=self["storage", "standing_loss"],
        )

    def unit_costs(self, rates: Mapping[str, float]) -> UnitCosts:
        """Yearly costs per MW or MWh, at each technology's discount rate (a fraction)."""
        values = self.values

        def yearly(part: str, replacements: float = 0.0) -> float:
            investment = values[part, "capex"] * (1 + replacements)
            payment = investment * annuity(rates[part], values[part, "lifetime"])
            return KW_PER_MW * (payment + values[part, "opex"])

        return UnitCosts(
            pv_per_mw=yearly("pv"),
            wind_per_mw=yearly("wind"),
            battery_per_mwh=yearly("battery"),
            electrolyser_per_mw=yearly("electrolyser", self._new_stacks(rates["electrolyser"])),
            compressor_per_mw=yearly("compressor"),
            storage_per_mwh=yearly("storage"),
            # kg of water per kWh is also m³ per MWh.
            water_usd_per_mwh=values["water", "use"] / self.kwh_per_kg * values["water", "price"],
            battery_usd_per_mwh_discharged=values["battery", "discharge_cost"],
        )

    def _new_stacks(self, rate: float) -> float:
        """The present cost of all stacks bought before the end of life, as a share of capex."""
        interval = self["electrolyser", "stack_lifetime"]
        count = math.ceil(self["electrolyser", "lifetime"] / interval - 1e-9) - 1
        discounts = sum((1 + rate) ** (-interval * (i + 1)) for i in range(count))
        return self["electrolyser", "stack_cost"] * discounts


@dataclass(frozen=True)
class CostTable:
    """Every number's value and source, by country or for `all` that have none of their own."""

    path: Path
    entries: Mapping[Key, Mapping[str, tuple[float, str]]]

    def for_country(self, iso3: str) -> Costs:
        """The numbers that hold in a country."""
        found = {key: rows.get(iso3) or rows.get(ALL) for key, rows in self.entries.items()}
        if missing := [" ".join(key) for key, entry in found.items() if entry is None]:
            raise InputError(
                f"{self.path} has no {listing(missing)} for {iso3}. "
                "Add a row for that country, or one whose country is all."
            )
        return Costs({key: entry[0] for key, entry in found.items() if entry})

    def to_frame(self) -> "pd.DataFrame":
        """The table as it is used. The source of an overridden number says that it is one."""
        import pandas as pd

        rows = [
            (*key, country, value, SPECS[key][0], source)
            for key, entries in self.entries.items()
            for country, (value, source) in entries.items()
        ]
        columns = ["technology", "parameter", "country", "value", "unit", "source"]
        return pd.DataFrame(rows, columns=columns)


def read_costs(settings: CostSettings) -> CostTable:
    """The cost table, in our units and with the config's overrides."""
    path = locate(settings.table)
    entries = _entries(read_table(path, _COLUMNS, "technology, parameter, value and unit"))
    for key in SPECS:
        override = getattr(getattr(settings, key[0]), key[1])
        if override is not None:
            given = override if isinstance(override, dict) else {ALL: override}
            values = by_country(given, f"costs.{'.'.join(key)}", _country)
            rows = {country: (value, OVERRIDE) for country, value in values.items()}
            # A number for all countries also replaces those that the table has for single ones.
            entries[key] = rows if ALL in rows else entries[key] | rows
    if missing := [" ".join(key) for key, rows in entries.items() if not rows]:
        raise InputError(
            f"{path} lacks {listing(missing)}. Start from a copy of config/costs.csv, "
            "or change single numbers under costs in the config."
        )
    return CostTable(path, entries)


def _country(text: str) -> str | None:
    return ALL if words(text) in _EVERYWHERE else to_iso3(text)


def _name(text: str) -> str:
    name = words(text).replace(" ", "_")
    return _SPELLINGS.get(name, name)


def _unknown(technology: str, parameter: str) -> str:
    choices = [known for part, known in SPECS if part == technology]
    text, kind = (
        (parameter, f"parameter of {technology}") if choices else (technology, "technology")
    )
    choices = choices or list(dict.fromkeys(part for part, _ in SPECS))
    return f"{quote(text)} is not a {kind}. Use {nearest(text, choices) or listing(choices)}."


def _out_of_range(key: Key, value: float) -> str:
    unit, low, high = SPECS[key]
    if low <= value <= high:
        return ""
    return f"{' '.join(key)} is {value:g}, and must be from {low:g} to {high:g} ({unit})"


def _entries(table: Table) -> dict[Key, dict[str, tuple[float, str]]]:
    value_column, unit_column = table.column("value"), table.column(_UNIT)
    filled = zip(table.texts(value_column), table.texts(unit_column), strict=True)
    table = table.keep(i for i, cells in enumerate(filled) if any(cells))  # others are notes
    numbers = read_numbers(table, value_column)
    country_column = table.find(lambda name: name.startswith(("countr", "iso", "region")))
    columns = [table.column("technology"), table.column("parameter"), country_column, unit_column]
    rows = zip(*map(table.texts, [*columns, table.find(("source", "sources"))]), strict=True)

    entries: dict[Key, dict[str, tuple[float, str]]] = {key: {} for key in SPECS}
    first_rows: dict[tuple[Key, str], int] = {}
    for row, (technology, parameter, place, unit, source) in enumerate(rows):
        key, country = (_name(technology), _name(parameter)), _country(place)
        if key not in SPECS:
            raise table.error(row, None, _unknown(*key))
        if country is None:
            problem = f"{quote(place)} is not a country. Use its ISO3 code, or all."
            raise table.error(row, country_column, problem)
        try:
            value = _convert(key, numbers.values[row], unit, numbers.percent[row], table.sheet)
        except ValueError as error:
            raise table.error(row, None, str(error)) from None
        first_row = first_rows.setdefault((key, country), table.row_numbers[row])
        if entries[key].setdefault(country, (value, source))[0] != value:
            problem = f"row {first_row} gives {' '.join(key)} for {country} another value."
            raise table.error(row, None, f"{problem} Keep one.")
    return entries


def _convert(key: Key, value: float, unit: str, has_percent_sign: bool, sheet: str) -> float:
    """A row's value in our unit, and within its range."""
    ours = SPECS[key][0]
    factor = units.factor(unit, ours, of_hydrogen=key[0] in ("compressor", "storage"))
    if factor is None or (has_percent_sign and not ours.startswith("fraction")):
        given = quote("%" if has_percent_sign else unit)
        raise ValueError(f"{' '.join(key)} cannot be read in {given}. Convert it to {ours}.")
    if sheet and factor == 0.01 and 0 < value <= 1 and not has_percent_sign:
        # A workbook holds a cell that shows 26% as 0.26.
        raise ValueError(f"{value:g} may be {value:g}% or {100 * value:g}%. Give it in {ours}.")
    value = float(f"{value * (1 if has_percent_sign else factor):.15g}")
    if problem := _out_of_range(key, value):
        raise ValueError(f"{problem}. Check the value and its unit.")
    return value
