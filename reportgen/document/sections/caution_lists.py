"""Each caution once, with the comparisons that it concerns."""

from collections.abc import Callable, Iterable, Iterator

from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed
from reportgen.document.prose import adjustment, cautions
from reportgen.document.prose.paragraphs import DEPENDS_ON_METHOD
from reportgen.document.prose.phrases import lower_first, names_of
from reportgen.findings.cautions import ABOUT_COVERAGE, Concern

_IN_THE_PAPER = ABOUT_COVERAGE | {Concern.STRATIFIER_OMITTED}


def _named(context: Context, outcome: Context, name: str) -> str:
    if len(context.outcomes) == 1:
        return name
    return outcome.results.outcome if len(context.subjects) == 1 else f"{name} with {outcome.results.outcome}"


def _grouped(context: Context, of: Callable[[Context, Subject], Iterable[str | None]]) -> Iterator[str]:
    concerned: dict[str, list[str]] = {}
    names = []
    for outcome in context.outcomes:
        for found in outcome.findings.exposures:
            subjects = [each for each in outcome.subjects_of(found) if each.contrast.row.estimate is not None]
            told = [list(filter(None, of(outcome, subject))) for subject in subjects]
            names += [_named(context, outcome, found.exposure.label)] if subjects else []
            for caution in dict.fromkeys(caution for own in told for caution in own):
                some = [subject for subject, own in zip(subjects, told, strict=True) if caution in own]
                name = found.exposure.label if len(some) == len(subjects) else names_of(outcome, some)
                concerned.setdefault(caution, []).append(_named(context, outcome, name))
    for caution, whose in concerned.items():
        if len(whose) > 1 and (len(context.outcomes) > 1 or not any(m.mutual for m in context.results.models or ())):
            caution = caution.replace("The model had", "Each model had")
        exempt = [name for name in names if name not in whose]
        if whose == names:
            is_of_a_table = (
                caution.startswith("An expected count") and len(context.subjects) * len(context.outcomes) > 1
            )
            yield f"In every comparison, {lower_first(caution)}" if is_of_a_table else caution
        elif set(whose) <= set(names) and "was common" not in caution and 2 * len(exempt) < len(whose):
            # Not of a common outcome, which an exposure with an empty cell has without the caution.
            yield f"Except for {listed(exempt)}, {lower_first(caution)}"
        else:
            yield f"For {listed(_by_outcome(context, whose))}, {lower_first(caution)}"


def _by_outcome(context: Context, whose: list[str]) -> list[str]:
    """An outcome's name stands for all of its exposures."""
    for outcome in context.outcomes if len(context.outcomes) > 1 else ():
        every = [_named(context, outcome, found.exposure.label) for found in outcome.findings.exposures]
        if set(every) <= set(whose):
            whose = list(dict.fromkeys(outcome.results.outcome if name in every else name for name in whose))
    return whose


def about_accuracy(context: Context) -> Iterator[str]:
    """Those that a reader of the paper alone must see."""

    def of(outcome: Context, subject: Subject) -> Iterator[str]:
        shown = {each.concern for each in subject.contrast.cautions} & _IN_THE_PAPER
        if Concern.FEW_EVENTS in shown:  # which says the same of the model
            shown.discard(Concern.SMALL_EXPECTED)
        return (cautions.worded(outcome, subject, each) for each in subject.contrast.cautions if each.concern in shown)

    return _grouped(context, of)


def every_caution(context: Context) -> Iterator[str]:
    def of(outcome: Context, subject: Subject) -> Iterator[str | None]:
        yield adjustment.failed_model(outcome, [subject])
        yield DEPENDS_ON_METHOD if subject.contrast.depends_on_method else None
        yield from (cautions.worded(outcome, subject, each) for each in subject.contrast.cautions)

    yield from _grouped(context, of)
    yield from filter(None, [cautions.multiplicity(context)])
