"""One comparison's counts and its leading estimate."""

from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED, Estimate
from reportgen.analysis.measures import EFFECTIVENESS, MEASURES, RISK, RISK_DIFFERENCE, RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised
from reportgen.document.prose.level_names import is_human
from reportgen.document.prose.names import estimate_name, plural
from reportgen.document.prose.phrases import (
    basis,
    basis_and_people,
    beside,
    for_outcome,
    measure_of,
    named_value,
    quantity,
    stated,
    uncertainty,
    value,
    was,
)
from reportgen.findings.association import Verdict

NO_DIRECTION = "the data do not establish the direction of any association"
_LONG = 80  # characters
_WAYS = {Verdict.HIGHER: "higher", Verdict.LOWER: "lower"}


def _shares(context: Context, subject: Subject) -> tuple[list[str], list[str], int]:
    """The two percentages, their counts, and 1 if the first is the larger or -1 if the smaller."""
    style, counts, contrast = context.style, subject.exposure.counts, subject.contrast
    a, b, c, d = cells = subject.comparison.table.cells
    index = subject.exposure.comparisons.index(subject.comparison) + 1
    w, x, y, z = (*counts.weighted[index], *counts.weighted[0]) if counts.weighted else cells
    plain = ((a, a + c), (b, b + d)) if context.case_control else ((a, a + b), (c, c + d))
    weighed = ((w, w + y), (x, x + z)) if context.case_control else ((w, w + x), (y, y + z))
    contrasted = contrast.row.direction or contrast.opposes_crude
    shares = style.shares(*weighed) if contrasted else [style.share(*fraction) for fraction in weighed]
    sampled = " sampled" if counts.weighted else ""
    fractions = [f"{style.count(part)} of {style.count(whole)}{sampled}" for part, whole in plain]
    return list(shares), fractions, (w * z > x * y) - (w * z < x * y)


def _counts_show_it(context: Context, subject: Subject) -> bool:
    """Whether the sentence of counts can itself say which group is higher."""
    contrast = subject.contrast
    if contrast.comparison is None or contrast.is_adjusted or (context.case_control and subject.has_levels):
        return False
    side = {1: Verdict.HIGHER, -1: Verdict.LOWER}.get(_shares(context, subject)[2])
    return side is contrast.leading.verdict


def counts(context: Context, subject: Subject, with_direction: bool = True) -> str | None:
    groups, contrast = subject.groups, subject.contrast
    if contrast.comparison is None:
        return None
    if context.case_control and subject.has_levels:
        a, b, c, d = subject.comparison.table.cells
        first, second = context.cases_and_noncases(a, b), context.cases_and_noncases(c, d)
        return f"There were {first} {groups.exposed}, and {second} {groups.unexposed}."
    kinds = [*(["crude"] if contrast.is_adjusted else []), *(["weighted"] if context.is_survey else [])]
    noun, sides = f"{context.chance} of {context.results.outcome}", (groups.exposed, groups.unexposed_after)
    if context.verb:
        noun = f"proportion {'who' if is_human(context.persons) else 'that'} {context.verb}"
    if context.case_control:
        who = groups.exposed.replace("among those ", "", 1).replace("among the exposed", "exposed", 1)
        noun, sides = f"proportion {who.replace('among ', 'of ', 1)}", ("among cases", "among controls")
    subject_of_verb, (shares, fractions, _) = " ".join(["The", *kinds, noun]), _shares(context, subject)
    if with_direction and _counts_show_it(context, subject):
        first, second = (f"{side} ({n}, {share})" for side, n, share in zip(sides, fractions, shares, strict=True))
        return f"{subject_of_verb} was {_WAYS[contrast.leading.verdict]} {first} than {second}."
    first, second = (f"{share} ({n}) {side}" for side, n, share in zip(sides, fractions, shares, strict=True))
    return f"{subject_of_verb} was {first} and {second}."


def _direction(context: Context, subject: Subject, alone: bool) -> str:
    groups, way = subject.groups, _WAYS[subject.contrast.leading.verdict]
    # A cohort's counts have just named the outcome.
    named = alone or context.case_control or bool(context.verb) or subject.contrast.comparison is None
    against = "" if subject.contrast.row.per else f" than {groups.unexposed_after}"
    # The counts have just named both groups, and long names need not be said again.
    if not alone and subject.contrast.comparison and not context.case_control and len(groups.exposed + against) > _LONG:
        return f"{quantity(context, named)} {was(context)} {way} in the former group"
    return f"{quantity(context, named)} {was(context)} {way} {groups.exposed}{against}"


