"""Strata, or subgroups, that differ."""

import math
import re
from collections.abc import Iterator, Sequence

from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED, Estimate, Test
from reportgen.analysis.measures import EFFECTIVENESS, ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.stratified import homogeneity_of
from reportgen.core.values import rejects
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, sentences, spelled
from reportgen.document.prose.group_names import Strata, subgroups_by
from reportgen.document.prose.groups import the_others, versus
from reportgen.document.prose.homogeneity import p_of
from reportgen.document.prose.level_names import increasing, variable_name
from reportgen.document.prose.names import plural
from reportgen.document.prose.phrases import (
    bare,
    in_series,
    in_turn,
    measure_of,
    over_the_groups,
    sentence,
    series,
    stated,
)
from reportgen.document.prose.said import Said
from reportgen.findings.association import USUAL_ALPHA
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.heterogeneity import MOST_CITED, Heterogeneity, Spread
from reportgen.findings.scale import size

MOST_NAMED = 2


def is_a_covariate(context: Context, subject: Subject, interaction: Test) -> bool:
    """Whether the subgroup variable is. An estimate for men is not "adjusted for sex"."""
    model = context.models.one(subject.exposure.id, model=interaction.model)
    labels = [group.label for group in subject.exposure.subgroups or () if group.column == interaction.subgroup]
    coding = context.results.coding or ()
    labels += [entry.variable for entry in coding if entry.role == "covariate" and entry.column == interaction.subgroup]
    return interaction.kind == "interaction" and model is not None and any(term.name in labels for term in model.terms)


def _compared(found: ExposureFindings, subject: Subject) -> str:
    """Which way round the estimates are, unless the exposure's name says."""
    groups, label = subject.groups, re.escape(found.exposure.label)
    is_plain = re.search(rf"\b(with|given|who had|assigned to|exposed to|on|those) {label}$", groups.exposed)
    is_plain_enough = is_plain and not subject.has_levels and not re.search(r"\bnot\b", groups.exposed)
    if subject.contrast.row.per or is_plain_enough or groups.labels in (("yes", "no"), ("exposed", "unexposed")):
        return ""
    first, second = map(subject.name_of_level, groups.labels) if subject.has_levels else groups.labels
    if subject.has_levels or the_others(first, second) != second:
        return f" for {first} versus {the_others(first, second)}"
    return f" for {versus(first, second)}"


def group_phrases(found: ExposureFindings, rows: Sequence[Estimate], are_strata: bool) -> list[str]:
    labels = [row.subgroup_level or "" for row in rows]
    if are_strata:
        return list(map(Strata(found.exposure).phrase, labels))
    subgroups = next(each for each in found.exposure.subgroups or () if each.column == rows[0].subgroup)
    return [subgroups_by(subgroups).phrase(label, "subgroup") for label in labels]


def _nouns(found: ExposureFindings, differs: Heterogeneity) -> tuple[str, str]:
    return ("subgroup", "subgroups") if differs.by else Strata(found.exposure).nouns


def _estimates(context: Context, found: ExposureFindings, differs: Heterogeneity, name: str) -> str:
    parts, spread = (
        series(context, differs.groups, group_phrases(found, differs.groups, not differs.by)),
        differs.spread,
    )
    if spread is None:
        return f"the {name} was {in_series(parts)}"
    groups = f"{spelled(spread.total)} {_nouns(found, differs)[1]}"
    if spread.bounded < spread.total:
        which = "no empty cell" if context.ratio == ODDS_RATIO else "events in both groups"
        which = "an interval" if context.measure == RISK_DIFFERENCE else which
        groups = f"{spelled(spread.bounded)} of {groups} with {which}"
    return f"in the {groups}, the {name} ranged from {parts[0]} to {parts[1]}"


def _beyond_the_range(context: Context, found: ExposureFindings, differs: Heterogeneity) -> str | None:
    """Groups that an empty cell keeps out of the range, although they show an association."""
    clear = differs.spread.clear if differs.spread else ()
    rows = [row for row in clear if math.isinf(size(row) or 0) and row not in differs.groups]
    if not 0 < len(rows) <= MOST_NAMED:
        return None
    figures = in_series(series(context, rows, group_phrases(found, rows, are_strata=not differs.by)))
    return f"Outside that range, with an empty cell, the {context.name()} was {figures}."


