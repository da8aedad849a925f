"""The figures of a sized plant. None depends on which of several equal dispatches was found."""

import math
from dataclasses import dataclass

import numpy as np

from h2map.parts.catalogue import GRID
from h2map.parts.components import (
    ELECTRICITY,
    HYDROGEN,
    LOW_PRESSURE,
    Battery,
    Converter,
    Generator,
    Store,
)
from h2map.parts.part import GAS, MW, MWH, Part
from h2map.plant.problem import DEMAND, HOURS_PER_YEAR, Built, Solution
from h2map.results.columns import OTHER, is_generator, users_part
from h2map.results.plan import Plan
from h2map.tables.text import words

#: A remainder below this share of the cost is the solver's rounding.
_ROUNDING = 1e-5


@dataclass(frozen=True)
class Line:
    """One part of a sized plant, with its components and its cost over the whole series."""

    part: Part
    built: list[Built]
    cost_usd: float
    is_listed: bool = True


def usd_per_kg(plan: Plan, solution: Solution) -> float:
    """The levelised cost of hydrogen (LCOH).

        LCOH = all costs [USD] / hydrogen [MWh] × heating value [kWh/kg] / 1000

    The hydrogen is that which is delivered, or that goes into the product. It counts at its lower
    heating value, by default 33.33 kWh/kg.

    Parameters
    ----------
    plan : Plan
        The plant's parts and costs at one site.
    solution : Solution
        Its optimal sizes and costs, over the whole series of hours.

    Returns
    -------
    float
        The LCOH. [USD/kg]
    """
    return solution.cost_usd / solution.served_mwh[DEMAND] * plan.costs.kwh_per_kg / 1000


def figures(plan: Plan, solution: Solution) -> dict[str, float]:
    """The figures of a sized plant.

        a part's cost per kg = its capital and running costs / hydrogen delivered
        LCOH = the sum of all parts' costs per kg
        yearly figure = total over the series / (hours / 8760)

    Parameters
    ----------
    plan : Plan
        The plant's parts and costs at one site.
    solution : Solution
        An optimal solution of that plan.

    Returns
    -------
    dict
        Each figure by its column in `regions.csv`, whose name gives its unit. A ratio is NaN if
        there is nothing to divide by, and so are the full-load hours of a generator with no series.
    """
    years = plan.problem.years
    lines = _lines(plan, solution)
    costs = {line.part.name: line.cost_usd for line in lines}
    rest = solution.cost_usd - sum(costs.values())
    costs[OTHER.name] = rest if abs(rest) > _ROUNDING * abs(solution.cost_usd) else 0.0
    total = sum(costs.values())
    served_mwh = solution.served_mwh[DEMAND]
    hydrogen_kg = served_mwh * 1000 / plan.costs.kwh_per_kg
    product_t = served_mwh / plan.inputs.mwh_per_t

    found = {
        "lcoh_usd_per_kg": total / hydrogen_kg,
        "lcoh_usd_per_mwh": total / served_mwh,
        "cost_usd_per_t": total / product_t,
        "hydrogen_t_per_year": hydrogen_kg / 1000 / years,
        "annual_cost_usd": total / years,
        **{line.part.size_column: _size(line, plan) for line in lines if line.part.size},
        **{f"{name}_usd_per_kg": cost / hydrogen_kg for name, cost in costs.items()},
        **_full_load_hours(lines, plan),
        **_electricity(lines, solution, plan, hydrogen_kg, is_complete=not costs[OTHER.name]),
    }
    if plan.costs.layout.product != GAS:
        fuel_mwh = product_t * plan.costs[plan.costs.layout.product, "heating_value"]
        found["cost_usd_per_mwh"] = _ratio(total, fuel_mwh)
        found["product_t_per_year"] = product_t / years
        found |= {f"{name}_usd_per_t": cost / product_t for name, cost in costs.items()}
    return found


def _lines(plan: Plan, solution: Solution) -> list[Line]:
    """The listed parts, and then each component that a `customise` function added."""
    supplies: dict[str, float] = {}
    charged: dict[str, float] = {}
    for part in plan.costs.parts:
        if part.used_by:
            user, price = part.used_by
            used_mwh = solution.built[user].total_mwh if user in solution.built else 0.0
            supplies[part.name] = used_mwh * price(plan.inputs)
            charged[user] = charged.get(user, 0.0) + supplies[part.name]
    lines = []
    for part in plan.costs.parts:
        names = [component.name for component in plan.components[part.name]]
        built = [solution.built[name] for name in names if name in solution.built]
        cost = sum(b.capital_usd + b.running_usd - charged.get(b.component.name, 0) for b in built)
        lines.append(Line(part, built, cost + supplies.get(part.name, 0.0)))
    planned = {component.name for component in plan.problem.components}
    for name, added in solution.built.items():
        if name not in planned:
            size = MWH if isinstance(added.component, Store | Battery) else MW
            part = users_part(_free_name(name, lines), size, 0)
            lines.append(Line(part, [added], added.capital_usd + added.running_usd, False))
    return lines


