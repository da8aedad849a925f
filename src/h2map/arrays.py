"""The type of array that most stages compute with, and the length of a year of hours."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

HOURS_PER_YEAR = 8760
