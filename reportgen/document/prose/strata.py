"""Whether strata, or subgroups, agree."""

import re

from reportgen.analysis.estimates import COUNTED
from reportgen.analysis.measures import RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, sentences, spelled
from reportgen.document.prose.groups import PEOPLE
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import basis, basis_and_people, in_series, in_turn, measure_of, series, stated
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.heterogeneity import Heterogeneity

_ANSWERS = {"yes": "with", "present": "with", "no": "without", "absent": "without"}


def _group_name(variable: str | None, label: str) -> str:
    """`variable` is None for combinations of several."""
    if PEOPLE.fullmatch(label):
        return f"in {label}"
    if variable and label.casefold() in _ANSWERS:
        return f"{_ANSWERS[label.casefold()]} {variable}"
    return f"where {variable} was {label}" if variable and re.match("[0-9]|under ", label) else f"for “{label}”"


def difference(context: Context, found: ExposureFindings, differs: Heterogeneity) -> str:
    subjects, outcome = context.subjects_of(found), context.results.outcome
    level = differs.groups[0].level if differs.groups else differs.test.level
    subject = next((each for each in subjects if each.contrast.row.level == level), subjects[0])
    row, groups = subject.contrast.row, subject.groups
    between = f"by {differs.by}" if differs.by else f"between {subject.strata}"
    test = context.style.p(differs.test.p, differs.test.kind)
    opening = f"The association of {found.exposure.label} with {outcome} differed {between} ({test})"
    name = measure_of(context, subject, row)
    if not row.per and (subject.has_levels or not groups.exposed.startswith(f"with {found.exposure.label}")):
        name += f" ({groups.labels[0]} versus {groups.labels[1]})"
    if differs.test.model not in COUNTED:
        opening = f"{capitalised(basis(context, subject, differs.test.model))}, t{opening[1:]}"
    elif row.model not in COUNTED:
        name = f"unadjusted {name}"
    stratifiers = found.exposure.stratified_by or ()
    variable = differs.by or (stratifiers[0] if len(stratifiers) == 1 else None)
    parts = series(
        context, differs.groups, [_group_name(variable, each.subgroup_level or "") for each in differs.groups]
    )
    figures = f": the {name} was{', for example,' if differs.is_selection else ''} {in_series(parts)}" if parts else ""
    noun = ("subgroup", "subgroups") if differs.by else ("stratum", "strata")
    lacking = f"{spelled(differs.without_estimate)} other {noun[differs.without_estimate != 1]}"
    return sentences(
        f"{opening}{figures}.",
        f"The corresponding {plural(context.name(RISK_RATIO))} were {in_turn(context, differs.risk_ratios)}."
        if len(differs.risk_ratios) > 1
        else None,
        f"There is no estimate for {lacking}." if differs.without_estimate else None,
        f"Some {noun[1]} have small expected counts, so the test is only a rough guide." if differs.sparse else None,
    )


def average(context: Context, subject: Subject) -> str:
    """The leading estimate, where groups differ."""
    row = subject.contrast.row
    if row.model not in COUNTED and not subject.contrast.heterogeneity:  # the adjustment has just been named
        return (
            f"The overall adjusted {measure_of(context, subject, row)}, {stated(context, row)}, hides this difference."
        )
    how = basis_and_people(context, subject, row)
    return (
        f"One figure for everyone hides this: {how}, the {measure_of(context, subject, row)} was "
        f"{stated(context, row)}."
    )


def homogeneity(context: Context, subject: Subject) -> str | None:
    test = subject.contrast.homogeneity
    if test is None or test.p is None or subject.contrast.heterogeneity:
        return None
    return (
        f"The data do not establish a difference between {subject.strata} ({context.style.p(test.p, 'homogeneity')})."
    )
