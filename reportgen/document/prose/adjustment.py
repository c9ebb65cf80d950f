"""How the leading estimate stands to the unadjusted one."""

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
        case Movement.LITTLE if found.moved_by_people:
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
    model = subject.contrast.model
    return "with Firth’s penalty" if model and model.firth else "by the regression without its covariates"


def _other_people(context: Context, subject: Subject, found: Adjustment) -> str:
    count, model = context.style.count, subject.contrast.model
    analysis = "stratified" if found.adjusted.model == STRATIFIED else "adjusted"
    penalised = ", with Firth’s penalty" if analysis == "adjusted" and model and model.firth else ""
    both = (
        f"{stated(context, found.unadjusted)} among all {count(found.unadjusted.n, 'participant')} and "
        f"{stated(context, found.same_people)} among the {count(found.same_people.n)} in the {analysis} "
        f"analysis{penalised}"
    )
    if not found.moved_by_people:
        return both
    if found.predicted and found.incomplete:
        return f"{both}, so leaving out the others changed the estimate"
    if found.predicted:
        return f"{both}, so leaving out those whose outcome was predicted perfectly changed the estimate"
    return f"{both}, so leaving out those with missing values changed the estimate"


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
        if found.incomplete or found.predicted:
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
    if not (found and found.moved_by_people):
        return None
    who = context.style.count(found.incomplete + found.predicted, "participant")
    why = "" if found.predicted else " with missing values"
    return f"The crude figures include {who}{why} whom this analysis leaves out, which itself changes the estimate."


def left_out(context: Context, subject: Subject) -> str | None:
    model = subject.contrast.model
    if not (model and model.predicted) or subject.contrast.failed:
        return None
    who = context.style.count(model.predicted, "participant")
    return f"The model left out {who} whose outcome was predicted perfectly by {listed(model.predicted_by)}."


def failed_model(context: Context, subject: Subject, named: bool = False) -> str | None:
    row = subject.contrast.failed
    if row is None:
        return None
    which = f"for “{subject.comparison.level}” " if named else ""
    return f"The odds ratio {which}adjusted for {subject.covariates} is not estimable because {row.reason}."
