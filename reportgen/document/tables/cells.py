"""Cells and headings that several tables share."""

import re
from collections.abc import Iterable

from reportgen.analysis.measures import MEASURES
from reportgen.core import Table
from reportgen.data.counts import Counts
from reportgen.document.context import Context
from reportgen.document.model.blocks import Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised

LONGEST_IN_HEADING = 24  # characters


def measure_heading(context: Context, measure: str | None = None) -> str:
    name = context.name(measure)
    in_points = MEASURES[measure or context.measure].scale == "points"
    return context.style.heading(capitalised(name) + (", percentage points" if in_points else ""))


def _outcome_in_a_heading(context: Context) -> str:
    name = re.sub("^(an?|the) ", "", context.results.outcome)
    return capitalised(name if len(name) <= LONGEST_IN_HEADING else "outcome")


def outcome_heading(context: Context) -> str:
    """Over a count of those with the outcome and their total. An outcome need not be a disease that has cases."""
    return f"{_outcome_in_a_heading(context) if len(context.outcomes) == 1 else 'Outcome'}, no./total"


def outcome_columns(context: Context) -> tuple[str, str, str]:
    """The heading over the columns of those with and without the outcome, and each one's own."""
    return ("", "Cases", "Controls") if context.case_control else (_outcome_in_a_heading(context), "Yes", "No")


def with_and_without(context: Context) -> tuple[str, str]:
    """Headings for two narrow columns. Only a single plain word is sure to read well after "No"."""
    name = context.results.outcome if re.fullmatch("[a-z]{3,15}", context.results.outcome) else "outcome"
    return capitalised(name), f"No {name}"


def fraction(context: Context, part: int, whole: int, share: float | None = None) -> str:
    """30/74 (40.5). A survey's `share` is weighted, though its counts are not."""
    style = context.style
    shown = style.share(part, whole) if share is None else style.share(share, 1)
    counts = f"{style.count(part)}{'/ ' if whole >= 10**7 else '/'}{style.count(whole)}"
    return f"{counts} ({shown.removesuffix('%')})" if whole else counts


def risk_at(context: Context, counts: Counts, index: int) -> str:
    level, weighted = counts.levels[index], counts.weighted and counts.weighted[index]
    return fraction(
        context, level.cases, level.total, weighted[0] / sum(weighted) if weighted and level.total else None
    )


def shares_at(context: Context, counts: Counts, index: int) -> tuple[str, str]:
    """The share of cases, and of non-cases, who are at this level."""
    level, cells = counts.levels[index], []
    for side, (part, whole) in enumerate(((level.cases, counts.cases), (level.noncases, counts.noncases))):
        weights = [pair[side] for pair in counts.weighted or ()]
        cells.append(fraction(context, part, whole, weights[index] / sum(weights) if weights and whole else None))
    return cells[0], cells[1]


def two_counts(context: Context, table: Table | None) -> tuple[str, str]:
    """Unweighted, and so without percentages."""
    if table is None:
        return BLANK, BLANK
    (a, b, c, d), count = table.cells, context.style.count
    pairs = ((a, a + c), (b, b + d)) if context.case_control else ((a, a + b), (c, c + d))
    first, second = (f"{count(part)}/{count(whole)}" for part, whole in pairs)
    return first, second


def dash_note(rows: Iterable[Row]) -> str | None:
    return (
        "A dash marks a value that does not apply or is undefined." if any(BLANK in row.cells for row in rows) else None
    )
