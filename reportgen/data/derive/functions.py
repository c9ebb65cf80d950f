"""The arithmetic and the functions of formulas, on whole columns."""

import re

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.data.cells import Quantities
from reportgen.data.derive.comparing import as_truth
from reportgen.data.derive.operands import Operand
from reportgen.data.derive.terms import Read, Stated, refuse
from reportgen.dates import DAY
from reportgen.errors import quoted
from reportgen.sources.values import fold

_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "**": np.power}
_SEPARATORS = re.compile("[,;|]")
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


def contains(operand: Operand, item: str) -> Floats:
    result, wanted = np.full(operand.size, np.nan), fold(item)
    for term, rows in operand.pieces.items():
        if isinstance(term, Read):
            holds = _column_contains(term, rows, wanted)
        elif isinstance(term, Stated):
            holds = np.full(operand.size, wanted in _items(term.text, bool(_SEPARATORS.search(term.text))))
        else:
            refuse(rows & ~term.missing(), "looks for an item in a computed value; give it a column")
            continue
        np.copyto(result, as_truth(holds, term.missing()), where=rows)
    return result


def _items(text: str, separated: bool) -> list[str]:
    return [fold(item) for item in (_SEPARATORS.split(text) if separated else [text, *text.split()])]


def _column_contains(read: Read, rows: Flags, wanted: str) -> Flags:
    column = read.column
    read.cells.refuse_ditto_marks(read.used(rows), rows)
    texts = [(index, value) for index, value in enumerate(column.values) if not read.cells.missing[index]]
    with_marks = column.flags(index for index, value in texts if _SEPARATORS.search(value.text))
    separated = bool(with_marks.any())
    holding = column.flags(index for index, value in texts if wanted in _items(value.text, separated))
    # One comma in a column of lists that are otherwise spaced changes how every one of them is split.
    missed = column.flags(index for index, value in texts if wanted in _items(value.text, False)) & ~holding
    if read.cells.rows[missed & ~with_marks].sum() > read.cells.rows[with_marks].sum():
        read.cells.warn(
            f"a few cells of column {quoted(column.name)} hold a comma, semicolon or bar, so it was not split at "
            f"spaces, and {quoted(wanted)} among other words did not count; if it should, remove those marks"
        )
    holding |= column.matching([wanted]) & ~read.cells.missing
    if not holding.any():
        marks = "commas, semicolons and bars" if separated else "spaces"
        read.cells.warn(f"column {quoted(column.name)}, split at {marks}, never holds the item {quoted(wanted)}")
    return holding[read.cells.codes]