def _drift(context: Context, found: ExposureFindings, differs: Heterogeneity) -> str | None:
    grouping = Strata(found.exposure).only_variable
    if differs.by:
        grouping = next(subgroups_by(each) for each in found.exposure.subgroups or () if each.label == differs.by)
    if not (differs.spread and differs.spread.drift and grouping and grouping.rises):
        return None
    is_rising = (differs.spread.drift == 1) != (context.measure == EFFECTIVENESS)
    variable = increasing(grouping.variable.removesuffix(" group"))
    return f"The {context.name()} tended to {'rise' if is_rising else 'fall'} with {variable}."


def _sides(context: Context, found: ExposureFindings, differs: Heterogeneity, spread: Spread) -> str:
    groups, clear = _nouns(found, differs)[1], spread.clear
    if not clear:
        return f"In none of the {groups} did the interval exclude {context.null}."
    if len(clear) <= MOST_NAMED:
        places = zip(group_phrases(found, clear, are_strata=not differs.by), clear, strict=True)
        named = [
            place if row in differs.groups or math.isinf(size(row) or 0) else f"{place} ({bare(context, row)})"
            for place, row in places
        ]
        return f"The interval excluded {context.null} only {in_series(named)}."
    below = sum(row.direction == -1 for row in clear)
    (most, side), (fewest, other) = sorted([(below, "below"), (len(clear) - below, "above")], reverse=True)
    if most == spread.total:
        return f"Every interval lay wholly {side} {context.null}."
    among = f"the {spelled(spread.total)}" if spread.bounded < spread.total else "the"
    told = f"The interval lay wholly {side} {context.null} in {spelled(most)} of {among} {groups}"
    return f"{told}, and wholly {other} it in {spelled(fewest)}." if fewest else f"{told}."


def _without_estimate(
    context: Context, found: ExposureFindings, subject: Subject, differs: Heterogeneity
) -> str | None:
    rows = differs.without_estimate
    if not rows:
        return None
    if len(rows) > MOST_NAMED:
        return f"There was no estimate for {spelled(len(rows))} other {_nouns(found, differs)[1]}."
    told = f"There was no estimate {in_series(group_phrases(found, rows, are_strata=not differs.by), 'or')}"
    if len(rows) == 1 and (table := rows[0].table) and all(table.margins[:2]):
        fractions = zip(table.cells[::2], table.margins, strict=False)
        first, second = (" of ".join(map(context.style.count, fraction)) for fraction in fractions)
        told += f" (cases: {first} {subject.groups.exposed} and {second} {subject.groups.unexposed_after})"
    if not differs.is_assessable:
        between = f"by {differs.by}" if differs.by else subject.between_strata
        test = p_of(context, differs.test)
        return f"{told}, so a difference {between} could not be assessed reliably ({test})."
    return f"{told}, so the test is approximate." if len(differs.groups) < 2 else f"{told}."


def _on_the_ratio_scale(context: Context, subject: Subject) -> str | None:
    """Differences in risk vary with the baseline risk, even where the ratio does not."""
    common = subject.contrast.comparison and subject.comparison.stratified
    if context.measure != RISK_DIFFERENCE or not common:
        return None
    p = homogeneity_of(common, ODDS_RATIO)[1].p
    if p is None or rejects(p, USUAL_ALPHA):
        return None
    return f"There was no clear evidence that the odds ratio differed ({context.style.p(p, 'homogeneity')})."


def _curves(context: Context, found: ExposureFindings, differs: Heterogeneity) -> Iterator[str]:
    """Each subgroup's estimates at the reported values, where they are few."""
    subjects, test = context.subjects_of(found), differs.test
    where = {"measure": context.measure, "model": test.model, "subgroup": test.subgroup}
    by_value = [context.estimates.in_subgroups(test.exposure, level=s.contrast.row.level, **where) for s in subjects]
    every = [row for rows in by_value for row in rows]
    if differs.withheld or len(every) > MOST_CITED + 2 or any(row.lower is None for row in every):
        return
    for index, rows in enumerate(zip(*by_value, strict=True)):
        figures = in_series(series(context, rows, [subject.groups.exposed for subject in subjects]))
        (place,) = group_phrases(found, rows[:1], are_strata=False)
        if index:
            yield sentence(place, f"it was {figures}")
        else:
            yield sentence(
                place, f"with {subjects[0].groups.labels[1]} as the reference", f"the {context.name()} was {figures}"
            )


