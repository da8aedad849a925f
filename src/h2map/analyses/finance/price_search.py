"""The search for the least price, or grant, at which the equity's NPV is zero at P90.

The loan always fits the cover ratio and the tenor, so the NPV is the only test left to pass.
"""

from collections.abc import Callable

import numpy as np

from h2map.analyses.finance.cashflow import Project, equity_npv, p90_rank, subset

#: The result is raised by this factor, so that rounding leaves no NPV just below zero.
_SAFE_SIDE = 1 + 1e-10


def least_that_pays(
    project_at: Callable[[float], Project], likely_most: float, most: float, tolerance: float
) -> float | None:
    """The least price or grant at which 90% of the draws have an NPV of at least zero.

    A draw's NPV rises with the price or grant. So the bisection works out only those draws that
    fail at the low end and pay at the high end, which are fewer at each step.

    Parameters
    ----------
    project_at : function
        Gives the project, with all its draws, at a price or grant.
    likely_most, most : float
        The search runs from 0 to `likely_most`, and on to `most` if that is not enough. [the unit
        of the price or grant]
    tolerance : float
        The width at which the bisection ends. [the same unit]

    Returns
    -------
    float or None
        None if even `most` is not enough. [the same unit]
    """
    low, high = 0.0, likely_most
    npv_high = equity_npv(project_at(high))
    needed = p90_rank(len(npv_high)) + 1
    while (npv_high >= 0).sum() < needed:
        if high >= most:
            return None
        low, high = high, min(4 * high, most)
        npv_high = equity_npv(project_at(high))
    draws, npv_low = np.arange(len(npv_high)), equity_npv(project_at(low))
    while True:
        needed -= (npv_low >= 0).sum()  # these pay all the way, and are dropped below
        if needed <= 0:
            return low
        undecided = (npv_low < 0) & (npv_high >= 0)
        draws, npv_low, npv_high = draws[undecided], npv_low[undecided], npv_high[undecided]
        if high - low <= tolerance:  # over so short a stretch, each NPV is a straight line
            roots = low + (high - low) * npv_low / (npv_low - npv_high)
            return float(np.sort(roots)[needed - 1]) * _SAFE_SIDE
        middle = (low + high) / 2
        npv_middle = equity_npv(subset(project_at(middle), draws))
        if (npv_middle >= 0).sum() >= needed:
            high, npv_high = middle, npv_middle
        else:
            low, npv_low = middle, npv_middle
