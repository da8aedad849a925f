"""The levelised cost of electricity of a plot, and its parts."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from h2map.analyses.potential.financing import describe_term
from h2map.analyses.potential.settings import (
    NREL_DEPRECIATION_YEARS,
    TERMS,
    LcoeSettings,
    PotentialSettings,
)
from h2map.analyses.potential.terms import Terms, terms_of, terms_table
from h2map.economics.annuity import annuity
from h2map.economics.costs import KW_PER_MW, Costs
from h2map.plant.problem import HOURS_PER_YEAR
from h2map.results.assumptions import Assumptions

#: The share written off in each year under the United States' five-year MACRS.
MACRS = (0.20, 0.32, 0.192, 0.1152, 0.1152, 0.0576)
PARTS = ("capital", "fixed_om", "variable_om", "road", "grid")
#: The terms of `financing` that NREL's method reads: their words, and the key that overrides each.
_SHARED_WORDS = {
    "tax_rate": ("tax", "tax"),
    "inflation": ("inflation", "inflation"),
    "debt_share": ("debt", "debt_fraction"),
    "debt_rate": ("nominal interest", "interest"),
    "equity_rate": ("nominal cost of equity", "return_on_equity"),
    "depreciation_years": ("years of depreciation", "depreciation_years"),
}


def nrel_charge_rate(terms: Terms, lifetime_years: float, settings: LcoeSettings) -> float:
    """NREL's fixed charge rate: the share of an investment to earn a year, for capital and tax.

        real WACC = (1 + nominal WACC) / (1 + inflation) − 1
        D = Σ share written off in year y / (1 + nominal WACC)^y
        charge rate = annuity(real WACC, lifetime) × (1 − tax × D) / (1 − tax)

    Parameters
    ----------
    terms : Terms
        A country's nominal WACC, inflation and tax [fractions], and its years of depreciation.
    lifetime_years : float
        The plant's life. [years]
    settings : LcoeSettings
        Chooses straight-line depreciation or `MACRS`, and may replace the nominal WACC.

    Returns
    -------
    float
        The charge rate, in real terms. [1/year]
    """
    nominal = terms.nominal_wacc if settings.nominal_wacc is None else settings.nominal_wacc
    years = terms.depreciation_years
    schedule = MACRS if settings.depreciation == "macrs" else (1 / years,) * years
    written_off = sum(share / (1 + nominal) ** year for year, share in enumerate(schedule, 1))
    real = (1 + nominal) / (1 + terms.inflation) - 1
    return annuity(real, lifetime_years) * (1 - terms.tax * written_off) / (1 - terms.tax)


def connection_usd_per_mw(numbers: Mapping[str, Any]) -> tuple[Any, Any]:
    """The investments in a project's road and in its connection to the grid.

        road = road price × road_km / project_mw
        grid = line price × grid_km + substations

    Parameters
    ----------
    numbers : mapping of floats or arrays
        `road` [USD/km], `line` [USD/MW/km], `substations` [USD/MW], `road_km`, `grid_km`, and
        `project_mw`, the capacity that shares one road. Its default is from NREL's study of
        South Asia.

    Returns
    -------
    tuple
        The road and the grid connection. [USD/MW]
    """
    road = numbers["road"] * numbers["road_km"] / numbers["project_mw"]
    return road, numbers["line"] * numbers["grid_km"] + numbers["substations"]


def price_plots(
    plots: pd.DataFrame, technology: str, assumptions: Assumptions, settings: PotentialSettings
) -> pd.DataFrame:
    """The levelised cost of electricity (LCOE) of each plot, and its parts.

        LCOE = (charge rate × (CAPEX + road + grid) + fixed OPEX) / (8760 h × capacity factor)
               + variable OPEX

    Parameters
    ----------
    plots : DataFrame
        With `region`, `country`, `capacity_factor` [fraction], `road_km` and `grid_km`.
    technology : str
        `pv` or `wind`.
    assumptions : Assumptions
        Gives the cost table, by default that of Agora (2024), and the WACC.
    settings : PotentialSettings
        Gives the prices of connections, and the method of the charge rate: by default the annuity
        at the WACC.

    Returns
    -------
    DataFrame
        `lcoe_usd_per_mwh`, its parts [USD/MWh] and `charge_rate` [1/year], with the index of
        `plots`. The costs of a plot that generates nothing are NaN.
    """
    regions = _regional_costs(plots, technology, assumptions, settings)
    costs = regions.loc[plots["region"]].set_axis(plots.index)
    prices = settings.connection.prices(technology)
    # A distance that has no price need not have been measured.
    distances = {
        "road_km": plots["road_km"] if prices["road"] else 0.0,
        "grid_km": plots["grid_km"] if prices["line"] else 0.0,
    }
    road_per_mw, grid_per_mw = connection_usd_per_mw(prices | distances)
    hours = HOURS_PER_YEAR * plots["capacity_factor"].where(plots["capacity_factor"] > 0)
    parts = pd.DataFrame(
        {
            "capital": costs["charge_rate"] * costs["capex_per_mw"] / hours,
            "fixed_om": costs["opex_per_mw"] / hours,
            "variable_om": costs["variable_per_mwh"].where(hours.notna()),
            "road": costs["charge_rate"] * road_per_mw / hours,
            "grid": costs["charge_rate"] * grid_per_mw / hours,
        }
    )
    parts.insert(0, "lcoe", parts.sum(axis=1, skipna=False))
    return parts.add_suffix("_usd_per_mwh").assign(charge_rate=costs["charge_rate"])


def density_mw_per_km2(assumptions: Assumptions, technology: str) -> float:
    """The capacity that fits on available land."""
    return assumptions.land.mw_per_km2[technology]


def describe_method(settings: LcoeSettings, wacc_label: str) -> str:
    """How investments are annualised, for a line of sources."""
    if settings.chosen_method == "annuity":
        return wacc_label
    if settings.chosen_method == "fixed-charge":
        return f"Fixed charge rate {100 * (settings.fixed_charge_rate or 0):g}%"
    said = [f"terms of {Path(settings.table).name}"] if settings.table else []
    for term in (*TERMS, "nominal_wacc"):
        if (value := getattr(settings, term)) is not None:
            shown = "set by country" if isinstance(value, dict) else f"{100 * value:g}%"
            said.append(f"{term.replace('_', ' ').replace('wacc', 'WACC')} {shown}")
    for name, (words, own) in _SHARED_WORDS.items():
        if (term := getattr(settings.financing, name)) and getattr(settings, own) is None:
            values = set(term.values()) if isinstance(term, dict) else {term}
            said.append(f"{words} {describe_term(values, name != 'depreciation_years')}")
    if settings.depreciation == "macrs":
        said.append("MACRS")
    elif settings.depreciation_years or not settings.financing.depreciation_years:
        years = settings.depreciation_years or NREL_DEPRECIATION_YEARS
        said.append(f"depreciation over {years} years")
    if not settings.table:
        said.append(f"any other terms from the defaults and {wacc_label}")
    return f"Finance: NREL's method, {', '.join(said)}"


def variable_usd_per_mwh(costs: Costs, potential: PotentialSettings, technology: str) -> float:
    """A plot's cost for each MWh: that of the cost table, plus that of the settings."""
    own: float = getattr(potential, technology).variable_om_usd_per_mwh
    return costs[technology, "variable_cost"] + own


