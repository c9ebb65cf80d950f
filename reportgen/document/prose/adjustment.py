"""How the leading estimate stands to the unadjusted one."""

from collections.abc import Sequence

from reportgen.analysis.estimates import MATCHED, STRATIFIED, Estimate
from reportgen.analysis.measures import EFFECTIVENESS
from reportgen.data.counts import against_reference
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, listed, sentences
from reportgen.document.prose.counts import without_variation
from reportgen.document.prose.levels import MOST_LEVELS_CITED
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import (
    bare,
    basis,
    covariates,
    in_series,
    measure_of,
    sentence,
    series,
    stated,
    value,
)
from reportgen.document.prose.said import Said
from reportgen.findings.adjustment import Adjustment, Movement
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.scale import far_apart

_NO_CASES = "there were no cases "
NON_COLLAPSIBILITY = (
    "with a common outcome, part of such a change can arise even without confounding (non-collapsibility)"
)


def _relation(context: Context, found: Adjustment) -> str | None:
    """Of the unadjusted estimate to the adjusted. Steps between two that both allow no difference go unremarked."""
    is_worth_a_word = (found.unadjusted.direction or found.adjusted.direction) and context.measure != EFFECTIVENESS
    match Movement.LITTLE if found.is_similar else found.movement:
        case Movement.LITTLE | Movement.ONLY_CONCLUSION if found.looks_alike(found.unadjusted):
            return "similar"
        case Movement.TOWARDS if is_worth_a_word:
            return f"further from {context.null}"
        case Movement.AWAY if is_worth_a_word:
            return f"closer to {context.null}"
        case Movement.REVERSED if found.unadjusted.direction or found.adjusted.direction:
            return "in the opposite direction"
    return None


def _own_effect(context: Context, found: Adjustment) -> str | None:
    """A clause on the step from the same people, by the same estimator, whose figure has just been given."""
    action = "stratification" if found.adjusted.model == STRATIFIED else "adjustment"
    is_worth_a_word = found.unadjusted.direction or found.same_people.direction or found.adjusted.direction
    match found.movement:
        case Movement.LITTLE if found.looks_alike(found.same_people):
            return f"{action} itself made little difference"
        case Movement.TOWARDS | Movement.AWAY if is_worth_a_word:
            way = "towards" if found.movement is Movement.TOWARDS else "away from"
            return f"{action} itself moved the estimate {way} {context.null}"
        case Movement.REVERSED if is_worth_a_word:
            return f"{action} itself reversed the direction of the estimate"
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
    return " ".join(ways) or "by regression"


def _among_the_same_people(context: Context, subject: Subject, found: Adjustment, effect: str | None) -> str:
    estimator, row = _estimator(subject, found), found.same_people
    analysis = "stratified" if found.adjusted.model == STRATIFIED else "adjusted"
    who = context.people(row.table.total if row.table else row.n)
    if len(subject.exposure.comparisons) > 1:
        who += " at these two levels"
    how = "" if estimator.startswith("by ") else f" {estimator}"
    name = f"{'matched' if found.unadjusted.model == MATCHED else 'unadjusted'} {measure_of(context, subject, row)}"
    told = f"Among only the {who} in the {analysis} analysis, the {name}{how} was {stated(context, row)}"
    if found.moved_by_missing:
        told += ", so leaving out those with missing values changed the estimate"
        return f"{told}, and {effect}" if effect else told
    return f"{told}, so {effect}" if effect else told


def _by_the_same_estimator(context: Context, subject: Subject, found: Adjustment, effect: str | None) -> str:
    without = "without the strata" if found.adjusted.model == STRATIFIED else "without covariates"
    how = f"{capitalised(_estimator(subject, found))} but {without}"
    told = f"{how}, the {measure_of(context, subject, found.same_people)} was {stated(context, found.same_people)}"
    return f"{told}, so {effect}" if effect else told


