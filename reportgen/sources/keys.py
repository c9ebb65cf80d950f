"""Identifiers: when two cells name the same person. Their values never go into a message."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from reportgen.core.arrays import Integers
from reportgen.sources.row_source import cells_of
from reportgen.sources.tally import Encoded, group
from reportgen.sources.values import DEFAULT_MISSING, fold, value_of

NO_KEY = -1
_WHOLE = re.compile(r"([0-9]+)(?:[.,]0+)?")


def _texts(cells: Sequence[object], missing_codes: Collection[str]) -> list[str | None]:
    # A numeric missing code such as 99 is meant for answers, and is also somebody's number.
    absent = {*DEFAULT_MISSING, *(fold(code) for code in missing_codes if not _WHOLE.fullmatch(code))}
    texts: list[str | None] = []
    for cell in cells_of(cells):
        if isinstance(cell, str) and cell.isascii() and cell.isalnum():  # the usual case, and much quicker
            text = cell.lower()
        else:
            value = value_of(cell)
            text = "" if value.declared_missing else fold(value.text)
            text = whole[1] if (whole := _WHOLE.fullmatch(text)) else text
        texts.append(None if text in absent else text)
    return texts


def _unpadded(text: str | None) -> str | None:
    return text.lstrip("0") or "0" if text and text.isdigit() else text


def _numbered(sides: Sequence[Encoded], missing_codes: Collection[str]) -> Integers:
    texts = [_texts(cells, missing_codes) for _, cells in sides]
    # A spreadsheet turns 007 into 7, so leading zeros matter only where a column holds both forms.
    unpadded = [[_unpadded(text) for text in side] for side in texts]
    if all(len(set(short)) == len(set(full)) for short, full in zip(unpadded, texts, strict=True)):
        texts = unpadded
    known: dict[str | None, int] = {None: NO_KEY}
    numbers = [np.array([known.setdefault(text, len(known)) for text in side], dtype=np.int64) for side in texts]
    return np.concatenate([side[codes] for side, (codes, _) in zip(numbers, sides, strict=True)])


def keys_of(tables: Sequence[Sequence[Encoded]], missing_codes: Collection[str] = ()) -> list[Integers]:
    """For each table's key columns, a number for every row: equal for equal keys, and NO_KEY if a part is missing."""
    parts = [_numbered(sides, missing_codes) for sides in zip(*tables, strict=True)]
    keys, _ = group([part + 1 for part in parts])
    keys = np.where(np.any([part == NO_KEY for part in parts], axis=0), NO_KEY, keys)
    return np.split(keys, np.cumsum([len(table[0][0]) for table in tables])[:-1])


def padded_twins(column: Encoded) -> tuple[int, int] | None:
    """The positions of two rows whose keys differ only in leading zeros, and so are kept apart."""
    codes, cells = column
    if not any(isinstance(cell, str) and cell.startswith("0") and len(cell) > 1 for cell in cells):
        return None
    seen: dict[str | None, tuple[str | None, int]] = {}
    for index, text in enumerate(_texts(cells, ())):
        spelling, earlier = seen.setdefault(_unpadded(text), (text, index))
        if spelling != text:
            return int(np.argmax(codes == earlier)), int(np.argmax(codes == index))
    return None


def first_positions(keys: Integers) -> Integers:
    """For each row, where its key first occurs. A row with no key stands alone."""
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return np.where(keys == NO_KEY, np.arange(len(keys)), first[inverse])


def repeats_in_words(first: Integers, rows: Integers) -> tuple[int, str]:
    """The first row that repeats an earlier one, and a phrase for them all. `first` is from `first_positions`."""
    later = np.flatnonzero(first != np.arange(len(first)))
    row, earlier = int(rows[later[0]]), int(rows[first[later[0]]])
    more = f" ({len(later):,} rows repeat an earlier one)" if len(later) > 1 else ""
    return row, f"the same in rows {earlier} and {row}{more}"
