"""The compiled loops of the cash-flow model. `cashflow.py` is their interface.

A statement has a row for each line and a column for each year from 0, in the money of that year.
"""

import math

import numpy as np

from h2map.arrays import Floats
from h2map.compiled import compiled

#: The numbers of one draw, in the order of `cashflow.Project`.
(
    INVESTMENT, OUTPUT, FIXED_COST, PRICE, EQUITY_RATE, VARIABLE_COST, PREMIUM, PREMIUM_YEARS,
    SALVAGE, DEGRADATION, INFLATION, INDEXATION, TAX_RATE, DEPRECIATION_YEARS, DEBT_SHARE,
    DEBT_RATE, SIZING_DSCR, MAX_TENOR, P90_SHARE, DEBT_RATE_RISE, EQUITY_RATE_RISE, BEST_LOAN,
) = range(22)  # fmt: skip

#: The lines of a statement, in the order of `cashflow.LINES`.
(
    SOLD, PRICE_INDEX, PREMIUM_PAID, RUNNING, FIXED, REPLACED, RESERVE, DEPRECIATION, RESIDUAL,
    SIZING_CFADS, CFADS, REVENUE, INTEREST, SERVICE, BALANCE, TAX, EQUITY,
) = range(17)  # fmt: skip
LINE_COUNT = 17

#: The results of one draw, in the order of `cashflow.Outcome`.
NPV, DEBT, TENOR, DSCR, IRR, PAYBACK, BREAK_EVEN = range(7)

#: For the loops over years. They make no arrays, so they need not count references to any.
_inner = compiled(error_model="numpy", fastmath={"contract"}, _nrt=False)


@_inner
def lay_out(draw: Floats, replacements: Floats, s: Floats) -> None:
    """Fill the lines that do not depend on the price."""
    years = s.shape[1] - 1
    for line in range(LINE_COUNT):
        s[line, 0] = 0.0
    sold, level, index = draw[OUTPUT], 1.0, 1.0
    written_off, since = draw[DEPRECIATION_YEARS], 0
    cost_step, price_step = 1 + draw[INFLATION], 1 + draw[INFLATION] * draw[INDEXATION]
    kept, depreciation = 1 - draw[DEGRADATION], draw[INVESTMENT] / written_off
    for t in range(1, years + 1):
        level *= cost_step
        index *= price_step
        s[SOLD, t], s[PRICE_INDEX, t] = sold, index
        s[PREMIUM_PAID, t] = sold * index * draw[PREMIUM] if t <= draw[PREMIUM_YEARS] else 0.0
        s[RUNNING, t], s[FIXED, t] = sold * level * draw[VARIABLE_COST], level * draw[FIXED_COST]
        s[DEPRECIATION, t] = depreciation if t <= written_off else 0.0
        s[REPLACED, t], s[RESERVE, t], s[RESIDUAL, t] = level * replacements[t - 1], 0.0, 0.0
        if replacements[t - 1]:
            s[RESERVE, since + 1 : t + 1] = s[REPLACED, t] / (t - since)
            since = t
        sold *= kept
    s[RESIDUAL, years] = level * draw[SALVAGE]


@compiled(inline="always")
def _taxed(profit: float, losses: float, rate: float) -> tuple[float, float]:
    """The year's tax, and the losses that are carried on."""
    base = profit - losses
    return (rate * base, 0.0) if base > 0 else (0.0, -base)


@compiled(inline="always")
def _cfads(draw: Floats, price: float, share: float, s: Floats, line: int) -> None:
    """Cash available for debt service at a share of the output, after the tax due with no debt."""
    losses, tax_rate = 0.0, draw[TAX_RATE]
    for t in range(1, s.shape[1]):
        margin = price * s[SOLD, t] * s[PRICE_INDEX, t] + s[PREMIUM_PAID, t] - s[RUNNING, t]
        earnings = share * margin - s[FIXED, t] - s[RESERVE, t]
        tax, losses = _taxed(earnings - s[DEPRECIATION, t], losses, tax_rate)
        s[line, t] = earnings - tax


