"""What can be said of a problem without solving it."""

import math

import numpy as np

from h2map.errors import InputError
from h2map.plant.problem import Problem, Technology, UnitCosts


def check_problem(problem: Problem) -> None:
    """Raise InputError unless every number of the problem makes sense."""
    hours = np.size(problem.demand_mw)
    for name, series in (("PV", problem.pv), ("wind", problem.wind), ("demand", problem.demand_mw)):
        if np.shape(series) != (hours,):
            raise InputError(
                f"{problem.region}: the {name} series has {np.size(series)} values and demand "
                f"has {hours}. Give one value for each hour."
            )
        good = np.isfinite(series) & (series >= 0)
        if not good.all():
            hour = int(good.argmin())
            raise InputError(
                f"{problem.region}: the {name} series is {series[hour]} in hour {hour + 1}. "
                "Give a number of at least 0 for every hour."
            )
    if problem.time is not None and len(problem.time) != hours:
        raise InputError(f"{problem.region}: {len(problem.time)} times for {hours} hours of data.")
    if not problem.demand_mw.any():
        raise InputError(f"{problem.region}: demand is zero in every hour. Give a demand above 0.")
    for name, cap_mw in (("PV", problem.pv_max_mw), ("wind", problem.wind_max_mw)):
        if not cap_mw >= 0:
            raise InputError(f"{problem.region}: the {name} cap is {cap_mw} MW. Give at least 0.")
    check_costs(problem.costs)
    _check_technology(problem.technology)


def check_costs(costs: UnitCosts) -> None:
    """Raise InputError for costs under which no plant is the cheapest."""
    for name, value in vars(costs).items():
        if not 0 <= value < math.inf:
            raise InputError(f"The cost {name} is {value}. Give a number of at least 0.")
    if not any(vars(costs).values()):
        raise InputError("Every cost is zero, so no plant is the cheapest. Give a cost above 0.")


def _check_technology(technology: Technology) -> None:
    for name, value in vars(technology).items():
        if name.endswith("efficiency"):
            good, allowed = 0 < value <= 1, "above 0 and at most 1"
        elif name.endswith("loss_per_hour"):
            good, allowed = 0 <= value < 1, "of at least 0 and below 1"
        elif name == "battery_hours":
            good, allowed = 0 < value < math.inf, "above 0"
        else:
            good, allowed = 0 <= value < math.inf, "of at least 0"
        if not good:
            raise InputError(f"{name} is {value}. Give a number {allowed}.")


def beyond_cuts(technology: Technology, costs: UnitCosts, customise: str | None = None) -> str:
    """The feature that only `lp` can model, or "" if `cuts` is exact."""
    if customise:
        return f"the customise function {customise}"
    if technology.battery_loss_per_hour:
        return "a standing loss of the battery"
    if technology.storage_loss_per_hour:
        return "a standing loss of the hydrogen store"
    if costs.battery_usd_per_mwh_discharged:
        return "a cost of discharging the battery"
    return ""


def require_cuts(technology: Technology, costs: UnitCosts, customise: str | None = None) -> None:
    """Raise InputError if `cuts` would solve another problem than the one posed."""
    if feature := beyond_cuts(technology, costs, customise):
        raise InputError(
            f"The method cuts cannot model {feature}. Set solver.method to auto or lp."
        )


def lacks_energy(problem: Problem) -> bool:
    """Whether all the PV and wind allowed fall short of demand even with perfect storage."""
    sources = ((problem.pv, problem.pv_max_mw), (problem.wind, problem.wind_max_mw))
    most_mwh = sum(cap * float(series.sum(dtype=float)) for series, cap in sources if series.any())
    needed_mwh = float(problem.demand_mw.sum(dtype=float)) * problem.technology.plant_mwh_per_mwh
    return most_mwh < needed_mwh * (1 - 1e-9)


def has_unlimited_source(problem: Problem) -> bool:
    """Whether PV or wind yields something and has no cap, so that some plant meets demand."""
    sources = ((problem.pv, problem.pv_max_mw), (problem.wind, problem.wind_max_mw))
    return any(cap_mw == math.inf and series.any() for series, cap_mw in sources)


def why_infeasible(problem: Problem, customise: str | None = None) -> str:
    """The reason, in plain words, why no plant meets demand."""
    if not (problem.pv.any() or problem.wind.any()):
        return "there is no sun and no wind in any hour"
    limits = [
        f"{_megawatts(cap_mw)} MW of {name}" if series.any() else f"no {source} in any hour"
        for name, source, series, cap_mw in (
            ("PV", "sun", problem.pv, problem.pv_max_mw),
            ("wind", "wind", problem.wind, problem.wind_max_mw),
        )
        if cap_mw < math.inf or not series.any()
    ]
    if customise:
        land = f" (land caps: {', '.join(limits)})" if len(limits) == 2 else ""
        return f"no plant meets demand with the changes of {customise}{land}"
    return f"too little land to meet demand: the caps leave {' and '.join(limits)}"


def _megawatts(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
