"""The sentences that interpret one comparison. Words are chosen from unrounded values.

Labels may be singular or plural, so none is ever the subject of a verb.
"""

import math

from reportgen.analysis.results import Comparison
from reportgen.analysis.study import stratified_method
from reportgen.core import Interval, Significance
from reportgen.core.values import rejects
from reportgen.document.context import Context, Subject, method_in_prose
from reportgen.document.model.text import capitalised, sentences

NOTABLE_CHANGE = 1.1  # adjustment has moved the estimate if it changes it by this factor
BORDERLINE = 1.05  # a limit within this factor of 1 is "almost no difference"


def interpretation(context: Context, subject: Subject) -> str:
    comparison = subject.comparison
    if comparison.table.empty_margin:
        return f"The odds ratio is not estimable because {in_design(context, comparison.table.empty_margin)}."
    return sentences(
        counts(context, subject),
        _headline(context, subject),
        _compatibility(context, comparison.headline),
        _other_analyses(context, subject),
        heterogeneity(context, subject),
        _risk_ratio(context, subject),
    )


def in_design(context: Context, reason: str) -> str:
    return reason.replace("non-case", context.noncase)


def counts(context: Context, subject: Subject) -> str:
    style, outcome = context.style, context.results.outcome
    (a, b, c, d), (exposed, unexposed) = subject.comparison.table.cells, subject.groups
    if context.case_control and subject.has_levels:
        first, second = context.cases_and_noncases(a, b), context.cases_and_noncases(c, d)
        return f"The study had {first} {exposed}, and {second} {unexposed}."
    if context.case_control:
        cases = f"{style.count(a)} of {style.count(a + c, 'case')} ({style.share(a, a + c)})"
        controls = f"{style.count(b)} of {style.count(b + d, 'control')} ({style.share(b, b + d)})"
        return f"Exposure was present in {cases} and {controls}."
    first, second = (f"{style.share(x, n)} ({style.count(x)} of {style.count(n)})" for x, n in ((a, a + b), (c, c + d)))
    measure = "prevalence of" if context.results.design == "cross-sectional" else "proportion with"
    return f"The {measure} {outcome} was {first} {exposed} and {second} {unexposed}."


def basis(subject: Subject) -> str:
    """What the headline estimate takes into account."""
    analysis, model = subject.comparison.headline.analysis, subject.comparison.adjusted
    if analysis == "adjusted" and model:
        return f"{'within matched sets and ' * model.conditional}after adjustment for {subject.covariates}"
    return {"crude": "without adjustment", "matched": "within matched sets"}.get(analysis, f"within {subject.strata}")


def measure_name(subject: Subject) -> str:
    names = {"crude": "unadjusted", "stratified": "common", "matched": "matched", "adjusted": "adjusted"}
    return f"{names[subject.comparison.headline.analysis]} odds ratio"


def uncertainty(context: Context, interval: Interval) -> str:
    style = context.style
    return f"{style.interval(style.ratios(interval.estimate, interval))}; {style.p(interval.p)}"


def _association(context: Context, subject: Subject) -> str:
    higher = "higher" if subject.comparison.headline.direction == 1 else "lower"
    what = "this level" if subject.has_levels else "exposure"
    return f"{capitalised(basis(subject))}, {what} was associated with {higher} odds of {context.results.outcome}"


def verdict(context: Context, subject: Subject) -> str:
    """The conclusion without its figures."""
    headline = subject.comparison.headline
    if headline.direction is None:
        return f"No interval can be given because {in_design(context, str(headline.reason))}."
    if headline.direction == 0:
        return "The interval includes 1, so the data do not establish the direction of any association."
    return f"{_association(context, subject)}."


def _headline(context: Context, subject: Subject) -> str:
    headline, style, lead = subject.comparison.headline, context.style, capitalised(basis(subject))
    if headline.estimate is None:
        return f"{lead}, the odds ratio is not estimable because {in_design(context, str(headline.reason))}."
    estimate, lower, upper = style.ratios(headline.estimate, headline)
    extreme = headline.estimate in (0, math.inf)
    if headline.direction is None:
        stated = f"is estimated as {'infinite' if headline.estimate else 0}" if extreme else f"was {estimate}"
        undefined = f"its {method_in_prose(headline.method)} interval is undefined because {headline.reason}"
        return f"{lead}, the odds ratio {stated}, but {undefined}."
    if extreme:
        value, side, limit = ("infinite", "lower", lower) if headline.estimate else ("0", "upper", upper)
        return sentences(
            f"{_why_extreme(context, subject)}, so the {measure_name(subject)} is estimated as {value}; "
            f"the {side} {style.level} confidence limit is {limit} ({style.p(headline.p)}).",
            f"{_association(context, subject)}." if headline.direction else None,
        )
    if headline.direction == 0:
        return f"{lead}, the odds ratio was {estimate} ({uncertainty(context, headline)})."
    exposed, unexposed = subject.groups
    return (
        f"{_association(context, subject)}: the odds {exposed} were {estimate} times those {unexposed} "
        f"({uncertainty(context, headline)})."
    )


def _why_extreme(context: Context, subject: Subject) -> str:
    headline, (a, b, c, d) = subject.comparison.headline, subject.comparison.table.cells
    exposed, unexposed = subject.groups
    if headline.analysis != "crude":
        unit = "matched set" if headline.analysis == "matched" else "stratum"
        first, second = (context.noncase, "case") if headline.estimate else ("case", context.noncase)
        if subject.has_levels:
            return f"No {unit} held both a {first} {exposed} and a {second} {unexposed}"
        return f"No {unit} held both an exposed {first} and an unexposed {second}"
    empty = (
        f"cases {exposed}",
        f"{context.noncase}s {exposed}",
        f"cases {unexposed}",
        f"{context.noncase}s {unexposed}",
    )
    return "There were no " + " and no ".join(
        cell for cell, count in zip(empty, (a, b, c, d), strict=True) if not count
    )


