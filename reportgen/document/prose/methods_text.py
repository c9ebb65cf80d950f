"""The statistical methods, written from what was run."""

from reportgen.analysis.estimates import ADJUSTED, MATCHED, STRATIFIED
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY, stratified_method
from reportgen.core import INTERVAL_METHODS, TESTS
from reportgen.document.context import Context
from reportgen.document.model.text import cite, listed, sentences, unbroken
from reportgen.document.prose.names import method_in_prose
from reportgen.version import __version__

_N_MINUS_1 = unbroken("N − 1")
ESTIMATORS = {
    "sample": "the ratio of cross-products",
    "half_corrected": "the ratio of cross-products with ½ added to each cell",
    "conditional_mle": "conditional maximum likelihood",
}


def paragraphs(context: Context) -> list[str]:
    written = (
        sentences(
            _primary(context),
            _risks(context),
            _zero_cells(context),
            _missing(context),
            f"Analyses used reportgen {__version__}.",
        ),
        sentences(_strata(context), _trend(context), _levels(context), _regression(context)),
        sentences(_comparison(context), _e_values(context)),
    )
    return [paragraph for paragraph in written if paragraph]


def own_test(method: str) -> str:
    test = INTERVAL_METHODS[method].test
    return TESTS[test].variant if test and test in TESTS else "the z test of the log odds ratio"


def _primary(context: Context) -> str:
    results = context.results
    method = INTERVAL_METHODS[results.primary_method]
    test = cite(TESTS[method.test].reference) if method.test and method.test in TESTS else ""
    return (
        f"Unadjusted odds ratios for {results.outcome} were estimated by {ESTIMATORS[method.estimate]}, with "
        f"{context.style.level} confidence intervals (CIs) by {method.variant}.{cite(*method.references)} "
        f"Each interval is reported with the {context.style.p_heading} of the test that it inverts, here "
        f"{own_test(results.primary_method)}.{test} All tests were two-sided"
        f"{', and none was corrected for multiple comparisons' * (len(context.subjects) > 1)}."
    )


def _risks(context: Context) -> str | None:
    if context.case_control:
        return None
    name = context.frequency
    return (
        f"Intervals for {name} ratios were by Koopman’s score method{cite('koopman')} and for {name} differences by "
        f"the Miettinen–Nurminen score method,{cite('miettinen-nurminen')} with Katz’s{cite('katz')} and "
        f"Newcombe’s{cite('newcombe')} intervals for comparison."
    )


def _zero_cells(context: Context) -> str:
    if INTERVAL_METHODS[context.results.primary_method].estimate == "half_corrected":
        return "The ½ was added whether or not a cell was zero."
    return "No constant was added to zero cells in the primary analysis."


def _missing(context: Context) -> str:
    if context.results.flow is None:
        return "Counts were analysed as supplied, with no imputation."
    return "Participants with a missing value were left out of the analyses that needed it, with no imputation."


def _strata(context: Context) -> str | None:
    analyses = [subject.comparison.stratified for subject in context.subjects if subject.comparison.stratified]
    if not analyses:
        return None
    method = stratified_method(context.results.primary_method)
    units = listed([name for name, used in (("strata", context.stratified), ("matched sets", context.matched)) if used])
    forms = []
    computed = [common for common in analyses if not common.reason] or analyses
    if not all(common.exact_moments for common in computed):
        forms.append(f"Gart’s extension{cite('gart-1970')}")
    if any(common.exact_moments for common in computed):
        where = " where that approximation was not accurate" if forms else ""
        forms.append(f"the exact conditional mean and variance{cite('breslow-day')}{where}")
    ways = {
        "mantel-haenszel": f"the Mantel–Haenszel method{cite('mantel-haenszel')} with the Robins–Breslow–Greenland "
        f"variance{cite('robins')}",
        "cornfield": f"Cornfield’s continuity-corrected method (using {', or '.join(forms)})",
        "exact": "the exact conditional method",
        "mid-p": "the conditional mid-P method",
    }
    estimate = "" if method == "mantel-haenszel" else " by conditional maximum likelihood, with its interval"
    others = listed([way for name, way in ways.items() if name != method])
    return sentences(
        f"The odds ratio common to the {units} was estimated{estimate} by {ways[method]}.",
        f"For comparison, intervals were also computed by {others}.",
        "Association was also assessed by the Cochran–Mantel–Haenszel test, with and without continuity correction.",
        f"For pairs this is McNemar’s test,{cite('mcnemar')} which was also computed exactly."
        if any(common.pairs for common in analyses)
        else None,
        f"Homogeneity across strata was assessed by the Breslow–Day test,{cite('breslow-day')} with and without "
        f"Tarone’s correction.{cite('tarone')}"
        if any("tarone" in common.tests and common.tests["tarone"].p is not None for common in analyses)
        else None,
        "Where the strata were too small for that test, the same statistic was formed from exact conditional moments."
        if any(CONDITIONAL_HOMOGENEITY in common.tests for common in analyses)
        else None,
        f"{units.capitalize()} in which exposure or outcome did not vary contribute nothing to the odds ratio.",
        None
        if context.case_control
        else f"Mantel–Haenszel {context.frequency} ratios and differences used the variances of Greenland and "
        f"Robins{cite('greenland-robins')} and of Sato.{cite('sato')}",
    )


