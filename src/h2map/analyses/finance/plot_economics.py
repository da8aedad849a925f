"""Each plot's profit at the WACC, its risk, and what would make it break even."""

import numpy as np
import pandas as pd

from h2map.analyses.finance.projects import evaluate_projects, investment_usd_per_kw, plain_project
from h2map.analyses.finance.settings import FinanceSettings

COST_CHANGES_PERCENT = (-50, -25, 25, 50)
_COSTS = ("capex", "opex", "variable_cost", "line", "substations", "road")


def plot_economics(projects: pd.DataFrame, settings: FinanceSettings) -> pd.DataFrame:
    """The measures at the middle tariff, in real terms, with no debt or tax."""
    paid = _outcomes(projects, settings)
    unaided = _outcomes(projects.assign(premium=0.0), settings)
    return pd.DataFrame(
        {
            "tariff_low_usd_per_mwh": projects["tariff_low"],
            "tariff_high_usd_per_mwh": projects["tariff_high"],
            "premium_usd_per_mwh": projects["premium"],
            "investment_usd_per_kw": investment_usd_per_kw(projects),
            "wacc": projects["wacc"],
            "lcoe_usd_per_mwh": unaided["break_even_price"],
            "npv_usd_per_kw": paid["npv"],
            "irr": paid["irr"],
            "payback_years": paid["payback_years"],
            "economic": paid["npv"] >= 0,
            "wacc_real": projects["wacc"],
            "irr_real": paid["irr"],
        }
    )


def plot_risks(projects: pd.DataFrame, settings: FinanceSettings) -> pd.DataFrame:
    """NPV against the tariff times the spread of output, at other costs, and at break-even."""

    def npv(**changes: object) -> pd.Series:
        return _outcomes(projects.assign(**changes), settings)["npv"]

    def npv_at(factor: float) -> pd.Series:
        return npv(**{name: factor * projects[name] for name in _COSTS})

    tariff, base = (projects["tariff_low"] + projects["tariff_high"]) / 2, npv()
    table = pd.DataFrame({"npv_usd_per_kw": base})
    for period, count in (("monthly", 12), ("yearly", 1)):
        risk = tariff * projects[f"{period}_sd"]
        table[f"{period}_risk_usd_per_kw"] = risk
        table[f"{period}_risk_usd_per_mwh"] = risk / (projects["output"] / count)
        fronts = (
            efficient(base[own.index], own) for _, own in risk.groupby(projects["technology"])
        )
        table[f"{period}_efficient"] = pd.concat(fronts)
    for percent in COST_CHANGES_PERCENT:
        table[cost_column(percent)] = npv_at(1 + percent / 100)
    # With no tax or debt, the NPV is linear in the premium and in the costs.
    unaided = npv(premium=0.0)
    npv_per_premium = npv(premium=1.0) - unaided
    discounted_costs = base - npv_at(2)
    factor = 1 + base / discounted_costs
    return table.assign(
        break_even_premium_usd_per_mwh=-unaided / npv_per_premium,
        break_even_cost_factor=factor,
        break_even_investment_usd_per_kw=factor * investment_usd_per_kw(projects),
    )


def cost_column(percent: int) -> str:
    """The column of the NPV with all costs changed by `percent`."""
    return f"npv_costs_{'up' if percent > 0 else 'down'}_{abs(percent)}_usd_per_kw"


def efficient(npv: pd.Series, risk: pd.Series) -> pd.Series:
    """Whether no other plot is as good in both ways and better in one. Unknown with no risk."""
    points = pd.DataFrame({"npv": npv, "risk": risk})
    ranked = points.dropna().drop_duplicates().sort_values(["risk", "npv"], ascending=[True, False])
    front = ranked[ranked["npv"] > ranked["npv"].cummax().shift(fill_value=-np.inf)]
    on_front = pd.MultiIndex.from_frame(points).isin(pd.MultiIndex.from_frame(front))
    return pd.Series(on_front, npv.index, "boolean").mask(risk.isna())


def _outcomes(projects: pd.DataFrame, settings: FinanceSettings) -> pd.DataFrame:
    return evaluate_projects(projects, lambda numbers: plain_project(numbers, settings))
