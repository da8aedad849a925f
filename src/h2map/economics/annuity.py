"""The annuity factor, which turns an investment into equal yearly payments."""

import math
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike


@overload
def annuity(rate: float, years: float) -> float: ...
@overload
def annuity(rate: ArrayLike, years: ArrayLike) -> Any: ...
def annuity(rate: Any, years: Any) -> Any:
    """The share of an investment that is paid each year to repay it with interest.

        a(r, T) = r / (1 − (1 + r)^−T), and 1 / T at r = 0

    It is computed with `expm1` and `log1p`, so no digits are lost at rates near 0.

    Parameters
    ----------
    rate : float or array
        The discount rate r. [fraction per year]
    years : float or array
        The lifetime T, above 0. [years]

    Returns
    -------
    float or array
        The annuity factor: a number for numbers, and an array for arrays. [1/year]
    """
    if isinstance(rate, int | float) and isinstance(years, int | float):
        return rate / -math.expm1(-years * math.log1p(rate)) if rate else 1 / years
    rate, years = np.asarray(rate, dtype=float), np.asarray(years, dtype=float)
    safe = np.where(rate == 0, 1.0, rate)
    return np.where(rate == 0, 1 / years, safe / -np.expm1(-years * np.log1p(safe)))[()]
