"""Each caution once, with the comparisons that it concerns."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed
from reportgen.document.prose import adjustment, cautions
from reportgen.document.prose.phrases import lower_first, names_of
from reportgen.findings.cautions import IN_THE_PAPER, Concern

_OF_A_TABLE = (Concern.SMALL_EXPECTED, Concern.SMALL_EXPECTED_ELSEWHERE)
_OF_A_MODEL = (Concern.FEW_EVENTS, Concern.MANY_TERMS)


class _Worded(NamedTuple):
    text: str
    concern: Concern | None = None


def _named(context: Context, outcome: Context, name: str) -> str:
    if len(context.outcomes) == 1:
        return name
    what = outcome.results.outcome
    return what if len(context.subjects) == 1 else f"{name} in the analysis of {what}"


def _has_smaller_reference(subject: Subject) -> bool:
    """Its smallest expected count is then the reference level's."""
    level, reference, *_ = subject.comparison.table.margins
    return reference < level


def _grouped(context: Context, of: Callable[[Context, Subject], Iterable[_Worded]]) -> Iterator[str]:
    concerned: dict[_Worded, list[str]] = {}
    names = []
    for outcome in context.outcomes:
        for found in outcome.findings.exposures:
            subjects = [each for each in outcome.subjects_of(found) if each.contrast.row.estimate is not None]
            told = [list(of(outcome, subject)) for subject in subjects]
            names += [_named(context, outcome, found.exposure.label)] if subjects else []
            for caution in dict.fromkeys(caution for own in told for caution in own):
                some = [subject for subject, own in zip(subjects, told, strict=True) if caution in own]
                names_its_level = caution.concern is Concern.TINY_CELL and caution.text != cautions.TINY_CELLS
                is_whole = len(some) == len(subjects) or caution.concern in _OF_A_MODEL or names_its_level
                name = found.exposure.label if is_whole else names_of(outcome, some)
                if not is_whole and caution.concern in _OF_A_TABLE and all(map(_has_smaller_reference, some)):
                    name = f"{found.exposure.label} ({some[0].name_of_level(some[0].groups.labels[1])}, the reference)"
                if caution.concern is Concern.SPARSE_STRATA and len(some) > 1:
                    caution = caution._replace(text=caution.text.replace("estimate is", "estimates are"))
                concerned.setdefault(caution, []).append(_named(context, outcome, name))
    return (_for_whom(context, caution, whose, names) for caution, whose in concerned.items())


def _for_whom(context: Context, caution: _Worded, whose: list[str], everyone: list[str]) -> str:
    text, exempt = caution.text, [name for name in everyone if name not in whose]
    is_one_model = len(context.outcomes) == 1 and any(model.mutual for model in context.results.models or ())
    if caution.concern in _OF_A_MODEL and len(whose) > 1 and not is_one_model:
        text = f"Each {text.removeprefix('The ')}"
    if (
        caution.concern is Concern.TINY_CELL
        and len(context.outcomes) == len(whose) == 1
        and (len(everyone) == 1 or whose[0] in text)
    ):
        return text
    if whose == everyone:
        is_of_several = (
            caution.concern in (*_OF_A_TABLE, Concern.SPARSE_STRATA)
            and len(context.subjects) * len(context.outcomes) > 1
        )
        return f"In every comparison, {lower_first(text)}" if is_of_several else text
    # An exposure with an empty cell can have a common outcome, or small counts, without the caution.
    has_exceptions = caution.concern not in (Concern.COMMON_OUTCOME, Concern.SMALL_EXPECTED, Concern.TINY_CELL)
    if set(whose) <= set(everyone) and has_exceptions and 2 * len(exempt) < len(whose):
        return f"Except for {listed(_by_outcome(context, exempt))}, {lower_first(text)}"
    return f"For {listed(_by_outcome(context, whose))}, {lower_first(text)}"


def _by_outcome(context: Context, whose: list[str]) -> list[str]:
    """Each outcome is named once, and alone stands for all of its exposures."""
    if len(context.outcomes) == 1:
        return whose
    labels = {name.partition(" in the analysis of ")[0] for name in whose}
    if len(labels) == 1 and len(whose) == len(context.outcomes) and len(context.subjects) > 1:
        return [f"{min(labels)}, with {'either' if len(whose) == 2 else 'every'} outcome"]
    names = []
    for outcome in context.outcomes:
        every = [_named(context, outcome, found.exposure.label) for found in outcome.findings.exposures]
        ending = _named(context, outcome, "")
        if set(every) <= set(whose):
            names.append(outcome.results.outcome)
        elif own := [
            name.removesuffix(ending) for name in whose if name.endswith(ending) and len(context.subjects) > 1
        ]:
            names.append(listed(own) + ending)
    return names


def _worded(outcome: Context, subject: Subject) -> list[_Worded]:
    return [_Worded(cautions.worded(outcome, subject, each), each.concern) for each in subject.contrast.cautions]


def about_accuracy(context: Context) -> Iterator[str]:
    """Those that a reader of the paper alone must see."""
    every = {each for outcome in context.outcomes for subject in outcome.subjects for each in _worded(outcome, subject)}
    subjects = (subject for outcome in context.outcomes for subject in outcome.subjects)
    small_tables = sum(each.concern is Concern.SMALL_EXPECTED for s in subjects for each in s.contrast.cautions)
    for_several: dict[Concern | None, str] = {
        Concern.FEW_EVENTS: cautions.few_events(context),
        Concern.TINY_CELL: cautions.TINY_CELLS,
    }
    wordings = Counter(each.concern for each in every)

    def as_one(caution: _Worded) -> _Worded:
        """The supplement has each one's counts."""
        is_one_of_several = caution.concern in for_several and wordings[caution.concern] > 1
        return caution._replace(text=for_several[caution.concern]) if is_one_of_several else caution

    def of(outcome: Context, subject: Subject) -> Iterator[_Worded]:
        shown = {each.concern for each in subject.contrast.cautions} & IN_THE_PAPER
        if shown & {Concern.FEW_EVENTS, Concern.TINY_CELL}:  # which say the same, and more exactly
            shown.discard(Concern.SMALL_EXPECTED)
        if Concern.FEW_EVENTS in shown:
            shown.discard(Concern.TINY_CELL)
        # Its own paragraph has said so, but a list of others would seem to clear it.
        if subject.contrast.doubted_by_exact_test and not subject.has_levels and small_tables == 1:
            shown.discard(Concern.SMALL_EXPECTED)
        return (as_one(each) for each in _worded(outcome, subject) if each.concern in shown)

    return _grouped(context, of)


def every_caution(context: Context) -> Iterator[str]:
    def of(outcome: Context, subject: Subject) -> Iterator[_Worded]:
        if failed := adjustment.failed_model(outcome, [subject]):
            yield _Worded(failed)
        if subject.contrast.depends_on_method:
            yield _Worded("Whether the main interval included 1 depended on the method.")
        yield from _worded(outcome, subject)

    yield from _grouped(context, of)
    yield from filter(None, [cautions.multiplicity(context)])
