"""Choosing each person's row by the include rules, where `id` repeats, and noticing whom `repeats` would lose."""

from collections.abc import Sequence

import numpy as np

from reportgen.sources.held_rows import HeldColumn, HeldRows, as_chunks, named, warn_of_spellings
from reportgen.sources.keys import first_positions, keys_of, repeats_in_words
from reportgen.sources.row_source import RowSource, row_list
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


def _passed_over(person: np.ndarray, eligible: np.ndarray, how: str) -> np.ndarray:
    """The position of an eligible row for each person whose first, or last, row is not eligible."""
    kept = person.copy()
    if how == "last":
        np.maximum.at(kept, person, np.arange(len(person)))
    lost = np.flatnonzero(eligible & ~eligible[kept[person]])
    return np.sort(lost[np.unique(person[lost], return_index=True)[1]])


def _people(count: int) -> str:
    return "1 person" if count == 1 else f"{count:,} people"


def _remedy(person: np.ndarray, eligible: np.ndarray) -> str:
    """`repeats` is offered only where it would keep everyone who has an eligible row."""
    lost = {how: len(_passed_over(person, eligible, how)) for how in ("first", "last")}
    remedy = "narrow data.include, or leave only one such row for each person in the file"
    if safe := [how for how, count in lost.items() if not count]:
        remedy += f", or set data.repeats to {' or '.join(safe)}"
    if losses := [f"{how!r} would lose {_people(count)}" for how, count in lost.items() if count]:
        remedy += f" (data.repeats picks a row before data.include applies, so {' and '.join(losses)})"
    return remedy


def warn_of_passed_over(source: RowSource, held: HeldRows, person: np.ndarray, eligible: np.ndarray, how: str) -> None:
    if rows := held.rows[_passed_over(person, eligible, how)].tolist():
        source.warn(
            f"data.repeats keeps each person's {how} row before data.include applies, which leaves out "
            f"{_people(len(rows))} with another row that is eligible ({row_list(rows)}); if those rows are meant, "
            "remove data.repeats, and narrow data.include or the file to one eligible row for each person",
            rows[0],
        )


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
        raise source.error(row, f"{cause}; {_remedy(person, eligible)}")
    order = np.lexsort((-met, person))
    kept = np.sort(order[np.flatnonzero(np.diff(person[order], prepend=-1))])
    return HeldRows({name: column.at(kept) for name, column in held.columns.items()}, held.rows[kept])
