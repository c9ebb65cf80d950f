"""The distinct values of a column, gathered a chunk at a time."""

from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.sources.iso_dates import STORED_DATE
from reportgen.sources.numerals import STORED, Numerals, distinct, gathered, joined, numeral, seldom_repeat, split
from reportgen.sources.values import Value, value_of

_CODE: Any = np.int32  # codes are most of what a large study holds in memory


class Values(Sequence[Value]):
    """The listed values, and then the plain numbers and dates. Where those seldom repeat, the repeats are left in."""

    def __init__(self, listed: list[Value], numerals: Numerals) -> None:
        self.listed, self.numerals = listed, numerals

    def __len__(self) -> int:
        return len(self.listed) + len(self.numerals.numbers)

    @overload
    def __getitem__(self, index: int) -> Value: ...

    @overload
    def __getitem__(self, index: slice) -> list[Value]: ...

    def __getitem__(self, index: int | slice) -> Value | list[Value]:
        if isinstance(index, slice):
            return [self[position] for position in range(len(self))[index]]
        index = range(len(self))[index]
        if index < len(self.listed):
            return self.listed[index]
        position = index - len(self.listed)
        form = int(self.numerals.forms[position])
        return Value(self.numerals.text(position), form == STORED, stored_as_date=form == STORED_DATE)


def _as_numeral(value: Value) -> tuple[float, int] | None:
    """A number that came with spaces around it, as a Decimal or as a Value is the same as any other."""
    found = None if value.label or value.declared_missing else numeral(value.text)
    if found and value.stored_as_date:
        return found[0], STORED_DATE
    return (found[0], STORED) if found and value.stored_as_number else found


class ValueStore:
    """Gives each value a code. Numbers get a new code whenever they are added, until `settle` merges them."""

    def __init__(self) -> None:
        self.size = 0
        self._listed: dict[Value, int] = {}
        self._texts: dict[str, int] = {}  # the codes of cells seen before, which saves tidying them in every chunk
        self._batches: list[tuple[int, Numerals]] = []  # each with its first code

    def add(self, cells: Sequence[object] | np.ndarray) -> Integers:
        positions, numerals, others = split(cells)
        codes = np.empty(len(cells), dtype=_CODE)
        codes[positions] = self.add_numerals(numerals)
        late: dict[int, tuple[float, int]] = {}
        for position, cell in others:
            if isinstance(cell, str) and cell in self._texts:
                codes[position] = self._texts[cell]
            elif found := _as_numeral(value := value_of(cell)):
                late[position] = found
            else:
                codes[position] = self._code(value)
                if isinstance(cell, str):
                    self._texts[cell] = self._listed[value]
        codes[list(late)] = self.add_numerals(gathered(list(late.values())))
        return codes

    def _code(self, value: Value) -> int:
        if value not in self._listed:
            self._listed[value] = self.size
            self.size += 1
        return self._listed[value]

    def add_numerals(self, numerals: Numerals) -> Integers:
        start, self.size = self.size, self.size + len(numerals.numbers)
        if self.size > start:
            self._batches.append((start, numerals))
        return np.arange(start, self.size)

    def settle(self) -> tuple[Values, Integers]:
        """The distinct values, and the place among them of each code given so far. The places are the codes now."""
        batches = [(0, gathered([])), *self._batches]
        numerals = joined([batch for _, batch in batches])
        numerals, ranks = (numerals, np.arange(self.size)) if seldom_repeat(numerals.numbers) else distinct(numerals)
        listed, places, done = list(self._listed), np.empty(self.size, dtype=_CODE), 0
        places[list(self._listed.values())] = np.arange(len(listed))
        for start, batch in batches:
            count = len(batch.numbers)
            places[start : start + count] = len(listed) + ranks[done : done + count]
            done += count
        self._listed = {value: place for place, value in enumerate(listed)}
        self._texts = dict(zip(self._texts, places[list(self._texts.values())].tolist(), strict=True))
        self._batches, self.size = [(len(listed), numerals)], len(listed) + len(numerals.numbers)
        return Values(listed, numerals), places
