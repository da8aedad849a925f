"""The one cash-flow model: a project's yearly flows after tax and debt, and their measures.

The investment falls in year 0, and all else at the end of years 1 to `years`. Amounts are given in
the money of year 0, in any currency and unit of output. Rates are nominal fractions.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from h2map.analyses.finance import kernel
from h2map.arrays import Floats

#: One number, or one for each draw.
Drawn = float | Floats

#: The columns of a statement. Costs are positive.
LINES = (
    "output",
    "price_index",
    "premium",
    "variable_cost",
    "fixed_cost",
    "replacements",
    "reserve",
    "depreciation",
    "salvage",
    "sizing_cfads",
    "cfads",
    "revenue",
    "interest",
    "debt_service",
    "debt_balance",
    "tax",
    "equity_cash_flow",
)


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
    years: int
    #: Spent in years 1 to `years`: one row for all draws, or one for each.
    replacements: Floats | None = None


@dataclass(frozen=True)
class Outcome:
    """The measures of each draw. NaN means that there is none, as for a flow with no IRR."""

    npv: Floats  # of the equity, at `equity_rate`
    debt_share: Floats
    tenor: Floats  # 0 if no loan is wanted; NaN if one is wanted and none can be repaid
    dscr: Floats  # the lowest of any year, at mean output; infinite if no loan is wanted
    irr: Floats  # of the equity
    payback_years: Floats  # of the equity, undiscounted
    break_even_price: Floats  # at which the NPV is zero; with no premium, the levelised cost


def evaluate(project: Project, in_full: bool = True) -> Outcome:
    """The measures of every draw. Unless `in_full`, the last three, which are slow, are NaN."""
    return Outcome(*kernel.measure(*to_arrays(project), in_full, in_full))


def statement(project: Project, draw: int = 0) -> pd.DataFrame:
    """The `LINES` of one draw by year, from 0, in the money of each year."""
    draws, replacements = to_arrays(project)
    numbers, lines = draws[draw], np.zeros((len(LINES), project.years + 1))
    kernel.lay_out(numbers, replacements[min(draw, len(replacements) - 1)], lines)
    kernel.run(numbers, numbers[kernel.PRICE], lines)
    kernel.least_dscr(numbers, numbers[kernel.PRICE], lines)
    return pd.DataFrame(lines.T, columns=LINES).rename_axis("year")


def subset(project: Project, draws: int | NDArray[np.intp]) -> Project:
    """The project with only these draws. For one draw, each input becomes a plain number."""
    chosen: dict[str, Any] = {
        name: value[draws if len(value) > 1 else 0]
        for name, value in vars(project).items()
        if np.ndim(value) == (2 if name == "replacements" else 1)
    }
    return replace(project, **chosen)


def p90(values: ArrayLike, higher_is_better: bool) -> float:
    """The value that 90% of draws match or beat. A NaN is the worst draw, never a dropped one."""
    sign = -1.0 if higher_is_better else 1.0
    badness = sign * np.asarray(values, dtype=float)
    rank = math.ceil(round(0.9 * len(badness), 9)) - 1
    return sign * float(np.partition(badness, rank)[rank])  # NaN sorts last


def to_arrays(project: Project) -> tuple[Floats, Floats]:
    """The numbers of each draw and the replacements, as `kernel` takes them."""
    names = [field.name for field in fields(project)[:-2]]
    columns = np.broadcast_arrays(*(np.atleast_1d(getattr(project, name)) for name in names))
    draws = np.stack(columns, axis=1, dtype=np.float64)
    given = np.zeros(project.years) if project.replacements is None else project.replacements
    replacements = np.array(given, dtype=np.float64, ndmin=2, order="C")
    if replacements.shape not in ((1, project.years), (len(draws), project.years)):
        raise ValueError("Replacements need a value for each year, for all draws or for each")
    if not (np.isfinite(draws).all() and np.isfinite(replacements).all()):
        raise ValueError("A project's numbers must be finite")
    return draws, replacements
