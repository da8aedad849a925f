"""The five kinds of component that every plant is made of, as plain data in MW, MWh and USD.

They mean what PyPSA's Generator, Link, Store, StorageUnit and Load mean. A bus is just a name.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from h2map.arrays import Floats

#: One number for all hours, or one for each.
Hourly = float | Floats

ELECTRICITY = "electricity"
LOW_PRESSURE = "low-pressure hydrogen"
HYDROGEN = "hydrogen"


@dataclass(frozen=True, kw_only=True, eq=False)
class Sized:
    """What all components with a size share. Names are unique within a plant."""

    name: str
    bus: str
    #: USD a year for each MW of size, or each MWh for a store.
    yearly_cost: float = 0.0
    #: USD for each MWh that a generator gives, a converter takes, or a store or battery gives out.
    running_cost: Hourly = 0.0
    #: A size is fixed if these two are equal.
    min_size: float = 0.0
    max_size: float = math.inf
    #: For messages, where it differs from the name, and for the saved network.
    label: str = ""
    colour: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Generator(Sized):
    """Gives its bus between `least` and `most` times its size in each hour."""

    least: Hourly = 0.0
    most: Hourly = 1.0
    #: Limits on its output over the whole series, in MWh.
    min_total: float = -math.inf
    max_total: float = math.inf


@dataclass(frozen=True, kw_only=True, eq=False)
class Converter(Sized):
    """Takes between `least` and `most` times its size from its bus in each hour."""

    #: The MWh that other buses gain for each MWh taken. A negative one is a further input.
    outputs: Mapping[str, float]
    least: Hourly = 0.0
    most: Hourly = 1.0
    #: Another converter, and the multiple of its size that this one has, as in an inverter.
    sized_with: tuple[str, float] | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Store(Sized):
    """Holds between `least` and `most` times its size, and fills and empties at any rate."""

    loss_per_hour: float = 0.0
    least: Hourly = 0.0
    most: Hourly = 1.0
    #: The MWh in it before the first hour. With None, it ends the series as it began.
    start_mwh: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Battery(Sized):
    """Takes or gives at most its size in each hour, and holds `hours` times its size."""

    hours: float
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    loss_per_hour: float = 0.0
    start_mwh: float | None = None
    #: MW that flow in for free and may be spilled, as into a reservoir.
    inflow: Hourly = 0.0
    #: The most that it takes, as a share of its size. A reservoir with no pump has 0.
    most_charging: float = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Load:
    """Takes `mw` from its bus in each hour."""

    name: str
    bus: str
    mw: Floats


Component = Generator | Converter | Store | Battery
