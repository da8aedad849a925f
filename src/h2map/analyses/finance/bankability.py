"""Each plot's measures at P90 of the draws, and whether they meet a lender's thresholds."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2map.analyses.finance import kernel
from h2map.analyses.finance.cashflow import Outcome, p90, to_arrays
from h2map.analyses.finance.projects import (
    NUMBERS,
    ProjectDraws,
    ProjectNumbers,
    central,
    draw,
    drawn_inputs,
    financed_project,
    under_policy,
)
from h2map.analyses.finance.settings import FinanceSettings
from h2map.arrays import Floats
from h2map.parallel import spread

#: The thresholds, as the column `fails` names them.
THRESHOLDS = ("lcoe", "npv", "irr", "dscr", "tenor")
#: Plots × draws in one batch, which is about two seconds of work.
BATCH_DRAWS = 600_000
#: The draws whose exact break-even price gives a first guess at the P90 of all.
_PILOT_DRAWS = 60
#: Debt that is sized on a DSCR must not miss the same DSCR by a rounding error.
_ROUNDING = 1e-9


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
    inputs, limits = drawn_inputs(numbers, draws, settings), settings.thresholds
    project = financed_project(inputs, settings)
    arrays = to_arrays(project)
    outcome = Outcome(*kernel.measure(*arrays, True, False))
    needed = lcoe = p90_break_even(*arrays)
    if numbers["premium"]:
        lcoe = p90_break_even(*to_arrays(replace(project, premium=0.0)))
    hurdle = limits.min_irr
    if hurdle is None:
        hurdle = drawn_inputs(numbers, central(settings), settings)["equity_rate"]
    hurdle += limits.risk_premium
    npv, irr, dscr = (p90(values, True) for values in (outcome.npv, outcome.irr, outcome.dscr))
    tenor, least_dscr = p90(outcome.tenor, False), limits.min_dscr - _ROUNDING
    met = (
        needed <= numbers["tariff_low"],
        npv >= 0,
        irr >= hurdle,
        dscr >= least_dscr,
        tenor <= limits.max_tenor_years,
    )
    row = {
        "bankable": all(met),
        "fails": " ".join(name for name, ok in zip(THRESHOLDS, met, strict=True) if not ok),
        "lcoe_p90_usd_per_mwh": lcoe,
        "break_even_tariff_p90_usd_per_mwh": needed,
        "npv_p90_usd_per_kw": npv,
        "irr_p90": irr,
        "min_irr": hurdle,
        "no_irr_share": np.isnan(outcome.irr).mean(),
        "dscr_p90": dscr,
        "debt_share_p90": p90(outcome.debt_share, True),
        "tenor_p90_years": tenor,
        "p90_output_share": numbers["p90_share"],
    }
    allowed = settings.draws // 10
    for name, policy in settings.chosen_policies.items():
        if all(met) and policy.capex_factor <= 1:  # the plot can do without the help
            row[policy_column(name)] = True
            continue
        changed = under_policy(inputs, policy, settings)
        bounds = float(changed["tariff_low"]), hurdle, least_dscr, limits.max_tenor_years
        rows, replacements = to_arrays(financed_project(changed, settings))
        row[policy_column(name)] = kernel.passes(rows, replacements, *bounds, allowed)
    return row


def policy_column(name: str) -> str:
    """The column of the verdict under a policy."""
    return f"bankable with {name}"


def p90_break_even(draws: Floats, replacements: Floats) -> float:
    """The P90 of the draws' break-even prices, which are solved for only near that rank.

    The NPV at a trial price gives each a rough price. More are solved until all the others are
    farther from the result than the errors of the nearest rough prices differ.
    """
    prices, solved = np.empty(len(draws)), np.zeros(len(draws), dtype=bool)

    def solve(chosen: NDArray[np.intp]) -> None:
        own = replacements[chosen] if len(replacements) > 1 else replacements
        prices[chosen] = kernel.measure(draws[chosen], own, False, True)[kernel.BREAK_EVEN]
        solved[chosen] = True

    solve(np.arange(min(_PILOT_DRAWS, len(draws))))
    rough = kernel.rough_break_even(draws, replacements, p90(prices[solved], False))
    found = p90(rough, False)
    new = np.argsort(abs(rough - found), kind="stable")[:_PILOT_DRAWS]
    solve(new)
    errors = prices[new] - rough[new]
    rough += np.median(errors)
    margin = np.ptp(errors)
    while True:
        found = p90(np.where(solved, prices, rough), False)
        new = np.flatnonzero(~solved & (abs(rough - found) <= margin))
        if not new.size:
            return found
        solve(new)


def _assess_batch(settings: FinanceSettings, projects: list[Any]) -> list[dict[str, Any]]:
    draws = draw(settings)
    return [assess(numbers, draws, settings) for numbers in projects]
