"""The compiled loops of the cash-flow model. `cashflow.py` is their interface.

A draw is one set of a project's numbers. Its statement has a row for each year from 0, in the
money of that year. `lay_out` fills the lines that do not depend on the price, and `finance` chooses
the loan and fills the others. CFADS is the cash flow available for debt service, and DSCR the debt
service cover ratio.

These functions must stay in one file. Numba compiles a cached function again only when its own
file changes, so it would go on using the old code of a function that it calls in another file.
"""

import math

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.compiled import compiled

#: The numbers of a draw. `cashflow.Project` says what each means.
INPUTS = (
    "investment", "output", "fixed_cost", "price", "equity_rate", "variable_cost", "premium",
    "premium_years", "salvage", "degradation", "inflation", "indexation", "tax_rate",
    "depreciation_years", "debt_share", "debt_rate", "sizing_dscr", "max_tenor", "p90_share",
    "debt_rate_rise", "equity_rate_rise", "best_loan",
)  # fmt: skip
#: The lines of a statement. Costs are positive.
LINES = (
    "output", "price_index", "premium", "variable_cost", "fixed_cost", "replacements", "reserve",
    "depreciation", "salvage", "sizing_cfads", "cfads", "revenue", "interest", "debt_service",
    "debt_balance", "tax", "equity_cash_flow",
)  # fmt: skip
DRAW = np.dtype([(name, float) for name in INPUTS], align=True)
YEAR = np.dtype([(name, float) for name in LINES], align=True)

Draw = np.void  # one `DRAW`
Draws = NDArray[np.void]
Statement = NDArray[np.void]  # a `YEAR` for each year

#: The rows that `measure` returns, in the order of `cashflow.Outcome`.
MEASURE_COUNT = 7
NPV, DEBT_SHARE, TENOR, DSCR, IRR, PAYBACK, BREAK_EVEN = range(MEASURE_COUNT)

#: The search for the largest loan ends within this share of the investment.
_SHARE_TOLERANCE = 1e-7
#: Two loans are equally good if their NPVs differ by less than this share of the investment.
_SAME_NPV = 1e-12
#: The search for the price ends when the NPV is within this share of the project's costs.
_NPV_TOLERANCE = 1e-10
#: After this attempt, the search for the price only bisects.
_LAST_SECANT_ATTEMPT = 8
#: The search for the IRR gives up above this yearly discount factor, a rate of about −99%.
_MAX_DISCOUNT_FACTOR = 130

#: For the loops over years. They make no arrays, so they need not count references to any.
_inner = compiled(error_model="numpy", fastmath={"contract"}, _nrt=False)
#: For small steps, which become part of the function that calls them.
_inlined = compiled(inline="always")


# The statement


@_inner
def lay_out(draw: Draw, replacements: Floats, statement: Statement) -> None:
    """Fill the lines that do not depend on the price. In year t:

        output = first year's output × (1 − degradation)^(t − 1)
        price index = (1 + inflation × indexation)^t
        cost = cost in the money of year 0 × (1 + inflation)^t
        depreciation = investment / years of depreciation, while they last
        reserve = the next replacement / the years between it and the one before

    Parameters
    ----------
    draw : Draw
        Amounts in the money of year 0, and nominal rates. [currency; fractions per year]
    replacements : array
        What is spent in each year from 1. [currency of year 0]
    statement : Statement
        Is filled in place from year 1. [currency of each year]
    """
    last_year, last_replacement_year = len(statement) - 1, 0
    output, cost_index, price_index = draw["output"], 1.0, 1.0
    cost_growth, price_growth = 1 + draw["inflation"], 1 + draw["inflation"] * draw["indexation"]
    output_kept = 1 - draw["degradation"]
    depreciation = draw["investment"] / draw["depreciation_years"]
    for t in range(1, last_year + 1):
        cost_index *= cost_growth
        price_index *= price_growth
        year, premium = statement[t], draw["premium"] if t <= draw["premium_years"] else 0.0
        year["output"] = output
        year["price_index"] = price_index
        year["premium"] = output * price_index * premium
        year["variable_cost"] = output * cost_index * draw["variable_cost"]
        year["fixed_cost"] = cost_index * draw["fixed_cost"]
        year["depreciation"] = depreciation if t <= draw["depreciation_years"] else 0.0
        year["replacements"] = cost_index * replacements[t - 1]
        year["reserve"] = year["salvage"] = 0.0
        if replacements[t - 1] != 0:
            saved = year["replacements"] / (t - last_replacement_year)
            statement["reserve"][last_replacement_year + 1 : t + 1] = saved
            last_replacement_year = t
        output *= output_kept
    statement[last_year]["salvage"] = cost_index * draw["salvage"]


