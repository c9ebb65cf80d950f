"""Joining the prose to the numbers, for results.json. The document itself never reads it back."""

from dataclasses import replace

from reportgen.analysis.results import Results
from reportgen.document.context import Context
from reportgen.document.model.text import plain
from reportgen.document.prose.cautions import cautions, method_splits
from reportgen.document.prose.paragraphs import interpretation


def narrate(context: Context) -> Results:
    """The results with each comparison's interpretation and cautions filled in."""
    exposures = []
    for exposure in context.results.exposures:
        comparisons = [
            replace(
                subject.comparison,
                interpretation=plain(interpretation(context, subject)),
                cautions=tuple(map(plain, [*cautions(context, subject), *method_splits(subject)])),
            )
            for subject in context.subjects_of(exposure)
        ]
        exposures.append(replace(exposure, comparisons=tuple(comparisons)))
    return replace(context.results, exposures=tuple(exposures))
