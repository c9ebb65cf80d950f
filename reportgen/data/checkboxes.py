"""REDCap's checkboxes. It exports an unanswered question as a row of unticked boxes, which reads as "no" to each."""

import re
from collections.abc import Mapping, Sequence

from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import eligible_for
from reportgen.data.uses import defined_as
from reportgen.errors import quoted
from reportgen.spec import Study

MOST_BOXES = 50
_BOX = re.compile(r"(.+?)(___\w+| \(choice=.*\))")


def _question_of(header: str) -> str | None:
    found = _BOX.fullmatch(header)
    return found[1] if found else None


def checkbox_questions(study: Study, headers: Mapping[str, str], every_header: Sequence[str]) -> list[list[str]]:
    """The boxes of each question of which the outcome or an exposure takes one box as it stands."""
    assert study.data
    # Reading more columns would add to a database's work, and to what `combine` requires to agree.
    if study.data.database or study.data.repeats == "combine":
        return []
    names = filter(None, [study.outcome.column, *(exposure.column for exposure in study.exposures)])
    questions = dict.fromkeys(_question_of(headers[name]) for name in names if not defined_as(study, name))
    groups = [[header for header in every_header if _question_of(header) == name] for name in questions if name]
    return [boxes for boxes in groups if 1 < len(set(boxes)) == len(boxes) <= MOST_BOXES]


def note_unticked(dataset: Dataset, boxes: list[str]) -> None:
    eligible = eligible_for(dataset, boxes)
    unticked = eligible.people > 0
    for box in boxes:
        coder = dataset.coder(eligible.tally, box)
        unticked &= coder.yes_no_members()[0][coder.codes]
    if unticked.any():
        first, second = (box if box.isidentifier() else f"`{box}`" for box in boxes[:2])
        dataset.notes.warn(
            f"no box of {quoted(_question_of(boxes[0]) or '')} is ticked for {int(eligible.people[unticked].sum()):,} "
            "of the participants, and that was read as no to each; if it means not answered, derive each box as in "
            f"'{first} if {first} or {second} or … else None', and if it means none, as the box alone"
        )
