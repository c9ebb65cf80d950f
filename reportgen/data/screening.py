"""Warnings about data that can be read, but probably do not mean what they seem to."""

import numpy as np

from reportgen.data.cells import Cells
from reportgen.data.counts import Counts
from reportgen.errors import quoted
from reportgen.sources.held_rows import from_other_rows
from reportgen.spec.source import Data


def note_masked_numbers(cells: Cells, study_codes: tuple[str, ...]) -> None:
    """A study-wide missing code such as 9 also removes every nine-year-old, which is seldom meant."""
    if not study_codes:
        return
    column = cells.column
    numbers = column.numbers[cells.known & column.is_number]
    masked = column.numbers[column.matching(study_codes) & cells.present & column.is_number]
    for number in np.unique(masked) if len(numbers) else ():
        if numbers.min() < number < numbers.max():
            cells.warn(
                f"{number:.15g} lies inside the range of column {quoted(column.name)} but data.missing makes it "
                "missing; if it is a real value there, move the code to the 'missing' key of the other variables"
            )


def note_empty_groups(options: Data, cells: Cells, outcome_column: str, counts: Counts) -> None:
    """An empty group gives no estimate, and far more often comes from a misreading than from the study."""
    column, outcome = quoted(cells.column.name), quoted(outcome_column)
    if not counts.total:
        remedy = "check the column and its missing codes"
        if options.id and options.include and options.repeats != "combine":
            remedy = f"{remedy}; {from_other_rows(options.file)}"
        elif cells.known.any() and options.repeats != "combine":
            remedy = "if a person's answers are on different rows, set data.id and 'repeats: combine'"
        cells.warn(f"no one has a value in both {column} and {outcome}, so their table is empty; {remedy}")
        return
    labels = counts.level_labels or ("unexposed", "exposed")[: len(counts.levels)]
    if empty := [quoted(label) for label, level in zip(labels, counts.levels, strict=True) if not level.total]:
        cells.warn(f"no one is in the group {' or '.join(empty)} of column {column}; {_advice(cells)}")
    if not counts.cases or not counts.noncases:
        who = "everyone" if counts.cases else "no one"
        cells.warn(f"{who} with a value in {column} is a case by column {outcome}; check how that is coded")


def _advice(cells: Cells) -> str:
    numbers = cells.column.numbers[cells.known & cells.column.is_number]
    if len(numbers) and numbers.min() >= 0 and numbers.max() <= 1 and (numbers % 1).any():
        return "its values lie between 0 and 1, and a cell that shows a percentage such as 60% holds 0.6"
    return "check its values and how they are coded"
