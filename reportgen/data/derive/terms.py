"""What a formula works with: a column's cells, a stated value, or computed numbers.

Arrays here have an entry for each row of the tally, and NaN is missing. A test's result is 1, 0 or NaN. `rows` flags
the rows that take the branch in hand, and only those have to make sense.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.data import answers
from reportgen.data.cells import Cells, Quantities
from reportgen.data.selecting import censored
from reportgen.dates import Moment, Scale, stated_moment
from reportgen.errors import quoted
from reportgen.sources.values import fold, read_number


class Unusable(Exception):
    """Some rows cannot be worked out. The interpreter adds the formula, their count and the first of them."""

    def __init__(self, rows: Flags, cause: str) -> None:
        super().__init__(cause)
        self.rows = rows


def refuse(rows: Flags, cause: str) -> None:
    if rows.any():
        raise Unusable(rows, cause)


class Term(ABC):
    @abstractmethod
    def missing(self) -> Flags: ...

    @abstractmethod
    def scale(self, rows: Flags) -> Scale | None:
        """The scale on which it must be compared, if it tells."""

    @abstractmethod
    def quantities(self, scale: Scale, rows: Flags) -> Quantities: ...

    @abstractmethod
    def truth(self, rows: Flags) -> Floats: ...


class Computed(Term):
    def __init__(self, amounts: Floats, is_test: bool) -> None:
        self.amounts, self.is_test = amounts, is_test

    def missing(self) -> Flags:
        return np.isnan(self.amounts)

    def scale(self, rows: Flags) -> Scale:
        return "number"

    def quantities(self, scale: Scale, rows: Flags) -> Quantities:
        if scale != "number":
            refuse(rows & ~self.missing(), f"has a number where a {scale} is needed; for an interval use days(a, b)")
        return Quantities(self.amounts, np.ones_like(rows))

    def truth(self, rows: Flags) -> Floats:
        if not self.is_test:
            neither = rows & ~self.missing() & (self.amounts != 0) & (self.amounts != 1)
            refuse(neither, "uses a number other than 0 and 1 as a test; compare it with something, as in x >= 1")
        return self.amounts


class Stated(Term):
    """A number or some text that the formula itself holds."""

    def __init__(self, text: str, size: int) -> None:
        self.text, self._size = text, size
        self.number = None if "," in text else read_number(text)

    @cached_property
    def moment(self) -> Moment | None:
        try:
            return stated_moment(self.text)
        except ValueError:
            return None

    def missing(self) -> Flags:
        return np.full(self._size, not self.text.strip())

    def scale(self, rows: Flags) -> Scale:
        return self.moment.scale if self.moment else "number"

    def quantities(self, scale: Scale, rows: Flags) -> Quantities:
        amount, timed = np.nan, True
        if scale == "number" and self.number is not None:
            amount = float(self.number)
        elif self.moment and self.moment.scale == scale:
            amount, timed = self.moment.seconds, self.moment.timed
        else:
            refuse(rows & ~self.missing(), f"has {quoted(self.text)} where a {scale} is needed; correct the formula")
        return Quantities(np.broadcast_to(amount, self._size), np.broadcast_to(timed, self._size))

    def truth(self, rows: Flags) -> Floats:
        yes, no = fold(self.text) in answers.YES or self.number == 1, fold(self.text) in answers.NO or self.number == 0
        if yes or no:
            return np.full(self._size, float(yes))
        remedy = 'compare each value in full, as in x == "a" or x == "b", or write x in ["a", "b"]'
        refuse(rows & ~self.missing(), f"uses {quoted(self.text)} as a test; {remedy}")
        return np.full(self._size, np.nan)


class Read(Term):
    """A column of the source. `screen` is called when it is first used as numbers."""

    def __init__(self, cells: Cells, screen: Callable[[Cells], None], tested_for: Sequence[str]) -> None:
        self.cells, self.column, self._screen = cells, cells.column, screen
        self.tested_for = tested_for  # the values that any formula looks for in it

    def used(self, rows: Flags) -> Flags:
        """The values, missing ones aside, that these rows hold."""
        values = self.column.flags([])
        values[self.cells.codes[rows]] = True
        values &= self.cells.known
        return values

    def missing(self) -> Flags:
        return self.cells.missing[self.cells.codes]

    def scale(self, rows: Flags) -> Scale | None:
        words = self.used(rows) & ~self.column.is_number
        scales: tuple[Scale, ...] = ("date", "time") if words.any() else ()
        return next((scale for scale in scales if (words & self.column.dates.of(scale)).any()), None)

    def quantities(self, scale: Scale, rows: Flags) -> Quantities:
        cells, used = self.cells, self.used(rows)
        cells.refuse_ditto_marks(used, rows)
        if scale != "number":
            seconds, timed = cells.required(scale, used, "correct it, or add it to data.missing", rows)
            return Quantities(seconds[cells.codes], timed[cells.codes])
        cells.refuse_ambiguous(used, rows)
        if (words := used & ~self.column.is_number).any():
            self._refuse_words(words, rows)
        cells.note_non_answers(used, in_formula=True)
        self._screen(cells)
        return Quantities(np.where(used, self.column.numbers, np.nan)[cells.codes], np.ones_like(rows))

    def _refuse_words(self, words: Flags, rows: Flags) -> None:
        no, yes = self.cells.yes_no_members()
        for values, remedy in (
            (self.column.dates.is_date, 'compare it with a date in quotes, such as "2024-06-01", or use days(a, b)'),
            (self.column.flags(censored(self.cells)), 'give it a branch of its own, as in 2.5 if x == "<5" else x'),
            (no | yes, "use it as a test, or add up answers with count(a, b)"),
            (words, "correct it, add it to data.missing, or give it a branch of its own"),
        ):
            self.cells.refuse(words & values, f"not a number; {remedy}", rows)

    def truth(self, rows: Flags) -> Floats:
        cells, used = self.cells, self.used(rows)
        no, yes = cells.yes_no_members()
        cells.refuse_ditto_marks(used, rows)
        remedy = "compare the column with a value, as in x == 2, or add the value to data.missing"
        cells.refuse(used & ~no & ~yes, f"neither yes nor no; {remedy}", rows)
        cells.note_non_answers(used, in_formula=True)
        return np.select([yes, no], [1.0, 0.0], np.nan)[cells.codes]
