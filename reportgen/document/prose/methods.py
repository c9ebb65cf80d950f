"""The paper's statistical paragraph: what its own tables and sentences used, and no more."""

import re
from collections.abc import Iterator

from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED, Model
from reportgen.analysis.measures import EFFECTIVENESS, ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY, stratified_method
from reportgen.core import INTERVAL_METHODS, TESTS
from reportgen.data.counts import Term
from reportgen.document.context import Context
from reportgen.document.model.text import capitalised, cite, listed, sentences, spelled
from reportgen.document.prose.names import plural
from reportgen.document.prose.sampling import variance
from reportgen.document.tables.characteristics import characteristics_methods
from reportgen.version import __version__

ESTIMATORS = {
    "sample": "the ratio of cross-products",
    "half_corrected": "the ratio of cross-products with ½ added to each cell",
    "conditional_mle": "conditional maximum likelihood",
}


def own_test(method: str) -> str:
    test = INTERVAL_METHODS[method].test
    return TESTS[test].variant if test and test in TESTS else "the z test of the log odds ratio"


def statistical_paragraph(context: Context) -> str:
    return sentences(
        _effectiveness(context),
        _unadjusted(context),
        _strata(context),
        *_models(context),
        _splines(context),
        variance(context),
        _trend(context),
        _subgroups(context),
        _fractions(context),
        characteristics_methods(context),
        missing_values(context),
        _tests(context),
        f"Analyses used reportgen {__version__}.",
    )


def _risk_ratios_cited(context: Context) -> set[str]:
    """The models of those that the paper gives beside odds ratios."""
    told = (
        found
        for outcome in context.outcomes
        for found in (*outcome.findings.told_in_full, *outcome.findings.key_results)
    )
    cited = set()
    for found in told:
        cited |= {row.model for each in found.differences for row in each.risk_ratios}
        if not (found.is_single and found.differences):
            cited |= {row.model for contrast in found.contrasts if (row := contrast.cited_risk_ratio)}
    return cited


def _intervals(context: Context) -> str:
    return f"{context.style.level} confidence intervals (CIs)"


def _effectiveness(context: Context) -> str | None:
    return f"Effectiveness is 1 minus the {context.name(context.ratio)}." if context.measure == EFFECTIVENESS else None


def _unadjusted(context: Context) -> str | None:
    results = context.results
    if results.sampling or not context.tabled or context.all_matched:
        return None
    koopman = f"Koopman’s score method{cite('koopman')}"
    ratios, differences = (plural(context.name(measure)) for measure in (RISK_RATIO, RISK_DIFFERENCE))
    if context.ratio == RISK_RATIO:
        test = "the N − 1" if context.measure == RISK_DIFFERENCE else "Pearson’s"
        return (
            f"Unadjusted {ratios} are given with {_intervals(context)} by {koopman}, and {differences} with "
            f"Miettinen–Nurminen intervals;{cite('miettinen-nurminen')} their {context.style.p_heading}s are from "
            f"{test} chi-square test."
        )
    method = INTERVAL_METHODS[results.primary_method]
    estimator = "" if method.estimate == "sample" else f", estimated by {ESTIMATORS[method.estimate]},"
    beside = UNADJUSTED in _risk_ratios_cited(context)
    return sentences(
        f"Unadjusted odds ratios{estimator} are given with {_intervals(context)} by {method.variant}"
        f"{cite(*method.references)} and {context.style.p_heading}s from {own_test(results.primary_method)}.",
        f"Unadjusted {ratios} have intervals by {koopman}." if beside else None,
    )


def _strata(context: Context) -> str | None:
    analyses = [subject.comparison.stratified for subject in context.tabled if subject.comparison.stratified]
    if not analyses:
        return None
    units = listed([name for name, used in (("strata", context.stratified), ("matched sets", context.matched)) if used])
    method, haenszel = (
        stratified_method(context.results.primary_method),
        f"the Mantel–Haenszel method{cite('mantel-haenszel')}",
    )
    intervals = _intervals(context) if context.all_matched else "intervals"
    if context.ratio == RISK_RATIO:
        estimated = f"Estimates within {units} were pooled by {haenszel}, with {intervals} from the variances of "
        estimated += f"Greenland and Robins{cite('greenland-robins')} and of Sato.{cite('sato')}"
    elif method == "mantel-haenszel":
        estimated = (
            f"Odds ratios within {units} were pooled by {haenszel}, with Robins–Breslow–Greenland "
            f"{intervals}.{cite('robins')}"
        )
    else:
        computed = [common for common in analyses if not common.reason] or analyses
        forms = {
            f"the exact conditional mean and variance{cite('breslow-day')}"
            if common.exact_moments
            else f"Gart’s approximation{cite('gart-1970')}"
            for common in computed
        }
        ways = {"exact": f"exact {intervals}", "mid-p": f"mid-P {intervals}"}
        way = ways.get(method, f"Cornfield {intervals} from {' or '.join(sorted(forms))}")
        estimated = f"Odds ratios within {units} were estimated by conditional maximum likelihood, with {way}."
    pooled = bool(_risk_ratios_cited(context) & {STRATIFIED, MATCHED})
    names = {
        "tarone": f"the Breslow–Day test with Tarone’s correction{cite('breslow-day', 'tarone')}",
        CONDITIONAL_HOMOGENEITY: "a conditional form of the Breslow–Day test",
        "wald": "a Wald test",
    }
    tests = dict.fromkeys(
        names[t.method] for t in context.results.tests or () if t.kind == "homogeneity" and t.p is not None
    )
    return sentences(
        estimated,
        f"{capitalised(plural(context.name(RISK_RATIO)))} were pooled by {haenszel}." if pooled else None,
        f"Homogeneity across strata was assessed by {' or '.join(tests)}." if tests else None,
    )