def _narrow(context: Context, row: Estimate) -> str:
    _, lower, upper = context.style.figures(row)
    return (
        f"the data exclude {plural(context.name())} below {lower} or above {upper} at the {context.style.level} level"
    )


def verdict(context: Context, subject: Subject) -> str | None:
    """The conclusion, for a place that shows its figures beside it."""
    found = subject.contrast.leading
    lead = capitalised(basis_and_people(context, subject, found.row))
    if found.verdict is Verdict.IMPRECISE and not subject.contrast.is_adjusted:  # not that adjusting would help
        return f"The unadjusted estimate was imprecise, and {NO_DIRECTION}."
    match found.verdict:
        case Verdict.HIGHER | Verdict.LOWER:
            return None if _counts_show_it(context, subject) else f"{lead}, {_direction(context, subject, alone=True)}."
        case Verdict.NARROW:
            return f"{lead}, the interval included {context.null} and was narrow: {_narrow(context, found.row)}."
        case Verdict.INCONCLUSIVE:
            return f"{lead}, the interval included {context.null}, so {NO_DIRECTION}."
        case Verdict.IMPRECISE:
            return f"{lead}, the estimate was imprecise, and {NO_DIRECTION}."
        case Verdict.NO_INTERVAL:
            return f"{lead}, no interval can be given because {context.in_design(found.row.reason)}."
        case Verdict.NO_ESTIMATE:
            return f"{lead}, the {context.name()} is not estimable because {context.in_design(found.row.reason)}."


def _opening(context: Context, subject: Subject) -> str:
    """'The unadjusted odds ratio', or 'After adjustment for age, the odds ratio'."""
    row = subject.contrast.row
    name = measure_of(context, subject, row)
    if row.measure == EFFECTIVENESS and not (subject.has_levels or row.per):
        name = f"effectiveness of {subject.exposure.label} against {context.results.outcome}"
    elif subject.contrast.comparison is None:
        step = name.removeprefix(context.name())
        name = f"{for_outcome(context)}{step} {'increase in' if step == ' per unit' else 'of'} {subject.exposure.label}"
    if not subject.contrast.is_adjusted:
        return f"The unadjusted {name}"
    return f"{capitalised(basis_and_people(context, subject, row))}, the {name}"


def result(context: Context, subject: Subject) -> list[str]:
    """The estimate with its figures, then any comment on it."""
    found = subject.contrast.leading
    row, opening = found.row, _opening(context, subject)
    if found.verdict is Verdict.NO_ESTIMATE:
        return [f"{opening} is not estimable because {context.in_design(row.reason)}."]
    estimate, spread = value(context, row), uncertainty(context, row)
    if found.verdict is Verdict.NO_INTERVAL:
        return [f"{opening} was {estimate}, but its interval is undefined because {context.in_design(row.reason)}."]
    if found.extreme and row.table and row.model in COUNTED:
        name = estimate_name(row, context.results.design)
        cause = f"{_why_extreme(context, subject)}, so the {name} is estimated as {estimate} ({spread})."
        return [cause, *filter(None, [verdict(context, subject)])]
    match found.verdict:
        case Verdict.NARROW:
            return [f"{opening} was {estimate} ({spread}).", f"The interval was narrow: {_narrow(context, row)}."]
        case Verdict.INCONCLUSIVE:
            return [f"{opening} was {estimate} ({spread}); the interval included {context.null}, so {NO_DIRECTION}."]
        case Verdict.IMPRECISE:
            return [f"{opening} was {estimate} ({spread}); this estimate was imprecise, and {NO_DIRECTION}."]
    told = f"{opening} was {estimate} ({spread})."
    if not (_counts_show_it(context, subject) or row.measure == EFFECTIVENESS):
        lead, figures = capitalised(basis_and_people(context, subject, row)), named_value(context, subject, row)
        told = f"{lead}, {_direction(context, subject, alone=False)} ({beside(figures, spread)})."
    side = "lower" if row.direction == 1 else "upper"
    borderline = (
        f"The {side} limit is close to {context.null}, so the data are also compatible with almost no difference."
    )
    return [told, borderline] if found.borderline else [told]


