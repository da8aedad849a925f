"""The search for the least price, or grant, at which the equity's NPV is zero at P90.

The loan always fits the cover ratio and the tenor, so the NPV is the only test left to pass.
"""

from collections.abc import Callable

import numpy as np

from h2map.analyses.finance.cashflow import Project, evaluate, p90_rank, subset


def least(
    vary: Callable[[float], Project], likely_most: float, most: float, tolerance: float
) -> float | None:
    """The least `x` from 0 to `most` at which 90% of the draws of `vary(x)` pay, or None.

    A draw's NPV rises with `x`. So the bisection works out only those draws that fail at the low
    end and pay at the high end, which are fewer at each step.
    """
    low, high = 0.0, likely_most
    above = evaluate(vary(high), in_full=False).npv
    needed = p90_rank(len(above)) + 1
    while (above >= 0).sum() < needed:
        if high >= most:
            return None
        low, high = high, min(4 * high, most)
        above = evaluate(vary(high), in_full=False).npv
    draws, below = np.arange(len(above)), evaluate(vary(low), in_full=False).npv
    while True:
        needed -= (below >= 0).sum()
        if needed <= 0:
            return low
        undecided = (below < 0) & (above >= 0)
        draws, below, above = draws[undecided], below[undecided], above[undecided]
        if high - low <= tolerance:  # over so short a stretch, each NPV is a straight line
            roots = low + (high - low) * below / (below - above)
            return float(np.sort(roots)[needed - 1]) * (1 + 1e-10)
        middle = (low + high) / 2
        found = evaluate(subset(vary(middle), draws), in_full=False).npv
        if (found >= 0).sum() >= needed:
            high, above = middle, found
        else:
            low, below = middle, found