def _unadjusted_figures(context: Context, subject: Subject, found: Adjustment, comparable: bool) -> str:
    figures = stated(context, found.unadjusted)
    if found.needs_same_people:
        return figures
    # Where strata or subgroups differ, no one figure is the adjusted estimate whose movement could be described.
    if not comparable:
        if value(context, found.unadjusted) == value(context, found.adjusted):
            return f"also {figures}"
        return figures + ", in the opposite direction" * subject.contrast.clearly_opposes_crude
    if found.appeared_from_nothing or not (relation := _relation(context, found)):
        return figures + ", so the association appeared only after adjustment" * found.appeared
    told = f"{relation} ({bare(context, found.unadjusted)})"
    if relation == "similar" and value(context, found.unadjusted) == value(context, found.adjusted):
        told = f"also {figures}"
    if found.movement is Movement.TOWARDS and subject.contrast.only_crude_excludes_null:
        told += f", with an interval that excluded {context.null}"
    if found.movement is Movement.ONLY_CONCLUSION and not found.is_similar:
        told += f", but its interval {'excluded' if found.unadjusted.direction else 'included'} {context.null}"
    return told


def before_adjustment(context: Context, subject: Subject, said: Said, counts: str | None, comparable: bool) -> str:
    """The crude counts and the unadjusted estimate, and how the leading one differs."""
    found = subject.contrast.adjustment
    if found is None or found.unadjusted.estimate is None:
        return sentence(counts) if counts else ""
    name = measure_of(context, subject, found.unadjusted)
    if (
        subject.exposure.continuous
        and subject.contrast.model
        and subject.contrast.model.firth
        and said.is_new("crude Firth")
    ):
        name += ", with Firth’s penalty like the adjusted one,"
    figures = _unadjusted_figures(context, subject, found, comparable)
    if found.unadjusted.model == MATCHED:
        told = sentences(counts and sentence(counts), f"Before adjustment, the matched {name} was {figures}")
    else:
        told = capitalised(f"{f'{counts}, and ' if counts else ''}the unadjusted {name} was {figures}")
    effect = _own_effect(context, found) if found.needs_same_people and comparable else None
    adds_something = effect or found.moved_by_missing or far_apart(found.unadjusted, found.same_people)
    is_plain = (
        found.needs_same_people
        and found.incomplete
        and _estimator(subject, found).startswith("by ")
        and not subject.has_levels
    )
    if is_plain and adds_something and not said.is_new("same people", found.same_people.n, effect):
        who = context.people(found.same_people.n)
        told += f", or {value(context, found.same_people)} among the {who} with complete data"
    elif found.needs_same_people and adds_something:
        same_people = _among_the_same_people if found.incomplete else _by_the_same_estimator
        told = f"{told}. {same_people(context, subject, found, effect)}"
    may_mislead = comparable and found.may_be_non_collapsibility and said.is_new(NON_COLLAPSIBILITY)
    return f"{told}; {NON_COLLAPSIBILITY}." if may_mislead else f"{told}."


def ignoring_the_matching(context: Context, subject: Subject) -> str | None:
    if not subject.exposure.counts.matched:
        return None
    figures = stated(context, subject.contrast.unadjusted)
    opposite = ", in the opposite direction" * subject.contrast.clearly_opposes_crude
    return f"Ignoring the matching, the unadjusted {context.name()} would be {figures}{opposite}."


def opposite_ways(context: Context, subject: Subject) -> str | None:
    """For a place that shows the crude counts, but not the unadjusted estimate."""
    if not subject.contrast.opposes_crude:
        return None
    is_clear = subject.contrast.row.direction or subject.contrast.unadjusted.direction
    if not (is_clear or subject.contrast.comparison):  # no percentages beside it need explaining
        return None
    crude = stated(context, subject.contrast.unadjusted)
    name = measure_of(context, subject, subject.contrast.unadjusted) + _which(subject)
    if subject.exposure.counts.matched:
        return f"Ignoring the matching, the crude {name} was {crude}, on the opposite side of {context.null}."
    if not (is_clear or subject.contrast.clearly_opposes_crude):
        return f"The crude {name} was {crude}, just on the opposite side of {context.null}."
    if not is_clear:
        return f"The crude {name}, {crude}, lay on the opposite side of {context.null}."
    return f"The crude {name}, {crude}, was in the opposite direction."