def _term(term: Term) -> str:
    if term.knots:
        return f"{term.name} (spline)"
    return term.name if term.categories else f"{term.name} (linear)"


def _adjusted_for(context: Context, model: Model) -> str:
    terms = list(map(_term, model.terms))
    if model.mutual and len(context.results.exposures) > 1:
        terms = [*terms[: 1 - len(context.results.exposures)], "every other exposure"]
    return listed(terms)


def _regression(context: Context, models: list[Model]) -> str:
    """How the regressions were fitted."""
    sampled, conditional = context.results.sampling is not None, any(model.conditional for model in models)
    intervals = "intervals" if context.tabled and not sampled else _intervals(context)
    adjusted = "" if any(model.model in COUNTED for model in models) else "adjusted "
    if not adjusted and context.tabled and not sampled:
        adjusted = "other "
    if context.ratio == RISK_RATIO:
        ratios = capitalised(adjusted + plural(context.name(RISK_RATIO)))
        robust = (
            f"with Wald {intervals} and tests" if sampled else f"with a robust variance, and Wald {intervals} and tests"
        )
        standardised = (
            f"{capitalised(('' if sampled else 'adjusted ') + plural(context.frequency))} and their differences "
            "were standardised from "
            "logistic "
            "regression, with delta-method intervals."
        )
        return sentences(
            f"{ratios} came from Poisson regression {robust}.{cite('zou')}",
            standardised if context.tabled and (sampled or any(model.terms for model in models)) else None,
        )
    firth = {model.exposure for model in models if model.firth}
    penalty = f" with Firth’s penalty{cite('firth')}" if firth else ""
    if firth and len(firth) < len({model.exposure for model in models}):
        penalty += f" for {listed([exposure.label for exposure in context.results.exposures if exposure.id in firth])}"
    inference = (
        f"Wald {intervals} and tests" if sampled else f"profile-likelihood {intervals} and likelihood-ratio tests"
    )
    kind = "conditional logistic regression" if conditional else "logistic regression"
    return f"{capitalised(f'{adjusted}odds ratios')} came from {kind}{penalty}, with {inference}."


def _models(context: Context) -> Iterator[str]:
    models = [model for exposure in context.results.exposures for model in context.models.all(exposure.id)]
    if not models:
        return
    yield _regression(context, models)
    labels = {exposure.id: exposure.label for exposure in context.results.exposures}
    ways: dict[tuple[str, str], list[str]] = {}
    for model in (model for model in models if model.terms):
        label = model.label or model.model.replace("_", " ")
        name = (
            capitalised(label) if label.casefold().startswith("model") else f"The {label.removesuffix(' model')} model"
        )
        if re.search(r" and |,|^\w{1,3}$", label):
            name = f"The “{label}” model"
        several = sum(other.exposure == model.exposure and other.model not in COUNTED for other in models) > 1
        ways.setdefault((name if several else "The model", _adjusted_for(context, model)), []).append(
            labels[model.exposure or ""]
        )
    for (name, terms), exposures in ways.items():
        usual = len(exposures) == len(labels) or (len(exposures) > 3 and len(exposures) > len(labels) / 2)
        which = "" if usual else f" for {listed(exposures)}"
        unless = ", except as stated" if usual and len(exposures) < len(labels) else ""
        if (name, which, terms) == ("The model", "", "every other exposure"):
            name, terms = "Each exposure was", "the others"
        yield f"{name}{which} adjusted for {terms}{unless}."
    if context.results.sampling and _risk_ratios_cited(context):
        yield f"{capitalised(plural(context.name(RISK_RATIO)))} came from Poisson regression.{cite('zou')}"


