"""Plainly written numbers and dates, held in arrays.

A column of measurements may have a different value in every row, and a Python object for each would cost many times
the reading of the file. A number and its form (the decimals and their mark) give back the text when it is needed.
"""

import re
from abc import abstractmethod
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.sources.iso_dates import DATED, date_text, iso_date

PATTERN = r"-?(0|[1-9][0-9]{0,14})([.,][0-9]{1,30})?"
LARGEST = 1e15  # a float holds every whole number below this, so long identifiers stay as text
COMMA, STORED = 32, 64  # a form is the number of decimals, plus COMMA for that mark; or STORED, where there was no text
SIGNIFICANT_DIGITS = 12
_NUMERAL = re.compile(PATTERN)
_POWERS_OF_TEN = np.array([float(f"1e{power}") for power in range(301)])
Forms = NDArray[np.uint8]


class Numerals(NamedTuple):
    numbers: Floats  # with the mark read as a decimal one; for a date, its seconds since 1970
    forms: Forms

    @property
    def dated(self) -> Flags:
        return self.forms >= DATED

    def text(self, index: int) -> str:
        amount, form = float(self.numbers[index]), int(self.forms[index])
        if form >= DATED:
            return date_text(amount, form)
        number = Decimal(repr(amount))
        if form == STORED:
            return f"{number.normalize():f}"
        text = f"{number:.{form % COMMA}f}"
        return text.replace(".", ",") if form >= COMMA else text


class Split(NamedTuple):
    """Some cells, as the plain numbers and dates with their positions, and the others with theirs."""

    positions: Integers
    numerals: Numerals
    others: list[tuple[int, object]]


class SplitCells(Sequence[object]):
    """Cells that can tell their plain numbers apart without becoming Python objects."""

    @property
    @abstractmethod
    def split(self) -> Split: ...


def numeral(cell: object) -> tuple[float, int] | None:
    """The number and form of a cell that is plainly a number, or the text of a date."""
    if isinstance(cell, str):
        found = _NUMERAL.fullmatch(cell)
        if not found:
            return iso_date(cell)
        fraction = found[2] or "."
        return float(cell.replace(",", ".")), len(fraction) - 1 + (COMMA if fraction[0] == "," else 0)
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < LARGEST:
        return float(cell), STORED
    return None


def gathered(found: Sequence[tuple[float, int]]) -> Numerals:
    return Numerals(np.array([n for n, _ in found], dtype=np.float64), np.array([f for _, f in found], dtype=np.uint8))


def joined(parts: Sequence[Numerals]) -> Numerals:
    return Numerals(np.concatenate([part.numbers for part in parts]), np.concatenate([part.forms for part in parts]))


def stored(numbers: Floats) -> Numerals:
    return Numerals(numbers, np.full(len(numbers), STORED, dtype=np.uint8))


def split(cells: Sequence[object] | np.ndarray) -> Split:
    if isinstance(cells, SplitCells):
        return cells.split
    if isinstance(cells, np.ndarray) and cells.dtype in (np.float64, np.int64):
        plain = (cells > -LARGEST) & (cells < LARGEST)
        others = list(zip(np.flatnonzero(~plain).tolist(), cells[~plain].tolist(), strict=True))
        return Split(np.flatnonzero(plain), stored(cells[plain].astype(np.float64)), others)
    positions, found, others = [], [], []
    for position, cell in enumerate(cells):
        if number := numeral(cell):
            positions.append(position)
            found.append(number)
        else:
            others.append((position, cell))
    return Split(np.array(positions, dtype=np.int64), gathered(found), others)


def other_cells(cells: Sequence[object] | np.ndarray) -> list[tuple[int, object]]:
    """The cells that are neither plain numbers nor ISO dates, with their positions."""
    return split(cells).others


def distinct(numerals: Numerals) -> tuple[Numerals, Integers]:
    """The different numerals in rising order, and the place of each given one among them."""
    numbers, forms = numerals
    order = np.argsort(numbers)
    numbers, forms = numbers[order] + 0.0, forms[order]  # the sum turns −0 into 0
    tied = numbers[1:] == numbers[:-1]
    if (tied & (forms[1:] != forms[:-1])).any():  # 1.5 and 1.50
        within = np.lexsort((forms, numbers))
        order, forms = order[within], forms[within]
    is_new = np.ones(len(order), dtype=np.bool_)
    is_new[1:] = ~tied | (forms[1:] != forms[:-1])
    places = np.empty(len(order), dtype=np.int64)
    places[order] = is_new.cumsum() - 1
    return Numerals(numbers[is_new], forms[is_new]), places


def seldom_repeat(numbers: Floats) -> bool:
    """Whether, by a sample, these are so many and so varied that sorting them to find the repeats would not pay."""
    if len(numbers) < 20_000:
        return False
    size = int(5 * len(numbers) ** 0.5)
    sample = np.sort(np.random.default_rng(0).choice(numbers, size, replace=False))
    # About this many repeats would fall within the sample if each number came ten times.
    return bool((sample[1:] == sample[:-1]).sum() < 9 * size**2 / (2 * len(numbers)))


def rounded(numbers: Floats | float) -> Floats:
    """Without the noise of binary arithmetic, which leaves 64 / 1.6² just short of 25. Whole numbers stay exact."""
    with np.errstate(all="ignore"):
        decimals = SIGNIFICANT_DIGITS - 1 - np.floor(np.log10(np.abs(numbers)))
        # Zero and NaN give a meaningless index, which the clipping makes harmless.
        scale = _POWERS_OF_TEN.take(decimals.astype(np.int64), mode="clip")
        return np.asarray(np.rint(numbers * scale) / scale, dtype=np.float64)
