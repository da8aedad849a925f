"""What the plants make: its name in words, the columns of its cost, and their unit."""

import math
from dataclasses import dataclass

from h2map.parts.part import GAS


@dataclass(frozen=True)
class Product:
    """Hydrogen gas is priced per kg, and every other product per tonne."""

    name: str = GAS
    #: Its lower heating value. NaN if it is no fuel, or if that is not known here.
    kwh_per_kg: float = math.nan

    @property
    def is_gas(self) -> bool:
        """Whether it is hydrogen gas, whose cost is the LCOH."""
        return self.name == GAS

    @property
    def is_fuel(self) -> bool:
        """Whether it has a cost per MWh."""
        return self.kwh_per_kg > 0

    @property
    def words(self) -> str:
        """Its name within a sentence."""
        return self.name.replace("_", " ")

    @property
    def mass(self) -> str:
        """The unit in which it is sold."""
        return "kg" if self.is_gas else "t"

    @property
    def unit(self) -> str:
        """The unit of its cost."""
        return f"USD/{self.mass}"

    @property
    def mwh_per_mass(self) -> float:
        """The energy in one `mass` of it."""
        return self.kwh_per_kg / 1000 if self.is_gas else self.kwh_per_kg

    @property
    def cost_label(self) -> str:
        """Its cost as a short heading."""
        return "LCOH" if self.is_gas else f"Cost of {self.words}"

    @property
    def cost_column(self) -> str:
        """The column of its whole cost."""
        return self.cost("")

    @property
    def energy_cost_column(self) -> str:
        """The column of its whole cost per MWh."""
        return self.cost_column.removesuffix(self.mass) + "mwh"

    def cost(self, figure: str) -> str:
        """The column of a figure of its cost, such as `p10` or `change`."""
        return self.column(f"{'lcoh' if self.is_gas else 'cost'}_{figure}".rstrip("_"))

    def column(self, name: str) -> str:
        """The column of a part's cost, or of a price, in its unit."""
        return f"{name}_usd_per_{self.mass}"

    def amount(self, unit: str = "t") -> str:
        """The column of how much is made in a year, in `t` or `mt`."""
        return f"{GAS if self.is_gas else 'product'}_{unit}_per_year"

    def price(self, value: float) -> str:
        """A cost in its unit, as a number in a sentence."""
        return f"{value:.2f}" if self.is_gas else f"{value:,.0f}"
