"""The arithmetic and the functions of formulas, on whole columns."""

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.data.cells import Quantities
from reportgen.data.derive.terms import refuse
from reportgen.dates import DAY

_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power}
_OWN_BRANCH = "give those rows a branch of their own, as in None if x == 0 else …"


def arithmetic(operator: str, left: Floats, right: Floats) -> Floats:
    """In floats, so that no power can take long. Both sides are missing in the rows of other branches."""
    known = ~np.isnan(left) & ~np.isnan(right)
    if operator == "/":
        refuse(known & (right == 0), f"divides by zero; {_OWN_BRANCH}")
    if operator == "**":
        refuse(known & (left == 0) & (right < 0), f"divides by zero; {_OWN_BRANCH}")
        refuse(known & (left < 0) & (right != np.floor(right)), "takes a root of a negative number; check the data")
    with np.errstate(all="ignore"):
        result: Floats = np.where(known, _OPERATIONS[operator](left, right), np.nan)
        refuse(np.abs(result) > 1e300, "gives a number too large to hold; check the formula")
    if operator in "+-":
        # 0.1 + 0.2 − 0.3 leaves only noise, which no rounding of the result would remove.
        result[np.abs(result) < np.minimum(1e-12 * np.abs(left), 0.5)] = 0
    return result


def logarithm(numbers: Floats) -> Floats:
    refuse(numbers <= 0, f"takes the logarithm of zero or less; {_OWN_BRANCH}")
    return np.log(numbers)


def days(start: Quantities, end: Quantities) -> Floats:
    """With a fraction where both have a time of day, and otherwise by the calendar."""
    return np.where(
        start.timed & end.timed, (end.amounts - start.amounts) / DAY, end.amounts // DAY - start.amounts // DAY
    )


def years(start: Quantities, end: Quantities) -> Floats:
    """Completed years. Someone born on 29 February is a year older on 1 March."""
    difference = _as_digits(end.amounts) - _as_digits(start.amounts)
    return np.trunc(difference / 10_000) + 0.0


def _as_digits(seconds: Floats) -> Floats:
    """Each date as a number that counts years in ten thousands, months in hundreds and days in ones."""
    dates = (np.nan_to_num(seconds) // DAY).astype(np.int64).astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    return np.where(np.isnan(seconds), np.nan, year * 10_000 + month * 100 + (dates - months).astype(np.int64))
