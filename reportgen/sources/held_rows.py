"""Rows held in memory, to remove repeats and to join files."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.keys import NO_KEY, first_positions, keys_of, padded_twins, repeats_in_words
from reportgen.sources.missing_dates import date_codes, is_missing_date
from reportgen.sources.row_source import RowSource, cells_of, compacted, row_list
from reportgen.sources.source import CHUNK_ROWS
from reportgen.sources.tally import Chunk, Encoded
from reportgen.sources.values import DEFAULT_MISSING, fold, read_number, value_of


@dataclass(frozen=True)
class HeldColumn:
    codes: Integers
    cells: Sequence[object]
    rows: Integers  # where each cell is in its own file; 0 for a person whom that file lacks

    @property
    def encoded(self) -> Encoded:
        return self.codes, self.cells

    def at(self, positions: Integers) -> "HeldColumn":
        return HeldColumn(self.codes[positions], self.cells, self.rows[positions])


@dataclass(frozen=True)
class HeldRows:
    columns: Mapping[str, HeldColumn]
    rows: Integers

    def key(self, names: Iterable[str]) -> list[Encoded]:
        return [self.columns[name].encoded for name in names]


def hold(chunks: Iterable[Chunk], names: Sequence[str]) -> HeldRows:
    nothing = np.zeros(0, dtype=np.int64)
    rows, codes = [nothing], {name: [nothing] for name in names}
    cells: dict[str, list[object]] = {name: [] for name in names}  # a value may recur, once for each chunk
    for chunk in chunks:
        rows.append(chunk.row_numbers)
        for name in names:
            indices, distinct = chunk.columns[name]
            codes[name].append(indices + len(cells[name]))
            cells[name] += cells_of(distinct)
    numbers = np.concatenate(rows)
    return HeldRows({name: HeldColumn(np.concatenate(codes[name]), cells[name], numbers) for name in names}, numbers)


def named(key: Sequence[str]) -> str:
    return " with ".join(map(quoted, key))


def from_other_rows(file: str | None) -> str:
    """A file joined to itself combines only the columns taken from it, so `include` can still choose the row."""
    name = json.dumps(file, ensure_ascii=False) if file else "a file of these data"
    return (
        f"to use an answer from another of a person's rows, add {{file: {name}, prefix: any_, repeats: combine}} "
        "to data.join, and put any_ before that column's name"
    )


def one_row_each(source: RowSource, held: HeldRows, key: Sequence[str], allow_missing: bool) -> HeldRows:
    """One row for each value of the key, as the file's `repeats` says."""
    section, how = source.options.section, source.options.repeats
    (keys,) = keys_of([held.key(key)], source.missing_codes)
    if not allow_missing and (rows := held.rows[keys == NO_KEY].tolist()):
        remedy = f"fill it in, or leave out what is not a person with {section}.skip_rows"
        raise source.error(rows[0], f"the id {named(key)} is missing in {row_list(rows)}; {remedy}")
    for name in key:
        if twins := padded_twins(held.columns[name].encoded):
            rows = sorted(int(held.rows[position]) for position in twins)
            cause = (
                f"in {row_list(rows)}, {quoted(name)} differs only in leading zeros, and they are taken as two people"
            )
            source.warn(f"{cause}; if they are one, write it in one way", rows[1])
    first, positions = first_positions(keys), np.arange(len(keys))
    kept = np.flatnonzero(first == positions)
    if len(kept) == len(keys):
        return held
    if how is None:
        row, phrase = repeats_in_words(first, held.rows)
        remedy = f"correct the data, or set {section}.repeats to combine, first or last"
        if not allow_missing:
            remedy += ", or choose the row with data.include"
        raise source.error(row, f"{named(key)} is {phrase}, and a person must have one row; {remedy}")
    warn_of_spellings(source, held, key, first)
    person = np.searchsorted(kept, first)
    if how == "last":
        np.maximum.at(kept, person, positions)
    columns = {
        name: column.at(_combined(source, name, column, person) if how == "combine" and name not in key else kept)
        for name, column in held.columns.items()
    }
    return HeldRows(columns, held.rows[kept])


