"""Phrases that the sentences on sensitivity analyses share."""

import re
from collections.abc import Collection, Sequence

from reportgen.analysis.estimates import COUNTED, Estimate
from reportgen.analysis.measures import EFFECTIVENESS
from reportgen.document.context import Context, Subject
from reportgen.document.prose.phrases import (
    in_brackets,
    measure_of,
)
from reportgen.document.prose.sensitivity_names import analysis_names
from reportgen.findings.scale import NOTABLE, size
from reportgen.findings.sensitivity import Robustness, is_nearer_no_difference

MOST_CITED = 4


def how_it_stands(context: Context, found: Robustness, row: Estimate) -> str:
    if row.direction and found.contrast.row.direction:
        return f"lay on the other side of {context.null}"
    return f"{'excluded' if row.direction else 'included'} {context.null}"


def figures_of(context: Context, found: Robustness, row: Estimate) -> str:
    return in_brackets(context, context.subject_of(found.contrast), row)


def _is_of_one_outcome(context: Context) -> bool:
    """That needs naming."""
    return len(context.outcomes) > 1 and not any(each.outcome for each in context.results.sensitivity or ())


def way_of_shift(context: Context, found: Robustness, row: Estimate) -> str:
    if (row.side or 0) * (found.contrast.row.side or 0) == -1 and abs(size(row) or 0) >= NOTABLE / 2:
        return f"on the other side of {context.null} from"
    return f"{'closer to' if is_nearer_no_difference(row, found.contrast.row) else 'further from'} {context.null} than"


def measure_name(context: Context, subject: Subject | None = None) -> str:
    overall = "overall " if subject and any(each.differences for each in context.findings.exposures) else ""
    name = overall + (measure_of(context, subject, subject.contrast.row) if subject else context.name())
    if _is_of_one_outcome(context):
        name += f" {'against' if context.measure == EFFECTIVENESS else 'for'} {context.results.outcome}"
    return name


def size_of(context: Context, name: str, sizes: Collection[int], main: int | None = None) -> str:
    """To follow an analysis's name. After "excluding twins", a bare number would seem to be theirs."""
    leaves = re.search(
        r"\banalysis (excluding|omitting|without(?! adjust))\b|“.*\b(excluding|omitting|without)\b", name
    )
    who = context.style.from_fewest(sizes) + context.people(max(sizes))
    other_outcomes = (
        analysis_names(context)[each.id]
        for each in context.results.sensitivity or ()
        if each.outcome and each.label.endswith("outcome")
    )
    if context.results.flow and context.results.flow.missing and any(each in name for each in other_outcomes):
        who += " with data on that outcome"  # who need not be among those with the main one
    against = f", against {context.style.count(main)} in the main analysis" if main and main < max(sizes) else ""
    return f" ({'leaving ' if leaves else ''}{who}{against})"


def size_of_all(context: Context, name: str, pairs: Sequence[tuple[Robustness, Estimate]]) -> str:
    """Of one analysis of several comparisons, if it took in other people. A table's n is only of its two levels."""
    sizes, usual = {row.n for _, row in pairs}, {found.contrast.row.n for found, _ in pairs}
    is_of_tables = any(row.model in COUNTED and context.subject_of(found.contrast).has_levels for found, row in pairs)
    if all(row.n == found.contrast.row.n for found, row in pairs) or (len(sizes) > 1 and is_of_tables):
        return ""
    return size_of(context, name, sizes, min(usual) if len(usual) == 1 else None)
