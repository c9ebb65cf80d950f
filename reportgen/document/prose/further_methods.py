"""The methods that only the supplement uses."""

from reportgen.analysis.measures import ODDS_RATIO
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY
from reportgen.core import INTERVAL_METHODS
from reportgen.document.context import Context
from reportgen.document.model.text import capitalised, cite, listed, sentences, unbroken
from reportgen.document.prose.names import method_in_prose

_N_MINUS_1 = unbroken("N − 1")


def paragraphs(context: Context) -> list[str]:
    written = (
        sentences(_comparison(context), _risks(context)),
        sentences(_strata(context), _levels(context), _regression(context)),
    )
    return [paragraph for paragraph in written if paragraph]


def _comparison(context: Context) -> str | None:
    if not context.compared:
        return None
    methods = context.results.methods
    named = [f"{method_in_prose(method)}{cite(*INTERVAL_METHODS[method].references)}" for method in methods]
    computed = any(s.comparison.coverage and s.comparison.coverage.methods for s in context.compared)
    zero_cells = any(0 in subject.comparison.table.cells for subject in context.compared)
    return sentences(
        f"Each unadjusted odds ratio’s interval was computed by the {listed(named)} "
        f"{'methods' if len(named) > 1 else 'method'}, "
        f"and judged by Fleiss’s criteria.{cite('fleiss')} Each is reported with its own estimate and the "
        f"{context.style.p_heading} of the test that it inverts.",
        "The exact interval is the conditional one with equal tails." if "exact" in methods else None,
        "Nothing was added to a zero cell, except by the methods that always add ½." if zero_cells else None,
        f"Each table was also examined with Pearson’s,{cite('pearson')} Yates’s{cite('yates')} and the {_N_MINUS_1} "
        f"chi-square tests,{cite('campbell')} and with Fisher’s,{cite('fisher')} the mid-P{cite('lancaster')} and "
        f"Blaker’s{cite('blaker')} conditional tests.",
        "Coverage was computed exactly, by enumerating the tables with the observed margins." if computed else None,
    )


def _risks(context: Context) -> str | None:
    if context.case_control or not context.compared:
        return None
    name = context.frequency
    return (
        f"Intervals for unadjusted {name} ratios were by Koopman’s{cite('koopman')} and Katz’s{cite('katz')} methods, "
        f"for {name} differences by Miettinen and Nurminen’s{cite('miettinen-nurminen')} and "
        f"Newcombe’s,{cite('newcombe')} "
        f"and for a single {name} by Wilson’s.{cite('wilson')}"
    )


def _strata(context: Context) -> str | None:
    analyses = [subject.comparison.stratified for subject in context.tabled if subject.comparison.stratified]
    if not analyses:
        return None
    units = listed([name for name, used in (("strata", context.stratified), ("matched sets", context.matched)) if used])
    return sentences(
        f"The odds ratio common to the {units} was estimated by the Mantel–Haenszel method{cite('mantel-haenszel')} "
        f"with the Robins–Breslow–Greenland variance,{cite('robins')} and by conditional maximum likelihood with "
        "Cornfield, exact and mid-P intervals.",
        "Association was also assessed by the Cochran–Mantel–Haenszel test, with and without continuity correction.",
        f"For pairs this is McNemar’s test,{cite('mcnemar')} which was also computed exactly."
        if any(common.pairs for common in analyses)
        else None,
        f"Homogeneity of the odds ratio was assessed by the Breslow–Day test,{cite('breslow-day')} with and without "
        f"Tarone’s correction.{cite('tarone')}"
        if any("tarone" in common.tests and common.tests["tarone"].p is not None for common in analyses)
        else None,
        "Where the strata were too small for that test, the same statistic was formed from exact conditional moments."
        if any(CONDITIONAL_HOMOGENEITY in common.tests for common in analyses)
        else None,
        None
        if context.case_control
        else f"Mantel–Haenszel {context.frequency} ratios and differences used the variances of Greenland and "
        f"Robins{cite('greenland-robins')} and of Sato.{cite('sato')}",
    )


def _levels(context: Context) -> str | None:
    tests = [test for test in context.results.tests or () if test.kind in ("overall", "non-linearity")]
    if not tests:
        return None
    kinds = " or ".join(sorted({"Wald" if test.method == "wald" else "likelihood-ratio" for test in tests}))
    conditional = any(test.model in ("stratified", "matched") for test in tests)
    return sentences(
        f"An exposure’s terms were tested together by a {kinds} test.",
        "Within strata or matched sets, these tests and the slopes came from conditional logistic regression."
        if conditional
        else None,
    )


def _regression(context: Context) -> str | None:
    adjusted = [subject.comparison.adjusted for subject in context.tabled if subject.comparison.adjusted]
    return sentences(
        "Adjusted odds ratios came from logistic regression." if adjusted and context.ratio != ODDS_RATIO else None,
        f"{capitalised(context.persons)} whose outcome a model predicted perfectly carry no information about its "
        "other "
        "terms, and were left out of it."
        if any(model.predicted for model in context.results.models or ())
        else None,
    )
