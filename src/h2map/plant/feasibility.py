"""Whether any plant can meet demand, as far as that shows without solving, and why none can."""

import math

import numpy as np

from h2map.parts.components import ELECTRICITY, Battery, Converter, Generator, Hourly, Store
from h2map.plant.checks import called
from h2map.plant.problem import Problem
from h2map.tables.text import with_and

_ROUNDING = 1e-9
#: What a generator lacks when it yields nothing, where that is not its own name.
_RESOURCES = {"pv": "sun"}


def lacks_energy(problem: Problem) -> bool:
    """Whether all the generation allowed falls short of demand even with perfect storage."""
    supplies: list[tuple[str, float]] = []
    for component in problem.components:
        if isinstance(component, Generator):
            supplies.append((component.bus, _most_mwh(problem, component)))
            if supplies[-1][1] == math.inf:
                return False
        elif isinstance(component, Battery):
            inflow_mwh = _total(problem, component.inflow)
            supplies.append((component.bus, (component.start_mwh or 0) + inflow_mwh))
        elif np.min(component.least) < 0:  # it runs backwards, or holds less than nothing
            return False
        elif isinstance(component, Store):
            supplies.append((component.bus, component.start_mwh or 0))
    worth = _electricity_per_mwh(problem)
    needs = [(load.bus, _total(problem, load.mw)) for load in problem.loads]
    if not all(bus in worth for bus, _ in supplies + needs):
        return False
    most_mwh = sum(worth[bus] * mwh for bus, mwh in supplies)
    return most_mwh < sum(worth[bus] * mwh for bus, mwh in needs) * (1 - _ROUNDING)


def _electricity_per_mwh(problem: Problem) -> dict[str, float]:
    """The least electricity behind one MWh on each bus. Empty if a converter gains on that."""
    converters = [c for c in problem.components if isinstance(c, Converter)]
    worth = {ELECTRICITY: 1.0}
    for converter in converters * len(converters):
        inputs = [(bus, -ratio) for bus, ratio in converter.outputs.items() if ratio < 0]
        inputs.append((converter.bus, 1.0))
        if all(bus in worth for bus, _ in inputs):
            taken = sum(worth[bus] * ratio for bus, ratio in inputs)
            for bus, ratio in converter.outputs.items():
                if ratio > 0:
                    worth[bus] = min(worth.get(bus, math.inf), taken / ratio)
    for converter in converters:
        given = sum(worth.get(bus, math.nan) * ratio for bus, ratio in converter.outputs.items())
        if not given <= worth.get(converter.bus, math.nan) * (1 + 1e-12):
            return {}
    return worth


def _total(problem: Problem, series: Hourly) -> float:
    if isinstance(series, np.ndarray):
        return float(series.sum(dtype=float))
    return series * problem.hours


def _most_mwh(problem: Problem, generator: Generator) -> float:
    full_load_hours = _total(problem, generator.most)
    if not full_load_hours:
        return 0.0
    return min(generator.max_size * full_load_hours, generator.max_total)


def _generators(problem: Problem) -> list[Generator]:
    return [c for c in problem.components if isinstance(c, Generator)]


def _capped_equipment(problem: Problem) -> list[str]:
    others = (c for c in problem.components if not isinstance(c, Generator))
    return [called(c) for c in others if c.max_size < math.inf]


def is_unlimited(problem: Problem) -> bool:
    """Whether no limit could explain a verdict of infeasible, which is then not to be trusted."""
    generators = _generators(problem)
    return (
        any(g.bus == ELECTRICITY and _most_mwh(problem, g) == math.inf for g in generators)
        and not any(np.any(g.least) or g.min_total > 0 for g in generators)
        and not any(c.min_size for c in problem.components)
        and not _capped_equipment(problem)
    )


def why_infeasible(problem: Problem, customise: str | None = None) -> str:
    """The reason, in plain words, why no plant meets demand."""
    generators = _generators(problem)
    if generators and not any(np.any(g.most) for g in generators):
        return f"there is {with_and([f'no {_resource(g)}' for g in generators])} in any hour"
    limits = [_limit(g) for g in generators if _most_mwh(problem, g) < math.inf]
    all_limited = bool(generators) and len(limits) == len(generators)
    if customise:
        land = f" (land caps: {', '.join(limits)})" if all_limited else ""
        return f"no plant meets demand with the changes of {customise}{land}"
    if capped := _capped_equipment(problem):
        return f"no plant meets demand within the limits on {with_and(capped + limits)}"
    if all_limited:
        return f"too little land to meet demand: the caps leave {with_and(limits)}"
    return "no plant meets demand with the minimum sizes and minimum loads of its parts"


def _resource(generator: Generator) -> str:
    return _RESOURCES.get(generator.name, called(generator))


def _limit(generator: Generator) -> str:
    if not np.any(generator.most):
        return f"no {_resource(generator)} in any hour"
    amounts = ((generator.max_size, "MW"), (generator.max_total, "MWh"))
    limits = [f"{_rounded(value)} {unit}" for value, unit in amounts if value < math.inf]
    return f"{' or '.join(limits)} of {called(generator)}"


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
