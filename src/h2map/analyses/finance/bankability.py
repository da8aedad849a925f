"""Each plot's measures at P90 of the draws, and whether they meet a lender's thresholds."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.analyses.finance import kernel
from h2map.analyses.finance.cashflow import Outcome, Project, evaluate, p90, rates_at, to_arrays
from h2map.analyses.finance.projects import (
    NUMBERS,
    ProjectDraws,
    ProjectNumbers,
    draw,
    drawn_inputs,
    financed_project,
    under_policy,
)
from h2map.analyses.finance.settings import FinanceSettings
from h2map.parallel import spread

#: The thresholds, as the column `fails` names them.
THRESHOLDS = ("lcoe", "npv", "irr", "dscr", "tenor")
#: Plots × draws in one batch, which is about two seconds of work.
BATCH_DRAWS = 600_000
#: The draws whose exact break-even price gives a first guess at the P90 of all.
_PILOT_DRAWS = 60
#: Debt that is sized on a DSCR must not miss the same DSCR by a rounding error.
_ROUNDING = 1e-6


def bankability(
    projects: pd.DataFrame, settings: FinanceSettings, workers: int = 1, batch_size: int = 0
) -> pd.DataFrame:
    """A row for each project. Projects with equal numbers, as in one cell, are worked out once."""
    kinds = projects.groupby(NUMBERS, sort=False, dropna=False).ngroup()
    distinct = projects.loc[~kinds.duplicated(), NUMBERS].to_dict("records")
    size = batch_size or max(1, BATCH_DRAWS // settings.draws)
    batches = [distinct[start : start + size] for start in range(0, len(distinct), size)]
    done = spread(partial(_assess_batch, settings), batches, workers, "Drawing cash flows")
    table = pd.DataFrame([row for rows in done for row in rows])
    return table.iloc[kinds].set_axis(projects.index)


def assess(
    numbers: ProjectNumbers, draws: ProjectDraws, settings: FinanceSettings
) -> dict[str, Any]:
    """One project's figures at P90, its verdict, and its verdict under each policy."""
    inputs = drawn_inputs(numbers, draws, settings)
    project = financed_project(inputs, settings)
    outcome = evaluate(project, with_price=False)
    break_even_tariff = lcoe = real_lcoe = p90_break_even(project)
    if numbers["premium"]:
        lcoe = real_lcoe = p90_break_even(replace(project, premium=0.0))
    if settings.indexation != 1:
        real_lcoe = p90_break_even(replace(project, premium=0.0, indexation=1.0))
    hurdle_project, hurdle_outcome = _at_hurdle(project, inputs, settings), outcome
    if hurdle_project is not project:
        hurdle_outcome = evaluate(hurdle_project, with_price=False)
    npv = p90(outcome.npv, higher_is_better=True)
    irr = p90(hurdle_outcome.irr, higher_is_better=True)
    dscr = p90(outcome.dscr, higher_is_better=True)
    met = (  # in the order of THRESHOLDS
        break_even_tariff <= numbers["tariff_low"],
        npv >= 0,
        p90(hurdle_outcome.npv, higher_is_better=True) >= 0,
        *_loan_fits(outcome, inputs, settings),
    )
    row = {
        "bankable": all(met),
        "fails": " ".join(name for name, ok in zip(THRESHOLDS, met, strict=True) if not ok),
        "lcoe_p90_usd_per_mwh": lcoe,
        "break_even_tariff_p90_usd_per_mwh": break_even_tariff,
        "npv_p90_usd_per_kw": npv,
        "irr_p90": irr,
        "min_irr": np.mean(rates_at(hurdle_project, hurdle_outcome.debt_share)["equity_rate"]),
        "no_irr_share": np.isnan(hurdle_outcome.irr).mean(),
        "dscr_p90": dscr if np.isfinite(dscr) else np.nan,  # with no debt there is none
        "debt_share_p90": p90(outcome.debt_share, higher_is_better=True),
        "tenor_p90_years": p90(outcome.tenor, higher_is_better=False),
        "p90_output_share": numbers["p90_share"],
        "lcoe_p90_real_usd_per_mwh": real_lcoe,
        "irr_p90_nominal": irr,
        "tariff_indexation": settings.indexation,
    }
    for name, policy in settings.chosen_policies.items():
        needs_no_help = all(met) and policy.capex_factor <= 1
        changed = under_policy(inputs, policy, settings)
        row[policy_column(name)] = needs_no_help or _is_bankable(changed, settings)
    return row


