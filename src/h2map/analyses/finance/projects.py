"""The PV or wind project of each plot as a project of one kW, in USD and MWh."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from h2map.analyses.finance.cashflow import Outcome, Project, evaluate, financed
from h2map.analyses.finance.settings import DEGRADATION, FinanceSettings, Policy
from h2map.analyses.finance.variability import (
    LEAST_YEARS_FOR_P90,
    output_spreads,
    p90_share,
    whole_years,
)
from h2map.analyses.potential.financing import (
    MAX_DEBT_SHARE,
    TERM_NAMES,
    Financing,
    nominal,
    value_at,
)
from h2map.analyses.potential.lcoe import connection_usd_per_mw, variable_usd_per_mwh
from h2map.analyses.potential.plots import OK
from h2map.analyses.potential.settings import PotentialSettings
from h2map.analyses.uncertainty.sampling import sample, shares
from h2map.arrays import Floats
from h2map.economics.costs import KW_PER_MW
from h2map.errors import InputError
from h2map.parts.build import KEPT_ROWS, kept_share
from h2map.plant.problem import HOURS_PER_YEAR
from h2map.profiles.cells import CellStore
from h2map.results.assumptions import Assumptions

#: All that a plot's cash flow depends on, beyond the settings. Costs are per kW, and output in
#: MWh/kW a year. `line` is in USD/MW/km and `road` in USD/km. `terms` are `FinancingTerms`.
NUMBERS = [
    "years",
    "output",
    "p90_share",
    "wacc",
    "capex",
    "opex",
    "variable_cost",
    "replacement_share",
    "replacement_years",
    "tariff_low",
    "tariff_high",
    "premium",
    "line",
    "grid_km",
    "substations",
    "road",
    "road_km",
    "project_mw",
    "degradation",
    "terms",
]
TARIFF = "tariff"

#: `NUMBERS` by name: those of one plot, or arrays for plots that have the same years and terms.
ProjectNumbers = Mapping[str, Any]
#: Each range's factor or value, and the quantile of the tariff and of each financing term.
ProjectDraws = Mapping[str, Any]

#: What the projects that are worked out together have in common.
_COMMON = ["years", "replacement_years", "terms"]
#: The years that Langer et al. (2023) size debt on.
_SIZING_YEARS = 20


def describe_projects(
    plots: pd.DataFrame,
    store: CellStore,
    tariffs: pd.DataFrame,
    assumptions: Assumptions,
    potential: PotentialSettings,
    settings: FinanceSettings,
    financing: Financing,
) -> pd.DataFrame:
    """The `NUMBERS` and the spreads of output of the plots that count, with their index."""
    plots = plots[(plots["status"] == OK) & plots["technology"].isin(settings.technologies)]
    if plots.empty:
        raise InputError(
            f"There is no plot of {' or '.join(settings.technologies)} to finance. "
            "The column `reason` of potential/sites.csv says why."
        )
    keys = ["technology", "country", "region"]
    places = plots[keys].drop_duplicates()
    terms = [
        _terms(assumptions, potential, settings, *place)
        | {"terms": settings.terms(financing, place[1])}
        for place in places.itertuples(index=False)
    ]
    projects = (
        plots[keys]
        .join(pd.DataFrame(terms, pd.MultiIndex.from_frame(places)), on=keys)
        .join(tariffs[["tariff_low", "tariff_high", "premium"]], on="region")
        .join(output_spreads(store, plots))
        .assign(output=plots["capacity_factor"] * HOURS_PER_YEAR / KW_PER_MW)
    )
    kept = projects.pop("kept_share")  # the plots' capacity factors already include it
    projects[["monthly_sd", "yearly_sd"]] = projects[["monthly_sd", "yearly_sd"]].mul(kept, axis=0)
    spread, years = projects.pop("yearly_spread"), len(whole_years(store.time))
    if years >= LEAST_YEARS_FOR_P90:
        sample_sd = projects["yearly_sd"] * (years / (years - 1)) ** 0.5  # Bessel's correction
        spread = sample_sd / projects["output"]
    return projects.assign(p90_share=p90_share(spread), **_distances(plots, settings))


def draw(settings: FinanceSettings) -> dict[str, Floats]:
    """The draws that all plots share."""
    count, seed = settings.draws, settings.seed
    drawn = {name: sample(name, points, count, seed) for name, points in _points(settings).items()}
    return drawn | {name: shares(name, count, seed) for name in TERM_NAMES}


def central(settings: FinanceSettings) -> dict[str, float]:
    """The median of each range."""
    return {name: value_at(points) for name, points in _points(settings).items()}


def drawn_inputs(
    numbers: ProjectNumbers, draws: ProjectDraws, settings: FinanceSettings
) -> dict[str, Any]:
    """A project's numbers with the draws applied, and the terms of its loan and tax."""
    inputs = {**numbers, **numbers["terms"].at(draws)}
    for name, given in settings.chosen_ranges.items():
        inputs[name] = draws[name] * numbers[name] if given.factor else draws[name]
    for name in ("debt_rate", "equity_rate"):
        if (rate := getattr(settings.ranges, name)) and rate.factor:
            factor = value_at(rate.factor, draws.get(name, 0.5))
            inputs[name] = factor * nominal(numbers["wacc"], inputs["inflation"])
    low, high = numbers["tariff_low"], numbers["tariff_high"]
    return inputs | {TARIFF: low + (high - low) * draws[TARIFF]}