@_inlined
def _tax(profit: float, losses: float, tax_rate: float) -> tuple[float, float]:
    """The tax on a year's profit less earlier losses, and the losses that are carried forward."""
    taxable = profit - losses
    if taxable > 0:
        return tax_rate * taxable, 0.0
    return 0.0, -taxable


@_inlined
def _fill_cfads(
    draw: Draw, price: float, output_share: float, statement: Statement, cfads: Floats
) -> None:
    """Work out each year's CFADS, after the tax that would be due with no debt.

        earnings = output share × (revenue − variable cost) − fixed cost − reserve
        CFADS = earnings − tax on (earnings − depreciation)

    Parameters
    ----------
    draw, statement : Draw, Statement
        After `lay_out`.
    price : float
        [currency of year 0 per unit of output]
    output_share : float
        Output over mean output: 1 in a mean year, and less in a poor one. [fraction]
    cfads : array
        The line of the statement that is filled. [currency of each year]
    """
    losses, tax_rate = 0.0, draw["tax_rate"]
    for t in range(1, len(statement)):
        year = statement[t]
        revenue = price * year["output"] * year["price_index"] + year["premium"]
        margin = revenue - year["variable_cost"]
        earnings = output_share * margin - year["fixed_cost"] - year["reserve"]
        tax, losses = _tax(earnings - year["depreciation"], losses, tax_rate)
        cfads[t] = earnings - tax


@_inlined
def _debt_rate(draw: Draw, share: float) -> float:
    """The nominal interest rate if this share of the investment is borrowed."""
    return draw["debt_rate"] + share * draw["debt_rate_rise"]


@_inlined
def _equity_discount_factor(draw: Draw, share: float) -> float:
    """1 / (1 + the nominal cost of equity) if this share of the investment is borrowed."""
    return 1 / (1 + draw["equity_rate"] + share * draw["equity_rate_rise"])


@_inlined
def _repayable(statement: Statement, tenor: int, debt_rate: float) -> float:
    """The loan that all of the sizing CFADS could repay: Σ max(CFADS, 0) / (1 + debt rate)^t."""
    factor, worth = 1 / (1 + debt_rate), 0.0
    for t in range(tenor, 0, -1):
        worth = (worth + max(statement[t]["sizing_cfads"], 0.0)) * factor
    return worth


