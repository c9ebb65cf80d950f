"""What the values in a column mean: which are numbers or dates, and which are the same."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.dates import Order
from reportgen.sources.column_dates import Dates, read_dates
from reportgen.sources.numerals import COMMA, LARGEST, SIGNIFICANT_DIGITS, STORED, numeral, rounded
from reportgen.sources.value_store import Values
from reportgen.sources.values import Value, fold, read_number

Key = Decimal | str
_PADDED = re.compile(r"0[0-9]")


def _spelled_like(values: Values) -> dict[str, Flags]:
    """The plain numbers that have a mark, by an example of each way of writing them. 1,500 may be 1.5 or 1500."""
    numbers, forms = values.numerals
    point, comma = (forms > 0) & (forms < COMMA), (forms > COMMA) & (forms < STORED)
    open_to_doubt = (forms == 3) | (forms == COMMA + 3)
    sizes = np.abs(numbers[open_to_doubt])
    open_to_doubt[open_to_doubt] = (sizes >= 1) & (sizes < 1000)
    kinds = {
        "1.5": point & ~open_to_doubt,
        "1,5": comma & ~open_to_doubt,
        "1.500": point & open_to_doubt,
        "1,500": comma & open_to_doubt,
    }
    return {example: members for example, members in kinds.items() if members.any()}


def evident_mark(columns: Iterable[Values]) -> str | None:
    """The decimal mark, if some value can be read with only one and none says otherwise."""
    marks: set[str] = set()
    for values in columns:
        for text in [*_spelled_like(values), *(value.text for value in values.listed if not value.stored_as_number)]:
            if "," in text or "." in text:
                readable = [mark for mark in ".," if read_number(text, mark) is not None]
                marks.update(readable if len(readable) == 1 else ())
    return marks.pop() if len(marks) == 1 else None


class Column:
    """The distinct values of one column. Each array has an entry for each of them.

    `decimal` is the mark that the spec declares, and `likely_decimal` the one that the rest of the file shows.
    """

    def __init__(
        self,
        name: str,
        values: Values,
        decimal: str | None,
        likely_decimal: str | None,
        point_is_usual: bool,
        date_order: Order | None = None,
        identifies_people: bool = False,
    ) -> None:
        self.name, self.values, self.date_order = name, values, date_order
        self._declared, self._likely, self._point_is_usual = decimal, likely_decimal, point_is_usual
        self.identifies_people = identifies_people  # so no message may quote its values
        self._keys: dict[int, Key] = {}
        self.numbers: Floats = np.concatenate([np.full(len(values.listed), np.nan), values.numerals.numbers])
        self.ambiguous = self.flags([])  # values such as 1,234, which spell two different numbers
        for index, value in enumerate(values.listed):
            number, self.ambiguous[index] = self._read(value)
            self.numbers[index] = np.nan if number is None else number
        plain, doubtful = self.numbers[len(values.listed) :], self.ambiguous[len(values.listed) :]
        plain[values.numerals.dated] = np.nan
        for example, members in _spelled_like(values).items():
            number, doubtful[members] = self._read(Value(example))
            if number != Decimal("1.5"):
                plain[members] = np.nan if number is None else np.rint(plain[members] * 1000)

    def flags(self, indices: Iterable[int]) -> Flags:
        flags = np.zeros(len(self.values), dtype=np.bool_)
        flags[list(indices)] = True
        return flags

    @cached_property
    def _own_mark(self) -> str | None:
        return evident_mark([self.values])

    def _mark_from_file(self, text: str) -> str | None:
        usual = "." if self._point_is_usual else ","
        if self._likely is None:
            return "." if usual == "." and "." in text else None
        # Another column may hold codes such as 1,2: too little to turn the usual mark into a thousands separator.
        return None if self._likely != usual and usual in text else self._likely

    def _read(self, value: Value) -> tuple[Decimal | None, bool]:
        """Its number, if it has just one, and whether it has two."""
        if value.stored_as_number or value.text.isdigit():
            return read_number(value.text), False
        if self._declared:
            return read_number(value.text, self._declared), False
        point, comma = read_number(value.text, "."), read_number(value.text, ",")
        if point is None or comma is None or point == comma:
            return (comma if point is None else point), False
        mark = self._own_mark or self._mark_from_file(value.text)
        if mark is None:
            return None, True
        return (point if mark == "." else comma), False

    @cached_property
    def is_number(self) -> Flags:
        return ~np.isnan(self.numbers)

    @cached_property
    def rounded(self) -> Floats:
        """The numbers as they are compared with a limit or a selector."""
        return rounded(self.numbers)

    @cached_property
    def dates(self) -> Dates:
        return read_dates(self.values, self.date_order)

    @cached_property
    def labels(self) -> dict[int, str]:
        return {index: value.label for index, value in enumerate(self.values.listed) if value.label}

    @cached_property
    def _padding_matters(self) -> bool:
        """Whether the column holds codes such as 010 and 10, which are then kept apart."""
        widths: dict[Decimal, set[int]] = {}
        for value in self.values.listed:
            if value.text.isdigit() and (number := read_number(value.text)) is not None:
                widths.setdefault(number, set()).add(len(value.text))
        numbers, forms = self.values.numerals
        unpadded = np.isin([float(number) for number in widths], numbers[(forms == 0) | (forms == STORED)])
        for (number, found), is_there in zip(widths.items(), unpadded, strict=True):
            if is_there:
                found.add(len(str(number)))
        return any(len(found) > 1 for found in widths.values())

    def _key(self, text: str, number: Decimal | None) -> Key:
        if number is None or (_PADDED.match(text) and self._padding_matters):
            return fold(text)
        if len(text) > SIGNIFICANT_DIGITS and number != number.to_integral_value():
            return Decimal(repr(float(rounded(float(number)))))
        return number

    def key(self, index: int) -> Key:
        """Equal for values that differ only in spelling."""
        if index not in self._keys:
            value = self.values[index]
            self._keys[index] = self._key(value.text, self._read(value)[0])
        return self._keys[index]

    @cached_property
    def _listed_by_name(self) -> dict[Key, list[int]]:
        names: dict[Key, list[int]] = {}
        for index, value in enumerate(self.values.listed):
            for name in {self.key(index), fold(value.text), fold(value.label or value.text)}:
                names.setdefault(name, []).append(index)
        return names

    def matching(self, words: Iterable[str]) -> Flags:
        """The values that any of the spec's words names, by text, number or value label."""
        texts = {fold(word) for word in words}
        keys = {self._key(text, read_number(text) if "," not in text else None) for text in texts}
        found = self.flags(index for name in texts | keys for index in self._listed_by_name.get(name, ()))
        start = len(self.values.listed)
        if numbers := [float(key) for key in keys if isinstance(key, Decimal) and abs(key) < LARGEST]:
            found[start:] |= np.isin(self.rounded[start:], numbers)
        for text in texts:  # such as 1,5 or a date, which only their spelling names
            if plain := numeral(text.upper()):
                alike = np.flatnonzero(self.values.numerals.numbers == plain[0]).tolist()
                found[[start + i for i in alike if fold(self.values.numerals.text(i)) == text]] = True
        return found