def _trend(context: Context) -> str | None:
    ordered = [exposure for exposure in context.results.exposures if exposure.counts.scores]
    if not ordered:
        return None
    given = [
        f"{', '.join(map(context.style.as_given, scores))} for {exposure.label}"
        for exposure in ordered
        if (scores := exposure.counts.scores) and scores != tuple(range(len(scores)))
    ]
    scores_used = f"scores of {listed(given)}" if given else "equally spaced scores"
    if given and len(given) < len(ordered):
        scores_used += ", and equally spaced scores otherwise"
    within = "matched sets" if context.matched and not context.stratified else "strata"
    extension = f" and, within {within}, Mantel’s extension{cite('mantel')}" * any(e.crude_trend for e in ordered)
    test = f"the Cochran–Armitage test{cite('armitage')}{extension}"
    in_model = any(row.kind == "trend" and row.model == ADJUSTED for row in context.results.tests or ())
    return sentences(
        f"Trend across ordered levels was assessed by {test}, with {scores_used}.",
        "The odds ratio for trend came from a logistic regression with the scores as one linear term"
        + (", whose likelihood-ratio test was the adjusted test for trend." if in_model else "."),
    )


def _levels(context: Context) -> str | None:
    tests = [test for test in context.results.tests or () if test.kind in ("overall", "non-linearity")]
    if not tests:
        return None
    curved = " (overall) and with the linear term (non-linearity)" if any(t.kind != "overall" for t in tests) else ""
    conditional = ", conditional on any strata or sets," if any(t.model in (STRATIFIED, MATCHED) for t in tests) else ""
    return (
        f"Likelihood-ratio tests compared a logistic regression on an exposure’s separate levels{conditional} with one "
        f"without the exposure{curved}."
    )


def _regression(context: Context) -> str | None:
    fitted: dict[str, list[str]] = {}
    failed: dict[str, list[str]] = {}
    for found in context.findings.exposures:
        if model := found.contrasts[0].model:
            terms = listed([f"{term.name} ({'categorical' if term.categories else 'linear'})" for term in model.terms])
            kind = "conditional logistic regression" if model.conditional else "logistic regression"
            penalty = f" with Firth’s penalty{cite('firth')}" if model.firth else ""
            group = fitted if found.model == ADJUSTED else failed
            group.setdefault(f"for {terms} by {kind}{penalty}", []).append(found.exposure.label)
    return sentences(
        *(f"Odds ratios for {listed(labels)} were adjusted {model}." for model, labels in fitted.items()),
        *(
            f"For {listed(labels)}, adjustment {model} gave no odds ratio between groups."
            for model, labels in failed.items()
        ),
        "Adjusted estimates are reported with profile-likelihood intervals and likelihood-ratio tests, and with Wald "
        "intervals for comparison."
        if fitted
        else None,
        "Participants whose outcome a model predicted perfectly carry no information about its other terms, and were "
        "left out of it."
        if any(model.predicted for model in context.results.models or ())
        else None,
    )


def _comparison(context: Context) -> str:
    others = context.results.methods[1:]
    named = [f"{method_in_prose(method)}{cite(*INTERVAL_METHODS[method].references)}" for method in others]
    tests = [
        f"Pearson’s,{cite('pearson')} Yates’s{cite('yates')} and the {_N_MINUS_1} chi-square tests{cite('campbell')}"
    ]
    tests.append(
        f"Fisher’s,{cite('fisher')} the mid-P{cite('lancaster')} and Blaker’s{cite('blaker')} conditional tests"
    )
    computed = any(s.comparison.coverage and s.comparison.coverage.methods for s in context.subjects)
    return sentences(
        f"To assess sensitivity to the choice of method, unadjusted intervals were also computed by the "
        f"{listed(named)} method{'s' * (len(named) > 1)}, and judged by Fleiss’s criteria.{cite('fleiss')}"
        if others
        else None,
        "The exact interval is the conditional one with equal tails." if "exact" in others else None,
        f"Each table was also examined with {', and with '.join(tests)}.",
        "Coverage was computed exactly, by enumerating the tables with the observed margins." if computed else None,
    )


def _e_values(context: Context) -> str | None:
    if not any(subject.comparison.e_value for subject in context.subjects):
        return None
    return f"Sensitivity to unmeasured confounding was summarised by the E-value.{cite('vanderweele-ding')}"
