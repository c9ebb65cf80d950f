"""Which sentences make up each paragraph, and in what order."""

from collections.abc import Sequence

from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, sentences
from reportgen.document.prose import adjustment, association, levels, strata
from reportgen.findings.association import NARROW, Verdict
from reportgen.findings.exposure import ExposureFindings

MOST_NAMED = 8
DEPENDS_ON_METHOD = "Whether the interval includes 1 depends on the method."


def _not_estimable(context: Context, subject: Subject) -> str | None:
    table = subject.comparison.table
    if not table.empty_margin:
        return None
    reason = context.in_design(table.empty_margin)
    if subject.has_levels and table.total:
        groups = subject.groups
        empty = groups.exposed if not table.margins[0] else groups.unexposed
        reason = f"{reason} in either group" if all(table.margins[:2]) else f"no one was {empty}"
    return f"The odds ratio is not estimable because {reason}."


def interpretation(context: Context, subject: Subject) -> str:
    """One comparison in full."""
    if nothing := _not_estimable(context, subject):
        return nothing
    if subject.contrast.heterogeneity:
        main = [
            strata.difference(context, subject),
            strata.average(context, subject),
            association.counts(context, subject),
        ]
    else:
        main = [association.counts(context, subject), association.result(context, subject)]
    ratio = None if subject.contrast.heterogeneity else association.risk_ratio(context, subject)
    return sentences(
        *main,
        adjustment.left_out(context, subject),
        adjustment.failed_model(context, subject),
        adjustment.against_unadjusted(context, subject),
        ratio,
        adjustment.stratified_aside(context, subject),
        strata.homogeneity(context, subject),
    )


def _all_levels(context: Context, found: ExposureFindings) -> str:
    subjects = context.subjects_of(found.exposure)
    differences = [strata.difference(context, subject) for subject in subjects]
    return sentences(
        *differences,
        "The estimates that follow, each one figure for all the strata, hide this." if any(differences) else None,
        levels.trend(context, found),
        levels.estimates(context, found),
        levels.risk_ratios(context, found),
        levels.crude_trend(context, found),
        levels.without_estimate(context, found),
        adjustment.failed_levels(subjects),
        *(adjustment.stratified_aside(context, s) for s in subjects if s.contrast.stratified_differs),
        next(filter(None, (adjustment.left_out(context, subject) for subject in subjects)), None),
        next(filter(None, (adjustment.other_people(context, subject) for subject in subjects)), None),
        *(
            adjustment.opposite_ways(context, s)
            for s in subjects
            if s.contrast.clearly_opposes_crude and not (found.trend and found.trend.reversed)
        ),
    )


def exposure_result(context: Context, found: ExposureFindings) -> str:
    subjects = context.subjects_of(found.exposure)
    if len(subjects) > 1:
        return _all_levels(context, found)
    return sentences(
        interpretation(context, subjects[0]), levels.trend(context, found), levels.crude_trend(context, found)
    )


def key_result(context: Context, found: ExposureFindings) -> str:
    """For one comparison whose strata agree, the figures stand beside this text."""
    subjects = context.subjects_of(found.exposure)
    if len(subjects) > 1:
        return _all_levels(context, found)
    subject, contrast = subjects[0], subjects[0].contrast
    if contrast.heterogeneity:
        opposite = adjustment.opposite_ways(context, subject) if contrast.clearly_opposes_crude else None
        return sentences(strata.difference(context, subject), strata.average(context, subject), opposite)
    return _not_estimable(context, subject) or sentences(
        association.counts(context, subject),
        association.verdict(context, subject),
        DEPENDS_ON_METHOD if contrast.depends_on_method else None,
        adjustment.opposite_ways(context, subject),
        adjustment.other_people(context, subject),
        adjustment.stratified_aside(context, subject) if contrast.stratified_differs else None,
        adjustment.failed_model(context, subject),
        association.risk_ratio(context, subject) if contrast.common_outcome else None,
    )


def the_rest(context: Context, rest: Sequence[ExposureFindings]) -> str:
    """Exposures with nothing to single out, together."""
    subjects = [subject for found in rest for subject in context.subjects_of(found.exposure)]

    def named(*verdicts: Verdict) -> str:
        chosen = [subject.name for subject in subjects if subject.contrast.leading.verdict in verdicts]
        return f"{len(chosen)} of the comparisons" if len(chosen) > MOST_NAMED else listed(chosen)

    open_question, narrow = named(Verdict.IMPRECISE, Verdict.INCONCLUSIVE), named(Verdict.NARROW)
    beyond = f"below {context.style.as_given(NARROW[0])} or above {context.style.as_given(NARROW[1])}"
    undefined = named(Verdict.NO_INTERVAL, Verdict.NO_ESTIMATE)
    return sentences(
        open_question and f"For {open_question}, the main interval included 1, so {association.NO_DIRECTION}.",
        narrow and f"For {narrow}, the main interval included 1 and excluded odds ratios {beyond}.",
        undefined and f"No interval could be computed for {undefined}.",
    )