def _thin(found: ExposureFindings, differs: Heterogeneity) -> str | None:
    if not differs.thin or (differs.sparse and found.is_single):  # the caveat on the test says so
        return None
    places = in_series(group_phrases(found, differs.thin, are_strata=not differs.by))
    return f"The {f'estimates {places} rest' if differs.thin[1:] else f'estimate {places} rests'} on very small counts."


def _contrary(context: Context, found: ExposureFindings, differs: Heterogeneity) -> str | None:
    """With the figures of the clearest such level."""
    if not differs.contrary:
        return None
    names = {subject.contrast.row.level: subject.level_in_prose for subject in context.subjects_of(found)}
    rows, *others = differs.contrary
    figures = in_series(series(context, rows, group_phrases(found, rows, are_strata=False)))
    also = f", and likewise for {listed([names[each[0].level] for each in others])}" if others else ""
    told = f"for {names[rows[0].level]}, where the {context.name()} was {figures}{also}"
    return f"The subgroups ranked the other way round {told}."


def _difference(context: Context, found: ExposureFindings, differs: Heterogeneity, said: Said) -> str:
    subjects, outcome = context.subjects_of(found), context.results.outcome
    level = differs.groups[0].level if differs.groups else differs.test.level
    subject = next((each for each in subjects if each.contrast.row.level == level), subjects[0])
    row, test = subject.contrast.row, p_of(context, differs.test)
    if not differs.is_assessable:
        which = f" for {subject.name_in_prose}" if len(context.subjects) > 1 else ""
        which += f" in the analysis of {outcome}" if len(context.outcomes) > 1 or context.prefix else ""
        only = sentence(_estimates(context, found, differs, measure_of(context, subject, row) + which))
        only = said.citing(only, "subgroups" if differs.by else f"strata-{subject.anchor}")
        return sentences(only, _without_estimate(context, found, subject, differs))
    is_selected = not differs.is_firm or (differs.by and differs.tests_made > len(found.differing_subgroups))
    if differs.tests_made > 1 and is_selected and said.is_new("one of the tests", context.prefix, bool(differs.by)):
        test += f", one of {spelled(differs.tests_made)} such tests"
    between = f"by {differs.by}" if differs.by else subject.between_strata
    between += " on the absolute scale" * (context.measure == RISK_DIFFERENCE)
    clause = f"the association of {variable_name(found.exposure.label)} with {outcome} differed {between} ({test})"
    if not (is_first := said.is_new("differed", context.prefix, found.exposure.id)):
        clause = f"the association also differed {between} ({test})"
    if not differs.is_firm:
        clause = f"there was some evidence that {clause}"
    has_own_test = subject.has_levels and not differs.by and len(subjects) > 1
    opening = _compared(found, subject).strip() if has_own_test else None
    name = measure_of(context, subject, row) + ("" if has_own_test else _compared(found, subject))
    joiner = ":"
    if differs.by and len(subjects) > 1:
        joiner = f", most clearly{_compared(found, subject)}:" if subject.has_levels else "; for example,"
        name = measure_of(context, subject, row) if subject.has_levels else name
    if differs.by and not (differs.is_firm or said.stands_alone):  # among other subgroup results, all adjusted alike
        opening = None
    elif is_a_covariate(context, subject, differs.test):
        opening = "in the adjusted analysis" if is_first else None
    elif differs.test.model not in COUNTED:
        opening = said.adjustment(context, subject, differs.test.model)
    elif row.model not in COUNTED:
        name = f"unadjusted {name}"
    noun = _nouns(found, differs)
    untested = f"{spelled(differs.untested)} {noun[differs.untested != 1]}"
    figures = f"{joiner} {_estimates(context, found, differs, name)}" if differs.groups else ""
    if differs.by and found.curve:  # one value could give quite the wrong idea of a curve
        curves = list(_curves(context, found, differs))
        if not curves and differs.groups:
            name = f"{context.name()} {subject.groups.exposed}, compared with {subject.groups.labels[1]},"
            curves = [sentence("for example", _estimates(context, found, differs, name))]
        told = sentences(sentence(opening, clause), *curves)
        return said.citing(told, "subgroups")
    return sentences(
        said.citing(sentence(opening, clause + figures), "subgroups" if differs.by else f"strata-{subject.anchor}"),
        _beyond_the_range(context, found, differs),
        _drift(context, found, differs),
        _sides(context, found, differs, differs.spread) if differs.spread and differs.groups else None,
        None if differs.by else _on_the_ratio_scale(context, subject),
        f"The corresponding {plural(context.name(RISK_RATIO))} were {in_turn(context, differs.risk_ratios)}."
        if differs.risk_ratios
        else None,
        _contrary(context, found, differs),
        _thin(found, differs),
        None if differs.spread else _without_estimate(context, found, subject, differs),
        f"The test of homogeneity left out {untested} with an empty cell." if differs.untested else None,
        f"Some {noun[1]} were too small to be listed, and the test is approximate." if differs.withheld else None,
    )