def _splines(context: Context) -> str | None:
    models = context.results.models or ()
    curves = {
        e.label: len(e.continuous.knots) for e in context.results.exposures if e.continuous and e.continuous.knots
    }
    as_exposure = bool(curves)
    curves |= {term.name: len(term.knots) for model in models for term in model.terms if term.knots}
    if not curves:
        return None
    named = listed([f"{label} ({spelled(count)} knots)" for label, count in curves.items()])
    intervals = (
        ", with Wald intervals" if as_exposure and context.ratio == ODDS_RATIO and not context.results.sampling else ""
    )
    return f"Restricted cubic splines{cite('harrell')} were used for {named}{intervals}."


def _trend(context: Context) -> str | None:
    trends = [found.trend.test for found in context.findings.exposures if found.trend]
    if not trends:
        return None
    ways = {
        "cochran-armitage": f"the Cochran–Armitage test{cite('armitage')}",
        "mantel": f"Mantel’s test{cite('mantel')}",
    }
    crude = [found.trend.unadjusted for found in context.findings.exposures if found.trend and found.trend.unadjusted]
    used = dict.fromkeys(
        ways.get(test.method, "entering the scores in the model as one linear term") for test in (*trends, *crude)
    )
    ordered = [exposure for exposure in context.results.exposures if exposure.counts.scores]
    given = [
        f"{', '.join(map(context.style.value, scores))} for {exposure.label}"
        for exposure in ordered
        if (scores := exposure.counts.scores) and scores != tuple(range(len(scores)))
    ]
    scores_used = f"scores of {listed(given)}" if given else "equally spaced scores"
    if given and len(given) < len(ordered):
        scores_used += ", and otherwise equal spacing"
    curved = any(found.trend and found.trend.non_linearity for found in context.findings.exposures)
    departure = ", and non-linearity by comparing the linear term with separate levels" if curved else ""
    slopes = (context.estimates.all(test.exposure, model=test.model, level=None) for test in trends)
    if curved and context.ratio != ODDS_RATIO and any(row.measure == ODDS_RATIO for own in slopes for row in own):
        departure += " in a logistic model"
    return f"Trend over ordered levels ({scores_used}) was tested by {' or '.join(used)}{departure}."


def _subgroups(context: Context) -> str | None:
    tests = [test for found in context.findings.exposures for test in found.interactions]
    if not tests:
        return None
    names = {"likelihood-ratio": "a likelihood-ratio test", "wald": "a Wald test", "cochran-q": "Cochran’s Q"}
    by = " or ".join(dict.fromkeys(names[test.method] for test in tests))
    if all(test.model in (UNADJUSTED, STRATIFIED) for test in tests) and not context.results.models:
        return f"The analysis was repeated within each subgroup, and interaction was assessed by {by}."
    return (
        "Subgroup estimates came from adding the subgroup and its product with the exposure to the model; "
        f"interaction was assessed by {by}."
    )


def _fractions(context: Context) -> str | None:
    if not context.results.attributable:
        return None
    ratio = context.name(ODDS_RATIO if context.case_control else RISK_RATIO)
    if context.results.sampling:
        return f"Attributable fractions were derived from the {ratio}."
    return (
        f"Attributable fractions were derived from the {ratio}, with a delta-method interval for the population "
        f"fraction.{cite('greenland-1987')}"
    )


def missing_values(context: Context) -> str | None:
    def lost(outcome: Context) -> bool:
        flow = outcome.results.flow
        rows = [contrast.row for contrast in outcome.findings.contrasts if contrast.row.model in COUNTED]
        subgroups = (group.missing for exposure in outcome.results.exposures for group in exposure.subgroups or ())
        return flow is not None and (
            any(exposure.missing for exposure in outcome.results.exposures)
            or any(row.n < flow.analysed for row in rows if row.method != "profile")
            or any(subgroups)
        )

    if any(map(lost, context.outcomes)) or any(model.incomplete for model in context.results.models or ()):
        return f"{capitalised(context.persons)} with a missing value were left out of the analyses that needed it."
    return None


def _tests(context: Context) -> str:
    count = sum(row.leading and row.p is not None for row in context.results.estimates or ())
    ways = {
        "holm": f"Holm’s method{cite('holm')}",
        "fdr": f"Benjamini and Hochberg’s false discovery rate (FDR){cite('benjamini-hochberg')}",
    }
    if method := context.results.multiplicity:
        which = (
            f"the {spelled(count)} main {context.style.p_heading}s were"
            if count > 1
            else f"the main {context.style.p_heading} was"
        )
        return f"Tests were two-sided, and {which} also adjusted by {ways[method]}."
    return (
        "Tests were two-sided, with no correction for multiple comparisons." if count > 1 else "Tests were two-sided."
    )
