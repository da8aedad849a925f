"""One site's plant before it is sized: its parts, priced and joined into a problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from h2map.economics.costs import Costs
from h2map.parts import build
from h2map.parts.assemble import assemble
from h2map.parts.components import Component, Load
from h2map.parts.part import Conditions, Inputs
from h2map.plant.problem import DEMAND, Problem


@dataclass(frozen=True, eq=False)
class Plan:
    """Replace `costs` or `rates` to get the same site's plant under other assumptions."""

    costs: Costs
    rates: Mapping[str, float]
    conditions: Conditions
    time: NDArray[np.datetime64] | None = None
    region: str = "site"
    country: str = ""
    #: The generators that the site has no series for. They are not built.
    absent: tuple[str, ...] = ()

    @cached_property
    def inputs(self) -> Inputs:
        """What the parts read."""
        return Inputs(self.costs.layout, self.costs.values, self.conditions)

    @cached_property
    def components(self) -> dict[str, list[Component]]:
        """The components of each part."""
        return assemble(self.costs.parts, self.inputs, self.costs.yearly_usd(self.rates))

    @cached_property
    def problem(self) -> Problem:
        """What the solvers size."""
        layout = self.costs.layout
        components = [each for own in self.components.values() for each in own]
        demand = Load(name=DEMAND, bus=build.demand_bus(layout), mw=self.conditions.demand_mw)
        return Problem(
            (*components, *build.buyer(layout)), (demand,), self.time, self.region, self.country
        )