def under_policy(
    inputs: ProjectNumbers, policy: Policy, settings: FinanceSettings
) -> dict[str, Any]:
    """Drawn inputs as a policy changes them."""
    carbon = policy.carbon_usd_per_t * settings.avoided_t_per_mwh
    prices = {
        name: np.maximum(inputs[name], policy.feed_in_usd_per_mwh) + carbon
        for name in (TARIFF, "tariff_low")
    }
    return {**inputs, **prices, "capex": inputs["capex"] * policy.capex_factor}


def financed_project(inputs: ProjectNumbers, settings: FinanceSettings) -> Project:
    """The project of drawn inputs, with debt, tax, inflation and degradation."""
    money = financed(inputs["wacc"], inputs)
    money["debt_share"] = np.minimum(money["debt_share"], MAX_DEBT_SHARE)
    if settings.loan == "largest":
        money |= {"best_loan": False, "max_tenor": settings.sizing_years or _SIZING_YEARS}
    else:
        money["max_tenor"] = np.minimum(money["max_tenor"], settings.sizing_years or np.inf)
        money["sizing_dscr"] = np.maximum(money["sizing_dscr"], settings.thresholds.min_dscr or 1)
    return Project(
        **_shared(inputs, settings),
        **money,
        price=inputs[TARIFF],
        output=inputs["output"] * np.minimum(inputs["availability"], 1),
        degradation=inputs["degradation"],
        p90_share=inputs["p90_share"],
        indexation=settings.indexation,
    )


def plain_project(numbers: ProjectNumbers, settings: FinanceSettings) -> Project:
    """The project at the WACC and the middle tariff, in real terms, with no debt or tax."""
    price = (numbers["tariff_low"] + numbers["tariff_high"]) / 2
    shared = _shared(numbers, settings)
    return Project(**shared, price=price, output=numbers["output"], equity_rate=numbers["wacc"])


def evaluate_projects(
    projects: pd.DataFrame, project: Callable[[ProjectNumbers], Project]
) -> pd.DataFrame:
    """The `Outcome` of each row of `projects`, which `project` turns into a `Project`."""
    tables = [
        pd.DataFrame(vars(evaluate(project(numbers))), index) for index, numbers in _alike(projects)
    ]
    return pd.concat(tables).loc[projects.index, [field.name for field in fields(Outcome)]]


def investment_usd_per_kw(numbers: Any) -> Any:
    """The project, its road and its connection to the grid."""
    return numbers["capex"] + sum(connection_usd_per_mw(numbers)) / KW_PER_MW


def _alike(projects: pd.DataFrame) -> Iterator[tuple[pd.Index, ProjectNumbers]]:
    for _, same in projects.groupby(_COMMON):
        arrays = {name: same[name].to_numpy() for name in NUMBERS}
        yield same.index, arrays | {name: arrays[name][0] for name in _COMMON}


def _shared(numbers: ProjectNumbers, settings: FinanceSettings) -> dict[str, Any]:
    years, cost = int(numbers["years"]), numbers["capex"] * numbers["replacement_share"]
    due = np.arange(1, years + 1) % numbers["replacement_years"] == 0
    due[-1] = False  # nothing is replaced as the project closes
    return {
        "years": years,
        "investment": investment_usd_per_kw(numbers),
        "fixed_cost": numbers["opex"],
        "variable_cost": numbers["variable_cost"],
        "premium": numbers["premium"],
        "premium_years": settings.tariffs.premium_years,
        "replacements": np.outer(cost, due) if np.any(cost) else None,
    }


def _points(settings: FinanceSettings) -> dict[str, tuple[float, ...]]:
    return {name: given.points for name, given in settings.chosen_ranges.items()} | {TARIFF: (0, 1)}


def _terms(
    assumptions: Assumptions,
    potential: PotentialSettings,
    settings: FinanceSettings,
    technology: str,
    country: str,
    region: str,
) -> dict[str, float]:
    costs = assumptions.costs.for_country(country)
    lifetime = costs[technology, "lifetime"]
    if lifetime % 1:
        raise InputError(
            f"A cash flow runs for whole years, and costs.{technology}.lifetime is {lifetime:g} "
            f"in {country}. Round it to a whole number."
        )
    return {
        "years": lifetime,
        "wacc": assumptions.wacc.rates(country, region)[technology],
        "capex": costs[technology, "capex"],
        "opex": costs[technology, "opex"],
        "variable_cost": variable_usd_per_mwh(costs, potential, technology),
        "kept_share": kept_share(*(costs[technology, row] for row in KEPT_ROWS)),
        "degradation": DEGRADATION[technology],
        **potential.connection.prices(technology),
        **getattr(settings, technology).model_dump(),
    }


def _distances(plots: pd.DataFrame, settings: FinanceSettings) -> dict[str, Any]:
    """The distances that are paid for. One that was not measured must have no price."""
    distances: dict[str, Any] = {}
    for name, column, layer in (("road", "road_km", "roads"), ("line", "grid_km", "grid")):
        measured, values = plots[column].notna().any(), settings.chosen_ranges[name].value
        if not measured and any(values or ()):
            raise InputError(
                f"finance.ranges.{name} needs each plot's distance. Give a file under "
                f"potential.distances.{layer}, or set the range to {{value: [0, 0]}}."
            )
        distances[column] = plots[column] if measured else 0.0
    return distances
