"""Cells that a formula can work with, but that probably do not mean what it takes them to."""

import numpy as np

from reportgen.core.arrays import Flags
from reportgen.data import answers
from reportgen.data.derive.operands import Operand
from reportgen.data.derive.terms import Read, refuse
from reportgen.data.selecting import censored
from reportgen.dates import FIRST_YEAR, LAST_YEAR
from reportgen.errors import quoted
from reportgen.sources.missing_dates import missing_dates

_REMEDY = "if it means that there is no value, add it to data.missing, in quotes"


def _unseen(read: Read, rows: Flags) -> Flags:
    """A value that some formula tests for by name has had the author's attention."""
    return read.used(rows) & ~read.column.matching(read.tested_for)


def _worded_non_answers(read: Read) -> Flags:
    listed = enumerate(read.column.values.listed)
    return read.column.flags(
        index
        for index, value in listed
        if answers.is_only_non_answer(value.text) or answers.is_exported_blank(value.text)
    )


def _words_among_numbers(read: Read) -> Flags:
    """Text with a digit, such as <5, 4a or V45, is a measurement or a code like the rest."""
    column, cells = read.column, read.cells
    numbers = cells.known & (column.is_number | column.ambiguous)
    others = cells.known & ~numbers
    is_mostly_numbers = numbers.sum() > others.sum() or cells.rows[numbers].sum() > cells.rows[others].sum()
    if column.identifies_people or not others.any() or not is_mostly_numbers:
        return column.flags([])
    no, yes = cells.yes_no_members()
    listed = enumerate(column.values.listed)
    return column.flags(i for i, value in listed if others[i] and not any(map(str.isdigit, value.text))) & ~no & ~yes


def note_non_answers(read: Read, rows: Flags, as_numbers: bool = False) -> None:
    """A test of equality puts "Refused" on one side or the other, like any answer."""
    unseen = _unseen(read, rows)
    read.cells.note_non_answers(unseen, in_formula=True)
    cause = f"a formula took that as an answer; {_REMEDY}, and otherwise name it in the formula"
    odd = _worded_non_answers(read)
    if as_numbers:
        odd |= _words_among_numbers(read)
    read.cells.doubt(unseen & odd, cause)


def note_placeholders(operand: Operand) -> None:
    """To `missing`, a dash or "alive" in a column of dates is as good as a date."""
    for read, rows in operand.pieces.items():
        if isinstance(read, Read):
            unseen = _unseen(read, rows)
            read.cells.note_non_answers(unseen, in_formula=True)
            odd = unseen & _placeholders(read)
            if odd.any():  # a date that a formula tests for may be spelled otherwise in the data
                odd &= ~missing_dates(read.column, read.tested_for).certain
            read.cells.doubt(odd, f"missing() took that as a value; {_REMEDY}")


def _placeholders(read: Read) -> Flags:
    column, known = read.column, read.cells.known
    odd = _worded_non_answers(read)
    if not column.matching(["+"]).any():  # beside a plus, a dash is a negative result
        odd |= column.matching(["-", "--", "---", "/", "_"])
    dates = column.dates
    odd |= read.cells.placeholder_dates
    dated = known & (~np.isnan(dates.seconds) | dates.ambiguous)
    numbers = known & (column.is_number | column.ambiguous | column.flags(censored(read.cells)))
    if (dated & dates.is_date).any() and not numbers.any():  # 9999-12-31 and 1900-01-00, however few the real dates
        odd |= dates.is_date & ~dated
    # By distinct values, since most rows may hold the placeholder. Identifiers may be of any form.
    for usual in () if column.identifies_people else (dated, numbers):
        if usual.any() and 2 * usual.sum() >= known.sum():
            return np.asarray(odd | (known & ~usual))
    return odd


def refuse_dates_as_numbers(operand: Operand) -> None:
    """20240301 − 20240229 is 72, and the dates are one day apart."""
    for read, rows in operand.pieces.items():
        if isinstance(read, Read) and _holds_dates_in_digits(read):
            cause = f"adds or subtracts the digits of the dates in {quoted(read.column.name)}"
            refuse(rows & ~read.missing(), f"{cause}; use days(a, b) or years(a, b)")


def _holds_dates_in_digits(read: Read) -> bool:
    numbers = read.column.numbers
    known = read.cells.known & read.column.is_number
    fitting = known & (numbers >= FIRST_YEAR * 1e4) & (numbers < (LAST_YEAR + 1) * 1e4)
    if not fitting.any():  # the usual case, found without reading any dates
        return False
    # One in 27 numbers of that size is a date by chance.
    return bool(2 * (fitting & ~np.isnan(read.column.dates.seconds)).sum() > known.sum())
