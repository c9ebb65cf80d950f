"""Whether strata, or subgroups, agree."""

import re

from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED
from reportgen.analysis.measures import RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, sentences, spelled
from reportgen.document.prose.level_names import group_phrase, variable_name
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import (
    basis,
    basis_and_people,
    groups_that_differ,
    in_series,
    in_turn,
    measure_of,
    series,
    stated,
)
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.heterogeneity import Heterogeneity


def difference(context: Context, found: ExposureFindings, differs: Heterogeneity) -> str:
    subjects, outcome = context.subjects_of(found), context.results.outcome
    level = differs.groups[0].level if differs.groups else differs.test.level
    subject = next((each for each in subjects if each.contrast.row.level == level), subjects[0])
    row, groups = subject.contrast.row, subject.groups
    between = f"by {differs.by}" if differs.by else f"between {subject.strata}"
    test = context.style.p(differs.test.p, differs.test.kind)
    opening = f"The association of {variable_name(found.exposure.label)} with {outcome} differed {between} ({test})"
    if subject.has_levels and not differs.by and len(subjects) > 1:  # each level has its own test
        opening = f"For {subject.level_in_prose}, t{opening[1:]}"
    if differs is not found.differences[0]:
        opening = f"The association also differed {between} ({test})"
        if not differs.by:
            opening = f"The association also differed between these strata for {subject.level_in_prose} ({test})"
    name = measure_of(context, subject, row)
    is_plain = re.search(
        rf"\b(with|given|who had|assigned to|exposed to|on) {re.escape(found.exposure.label)}$", groups.exposed
    )
    if not row.per and (subject.has_levels or not is_plain or re.search(r"\bnot\b", groups.exposed)):
        name += f" ({groups.labels[0]} versus {groups.labels[1]})"
    if differs.test.model not in COUNTED:
        opening = f"{capitalised(basis(context, subject, differs.test.model))}, t{opening[1:]}"
    elif row.model not in COUNTED:
        name = f"unadjusted {name}"
    variables = [differs.by] if differs.by else found.exposure.stratified_by or ()
    labels = [each.subgroup_level or "" for each in differs.groups]
    parts = series(context, differs.groups, [group_phrase(variables, labels, label) for label in labels])
    figures = f": the {name} was{', for example,' if differs.is_selection else ''} {in_series(parts)}" if parts else ""
    noun = ("subgroup", "subgroups") if differs.by else ("stratum", "strata")
    lacking = f"{spelled(differs.without_estimate)} other {noun[differs.without_estimate != 1]}"
    return sentences(
        f"{opening}{figures}.",
        f"The corresponding {plural(context.name(RISK_RATIO))} were {in_turn(context, differs.risk_ratios)}."
        if len(differs.risk_ratios) > 1
        else None,
        f"There was no estimate for {lacking}." if differs.without_estimate else None,
        f"The test left out {spelled(differs.untested)} {noun[differs.untested != 1]} in which a group had no "
        "cases, or everyone was a case."
        if differs.untested
        else None,
        f"Some {noun[1]} are too small to be listed, and the test is approximate." if differs.withheld else None,
        f"Some {noun[1]} had small expected counts, so the test is approximate."
        if differs.sparse and not differs.withheld
        else None,
    )


def average(context: Context, found: ExposureFindings, subject: Subject) -> str:
    """The leading estimate, where groups differ."""
    row = subject.contrast.row
    kind = "pooled" if row.model == STRATIFIED else "overall"
    if row.model in (MATCHED, UNADJUSTED):
        kind = f"overall {row.model}"
    name = f"{measure_of(context, subject, row)}, which averages over these {groups_that_differ([found])},"
    if row.model in COUNTED:
        among = "" if row.n == subject.exposure.counts.total else f" among {context.people(row.n)}"
        return f"The {kind} {name} was {stated(context, row)}{among}."
    if not subject.contrast.heterogeneity:  # the adjustment has just been named
        return f"The overall adjusted {name} was {stated(context, row)}."
    return f"{capitalised(basis_and_people(context, subject, row))}, the overall {name} was {stated(context, row)}."


def homogeneity(context: Context, subject: Subject) -> str | None:
    test = subject.contrast.homogeneity
    if test is None or test.p is None or subject.contrast.heterogeneity:
        return None
    return (
        f"The data do not establish a difference between {subject.strata} ({context.style.p(test.p, 'homogeneity')})."
    )
