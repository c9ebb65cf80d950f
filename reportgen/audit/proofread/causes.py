"""How a printed number came to differ from the right one."""

import re

from reportgen.audit.proofread.numerals import Numeral

SWAPPED = "swapped digits"


def _digits(text: str) -> str:
    return re.sub("[^0-9]", "", text).lstrip("0")


def is_one_slip(printed: Numeral, value: float | None) -> bool:
    return value is not None and slip(printed, value) != "a wrong number"


def slip(printed: Numeral, value: float) -> str:
    if printed.fits(-value):
        return "a wrong sign"
    if any(printed.fits(value * scale) for scale in (0.01, 0.1, 10, 100)):
        return "a misplaced decimal point"
    shown, right = _digits(printed.text), _digits(printed.like(value))
    width = max(len(shown), len(right))
    differing = [pair for pair in zip(shown.zfill(width), right.zfill(width), strict=True) if pair[0] != pair[1]]
    if len(differing) == 1:
        return "a wrong digit"
    if len(differing) == 2 and differing[0] == differing[1][::-1]:
        return SWAPPED
    is_close = abs(printed.value - value) < min(10.0**-printed.decimals, abs(value))
    return "wrong rounding" if is_close else "a wrong number"
