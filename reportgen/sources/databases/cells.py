"""The values that drivers return, as cells that the tallies read rightly."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from reportgen.sources.tally import Encoded, encode

Reader = Callable[[Any], Any]  # is never given None
_BINARY = (bytes, bytearray, memoryview)
_NESTED = (list, tuple, set, dict)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_CONTROL_OR_SPACE = re.compile(r"[\x00-\x20\x7f-\x9f]")


def from_bytes(cell: bytes) -> str:
    r"""Text stays text. Other bytes are spelled out, as \x01, since they would be tidied away to a missing value."""
    text = cell.decode("utf-8", "backslashreplace")
    unpadded = text.rstrip("\0")  # as BINARY(n) pads
    if unpadded.strip() and not _CONTROL.search(unpadded):
        return unpadded
    return _CONTROL_OR_SPACE.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def plain_cell(cell: Any) -> Any:
    if isinstance(cell, _BINARY):
        return from_bytes(bytes(cell))
    if isinstance(cell, _NESTED):
        from reportgen.sources.frame import python_cell

        return python_cell(cell)
    return cell


def encode_cells(cells: Sequence[Any], reader: Reader | None = None) -> Encoded:
    if reader:
        cells = [None if cell is None else reader(cell) for cell in cells]
    is_plain = not any(issubclass(kind, _BINARY + _NESTED) for kind in set(map(type, cells)))
    return encode(cells if is_plain else map(plain_cell, cells))
