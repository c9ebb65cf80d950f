"""Which of the measures beside the leading one the paper gives."""

from reportgen.document.context import Context
from reportgen.document.prose import levels
from reportgen.document.prose.strata import MOST_WITH_RISK_RATIOS


def risk_ratios_cited(context: Context) -> set[str]:
    """The models of those that the paper gives beside odds ratios."""
    told = ((each, found) for each in context.outcomes for found in (*each.told_in_full, *each.findings.key_results))
    cited = set()
    for outcome, found in told:
        cited |= {
            row.model
            for each in found.differences
            for row in each.risk_ratios
            if len(each.risk_ratios) <= MOST_WITH_RISK_RATIOS
        }
        is_told = not found.differences if found.is_single else levels.risk_ratios(outcome, found, briefly=False)
        if is_told:
            cited |= {row.model for contrast in found.contrasts if (row := contrast.cited_risk_ratio)}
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
