"""A formula's value as a column like any other."""

from collections.abc import Iterable

import numpy as np

from reportgen.core.arrays import Flags, Integers
from reportgen.data import answers
from reportgen.data.derive.operands import Operand
from reportgen.data.derive.terms import Computed, Read, Stated
from reportgen.dates import iso
from reportgen.sources.column import Column
from reportgen.sources.numerals import COMMA, LARGEST, STORED, Numerals, rounded
from reportgen.sources.value_store import ValueStore
from reportgen.sources.values import Value, fold, plain_number, read_number, tidy


class _Answers(Column):
    """The results of a test, which a selector may call yes, true or 1."""

    def matching(self, words: Iterable[str]) -> Flags:
        meanings = dict.fromkeys(("1", *answers.YES), "yes") | dict.fromkeys(("0", *answers.NO), "no")
        return super().matching(meanings.get(fold(word), word) for word in words)


def as_column(name: str, operand: Operand) -> tuple[Column, Integers]:
    """The column, and each row's place among its values."""
    only_tests = all(isinstance(term, Computed) and term.is_test for term in operand.pieces)
    store = ValueStore()
    codes = np.full(operand.size, store.add([None])[0])
    for term, rows in operand.only(~operand.missing()).pieces.items():
        if isinstance(term, Read):
            codes[rows] = _add_cells(store, term, rows)[term.cells.codes[rows]]
        elif isinstance(term, Stated):
            codes[rows] = store.add([tidy(term.text)])[0]
        else:
            assert isinstance(term, Computed)
            amounts = term.amounts[rows]
            as_words = only_tests or (term.is_test and not _has_numbers(operand))
            codes[rows] = store.add(["no", "yes"])[amounts.astype(int)] if as_words else store.add(rounded(amounts))
    values, places = store.settle()
    kind = _Answers if only_tests else Column
    return kind(name, values, ".", None, True), places[codes]


def _has_numbers(operand: Operand) -> bool:
    """Among numbers, a test's results are 1 and 0."""
    return any(
        (isinstance(term, Computed) and not term.is_test)
        or (isinstance(term, Stated) and term.number is not None)
        or (isinstance(term, Read) and term.column.is_number[term.used(rows)].any())
        for term, rows in operand.pieces.items()
    )


def _add_cells(store: ValueStore, read: Read, rows: Flags) -> Integers:
    """Cells leave behind the column that gave them their decimal mark and date order, so those are spelled out."""
    column, used = read.column, read.used(rows)
    read.cells.refuse_ambiguous(used, rows)
    read.cells.refuse_ditto_marks(used, rows)
    codes, start = np.zeros(len(used), dtype=np.int64), len(column.values.listed)
    numerals = column.values.numerals
    amounts = np.where(numerals.dated, numerals.numbers, column.numbers[start:])
    as_written = numerals.dated | ((numerals.forms < COMMA) & (amounts == numerals.numbers))
    forms = np.where(as_written, numerals.forms, STORED).astype(np.uint8)
    plain = np.flatnonzero(used[start:] & (np.abs(amounts) < LARGEST))
    codes[start + plain] = store.add_numerals(Numerals(amounts[plain], forms[plain]))
    used[start + plain] = False
    if used.any():
        for scale in ("date", "time"):
            read.cells.quantities(scale, used, rows)
        codes[used] = store.add([_spelled_out(column, index) for index in np.flatnonzero(used).tolist()])
    return codes


def _spelled_out(column: Column, index: int) -> Value:
    value, dates = column.values[index], column.dates
    if dates.is_date[index] or dates.is_time[index]:
        return Value(iso(dates.seconds[index], "date" if dates.is_date[index] else "time", dates.timed[index]))
    key = column.key(index)
    if isinstance(key, str) or ("," not in value.text and read_number(value.text) == key):
        return value
    return value._replace(text=plain_number(key), stored_as_number=True)
