"""Keep a battery from charging and discharging in the same hour.

While energy is spare, wasting it in the battery costs no more than curtailing it, and an interior
point method does some of each. Here all of it is curtailed. Sizes and cost stay as they are.
"""

from dataclasses import replace

import numpy as np

from h2map.parts.components import Battery, Generator
from h2map.plant.problem import Operation, Problem

#: Passes round the series, in which the level that it ends with must settle.
_PASSES = 4
_ROUNDING = 1e-7


def without_idle_cycles(problem: Problem, operation: Operation) -> Operation:
    """An equally cheap operation. A battery is left as it is if curtailing cannot replace it."""
    for battery in problem.components:
        if isinstance(battery, Battery) and not np.any(battery.running_cost):
            operation = _netted(problem, operation, battery)
    return operation


def _netted(problem: Problem, operation: Operation, battery: Battery) -> Operation:
    name, size = battery.name, operation.sizes[battery.name]
    spare = {
        g.name: np.maximum(operation.flows[g.name] - g.least * operation.sizes[g.name], 0)
        for g in problem.components
        if isinstance(g, Generator)
        and g.bus == battery.bus
        and not np.any(g.running_cost)
        and g.min_total == -np.inf
    }
    all_spare = sum(spare.values(), np.zeros(problem.hours))
    both = np.minimum(operation.charging[name], operation.flows[name])
    charging = operation.charging[name] - both
    # Netting leaves more in the battery, which then takes less at its next chance.
    saved = both * (1 / battery.discharge_efficiency - battery.charge_efficiency)
    avoidable = np.minimum(charging, all_spare) * battery.charge_efficiency
    extra, avoided, start = np.empty(problem.hours), np.empty(problem.hours), 0.0
    for _ in range(_PASSES):
        level = start
        for hour, (gain, most) in enumerate(zip(saved.tolist(), avoidable.tolist(), strict=True)):
            level = level * (1 - battery.loss_per_hour) + gain
            step = min(level, most)
            level -= step
            avoided[hour], extra[hour] = step, level
        if battery.start_mwh is not None or abs(level - start) <= _ROUNDING * size:
            break
        start = level
    else:
        return operation
    levels = operation.levels[name] + extra
    if levels.max() > size * battery.hours * (1 + _ROUNDING):
        return operation
    curtailed = avoided / battery.charge_efficiency
    share = np.divide(curtailed, all_spare, out=np.zeros(problem.hours), where=all_spare > 0)
    flows = {source: operation.flows[source] - share * mw for source, mw in spare.items()}
    return replace(
        operation,
        flows={**operation.flows, **flows, name: operation.flows[name] - both},
        charging={**operation.charging, name: charging - curtailed},
        levels={**operation.levels, name: levels},
    )
