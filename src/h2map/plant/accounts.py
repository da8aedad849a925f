"""From an optimum hour by hour to what is built and what it costs."""

from dataclasses import replace

import numpy as np

from h2map.arrays import Floats
from h2map.parts.components import LOW_PRESSURE, Battery, Component, Converter, Hourly, Store
from h2map.plant.problem import Built, Operation, Problem, Solution

#: Flows and levels below this share of the mean demand are a solver's rounding of zero.
_ROUNDING = 1e-7


def mean_demand_mw(problem: Problem) -> float:
    """The scale of the plant, against which rounding is judged."""
    return sum(float(np.abs(load.mw).mean(dtype=float)) for load in problem.loads)


def settle_sizes(problem: Problem, operation: Operation, shrink: bool = True) -> Operation:
    """Make rounding zero, and choose the sizes that cost leaves open.

    A free component gets the least size that its dispatch needs, and a free compressor at least
    the electrolyser's output. Without `shrink` the others keep their size, as a user's constraint
    may need it.
    """
    rounding = _ROUNDING * mean_demand_mw(problem)
    by_name = {component.name: component for component in problem.components}
    ties = [(c.name, c.sized_with[0]) for c in converters(problem) if c.sized_with]
    tied = {name for tie in ties for name in tie}
    free = {name for name, c in by_name.items() if not c.yearly_cost and name not in tied}
    sizes = dict(operation.sizes)
    if shrink:
        for name in free:
            sizes[name] = min(sizes[name], needed_size(by_name[name], operation))
    electrolyser, compressor = by_name.get("electrolyser"), by_name.get("compressor")
    if (
        isinstance(electrolyser, Converter)
        and isinstance(compressor, Converter)
        and compressor.name in free
        and not np.any(compressor.least)
    ):
        output_mw = sizes[electrolyser.name] * electrolyser.outputs.get(LOW_PRESSURE, 0.0)
        peak_mw = needed_size(compressor, operation)
        sizes[compressor.name] = max(output_mw, peak_mw)
    for name, component in by_name.items():
        size = sizes[name] if sizes[name] > rounding else 0.0
        sizes[name] = float(min(max(size, component.min_size), component.max_size))
    return replace(operation, sizes=sizes)


def converters(problem: Problem) -> list[Converter]:
    """The converters among the problem's components."""
    return [component for component in problem.components if isinstance(component, Converter)]


def needed_size(component: Component, operation: Operation) -> float:
    """The least size at which the component can run as it does."""
    name = component.name
    if isinstance(component, Battery):
        return max(
            _largest_ratio(operation.flows[name], 1.0),
            _largest_ratio(operation.charging[name], component.most_charging),
            _largest_ratio(operation.levels[name], component.hours),
        )
    used = operation.levels[name] if isinstance(component, Store) else operation.flows[name]
    return max(_largest_ratio(used, component.most), _largest_ratio(-used, -component.least))


def _largest_ratio(used: Floats, per_size: Hourly) -> float:
    ratios = np.divide(used, per_size, out=np.zeros(len(used)), where=np.greater(per_size, 0))
    return float(ratios.max(initial=0.0))


def solution_of(
    problem: Problem, operation: Operation, method: str, weights: Floats | None = None
) -> Solution:
    """The totals of an optimum. `weights` are the hours that each step stands for, if not 1."""
    if weights is None:
        weights = np.ones(problem.hours)
    built = {}
    for component in problem.components:
        size, mwh = operation.sizes[component.name], operation.flows[component.name] * weights
        is_idle = not size and not isinstance(component, Store)
        is_open = isinstance(component, Store | Battery) and not np.any(component.running_cost)
        if is_idle or is_open:
            mwh = np.zeros(problem.hours)
        built[component.name] = Built(
            component,
            size,
            capital_usd=component.yearly_cost * size * problem.years,
            running_usd=float((mwh * component.running_cost).sum()),
            total_mwh=float(mwh.sum()),
        )
    served_mwh = {load.name: float((load.mw * weights).sum()) for load in problem.loads}
    cost_usd = sum(part.capital_usd + part.running_usd for part in built.values())
    return Solution("optimal", method, "", built, served_mwh, cost_usd)
