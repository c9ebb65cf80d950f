"""Telling a code from a measurement, where a number has a label that is no known non-answer."""

import re

from reportgen.core.arrays import Floats
from reportgen.sources.values import fold

# 97 to 99, 777, 9999 and their like, wherever the decimal point is.
_CODE_DIGITS = re.compile(r"9+[5-9]|7{2,}|8{2,}")
# Among categories these may be real answers, as "Not done" is beside "Done".
_NO_RESULT = re.compile(
    r"\b(not (done|tested|taken|performed|possible|valid)|no (data|result|sample|reading|value)"
    r"|unable|invalid|n/[ad])\b"
)


def is_code_among(measured: Floats, number: float, label: str) -> bool:
    """`measured` are the column's unlabelled numbers. In any language, a code gives itself away by its value."""
    if not len(measured):
        return False
    if _NO_RESULT.search(fold(label)):
        return True
    if re.search("[0-9]", label):  # such as "90 or older"
        return False
    beyond = max(measured.min() - number, number - measured.max())
    if _CODE_DIGITS.fullmatch(f"{number:.12g}".replace(".", "")):
        return bool(beyond > 0 or number % 1)
    # The labelled ends of a scale, and 0 for "None", lie close to the other values.
    return bool(beyond > 0 if number < 0 else number > measured.max() and beyond > max(measured.max(), 10))
