"""Joining the prose to the numbers, for results.json. The document itself never reads it back."""

from dataclasses import replace

from reportgen.analysis.comparisons import Comparison
from reportgen.analysis.results import Results
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import plain
from reportgen.document.prose.cautions import cautions, method_splits
from reportgen.document.prose.paragraphs import interpretation


def _narrated(context: Context, subject: Subject) -> Comparison:
    warnings = tuple(map(plain, [*cautions(context, subject), *method_splits(subject)]))
    return replace(subject.comparison, interpretation=plain(interpretation(context, subject)), cautions=warnings)


def narrate(context: Context) -> Results:
    """The results with each comparison's interpretation and cautions filled in."""
    told = {(subject.exposure.id, subject.comparison.level): _narrated(context, subject) for subject in context.tabled}
    exposures = tuple(
        replace(exposure, comparisons=tuple(told[exposure.id, each.level] for each in exposure.comparisons))
        for exposure in context.results.exposures
    )
    return replace(context.results, exposures=exposures)
