"""The figures of a sized plant. None depends on which of several equal dispatches was found."""

import math
from dataclasses import asdict, fields

from h2map.plant.problem import HOURS_PER_YEAR, Plant, Problem, Solution

PARTS = ("pv", "wind", "battery", "electrolyser", "compressor", "storage", "water", "other")
CAPACITIES = tuple(field.name for field in fields(Plant))
FIGURES = (
    "lcoh_usd_per_kg",
    "lcoh_usd_per_mwh",
    "lcoe_usd_per_mwh",
    "electricity_cost_usd_per_mwh",
    *CAPACITIES,
    "pv_flh",
    "wind_flh",
    "electrolyser_flh",
    "curtailment_share",
    *(f"{part}_usd_per_kg" for part in PARTS),
    "hydrogen_t_per_year",
    "annual_cost_usd",
)
#: A remainder below this share of the cost is the solver's rounding, not a user's component.
_ROUNDING = 1e-5


def figures(problem: Problem, solution: Solution, kwh_per_kg: float) -> dict[str, float]:
    """The `FIGURES` of a solution, all NaN unless it is optimal."""
    plant = solution.plant
    if solution.status != "optimal" or plant is None:
        return dict.fromkeys(FIGURES, math.nan)
    technology = problem.technology
    parts = _annual_costs(problem, solution, plant)
    total = sum(parts.values())
    power_cost = parts["pv"] + parts["wind"] + parts["battery"]

    pv_flh = float(problem.pv.mean(dtype=float)) * HOURS_PER_YEAR
    wind_flh = float(problem.wind.mean(dtype=float)) * HOURS_PER_YEAR
    available_mwh = plant.pv_mw * pv_flh + plant.wind_mw * wind_flh
    made_mwh = solution.hydrogen_made_mwh / problem.years
    electrolysis_mwh = made_mwh / technology.electrolyser_efficiency
    used_mwh = electrolysis_mwh + made_mwh * technology.compressor_mwh_per_mwh
    if parts["other"] or used_mwh > available_mwh * (1 + _ROUNDING):
        used_mwh = math.nan  # a user's component may have supplied any share of it
    delivered_mwh = solution.hydrogen_delivered_mwh / problem.years
    delivered_kg = delivered_mwh * 1000 / kwh_per_kg
    unused = 1 - _ratio(used_mwh, available_mwh)

    return {
        "lcoh_usd_per_kg": total / delivered_kg,
        "lcoh_usd_per_mwh": total / delivered_mwh,
        "lcoe_usd_per_mwh": _ratio(power_cost, available_mwh),
        "electricity_cost_usd_per_mwh": _ratio(power_cost, used_mwh),
        **asdict(plant),
        "pv_flh": pv_flh,
        "wind_flh": wind_flh,
        "electrolyser_flh": _ratio(electrolysis_mwh, plant.electrolyser_mw),
        "curtailment_share": 0.0 if unused < 0 else unused,
        **{f"{part}_usd_per_kg": cost / delivered_kg for part, cost in parts.items()},
        "hydrogen_t_per_year": delivered_kg / 1000,
        "annual_cost_usd": total,
    }


def _annual_costs(problem: Problem, solution: Solution, plant: Plant) -> dict[str, float]:
    unit, years = problem.costs, problem.years
    wear = unit.battery_usd_per_mwh_discharged * solution.battery_discharged_mwh / years
    parts = {
        "pv": unit.pv_per_mw * plant.pv_mw,
        "wind": unit.wind_per_mw * plant.wind_mw,
        "battery": unit.battery_per_mwh * plant.battery_mwh + wear,
        "electrolyser": unit.electrolyser_per_mw * plant.electrolyser_mw,
        "compressor": unit.compressor_per_mw * plant.compressor_mw,
        "storage": unit.storage_per_mwh * plant.storage_mwh,
        "water": unit.water_usd_per_mwh * solution.hydrogen_made_mwh / years,
    }
    total = solution.cost_usd / years
    other = total - sum(parts.values())
    return parts | {"other": other if abs(other) > _ROUNDING * abs(total) else 0.0}


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else math.nan
