"""How the leading estimate stands to the unadjusted one."""

from collections.abc import Sequence

from reportgen.analysis.estimates import MATCHED, STRATIFIED
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, sentences
from reportgen.document.prose.phrases import stated
from reportgen.findings.adjustment import Adjustment, Movement

_NON_COLLAPSIBILITY = (
    "With a common outcome, an odds ratio can move this way even without confounding (non-collapsibility)."
)


def _effect(found: Adjustment) -> str | None:
    action = "stratification" if found.adjusted.model == STRATIFIED else "adjustment"
    match found.movement:
        case Movement.LITTLE if found.moved_by_missing:
            return f"{action} made little further difference"
        case Movement.LITTLE:
            return f"{action} changed the estimate little"
        case Movement.ONLY_CONCLUSION:
            when = "after" if found.adjusted.direction else "before"
            return f"the estimate was similar after {action}, but the interval excluded 1 only {when} it"
        case Movement.TOWARDS:
            return f"{action} moved the estimate towards 1"
        case Movement.AWAY:
            return f"{action} moved the estimate away from 1"
        case Movement.REVERSED:
            return f"{action} reversed the direction of the estimate"
        case None:
            return None


def _estimator(subject: Subject, found: Adjustment) -> str:
    if found.adjusted.model == STRATIFIED:
        conditional = found.adjusted.method != "mantel-haenszel"
        return "by conditional maximum likelihood" if conditional else "by the Mantel–Haenszel method"
    model, ways = subject.contrast.model, []
    if found.unadjusted.model == MATCHED and len(subject.exposure.comparisons) > 1:
        ways.append("from one regression on all the levels")
    if model and model.firth:
        ways.append("with Firth’s penalty")
    return " ".join(ways) or "by the regression without its covariates"


def _other_people(context: Context, subject: Subject, found: Adjustment) -> str:
    count, estimator = context.style.count, _estimator(subject, found)
    analysis = "stratified" if found.adjusted.model == STRATIFIED else "adjusted"
    before, after = (row.table.total if row.table else row.n for row in (found.unadjusted, found.same_people))
    everyone = f"all {count(before, 'participant')}"
    if len(subject.exposure.comparisons) > 1:
        everyone += " at these two levels"
    both = (
        f"{stated(context, found.unadjusted)} among {everyone} and {stated(context, found.same_people)} among the "
        f"{count(after)} in the {analysis} analysis{'' if estimator.startswith('by ') else f' ({estimator})'}"
    )
    return f"{both}, so leaving out those with missing values changed the estimate" if found.moved_by_missing else both


def against_unadjusted(context: Context, subject: Subject) -> str | None:
    found, contrast = subject.contrast.adjustment, subject.contrast
    ignoring = None
    if subject.exposure.counts.matched:
        ignoring = f"Ignoring the matching, the unadjusted odds ratio would be {stated(context, contrast.unadjusted)}."
    if found is None or found.unadjusted.estimate is None:
        return ignoring
    opening = "The unadjusted odds ratio was"
    if found.unadjusted.model == MATCHED:
        opening = "Before adjustment, the matched odds ratio was"
    # Where the strata differ, no one figure is the adjusted estimate whose movement could be described.
    effect = None if contrast.heterogeneity else _effect(found)
    if not found.needs_same_people:
        told = f"{opening} {stated(context, found.unadjusted)}" + (f", so {effect}." if effect else ".")
    else:
        both = (
            f"{stated(context, found.unadjusted)}, or {stated(context, found.same_people)} {_estimator(subject, found)}"
        )
        if found.incomplete:
            both = _other_people(context, subject, found)
        told = sentences(f"{opening} {both}.", effect and f"Measured from the second figure, {effect}.")
    return sentences(told, _NON_COLLAPSIBILITY if effect and found.may_be_non_collapsibility else None, ignoring)


def opposite_ways(context: Context, subject: Subject) -> str | None:
    """For a place that shows the crude counts, but not the unadjusted estimate."""
    if not subject.contrast.opposes_crude:
        return None
    crude = stated(context, subject.contrast.unadjusted)
    which = f" for “{subject.comparison.level}”" if subject.has_levels else ""
    return f"The crude comparison{which} points the opposite way, with an odds ratio of {crude}."


def other_people(context: Context, subject: Subject) -> str | None:
    """For a place that shows the crude counts, but not the unadjusted estimate."""
    found = subject.contrast.adjustment
    if not (found and found.moved_by_missing):
        return None
    who = context.style.count(found.incomplete, "participant")
    return f"The crude figures include {who} with missing values, and leaving them out itself changes the estimate."


def stratified_aside(context: Context, subject: Subject) -> str | None:
    """The stratified estimate, where a regression leads instead."""
    row, model = subject.contrast.stratified, subject.contrast.model
    if row is None or model is None or row.estimate is None:
        return None
    which = f" for “{subject.comparison.level}”" if len(subject.exposure.comparisons) > 1 else ""
    lead = "However, within" if subject.contrast.stratified_differs else "Within"
    return f"{lead} {subject.strata} alone, the odds ratio{which} was {stated(context, row)}."


def left_out(context: Context, subject: Subject) -> str | None:
    model = subject.contrast.model
    if not (model and model.predicted) or subject.contrast.failed:
        return None
    who = context.style.count(model.predicted, "participant")
    return f"The model left out {who} whose outcome was predicted perfectly by {listed(model.predicted_by)}."


def failed_model(context: Context, subject: Subject) -> str | None:
    row = subject.contrast.failed
    if row is None:
        return None
    return f"The odds ratio adjusted for {subject.covariates} is not estimable because {row.reason}."


def failed_levels(subjects: Sequence[Subject]) -> str:
    by_reason: dict[str | None, list[str]] = {}
    occupied = [subject for subject in subjects if subject.comparison.table.margins[0]]
    for subject in occupied:
        if subject.contrast.failed:
            by_reason.setdefault(subject.contrast.failed.reason, []).append(f"“{subject.comparison.level}”")
    told = []
    for reason, names in by_reason.items():
        which = "For each separate level" if len(names) == len(occupied) else f"For {listed(names)}"
        told.append(f"{which}, the odds ratio adjusted for {subjects[0].covariates} is not estimable because {reason}.")
    return sentences(*told)
