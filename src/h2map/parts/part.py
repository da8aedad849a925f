"""What an entry in the list of parts says, and what it is told when a plant is put together."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from h2map.arrays import Floats
from h2map.parts.components import Battery, Component, Converter, Hourly

#: A row of the cost table: a technology and one of its parameters.
Key = tuple[str, str]

#: The product that needs no converter and no tank.
GAS = "hydrogen"


@dataclass(frozen=True)
class Parameter:
    """A kind of row in the cost table. One with a default may be left out."""

    meaning: str
    unit: str
    low: float
    high: float
    default: float | None = None


@dataclass(frozen=True)
class Size:
    """The unit of a part's size, its ending in a column's name, and the unit of its price."""

    unit: str
    ending: str
    priced_per: str
    #: How many of `priced_per` make one `unit`.
    priced_units: float


MW = Size("MW", "mw", "kW", 1000)
MWH = Size("MWh", "mwh", "kWh", 1000)
T_PER_H = Size("t/h", "t_per_h", "(kg/h)", 1000)
TONNES = Size("t", "t", "t", 1)


@dataclass(frozen=True)
class Layout:
    """The choices that give a plant its shape. All regions of a scenario share them."""

    generators: tuple[str, ...] = ()
    grid: bool = False
    product: str = GAS
    compression: Literal["all", "stored"] = "all"
    balance: Literal["hourly", "yearly"] = "hourly"


@dataclass(frozen=True, eq=False)
class Conditions:
    """What a site offers and asks for, apart from the cost table."""

    #: MW of hydrogen, delivered as such or turned into the product.
    demand_mw: Floats
    #: By generator, its capacity factors and the most MW that may be built.
    output: Mapping[str, Hourly]
    max_mw: Mapping[str, float]
    grid_usd_per_mwh: Hourly = math.nan
    grid_kg_co2_per_mwh: float = math.nan
    #: The most that may be bought over the whole series.
    grid_max_mwh: float = math.inf


@dataclass(frozen=True, eq=False)
class Inputs:
    """All that a part may read to make its components: `inputs["battery", "hours"]`."""

    layout: Layout
    numbers: Mapping[Key, float]
    site: Conditions

    def __getitem__(self, key: Key) -> float:
        return self.numbers[key]

    def has(self, part: str) -> bool:
        """Whether the plant has this part."""
        return (part, "capex") in self.numbers

    @property
    def kwh_per_kg(self) -> float:
        """Hydrogen's lower heating value."""
        return self[GAS, "heating_value"]

    @property
    def mwh_per_t(self) -> float:
        """The hydrogen that goes into a tonne of the product."""
        return self.kwh_per_kg * hydrogen_per_product(self.layout, self.numbers)


def hydrogen_per_product(layout: Layout, numbers: Mapping[Key, float]) -> float:
    """The kg of hydrogen that go into a kg of the product."""
    return 1.0 if layout.product == GAS else numbers[layout.product, "hydrogen_use"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Part:
    """One entry in the list of parts: a line of the cost breakdown, with all that is said of it."""

    #: Its technology in the cost table, and the start of its columns in the results.
    name: str
    label: str
    colour: str
    #: None for something that is bought as it is used, such as water.
    size: Size | None
    #: Its rows in the cost table.
    rows: Mapping[str, Parameter] = field(default_factory=dict)
    #: Makes its components, given its name. The first of them has its size and its yearly cost.
    build: Callable[[str, Inputs], list[Component]] | None = None
    #: For a part with no size: the component that uses it, and its USD per MWh of that one.
    used_by: tuple[str, Callable[[Inputs], float]] | None = None
    #: Whether its cost is part of the cost of electricity.
    supplies_power: bool = False
    #: An optional part is in the plant only if the cost table gives its `capex`.
    optional: bool = False
    #: The part whose WACC it takes, unless the WACC table names it.
    wacc_of: str | None = None
    #: Its other names in users' tables, as a regular expression of lower-case words.
    also_called: str = ""

    @property
    def size_column(self) -> str:
        """The column of its size in the results, or "" if it has no size."""
        return f"{self.name}_{self.size.ending}" if self.size else ""

    @property
    def in_sentence(self) -> str:
        """Its label within a sentence."""
        return self.label if self.label.isupper() else self.label[0].lower() + self.label[1:]

    def units_in(self, component: Component, inputs: Inputs) -> float:
        """How much of this part one MW or MWh of its first component is."""
        if isinstance(component, Battery) and self.size == MWH:
            return component.hours
        units = 1 / inputs.mwh_per_t if self.size in (T_PER_H, TONNES) else 1.0
        if isinstance(component, Converter):  # whose size is the capacity in service
            return units / inputs.numbers.get((self.name, "availability"), 1.0)
        return units