def differences(context: Context, found: ExposureFindings, differing: Sequence[Heterogeneity], said: Said) -> str:
    sparse = [each for each in differing if each.sparse and len(each.groups) > 1]
    groups = " and ".join(sorted({"subgroups" if each.by else "strata" for each in sparse}))
    one = f"the test of {differing[0].test.kind} is" if differing else None
    tests = one if len(differing) == 1 else "these tests are" if len(sparse) == len(differing) else None
    if not tests:
        tests = "one of these tests is" if len(sparse) == 1 else f"{spelled(len(sparse))} of these tests are"
    caveat = f"Some {groups} had small expected counts, so {tests} approximate."
    if not found.is_single:
        caveat = f"Some of the groups compared were small, so {tests} approximate."
    elif len(differing) == len(sparse) == len(sparse[0].small if sparse else ()) == 1:
        (place,) = group_phrases(found, sparse[0].small, are_strata=not sparse[0].by)
        caveat = f"Counts were small {place}, so {tests} approximate."
    told = []
    for index, each in enumerate(differing):
        if same := next((earlier for earlier in differing[:index] if each.repeats(earlier)), None):
            told.append(
                f"The subgroups by {each.by} were the same as those by {same.by}, so the two cannot be told apart."
            )
        else:
            told.append(_difference(context, found, each, said))
    return sentences(*told, caveat if sparse else None)


def average(context: Context, found: ExposureFindings, subject: Subject, said: Said) -> str:
    """The leading estimate, where groups differ."""
    row, together = subject.contrast.row, over_the_groups(found)
    kind = {STRATIFIED: "pooled", MATCHED: MATCHED, UNADJUSTED: UNADJUSTED}.get(row.model, "adjusted")
    if row.model == STRATIFIED and Strata(found.exposure).plural in ("trials", "studies"):
        kind = "fixed-effect estimate of the"
    if row.model == STRATIFIED and found.differing_subgroups:
        together = f"overall, {said.analysis(context, subject, row)}"
    elif row.model not in COUNTED and not said.is_current(context, subject, row.model):
        together += f", and {said.analysis(context, subject, row)}"
        kind = "overall"
    is_fewer = row.model in COUNTED and row.n != subject.exposure.counts.total and "(" not in together
    among = f" among {context.people(row.n)}" if is_fewer else ""
    told = sentence(together, f"the {kind} {measure_of(context, subject, row)} was {stated(context, row)}{among}")
    ignored = [
        each.by or "" for each in found.differing_subgroups if row.model == UNADJUSTED and each.departs_from(row)
    ]
    caveat = f"That figure is not adjusted for {listed(ignored)}, and is not an average of the subgroups’ estimates."
    return sentences(said.citing(told, "estimates"), caveat if ignored else None)


def from_one_stratum(context: Context, found: ExposureFindings) -> str | None:
    """Levels whose "pooled" estimate pools nothing."""
    alone: dict[str, list[str]] = {}
    for subject in (subject for subject in context.subjects_of(found) if subject.contrast.pools_nothing):
        strata = subject.comparison.stratified.strata if subject.comparison.stratified else ()
        labels = [each.label or "" for each in strata if not each.table.empty_margin]
        place = Strata(found.exposure).phrase(labels[0]) if labels else "in one stratum"
        alone.setdefault(place, []).append(subject.level_in_prose)
    return sentences(
        *(f"For {listed(levels)}, the comparison could be made only {place}." for place, levels in alone.items())
    )


def hints(context: Context, found: ExposureFindings, said: Said, subject: Subject | None = None) -> str:
    """The Results give those of subgroups in their own section. With `subject`, only its own."""
    chosen = [each for each in found.hints if (each.is_assessable if said.stands_alone else not each.by)]
    if subject and not found.is_single:
        chosen = [each for each in chosen if each is subject.contrast.between_strata]
    return differences(context, found, chosen, said)
