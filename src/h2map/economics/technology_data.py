"""The cost tables of PyPSA's technology-data, read as they are published."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from h2map.economics import units
from h2map.economics.cost_rows import convert
from h2map.economics.costs import out_of_range, rows_of
from h2map.economics.entries import UNIT, Entries
from h2map.errors import InputError
from h2map.parts.part import GAS, MW, MWH, T_PER_H, TONNES, Key, Parameter, Part
from h2map.tables.countries import ALL
from h2map.tables.numbers import read_numbers
from h2map.tables.table import Table
from h2map.tables.text import listing, quote, words

#: Its technologies for each of our parts. The first that the table has is read.
_TECHNOLOGIES = {
    "pv": ("solar utility", "solar"),
    "wind": ("onwind",),
    "battery": ("battery storage",),
    "battery_inverter": ("battery inverter",),
    "electrolyser": ("electrolysis",),
    "compressor": ("hydrogen storage compressor",),
    "storage": (
        "hydrogen storage tank type 1",
        "hydrogen storage tank type 1 including compressor",
    ),
    "ammonia": ("haber bosch",),
    "ammonia_tank": ("nh3 l storage tank incl liquefaction",),
    "methanol": ("methanolisation",),
    "liquid_hydrogen": ("h2 liquefaction",),
    "liquid_hydrogen_tank": ("h2 l storage tank",),
}
_PARAMETERS = {"investment": "capex", "fom": "opex", "lifetime": "lifetime"}
_AIR_SEPARATION = "air separation unit"
#: The marks on its units that name the product, and a price year that is out of date.
_MARKS = re.compile(r"_(nh3|meoh|h2)\b|,.*", re.IGNORECASE)
_NUMBER = re.compile(r"\d+[.,]\d+")


def is_technology_data(table: Table) -> bool:
    """Whether a table has that project's layout."""
    return "investment" in map(words, table.texts(table.column("parameter")))


def read_technology_data(
    table: Table,
    parts: Sequence[Part],
    ours: Entries,
    usd_per: Mapping[str, float],
    notes: list[str],
) -> Entries:
    """The rows that it has for these parts. `ours` gives the heating values."""
    reader = _Reader(table, usd_per, ours)
    rows, entries, read = rows_of(parts), {}, []
    for part in parts:
        if name := reader.technology_of(part):
            source = f"{table.path.name}: {reader.spelt[name]}"
            for key, value in reader.numbers(part, name):
                if problem := out_of_range(key, rows[key], value):
                    raise InputError(f"{table.name}, {quote(reader.spelt[name])}: {problem}.")
                entries[key] = {ALL: (value, source)}
            read.append(f"{reader.spelt[name]} as {part.name}")
    if not entries:
        raise InputError(
            f"{table.name} has the layout of PyPSA's technology-data, but none of the technologies "
            "that h2map reads, such as solar-utility, onwind and electrolysis."
        )
    kept = [" ".join(key) for key in rows if key in ours and key not in entries]
    notes.append(f"{table.path.name}: read {listing(read, 30)}.")
    notes.append(
        f"{table.path.name} lacks these, so h2map's default values are used: {listing(kept, 30)}."
    )
    return entries


