"""Pixels as a PNG file.

Pillow tries every filter on every row. For flat colour that takes three times as long as none, and gives a larger file.
"""

import struct
import zlib

import numpy as np
from numpy.typing import NDArray

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGBA, _METRES, _INCH = 6, 1, 0.0254


def _chunk(kind: bytes, content: bytes = b"") -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))


def encoded(pixels: NDArray[np.uint8], dots_per_inch: int) -> bytes:
    """`pixels` has rows, columns, and red, green, blue and opacity."""
    height, width, _ = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))  # each starts with its filter, where 0 is none
    density = round(dots_per_inch / _INCH)
    chunks = (
        _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, _RGBA, 0, 0, 0)),
        _chunk(b"pHYs", struct.pack(">IIB", density, density, _METRES)),
        _chunk(b"IDAT", zlib.compress(rows.data, level=1)),
        _chunk(b"IEND"),
    )
    return _SIGNATURE + b"".join(chunks)