def _why_extreme(context: Context, subject: Subject) -> str:
    row, groups, noncase = subject.contrast.row, subject.groups, context.noncase
    exposed_higher = (row.side == 1) != (row.measure == EFFECTIVENESS)
    if row.model in (MATCHED, STRATIFIED):
        unit = "matched set" if row.model == MATCHED else "stratum"
        if context.ratio == RISK_RATIO:
            return (
                f"No {unit} that held both groups had a case {groups.unexposed if exposed_higher else groups.exposed}"
            )
        first, second = (noncase, "case") if exposed_higher else ("case", noncase)
        return f"No {unit} held both a {first} {groups.exposed} and a {second} {groups.unexposed}"
    cells = [(outcome, group) for group in (groups.exposed, groups.unexposed) for outcome in ("case", noncase)]
    empty = [cell for cell, count in zip(cells, subject.comparison.table.cells, strict=True) if not count]
    relevant = [f"{outcome}s {group}" for outcome, group in empty if context.ratio != RISK_RATIO or outcome == "case"]
    return "There were no " + " and no ".join(relevant)


def risk_ratio(context: Context, subject: Subject) -> str | None:
    """Beside an odds ratio, where the outcome is common enough for the two to differ."""
    contrast, row = subject.contrast, subject.contrast.cited_risk_ratio
    if row is None:
        return None
    if row.model != contrast.row.model:
        kind = "crude" if row.model == UNADJUSTED else "matched but otherwise unadjusted"
        alone = (
            "; unlike the adjusted interval, this one excluded 1"
            if row.direction and contrast.row.direction == 0
            else ""
        )
        return f"The {kind} {context.name(RISK_RATIO)} was {stated(context, row)}{alone}."
    opening = (
        "The corresponding" if row.model == UNADJUSTED else f"{capitalised(basis(context, subject, row.model))}, the"
    )
    sentence = f"{opening} {context.name(RISK_RATIO)} was {stated(context, row)}"
    if contrast.risk_ratio_disagrees:
        return (
            f"{sentence}; this interval, which is by another method, {'excluded' if row.direction else 'included'} 1."
        )
    return f"{sentence}."


def _at_odds(main: Estimate, other: Estimate) -> str:
    if main.direction is None or bool(main.direction) == bool(other.direction):
        return ""
    source = "by another method" if main.model in COUNTED else "from another model"
    verb, null = "excluded" if other.direction else "included", MEASURES[other.measure].null
    return f"; unlike the main interval, this one, which is {source}, {verb} {null:g}"


def absolute(context: Context, subject: Subject) -> str | None:
    """Where a risk measure leads: the adjusted risks, and the other of the ratio and the difference."""
    row, groups = subject.contrast.row, subject.groups
    if context.ratio != RISK_RATIO or subject.contrast.comparison is None or row.estimate is None:
        return None
    other_measure = RISK_RATIO if row.measure == RISK_DIFFERENCE else RISK_DIFFERENCE
    other = context.estimates.one(row.exposure, level=row.level, model=row.model, measure=other_measure)
    if other is None or other.lower is None:
        return None
    risks = context.estimates.all(row.exposure, model=row.model, measure=RISK) if row.model not in COUNTED else []
    exposed = next((risk for risk in risks if risk.level == row.level), None)
    if exposed is None or exposed.estimate is None or risks[0].estimate is None:
        return f"The corresponding {context.name(other_measure)} was {stated(context, other)}{_at_odds(row, other)}."
    first, second = context.style.shares((exposed.estimate, 1), (risks[0].estimate, 1))
    both = (
        f"Standardised from logistic regression, the {context.chance} was {first} {groups.exposed} and {second} "
        f"{groups.unexposed_after}"
    )
    if other_measure == RISK_RATIO:
        return f"{both}. The adjusted {context.name(RISK_RATIO)} was {stated(context, other)}{_at_odds(row, other)}."
    return f"{both}, a difference of {stated(context, other)}{_at_odds(row, other)}."