class _Reader:
    def __init__(self, table: Table, usd_per: Mapping[str, float], ours: Entries) -> None:
        self._table, self._usd_per, self._ours = table, usd_per, ours
        names, parameters = (table.texts(table.column(c)) for c in ("technology", "parameter"))
        self.spelt = {words(name): name for name in names}
        self._rows: dict[tuple[str, str], list[int]] = {}
        for row, (name, parameter) in enumerate(zip(names, parameters, strict=True)):
            self._rows.setdefault((words(name), words(parameter)), []).append(row)

    def technology_of(self, part: Part) -> str | None:
        """A generator of the user's goes by its own name, or by the usual one for its kind."""
        if part.name in _TECHNOLOGIES:
            names: Sequence[str] = _TECHNOLOGIES[part.name]
        elif part.wacc_of == "wind":
            names = [
                words(part.name),
                *(n for n in self.spelt if re.fullmatch(part.also_called, n)),
            ]
        else:
            names = ()
        return next((name for name in names if name and name in self.spelt), None)

    def numbers(self, part: Part, name: str) -> Iterator[tuple[Key, float]]:
        """Our rows, from those of the technology `name`."""
        found = {}
        for theirs, parameter in _PARAMETERS.items():
            if (name, theirs) in self._rows:
                found[parameter] = self._cost(part, parameter, name, theirs)
        if (name, "vom") in self._rows and part.size == MW and "variable_cost" in part.rows:
            found["variable_cost"] = self._cost(part, "variable_cost", name, "vom")
        found |= self._ratios(part, name)
        if part.name == "ammonia":
            self._add_air_separation(found, name)
        yield from (((part.name, parameter), value) for parameter, value in found.items())
        if part.name == "battery_inverter" and (round_trip := self._plain(name, "efficiency")):
            for way in ("charge_efficiency", "discharge_efficiency"):
                yield ("battery", way), math.sqrt(round_trip)

    def _cost(self, part: Part, parameter: str, name: str, theirs: str) -> float:
        row, scale = part.rows[parameter], 1.0
        if parameter == "capex" and part.size in (T_PER_H, TONNES):
            # It prices products by their energy.
            kwh_per_kg = self._heating_value(part.name.removesuffix("_tank"))
            per, scale = (MW, kwh_per_kg) if part.size == T_PER_H else (MWH, 1000 * kwh_per_kg)
            row = replace(row, unit=f"USD/{per.priced_per}")
        value = self._converted((part.name, parameter), row, name, theirs)
        return value if scale == 1 else value * scale

    def _ratios(self, part: Part, name: str) -> dict[str, float]:
        """Its efficiencies and inputs are MWh for each MWh of lower heating value."""
        hydrogen = self._heating_value(GAS)
        efficiency, found = self._plain(name, "efficiency"), {}
        if part.name == "electrolyser" and efficiency:
            found["electricity_use"] = hydrogen / efficiency
        if part.name == "compressor" and (
            use := self._plain(name, "compression electricity input")
        ):
            found["electricity_use"] = use * hydrogen
        if part.size == T_PER_H:
            product = self._heating_value(part.name)
            if use := self._plain(name, "hydrogen input"):
                found["hydrogen_use"] = use * product / hydrogen
            if use := self._plain(name, "electricity input"):
                found["electricity_use"] = use * product
        return found

    def _add_air_separation(self, found: dict[str, float], name: str) -> None:
        """Our ammonia plant includes the unit that makes its nitrogen."""
        nitrogen = (self._plain(name, "nitrogen input") or 0) * self._heating_value("ammonia")
        if "capex" in found and (_AIR_SEPARATION, "investment") in self._rows:
            row = Parameter("", "USD/(kg/h)", 0, math.inf)
            unit = self._converted(("ammonia", "capex"), row, _AIR_SEPARATION, "investment")
            found["capex"] += nitrogen * unit
        if "electricity_use" in found:
            use = self._plain(_AIR_SEPARATION, "electricity input") or 0
            found["electricity_use"] += nitrogen * use

    def _converted(self, key: Key, row: Parameter, name: str, theirs: str) -> float:
        place, value = self._value(name, theirs)
        unit = self._table.texts(self._table.column(UNIT))[place]
        if key[0] != "electrolyser":  # whose kW must be of electricity
            unit = _MARKS.sub("", unit).replace("t_N2", "t")
        try:
            return convert(key, row, value, unit, self._usd_per)
        except units.NoRateError as error:
            raise InputError(
                f"{self._table.name} is a table of PyPSA's technology-data. {error} The file does "
                "not say of which year its prices are. Euros of 2025 are worth about 1.03 USD of "
                "2023, and euros of 2020 about 1.29."
            ) from None
        except ValueError as error:
            raise self._table.error(place, None, str(error)) from None

    def _plain(self, name: str, parameter: str) -> float | None:
        return self._value(name, parameter)[1] if (name, parameter) in self._rows else None

    def _value(self, name: str, parameter: str) -> tuple[int, float]:
        places = self._rows[name, parameter]
        rows = self._table.keep(places)
        column = rows.column("value")
        try:
            values = read_numbers(rows, column, small=parameter != "investment").values
        except InputError:  # Only the column's other cells can show what 1,383 means.
            values = read_numbers(self._numbers_and(places), column).values[: len(places)]
        if len(set(values)) > 1:
            problem = (
                f"an earlier row gives {name} another {parameter}. Keep one year and one case."
            )
            raise rows.error(len(places) - 1, None, problem)
        return places[0], float(values[0])

    def _numbers_and(self, places: list[int]) -> Table:
        """These rows, and after them all others whose value looks like a number."""
        texts = self._table.texts(self._table.column("value"))
        others = [row for row, text in enumerate(texts) if _NUMBER.fullmatch(text)]
        return self._table.keep([*places, *others])

    def _heating_value(self, name: str) -> float:
        return self._ours[name, "heating_value"][ALL][0]
