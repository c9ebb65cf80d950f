"""How tables, strata and matched sets were analysed."""

from collections.abc import Sequence

from reportgen.analysis.comparisons import Stratified
from reportgen.analysis.estimates import MATCHED, STRATIFIED, UNADJUSTED
from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY, homogeneity_of, stratified_method
from reportgen.core import INTERVAL_METHODS, TESTS
from reportgen.document.context import Context
from reportgen.document.model.text import capitalised, cite, listed, sentences
from reportgen.document.prose.homogeneity import is_on_the_odds
from reportgen.document.prose.methods.in_use import both_measures, first_intervals, risk_ratios_beside
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import lower_first

ESTIMATORS = {
    "sample": "the ratio of cross-products",
    "half_corrected": "the ratio of cross-products with ½ added to each cell",
    "conditional_mle": "conditional maximum likelihood",
}


def own_test(method: str) -> str:
    test = INTERVAL_METHODS[method].test
    return TESTS[test].variant if test and test in TESTS else "the z test of the log odds ratio"


def unadjusted(context: Context) -> str | None:
    results = context.results
    if results.sampling or not context.tabled or context.all_matched:
        return None
    koopman = f"Koopman’s score method{cite('koopman')}"
    ratios, differences = (plural(context.name(measure)) for measure in (RISK_RATIO, RISK_DIFFERENCE))
    which = " for categorical exposures" if len(context.tabled) < len(context.subjects) else ""
    if context.ratio == RISK_RATIO:
        ways = [(ratios, koopman), (differences, f"the Miettinen–Nurminen method{cite('miettinen-nurminen')}")]
        (main, way), (other, other_way) = ways[::-1] if context.measure == RISK_DIFFERENCE else ways
        test = "the N − 1" if context.measure == RISK_DIFFERENCE else "Pearson’s"
        return sentences(
            f"Unadjusted {main}{which} are given with {first_intervals(context)} by {way} and "
            f"{context.style.p_heading}s "
            f"from {test} chi-square test.",
            f"Unadjusted {other} have intervals by {other_way}." if UNADJUSTED in both_measures(context) else None,
        )
    method = INTERVAL_METHODS[results.primary_method]
    estimator = "" if method.estimate == "sample" else f", estimated by {ESTIMATORS[method.estimate]},"
    beside = any(row.method == "koopman" for row in risk_ratios_beside(context))
    return sentences(
        f"Unadjusted odds ratios{which}{estimator} are given with {first_intervals(context)} by {method.variant}"
        f"{cite(*method.references)} and {context.style.p_heading}s from {own_test(results.primary_method)}.",
        f"Unadjusted {ratios} have intervals by {koopman}." if beside else None,
    )


def _homogeneity(context: Context, analyses: Sequence[Stratified]) -> str | None:
    main = [c.homogeneity for outcome in context.outcomes for c in outcome.findings.contrasts if c.homogeneity]
    # Each method, and whether it is of the odds ratios in a study of another measure.
    used = dict.fromkeys((test.method, is_on_the_odds(context, test)) for test in main if test.p is not None)
    differ = any(subject.contrast.between_strata for subject in context.subjects)
    if context.measure == RISK_DIFFERENCE and (differ or any(test.p is None for test in main)):
        on_odds = (homogeneity_of(common, ODDS_RATIO) for common in analyses if not (common.matched or common.reason))
        used |= dict.fromkeys((method, True) for method, test in on_odds if test.p is not None)
    if not used:
        return None
    names = {
        "tarone": f"the Breslow–Day test with Tarone’s correction{cite('breslow-day', 'tarone')}",
        CONDITIONAL_HOMOGENEITY: "a conditional form of the Breslow–Day test",
        "wald": "a Wald test",
    }
    if used.keys() == {("tarone", False), (CONDITIONAL_HOMOGENEITY, False)}:
        told = f"{names['tarone']} or, with many small strata, by a conditional form of it"
    else:
        told = ", and by ".join(names[method] + " (on the odds ratios)" * is_of_odds for method, is_of_odds in used)
    return f"Homogeneity across strata was assessed by {told}."


def within_strata(context: Context) -> str | None:
    analyses = [subject.comparison.stratified for subject in context.tabled if subject.comparison.stratified]
    if not analyses:
        return None
    units = listed([name for name, used in (("strata", context.stratified), ("matched sets", context.matched)) if used])
    method, haenszel = (
        stratified_method(context.results.primary_method),
        f"the Mantel–Haenszel method{cite('mantel-haenszel')}",
    )
    intervals = first_intervals(context) if context.all_matched else "intervals"
    if context.ratio == RISK_RATIO:
        variances = {
            RISK_RATIO: f"Greenland and Robins’s variance{cite('greenland-robins')}",
            RISK_DIFFERENCE: f"Sato’s variance{cite('sato')}",
        }
        used = variances[RISK_DIFFERENCE if context.measure == RISK_DIFFERENCE else RISK_RATIO]
        if both_measures(context) & {STRATIFIED, MATCHED}:
            used = f"{variances[RISK_RATIO]} for ratios and {variances[RISK_DIFFERENCE]} for differences"
        estimated = f"Estimates within {units} were pooled by {haenszel}, with {intervals} and z tests from {used}."
    elif method == "mantel-haenszel":
        estimated = (
            f"Odds ratios within {units} were pooled by {haenszel}, with Robins–Breslow–Greenland "
            f"{intervals}{cite('robins')} and z tests."
        )
    else:
        computed = [common for common in analyses if not common.reason] or analyses
        forms = {
            f"the exact conditional mean and variance{cite('breslow-day')}"
            if common.exact_moments
            else f"Gart’s approximation{cite('gart-1970')}"
            for common in computed
        }
        ways = {
            "exact": f"exact {intervals} and tests (doubling the smaller tail)",
            "mid-p": f"mid-P {intervals} and tests",
        }
        cornfield = f"Cornfield {intervals} from {' or, where strata were sparse, '.join(sorted(forms))}"
        is_exact = all(common.exact_moments for common in computed)  # Gart's variance is not Mantel and Haenszel's
        tested = "Mantel–Haenszel tests" if is_exact else "score tests with the same variance"
        way = ways.get(method, f"{cornfield}, and continuity-corrected {tested}")
        estimated = f"Odds ratios common to the {units} were estimated by conditional maximum likelihood, with {way}."
        if context.all_matched and any(model.terms and not model.sensitivity for model in context.results.models or ()):
            estimated = f"Without covariates, {lower_first(estimated)}"
    pooled = any(row.method == "mantel-haenszel" for row in risk_ratios_beside(context))
    has_regression = context.matched and any(model.terms for model in context.results.models or ())
    unless = "; where the text says so, one regression on all the levels was used instead" * bool(has_regression)
    pairwise = any(
        subject.comparison.stratified and len(subject.exposure.comparisons) > 1 for subject in context.tabled
    )
    return sentences(
        estimated,
        f"For these, each level was compared with the reference alone{unless}." if pairwise else None,
        f"{capitalised(plural(context.name(RISK_RATIO)))} were pooled by {haenszel}." if pooled else None,
        _homogeneity(context, analyses),
    )
