"""The power plant of each site as a project of one kW, in USD and MWh."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from h2map.analysis.sampling import sample
from h2map.arrays import Floats
from h2map.config.finance import MAX_DEBT_SHARE, FinanceSettings, Policy
from h2map.config.potential import PotentialSettings
from h2map.economics.costs import KW_PER_MW
from h2map.errors import InputError
from h2map.finance.cashflow import Outcome, Project, evaluate
from h2map.finance.variability import LEAST_YEARS_FOR_P90, output_spreads, p90_share, whole_years
from h2map.plant.problem import HOURS_PER_YEAR
from h2map.potential.lcoe import density_mw_per_km2
from h2map.potential.sites import OK
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions

#: All that a site's cash flow depends on, beyond the settings. Costs are per kW, and output in
#: MWh/kW a year. `line` is in USD/MW/km, `road` in USD/km, and `density` in MW/km².
NUMBERS = [
    *("years", "output", "p90_share", "wacc", "capex", "opex", "variable_cost"),
    *("replacement_share", "replacement_years", "tariff_low", "tariff_high", "premium"),
    *("line", "grid_km", "substations", "road", "road_km", "project_km2", "density"),
]
TARIFF = "tariff"

#: `NUMBERS` by name: those of one site, or arrays for sites that have the same `years`.
Plant = Mapping[str, Any]
#: Each range's factor or value, and the tariff's place from low (0) to high (1).
Draws = Mapping[str, Any]

_OWN = {"debt_rate": "wacc", "equity_rate": "wacc"}


def describe_plants(
    sites: pd.DataFrame,
    store: CellStore,
    tariffs: pd.DataFrame,
    assumptions: Assumptions,
    potential: PotentialSettings,
    settings: FinanceSettings,
) -> pd.DataFrame:
    """The `NUMBERS` and the spreads of output of the sites that count, with their index."""
    sites = sites[(sites["status"] == OK) & sites["technology"].isin(settings.technologies)]
    if sites.empty:
        raise InputError(
            f"There is no site of {' or '.join(settings.technologies)} to finance. "
            "The column `reason` of potential/sites.csv says why."
        )
    keys = ["technology", "country", "region"]
    places = sites[keys].drop_duplicates()
    terms = [
        _terms(assumptions, potential, settings, *place) for place in places.itertuples(index=False)
    ]
    plants = (
        sites[keys]
        .join(pd.DataFrame(terms, pd.MultiIndex.from_frame(places)), on=keys)
        .join(tariffs[["tariff_low", "tariff_high", "premium"]], on="region")
        .join(output_spreads(store, sites))
        .assign(output=sites["capacity_factor"] * HOURS_PER_YEAR / KW_PER_MW)
    )
    spread, years = plants.pop("yearly_spread"), len(whole_years(store.time))
    if years >= LEAST_YEARS_FOR_P90:
        spread = plants["yearly_sd"] * (years / (years - 1)) ** 0.5 / plants["output"]
    return plants.assign(p90_share=p90_share(spread), **_distances(sites, settings))


def draw(settings: FinanceSettings) -> dict[str, Floats]:
    """The draws that all sites share."""
    points = _points(settings)
    return {name: sample(name, points[name], settings.draws, settings.seed) for name in points}


def central(settings: FinanceSettings) -> dict[str, float]:
    """The mean of each range."""
    return {name: sum(points) / len(points) for name, points in _points(settings).items()}


def drawn_inputs(plant: Plant, draws: Draws, settings: FinanceSettings) -> dict[str, Any]:
    """A plant's numbers with the draws applied, and the terms of its loan and tax."""
    inputs = {**plant, "tax_rate": settings.tax_rate, "sizing_dscr": settings.sizing_dscr}
    for name, given in settings.ranges.chosen.items():
        inputs[name] = draws[name] * plant[_OWN.get(name, name)] if given.factor else draws[name]
    low, high = plant["tariff_low"], plant["tariff_high"]
    return inputs | {TARIFF: low + (high - low) * draws[TARIFF]}


def under_policy(inputs: Plant, policy: Policy, settings: FinanceSettings) -> dict[str, Any]:
    """Drawn inputs as a policy changes them."""
    carbon = policy.carbon_usd_per_t * settings.avoided_t_per_mwh
    prices = {
        name: np.maximum(inputs[name], policy.feed_in_usd_per_mwh) + carbon
        for name in (TARIFF, "tariff_low")
    }
    return {**inputs, **prices, "capex": inputs["capex"] * policy.capex_factor}