def warn_of_spellings(source: RowSource, held: HeldRows, key: Sequence[str], first: Integers) -> None:
    for name in key:
        column = held.columns[name]
        for position in np.flatnonzero(column.codes != column.codes[first]).tolist():
            one, other = (value_of(column.cells[column.codes[at]]).text for at in (first[position], position))
            if one != other and one.casefold() == other.casefold():
                rows = row_list([int(held.rows[first[position]]), int(held.rows[position])])
                cause = f"in {rows}, {quoted(name)} differs only in letter case, and they are taken as one person"
                source.warn(f"{cause}; if they are two, give each its own id", int(held.rows[position]))
                break


def _meanings(cells: Sequence[object], missing_codes: Collection[str]) -> tuple[Integers, Integers]:
    """For each cell a number that equal values share, and its rank: an answer, a missing code, NA, or nothing."""
    codes = {fold(code) for code in missing_codes}
    numeric_codes = {read_number(code) for code in codes} - {None}
    dates = date_codes(missing_codes)
    known: dict[object, int] = {}
    meanings, ranks = [], []
    for value in map(value_of, cells):
        text = fold(value.text)
        number = read_number(text) if "," not in text else None
        meanings.append(known.setdefault(text if number is None else number, len(known)))
        is_code = text in codes or number in numeric_codes or fold(value.label or text) in codes
        if value.declared_missing or is_code or is_missing_date(text, dates):
            ranks.append(2)
        else:
            ranks.append(int(text != "") if text in DEFAULT_MISSING else 3)
    return np.array(meanings, dtype=np.int64), np.array(ranks, dtype=np.int64)


def differing_answers(source: RowSource, column: HeldColumn, person: Integers) -> tuple[Integers, Integers]:
    """The position of each person's first answer in this column, and those of the answers that contradict it."""
    meanings, ranks = (each[column.codes] for each in _meanings(column.cells, source.missing_codes))
    order = np.lexsort((-ranks, person))
    best: Integers = order[np.flatnonzero(np.diff(person[order], prepend=-1))]
    return best, np.flatnonzero((ranks == 3) & (meanings != meanings[best[person]]))


def _combined(source: RowSource, name: str, column: HeldColumn, person: Integers) -> Integers:
    """The position of each person's one answer in this column."""
    best, differing = differing_answers(source, column, person)
    if len(differing):
        rows = [int(column.rows[best[person[differing[0]]]]), int(column.rows[differing[0]])]
        people = len(np.unique(person[differing]))
        more = f" ({people:,} people have differing values)" if people > 1 else ""
        cause = f"{row_list(rows)} are one person, but differ in column {quoted(name)}{more}"
        remedy = (
            f"correct the data, list a code in data.missing, or set {source.options.section}.repeats to first or last"
        )
        if source.has_id:
            remedy += (
                f", or remove that key and choose the row with data.include; {from_other_rows(source.options.file)}"
            )
        raise InputError(Problem(source.name, rows[1], f"{cause}; {remedy}"))
    return best


def matching_rows(keys: Integers, others: Integers) -> Integers:
    """For each key, its position among `others`, or one past their end."""
    position = np.full(max(int(keys.max(initial=0)), int(others.max(initial=0))) + 2, len(others))
    position[others] = np.arange(len(others))
    position[NO_KEY] = len(others)
    return position[keys]


def looked_up(column: HeldColumn, positions: Integers) -> HeldColumn:
    """The column's cells at positions from `matching_rows`; empty where there was no match."""
    padded = HeldColumn(np.append(column.codes, len(column.cells)), [*column.cells, None], np.append(column.rows, 0))
    return padded.at(positions)


def as_chunks(held: HeldRows, columns: Sequence[str]) -> Iterator[Chunk]:
    order = np.argsort(held.rows)  # tallies take the first row that they meet as the earliest
    for start in range(0, len(order), 4 * CHUNK_ROWS):
        part = order[start : start + 4 * CHUNK_ROWS]
        yield Chunk({name: compacted(*held.columns[name].at(part).encoded) for name in columns}, held.rows[part])
