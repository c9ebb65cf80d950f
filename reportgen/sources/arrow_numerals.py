"""Telling the plain numbers and dates in an Arrow array from the rest, by the column.

Arrays pass to and from NumPy through DLPack and buffers, because Arrow's own conversions import pandas.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from reportgen.core.arrays import Flags, Integers
from reportgen.sources import iso_dates
from reportgen.sources.numerals import (
    COMMA,
    LARGEST,
    PATTERN,
    Numerals,
    Split,
    SplitCells,
    gathered,
    joined,
    split,
    stored,
)

FEW_CELLS = 200  # quicker in Python
_TENS = np.array([10**power for power in range(1, 16)], dtype=np.float64)
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}  # in a second


class ArrowCells(SplitCells):
    """An Arrow array of any type, as a sequence of Python cells."""

    def __init__(self, array: Any) -> None:
        self._array = array

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[object]:
        return iter(self._cells)

    def __getitem__(self, index: Any) -> Any:
        return self._cells[index]

    @cached_property
    def _cells(self) -> list[object]:
        return _python_cells(self._array)

    @cached_property
    def split(self) -> Split:
        readers = _readers(self._array.type)
        if len(self) <= FEW_CELLS or not readers:
            return split(self._cells)
        is_other, positions, found = np.ones(len(self), dtype=np.bool_), [np.arange(0)], [gathered([])]
        left = np.flatnonzero(_flags(self._array.is_valid()))
        for reader in readers:
            if not len(left):
                break
            plain, numerals = reader(_take(self._array, left))
            is_other[left[plain]] = False
            positions.append(left[plain])
            found.append(numerals)
            left = left[~plain]
        others = np.flatnonzero(is_other)
        cells = _python_cells(_take(self._array, others))
        return Split(np.concatenate(positions), joined(found), list(zip(others.tolist(), cells, strict=True)))


def _readers(kind: Any) -> list[Callable[[Any], tuple[Flags, Numerals]]]:
    """Each tells which cells of an array are plain, and gives those as numerals."""
    if pa.types.is_string(kind) or pa.types.is_large_string(kind):
        return [_from_bare_digits, _from_text, _from_date_text]
    if pa.types.is_integer(kind) or pa.types.is_float32(kind) or pa.types.is_float64(kind):
        return [_from_numbers]
    if pa.types.is_date32(kind) or (pa.types.is_timestamp(kind) and kind.tz is None):
        return [_from_dates]
    return []


def _as_typed(array: Any) -> Any:
    """Stored in four bytes, 0.7 would otherwise fall below a cut at 0.7."""
    return array.cast(pa.string()).cast(pa.float64()) if pa.types.is_float32(array.type) else array


def _python_cells(array: Any) -> list[object]:
    return list(_as_typed(array).to_pylist())


def _flags(array: Any) -> Flags:
    return np.asarray(_numbers(array.cast(pa.uint8())) != 0)


def _take(array: Any, positions: Integers) -> Any:
    if len(positions) == len(array):
        return array
    return array.take(pa.Array.from_buffers(pa.int64(), len(positions), [None, pa.py_buffer(positions)]))


def _numbers(array: Any) -> Any:
    return np.from_dlpack(array).astype(np.float64) if len(array) else np.zeros(0)


def _from_numbers(array: Any) -> tuple[Flags, Numerals]:
    numbers = _numbers(_as_typed(array))
    plain = np.abs(numbers) < LARGEST
    return plain, stored(numbers[plain])


def _from_bare_digits(array: Any) -> tuple[Flags, Numerals]:
    """As `_from_text` at a third of the cost, for the usual array that holds only digits, points and minus signs."""
    from pyarrow import compute

    lengths: Any = np.from_dlpack(compute.binary_length(array))
    plain = lengths > 0
    texts, lengths = _take(array, np.flatnonzero(plain)), lengths[plain]
    characters = np.frombuffer(texts.buffers()[2] or b"", dtype=np.uint8)
    if not len(texts) or characters.min() < ord("-") or characters.max() > ord("9"):
        return np.zeros_like(plain), gathered([])
    try:
        numbers = np.from_dlpack(texts.cast(pa.float64()))
    except pa.ArrowInvalid:
        return np.zeros_like(plain), gathered([])
    point: Any = np.from_dlpack(compute.find_substring(texts, "."))
    decimals = np.where(point < 0, 0, lengths - point - 1)
    # What stands before the point must be just the sign and the digits, which rules out 007 and .5.
    digits = _TENS.searchsorted(np.abs(numbers), "right") + 1
    usual = np.where(point < 0, lengths, point) == digits + np.signbit(numbers)
    usual &= (digits <= len(_TENS)) & (decimals <= 30) & (point < lengths - 1)
    plain[plain] = usual
    return plain, Numerals(numbers[usual], decimals[usual].astype(np.uint8))


def _from_text(array: Any) -> tuple[Flags, Numerals]:
    from pyarrow import compute

    plain = _flags(compute.match_substring_regex(array, f"^{PATTERN}$"))
    texts = _take(array, np.flatnonzero(plain))
    mark = _numbers(compute.find_substring(texts, "."))
    has_comma = mark < 0
    if has_comma.any():
        mark = np.maximum(mark, _numbers(compute.find_substring(texts, ",")))
        has_comma &= mark >= 0
    if has_comma.any():
        texts = compute.replace_substring(texts, ",", ".")
    decimals = np.where(mark < 0, 0, _numbers(compute.binary_length(texts)) - mark - 1)
    return plain, Numerals(_numbers(texts.cast(pa.float64())), (decimals + COMMA * has_comma).astype(np.uint8))


def _from_date_text(array: Any) -> tuple[Flags, Numerals]:
    from pyarrow import compute

    plain = _flags(compute.match_substring_regex(array, f"^{iso_dates.PATTERN}$"))
    texts = _take(array, np.flatnonzero(plain))
    try:
        seconds = _numbers(texts.cast(pa.timestamp("s")).cast(pa.int64()))
    except pa.ArrowInvalid:  # an impossible day among them, so they are read one at a time
        return np.zeros_like(plain), gathered([])
    has_t = _numbers(compute.find_substring(texts, "T")) >= 0
    forms = iso_dates.DATED + _numbers(compute.binary_length(texts)) + np.where(has_t, iso_dates.WITH_T, 0)
    return plain, Numerals(seconds, forms.astype(np.uint8))


def _from_dates(array: Any) -> tuple[Flags, Numerals]:
    if pa.types.is_date32(array.type):
        array = array.cast(pa.timestamp("s"))
    seconds, fraction = np.divmod(np.from_dlpack(array.cast(pa.int64())), _TICKS[array.type.unit])
    plain = (fraction == 0) & (seconds >= iso_dates.EARLIEST) & (seconds < iso_dates.LATEST)
    forms = np.full(plain.sum(), iso_dates.STORED_DATE, dtype=np.uint8)
    return plain, Numerals(seconds[plain].astype(np.float64), forms)