def financed_project(inputs: Plant, settings: FinanceSettings) -> Project:
    """The project of drawn inputs, with debt, tax, inflation and degradation."""
    return Project(
        **_shared(inputs, settings),
        price=inputs[TARIFF],
        output=inputs["output"] * np.minimum(inputs["availability"], 1),
        debt_share=np.minimum(inputs["debt_share"], MAX_DEBT_SHARE),
        **{name: inputs[name] for name in ("degradation", "inflation", "tax_rate", "sizing_dscr")},
        **{name: inputs[name] for name in ("equity_rate", "debt_rate", "p90_share")},
        indexation=settings.indexation,
        depreciation_years=settings.depreciation_years,
        max_tenor=settings.sizing_years,
    )


def plain_project(plant: Plant, settings: FinanceSettings) -> Project:
    """The project at the WACC and the middle tariff, in real terms, with no debt or tax."""
    price = (plant["tariff_low"] + plant["tariff_high"]) / 2
    shared = _shared(plant, settings)
    return Project(**shared, price=price, output=plant["output"], equity_rate=plant["wacc"])


def evaluate_plants(
    plants: pd.DataFrame, project: Callable[[Plant], Project], in_full: bool = True
) -> pd.DataFrame:
    """The `Outcome` of one project for each plant."""
    tables = [
        pd.DataFrame(vars(evaluate(project(plant), in_full)), index)
        for index, plant in _by_lifetime(plants)
    ]
    return pd.concat(tables).loc[plants.index, [field.name for field in fields(Outcome)]]


def investment_usd_per_kw(plant: Any) -> Any:
    """The plant, its road and its connection to the grid."""
    road = plant["road"] * plant["road_km"] / (plant["project_km2"] * plant["density"])
    per_mw = road + plant["line"] * plant["grid_km"] + plant["substations"]
    return plant["capex"] + per_mw / KW_PER_MW


def _by_lifetime(plants: pd.DataFrame) -> Iterator[tuple[pd.Index, Plant]]:
    for _, same in plants.groupby(["years", "replacement_years"]):
        arrays = {name: same[name].to_numpy() for name in NUMBERS}
        yield (
            same.index,
            arrays | {name: arrays[name][0] for name in ("years", "replacement_years")},
        )


def _shared(plant: Plant, settings: FinanceSettings) -> dict[str, Any]:
    years, cost = int(plant["years"]), plant["capex"] * plant["replacement_share"]
    due = np.arange(1, years + 1) % plant["replacement_years"] == 0
    due[-1] = False  # nothing is replaced as the plant closes
    return {
        "years": years,
        "investment": investment_usd_per_kw(plant),
        "fixed_cost": plant["opex"],
        "variable_cost": plant["variable_cost"],
        "premium": plant["premium"],
        "premium_years": settings.tariffs.premium_years,
        "replacements": np.outer(cost, due) if np.any(cost) else None,
    }


def _points(settings: FinanceSettings) -> dict[str, tuple[float, ...]]:
    return {name: given.points for name, given in settings.ranges.chosen.items()} | {TARIFF: (0, 1)}


def _terms(
    assumptions: Assumptions,
    potential: PotentialSettings,
    settings: FinanceSettings,
    technology: str,
    country: str,
    region: str,
) -> dict[str, float]:
    costs, link = assumptions.costs.for_country(country), potential.connection
    lifetime = costs[technology, "lifetime"]
    if lifetime % 1:
        raise InputError(
            f"A cash flow runs for whole years, and costs.{technology}.lifetime is {lifetime:g} "
            f"in {country}. Round it."
        )
    return {
        "years": lifetime,
        "wacc": assumptions.wacc.rates(country, region)[technology],
        "capex": costs[technology, "capex"],
        "opex": costs[technology, "opex"],
        "variable_cost": getattr(potential, technology).variable_om_usd_per_mwh,
        "line": link.line_usd_per_mw_km,
        "substations": link.substations_usd_per_mw,
        "road": link.road_usd_per_km,
        "project_km2": link.project_km2,
        "density": density_mw_per_km2(assumptions, technology),
        **getattr(settings, technology).model_dump(),
    }


def _distances(sites: pd.DataFrame, settings: FinanceSettings) -> dict[str, Any]:
    """The distances that are paid for. One that was not measured must have no price."""
    distances: dict[str, Any] = {}
    for name, column, layer in (("road", "road_km", "roads"), ("line", "grid_km", "grid")):
        measured, values = sites[column].notna().any(), settings.ranges.chosen[name].value
        if not measured and any(values or ()):
            raise InputError(
                f"finance.ranges.{name} needs each site's distance. Give a file under "
                f"potential.distances.{layer}, or set the range to {{value: [0, 0]}}."
            )
        distances[column] = sites[column] if measured else 0.0
    return distances
