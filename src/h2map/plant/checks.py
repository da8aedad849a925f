"""Refuse a problem whose numbers make no sense."""

import math
from collections import Counter

import numpy as np

from h2map.errors import InputError
from h2map.parts.components import Battery, Component, Converter, Generator, Hourly, Store
from h2map.plant.problem import Problem


def called(component: Component) -> str:
    """What a message calls the component in mid-sentence: "wind", but "PV"."""
    label = component.label
    return (label.lower() if label == label.capitalize() else label) or component.name


def check_problem(problem: Problem) -> None:
    """Raise InputError unless every number of the problem makes sense."""
    if not problem.loads:
        raise InputError(f"{problem.region}: the plant has no demand. Give a demand above 0.")
    for load in problem.loads:
        _check_series(problem, load.name, load.mw, lowest=0)
    if problem.time is not None and len(problem.time) != problem.hours:
        raise InputError(
            f"{problem.region}: there are {len(problem.time)} timestamps for {problem.hours} hours "
            "of data. Give one timestamp for each hour."
        )
    if not any(load.mw.any() for load in problem.loads):
        raise InputError(f"{problem.region}: demand is zero in every hour. Give a demand above 0.")
    name, count = Counter(c.name for c in problem.components).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} parts of the plant are called {name}. Give each its own name.")
    for component in problem.components:
        _check_component(problem, component)
    check_costs(problem)


def check_costs(problem: Problem) -> None:
    """Raise InputError for costs under which no plant is the cheapest."""
    for component in problem.components:
        if not 0 <= component.yearly_cost < math.inf:
            raise InputError(
                f"The yearly cost of {called(component)} is {component.yearly_cost}. "
                "Give a number of at least 0."
            )
        cost = component.running_cost
        if isinstance(cost, np.ndarray) or not math.isfinite(cost):
            _check_series(problem, f"{called(component)} running cost", cost)
    if not any(c.yearly_cost or np.any(c.running_cost) for c in problem.components):
        raise InputError("Every cost is zero, so no plant is the cheapest. Give a cost above 0.")


def _check_component(problem: Problem, component: Component) -> None:
    name = called(component)
    if not (0 <= component.min_size <= component.max_size and component.min_size < math.inf):
        raise InputError(
            f"{problem.region}: the {name} cap is {component.max_size}. "
            f"Give at least {component.min_size:g}."
        )
    if isinstance(component, Battery):
        _check_series(problem, f"{name} inflow", component.inflow, lowest=0)
        _require(component, "hours", 0 < component.hours < math.inf, "above 0")
        _require(component, "most_charging", 0 <= component.most_charging < math.inf, "from 0")
        for field in ("charge_efficiency", "discharge_efficiency"):
            _require(component, field, 0 < getattr(component, field) <= 1, "above 0 and at most 1")
    else:
        _check_series(problem, name, component.most, lowest=0)
        _check_series(problem, f"{name} least load", component.least)
    if isinstance(component, Battery | Store):
        _require(component, "loss_per_hour", 0 <= component.loss_per_hour < 1, "from 0 to below 1")
        _require(component, "start_mwh", 0 <= (component.start_mwh or 0) < math.inf, "from 0")
    if isinstance(component, Generator):
        good = component.min_total <= component.max_total
        _require(component, "max_total", good, f"of at least {component.min_total:g}")
    if isinstance(component, Converter):
        _require(component, "outputs", all(map(math.isfinite, component.outputs.values())), "each")


def _require(component: Component, field: str, good: bool, allowed: str) -> None:
    if not good:
        raise InputError(
            f"{called(component)}: {field} is {getattr(component, field)}. Give a number {allowed}."
        )


def _check_series(problem: Problem, name: str, series: Hourly, lowest: float = -math.inf) -> None:
    if not isinstance(series, np.ndarray):
        if math.isfinite(series) and series >= lowest:
            return
        series = np.full(problem.hours, series)
    if series.shape != (problem.hours,):
        raise InputError(
            f"{problem.region}: the {name} series has {series.size} values and demand "
            f"has {problem.hours}. Give one value for each hour."
        )
    good = np.isfinite(series) & (series >= lowest)
    if not good.all():
        hour = int(good.argmin())
        allowed = f"a number of at least {lowest:g}" if lowest > -math.inf else "a number"
        raise InputError(
            f"{problem.region}: the {name} series is {series[hour]} in hour {hour + 1}. "
            f"Give {allowed} for every hour."
        )
