"""The other measures of the leading analysis, which stand beside its estimate."""

from reportgen.analysis.estimates import COUNTED, MATCHED, STANDARDISED, STRATIFIED, UNADJUSTED, Estimate
from reportgen.analysis.measures import MEASURES, RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.prose.counts import in_each_group
from reportgen.document.prose.names import per_step, plural
from reportgen.document.prose.phrases import among_everyone, lower_first, stated
from reportgen.document.prose.said import Said
from reportgen.findings.adjustment import Movement


def _at_odds(subject: Subject, other: Estimate) -> str:
    if not subject.contrast.disagrees_with(other):
        return ""
    source = "by a different method"
    if other.model not in COUNTED and not (other.method == STANDARDISED and other.measure == RISK_RATIO):
        models = ("Poisson", "logistic") if other.measure == RISK_RATIO else ("logistic", "Poisson")
        source = f"from {models[0]} rather than {models[1]} regression"
        if subject.contrast.logistic_ratio is not None:  # the next sentence names the models
            source = "unlike the main one"
    return f"; this interval, {source}, {_how_it_stands(other)}"


def _how_it_stands(row: Estimate) -> str:
    return f"{'excluded' if row.direction else 'included'} {MEASURES[row.measure].null:g}"


def risk_ratio(context: Context, subject: Subject) -> str | None:
    """Beside an odds ratio, where the outcome is common enough for the two to differ."""
    contrast, row = subject.contrast, subject.contrast.cited_risk_ratio
    if row is None:
        return None
    name = context.name(RISK_RATIO) + (f" {per_step(subject.exposure, context.style)}" if row.per else "")
    if contrast.risk_ratio_varies:
        name += f", averaged over the {context.persons},"
    if row.model == contrast.row.model:
        kind = {UNADJUSTED: "corresponding", MATCHED: MATCHED, STRATIFIED: "pooled"}.get(row.model, "adjusted")
        return f"The {kind} {name} was {stated(context, row)}{_at_odds(subject, row)}."
    kind = "unadjusted" if row.model == UNADJUSTED else "matched but otherwise unadjusted"
    # It may follow a sentence on fewer people.
    step = contrast.adjustment
    who = f" {among_everyone(context, subject, row.n)}" if step and step.needs_same_people and step.incomplete else ""
    return f"The {kind} {name}{who} was {stated(context, row)}."


def other_verdict(context: Context, subject: Subject) -> str | None:
    """For a key result, where the other of the ratio and the difference leads to another conclusion."""
    other = subject.contrast.other_measure
    if other is None or not subject.contrast.disagrees_with(other):
        return None
    stands = _how_it_stands(other)
    return f"The {context.name(other.measure)}, by another method, was {stated(context, other)}; its interval {stands}."


def model_dependence(context: Context, subject: Subject, said: Said) -> str | None:
    """It follows the standardised risks, which a reader would otherwise take for an error."""
    ways = {
        Movement.REVERSED: "on the other side of 1 from",
        Movement.AWAY: "further from 1 than",
        Movement.TOWARDS: "closer to 1 than",
    }
    if (way := subject.contrast.logistic_ratio) is None:
        return None
    if not said.is_new("two models"):
        return f"The ratio of those {plural(context.chance)} is {ways[way]} the Poisson model’s."
    told = (
        f"Those {plural(context.chance)} come from a logistic model, and their ratio is {ways[way]} the Poisson "
        f"model’s {context.name(RISK_RATIO)}"
    )
    return f"{told}, so the size of the ratio depends on the model." if subject.contrast.row.direction else f"{told}."


def absolute(context: Context, subject: Subject, said: Said) -> str | None:
    """Where a risk measure leads: any adjusted risks, and the other of the ratio and the difference."""
    other, risks = subject.contrast.other_measure, subject.contrast.standardised
    if other is None:
        return None
    figures = stated(context, other) + _at_odds(subject, other)
    if risks is None:
        return f"The corresponding {context.name(other.measure)} was {figures}."
    shares = context.style.share(risks[0], 1), context.style.share(risks[1], 1)
    if subject.contrast.row.direction or other.direction:
        shares = context.style.shares((risks[0], 1), (risks[1], 1))
    said.is_new("standardised", subject.anchor)
    both, by_order = in_each_group(subject, shares, said)
    told = f"The standardised {f'{plural(context.chance)} were' if by_order else f'{context.chance} was'} {both}"
    is_untold = subject.contrast.logistic_ratio is None and not subject.contrast.disagrees_with(other)
    every = (contrast for outcome in context.outcomes for contrast in outcome.findings.contrasts)
    is_apart = is_untold and any(each.models_differ_slightly for each in every) and said.is_new("a separate model")
    if other.measure == RISK_RATIO:
        source = ", from a separate Poisson model," * is_apart
        return f"{told}, and the adjusted {context.name(RISK_RATIO)}{source} was {figures}."
    if is_apart:
        told = f"From a separate logistic model, {lower_first(told)}"
    return f"{told}, a difference of {figures}."
