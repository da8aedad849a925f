"""From a list of parts to the components that the solvers read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from h2map.parts.components import Component
from h2map.parts.part import Inputs, Part


def assemble(
    parts: Sequence[Part], inputs: Inputs, yearly_usd: Mapping[str, float]
) -> dict[str, list[Component]]:
    """Each part's components, priced. `yearly_usd` is the cost of one unit of each part's size."""
    built = {}
    for part in parts:
        components = part.build(part.name, inputs) if part.build else []
        if components:
            first = components[0]
            components[0] = replace(
                first,
                yearly_cost=yearly_usd[part.name] * part.units_in(first, inputs),
                running_cost=first.running_cost + _supplies_usd_per_mwh(first, parts, inputs),
                label=part.label,
                colour=part.colour,
            )
        built[part.name] = components
    return built


def _supplies_usd_per_mwh(component: Component, parts: Sequence[Part], inputs: Inputs) -> float:
    """The cost of what a component uses up, such as the electrolyser's water."""
    uses = (part.used_by for part in parts if part.used_by)
    return sum(price(inputs) for user, price in uses if user == component.name)