@compiled(inline="always")
def _repayable(s: Floats, years: int, rate: float) -> float:
    """The present value of the sizing CFADS of the first `years`."""
    step, worth = 1 / (1 + rate), 0.0
    for t in range(years, 0, -1):
        worth = (worth + max(s[SIZING_CFADS, t], 0.0)) * step
    return worth


@_inner
def _with_loan(draw: Floats, price: float, s: Floats, share: float, tenor: int) -> float:
    """The equity's NPV if it borrows `share` of the investment. Fills the lines of that case."""
    debt_rate, tax_rate = draw[DEBT_RATE] + share * draw[DEBT_RATE_RISE], draw[TAX_RATE]
    balance = share * draw[INVESTMENT]
    paid = balance / _repayable(s, tenor, debt_rate) if share > 0 else 0.0
    s[BALANCE, 0], s[EQUITY, 0] = balance, balance - draw[INVESTMENT]
    step = 1 / (1 + draw[EQUITY_RATE] + share * draw[EQUITY_RATE_RISE])
    discount, npv, losses = 1.0, s[EQUITY, 0], 0.0
    for t in range(1, s.shape[1]):
        interest = service = 0.0
        if t <= tenor:
            interest, service = balance * debt_rate, paid * max(s[SIZING_CFADS, t], 0.0)
        balance += interest - service
        revenue = price * s[SOLD, t] * s[PRICE_INDEX, t] + s[PREMIUM_PAID, t]
        earnings = revenue - s[RUNNING, t] - s[FIXED, t] - s[REPLACED, t]
        tax, losses = _taxed(earnings - interest - s[DEPRECIATION, t], losses, tax_rate)
        s[REVENUE, t], s[INTEREST, t], s[SERVICE, t] = revenue, interest, service
        s[BALANCE, t], s[TAX, t] = balance, tax
        s[EQUITY, t] = earnings - tax - service + s[RESIDUAL, t]
        discount *= step
        npv += discount * s[EQUITY, t]
    return npv


@_inner
def _largest_share(draw: Floats, s: Floats, tenor: int) -> float:
    """The most that may be borrowed and can be repaid, at the interest that this share costs."""
    cover = draw[SIZING_DSCR] * draw[INVESTMENT]
    share, last, last_gap = draw[DEBT_SHARE], 0.0, 0.0
    for attempt in range(30):  # the secant method
        gap = _repayable(s, tenor, draw[DEBT_RATE] + share * draw[DEBT_RATE_RISE]) / cover - share
        if gap >= 0 and not attempt:
            return share
        if abs(gap) < 1e-7 or not draw[DEBT_RATE_RISE]:
            break
        slope = min((gap - last_gap) / (share - last), -1.0) if attempt else -1.0
        share, last, last_gap = max(share - gap / slope, 0.0), share, gap
    return share + gap


@_inner
def _best_share(draw: Floats, price: float, s: Floats, most: float, tenor: int) -> float:
    """The share up to `most` with the highest NPV, which is close to a parabola in the share.

    Leaves the lines of that share in `s`.
    """
    none = _with_loan(draw, price, s, 0.0, 0)
    half = _with_loan(draw, price, s, most / 2, tenor)
    full = _with_loan(draw, price, s, most, tenor)
    bend, best = none - 2 * half + full, max(none, half, full)
    peak = most / 2 * (1 + (none - full) / (2 * bend)) if bend < 0 else 0.0
    has_peak = 0 < peak < most
    if has_peak and _with_loan(draw, price, s, peak, tenor) > best:
        return peak
    share = 0.0 if none == best else most / 2
    if full >= best - 1e-12 * draw[INVESTMENT]:
        if not has_peak:
            return most
        share = most
    _with_loan(draw, price, s, share, tenor if share else 0)
    return share