@_inner
def _borrow(draw: Draw, price: float, statement: Statement, share: float, tenor: int) -> float:
    """Fill the lines that follow from a given loan, whose debt service is sculpted to the CFADS.

        debt service = sizing CFADS × loan / present value of the sizing CFADS over the tenor
        earnings = revenue − variable cost − fixed cost − replacements
        equity cash flow = earnings − tax on (earnings − interest − depreciation) − debt service
                           + salvage

    A year with no CFADS pays nothing, and its interest is added to the debt.

    Parameters
    ----------
    draw, statement : Draw, Statement
        After `lay_out`, and with the sizing CFADS if anything is borrowed.
    price : float
        [currency of year 0 per unit of output]
    share : float
        The loan over the investment. [fraction]
    tenor : int
        The year of the last repayment, or 0 with no loan.

    Returns
    -------
    float
        The equity's NPV, at the cost of equity that goes with this share. [currency of year 0]
    """
    debt_rate, tax_rate = _debt_rate(draw, share), draw["tax_rate"]
    balance = share * draw["investment"]
    cfads_share = balance / _repayable(statement, tenor, debt_rate) if share > 0 else 0.0
    npv = balance - draw["investment"]
    statement[0]["debt_balance"] = balance
    statement[0]["equity_cash_flow"] = npv
    factor, discount, losses = _equity_discount_factor(draw, share), 1.0, 0.0
    for t in range(1, len(statement)):
        year = statement[t]
        interest = service = 0.0
        if t <= tenor:
            interest = balance * debt_rate
            service = cfads_share * max(year["sizing_cfads"], 0.0)
        balance += interest - service
        revenue = price * year["output"] * year["price_index"] + year["premium"]
        earnings = revenue - year["variable_cost"] - year["fixed_cost"] - year["replacements"]
        tax, losses = _tax(earnings - interest - year["depreciation"], losses, tax_rate)
        year["revenue"] = revenue
        year["interest"] = interest
        year["debt_service"] = service
        year["debt_balance"] = balance
        year["tax"] = tax
        year["equity_cash_flow"] = earnings - tax - service + year["salvage"]
        discount *= factor
        npv += discount * year["equity_cash_flow"]
    return npv


# The choice of the loan


@_inner
def _largest_share(draw: Draw, statement: Statement, tenor: int) -> float:
    """The largest share of the investment that may be borrowed and keeps the cover.

        share ≤ the draw's debt share
        share × investment × sizing DSCR ≤ present value of the sizing CFADS over the tenor

    The interest rate of that present value rises with the share, so the secant method finds the
    share that leaves no headroom.
    """
    needed_for_all = draw["sizing_dscr"] * draw["investment"]
    share, last_share, last_headroom = draw["debt_share"], 0.0, 0.0
    for attempt in range(30):
        headroom = _repayable(statement, tenor, _debt_rate(draw, share)) / needed_for_all - share
        if attempt == 0 and headroom >= 0:
            return share
        if abs(headroom) < _SHARE_TOLERANCE or draw["debt_rate_rise"] == 0:
            break
        slope = -1.0  # at a fixed rate; a rate that rises makes it steeper
        if attempt > 0:
            slope = min((headroom - last_headroom) / (share - last_share), slope)
        last_share, last_headroom = share, headroom
        share = max(share - headroom / slope, 0.0)
    return share + headroom


@_inner
def _borrow_best(draw: Draw, price: float, statement: Statement, most: float, tenor: int) -> float:
    """Borrow the share from 0 to `most` that has the highest NPV, and return that share.

    The NPV is close to a parabola in the share. So four shares are compared: none, half of `most`,
    all of it, and the peak of the parabola through these three. A tie goes to the full loan.
    """
    npv_none = _borrow(draw, price, statement, 0.0, 0)
    npv_half = _borrow(draw, price, statement, most / 2, tenor)
    npv_full = _borrow(draw, price, statement, most, tenor)
    npv_best = max(npv_none, npv_half, npv_full)
    share_in_statement = most
    curvature = npv_none - 2 * npv_half + npv_full
    if curvature < 0:
        peak = most / 2 * (1 + (npv_none - npv_full) / (2 * curvature))
        if 0 < peak < most:
            if _borrow(draw, price, statement, peak, tenor) > npv_best:
                return peak
            share_in_statement = peak
    if npv_full >= npv_best - _SAME_NPV * draw["investment"]:
        share = most
    elif npv_none == npv_best:
        share, tenor = 0.0, 0
    else:
        share = most / 2
    if share != share_in_statement:
        _borrow(draw, price, statement, share, tenor)
    return share