def _odds_at(context: Context, limit: float) -> str:
    style = context.style
    if limit in (0, 1, math.inf):
        return {0.0: "odds close to zero", 1.0: "equal odds"}.get(limit, "indefinitely higher odds")
    if limit >= 3 or limit < 0.01:
        return f"{style.ratio(limit)} times the odds"
    return f"{style.percent(abs(limit - 1), 0)} {'higher' if limit > 1 else 'lower'} odds"


def _compatibility(context: Context, interval: Interval) -> str | None:
    if interval.lower is None or interval.upper is None:
        return None
    opening = "The data are compatible with anything from"
    if interval.direction == 0:
        span = f"{_odds_at(context, interval.lower)} to {_odds_at(context, interval.upper)}"
        return f"{opening} {span}, so they do not establish the direction of any association."
    near, far = (interval.lower, interval.upper)[:: interval.direction]
    if 1 / BORDERLINE < near < BORDERLINE and not 1 / 1.25 < far < 1.25:
        return f"{opening} almost no difference to {_odds_at(context, far)}."
    return None


def _other_analyses(context: Context, subject: Subject) -> str | None:
    comparison, primary = subject.comparison, context.results.primary_method
    headline, common = comparison.headline, comparison.stratified
    crude, told = comparison.intervals[primary], []
    if common and common.matched:
        matched = common.intervals[stratified_method(primary)]
        if headline.analysis == "adjusted" and matched.estimate is not None:
            change = _change(matched.estimate, common.conditional_mle, headline, "adjustment")
            told.append(f"Before adjustment the matched odds ratio was {_stated(context, matched)}{change}.")
        told.append(f"Ignoring the matching, the unadjusted odds ratio would be {_stated(context, crude)}.")
    elif headline.analysis != "crude":
        action = "adjustment" if headline.analysis == "adjusted" else "stratification"
        change = _change(crude.estimate, _crude_by_headline_estimator(comparison), headline, action)
        told.append(f"The unadjusted odds ratio was {_stated(context, crude)}{change}.")
    return sentences(*told, failed_model(subject))


def failed_model(subject: Subject) -> str | None:
    model = subject.comparison.adjusted
    if not (model and model.failure):
        return None
    return f"The odds ratio adjusted for {subject.covariates} is not estimable because {model.reason}."


def _stated(context: Context, interval: Interval) -> str:
    figures = context.style.ratios(interval.estimate, interval)
    return f"{'infinite' if interval.estimate == math.inf else figures[0]} ({context.style.interval(figures)})"


def _crude_by_headline_estimator(comparison: Comparison) -> float | None:
    crude, headline = comparison.odds_ratio, comparison.headline
    if headline.analysis == "adjusted" and comparison.adjusted:
        return crude.half_corrected if comparison.adjusted.firth else crude.sample
    return crude.sample if headline.method == "mantel-haenszel" else crude.conditional_mle


def _change(printed: float | None, like_for_like: float | None, headline: Interval, action: str) -> str:
    """Estimators differ on sparse data, so `action` is credited only if the same estimator shows the same change."""
    clause = _movement(printed, headline.estimate, action)
    return clause if clause == _movement(like_for_like, headline.estimate, action) else ""


def _movement(before: float | None, after: float | None, action: str) -> str:
    if not (before and after) or math.inf in (before, after):
        return ""
    if max(after / before, before / after) < NOTABLE_CHANGE:
        return f", so {action} changed the estimate little"
    if (before - 1) * (after - 1) < 0:
        return f", so {action} reversed the direction of the estimate"
    way = "towards" if abs(math.log(after)) < abs(math.log(before)) else "away from"
    return f", so {action} moved the estimate {way} 1"


def heterogeneity(context: Context, subject: Subject) -> str | None:
    common = subject.comparison.stratified
    test = common.tests.get("tarone") if common else None
    # A stricter confidence level must not make this warning rarer.
    if test is None or test.p is None or not rejects(test.p, max(0.05, context.style.alpha)):
        return None
    return (
        f"The odds ratio differed between {subject.strata} (Tarone’s test, {context.style.p(test.p)}), "
        "so one figure may mislead and the strata should be read separately."
    )


def _risk_ratio(context: Context, subject: Subject) -> str | None:
    ratio, style = subject.comparison.risk_ratio, context.style
    if not ratio or ratio.estimate in (None, 0, math.inf) or subject.comparison.headline.analysis != "crude":
        return None
    figures = style.ratios(ratio.estimate, ratio.intervals["koopman"])
    return f"The {context.frequency} ratio was {figures[0]} ({style.interval(figures)})."


def trend(context: Context, subject: Subject) -> str | None:
    exposure, style = subject.exposure, context.style
    if exposure.trend is None:
        return None

    def stated(test: Significance) -> str:
        if test.statistic is None:
            return f"no result, because {in_design(context, str(test.reason))}"
        return f"χ² = {style.fixed(test.statistic, 2)} ({style.p(test.p)})"

    opening = "The test for linear trend across the levels gave"
    if exposure.crude_trend is None:
        return f"{opening} {stated(exposure.trend)}."
    within = "matched sets" if exposure.counts.matched else subject.strata
    return f"{opening} {stated(exposure.trend)} within {within}, and {stated(exposure.crude_trend)} without adjustment."
