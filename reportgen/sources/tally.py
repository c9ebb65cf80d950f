"""Counting distinct combinations of values, a chunk at a time.

Each question (the columns that one table or model needs) gets a tally of its own. One tally of all the columns
would approach a row for every person.
"""

import hashlib
import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.sources.values import Value, value_of

Question = tuple[str, ...]
Encoded = tuple[Integers, Sequence[object]]  # each row's index into the distinct cells that follow
_DENSE_LIMIT = 1 << 18


@dataclass(frozen=True)
class Chunk:
    columns: Mapping[str, Encoded]
    row_numbers: Integers
    copies: Integers | None = None  # how many rows each stands for, where a database has counted already


@dataclass(frozen=True)
class Tally:
    codes: Mapping[str, Integers]
    rows: Integers
    first_row: Integers

    def where(self, keep: np.ndarray) -> "Tally":
        return Tally({name: codes[keep] for name, codes in self.codes.items()}, self.rows[keep], self.first_row[keep])


def encode(cells: Iterable[Hashable]) -> Encoded:
    # The type is part of the key because True == 1.
    distinct: dict[tuple[type, Hashable], int] = {}
    codes = [distinct.setdefault((type(cell), cell), len(distinct)) for cell in cells]
    return np.array(codes, dtype=np.int64), [cell for _, cell in distinct]


def group(columns: Sequence[Integers]) -> tuple[Integers, int]:
    """One number for each row's combination of non-negative codes, in their sort order, and a bound on it."""
    key, bound = columns[0], int(columns[0].max(initial=0)) + 1
    for codes in columns[1:]:
        size = int(codes.max(initial=0)) + 1
        if bound * size > 1 << 62:
            key, bound = _renumber(key)
        key, bound = key * size + codes, bound * size
    return (key, bound) if bound <= _DENSE_LIMIT else _renumber(key)


def _renumber(key: Integers) -> tuple[Integers, int]:
    distinct, inverse = np.unique(key, return_inverse=True)
    return inverse.astype(np.int64), len(distinct)


def sum_by(key: Integers, amounts: Integers, bound: int) -> Integers:
    sums = np.zeros(bound, dtype=np.int64)
    np.add.at(sums, key, amounts)
    return sums


def _merged(codes: Mapping[str, Integers], copies: Integers | None, row_numbers: Integers) -> Tally:
    key, bound = group(list(codes.values()))
    rows = np.bincount(key, minlength=bound) if copies is None else sum_by(key, copies, bound)
    # Rows arrive in order, so a combination's first position holds its first row.
    first = np.full(bound, len(key))
    np.minimum.at(first, key, np.arange(len(key)))
    present = np.flatnonzero(rows)
    first = first[present]
    return Tally({name: column[first] for name, column in codes.items()}, rows[present], row_numbers[first])


class Tallies:
    def __init__(self, questions: Iterable[Question]) -> None:
        self._parts: dict[Question, list[Tally]] = {question: [] for question in questions}
        self._values: dict[str, dict[Value, int]] = {name: {} for question in self._parts for name in question}

    @property
    def questions(self) -> list[Question]:
        return list(self._parts)

    @property
    def columns(self) -> list[str]:
        return list(self._values)

    def values(self, column: str) -> list[Value]:
        return list(self._values[column])

    def add(self, chunk: Chunk, only: Question | None = None) -> None:
        codes = {}
        for name, (indices, cells) in chunk.columns.items():
            known = self._values[name]
            codes[name] = np.array([known.setdefault(value_of(c), len(known)) for c in cells], dtype=np.int64)[indices]
        for question in [only] if only else self._parts:
            parts = self._parts[question]
            parts.append(_merged({name: codes[name] for name in question}, chunk.copies, chunk.row_numbers))
            if sum(len(part.rows) for part in parts[1:]) > len(parts[0].rows) + 10_000:
                self.tally(question)

    def tally(self, question: Question) -> Tally:
        parts, nothing = self._parts[question], np.zeros(0, dtype=np.int64)
        if len(parts) != 1:
            codes = {name: np.concatenate([nothing, *(part.codes[name] for part in parts)]) for name in question}
            rows = np.concatenate([nothing, *(part.rows for part in parts)])
            parts[:] = [_merged(codes, rows, np.concatenate([nothing, *(part.first_row for part in parts)]))]
        return parts[0]

    def entries(self, question: Question) -> list[tuple[tuple[str, ...], int]]:
        """The tally as sorted text, which does not depend on the order of rows."""
        tally = self.tally(question)
        texts = [np.array([v.shown for v in self._values[name]], dtype=object)[tally.codes[name]] for name in question]
        return sorted(zip(zip(*texts, strict=True), tally.rows.tolist(), strict=True))

    def sha256(self) -> str:
        content = json.dumps([[question, self.entries(question)] for question in sorted(self._parts)])
        return hashlib.sha256(content.encode()).hexdigest()
