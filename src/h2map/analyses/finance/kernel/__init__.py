"""The compiled loops of the cash-flow model. `cashflow.py` is their interface.

A draw is one set of a project's numbers. Its statement has a row for each year from 0, in the
money of that year. `lay_out` fills the lines that do not depend on the price, and `finance` chooses
the loan and fills the others. CFADS is the cash flow available for debt service, and DSCR the debt
service cover ratio.
"""

from h2map.analyses.finance.kernel.loan import finance
from h2map.analyses.finance.kernel.loops import BREAK_EVEN, measure, pays, rough_break_even
from h2map.analyses.finance.kernel.measures import least_dscr
from h2map.analyses.finance.kernel.records import DRAW, INPUTS, LINES, YEAR, Draws
from h2map.analyses.finance.kernel.statement import lay_out

__all__ = [
    "BREAK_EVEN", "DRAW", "INPUTS", "LINES", "YEAR", "Draws",
    "finance", "lay_out", "least_dscr", "measure", "pays", "rough_break_even",
]  # fmt: skip
