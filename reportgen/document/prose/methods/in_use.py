"""Which of the measures beside the leading one the paper gives."""

from reportgen.analysis.estimates import Estimate
from reportgen.document.context import Context
from reportgen.document.prose import levels


def risk_ratios_beside(context: Context) -> list[Estimate]:
    """Those that the paper gives beside odds ratios."""
    told = ((each, found) for each in context.outcomes for found in (*each.told_in_full, *each.findings.key_results))
    cited = []
    for outcome, found in told:
        of_groups = [row for each in found.differences for row in each.risk_ratios]
        is_told = not of_groups if found.is_single else levels.risk_ratios(outcome, found, briefly=False)
        cited += [*of_groups, *(row for each in found.hints for row in each.risk_ratios)]
        cited += [row for contrast in found.contrasts if is_told and (row := contrast.cited_risk_ratio)]
    return cited


def both_measures(context: Context) -> set[str]:
    """The models for which the paper gives a risk difference as well as a risk ratio."""
    return {
        subject.contrast.row.model
        for outcome in context.outcomes
        for found in outcome.told_in_full
        for subject in outcome.subjects_of(found)
        if found.is_single and not found.differences and subject.contrast.other_measure
    }


def first_intervals(context: Context) -> str:
    return f"{context.style.level} confidence intervals (CIs)"
