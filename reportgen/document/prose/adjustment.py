"""How the leading estimate stands to the unadjusted one."""

from collections.abc import Sequence

from reportgen.analysis.estimates import MATCHED, STRATIFIED
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, listed, sentences
from reportgen.document.prose.phrases import covariates, stated, value
from reportgen.findings.adjustment import Adjustment, Movement

NON_COLLAPSIBILITY = (
    "With a common outcome, an odds ratio can move this way even without confounding (non-collapsibility)."
)


def _effect(context: Context, found: Adjustment) -> str | None:
    action = "stratification" if found.adjusted.model == STRATIFIED else "adjustment"
    match found.movement:
        case Movement.LITTLE if found.needs_same_people:
            return f"{action} made little further difference"
        case Movement.LITTLE:
            return f"{action} changed the estimate little"
        case Movement.ONLY_CONCLUSION:
            now = "now" if found.adjusted.direction else "no longer"
            return f"the estimate was similar after {action}, but its interval {now} excluded {context.null}"
        case Movement.TOWARDS:
            return f"{action} moved the estimate towards {context.null}"
        case Movement.AWAY:
            return f"{action} moved the estimate away from {context.null}"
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
    if model and model.firth and not subject.exposure.continuous:  # whose unadjusted fit has it too
        ways.append("with Firth’s penalty")
    return " ".join(ways) or "by the regression without its covariates"


def _other_people(context: Context, subject: Subject, found: Adjustment) -> str:
    count, estimator = context.style.count, _estimator(subject, found)
    analysis = "stratified" if found.adjusted.model == STRATIFIED else "adjusted"
    before, after = (row.table.total if row.table else row.n for row in (found.unadjusted, found.same_people))
    everyone = f"all {context.people(before)}"
    if len(subject.exposure.comparisons) > 1:
        everyone += " at these two levels"
    both = (
        f"{stated(context, found.unadjusted)} among {everyone} and {stated(context, found.same_people)} among the "
        f"{count(after)} in the {analysis} analysis{'' if estimator.startswith('by ') else f' ({estimator})'}"
    )
    return f"{both}, so leaving out those with missing values changed the estimate" if found.moved_by_missing else both


def against_unadjusted(context: Context, subject: Subject, in_detail: bool, comparable: bool) -> str | None:
    found, contrast = subject.contrast.adjustment, subject.contrast
    name, ignoring = context.name(), None
    if subject.exposure.counts.matched and in_detail:
        ignoring = f"Ignoring the matching, the unadjusted {name} would be {stated(context, contrast.unadjusted)}."
    if found is None or found.unadjusted.estimate is None:
        return ignoring
    opening = f"The unadjusted {name} was"
    if found.unadjusted.model == MATCHED:
        opening = f"Before adjustment, the matched {name} was"
    # Where strata or subgroups differ, no one figure is the adjusted estimate whose movement could be described.
    effect = _effect(context, found) if comparable else None
    if not found.needs_same_people:
        ending = f", so {effect}." if effect else "."
        if effect and found.movement is Movement.ONLY_CONCLUSION:
            ending = f"; {effect}."
        if not comparable and contrast.clearly_opposes_crude:
            ending = ", in the opposite direction."
        told = f"{opening} {stated(context, found.unadjusted)}{ending}"
    else:
        both = (
            f"{stated(context, found.unadjusted)}, or {stated(context, found.same_people)} {_estimator(subject, found)}"
        )
        if found.incomplete:
            both = _other_people(context, subject, found)
        further = effect and (
            capitalised(effect) if found.movement is Movement.LITTLE else f"Relative to the latter, {effect}"
        )
        told = sentences(f"{opening} {both}.", further and f"{further}.")
    return sentences(told, NON_COLLAPSIBILITY if effect and found.may_be_non_collapsibility else None, ignoring)


def opposite_ways(context: Context, subject: Subject) -> str | None:
    """For a place that shows the crude counts, but not the unadjusted estimate."""
    if not subject.contrast.opposes_crude:
        return None
    crude = stated(context, subject.contrast.unadjusted)
    which = _which(subject)
    return f"The crude {context.name()}{which}, {crude}, was in the opposite direction."


def faded(context: Context, subject: Subject) -> str | None:
    """For a place whose crude counts would otherwise suggest an association lost only to imprecision."""
    found = subject.contrast.adjustment
    if not (found and subject.contrast.only_crude_excludes_null):
        return None
    return f"Before adjustment, the {context.name()} was {stated(context, found.unadjusted)}."


def other_people(context: Context, subject: Subject) -> str | None:
    """For a place that shows the crude counts, but not the unadjusted estimate."""
    found = subject.contrast.adjustment
    if not (found and found.moved_by_missing):
        return None
    before, after = value(context, found.unadjusted), value(context, found.same_people)
    return (
        f"Leaving out the {context.people(found.incomplete)} with missing values changed the unadjusted "
        f"{context.name()}{_which(subject)} from {before} to {after}."
    )


def stratified_aside(context: Context, subject: Subject) -> str | None:
    """The stratified estimate, where a regression leads instead."""
    row, model = subject.contrast.stratified, subject.contrast.model
    if row is None or model is None or row.estimate is None:
        return None
    which = _which(subject)
    lead = "However, within" if subject.contrast.stratified_differs else "Within"
    return f"{lead} {subject.strata} alone, the {context.name()}{which} was {stated(context, row)}."


def left_out(context: Context, subject: Subject) -> str | None:
    model = subject.contrast.model
    if not (model and model.predicted) or subject.contrast.failed:
        return None
    who = context.people(model.predicted)
    return f"The model left out {who} whose outcome was predicted perfectly by {listed(model.predicted_by)}."


def failed_model(context: Context, subjects: Sequence[Subject]) -> str:
    """Of one comparison, or of all an exposure's."""
    occupied = [s for s in subjects if len(subjects) == 1 or not s.contrast.comparison or s.comparison.table.margins[0]]
    by_reason: dict[str | None, list[str]] = {}
    for subject in occupied:
        if subject.contrast.failed:
            by_reason.setdefault(subject.contrast.failed.reason, []).append(subject.level_in_prose)
    told = []
    for reason, names in by_reason.items():
        opening = "The" if len(subjects) == 1 or subjects[0].exposure.continuous else f"For {listed(names)}, the"
        if len(names) == len(occupied) > 1 and subjects[0].has_levels:
            opening = "For each separate level, the"
        adjusted = f"{context.name()} adjusted for {covariates(context, subjects[0].contrast.model)}"
        told.append(f"{opening} {adjusted} is not estimable because {context.in_design(reason)}.")
    return sentences(*told)


def _which(subject: Subject) -> str:
    if subject.exposure.continuous:
        return f" {subject.groups.exposed}" if subject.exposure.continuous.knots else ""
    return f" for {subject.level_in_prose}" if len(subject.exposure.comparisons) > 1 else ""
