"""The value of part of a formula. Branches let it come from different terms in different rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.data.cells import Quantities
from reportgen.data.derive.terms import Computed, Term, refuse
from reportgen.dates import Scale

MAX_TERMS = 200


@dataclass(frozen=True)
class Operand:
    """Each term with the rows that it supplies. A row that none supplies is missing."""

    size: int
    pieces: dict[Term, Flags]

    def only(self, rows: Flags) -> "Operand":
        narrowed = ((term, own & rows) for term, own in self.pieces.items())
        return Operand(self.size, {term: own for term, own in narrowed if own.any()})

    def missing(self) -> Flags:
        missing = np.ones(self.size, dtype=np.bool_)
        for term, rows in self.pieces.items():
            np.copyto(missing, term.missing(), where=rows)
        return missing

    def quantities(self, scale: Scale) -> Quantities:
        for term, rows in self.pieces.items():
            if rows.all():  # no branch, so nothing to put together
                return term.quantities(scale, rows)
        amounts, timed = np.full(self.size, np.nan), np.ones(self.size, dtype=np.bool_)
        for term, rows in self.pieces.items():
            found = term.quantities(scale, rows)
            np.copyto(amounts, found.amounts, where=rows)
            np.copyto(timed, found.timed, where=rows)
        return Quantities(amounts, timed)

    def numbers(self) -> Floats:
        return self.quantities("number").amounts

    def truth(self) -> Floats:
        truth = np.full(self.size, np.nan)
        for term, rows in self.pieces.items():
            np.copyto(truth, term.truth(rows), where=rows)
        return truth


def single(term: Term, rows: Flags) -> Operand:
    return Operand(len(rows), {term: rows} if rows.any() else {})


def numbers(amounts: Floats, rows: Flags) -> Operand:
    return single(Computed(amounts, is_test=False), rows)


def tests(truth: Floats, rows: Flags) -> Operand:
    return single(Computed(truth, is_test=True), rows)


def combined(operands: Iterable[Operand], rows: Flags) -> Operand:
    """One operand from several that supply different rows."""
    pieces: dict[Term, Flags] = {}
    for operand in operands:
        for term, own in operand.pieces.items():
            pieces[term] = pieces[term] | own if term in pieces else own
    if len(pieces) > MAX_TERMS:
        refuse(rows, f"chooses among more than {MAX_TERMS} values; join a file that lists them instead")
    return Operand(len(rows), pieces)


def pairs(left: Operand, right: Operand) -> Iterator[tuple[Term, Term, Flags]]:
    """Each two terms that meet, with the rows in which they do."""
    for one, its_rows in left.pieces.items():
        for other, rows in right.only(its_rows).pieces.items():
            yield one, other, rows
