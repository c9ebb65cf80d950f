"""Phrases that the sentences on sensitivity analyses share."""

import re

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import EFFECTIVENESS
from reportgen.document.context import Context, Subject
from reportgen.document.prose.phrases import (
    in_brackets,
    measure_of,
)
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


def size_of(context: Context, name: str, people: int) -> str:
    """To follow an analysis's name. After "excluding twins", a bare number would seem to be theirs."""
    leaves = re.search(
        r"\banalysis (excluding|omitting|without(?! adjust))\b|“.*\b(excluding|omitting|without)\b", name
    )
    return f" ({'leaving ' if leaves else ''}{context.people(people)})"