def faded(context: Context, subject: Subject) -> str | None:
    """For a place whose crude counts would otherwise suggest an association lost only to imprecision, or none."""
    found = subject.contrast.adjustment
    contrast = subject.contrast
    # A crude risk ratio beside the adjusted odds ratio would otherwise seem to bear it out.
    hides_a_move = contrast.cited_risk_ratio and not contrast.has_like_risk_ratio and contrast.has_moved_far
    if not (found and (contrast.only_crude_excludes_null or found.appeared_from_nothing or hides_a_move)):
        return None
    name = measure_of(context, subject, found.unadjusted)
    return f"Before adjustment, the {name} was {stated(context, found.unadjusted)}."


def other_people(context: Context, subjects: Sequence[Subject]) -> str | None:
    """For a place that shows the crude counts, but not the unadjusted estimate. All levels that moved are named."""
    steps = {subject: step for subject in subjects if (step := subject.contrast.adjustment)}
    if not any(
        step.moved_by_missing
        and (not subject.has_levels or any(row.direction for row in (step.unadjusted, step.same_people, step.adjusted)))
        for subject, step in steps.items()
    ):
        return None
    changes = []
    for subject, step in steps.items():
        if step.moved_by_missing or far_apart(step.unadjusted, step.same_people):
            figures = f" from {value(context, step.unadjusted)} to {value(context, step.same_people)}"
            # A change must be by one estimator.
            is_penalised_alone = subject.contrast.model and subject.contrast.model.firth and step.unadjusted.table
            changes.append(("" if is_penalised_alone else figures) + _which(subject))
    which = (
        in_series([change.strip() for change in changes]) if len(changes) <= MOST_LEVELS_CITED else "for several levels"
    )
    changed = f"changed the unadjusted {context.name()} {which}".strip()
    return f"Leaving out {context.persons} with missing values on a covariate {changed}."


def stratified_aside(context: Context, subject: Subject) -> str | None:
    """The stratified estimate, where a regression leads instead."""
    row, model = subject.contrast.stratified, subject.contrast.model
    if row is None or model is None or row.estimate is None:
        return None
    clause = f"the {context.name()}{_which(subject)} was {stated(context, row)}"
    however = "however" if subject.contrast.stratified_differs else None
    return sentence(however, f"{basis(context, subject, STRATIFIED)} alone", clause)


def left_out(context: Context, subject: Subject, said: Said) -> str | None:
    model = subject.contrast.model
    if not (model and model.predicted) or subject.contrast.failed:
        return None
    who, has_levels = context.people(model.predicted), len(subject.exposure.comparisons) > 1
    if not said.is_new("left out", model.predicted, model.predicted_by, has_levels):
        return None
    if model.predicted_by == (subject.exposure.label,):  # the sentence on the level without an estimate has said why
        those = f"that {context.person}" if model.predicted == 1 else f"those {who}"
        if len(subject.exposure.comparisons) == 2:
            return f"The estimate for the other level leaves out {those}, and rests on {context.people(model.n)}."
        if has_levels:
            return f"The estimates for the other levels leave out {those}, and rest on {context.people(model.n)}."
        return f"The model left out {those}, and used the other {context.style.count(model.n)}."
    told = f"left out {who} whose outcome was predicted perfectly by {listed(model.predicted_by)}"
    if model.complete and sum(level.cases for level in model.complete) == model.cases:
        told += f" ({'none was' if model.predicted > 1 else 'not'} a case)"
    if subject.contrast.standardised and not has_levels:
        told += f", so the adjusted {plural(context.chance)} are those of the other {context.style.count(model.n)}"
    return f"{'The model of separate levels' if has_levels else 'The model'} {told}."


def finite_by_penalty(context: Context, subjects: Sequence[Subject], said: Said) -> str | None:
    chosen = [subject for subject in subjects if subject.contrast.is_finite_by_penalty]
    if not chosen:
        return None
    clauses: dict[str, None] = {}
    for subject in chosen:
        groups = subject.groups.exposed, subject.groups.unexposed
        if subject.has_levels:
            groups = subject.groups.exposed, "at the reference level"
        clauses |= dict.fromkeys(without_variation(context, subject.comparison.table, groups))
    estimates = "those estimates are" if len(chosen) > 1 else "that estimate is" if subjects[1:] else "the estimate is"
    told = ", and ".join(clauses)
    if len(clauses) > 1 and all(clause.startswith(_NO_CASES) for clause in clauses):
        told = _NO_CASES + in_series([clause.removeprefix(_NO_CASES) for clause in clauses], "or")
    if not said.is_new("Firth"):
        return sentence(told, f"so {estimates} again poorly determined")
    return sentence(told, f"so {estimates} largely set by Firth’s penalty, and poorly determined")


