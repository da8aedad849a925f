"""The records that the compiled functions share, and the two ways to compile them."""

import numpy as np
from numpy.typing import NDArray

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

#: For the loops over years. They make no arrays, so they need not count references to any.
inner = compiled(error_model="numpy", fastmath={"contract"}, _nrt=False)
#: For small steps, which become part of the function that calls them.
inlined = compiled(inline="always")