@_inner
def run(draw: Floats, price: float, s: Floats) -> tuple[float, int]:
    """Size the loan, and fill the lines that depend on the price. Returns NPV and tenor."""
    if draw[DEBT_SHARE] == 0:
        s[SIZING_CFADS] = 0.0
        return _with_loan(draw, price, s, 0.0, 0), 0
    _cfads(draw, price, draw[P90_SHARE], s, SIZING_CFADS)
    tenor = min(int(draw[MAX_TENOR]), s.shape[1] - 1)
    if draw[BEST_LOAN]:
        # A mean year can leave less cash than a poor one, if only the former is taxed.
        _cfads(draw, price, 1.0, s, CFADS)
        for t in range(1, tenor + 1):
            s[SIZING_CFADS, t] = min(s[SIZING_CFADS, t], s[CFADS, t])
    while tenor and s[SIZING_CFADS, tenor] <= 0:
        tenor -= 1
    share = _largest_share(draw, s, tenor) if tenor else 0.0
    if draw[BEST_LOAN] and share > 0:
        share = _best_share(draw, price, s, share, tenor)
        npv = _worth(s[EQUITY], 1 / (1 + draw[EQUITY_RATE] + share * draw[EQUITY_RATE_RISE]))[0]
        return npv, tenor if share else 0
    rate = draw[DEBT_RATE] + share * draw[DEBT_RATE_RISE]
    wanted = draw[DEBT_SHARE] * draw[INVESTMENT] * draw[SIZING_DSCR]
    while tenor > 1 and _repayable(s, tenor - 1, rate) >= wanted:
        tenor -= 1
    return _with_loan(draw, price, s, share, tenor), tenor


@_inner
def least_dscr(draw: Floats, price: float, s: Floats) -> float:
    """The lowest cover of any year's debt service at mean output. Follows `run`."""
    _cfads(draw, price, 1.0, s, CFADS)
    least = math.inf
    for t in range(1, s.shape[1]):
        if s[SERVICE, t] > 0 and s[CFADS, t] < least * s[SERVICE, t]:
            least = s[CFADS, t] / s[SERVICE, t]
    return least


@compiled(inline="always")
def _worth(flows: Floats, x: float) -> tuple[float, float]:
    """The present value at a yearly discount factor `x`, and its slope."""
    value = slope = 0.0
    for t in range(len(flows) - 1, -1, -1):
        slope = slope * x + value
        value = value * x + flows[t]
    return value, slope


@_inner
def irr(flows: Floats, start_rate: float) -> float:
    """The rate at which the NPV turns from above zero to below. NaN if none is above -99%."""
    best = flows[0]
    for t in range(1, len(flows)):
        best = max(best, flows[t])
    if not flows[0] < 0 or best <= 0:
        return math.nan
    low, x = 0.0, 1 / (1 + start_rate)
    value, slope = _worth(flows, x)
    while value < 0:
        low, x = x, x * (1.05 if x < 2 else 1.3)
        if x > 130:
            return math.nan
        value, slope = _worth(flows, x)
    high = x
    for _ in range(200):
        newton = x - value / slope
        if abs(newton - x) <= 1e-12 * x:
            return 1 / newton - 1
        x = newton if low < newton < high else (low + high) / 2
        value, slope = _worth(flows, x)
        low, high = (x, high) if value < 0 else (low, x)
    return 1 / x - 1


@_inner
def payback(flows: Floats) -> float:
    """The years after which the running total stays at or above zero. NaN if it ends below."""
    total, years = flows[0], 0.0
    for t in range(1, len(flows)):
        if total < 0 <= total + flows[t]:
            years = t - 1 - total / flows[t]
        total += flows[t]
    return years if total >= 0 else math.nan


