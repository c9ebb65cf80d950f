"""Exposures with like results, told in one sentence."""

import math
from collections.abc import Iterator, Sequence

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, spelled, with_aside
from reportgen.document.prose.adjustment import failed_model
from reportgen.document.prose.association import associated_with
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.names import per_step, plural
from reportgen.document.prose.phrases import (
    adjusted_p,
    basis,
    beside,
    covariates,
    in_brackets,
    in_series,
    lower_first,
    measure_of,
    no_clear_evidence,
    sentence,
    series,
    stated,
)
from reportgen.document.prose.said import Said
from reportgen.findings.association import Verdict
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.sensitivity import is_nearer_no_difference

MOST_NAMED, MOST_WITH_FIGURES, MOST_NULL_WITH_FIGURES = 8, 10, 6
MOST_RISK_RATIOS = 6
_OPEN_ENDED = Verdict.IMPRECISE, Verdict.INCONCLUSIVE


def _figures(context: Context, subject: Subject, row: Estimate, is_first: bool) -> str:
    if is_first or math.isinf(row.estimate or 0):
        return in_brackets(context, subject, row)
    figures, style = context.style.figures(row), context.style
    per = f" {per_step(subject.exposure, style)}" if row.per else ""
    return beside(figures[0] + per, style.interval(figures))


def _with_figures(
    context: Context, subjects: Sequence[Subject], rows: Sequence[Estimate], as_rising: bool = False
) -> list[str]:
    items = []
    for index, (subject, row) in enumerate(zip(subjects, rows, strict=True)):
        name = subject.name if row.per and not as_rising else subject.name_in_a_list
        groups = f"{subject.versus_in_a_list}: " if subject.versus_in_a_list and row is subject.contrast.row else ""
        adjusted = f"; {adjusted_p(context, row)}" if row.direction and row.p_adjusted is not None else ""
        if adjusted and subject.contrast.lost_to_multiplicity and row is subject.contrast.row:
            adjusted = f"; {context.style.p(row.p)}{adjusted}"  # or the claim would stand beside no evidence for it
        items.append(with_aside(name, groups + _figures(context, subject, row, not index) + adjusted))
    return items


def clearest(context: Context, found: ExposureFindings) -> str | None:
    """Why one exposure is told in full and others in a list."""
    if found is not context.findings.clearest or not context.findings.clearest_stands_out:
        return None
    count, name = spelled(len(context.findings.exposures)), variable_name(found.exposure.label)
    evidence = f"the evidence of an association with {context.results.outcome}"
    return f"Of the {count} exposures, {evidence} was clearest for {name}."


def _risk_ratios(context: Context, subjects: Sequence[Subject]) -> str | None:
    """After a list of odds ratios, in its order, where any outcome is common."""
    rows = [row for subject in subjects if (row := subject.contrast.risk_ratio) and row.lower is not None]
    if len(rows) < len(subjects) or len(rows) > MOST_RISK_RATIOS:
        return None
    contrasts = [subject.contrast for subject in subjects]
    if not (all(each.has_like_risk_ratio for each in contrasts) and any(each.cited_risk_ratio for each in contrasts)):
        return None
    if len(rows) == 1:
        return f"The corresponding {measure_of(context, subjects[0], rows[0])} was {stated(context, rows[0])}."
    steps = [per_step(s.exposure, context.style) if s.contrast.row.per else "" for s in subjects]
    figures = in_series(series(context, rows, steps))
    return f"The corresponding {plural(context.name(RISK_RATIO))} were {figures}, respectively."


def _before_adjustment(context: Context) -> str:
    """P-values may have been adjusted too."""
    return "Before adjustment" + " for covariates" * bool(context.results.multiplicity)


def _moved_far(context: Context, subjects: Sequence[Subject]) -> Iterator[str]:
    """If any did, all that moved are named, or the rest would seem not to have."""
    if not any(subject.contrast.has_moved_far for subject in subjects):
        return
    steps = {subject: step for subject in subjects if (step := subject.contrast.adjustment)}
    moved = {subject: step for subject, step in steps.items() if subject.contrast.has_moved}
    for is_nearer, way in ((False, "further from"), (True, "closer to")):
        rows = {
            subject: step.unadjusted
            for subject, step in moved.items()
            if is_nearer_no_difference(step.unadjusted, step.adjusted) == is_nearer
        }
        if 0 < len(rows) <= MOST_RISK_RATIOS:
            named = in_series(_with_figures(context, list(rows), list(rows.values())))
            yield f"The unadjusted estimate was {way} {context.null} for {named}."


