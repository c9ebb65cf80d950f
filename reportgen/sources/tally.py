"""Counting distinct combinations of values, a chunk at a time.

Each question (the columns that one table or model needs) gets a tally of its own. One tally of all the columns
would approach a row for every person. Where a tally does so anyway, merging its rows would cost time and save nothing,
so a combination may then appear more than once.
"""

import hashlib
import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.sources.value_store import Values, ValueStore

Question = tuple[str, ...]
Encoded = tuple[Integers, Sequence[object]]  # each row's index into the distinct cells that follow
_DENSE_LIMIT = 1 << 18
_ALWAYS_MERGED = 2000  # rows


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
    key, bound = columns[0].astype(np.int64, copy=False), int(columns[0].max(initial=0)) + 1
    for codes in columns[1:]:
        size = int(codes.max(initial=0)) + 1
        if bound * size > 1 << 62:
            key, bound = _renumber(key)
        key, bound = key * size + codes, bound * size
    return (key, bound) if bound <= max(_DENSE_LIMIT, 2 * len(key)) else _renumber(key)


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


def _tallied(codes: Mapping[str, Integers], copies: Integers | None, row_numbers: Integers, most_values: int) -> Tally:
    if len(row_numbers) > _ALWAYS_MERGED and 2 * most_values > len(row_numbers):
        return Tally(codes, np.broadcast_to(1, len(row_numbers)) if copies is None else copies, row_numbers)
    return _merged(codes, copies, row_numbers)


def _joined(arrays: Iterable[Integers]) -> Integers:
    return np.concatenate([np.zeros(0, dtype=np.int32), *arrays])  # which takes the type of the others


class Tallies:
    def __init__(self, questions: Iterable[Question]) -> None:
        self._parts: dict[Question, list[Tally]] = {question: [] for question in questions}
        self._stores = {name: ValueStore() for question in self._parts for name in question}
        self._values: dict[str, Values] | None = None  # until more is added
        self._entries, self._settle_at = 0, 0

    @property
    def questions(self) -> list[Question]:
        return list(self._parts)

    @property
    def columns(self) -> list[str]:
        return list(self._stores)

    def values(self, column: str) -> Values:
        return self._settled()[column]

    def tally(self, question: Question) -> Tally:
        self._settled()
        return self._parts[question][0]

    def add(self, chunk: Chunk, only: Question | None = None) -> None:
        self._values = None
        codes = {name: self._stores[name].add(cells) for name, (_, cells) in chunk.columns.items()}
        self._entries += sum(map(len, codes.values()))
        for question in [only] if only else self._parts:
            indices = {name: chunk.columns[name][0] for name in question}
            part = _tallied(indices, chunk.copies, chunk.row_numbers, max(len(codes[name]) for name in question))
            coded = {name: codes[name][part.codes[name]] for name in question}
            self._parts[question].append(Tally(coded, part.rows, part.first_row))
            self._entries += len(part.rows)
        if self._entries > self._settle_at:
            self._settled()

    def _settled(self) -> dict[str, Values]:
        """Merge what has been added, so that memory follows the number of combinations and not of rows."""
        if self._values is not None:
            return self._values
        values, places = {}, {}
        for name, store in self._stores.items():
            values[name], places[name] = store.settle()
        for question, parts in self._parts.items():
            codes = {name: places[name][_joined(part.codes[name] for part in parts)] for name in question}
            rows, first_row = _joined(part.rows for part in parts), _joined(part.first_row for part in parts)
            parts[:] = [_tallied(codes, rows, first_row, max(len(values[name]) for name in question))]
        entries = sum(map(len, values.values())) + sum(len(parts[0].rows) for parts in self._parts.values())
        # Where little merged this time, little will next time.
        self._settle_at = (2 if entries < 0.75 * self._entries else 4) * entries + 10_000
        self._values, self._entries = values, entries
        return values

    def entries(self, question: Question) -> list[tuple[tuple[str, ...], int]]:
        """The tally as sorted text, which does not depend on the order of rows."""
        found = self.tally(question)
        tally = _merged(found.codes, found.rows, found.first_row)
        texts = [np.array([v.shown for v in self.values(name)], dtype=object)[tally.codes[name]] for name in question]
        return sorted(zip(zip(*texts, strict=True), tally.rows.tolist(), strict=True))

    def sha256(self) -> str:
        content = json.dumps([[question, self.entries(question)] for question in sorted(self._parts)])
        return hashlib.sha256(content.encode()).hexdigest()
