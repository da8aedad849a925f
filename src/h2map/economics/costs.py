"""One country's costs and technical data, and what each part of a plant costs a year."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from h2map.economics.annuity import annuity
from h2map.errors import InputError
from h2map.parts import rows
from h2map.parts.part import GAS, Key, Layout, Parameter, Part, hydrogen_per_product
from h2map.tables.text import listing, nearest, quote

KW_PER_MW = 1000
_FEWEST_STACK_HOURS = 1000


def rows_of(parts: Sequence[Part]) -> dict[Key, Parameter]:
    """Every row that the cost table has for these parts."""
    listed = {(part.name, name): row for part in parts for name, row in part.rows.items()}
    return listed | {(GAS, name): row for name, row in rows.HYDROGEN.items()}


@dataclass(frozen=True)
class Costs:
    """One country's numbers, in the units of the cost table: `costs["pv", "capex"]`."""

    values: Mapping[Key, float]
    layout: Layout
    #: The parts that the plant has.
    parts: tuple[Part, ...] = field(compare=False)

    def __post_init__(self) -> None:
        if self["electrolyser", "electricity_use"] < self.kwh_per_kg:
            raise InputError(
                f"An electrolyser cannot make a kg of hydrogen, which holds {self.kwh_per_kg:g} "
                f"kWh, from {self['electrolyser', 'electricity_use']:g} kWh. "
                "Raise costs.electrolyser.electricity_use."
            )
        hours = self["electrolyser", "stack_hours"]
        if 0 < hours < _FEWEST_STACK_HOURS or (self["electrolyser", "degradation"] and not hours):
            raise InputError(
                "Give costs.electrolyser.stack_hours as the full-load hours that a stack lasts, "
                "such as 60000. The electrolyser's degradation needs it too."
            )

    def __getitem__(self, key: Key) -> float:
        return self.values[key]

    def __hash__(self) -> int:
        return hash(frozenset(self.values.items()))

    @property
    def kwh_per_kg(self) -> float:
        """Hydrogen's lower heating value."""
        return self[GAS, "heating_value"]

    @property
    def hydrogen_per_product(self) -> float:
        """The kg of hydrogen that go into a kg of the product."""
        return hydrogen_per_product(self.layout, self.values)

    def changed(self, values: Mapping[Key, float], factors: Mapping[Key, float]) -> "Costs":
        """These costs with some replaced and some multiplied. Parts that it lacks are passed over.

        A result outside its range is refused.
        """
        numbers = dict(self.values)
        listed = {part.name: part.rows for part in self.parts}
        for key in {**values, **factors}:
            if key[0] not in listed:
                continue
            if key not in numbers:
                raise InputError(unknown_row(key, rows_of(self.parts)))
            factor = factors.get(key, 1.0)
            numbers[key] = values.get(key, numbers[key]) * factor
            if problem := out_of_range(key, listed[key[0]][key[1]], numbers[key]):
                raise InputError(f"Scaled by {factor:g}, {problem}. Choose a smaller change.")
        return replace(self, values=numbers)

    def yearly_usd(self, rates: Mapping[str, float]) -> dict[str, float]:
        """What one unit of each part's size costs a year.

            yearly cost = CAPEX × (1 + new stacks) × annuity(rate, lifetime) + fixed OPEX

        The defaults are those of Agora Industry and Agora Energiewende (2024), for 2030 in USD of
        2023. Each row of config/costs.csv names its source.

        Parameters
        ----------
        rates : mapping
            The real discount rate of each part, by its name. [fraction per year]

        Returns
        -------
        dict
            The cost of each part that has a size. [USD/year per MW, MWh, t/h or t]
        """
        yearly = {}
        for part in self.parts:
            if part.size:
                name, rate = part.name, rates[part.name]
                investment = self[name, "capex"] * (1 + self._new_stacks(name, rate))
                payment = investment * annuity(rate, self[name, "lifetime"])
                yearly[name] = part.size.priced_units * (payment + self.upkeep(name))
        return yearly

    def upkeep(self, part: str) -> float:
        """A part's fixed OPEX a year, in the unit of its row in the cost table.

        With `stack_hours`, every hour of use pays for its wear of the stack. The CAPEX already
        includes the first stack, so that one is taken off:

            upkeep = OPEX − CAPEX × stack cost / lifetime
        """
        if not self.values.get((part, "stack_hours")):
            return self[part, "opex"]
        first_stack = self[part, "capex"] * self[part, "stack_cost"]
        return self[part, "opex"] - first_stack / self[part, "lifetime"]

    def stack_years(self, part: str, horizon_years: float) -> list[float]:
        """The ages at which a part gets new stacks before the horizon. Most parts have none."""
        if (part, "stack_lifetime") not in self.values or self[part, "stack_hours"]:
            return []
        return renewal_years(self[part, "stack_lifetime"], horizon_years)

    def _new_stacks(self, part: str, rate: float) -> float:
        """The present cost of all replacement stacks, as a share of the CAPEX.

            stack cost × Σ (1 + rate)^−y, over the ages y in years at which a stack is replaced

        By default there is one, in year 10, at 26% of the CAPEX (Agora, 2024).

        Parameters
        ----------
        part : str
            The name of the part, such as "electrolyser".
        rate : float
            The real discount rate. [fraction]
        """
        ages = self.stack_years(part, self[part, "lifetime"])
        return sum(self[part, "stack_cost"] * (1 + rate) ** -age for age in ages)


def renewal_years(life: float, horizon: float) -> list[float]:
    """The times, in years, at which something of this life wears out before the horizon."""
    return [life * number for number in range(1, math.ceil(horizon / life - 1e-9))]


def unknown_row(key: Key, known: Collection[Key], kind: str = "technology") -> str:
    """Why a table whose rows are `known` can have no such row."""
    technology, parameter = key
    if choices := [name for part, name in known if part == technology]:
        text, kind = parameter, f"parameter of {technology}"
    else:
        text, choices = technology, list(dict.fromkeys(part for part, _ in known))
    return f"{quote(text)} is not a {kind}. Use {nearest(text, choices) or listing(choices)}."


def out_of_range(key: Key, row: Parameter, value: float) -> str:
    """What is wrong with a row's value, or "" if it is within its range."""
    if row.low <= value <= row.high:
        return ""
    return (
        f"{' '.join(key)} is {value:g}, and must be from {row.low:g} to {row.high:g} ({row.unit})"
    )
