"""The sentences in their order, and those on the study as a whole."""

from reportgen.analysis.estimates import COUNTED
from reportgen.analysis.measures import EFFECTIVENESS, ODDS_RATIO, RISK, RISK_RATIO
from reportgen.document.context import Context
from reportgen.document.model.text import capitalised, cite, sentences, spelled
from reportgen.document.prose.cautions import exact_tests
from reportgen.document.prose.methods.counts import unadjusted, within_strata
from reportgen.document.prose.methods.in_use import first_intervals, risk_ratios_beside
from reportgen.document.prose.methods.models import overall_test, regressions, splines, subgroup_models, trend_test
from reportgen.document.prose.sampling import variance
from reportgen.document.tables.characteristics import characteristics_methods
from reportgen.findings.association import USUAL_ALPHA
from reportgen.version import __version__


def statistical_paragraph(context: Context) -> str:
    text = sentences(
        _effectiveness(context),
        unadjusted(context),
        _exact_test(context),
        within_strata(context),
        *regressions(context),
        splines(context),
        variance(context),
        _prevalence(context),
        overall_test(context),
        trend_test(context),
        subgroup_models(context),
        _other_methods(context),
        _fractions(context),
        characteristics_methods(context),
        missing_values(context),
        _tests(context),
        f"Analyses used reportgen {__version__}.",
    )
    before, first, after = text.partition(first_intervals(context))
    return before + first + after.replace(first_intervals(context), "intervals")


def _effectiveness(context: Context) -> str | None:
    return f"Effectiveness is 1 minus the {context.name(context.ratio)}." if context.measure == EFFECTIVENESS else None


def _prevalence(context: Context) -> str | None:
    overall = context.estimates.one(None, measure=RISK)
    if not (overall and overall.lower is not None and context.participants and context.participants[0]):
        return None
    if context.results.sampling:
        return f"The overall {context.chance} has an interval on the logit scale."
    if context.results.design != "cross-sectional":
        return None
    return f"The overall prevalence has Wilson’s interval.{cite('wilson')}"


def _exact_test(context: Context) -> str | None:
    doubted = any(contrast.doubted_by_exact_test for each in context.outcomes for contrast in each.findings.contrasts)
    if exact_tests(context):
        return "Fisher’s exact test was added where expected counts were small."
    checked = f"Where expected counts were small, an interval that excluded {context.null} was checked"
    return f"{checked} with Fisher’s exact test." if doubted else None


def _other_methods(context: Context) -> str | None:
    if context.ratio != ODDS_RATIO or not context.compared or len(context.results.methods) < 2:
        return None
    return "Intervals by other methods were computed for comparison."


def _fractions(context: Context) -> str | None:
    if not context.results.attributable:
        return None
    ratio = context.name(ODDS_RATIO if context.case_control else RISK_RATIO)
    is_fitted = any(context.estimates.one(each.exposure.id, method="modified-poisson") for each in context.tabled)
    is_described = any(row.method == "modified-poisson" for row in risk_ratios_beside(context))
    if context.ratio == ODDS_RATIO and is_fitted and not is_described:
        ratio += f" (by Poisson regression with a robust variance{cite('zou')})"
    of_everyone = (row for row in context.results.estimates or () if row.measure.startswith("population"))
    if context.results.sampling or all(row.lower is None for row in of_everyone):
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
    two_sided = "Tests were two-sided"
    if context.style.alpha != USUAL_ALPHA:
        two_sided += f" at the {context.style.as_given(100 * context.style.alpha)}% level"
    ways = {
        "holm": f"Holm’s method{cite('holm')}",
        "fdr": f"Benjamini and Hochberg’s false discovery rate (FDR) method{cite('benjamini-hochberg')}",
    }
    if method := context.results.multiplicity:
        which = (
            f"the {spelled(count)} main {context.style.p_heading}s were"
            if count > 1
            else f"the main {context.style.p_heading} was"
        )
        return f"{two_sided}, and {which} also adjusted by {ways[method]}."
    return f"{two_sided}, with no correction for multiple comparisons." if count > 1 else f"{two_sided}."