def _regional_costs(
    plots: pd.DataFrame, technology: str, assumptions: Assumptions, potential: PotentialSettings
) -> pd.DataFrame:
    settings = potential.lcoe
    countries = dict(zip(plots["region"], plots["country"], strict=True))
    method = settings.chosen_method
    table = terms_table(settings) if method == "nrel" else {}
    by_country = {code: assumptions.costs.for_country(code) for code in set(countries.values())}
    rows = []
    for region, country in countries.items():
        capex, opex, life = (
            by_country[country][technology, name] for name in ("capex", "opex", "lifetime")
        )
        rate = settings.fixed_charge_rate
        if method == "annuity":
            rate = annuity(assumptions.wacc.rates(country, region)[technology], life)
        elif method == "nrel":
            # A table has its own rates, so its countries need no WACC.
            wacc = 0.0 if settings.table else assumptions.wacc.rates(country, region)[technology]
            rate = nrel_charge_rate(terms_of(settings, table, country, wacc), life, settings)
        variable = variable_usd_per_mwh(by_country[country], potential, technology)
        rows.append((rate, KW_PER_MW * capex, KW_PER_MW * opex, variable))
    columns = ["charge_rate", "capex_per_mw", "opex_per_mw", "variable_per_mwh"]
    return pd.DataFrame(rows, list(countries), columns)
