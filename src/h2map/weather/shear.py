"""How the wind grows with height, where the weather does not give the ground's roughness."""

import numpy as np
from numpy.typing import NDArray

#: From open sea to a city centre.
ROUGHNESS_RANGE_M = 2e-4, 2.0


def roughness_m(
    low: NDArray[np.floating], low_m: float, high: NDArray[np.floating], high_m: float
) -> NDArray[np.float32]:
    """The roughness length with which the logarithmic law meets the speeds at two heights.

    ln z0 = (v2 ln h1 − v1 ln h2) / (v2 − v1), kept within `ROUGHNESS_RANGE_M`. Wind that does not
    grow with height gets the least.

    Parameters
    ----------
    low, high : array
        The wind speeds v1 and v2 at the lower and the upper height. [m/s]
    low_m, high_m : float
        These heights, h1 and h2. [m]

    Returns
    -------
    array
        The roughness length z0. [m]
    """
    with np.errstate(all="ignore"):
        logarithm = (high * np.log(low_m) - low * np.log(high_m)) / (high - low)
    logarithm = np.where(high <= low, -np.inf, logarithm)
    return np.exp(logarithm.clip(*np.log(ROUGHNESS_RANGE_M))).astype(np.float32)
