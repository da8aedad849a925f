"""A plant as a linear programme in which all hours look alike.

    minimise    cost · x + size_cost · z
    subject to  now @ x[t] + before @ x[t - 1] = load[t]           in each hour t
                least[v, t] z[k] <= x[v, t] <= most[v, t] z[k]     where k is the size of v
                min_size <= z <= max_size

The variables x are flows and levels, and z are sizes. There is a balance for each bus, each
battery and each limit on a total, whose running sum is just another level. Power is in units of
the mean load, and money in units of a typical cost, so that no tolerance depends on their scale.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.parts.components import Store
from h2map.plant.banded.stencil import Stencil

#: A variable or a balance: the name of a component or bus, and which of its quantities is meant.
Key = tuple[str, str]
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
    bounded: NDArray[np.bool_]
    #: False where the bounds meet, as for PV at night. There, x is `least` times its size.
    movable: NDArray[np.bool_]
    size_cost: Floats
    min_size: Floats
    max_size: Floats
    unit_mw: float
    unit_usd: float


def floats_freely(store: Store) -> bool:
    """Whether any constant may be added to the store's level, at no cost."""
    free = store.yearly_cost == 0 and store.max_size == math.inf
    plain = not np.any(store.least) and bool(np.all(np.greater(store.most, 0)))
    return free and plain and store.loss_per_hour == 0 and store.start_mwh is None
