"""A plant as a linear programme in which all hours look alike.

    minimise    cost · x + size_cost · z
    subject to  now @ x[t] + before @ x[t - 1] = load[t]           in each hour t
                least[v, t] z[k] <= x[v, t] <= most[v, t] z[k]     where k is the size of v
                min_size <= z <= max_size
                min_total <= sum of x[v] <= max_total              for a few variables v

The variables x are flows and levels, and z are sizes. There is a balance for each bus and each
battery. Power is in units of the mean load, and money in units of a typical cost, so that no
tolerance depends on their scale.
"""

import math
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.parts.components import Store
from h2map.plant.banded.stencil import Stencil

#: A variable or a balance: the name of a component or bus, and which of its quantities is meant.
Key = tuple[str, str]
Mask = NDArray[np.bool_]
#: The first size is fixed at one unit of power. Bounds that are plain numbers are shares of it.
UNIT = 0


@dataclass(frozen=True, eq=False)
class Programme:
    """The arrays of the programme above. Series have one row for each variable or balance."""

    variables: dict[Key, int]
    #: Balances that hold no level come first.
    balances: dict[Key, int]
    #: Each component's size, as an index into z and a multiple of that entry.
    sizes: dict[str, tuple[int, float]]
    stencil: Stencil
    load: Floats
    cost: Floats
    #: The part of the cost that no choice changes.
    fixed_cost: float
    size_of: NDArray[np.int64]
    #: `least` and `most`, with 0 where `bounded` is false.
    shares: Floats
    bounded: Mask
    #: False where the bounds meet, as for PV at night. There, x is `least` times its size.
    movable: Mask
    #: Which variables have a limited total, and [min_total, max_total] for every variable.
    limited: Mask
    totals: Floats
    size_cost: Floats
    min_size: Floats
    max_size: Floats
    unit_mw: float
    unit_usd: float

    @property
    def hours(self) -> int:
        """The length of the series."""
        return int(self.load.shape[1])

    @property
    def closed(self) -> Mask:
        """By [side, variable, hour], whether there is a bound, also where the bounds meet."""
        return self.bounded | ~self.movable

    def bounds(self, z: Floats) -> tuple[Floats, Floats]:
        """The lower and upper bounds of x at these sizes, infinite where there are none."""
        lower, upper = self.shares * z[self.size_of, np.newaxis]
        has_lower, has_upper = self.closed
        lower[~has_lower], upper[~has_upper] = -math.inf, math.inf
        return lower, upper

    def part(self, variables: Mask, balances: Mask) -> "Programme":
        """The programme with only some of its variables and balances."""
        return replace(
            self,
            variables={key: v for v, key in enumerate(compress(self.variables, variables))},
            balances={key: i for i, key in enumerate(compress(self.balances, balances))},
            stencil=Stencil(*(matrix[np.ix_(balances, variables)] for matrix in self.stencil)),
            load=self.load[balances],
            cost=self.cost[variables],
            size_of=self.size_of[variables],
            shares=self.shares.compress(variables, axis=1),
            bounded=self.bounded.compress(variables, axis=1),
            movable=self.movable[variables],
            limited=self.limited[variables],
            totals=self.totals[:, variables],
        )


def floats_freely(store: Store) -> bool:
    """Whether any constant may be added to the store's level, at no cost."""
    free = store.yearly_cost == 0 and store.max_size == math.inf
    plain = not np.any(store.least) and bool(np.all(np.greater(store.most, 0)))
    return free and plain and store.loss_per_hour == 0 and store.start_mwh is None
