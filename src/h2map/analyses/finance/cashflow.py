"""The one cash-flow model: a project's yearly flows after tax and debt, and their measures.

The investment falls in year 0, and all else at the end of years 1 to `years`. Amounts are given in
the money of year 0, in any currency and unit of output. Rates are nominal fractions.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from h2map.analyses.finance import kernel
from h2map.analyses.potential.financing import capital_costs
from h2map.arrays import Floats

#: One number, or one for each draw.
Drawn = float | Floats


@dataclass(frozen=True, kw_only=True)
class Project:
    """An investment and its financing. The defaults mean no debt, tax, inflation or degradation."""

    investment: Drawn
    output: Drawn  # in the first year, with mean weather
    fixed_cost: Drawn  # a year
    price: Drawn  # per unit of output
    equity_rate: Drawn
    variable_cost: Drawn = 0.0
    premium: Drawn = 0.0  # on top of the price
    premium_years: Drawn = 0
    salvage: Drawn = 0.0  # received untaxed at the end
    degradation: Drawn = 0.0  # share of the output lost each year
    inflation: Drawn = 0.0  # of costs
    indexation: Drawn = 0.0  # share of inflation that price and premium follow
    tax_rate: Drawn = 0.0  # losses are carried forward
    depreciation_years: Drawn = 1  # whole years, straight-line
    debt_share: Drawn = 0.0  # the most; less is lent if that cannot be repaid
    debt_rate: Drawn = 0.0
    sizing_dscr: Drawn = 1.0
    max_tenor: Drawn = 100
    p90_share: Drawn = 1.0  # P90 output over mean output, on which the debt is sized
    debt_rate_rise: Drawn = 0.0  # times the share that is borrowed, added to `debt_rate`
    equity_rate_rise: Drawn = 0.0  # and to `equity_rate`
    #: The owner borrows the share with the best NPV, for the whole tenor. Otherwise the most that
    #: can be repaid is borrowed, and repaid as soon as the cover allows.
    best_loan: bool = False
    years: int
    #: Spent in years 1 to `years`: one row for all draws, or one for each.
    replacements: Floats | None = None


@dataclass(frozen=True)
class Outcome:
    """The measures of each draw. NaN means that there is none, as for a flow with no IRR."""

    npv: Floats  # of the equity, at its cost
    debt_share: Floats
    tenor: Floats  # 0 if no loan is wanted; NaN if one is wanted and none can be repaid
    dscr: Floats  # the lowest of any year, at mean output; infinite if no loan is wanted
    irr: Floats  # of the equity
    payback_years: Floats  # of the equity, undiscounted
    break_even_price: Floats  # at which the NPV is zero; with no premium, the levelised cost


def financed(real_wacc: Drawn, terms: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a `Project` that follow from the WACC and from drawn financing terms."""
    same = ("inflation", "tax_rate", "depreciation_years", "debt_share")
    return {
        **{name: terms[name] for name in same},
        **capital_costs(real_wacc, terms)._asdict(),
        "sizing_dscr": terms["dscr"],
        "max_tenor": terms["max_tenor_years"],
        "best_loan": True,
    }


def rates_at(project: Project, debt_share: Drawn) -> dict[str, Any]:
    """The nominal interest and cost of equity if this share of the investment is borrowed."""
    return {
        "debt_rate": project.debt_rate + debt_share * project.debt_rate_rise,
        "equity_rate": project.equity_rate + debt_share * project.equity_rate_rise,
    }


def evaluate(project: Project, *, with_irr: bool = True, with_price: bool = True) -> Outcome:
    """Size each draw's loan, and measure what its owner and its lender get.

        equity cash flow = revenue − running costs − replacements − tax − debt service
                           + salvage
        NPV = Σ equity cash flow in year t / (1 + cost of equity)^t − the owner's investment
        DSCR = cash available for debt service / debt service

    NPV is the net present value, and DSCR the debt service cover ratio.

    Parameters
    ----------
    project : Project
        Amounts in the money of year 0, and nominal rates. [any currency; fractions]
    with_irr, with_price : bool
        Whether to work out the IRR and payback time, and the break-even price. These are slow,
        and are NaN if they are left out.

    Returns
    -------
    Outcome
        An array for each measure, with a value for each draw. Amounts are in the project's
        currency, and times in years.
    """
    return Outcome(*kernel.measure(*to_arrays(project), with_irr, with_price))


def equity_npv(project: Project) -> Floats:
    """Each draw's NPV alone, without the slow measures of `evaluate`."""
    return evaluate(project, with_irr=False, with_price=False).npv


def statement(project: Project, draw: int = 0) -> pd.DataFrame:
    """The `kernel.LINES` of one draw by year, from 0, in the money of each year."""
    draws, replacements = to_arrays(subset(project, draw))
    numbers, years = draws[0], np.zeros(project.years + 1, kernel.YEAR)
    kernel.lay_out(numbers, replacements[0], years)
    kernel.finance(numbers, numbers["price"], years)
    kernel.least_dscr(numbers, numbers["price"], years)
    return pd.DataFrame(years).rename_axis("year")


def subset(project: Project, draws: int | NDArray[np.intp]) -> Project:
    """The project with only these draws. For one draw, each input becomes a plain number."""
    chosen: dict[str, Any] = {
        name: value[draws if len(value) > 1 else 0]
        for name, value in vars(project).items()
        if np.ndim(value) == (2 if name == "replacements" else 1)
    }
    return replace(project, **chosen)


def p90(values: ArrayLike, *, higher_is_better: bool) -> float:
    """The value that 90% of draws match or beat. A NaN is the worst draw, never a dropped one."""
    sign = -1.0 if higher_is_better else 1.0
    badness = sign * np.asarray(values, dtype=float)
    rank = p90_rank(len(badness))
    return sign * float(np.partition(badness, rank)[rank])  # NaN sorts last


def p90_rank(draws: int) -> int:
    """The place of the P90 among this many draws, from 0 for the best."""
    return math.ceil(9 * draws / 10) - 1


def to_arrays(project: Project) -> tuple[kernel.Draws, Floats]:
    """The numbers of each draw and the replacements, as `kernel` takes them."""
    columns = [getattr(project, name) for name in kernel.INPUTS]
    draws = np.empty((max(map(np.size, columns)), len(columns)))
    for at, column in enumerate(columns):
        draws[:, at] = column
    given = np.zeros(project.years) if project.replacements is None else project.replacements
    replacements = np.array(given, dtype=np.float64, ndmin=2, order="C")
    if replacements.shape not in ((1, project.years), (len(draws), project.years)):
        raise ValueError("Replacements need a value for each year, for all draws or for each")
    if not (np.isfinite(draws).all() and np.isfinite(replacements).all()):
        raise ValueError("A project's numbers must be finite")
    return draws.view(kernel.DRAW).ravel(), replacements