@_inner
def break_even(draw: Floats, s: Floats) -> float:
    """The price at which the NPV is zero, with the debt sized at that price. Overwrites `s`."""
    step, discount, sold, spent = 1 / (1 + draw[EQUITY_RATE]), 1.0, 0.0, draw[INVESTMENT]
    for t in range(1, s.shape[1]):
        discount *= step
        sold += discount * s[SOLD, t] * s[PRICE_INDEX, t]
        spent += discount * (s[RUNNING, t] + s[FIXED, t] + s[REPLACED, t] - s[PREMIUM_PAID, t])
    if not sold > 0:
        return math.nan
    tolerance = 1e-10 * (draw[INVESTMENT] + abs(spent))
    low, high, slope, price = -math.inf, math.inf, sold, spent / sold
    npv = run(draw, price, s)[0]
    for attempt in range(200):
        if abs(npv) <= tolerance:
            break
        low, high = (price, high) if npv < 0 else (low, price)
        guess = price - npv / slope
        # The NPV may jump where the tenor changes, so secant steps give way to bisection.
        if math.isfinite(high - low) and (attempt > 8 or not low < guess < high):
            guess = (low + high) / 2
        if guess == price:
            break
        new_npv = run(draw, guess, s)[0]
        slope = max((new_npv - npv) / (guess - price), 0.05 * sold)
        price, npv = guess, new_npv
    return price


@compiled(error_model="numpy")
def measure(draws: Floats, replacements: Floats, with_irr: bool, with_price: bool) -> Floats:
    """The results of each draw. The slow ones, IRR with payback and the price, are optional.

    `replacements` has one row for all draws, or one for each.
    """
    results = np.full((7, len(draws)), math.nan)
    s = np.empty((LINE_COUNT, replacements.shape[1] + 1))
    for n, draw in enumerate(draws):
        lay_out(draw, replacements[min(n, len(replacements) - 1)], s)
        results[NPV, n], tenor = run(draw, draw[PRICE], s)
        results[DEBT, n] = s[BALANCE, 0] / draw[INVESTMENT]
        if tenor or draw[BEST_LOAN] or not draw[DEBT_SHARE]:  # else a loan is refused
            results[TENOR, n], results[DSCR, n] = tenor, least_dscr(draw, draw[PRICE], s)
        if with_irr:
            results[IRR, n] = irr(s[EQUITY], draw[EQUITY_RATE])
            results[PAYBACK, n] = payback(s[EQUITY])
        if with_price:
            results[BREAK_EVEN, n] = break_even(draw, s)
    return results


@compiled(error_model="numpy")
def rough_break_even(draws: Floats, replacements: Floats, trial: float) -> Floats:
    """Each draw's break-even price after one step from `trial`: enough to rank those near it."""
    prices = np.empty(len(draws))
    s = np.empty((LINE_COUNT, replacements.shape[1] + 1))
    for n, draw in enumerate(draws):
        lay_out(draw, replacements[min(n, len(replacements) - 1)], s)
        step, discount, sold = 1 / (1 + draw[EQUITY_RATE]), 1.0, 0.0
        for t in range(1, s.shape[1]):
            discount *= step
            sold += discount * s[SOLD, t] * s[PRICE_INDEX, t]
        prices[n] = trial - run(draw, trial, s)[0] / (sold * (1 - draw[TAX_RATE]))
    return prices


@compiled(error_model="numpy")
def pays(draws: Floats, replacements: Floats, allowed: int) -> bool:
    """Whether at most `allowed` draws have a negative NPV. Stops once that is sure."""
    s = np.empty((LINE_COUNT, replacements.shape[1] + 1))
    losing = 0
    for n, draw in enumerate(draws):
        lay_out(draw, replacements[min(n, len(replacements) - 1)], s)
        # An owner who may do without a loan, and gains so, need not weigh any.
        if not (draw[BEST_LOAN] and _with_loan(draw, draw[PRICE], s, 0.0, 0) >= 0):
            losing += run(draw, draw[PRICE], s)[0] < 0
        if losing > allowed or losing + len(draws) - 1 - n <= allowed:
            break
    return losing <= allowed
