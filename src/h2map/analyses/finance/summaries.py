"""Sums over the plots: potentials, policies and sensitivity. PV and wind are never added."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from h2map.analyses.finance.bankability import THRESHOLDS, policy_column
from h2map.analyses.finance.cashflow import Project
from h2map.analyses.finance.projects import (
    TARIFF,
    ProjectNumbers,
    central,
    drawn_inputs,
    evaluate_projects,
    financed_project,
)
from h2map.analyses.finance.settings import FinanceSettings
from h2map.analyses.potential.plots import OK

MWH_PER_TWH = 1e6
TOTAL = "All groups"
NO_POLICY = "No new policy"
KINDS = ("technical", "economic", "bankable")
#: What the sensitivity moves besides the ranges.
_ALSO_MOVED = (
    "inflation",
    "debt_share",
    "debt_rate",
    "equity_rate",
    "output",
    TARIFF,
    "premium",
    "tax_rate",
    "sizing_dscr",
)


def potentials(plots: pd.DataFrame, demands_twh: Mapping[str, float] | None = None) -> pd.DataFrame:
    """Each kind of potential by technology and group, plain and capped by the group's demand.

    A group of `demands_twh` that has no plot still counts in the total demand. A group with no
    demand has no capped potential, and so neither has the total. Where every plot lacks weather,
    the potentials are unknown.
    """
    tables = []
    for technology, own in plots.groupby("technology"):
        table, known = own.groupby("group")[["demand_twh"]].first(), own["status"] == OK
        for kind in KINDS:
            plain, capped = _by_group(own, known if kind == "technical" else own[kind])
            table[f"{kind}_twh"], table[f"{kind}_capped_twh"] = plain, capped
        amounts = table.columns.drop("demand_twh")
        table["sites_without_data"] = (~known).groupby(own["group"]).sum()
        plotless = pd.Series(demands_twh or {}, dtype=float).drop(table.index, errors="ignore")
        table = table.reindex(sorted([*table.index, *plotless.index]), fill_value=0)
        table["demand_twh"] = plotless.reindex(table.index).fillna(table["demand_twh"])
        table = pd.concat([table, table.sum(skipna=False).to_frame(TOTAL).T])
        unknown = (table["technical_twh"] == 0) & (table["sites_without_data"] > 0)
        table.loc[unknown, amounts] = np.nan
        for kind in KINDS[1:]:
            met = table[f"{kind}_capped_twh"] / table["demand_twh"]
            table[f"{kind}_share_of_demand_percent"] = 100 * met
        tables.append(table.rename_axis("group").reset_index().assign(technology=technology))
    table = pd.concat(tables, ignore_index=True).drop(columns="technical_capped_twh")
    return table[["technology", *table.columns.drop("technology")]]


def policies(plots: pd.DataFrame, settings: FinanceSettings) -> pd.DataFrame:
    """The bankable potential of each technology, as it is and under each policy.

    A technology whose every plot lacks weather has no rows.
    """
    columns = {NO_POLICY: "bankable"} | {n: policy_column(n) for n in settings.chosen_policies}
    rows = []
    for technology, own in plots.groupby("technology"):
        if own["bankable"].isna().all():
            continue
        for policy, column in columns.items():
            plain, capped = _by_group(own, own[column])
            rows.append(
                {
                    "technology": technology,
                    "policy": policy,
                    "bankable_sites": own[column].sum(),
                    "bankable_twh": plain.sum(),
                    "bankable_capped_twh": capped.sum(skipna=False),
                    "share_of_technical_percent": (
                        100 * plain.sum() * MWH_PER_TWH / own["generation_mwh"].sum()
                        if own["generation_mwh"].any()
                        else np.nan
                    ),
                }
            )
    return pd.DataFrame(rows)


def failures(plots: pd.DataFrame) -> pd.DataFrame:
    """How many plots miss each threshold. A plot may miss several."""
    judged = plots.dropna(subset="fails")
    missed = {f"missing_{name}": judged["fails"].str.contains(name) for name in THRESHOLDS}
    table = pd.DataFrame({"sites": 1, "bankable": judged["bankable"], **missed})
    return table.groupby(judged["technology"]).sum().reset_index()


def sensitivity(projects: pd.DataFrame, settings: FinanceSettings) -> pd.DataFrame:
    """The medians over the plots in the central case, and with each input moved on its own."""
    inputs = (*settings.chosen_ranges, *_ALSO_MOVED)
    cases = [("none", 0.0)] + [(name, s * settings.change) for name in inputs for s in (-1, 1)]
    rows = []
    for technology, own in projects.groupby("technology"):
        for name, change in cases:
            project = partial(_moved, settings, name, change)
            paid = evaluate_projects(own, project)
            unaided = paid
            if not change:
                unmoved = paid["npv"]
            if own["premium"].any():
                unaided = evaluate_projects(own.assign(premium=0.0), project)
            irr = paid["irr"].fillna(-np.inf).quantile(0.5, interpolation="lower")
            rows.append(
                {"technology": technology, "input": name, "change": change}
                | {"median_lcoe_usd_per_mwh": unaided["break_even_price"].median()}
                | {"median_npv_usd_per_kw": paid["npv"].median()}
                | {"median_npv_change_usd_per_kw": (paid["npv"] - unmoved).median()}
                | {"median_irr": irr if np.isfinite(irr) else np.nan}
            )
    table = pd.DataFrame(rows)
    return table.assign(
        median_irr_nominal=table["median_irr"], tariff_indexation=settings.indexation
    )


def _moved(settings: FinanceSettings, name: str, change: float, numbers: ProjectNumbers) -> Project:
    inputs = drawn_inputs(numbers, central(settings), settings)
    if name in inputs:
        inputs[name] = inputs[name] * (1 + change)
    project, factor = financed_project(inputs, settings), 1 + change
    if name == "sizing_dscr":
        return replace(project, sizing_dscr=np.maximum(project.sizing_dscr * factor, 1))
    if name in ("debt_rate", "equity_rate") and name not in inputs:  # it follows from the WACC
        return replace(
            project, **{key: factor * getattr(project, key) for key in (name, f"{name}_rise")}
        )
    return project


def _by_group(plots: pd.DataFrame, counts: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The TWh a year of the plots that count, and no more of it than each group's demand."""
    output = plots["generation_mwh"].where(counts.fillna(False).astype(bool), 0.0) / MWH_PER_TWH
    plain = output.groupby(plots["group"]).sum()
    return plain, plain.combine(plots.groupby("group")["demand_twh"].first(), np.minimum)