def associated(context: Context, exposures: Sequence[ExposureFindings], said: Said) -> Iterator[str]:
    """Single estimates whose intervals exclude no difference, by their adjustment and their direction."""
    alike: dict[str, dict[Verdict, list[Subject]]] = {}
    subjects = [context.subjects_of(found)[0] for found in exposures]
    for subject in subjects:
        by_direction = alike.setdefault(basis(context, subject, subject.contrast.row.model), {})
        by_direction.setdefault(subject.contrast.leading.verdict, []).append(subject)
    told = {found.contrasts[0].leading.verdict for found in context.told_in_full[-1:] if found.is_single}
    for by_direction in alike.values():
        first = next(iter(by_direction.values()))[0]
        opening = said.adjustment(context, first, first.contrast.row.model)
        for index, (verdict, members) in enumerate(by_direction.items()):
            clearest = sorted(members, key=lambda each: round(each.contrast.row.log10_p or 0, 6))[:MOST_WITH_FIGURES]
            chosen = [each for each in members if each in clearest]
            items = _with_figures(context, chosen, [each.contrast.row for each in chosen], as_rising=True)
            if more := len(members) - len(items):
                items.append(f"{spelled(more)} other {'exposure' if more == 1 else 'exposures'}")
            claim = associated_with(context, verdict, also=verdict in told and not index, named=not index)
            yield sentence(None if index else opening, f"{claim} {in_series(items)}")
            yield from filter(None, [_risk_ratios(context, chosen)])
    emerged = {
        s: step.unadjusted for s in subjects if (step := s.contrast.adjustment) and step.unadjusted.direction == 0
    }
    if named := _with_figures(context, list(emerged), list(emerged.values())):
        yield f"{_before_adjustment(context)}, the interval included {context.null} for {in_series(named)}."
    yield from _moved_far(context, [subject for subject in subjects if subject not in emerged])
    if weak := [subject.name_in_prose for subject in subjects if subject.contrast.leading.short_of_usual_level]:
        yield f"For {listed(weak)}, the evidence reached the {context.style.level} confidence level, but not 95%."


def _named(context: Context, exposures: Sequence[ExposureFindings], *verdicts: Verdict) -> tuple[list[str], bool]:
    """Whole exposures where all their levels agree, or a count of many; and whether there is more than one interval."""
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
        return names, intervals > 1
    noun, count = ("exposures", len(names)) if whole else ("comparisons", intervals)
    if whole and len(names) == len(exposures):
        return [f"the {'' if len(names) == len(context.results.exposures) else 'other '}{spelled(count)} {noun}"], True
    return [f"{spelled(count)} of the {noun}"], True


def _with_test(context: Context, found: ExposureFindings) -> str:
    """An exposure with several estimates, by the test of them all."""
    if found.trend:
        return with_aside(found.exposure.label, context.style.p(found.trend.test.p, "trend"))
    if not (found.overall and found.has_shape):
        return found.exposure.label
    return with_aside(
        found.exposure.label, f"{context.style.p(found.overall.p)} over its {'range' if found.curve else 'levels'}"
    )


def _open_ended(
    context: Context, exposures: Sequence[ExposureFindings], said: Said, follows_a_list: bool
) -> str | None:
    subjects = [
        s for found in exposures for s in context.subjects_of(found) if s.contrast.leading.verdict in _OPEN_ENDED
    ]
    if not subjects:
        return None
    names = _named(context, exposures, *_OPEN_ENDED)[0]
    labels = {found.exposure.label: found for found in exposures}
    if len(names) <= MOST_NULL_WITH_FIGURES and set(names) <= labels.keys() and len(labels) == len(exposures):
        single = [subject for subject in subjects if labels[subject.exposure.label].is_single]
        figures = iter(_with_figures(context, single, [subject.contrast.row for subject in single]))
        names = [next(figures) if labels[name].is_single else _with_test(context, labels[name]) for name in names]
    elif names[0].startswith("the ") and len(names) == 1 and len(subjects) > MOST_NAMED:
        names = [f"any of {names[0]}"]
    opening: str | None = "in the main analyses"
    if len({basis(context, each, each.contrast.row.model) for each in subjects}) == 1:
        model = subjects[0].contrast.row.model
        runs_on = follows_a_list and said.is_current(context, subjects[0], model)
        opening = None if runs_on else said.adjustment(context, subjects[0], model)
    with_outcome = f"an association between {context.results.outcome} and {in_series(names, 'or')}"
    imprecision = _imprecision(subjects)
    return sentence(opening, f"there was {no_clear_evidence(context)} of {with_outcome}", imprecision)


def _imprecision(subjects: Sequence[Subject]) -> str | None:
    """One alone is not singled out, which would call the others precise."""
    wide = sum(subject.contrast.leading.verdict is Verdict.IMPRECISE for subject in subjects)
    if wide == len(subjects):
        return f"but the {'estimate was' if wide == 1 else 'estimates were'} imprecise"
    names = {
        subject.name_in_prose: None for subject in subjects if subject.contrast.leading.verdict is Verdict.IMPRECISE
    }
    if len(names) == wide == 2 and len(subjects) == 3:  # "most" would be an odd way to count them
        return f"but the estimates for {listed(list(names))} were imprecise"
    return f"but {'most' if 2 * wide > len(subjects) else 'some'} of the estimates were imprecise" if wide > 1 else None


