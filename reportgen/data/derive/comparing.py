"""Whether two operands are equal, and which is the greater. Text compares as selectors do."""

from collections.abc import Callable

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.data.derive.doubts import note_non_answers
from reportgen.data.derive.operands import Operand, pairs
from reportgen.data.derive.terms import Computed, Read, Stated, Term, refuse
from reportgen.dates import DAY, Scale
from reportgen.errors import quoted
from reportgen.sources.numerals import LARGEST, rounded
from reportgen.sources.values import fold


def as_truth(holds: Flags, missing: Flags) -> Floats:
    return np.where(missing, np.nan, holds)


def _by_pair(left: Operand, right: Operand, compare: Callable[[Term, Term, Flags], Floats]) -> Floats:
    result = np.full(left.size, np.nan)
    for one, other, rows in pairs(left, right):
        np.copyto(result, compare(one, other, rows), where=rows)
    return result


def order(left: Operand, right: Operand) -> Floats:
    """−1, 0 or 1, as the left is less than, equal to or greater than the right."""
    return _by_pair(left, right, _order)


def equal(left: Operand, right: Operand) -> Floats:
    return _by_pair(left, right, _equal)


def _order(one: Term, other: Term, rows: Flags) -> Floats:
    # What the formula states decides the scale, so that a fault is laid at the cell that does not fit.
    terms = sorted((one, other), key=lambda term: isinstance(term, Read))
    scale = terms[0].scale(rows) or terms[1].scale(rows) or "number"
    (first, first_timed), (second, second_timed) = one.quantities(scale, rows), other.quantities(scale, rows)
    if scale == "number":
        return np.sign(_as_compared(one, first) - _as_compared(other, second))
    by_day = np.sign(first // DAY - second // DAY)
    in_doubt = rows & (by_day == 0) & (first != second)
    _check_precision(one, other, in_doubt & ~first_timed)
    _check_precision(other, one, in_doubt & ~second_timed)
    return np.where(first_timed & second_timed, np.sign(first - second), by_day)


def _as_compared(term: Term, numbers: Floats) -> Floats:
    return rounded(numbers[:1] if isinstance(term, Stated) else numbers)


def _check_precision(untimed: Term, timed: Term, rows: Flags) -> None:
    """A stated date means its whole day. A recorded date with no time cannot be placed within its day."""
    if not (isinstance(untimed, Read) and rows.any()):
        return
    name = quoted(untimed.column.name)
    if isinstance(timed, Stated):
        refuse(rows, f"cannot tell on which side of {timed.text} a date in {name} lies; add its time of day")
    untimed.cells.warn(
        f"a date in column {name} has no time of day, so a formula took it as equal to any time that day"
    )


def _equal(one: Term, other: Term, rows: Flags) -> Floats:
    if isinstance(other, Read) and not isinstance(one, Read):
        one, other = other, one
    missing = one.missing() | other.missing()
    if isinstance(one, Read) and isinstance(other, Stated):
        return _is_named(one, other, rows)
    if isinstance(one, Read) and isinstance(other, Read):
        return as_truth(_same_cells(one, other, rows & ~missing), missing)
    if isinstance(one, Stated) and isinstance(other, Stated):
        same = (one.number, one.moment) == (other.number, other.moment) != (None, None)
        return as_truth(np.full(len(rows), same or fold(one.text) == fold(other.text)), missing)
    if _is_answer(one, other) or _is_answer(other, one):
        return as_truth(one.truth(rows) == other.truth(rows), missing)
    return as_truth(_order(one, other, rows) == 0, missing)


def _is_answer(test: Term, other: Term) -> bool:
    """Whether a test is being compared with something that is then read as yes or no."""
    is_number = isinstance(other, Computed) or (isinstance(other, Stated) and other.number is not None)
    return isinstance(test, Computed) and test.is_test and not is_number


def _is_named(read: Read, stated: Stated, rows: Flags) -> Floats:
    cells, used = read.cells, read.used(rows)
    named = cells.named([stated.text], rows)
    cells.refuse_ditto_marks(used & ~named, rows)
    note_non_answers(read, rows & ~named[cells.codes], as_numbers=stated.number is not None)
    if stated.number is not None:
        cells.refuse_ambiguous(used & ~named, rows)
    if stated.moment and stated.moment.scale == "date":
        cells.quantities("date", used & ~named, rows)
    for answer in cells.yes_no_members():
        if (answer & named).any() and (answer & used & ~named).any():
            cells.warn(
                f"column {quoted(read.column.name)} spells {quoted(stated.text)} in other ways too, which a formula "
                "did not count as equal to it; use the column itself as the test"
            )
    # As in a selector, naming a missing code finds it.
    return as_truth(named, cells.missing & ~named)[cells.codes]


def _same_cells(one: Read, other: Read, rows: Flags) -> Flags:
    """Two answers, numbers or dates are compared as such, and anything else as text."""
    for read in (one, other):
        read.cells.refuse_ditto_marks(read.used(rows), rows)
        read.cells.refuse_ambiguous(read.used(rows), rows)
        note_non_answers(read, rows, as_numbers=True)
    answers = rows & _is_yes_or_no(one) & _is_yes_or_no(other)
    same = answers & (one.truth(answers) == other.truth(answers))
    others = rows & ~answers
    for scale in ("number", "date", "time"):
        if others.any() and (alike := others & _is_on(scale, one) & _is_on(scale, other)).any():
            same |= alike & (_order(one, other, alike) == 0)
            others &= ~alike
    texts: dict[str, int] = {}
    same[others] = (_text_numbers(one, others, texts) == _text_numbers(other, others, texts))[others]
    return np.asarray(same)


def _is_yes_or_no(read: Read) -> Flags:
    no, yes = read.cells.yes_no_members()
    return (no | yes)[read.cells.codes]


def _is_on(scale: Scale, read: Read) -> Flags:
    # Only their text can tell apart codes with more digits than a float holds.
    values = np.abs(read.column.numbers) < LARGEST if scale == "number" else read.column.dates.of(scale)
    return values[read.cells.codes]


def _text_numbers(read: Read, rows: Flags, texts: dict[str, int]) -> Integers:
    numbers = np.full(len(read.column.values), -1)
    for index in np.flatnonzero(read.used(rows)).tolist():
        numbers[index] = texts.setdefault(fold(read.column.values[index].text), len(texts))
    return numbers[read.cells.codes]
