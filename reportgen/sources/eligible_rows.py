"""Choosing each person's row by the include rules, where `id` repeats and `repeats` is not set."""

from collections.abc import Sequence

import numpy as np

from reportgen.sources.held_rows import HeldColumn, HeldRows, as_chunks, named, warn_of_spellings
from reportgen.sources.keys import first_positions, keys_of, repeats_in_words
from reportgen.sources.row_source import RowSource
from reportgen.sources.source import Rules
from reportgen.sources.tally import Tallies

_ROW = "\0row"  # a column that keeps every row apart in the tally


def rules_met(held: HeldRows, rules: Rules) -> np.ndarray:
    numbered = HeldColumn(np.arange(len(held.rows)), held.rows.tolist(), held.rows)
    question = (*rules.columns, _ROW)
    tallies = Tallies([question])
    for chunk in as_chunks(HeldRows({**held.columns, _ROW: numbered}, held.rows), question):
        tallies.add(chunk)
    return rules.met(tallies)[np.argsort(tallies.tally(question).first_row)]


def people_in(source: RowSource, held: HeldRows, key: Sequence[str]) -> np.ndarray:
    """For each row, the position of that person's first."""
    return first_positions(keys_of([held.key(key)], source.missing_codes)[0])


def eligible_rows(
    source: RowSource, held: HeldRows, key: Sequence[str], met: np.ndarray, eligible: np.ndarray
) -> HeldRows:
    """Someone with no eligible row keeps the one that came nearest, and so is ineligible once."""
    person = people_in(source, held, key)
    warn_of_spellings(source, held, key, person)
    first = first_positions(person[eligible])
    if (first != np.arange(len(first))).any():
        row, phrase = repeats_in_words(first, held.rows[eligible])
        cause = f"among the rows that meet data.include, {named(key)} is {phrase}, and a person must have one row"
        raise source.error(row, f"{cause}; correct the data, narrow data.include, or set data.repeats")
    order = np.lexsort((-met, person))
    kept = np.sort(order[np.flatnonzero(np.diff(person[order], prepend=-1))])
    return HeldRows({name: column.at(kept) for name, column in held.columns.items()}, held.rows[kept])
