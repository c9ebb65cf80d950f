"""Counting distinct combinations of values, a chunk at a time.

Each question (the columns that one table or model needs) gets a tally of its own. One tally of all the columns
would approach a row for every person. Where a question's does so anyway, merging its rows would cost time and save
nothing. Such questions share one tally of unmerged rows, so a combination may appear more than once.
"""

import hashlib
import json
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.core.matrices import BLOCK_ROWS, blocks
from reportgen.sources.value_store import Values, ValueStore

Question = tuple[str, ...]
Encoded = tuple[Integers, Sequence[object]]  # each row's index into the distinct cells that follow
_DENSE_LIMIT = 1 << 18
_ALWAYS_MERGED = 2000  # rows
_LEAST_SETTLED = 10_000  # entries
_MOST_SAVING_ASKED = 8
_SAMPLED_ROWS = 30_000
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Chunk:
    columns: Mapping[str, Encoded]
    row_numbers: Integers
    copies: Integers | None = None  # how many rows each stands for, where a database has counted already


@dataclass(frozen=True, eq=False)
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
    return (key, bound) if bound <= max(_DENSE_LIMIT, 4 * len(key)) else _renumber(key)


def _renumber(key: Integers) -> tuple[Integers, int]:
    distinct, inverse = np.unique(key, return_inverse=True)
    return inverse.astype(np.int64), len(distinct)


def combinations(columns: Sequence[Integers]) -> tuple[Integers, Integers]:
    """A row for each combination of the codes, in their sort order, and each row's place among those."""
    key, bound = group(columns)
    table = np.full(bound, -1, dtype=np.min_scalar_type(-len(key) - 1))  # narrow, since it is visited at random
    table[key] = np.arange(len(key), dtype=table.dtype)
    present = np.flatnonzero(table >= 0)
    examples = table.take(present).astype(np.int64)
    table[present] = np.arange(len(present), dtype=table.dtype)
    return examples, table.take(key).astype(np.int64)


def narrowed(counts: Integers) -> Integers:
    """In as few bytes as hold them, to be stored or to serve as indices. Arithmetic on them could overflow."""
    return counts.astype(np.min_scalar_type(counts.max(initial=0)))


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


