"""Counting distinct combinations of values, a chunk at a time.

Each question (the columns that one table or model needs) gets a tally of its own. One tally of all the columns
would approach a row for every person. Where a tally does so anyway, merging its rows would cost time and save nothing,
so a combination may then appear more than once.
"""

import hashlib
import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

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


def _worth_merging(rows: int, most_values: int) -> bool:
    return rows <= _ALWAYS_MERGED or 2 * most_values <= rows


class _Joiner:
    """Tallies that were not merged have arrays in common, and go on sharing them once they are joined."""

    def __init__(self) -> None:
        self._joined: dict[tuple[int, ...], tuple[Integers, list[Integers]]] = {}

    def __call__(self, arrays: list[Integers], places: Integers | None = None) -> Integers:
        key = (id(places), *map(id, arrays))
        if key not in self._joined:
            whole = np.concatenate(arrays) if arrays else np.zeros(0, dtype=np.int64)
            self._joined[key] = whole if places is None else places[whole], arrays  # an id lasts as long as its array
        return self._joined[key][0]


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
        copies = np.broadcast_to(1, len(chunk.row_numbers)) if chunk.copies is None else chunk.copies
        each_row: dict[str, Integers] = {}
        for question in [only] if only else self._parts:
            indices = {name: chunk.columns[name][0] for name in question}
            if _worth_merging(len(copies), max(len(codes[name]) for name in question)):
                merged = _merged(indices, chunk.copies, chunk.row_numbers)
                part = replace(merged, codes={name: codes[name][merged.codes[name]] for name in question})
            else:
                each_row |= {name: codes[name][indices[name]] for name in question if name not in each_row}
                part = Tally({name: each_row[name] for name in question}, copies, chunk.row_numbers)
            self._parts[question].append(part)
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
        join = _Joiner()
        for question, parts in self._parts.items():
            codes = {name: join([part.codes[name] for part in parts], places[name]) for name in question}
            tally = Tally(codes, join([part.rows for part in parts]), join([part.first_row for part in parts]))
            if _worth_merging(len(tally.rows), max(len(values[name]) for name in question)):
                tally, join = _merged(codes, tally.rows, tally.first_row), _Joiner()
            parts[:] = [tally]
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
