"""The loops over draws. In each, `replacements` has one row for all draws, or one for each."""

import math

import numpy as np

from h2map.analyses.finance.kernel.loan import finance
from h2map.analyses.finance.kernel.measures import (
    break_even,
    discounted_sales_and_costs,
    irr,
    least_dscr,
    payback,
)
from h2map.analyses.finance.kernel.records import YEAR, Draws, inlined
from h2map.analyses.finance.kernel.statement import (
    borrow,
    lay_out,
)
from h2map.arrays import Floats
from h2map.compiled import compiled

#: The rows that `measure` returns, in the order of `cashflow.Outcome`.
MEASURE_COUNT = 7
NPV, DEBT_SHARE, TENOR, DSCR, IRR, PAYBACK, BREAK_EVEN = range(MEASURE_COUNT)


@inlined
def _replacements_of(replacements: Floats, draw_number: int) -> Floats:
    """The row of one draw."""
    return replacements[draw_number if len(replacements) > 1 else 0]


@compiled(error_model="numpy")
def measure(draws: Draws, replacements: Floats, with_irr: bool, with_price: bool) -> Floats:
    """A row for each measure, and a column for each draw. See `cashflow.evaluate`."""
    results = np.full((MEASURE_COUNT, len(draws)), math.nan)
    statement = np.zeros(replacements.shape[1] + 1, YEAR)
    for n, draw in enumerate(draws):
        lay_out(draw, _replacements_of(replacements, n), statement)
        results[NPV, n], tenor = finance(draw, draw["price"], statement)
        results[DEBT_SHARE, n] = statement[0]["debt_balance"] / draw["investment"]
        is_loan_refused = tenor == 0 and draw["debt_share"] != 0 and not draw["best_loan"]
        if not is_loan_refused:
            results[TENOR, n] = tenor
            results[DSCR, n] = least_dscr(draw, draw["price"], statement)
        if with_irr:
            results[IRR, n] = irr(statement["equity_cash_flow"], draw["equity_rate"])
            results[PAYBACK, n] = payback(statement["equity_cash_flow"])
        if with_price:
            results[BREAK_EVEN, n] = break_even(draw, statement)
    return results


@compiled(error_model="numpy")
def rough_break_even(draws: Draws, replacements: Floats, trial_price: float) -> Floats:
    """Each draw's break-even price after one step from a trial: enough to rank those near it.

    price = trial price − NPV at the trial price / (discounted sales × (1 − tax rate))
    """
    prices = np.empty(len(draws))
    statement = np.zeros(replacements.shape[1] + 1, YEAR)
    for n, draw in enumerate(draws):
        lay_out(draw, _replacements_of(replacements, n), statement)
        sales, _ = discounted_sales_and_costs(draw, statement)
        npv, _ = finance(draw, trial_price, statement)
        prices[n] = trial_price - npv / (sales * (1 - draw["tax_rate"]))
    return prices


@compiled(error_model="numpy")
def pays(draws: Draws, replacements: Floats, allowed: int) -> bool:
    """Whether at most `allowed` draws have a negative NPV. Stops once that is sure."""
    statement = np.zeros(replacements.shape[1] + 1, YEAR)
    losing = 0
    for n, draw in enumerate(draws):
        lay_out(draw, _replacements_of(replacements, n), statement)
        # An owner who may do without a loan, and gains so, need not weigh any.
        pays_with_no_loan = (
            draw["best_loan"] and borrow(draw, draw["price"], statement, 0.0, 0) >= 0
        )
        if not pays_with_no_loan and finance(draw, draw["price"], statement)[0] < 0:
            losing += 1
        draws_left = len(draws) - 1 - n
        if losing > allowed or losing + draws_left <= allowed:
            break
    return losing <= allowed
