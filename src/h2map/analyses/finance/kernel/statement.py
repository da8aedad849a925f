"""The lines of one draw's statement, for a given price and loan."""

from h2map.analyses.finance.kernel.records import Draw, Statement, inlined, inner
from h2map.arrays import Floats


@inner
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


@inlined
def _tax(profit: float, losses: float, tax_rate: float) -> tuple[float, float]:
    """The tax on a year's profit less earlier losses, and the losses that are carried forward."""
    taxable = profit - losses
    if taxable > 0:
        return tax_rate * taxable, 0.0
    return 0.0, -taxable


@inlined
def fill_cfads(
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


@inlined
def debt_rate_at(draw: Draw, share: float) -> float:
    """The nominal interest rate if this share of the investment is borrowed."""
    return draw["debt_rate"] + share * draw["debt_rate_rise"]


@inlined
def equity_discount_factor(draw: Draw, share: float) -> float:
    """1 / (1 + the nominal cost of equity) if this share of the investment is borrowed."""
    return 1 / (1 + draw["equity_rate"] + share * draw["equity_rate_rise"])


@inlined
def repayable(statement: Statement, tenor: int, debt_rate: float) -> float:
    """The loan that all of the sizing CFADS could repay: Σ max(CFADS, 0) / (1 + debt rate)^t."""
    factor, worth = 1 / (1 + debt_rate), 0.0
    for t in range(tenor, 0, -1):
        worth = (worth + max(statement[t]["sizing_cfads"], 0.0)) * factor
    return worth


@inner
def borrow(draw: Draw, price: float, statement: Statement, share: float, tenor: int) -> float:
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
    debt_rate, tax_rate = debt_rate_at(draw, share), draw["tax_rate"]
    balance = share * draw["investment"]
    cfads_share = balance / repayable(statement, tenor, debt_rate) if share > 0 else 0.0
    npv = balance - draw["investment"]
    statement[0]["debt_balance"] = balance
    statement[0]["equity_cash_flow"] = npv
    factor, discount, losses = equity_discount_factor(draw, share), 1.0, 0.0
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


@inlined
def present_value(flows: Floats, factor: float) -> tuple[float, float]:
    """Σ flow in year t × factor^t by Horner's method, and its derivative by the discount factor."""
    value = slope = 0.0
    for t in range(len(flows) - 1, -1, -1):
        slope = slope * factor + value
        value = value * factor + flows[t]
    return value, slope