def _worth_merging(codes: Sequence[Integers], sizes: Sequence[int], saving: int = 2) -> bool:
    """Whether there are `saving` times as many rows as combinations. `sizes` counts each column's values."""
    rows = len(codes[0])
    if rows <= _ALWAYS_MERGED or saving * math.prod(sizes) <= rows:
        return True
    if saving * max(sizes) > rows:
        return False
    # Chosen by its hash, a combination is in the sample with all of its rows.
    sampled, highest = [], np.uint64(2**64 * min(rows, _SAMPLED_ROWS) // rows - 1)
    for block in blocks(rows, _SAMPLED_ROWS):
        hashes = np.zeros(len(codes[0][block]), dtype=np.uint64)
        for column in codes:
            hashes += column[block].astype(np.uint64)
            hashes ^= hashes >> np.uint64(32)
            hashes *= _HASH_FACTOR
        sampled.append(hashes[hashes <= highest])
    found = np.sort(np.concatenate(sampled))
    return saving * int(np.count_nonzero(found[1:] != found[:-1])) <= min(rows, _SAMPLED_ROWS)


def _names(questions: Iterable[Question]) -> list[str]:
    return list(dict.fromkeys(name for question in questions for name in question))


def _joined(parts: Sequence[Tally], names: Iterable[str], places: Mapping[str, Integers]) -> Tally:
    """With each code replaced by its place."""

    def whole(arrays: list[Integers]) -> Integers:
        return np.concatenate(arrays) if arrays else np.zeros(0, dtype=np.int64)

    codes = {name: places[name].take(whole([part.codes[name] for part in parts])) for name in names}
    return Tally(codes, whole([part.rows for part in parts]), whole([part.first_row for part in parts]))


class Tallies:
    def __init__(self, questions: Iterable[Question]) -> None:
        # A question has no parts of its own until it is seen to gain from merging.
        self._parts: dict[Question, list[Tally]] = {question: [] for question in questions}
        self._sharing, self._shared = dict.fromkeys(self._parts), list[Tally]()
        self._stores = {name: ValueStore() for name in _names(self._parts)}
        self._values: dict[str, Values] | None = None  # until more is added
        self._entries, self._settle_at = 0, _LEAST_SETTLED

    @property
    def questions(self) -> list[Question]:
        return list(self._parts)

    @property
    def columns(self) -> list[str]:
        return list(self._stores)

    def values(self, column: str) -> Values:
        return self._settled()[column]

    def tally(self, question: Question) -> Tally:
        """It may hold other questions' columns too."""
        self._settled()
        return (self._shared if question in self._sharing else self._parts[question])[0]

    def add(self, chunk: Chunk, only: Question | None = None) -> None:
        self._values = None
        codes = {name: self._stores[name].add(cells) for name, (_, cells) in chunk.columns.items()}
        self._entries += sum(map(len, codes.values()))
        copies = np.broadcast_to(1, len(chunk.row_numbers)) if chunk.copies is None else chunk.copies

        def unmerged(names: Iterable[str]) -> Tally:
            each_row = {name: narrowed(codes[name]).take(chunk.columns[name][0]) for name in names}
            return Tally(each_row, copies, chunk.row_numbers)

        if only and only in self._sharing:
            del self._sharing[only]
            self._parts[only] = list(self._shared)
        for question in [only] if only else [question for question in self._parts if question not in self._sharing]:
            indices = {name: chunk.columns[name][0] for name in question}
            if _worth_merging(list(indices.values()), [len(codes[name]) for name in question]):
                merged = _merged(indices, chunk.copies, chunk.row_numbers)
                part = replace(merged, codes={name: codes[name][merged.codes[name]] for name in question})
            else:
                part = unmerged(question)
            self._parts[question].append(part)
            self._entries += len(part.rows)
        if self._sharing and not only:
            self._shared.append(unmerged(_names(self._sharing)))
            self._entries += len(copies)
        if self._entries > self._settle_at:
            self._settled()

    def _settled(self) -> dict[str, Values]:
        """Merge what has been added, so that memory follows the number of combinations and not of rows."""
        if self._values is not None:
            return self._values
        values, places = {}, {}
        for name, store in self._stores.items():
            values[name], places[name] = store.settle()

        def merged(tally: Tally, question: Question, saving: int = 2) -> Tally | None:
            codes = {name: tally.codes[name] for name in question}
            is_worthwhile = _worth_merging(list(codes.values()), [len(values[name]) for name in question], saving)
            return _merged(codes, tally.rows, tally.first_row) if is_worthwhile else None

        for question, parts in self._parts.items():
            if question not in self._sharing:
                tally = _joined(parts, question, places)
                parts[:] = [merged(tally, question) or tally]
        self._shared = [_joined(self._shared, _names(self._sharing), places)]
        # The more questions there are to share the rows, the smaller a tally of its own must be to pay.
        saving = min(max(2, len(self._sharing)), _MOST_SAVING_ASKED)
        for question in list(self._sharing):
            if own := merged(self._shared[0], question, saving):
                del self._sharing[question]
                self._parts[question] = [own]
        still_shared = {name: self._shared[0].codes[name] for name in _names(self._sharing)}
        self._shared = [replace(self._shared[0], codes=still_shared)] if self._sharing else []
        tallies = (tally for parts in (self._shared, *self._parts.values()) for tally in parts)
        entries = sum(map(len, values.values())) + sum(len(tally.rows) for tally in tallies)
        # Where little merged this time, little will next time.
        self._settle_at = (2 if entries < 0.75 * self._entries else 4) * entries + _LEAST_SETTLED
        self._values, self._entries = values, entries
        return values

    def entries(self, question: Question) -> Iterator[tuple[tuple[str, ...], int]]:
        """The tally as sorted text, which does not depend on the order of rows."""
        found = self.tally(question)
        tally = _merged({name: found.codes[name] for name in question}, found.rows, found.first_row)
        texts = {name: np.array([value.shown for value in self.values(name)], dtype=object) for name in question}
        ranks = [np.unique(texts[name], return_inverse=True)[1][tally.codes[name]] for name in question]
        order = np.argsort(group([*ranks, tally.rows])[0])
        for block in blocks(len(order)):
            columns = (texts[name][tally.codes[name][order[block]]].tolist() for name in question)
            yield from zip(zip(*columns, strict=True), tally.rows[order[block]].tolist(), strict=True)

    def sha256(self) -> str:
        digest = hashlib.sha256()
        for text in self._as_json():
            digest.update(text.encode())
        return digest.hexdigest()

    def _as_json(self) -> Iterator[str]:
        """A list of each question with its entries, in pieces, since the whole could take gigabytes."""
        yield "["
        for index, question in enumerate(sorted(self._parts)):
            yield f"{', ' if index else ''}[{json.dumps(question)}, ["
            entries, separator = self.entries(question), ""
            while some := list(islice(entries, BLOCK_ROWS)):
                yield separator + json.dumps(some, check_circular=False)[1:-1]
                separator = ", "
            yield "]]"
        yield "]"
