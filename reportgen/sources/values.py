"""What the values in a column mean: which are the same, which are numbers, which are missing."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reportgen.spec.parsing import NUMBER
from reportgen.textfiles import UNPRINTABLE

DEFAULT_MISSING = ("", "na", "n/a", "nan", ".")
_LOOK_ALIKES = str.maketrans("‘’“”‐‑–—−", "''\"\"-----") | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_PADDED = re.compile(r"0[0-9]")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}([{other} '][0-9]{{3}})+([{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}


class Value(NamedTuple):
    text: str
    stored_as_number: bool = False
    label: str | None = None  # a value label from Stata, SPSS or SAS
    declared_missing: bool = False

    @property
    def shown(self) -> str:
        return f"{self.text} ({self.label})" if self.label else self.text


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\ufeff", "").replace("\u200b", "")
    return " ".join(UNPRINTABLE.sub(" ", text).split())


def fold(text: str) -> str:
    """The form in which two spellings of one value are equal."""
    return tidy(text).casefold().translate(_LOOK_ALIKES)


def plain_number(number: Decimal) -> str:
    text = f"{number:f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text) if number else "0"


def single_precision(cell: object) -> object:
    """The number as it was typed: stored in four bytes, 0.7 would otherwise fall below a cut at 0.7."""
    return float(str(np.float32(cell))) if isinstance(cell, float) else cell


def value_of(cell: object) -> Value:
    if isinstance(cell, Value):
        return cell
    if isinstance(cell, str):
        return Value(tidy(cell))
    if cell is None or (isinstance(cell, float | Decimal) and math.isnan(cell)):
        return Value("")
    if isinstance(cell, bool):
        return Value(str(int(cell)), True, str(cell).lower())
    if isinstance(cell, int | float | Decimal):
        return Value(plain_number(Decimal(str(cell))) if math.isfinite(cell) else str(cell), True)
    if isinstance(cell, datetime.date):
        return Value(str(cell).removesuffix(" 00:00:00"))
    return Value(tidy(cell.decode("utf-8", "backslashreplace") if isinstance(cell, bytes) else str(cell)))


def read_number(text: str, mark: str = ".") -> Decimal | None:
    """The number that `text` spells with this decimal mark, if any."""
    text = text.translate(_LOOK_ALIKES)
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-+0-9{mark}]", "", text)
    if mark == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    return Decimal(text) if NUMBER.fullmatch(text) else None


def evident_mark(values: Iterable[Value]) -> str | None:
    """The decimal mark, if some value can be read with only one and none says otherwise."""
    marks: set[str] = set()
    for value in values:
        if not value.stored_as_number and ("," in value.text or "." in value.text):
            readable = [mark for mark in ".," if read_number(value.text, mark) is not None]
            marks.update(readable if len(readable) == 1 else ())
    return marks.pop() if len(marks) == 1 else None


class Column:
    """The distinct values of one column.

    `decimal` is the mark that the spec declares, and `likely_decimal` the one that the rest of the file shows.
    """

    def __init__(
        self, name: str, values: Sequence[Value], decimal: str | None, likely_decimal: str | None, point_is_usual: bool
    ) -> None:
        self.name, self.values = name, values
        self._declared, self._likely, self._point_is_usual = decimal, likely_decimal, point_is_usual
        self.ambiguous: set[int] = set()  # values such as 1,234, which spell two different numbers
        self.numbers = [self._number(index, value) for index, value in enumerate(values)]

    @cached_property
    def _own_mark(self) -> str | None:
        return evident_mark(self.values)

    def _mark_from_file(self, text: str) -> str | None:
        usual = "." if self._point_is_usual else ","
        if self._likely is None:
            return "." if usual == "." and "." in text else None
        # Another column may hold codes such as 1,2: too little to turn the usual mark into a thousands separator.
        return None if self._likely != usual and usual in text else self._likely

    def _number(self, index: int, value: Value) -> Decimal | None:
        if value.stored_as_number or value.text.isdigit():
            return read_number(value.text)
        if self._declared:
            return read_number(value.text, self._declared)
        point, comma = read_number(value.text, "."), read_number(value.text, ",")
        if point is None or comma is None or point == comma:
            return comma if point is None else point
        mark = self._own_mark or self._mark_from_file(value.text)
        if mark is None:
            self.ambiguous.add(index)
            return None
        return point if mark == "." else comma

    @cached_property
    def _padding_matters(self) -> bool:
        """Whether the column holds codes such as 010 and 10, which are then kept apart."""
        widths: dict[Decimal, set[int]] = {}
        for value, number in zip(self.values, self.numbers, strict=True):
            if number is not None and value.text.isdigit():
                widths.setdefault(number, set()).add(len(value.text))
        return any(len(found) > 1 for found in widths.values())

    def _key(self, text: str, number: Decimal | None) -> Decimal | str:
        return fold(text) if number is None or (_PADDED.match(text) and self._padding_matters) else number

    @cached_property
    def keys(self) -> list[Decimal | str]:
        """Equal for values that differ only in spelling."""
        return [self._key(value.text, number) for value, number in zip(self.values, self.numbers, strict=True)]

    def matching(self, words: Iterable[str]) -> set[int]:
        """The values that any of the spec's words names, by text, number or value label."""
        texts = {fold(word) for word in words}
        if not texts:
            return set()
        keys = {self._key(text, read_number(text) if "," not in text else None) for text in texts}
        return {
            index
            for index, (value, key) in enumerate(zip(self.values, self.keys, strict=True))
            if key in keys or fold(value.text) in texts or (value.label and fold(value.label) in texts)
        }
