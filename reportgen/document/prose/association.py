"""One comparison's counts and its leading estimate."""

from reportgen.analysis.estimates import MATCHED, STRATIFIED, UNADJUSTED
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, sentences
from reportgen.document.prose.names import estimate_name, method_in_prose
from reportgen.document.prose.phrases import basis_and_people, stated, uncertainty, value
from reportgen.findings.association import Verdict

NO_DIRECTION = "the data do not establish the direction of any association"


def counts(context: Context, subject: Subject) -> str:
    style, groups, contrast = context.style, subject.groups, subject.contrast
    a, b, c, d = subject.comparison.table.cells
    if context.case_control and subject.has_levels:
        first, second = context.cases_and_noncases(a, b), context.cases_and_noncases(c, d)
        return f"There were {first} {groups.exposed}, and {second} {groups.unexposed}."
    fractions = ((a, a + c), (b, b + d)) if context.case_control else ((a, a + b), (c, c + d))
    contrasted = contrast.row.direction or contrast.opposes_crude
    shares = style.shares(*fractions) if contrasted else [style.share(*fraction) for fraction in fractions]
    first, second = (
        f"{share} ({style.count(part)} of {style.count(whole)})"
        for share, (part, whole) in zip(shares, fractions, strict=True)
    )
    the = "The crude" if contrast.is_adjusted or contrast.heterogeneity else "The"
    if not context.case_control:
        measure = f"{context.frequency} of {context.results.outcome}"
        return f"{the} {measure} was {first} {groups.exposed} and {second} {groups.unexposed_after}."
    if groups.exposed.startswith("among "):
        who = groups.exposed.removeprefix("among ")
        return f"{the} proportion of {who} was {first} among cases and {second} among controls."
    return f"{the} proportion {groups.exposed} was {first} among cases and {second} among controls."


def _direction(context: Context, subject: Subject) -> str:
    groups, way = subject.groups, "higher" if subject.contrast.leading.verdict is Verdict.HIGHER else "lower"
    return f"the odds of {context.results.outcome} were {way} {groups.exposed} than {groups.unexposed_after}"


def _narrow(context: Context) -> str:
    return f"at the {context.style.level} level, the data exclude odds ratios beyond its limits"


def verdict(context: Context, subject: Subject) -> str:
    """The conclusion, for a place that shows its figures beside it."""
    found = subject.contrast.leading
    lead = capitalised(basis_and_people(context, subject, found.row))
    match found.verdict:
        case Verdict.HIGHER | Verdict.LOWER:
            return f"{lead}, {_direction(context, subject)}."
        case Verdict.NARROW:
            return f"{lead}, the interval includes 1 and is narrow: {_narrow(context)}."
        case Verdict.INCONCLUSIVE:
            return f"{lead}, the interval includes 1, so {NO_DIRECTION}."
        case Verdict.IMPRECISE:
            return f"{lead}, the estimate was imprecise, and {NO_DIRECTION}."
        case Verdict.NO_INTERVAL:
            return f"{lead}, no interval can be given because {context.in_design(found.row.reason)}."
        case Verdict.NO_ESTIMATE:
            return f"{lead}, the odds ratio is not estimable because {context.in_design(found.row.reason)}."


def result(context: Context, subject: Subject) -> str:
    """The conclusion with its figures."""
    found = subject.contrast.leading
    row, lead = found.row, capitalised(basis_and_people(context, subject, found.row))
    if found.verdict is Verdict.NO_ESTIMATE:
        return verdict(context, subject)
    estimate, spread = value(context, row), uncertainty(context, row)
    if found.verdict is Verdict.NO_INTERVAL:
        undefined = f"its {method_in_prose(row.method)} interval is undefined because {row.reason}"
        return f"{lead}, the odds ratio was {estimate}, but {undefined}."
    if found.extreme:
        name = estimate_name(row, context.results.design)
        cause = f"{_why_extreme(context, subject)}, so the {name} is estimated as {estimate} ({spread})."
        return sentences(cause, verdict(context, subject))
    match found.verdict:
        case Verdict.NARROW:
            return f"{lead}, the odds ratio was {estimate} ({spread}). The interval is narrow: {_narrow(context)}."
        case Verdict.INCONCLUSIVE:
            return f"{lead}, the odds ratio was {estimate} ({spread}), so {NO_DIRECTION}."
        case Verdict.IMPRECISE:
            return f"{lead}, the estimate was imprecise (odds ratio {estimate}, {spread}), and {NO_DIRECTION}."
    side = "lower" if found.verdict is Verdict.HIGHER else "upper"
    return sentences(
        f"{lead}, {_direction(context, subject)} (odds ratio {estimate}, {spread}).",
        f"The {side} limit is close to 1, so the data are also compatible with almost no difference."
        if found.borderline
        else None,
    )


def _why_extreme(context: Context, subject: Subject) -> str:
    row, groups, noncase = subject.contrast.row, subject.groups, context.noncase
    if row.model in (MATCHED, STRATIFIED):
        unit = "matched set" if row.model == MATCHED else "stratum"
        first, second = (noncase, "case") if row.estimate else ("case", noncase)
        return f"No {unit} held both a {first} {groups.exposed} and a {second} {groups.unexposed}"
    cells = [f"{outcome}s {group}" for group in (groups.exposed, groups.unexposed) for outcome in ("case", noncase)]
    empty = [cell for cell, count in zip(cells, subject.comparison.table.cells, strict=True) if not count]
    return "There were no " + " and no ".join(empty)


def risk_ratio(context: Context, subject: Subject) -> str | None:
    contrast, row = subject.contrast, subject.contrast.risk_ratio
    if row is None or row.lower is None or (contrast.leading.extreme and row.estimate == contrast.row.estimate):
        return None
    if row.model != contrast.row.model:
        kind = "crude" if row.model == UNADJUSTED else "matched but otherwise unadjusted"
        sentence = f"The {kind} {context.measure(row)} was {stated(context, row)}."
        return sentence if contrast.common_outcome else None
    kind = "" if row.model == UNADJUSTED else "Mantel–Haenszel "
    sentence = f"The {kind}{context.measure(row)} was {stated(context, row)}"
    if contrast.risk_ratio_disagrees:
        return (
            f"{sentence}; this interval, which is by another method, {'excludes' if row.direction else 'includes'} 1."
        )
    return f"{sentence}."
