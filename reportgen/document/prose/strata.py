"""Whether the strata agree."""

from reportgen.analysis.estimates import STRATIFIED
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, sentences, spelled
from reportgen.document.prose.phrases import basis_and_people, in_turn, series, stated


def difference(context: Context, subject: Subject) -> str | None:
    found = subject.contrast.heterogeneity
    if found is None:
        return None
    groups, outcome = subject.groups, context.results.outcome
    parts = series(context, found.strata, [row.subgroup_level for row in found.strata])
    figures = f"it was, for example, {listed(parts)}" if found.is_selection else f"it was {listed(parts)}"
    unadjusted = "" if subject.contrast.row.model == STRATIFIED else "without further adjustment, "
    test = context.style.p(found.test.p, "homogeneity")
    lacking = f"{spelled(found.without_estimate)} other {'stratum' if found.without_estimate == 1 else 'strata'}"
    return sentences(
        f"The odds ratio for {outcome} ({groups.exposed} versus {groups.unexposed_after}) differed between "
        f"{subject.strata} ({test}){f': {unadjusted}{figures}' if parts else ''}.",
        f"The corresponding {context.frequency} ratios were {in_turn(context, found.risk_ratios)}."
        if len(found.risk_ratios) > 1
        else None,
        f"There is no estimate for {lacking}." if found.without_estimate else None,
        "Some strata have small expected counts, so the test is only a rough guide." if found.sparse else None,
    )


def average(context: Context, subject: Subject) -> str:
    """The leading estimate, where the strata differ."""
    row = subject.contrast.row
    return (
        f"A single odds ratio hides this difference; {basis_and_people(context, subject, row)}, it was "
        f"{stated(context, row)}."
    )


def homogeneity(context: Context, subject: Subject) -> str | None:
    test = subject.contrast.homogeneity
    if test is None or test.p is None or subject.contrast.heterogeneity:
        return None
    return f"The test of homogeneity across {subject.strata} gave {context.style.p(test.p)}."