@_inner
def finance(draw: Draw, price: float, statement: Statement) -> tuple[float, int]:
    """Choose the loan at a price, and fill the lines that depend on either.

    The debt is sized on the CFADS of a poor (P90) year. With `best_loan`, the owner borrows the
    share with the best NPV for the whole tenor. Otherwise the largest loan is taken, and repaid in
    the fewest years that keep the cover.

    Parameters
    ----------
    draw, statement : Draw, Statement
        After `lay_out`.
    price : float
        [currency of year 0 per unit of output]

    Returns
    -------
    npv : float
        Of the equity. [currency of year 0]
    tenor : int
        The year of the last repayment, or 0 with no loan.
    """
    sizing_cfads = statement["sizing_cfads"]
    if draw["debt_share"] == 0:
        sizing_cfads[:] = 0.0
        return _borrow(draw, price, statement, 0.0, 0), 0
    _fill_cfads(draw, price, draw["p90_share"], statement, sizing_cfads)
    tenor = min(int(draw["max_tenor"]), len(statement) - 1)
    if draw["best_loan"]:
        # A mean year can leave less cash than a poor one, if only the former is taxed.
        mean_cfads = statement["cfads"]
        _fill_cfads(draw, price, 1.0, statement, mean_cfads)
        for t in range(1, tenor + 1):
            sizing_cfads[t] = min(sizing_cfads[t], mean_cfads[t])
    while tenor > 0 and sizing_cfads[tenor] <= 0:  # a loan ends in a year that can pay
        tenor -= 1
    share = _largest_share(draw, statement, tenor) if tenor > 0 else 0.0
    if draw["best_loan"] and share > 0:
        share = _borrow_best(draw, price, statement, share, tenor)
        npv, _ = _present_value(statement["equity_cash_flow"], _equity_discount_factor(draw, share))
        return npv, tenor if share > 0 else 0
    debt_rate = _debt_rate(draw, share)
    needed = draw["debt_share"] * draw["investment"] * draw["sizing_dscr"]
    while tenor > 1 and _repayable(statement, tenor - 1, debt_rate) >= needed:
        tenor -= 1
    return _borrow(draw, price, statement, share, tenor), tenor


# The measures of one draw


@_inner
def least_dscr(draw: Draw, price: float, statement: Statement) -> float:
    """The lowest CFADS / debt service of any year, at mean output. Infinite with no loan.

    Call it after `finance`. It fills the line `cfads`.
    """
    _fill_cfads(draw, price, 1.0, statement, statement["cfads"])
    least = math.inf
    for t in range(1, len(statement)):
        cfads, service = statement[t]["cfads"], statement[t]["debt_service"]
        if service > 0 and cfads < least * service:
            least = cfads / service
    return least


@_inlined
def _present_value(flows: Floats, factor: float) -> tuple[float, float]:
    """Σ flow in year t × factor^t by Horner's method, and its derivative by the discount factor."""
    value = slope = 0.0
    for t in range(len(flows) - 1, -1, -1):
        slope = slope * factor + value
        value = value * factor + flows[t]
    return value, slope


@_inner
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
    npv, slope = _present_value(flows, factor)
    while npv < 0:
        low = factor
        factor *= 1.05 if factor < 2 else 1.3  # longer steps below a rate of −50%
        if factor > _MAX_DISCOUNT_FACTOR:
            return math.nan
        npv, slope = _present_value(flows, factor)
    high = factor
    for _ in range(200):
        guess = factor - npv / slope
        if abs(guess - factor) <= 1e-12 * factor:
            return 1 / guess - 1
        factor = guess if low < guess < high else (low + high) / 2
        npv, slope = _present_value(flows, factor)
        if npv < 0:
            low = factor
        else:
            high = factor
    return 1 / factor - 1


@_inner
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


@_inlined
def _discounted_sales_and_costs(draw: Draw, statement: Statement) -> tuple[float, float]:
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


@_inner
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
    sales, costs = _discounted_sales_and_costs(draw, statement)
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


# The loops over draws. In each, `replacements` has one row for all draws, or one for each.


@_inlined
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
        sales, _ = _discounted_sales_and_costs(draw, statement)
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
            draw["best_loan"] and _borrow(draw, draw["price"], statement, 0.0, 0) >= 0
        )
        if not pays_with_no_loan and finance(draw, draw["price"], statement)[0] < 0:
            losing += 1
        draws_left = len(draws) - 1 - n
        if losing > allowed or losing + draws_left <= allowed:
            break
    return losing <= allowed