def _free_name(name: str, lines: list[Line]) -> str:
    """A component's name as the start of columns that no other part has."""
    taken = {OTHER.name, "cost", "electricity_cost", "lcoe", *(line.part.name for line in lines)}
    plain = words(name).replace(" ", "_") or "component"
    while plain in taken or plain.split("_")[0] in ("lcoh", "wacc"):
        plain = f"added_{plain}"
    return plain


def _size(line: Line, plan: Plan) -> float:
    """A part that the plant does not have, or that the user removed, has no size."""
    planned = plan.components.get(line.part.name)
    if not line.built or (planned and line.built[0].component.name != planned[0].name):
        return 0.0
    return line.built[0].size * line.part.units_in(line.built[0].component, plan.inputs)


def _full_load_hours(lines: list[Line], plan: Plan) -> dict[str, float]:
    """A generator's are before curtailment, and the electrolyser's are those that it runs."""
    hours = {}
    for line in lines:
        name = line.part.name
        if name in plan.absent:
            hours[f"{name}_flh"] = math.nan
        elif is_generator(line.part):
            hours[f"{name}_flh"] = float(np.mean(plan.conditions.output[name])) * HOURS_PER_YEAR
        elif name == "electrolyser":
            taken_mwh = sum(built.total_mwh for built in line.built) / plan.problem.years
            hours[f"{name}_flh"] = _ratio(taken_mwh, _size(line, plan))
    return hours


def _electricity(
    lines: list[Line], solution: Solution, plan: Plan, hydrogen_kg: float, is_complete: bool
) -> dict[str, float]:
    """What the electricity costs, where it comes from, and how much of it is not used.

    With C the cost of generators, grid and battery in USD, and energies in MWh:

        LCOE = C / (own generation before curtailment + bought)
        electricity cost = C / used
        curtailment share = (own generation + bought − used) / own generation
        grid share = bought from the grid / used
    """
    cost_usd = own_mwh = bought_mwh = grid_mwh = 0.0
    emissions_known = True
    for line in lines:
        if line.part.supplies_power or (not line.is_listed and _is_on_power_bus(line.built[0])):
            cost_usd += line.cost_usd
        for built in line.built:
            source = built.component
            if not isinstance(source, Generator) or source.bus != ELECTRICITY:
                continue
            if is_generator(line.part) or (not line.is_listed and not np.any(source.running_cost)):
                own_mwh += built.size * float(np.mean(source.most)) * plan.problem.hours
            else:  # it is bought or burns fuel, so what it does not give is not curtailed
                bought_mwh += built.total_mwh
                grid_mwh += built.total_mwh if line.part.name == GRID else 0.0
                emissions_known &= line.is_listed or not built.total_mwh
            if np.min(source.least) < 0:  # it also takes electricity
                is_complete = False
    used_mwh = _used_mwh(lines, solution, plan)
    if not is_complete or used_mwh > (own_mwh + bought_mwh) * (1 + _ROUNDING):
        used_mwh = math.nan  # the user's network has a source or a sink that we cannot follow
    kg_co2 = grid_mwh * plan.conditions.grid_kg_co2_per_mwh if grid_mwh else 0.0
    unused = (own_mwh + bought_mwh - used_mwh) / own_mwh if own_mwh else 0.0
    return {
        "lcoe_usd_per_mwh": _ratio(cost_usd, own_mwh + bought_mwh),
        "electricity_cost_usd_per_mwh": _ratio(cost_usd, used_mwh),
        "curtailment_share": float(np.clip(unused, 0, 1)),
        "grid_share": float(np.minimum(_ratio(grid_mwh, used_mwh), 1)) if grid_mwh else 0.0,
        "kg_co2_per_kg": kg_co2 / hydrogen_kg if emissions_known else math.nan,
    }


def _is_on_power_bus(built: Built) -> bool:
    return built.component.bus == ELECTRICITY and not isinstance(built.component, Converter)


def _used_mwh(lines: list[Line], solution: Solution, plan: Plan) -> float:
    """The electricity that makes the product. NaN if a user's converter may give some back."""
    used_mwh = 0.0
    for line in lines:
        for built in line.built:
            link = built.component
            if line.part.supplies_power or not isinstance(link, Converter) or not built.total_mwh:
                continue
            taken = 1.0 if link.bus == ELECTRICITY else -link.outputs.get(ELECTRICITY, 0.0)
            makes_hydrogen = any(link.outputs.get(bus, 0) > 0 for bus in (LOW_PRESSURE, HYDROGEN))
            if taken and not (line.is_listed or makes_hydrogen):
                return math.nan
            used_mwh += taken * built.total_mwh
    planned_loads = {load.name for load in plan.problem.loads}
    if any(mwh for name, mwh in solution.served_mwh.items() if name not in planned_loads):
        return math.nan  # a user's load may be one of electricity
    return used_mwh


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator > 0 else math.nan