def _clear_in_earlier_model(context: Context, subjects: Sequence[Subject], faded: Sequence[Subject]) -> Iterator[str]:
    """Those that `faded` have just been said to be clear before any adjustment."""
    by_terms: dict[str, dict[Subject, Estimate]] = {}
    for subject in subjects:
        if (row := subject.contrast.earlier) and row.direction and (subject not in faded or len(subjects) == 1):
            terms = covariates(context, context.models.one(row.exposure, model=row.model))
            by_terms.setdefault(terms, {})[subject] = row
    for terms, rows in by_terms.items():
        if terms and len(subjects) == 1:
            figures = in_brackets(context, subjects[0], rows[subjects[0]])
            told = "It also did so" if faded else f"The interval excluded {context.null}"
            yield f"{told} with adjustment for {terms} alone ({figures})."
        elif terms and len(rows) <= MOST_NULL_WITH_FIGURES:
            named = in_series(_with_figures(context, list(rows), list(rows.values())))
            yield f"With adjustment for {terms} alone, the interval excluded {context.null} for {named}."


def _not_fitted(context: Context, subjects: Sequence[Subject], labels: Sequence[str]) -> str:
    kind = "not from a regression" if any(subject.contrast.is_adjusted for subject in subjects) else "unadjusted"
    if len(subjects) == 1 and not subjects[0].has_levels:
        why = lower_first(failed_model(context, subjects)).removesuffix(".")
        return f"For {labels[0]}, {why}, so the main estimate is {kind}."
    return f"The regression gave no estimate for {listed(labels)}, so those main estimates are {kind}."


def not_associated(
    context: Context, exposures: Sequence[ExposureFindings], said: Said, follows_a_list: bool
) -> Iterator[str]:
    """Exposures with nothing to single out."""
    subjects = [subject for found in exposures for subject in context.subjects_of(found)]
    yield from filter(None, [_open_ended(context, exposures, said, follows_a_list)])
    names, several = _named(context, exposures, Verdict.NARROW)
    if names:
        the = "the main" if any(subject.contrast.is_adjusted for subject in subjects) else "the"
        intervals = "intervals were narrow around" if several else "interval was narrow around"
        yield f"For {listed(names)}, {the} {intervals} {context.null}, and excluded a relative difference of over 10%."
    if unbounded := [subject.name_in_prose for subject in subjects if subject.contrast.row.estimate == math.inf]:
        why = "every discordant set pointed the same way" if context.all_matched else "a cell of the table was empty"
        yield f"For {listed(unbounded)}, the estimate was infinite because {why}."
    faded = {
        s: step.unadjusted for s in subjects if s.contrast.only_crude_excludes_null and (step := s.contrast.adjustment)
    }
    if len(faded) == len(subjects) == 1:
        figures = in_brackets(context, subjects[0], faded[subjects[0]])
        yield f"{_before_adjustment(context)}, the interval excluded {context.null} ({figures})."
    elif named := _with_figures(context, list(faded), list(faded.values())):
        yield f"{_before_adjustment(context)}, the interval excluded {context.null} for {in_series(named)}."
    yield from _clear_in_earlier_model(context, subjects, list(faded))
    if failed := list(dict.fromkeys(subject.exposure.label for subject in subjects if subject.contrast.failed)):
        yield _not_fitted(context, [subject for subject in subjects if subject.contrast.failed], failed)
    if names := _named(context, exposures, Verdict.NO_INTERVAL, Verdict.NO_ESTIMATE)[0]:
        yield f"No interval could be computed for {listed(names)}."


def unremarkable_outcomes(context: Context) -> list[Context]:
    """Further outcomes of a study's only comparison that can share one sentence, if there are several."""
    if len(context.subjects) != 1:
        return []

    def adjustment(outcome: Context) -> str:
        return basis(outcome, outcome.subjects[0], outcome.subjects[0].contrast.row.model)

    plain = (each for each in context.outcomes[1:] if each.subjects and each.findings.exposures[0].is_unremarkable)
    chosen = [outcome for outcome in plain if adjustment(outcome) == adjustment(context)]
    return chosen if len(chosen) > 1 else []


def of_outcomes(outcomes: Sequence[Context], said: Said) -> str:
    subjects = [outcome.subjects[0] for outcome in outcomes]
    context, subject = outcomes[0], subjects[0]
    items = [
        with_aside(outcome.results.outcome, _figures(outcome, own, own.contrast.row, is_first=own is subject))
        for outcome, own in zip(outcomes, subjects, strict=True)
    ]
    name = subject.name if subject.contrast.row.per else subject.name_in_a_list
    return sentence(
        said.adjustment(context, subject, subject.contrast.row.model),
        f"there was {no_clear_evidence(context)} of an association of {name} with {in_series(items, 'or')}",
        _imprecision(subjects),
    )
