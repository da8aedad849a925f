"""The cover, the return, the payback time and the break-even price of one draw."""

import math

from h2map.analyses.finance.kernel.loan import finance
from h2map.analyses.finance.kernel.records import Draw, Statement, inlined, inner
from h2map.analyses.finance.kernel.statement import (
    fill_cfads,
    present_value,
)
from h2map.arrays import Floats

#: The search for the price ends when the NPV is within this share of the project's costs.
_NPV_TOLERANCE = 1e-10
#: After this attempt, the search for the price only bisects.
_LAST_SECANT_ATTEMPT = 8
#: The search for the IRR gives up above this yearly discount factor, a rate of about −99%.
_MAX_DISCOUNT_FACTOR = 130


@inner
def least_dscr(draw: Draw, price: float, statement: Statement) -> float:
    """The lowest CFADS / debt service of any year, at mean output. Infinite with no loan.

    Call it after `finance`. It fills the line `cfads`.
    """
    fill_cfads(draw, price, 1.0, statement, statement["cfads"])
    least = math.inf
    for t in range(1, len(statement)):
        cfads, service = statement[t]["cfads"], statement[t]["debt_service"]
        if service > 0 and cfads < least * service:
            least = cfads / service
    return least


@inner
def irr(flows: Floats, start_rate: float) -> float:
    """The internal rate of return: the rate at which the NPV turns from above zero to below.

        Σ flow in year t / (1 + IRR)^t = 0

    The discount factor 1 / (1 + rate) is raised until the NPV is not negative. Newton's method
    then finds the root, with bisection wherever it would leave the bracket.

    Parameters
    ----------
    flows : array
        For each year from 0. [currency of each year]
    start_rate : float
        Where the search begins. [fraction per year]

    Returns
    -------
    float
        NaN if year 0 is no outlay, or there is no such rate above −99%. [fraction per year]
    """
    largest_flow = flows[0]
    for t in range(1, len(flows)):
        largest_flow = max(largest_flow, flows[t])
    if not flows[0] < 0 or largest_flow <= 0:
        return math.nan
    low, factor = 0.0, 1 / (1 + start_rate)
    npv, slope = present_value(flows, factor)
    while npv < 0:
        low = factor
        factor *= 1.05 if factor < 2 else 1.3  # longer steps below a rate of −50%
        if factor > _MAX_DISCOUNT_FACTOR:
            return math.nan
        npv, slope = present_value(flows, factor)
    high = factor
    for _ in range(200):
        guess = factor - npv / slope
        if abs(guess - factor) <= 1e-12 * factor:
            return 1 / guess - 1
        factor = guess if low < guess < high else (low + high) / 2
        npv, slope = present_value(flows, factor)
        if npv < 0:
            low = factor
        else:
            high = factor
    return 1 / factor - 1


@inner
def payback(flows: Floats) -> float:
    """The years after which the running total stays at or above zero. NaN if it ends below.

    The flows are not discounted, and each comes in evenly over its year.
    """
    total, years = flows[0], 0.0
    for t in range(1, len(flows)):
        if total < 0 <= total + flows[t]:
            years = t - 1 - total / flows[t]
        total += flows[t]
    return years if total >= 0 else math.nan


@inlined
def discounted_sales_and_costs(draw: Draw, statement: Statement) -> tuple[float, float]:
    """The present values of the revenue at a price of 1, and of all costs less the premium.

    They leave out debt, tax and salvage, so the second over the first is a plain levelised cost.
    """
    factor, discount = 1 / (1 + draw["equity_rate"]), 1.0
    sales, costs = 0.0, draw["investment"]
    for t in range(1, len(statement)):
        year = statement[t]
        discount *= factor
        sales += discount * year["output"] * year["price_index"]
        spent = year["variable_cost"] + year["fixed_cost"] + year["replacements"]
        costs += discount * (spent - year["premium"])
    return sales, costs


@inner
def break_even(draw: Draw, statement: Statement) -> float:
    """The price at which the equity's NPV is zero, with the loan chosen at that price.

    The secant method starts from the levelised cost with no debt or tax. The NPV may jump where
    the tenor changes, so the search turns to bisection if it is slow or leaves its bracket.

    Parameters
    ----------
    draw, statement : Draw, Statement
        After `lay_out`. The lines that depend on the price are overwritten.

    Returns
    -------
    float
        NaN if nothing is sold. [currency of year 0 per unit of output]
    """
    sales, costs = discounted_sales_and_costs(draw, statement)
    if not sales > 0:
        return math.nan
    tolerance = _NPV_TOLERANCE * (draw["investment"] + abs(costs))
    low, high = -math.inf, math.inf
    price, slope = costs / sales, sales
    npv, _ = finance(draw, price, statement)
    for attempt in range(200):
        if abs(npv) <= tolerance:
            break
        if npv < 0:
            low = price
        else:
            high = price
        guess = price - npv / slope
        is_bracketed = math.isfinite(high - low)
        if is_bracketed and (attempt > _LAST_SECANT_ATTEMPT or not low < guess < high):
            guess = (low + high) / 2
        if guess == price:
            break
        new_npv, _ = finance(draw, guess, statement)
        # A slope near or below zero would send the next guess far off, or the wrong way.
        slope = max((new_npv - npv) / (guess - price), 0.05 * sales)
        price, npv = guess, new_npv
    return price
