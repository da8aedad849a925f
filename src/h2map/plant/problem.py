"""The sizing problem of one plant, and its answer. Hydrogen is at lower heating value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import HOURS_PER_YEAR, Floats
from h2map.parts.components import Component, Load

#: How long HiGHS may work on one whole network, unless the caller says otherwise.
TIME_LIMIT_S = 3600.0
#: The name of the load that every plant has.
DEMAND = "demand"

Status = Literal["optimal", "infeasible", "no_data", "failed"]


@dataclass(frozen=True, eq=False)
class Problem:
    """Size and run these components so that every bus balances in every hour, at least cost."""

    components: tuple[Component, ...]
    loads: tuple[Load, ...]
    time: NDArray[np.datetime64] | None = None
    region: str = "site"
    country: str = ""

    @property
    def hours(self) -> int:
        """The length of the series."""
        return len(self.loads[0].mw)

    @property
    def years(self) -> float:
        """The length of the series in years, by which yearly costs are scaled."""
        return self.hours / HOURS_PER_YEAR


@dataclass(frozen=True, eq=False)
class Operation:
    """An optimum hour by hour, by the name of each component."""

    sizes: Mapping[str, float]
    #: What a generator gives, a converter takes, a store gives (net) or a battery gives out.
    flows: Mapping[str, Floats]
    #: What each battery takes in, and what it spills of its inflow.
    charging: Mapping[str, Floats]
    spilling: Mapping[str, Floats]
    #: The MWh in each store and battery at the end of each hour.
    levels: Mapping[str, Floats]
    #: By bus, what one more MWh of load would cost in each hour, in USD.
    prices: Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Built:
    """One component of an optimal plant. Money and energy cover the whole series."""

    component: Component
    #: Exactly 0 if it is not built. One that costs nothing has the least size that it needs.
    size: float
    capital_usd: float
    running_usd: float
    #: The MWh that a generator gave, a converter took, or a store or battery gave out.
    #: A store or battery with no running cost has 0, as many totals are equally cheap.
    total_mwh: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A solver's answer. Unless it is optimal, nothing is built and the cost is NaN."""

    status: Status
    method: str
    reason: str = ""
    #: Every component by name, also those that a `customise` function added or changed.
    built: Mapping[str, Built] = field(default_factory=dict)
    #: The MWh that each load took.
    served_mwh: Mapping[str, float] = field(default_factory=dict)
    #: Everything. It is the sum over `built`, unless a user's network holds more than components.
    cost_usd: float = math.nan
