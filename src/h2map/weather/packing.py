"""A few values out of a GRIB message in simple packing, which is how ERA5 comes.

ecCodes takes about a millisecond to open a message and unpacks all of it, and a year has 70,000.
The layout is that of GRIB edition 1 (WMO Manual on Codes, FM 92).

Reading a year of the Southeast Asia study takes 2.8 s of CPU this way, and 25.5 s with ecCodes.
"""

import numpy as np
from numpy.typing import NDArray

#: The widest value that lies within four bytes wherever in a byte it starts.
_MAX_BITS = 25
_GRID_BUT_NO_BITMAP = 0x80


def unpack(message: bytes, points: NDArray[np.int64]) -> NDArray[np.float64] | None:
    """The values at `points`, or None for a message that must be left to ecCodes."""
    if message[7] != 1 or message[15] != _GRID_BUT_NO_BITMAP:
        return None
    grid_start = 8 + int.from_bytes(message[8:11])
    data_start = grid_start + int.from_bytes(message[grid_start : grid_start + 3])
    data = memoryview(message)[data_start:]
    if len(data) < 15 or data[3] >> 4:
        return None
    bits, binary, decimal = data[10], _signed(data[4:6]), _signed(message[34:36])
    if bits > _MAX_BITS or decimal or abs(binary) > 300:
        return None
    if (points.max() + 1) * bits > 8 * (len(data) - 15):
        return None
    return _ibm_float(data[6:10]) + _integers(data[11:], bits, points) * 2.0**binary


def _integers(data: memoryview, bits: int, points: NDArray[np.int64]) -> NDArray[np.integer]:
    if bits == 0:  # a constant field, such as sunlight at night
        return np.zeros_like(points)
    if bits == 16:
        return np.frombuffer(data, ">u2", len(data) // 2).take(points)
    # Four bytes from each byte on. The message's end mark keeps the last ones within it.
    words, first_bits = np.ndarray(len(data) - 3, ">u4", data, strides=(1,)), points * bits
    return (words[first_bits >> 3] >> (32 - bits - (first_bits & 7))) & (2**bits - 1)


def _signed(field: bytes | memoryview) -> int:
    size = int.from_bytes(field) & 0x7FFF
    return -size if field[0] & 0x80 else size


def _ibm_float(field: memoryview) -> float:
    size = int.from_bytes(field[1:]) * 16.0 ** ((field[0] & 0x7F) - 70)
    return -size if field[0] & 0x80 else size
