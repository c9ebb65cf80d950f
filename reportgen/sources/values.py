"""One cell as a value: its tidied text, and the number that it spells."""

import datetime
import math
import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from reportgen.spec.parsing import NUMBER
from reportgen.textfiles import UNPRINTABLE

DEFAULT_MISSING = ("", "na", "n/a", "nan", ".")
_LOOK_ALIKES = str.maketrans("‘’“”‐‑–—−", "''\"\"-----") | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}([{other} '][0-9]{{3}})+([{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}


class Value(NamedTuple):
    text: str
    stored_as_number: bool = False
    label: str | None = None  # a value label from Stata, SPSS or SAS
    declared_missing: bool = False
    stored_as_date: bool = False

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
    if isinstance(cell, np.number | np.bool_):
        return value_of(cell.item())
    if isinstance(cell, int | float | Decimal):
        return Value(plain_number(Decimal(str(cell))) if math.isfinite(cell) else str(cell), True)
    if isinstance(cell, datetime.date):
        return Value(str(cell).removesuffix(" 00:00:00"), stored_as_date=True)
    return Value(tidy(cell.decode("utf-8", "backslashreplace") if isinstance(cell, bytes) else str(cell)))


def read_number(text: str, mark: str = ".") -> Decimal | None:
    """The number that `text` spells with this decimal mark, if any."""
    text = text.translate(_LOOK_ALIKES)
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(rf"[^-+0-9{mark}]", "", text)
    if mark == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    return Decimal(text) if NUMBER.fullmatch(text) else None
