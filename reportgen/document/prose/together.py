"""Exposures with like results, told in one sentence."""

from collections.abc import Iterator, Sequence

from reportgen.analysis.estimates import COUNTED, Estimate
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, listed, spelled
from reportgen.document.prose.association import NO_DIRECTION
from reportgen.document.prose.groups import names_exposure
from reportgen.document.prose.names import per_step
from reportgen.document.prose.phrases import basis, in_brackets, in_series, quantity, was
from reportgen.findings.association import Verdict
from reportgen.findings.exposure import ExposureFindings

MOST_NAMED, MOST_WITH_FIGURES, MOST_NULL_WITH_FIGURES = 8, 10, 3


def _figures(context: Context, subject: Subject, row: Estimate, is_first: bool) -> str:
    if is_first:
        return in_brackets(context, subject, row)
    style, (estimate, lower, upper) = context.style, context.style.figures(row)
    per = f" {per_step(subject.exposure, style)}" if row.per else ""
    return f"{estimate}{per}; {style.limits(lower, upper)}"


def _item(context: Context, subject: Subject, is_first: bool) -> str:
    who, label = subject.groups.exposed, subject.exposure.label
    if not names_exposure(label, who):
        who = f"for {label}, {subject.groups.labels[0]} versus {subject.groups.labels[1]}"
    return f"{who} ({_figures(context, subject, subject.contrast.row, is_first)})"


def associated(context: Context, exposures: Sequence[ExposureFindings]) -> Iterator[str]:
    """Single estimates whose intervals exclude no difference, by their adjustment and their direction."""
    alike: dict[str, dict[Verdict, list[Subject]]] = {}
    subjects = [context.subjects_of(found)[0] for found in exposures]
    for subject in subjects:
        by_direction = alike.setdefault(basis(context, subject, subject.contrast.row.model), {})
        by_direction.setdefault(subject.contrast.leading.verdict, []).append(subject)
    for how, by_direction in alike.items():
        opening = f"{capitalised(how)}, {quantity(context)}"
        for verdict, members in by_direction.items():
            way = "higher" if verdict is Verdict.HIGHER else "lower"
            items = [_item(context, subject, index == 0) for index, subject in enumerate(members[:MOST_WITH_FIGURES])]
            if more := len(members) - len(items):
                items.append(f"with {spelled(more)} other {'exposure' if more == 1 else 'exposures'}")
            yield f"{opening} {was(context)} {way} {in_series(items)}."
            opening = "They" if was(context) == "were" else "It"
    if lost := [subject.name_in_prose for subject in subjects if subject.contrast.lost_to_multiplicity]:
        yield f"For {listed(lost)}, the result was not significant after adjustment for multiple testing."


def _named(context: Context, exposures: Sequence[ExposureFindings], *verdicts: Verdict) -> tuple[str, bool]:
    """Whole exposures where all their levels agree; and whether there is more than one interval."""
    names, intervals, whole = [], 0, True
    for found in exposures:
        subjects = context.subjects_of(found)
        chosen = [subject for subject in subjects if subject.contrast.leading.verdict in verdicts]
        intervals += len(chosen)
        whole &= len(chosen) in (0, len(subjects))
        names += (
            [found.exposure.label] if len(chosen) == len(subjects) else [subject.name_in_prose for subject in chosen]
        )
    if len(names) <= MOST_NAMED:
        return listed(names), intervals > 1
    noun, count = ("exposures", len(names)) if whole else ("comparisons", intervals)
    if whole and len(names) == len(exposures):
        return f"{'all' if len(names) == len(context.results.exposures) else 'the other'} {spelled(count)} {noun}", True
    return f"{spelled(count)} of the {noun}", True


def not_associated(context: Context, exposures: Sequence[ExposureFindings]) -> Iterator[str]:
    """Exposures with nothing to single out."""
    subjects = [subject for found in exposures for subject in context.subjects_of(found)]
    kind = "main " if any(subject.contrast.is_adjusted for subject in subjects) else ""
    if subjects and all(subject.contrast.row.model not in COUNTED for subject in subjects):
        kind = "adjusted "
    names, several = _named(context, exposures, Verdict.IMPRECISE, Verdict.INCONCLUSIVE)
    open_ended = [s for s in subjects if s.contrast.leading.verdict in (Verdict.IMPRECISE, Verdict.INCONCLUSIVE)]
    if len(open_ended) <= MOST_NULL_WITH_FIGURES and all(
        found.is_single and not found.contrasts[0].leading.extreme for found in exposures
    ):
        names = in_series(
            [f"{s.name_in_prose} ({_figures(context, s, s.contrast.row, not i)})" for i, s in enumerate(open_ended)]
        )
    if names:
        yield (
            f"For {names}, the {kind}{'intervals' if several else 'interval'} included {context.null}, so "
            f"{NO_DIRECTION}."
        )
    names, several = _named(context, exposures, Verdict.NARROW)
    if names:
        intervals = "intervals were narrow around" if several else "interval was narrow around"
        yield f"For {names}, the {kind}{intervals} {context.null}, and excluded a relative difference of over 10%."
    faded = [(s, s.contrast.adjustment) for s in subjects if s.contrast.only_crude_excludes_null]
    if named := [
        f"{s.name_in_prose} ({_figures(context, s, step.unadjusted, not i)})"
        for i, (s, step) in enumerate(faded)
        if step
    ]:
        yield f"Before adjustment, the interval excluded {context.null} for {in_series(named)}."
    if failed := list(dict.fromkeys(subject.exposure.label for subject in subjects if subject.contrast.failed)):
        yield f"The regression gave no estimate for {listed(failed)}, so the main estimate there is not adjusted by it."
    if names := _named(context, exposures, Verdict.NO_INTERVAL, Verdict.NO_ESTIMATE)[0]:
        yield f"No interval could be computed for {names}."
