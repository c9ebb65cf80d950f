"""Telling the plain numbers in an Arrow array from the rest, by the column.

Arrays pass to and from NumPy through DLPack and buffers, because Arrow's own conversions import pandas.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from reportgen.core.arrays import Flags, Integers
from reportgen.sources.numerals import COMMA, LARGEST, PATTERN, Numerals, Split, SplitCells, split, stored

FEW_CELLS = 200  # quicker in Python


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
        kind = self._array.type
        is_text = pa.types.is_string(kind) or pa.types.is_large_string(kind)
        is_number = pa.types.is_integer(kind) or pa.types.is_float32(kind) or pa.types.is_float64(kind)
        if len(self) <= FEW_CELLS or not (is_text or is_number):
            return split(self._cells)
        filled = np.flatnonzero(_flags(self._array.is_valid()))
        array = _take(self._array, filled)
        plain, numerals = _from_text(array) if is_text else _from_numbers(array)
        is_other = np.ones(len(self), dtype=np.bool_)
        is_other[filled[plain]] = False
        others = np.flatnonzero(is_other)
        cells = _python_cells(_take(self._array, others))
        return Split(filled[plain], numerals, list(zip(others.tolist(), cells, strict=True)))


def _as_typed(array: Any) -> Any:
    """Stored in four bytes, 0.7 would otherwise fall below a cut at 0.7."""
    return array.cast(pa.string()).cast(pa.float64()) if pa.types.is_float32(array.type) else array


def _python_cells(array: Any) -> list[object]:
    return list(_as_typed(array).to_pylist())


def _flags(array: Any) -> Flags:
    return np.from_dlpack(array.cast(pa.uint8())).astype(np.bool_)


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
