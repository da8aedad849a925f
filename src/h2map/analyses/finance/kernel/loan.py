"""The choice of the loan."""

from h2map.analyses.finance.kernel.records import Draw, Statement, inner
from h2map.analyses.finance.kernel.statement import (
    borrow,
    debt_rate_at,
    equity_discount_factor,
    fill_cfads,
    present_value,
    repayable,
)

#: The search for the largest loan ends within this share of the investment.
_SHARE_TOLERANCE = 1e-7
#: Two loans are equally good if their NPVs differ by less than this share of the investment.
_SAME_NPV = 1e-12


@inner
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
        headroom = repayable(statement, tenor, debt_rate_at(draw, share)) / needed_for_all - share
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


@inner
def _borrow_best(draw: Draw, price: float, statement: Statement, most: float, tenor: int) -> float:
    """Borrow the share from 0 to `most` that has the highest NPV, and return that share.

    The NPV is close to a parabola in the share. So four shares are compared: none, half of `most`,
    all of it, and the peak of the parabola through these three. A tie goes to the full loan.
    """
    npv_none = borrow(draw, price, statement, 0.0, 0)
    npv_half = borrow(draw, price, statement, most / 2, tenor)
    npv_full = borrow(draw, price, statement, most, tenor)
    npv_best = max(npv_none, npv_half, npv_full)
    share_in_statement = most
    curvature = npv_none - 2 * npv_half + npv_full
    if curvature < 0:
        peak = most / 2 * (1 + (npv_none - npv_full) / (2 * curvature))
        if 0 < peak < most:
            if borrow(draw, price, statement, peak, tenor) > npv_best:
                return peak
            share_in_statement = peak
    if npv_full >= npv_best - _SAME_NPV * draw["investment"]:
        share = most
    elif npv_none == npv_best:
        share, tenor = 0.0, 0
    else:
        share = most / 2
    if share != share_in_statement:
        borrow(draw, price, statement, share, tenor)
    return share


@inner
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
        return borrow(draw, price, statement, 0.0, 0), 0
    fill_cfads(draw, price, draw["p90_share"], statement, sizing_cfads)
    tenor = min(int(draw["max_tenor"]), len(statement) - 1)
    if draw["best_loan"]:
        # A mean year can leave less cash than a poor one, if only the former is taxed.
        mean_cfads = statement["cfads"]
        fill_cfads(draw, price, 1.0, statement, mean_cfads)
        for t in range(1, tenor + 1):
            sizing_cfads[t] = min(sizing_cfads[t], mean_cfads[t])
    while tenor > 0 and sizing_cfads[tenor] <= 0:  # a loan ends in a year that can pay
        tenor -= 1
    share = _largest_share(draw, statement, tenor) if tenor > 0 else 0.0
    if draw["best_loan"] and share > 0:
        share = _borrow_best(draw, price, statement, share, tenor)
        npv, _ = present_value(statement["equity_cash_flow"], equity_discount_factor(draw, share))
        return npv, tenor if share > 0 else 0
    debt_rate = debt_rate_at(draw, share)
    needed = draw["debt_share"] * draw["investment"] * draw["sizing_dscr"]
    while tenor > 1 and repayable(statement, tenor - 1, debt_rate) >= needed:
        tenor -= 1
    return borrow(draw, price, statement, share, tenor), tenor
