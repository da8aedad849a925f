"""The type of array that most stages compute with."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
