"""PNG files in much less than the usual time.

Pillow tries five filters on each row of pixels. On flat colours they make a file no smaller.
"""

import struct
import zlib
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_NO_FILTER = b"\0"
_METRES_PER_INCH = 0.0254


def encode_png(rgba: NDArray[np.uint8], dpi: int, texts: Mapping[str, str | None]) -> bytes:
    """An array (row, column, red green blue alpha) as a file, after the W3C's PNG specification."""
    height, width, _ = rgba.shape
    packer = zlib.compressobj(2)
    rows = [packer.compress(_NO_FILTER + row.tobytes()) for row in rgba]
    per_metre = round(dpi / _METRES_PER_INCH)
    chunks = [
        (b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)),
        (b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)),
        *(
            (b"iTXt", key.encode() + bytes(5) + text.encode())
            for key, text in texts.items()
            if text
        ),
        (b"IDAT", b"".join([*rows, packer.flush()])),
        (b"IEND", b""),
    ]
    return _SIGNATURE + b"".join(_chunk(kind, data) for kind, data in chunks)


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