def _at_hurdle(project: Project, inputs: ProjectNumbers, settings: FinanceSettings) -> Project:
    """The project with the least IRR as its cost of equity, so that it passes if its NPV does."""
    least, premium = settings.thresholds.min_irr, inputs["risk_premium"]
    if least is not None:
        return replace(project, equity_rate=least + premium, equity_rate_rise=0.0)
    if np.any(premium):
        return replace(project, equity_rate=project.equity_rate + premium)
    return project


def _loan_fits(
    outcome: Outcome, inputs: ProjectNumbers, settings: FinanceSettings
) -> tuple[bool, bool]:
    """Whether the cover and the tenor meet their thresholds at P90."""
    spare_cover = outcome.dscr - (settings.thresholds.min_dscr or inputs["dscr"])
    years_too_long = outcome.tenor - inputs["max_tenor_years"]
    cover_fits = p90(spare_cover, higher_is_better=True) >= -_ROUNDING
    tenor_fits = p90(years_too_long, higher_is_better=False) <= 0
    return cover_fits, tenor_fits


def _is_bankable(inputs: ProjectNumbers, settings: FinanceSettings) -> bool:
    """The verdict alone, which is much quicker than the figures."""

    def pays(case: Project) -> bool:
        return kernel.pays(*to_arrays(case), settings.draws // 10)

    project = financed_project(inputs, settings)
    if not pays(replace(project, price=inputs["tariff_low"])):
        return False
    hurdle_project = _at_hurdle(project, inputs, settings)
    if hurdle_project is not project and not pays(hurdle_project):
        return False
    if project.best_loan:  # it is fitted to the cover and the tenor
        return True
    outcome = evaluate(project, with_irr=False, with_price=False)
    return all(_loan_fits(outcome, inputs, settings))


def policy_column(name: str) -> str:
    """The column of the verdict under a policy."""
    return f"bankable with {name}"


def p90_break_even(project: Project) -> float:
    """The P90 of the draws' break-even prices, which are solved for only near that rank.

    The NPV at a trial price gives each a rough price. More are solved until all the others are
    farther from the result than the errors of the nearest rough prices differ.
    """
    draws, replacements = to_arrays(project)
    prices, solved = np.empty(len(draws)), np.zeros(len(draws), dtype=bool)

    def solve(chosen: NDArray[np.intp]) -> None:
        own = replacements[chosen] if len(replacements) > 1 else replacements
        measures = kernel.measure(draws[chosen], own, with_irr=False, with_price=True)
        prices[chosen] = measures[kernel.BREAK_EVEN]
        solved[chosen] = True

    solve(np.arange(min(_PILOT_DRAWS, len(draws))))
    trial_price = p90(prices[solved], higher_is_better=False)
    rough = kernel.rough_break_even(draws, replacements, trial_price)
    found = p90(rough, higher_is_better=False)
    new = np.argsort(abs(rough - found), kind="stable")[:_PILOT_DRAWS]
    solve(new)
    errors = prices[new] - rough[new]
    rough += np.median(errors)
    margin = np.ptp(errors)
    while True:
        found = p90(np.where(solved, prices, rough), higher_is_better=False)
        new = np.flatnonzero(~solved & (abs(rough - found) <= margin))
        if not new.size:
            return found
        solve(new)


def _assess_batch(settings: FinanceSettings, projects: list[Any]) -> list[dict[str, Any]]:
    draws = draw(settings)
    return [assess(numbers, draws, settings) for numbers in projects]