def earlier_model(context: Context, found: ExposureFindings) -> str | None:
    """Which shows at what step the estimate moved."""
    subjects = context.subjects_of(found)
    rows = [row for subject in subjects if (row := subject.contrast.earlier)]
    if not (len(rows) == len(subjects) <= MOST_LEVELS_CITED and context.findings.owes_earlier_model(found)):
        return None
    figures = in_series(series(context, rows, [_which(subject).strip() for subject in subjects]))
    terms = covariates(context, context.models.one(found.exposure.id, model=rows[0].model))
    name = measure_of(context, subjects[0], rows[0])
    size = "" if rows[0].n == subjects[0].contrast.row.n else f" ({context.people(rows[0].n)})"
    crude = (subject.contrast.unadjusted for subject in subjects)
    is_alike = all(row.direction == c.direction and not far_apart(c, row) for c, row in zip(crude, rows, strict=True))
    if terms and is_alike and len(rows) > 1 and not subjects[0].exposure.counts.matched:
        return f"With adjustment for {terms} alone{size}, the estimates were similar to the unadjusted ones."
    return f"With adjustment for {terms} alone{size}, the {name} was {figures}." if terms else None


def _why_failed(context: Context, subject: Subject, failed: Estimate) -> str | None:
    """By its empty cell, where that is what separation comes to."""
    table = subject.contrast.unadjusted.table
    adjusted = subject.contrast.comparison and subject.comparison.adjusted
    if not (table and adjusted and adjusted.failure == "separation") or table.empty_margin:
        return failed.reason
    groups = subject.groups.exposed, subject.groups.unexposed
    if subject.has_levels:
        groups = "at that level", "at the reference level"
    among, model = "", subject.contrast.model
    if 0 not in table.cells and model and model.complete:
        table, among = against_reference(model.complete, subject.index), " among those with complete data"
    if not all(table.margins[:2]) or 0 not in table.cells:
        return failed.reason
    return f"{' and '.join(without_variation(context, table, groups))}{among} (separation)"


def failed_model(context: Context, subjects: Sequence[Subject], after_estimate: bool = False) -> str:
    """Of one comparison, or of all an exposure's."""
    only = subjects[0].contrast
    if after_estimate and len(subjects) == 1 and only.failed and only.leading.extreme and not only.is_adjusted:
        why = "Because the outcome did not vary in one group"
        return f"{why}, the regression gave no estimate adjusted for {covariates(context, only.model)}."
    occupied = [s for s in subjects if len(subjects) == 1 or not s.contrast.comparison or s.comparison.table.margins[0]]
    by_reason: dict[str | None, list[str]] = {}
    for subject in occupied:
        if subject.contrast.failed:
            by_reason.setdefault(_why_failed(context, subject, subject.contrast.failed), []).append(
                subject.level_in_prose
            )
    told = []
    for reason, names in by_reason.items():
        opening = "The" if len(subjects) == 1 or subjects[0].exposure.continuous else f"For {listed(names)}, the"
        if len(names) > 1:
            reason = reason and reason.replace("at that level", "at those levels")
        if len(names) == len(occupied) > 1 and subjects[0].has_levels:
            opening = "For each separate level, the"
        adjusted = f"{context.name()} adjusted for {covariates(context, subjects[0].contrast.model)}"
        told.append(f"{opening} {adjusted} was not estimable because {context.in_design(reason)}.")
    return sentences(*told)


def _which(subject: Subject) -> str:
    if subject.exposure.continuous:
        return f" {subject.groups.exposed}" if subject.exposure.continuous.knots else ""
    return f" for {subject.level_in_prose}" if len(subject.exposure.comparisons) > 1 else ""
