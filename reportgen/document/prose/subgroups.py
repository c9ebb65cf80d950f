"""What the tests of interaction show. Subgroups that firmly differ are told with the main results."""

import re
from collections.abc import Callable, Iterator, Sequence

from reportgen.analysis.estimates import MATCHED, STRATIFIED, Test
from reportgen.analysis.measures import RISK_DIFFERENCE, RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed, refer, sentences, spelled
from reportgen.document.prose.counts import empty_cells
from reportgen.document.prose.group_names import subgroups_by
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.phrases import citing, in_series, measure_of, series
from reportgen.document.prose.said import Said
from reportgen.document.prose.strata import differences, group_phrases, is_a_covariate
from reportgen.findings.cautions import rests_on_a_handful
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.heterogeneity import lies_outside

MOST_CITED, MOST_WITH_ESTIMATES = 4, 2
Named = tuple[str, str, Test]  # the exposure, the subgroup variable and their test


def _not_differing(context: Context, agreeing: Sequence[Named], others: int, opening: str) -> str:
    """`others` counts the interactions that were found."""
    style, outcome = context.style, context.results.outcome
    exposures = list(dict.fromkeys(exposure for exposure, _, _ in agreeing))
    variables = list(dict.fromkeys(variable for _, variable, _ in agreeing))
    what = f"the association of {exposures[0]} with {outcome}"
    if len(exposures) > 1:
        what = f"any association with {outcome}"
        if others:
            told = "difference" if others == 1 else "differences"
            opening = f"Apart from the {told} described above, there was no clear evidence that"
    if len(agreeing) > MOST_CITED or min(len(exposures), len(variables)) > 1:
        by = in_series(variables, "or") if len(variables) < 3 else "any of the subgroup variables"
        if others and len(exposures) == 1:
            by = f"any of the other {spelled(len(variables))} variables"
        smallest = style.p(min(test.p or 0 for _, _, test in agreeing), "interaction")
        return f"{opening} {what} differed by {by} (smallest {smallest})."
    tests = [style.p(test.p, "" if index else "interaction") for index, (_, _, test) in enumerate(agreeing)]
    if len(exposures) > 1:
        each = in_series([f"{test} for {name}" for test, name in zip(tests, exposures, strict=True)])
        return f"{opening} {what} differed by {variables[0]} ({each})."
    parts = [f"{name} ({test})" for test, name in zip(tests, variables, strict=True)]
    return f"{opening} {what} differed by {in_series(parts, 'or')}."


def _estimates_within(context: Context, tests: Sequence[Test]) -> Iterator[str]:
    """Of a study's only comparison, where they are few."""
    if len(context.subjects) > 1 or context.prefix or len(tests) > MOST_WITH_ESTIMATES:
        return
    found, subject = context.findings.exposures[0], context.subjects[0]
    each = [
        context.estimates.in_subgroups(test.exposure, measure=context.measure, model=test.model, subgroup=test.subgroup)
        for test in tests
    ]
    if not all(1 < len(rows) <= MOST_CITED and all(row.lower is not None for row in rows) for rows in each):
        return
    for index, rows in enumerate(each):
        name = "It" if index else f"The {measure_of(context, subject, subject.contrast.row)}"
        yield f"{name} was {in_series(series(context, rows, group_phrases(found, rows, are_strata=False)))}."
        if lies_outside(subject.contrast.row, rows) and not _is_allowed_for(context, subject, tests[index]):
            label = next(each.label for each in found.exposure.subgroups or () if each.column == rows[0].subgroup)
            yield f"The overall estimate, which does not take {label} into account, lay outside the range of these."


def _is_allowed_for(context: Context, subject: Subject, test: Test) -> bool:
    """Whether the main estimate may already take the subgroup variable into account."""
    return subject.contrast.row.model in (MATCHED, STRATIFIED) or is_a_covariate(context, subject, test)


def _sparse(context: Context, agreeing: Sequence[Named], said: Said) -> str | None:
    names = []
    for exposure, _, test in agreeing:
        where = {"measure": context.measure, "model": test.model, "subgroup": test.subgroup}
        rows = context.estimates.in_subgroups(test.exposure, **where)
        names += [exposure] * any(row.lower is not None and rests_on_a_handful(row) for row in rows)
    if not names:
        return None
    which = f" for {listed(list(dict.fromkeys(names)))}" if len(context.findings.exposures) > 1 else ""
    if not said.is_new("very small"):
        return f"Here too, some counts{which} were very small."
    return f"Counts{which} were very small in at least one subgroup, so a difference would be hard to detect."


def _without_estimate(
    context: Context, found: ExposureFindings, test: Test, several: bool
) -> Iterator[tuple[str, str]]:
    """The subgroup, and the comparison where that needs naming."""
    group = next(group for group in found.exposure.subgroups or () if group.column == test.subgroup)
    for subject in context.subjects_of(found):
        where = {"level": subject.contrast.row.level, "model": test.model, "subgroup": test.subgroup}
        which = subject.level_in_prose if not found.is_single else subject.name if several else ""
        for row in context.estimates.in_subgroups(test.exposure, measure=context.measure, **where):
            if row.estimate is None:
                yield subgroups_by(group).phrase(row.subgroup_level or "", "subgroup"), which


def _no_estimate(lacking: Sequence[tuple[str, str]]) -> str:
    by_subgroup: dict[str, list[str]] = {}
    for subgroup, comparison in lacking:
        by_subgroup.setdefault(subgroup, []).extend(filter(None, [comparison]))
    told = [f"for {listed(names)} {subgroup}" if names else subgroup for subgroup, names in by_subgroup.items()]
    return f"The data were too sparse for an estimate {in_series(told, 'or')}."


def _why_untested(context: Context, found: ExposureFindings, test: Test) -> str:
    """From the counts, where an empty cell is the cause."""
    of_cases_only = context.ratio == RISK_RATIO and context.measure != RISK_DIFFERENCE
    group = next(group for group in found.exposure.subgroups or () if group.column == test.subgroup)
    empty: dict[str, list[str]] = {}
    for subject in context.subjects_of(found):
        where = {"level": subject.contrast.row.level, "model": test.model, "subgroup": test.subgroup}
        both = subject.groups.exposed, subject.groups.unexposed
        for row in context.estimates.in_subgroups(test.exposure, measure=context.measure, **where):
            for lacking in (
                empty_cells(context, row.table, both, of_cases_only) if row.table and all(row.table.margins[:2]) else ()
            ):
                empty.setdefault(lacking, []).append(row.subgroup_level or "")
    if not empty:
        return context.in_design(test.reason)
    if len(empty) > 2:
        return "the outcome did not vary within some of the groups compared"
    by_place: dict[str, list[str]] = {}
    for lacking, levels in empty.items():
        levels = list(dict.fromkeys(levels))
        places = in_series([subgroups_by(group).phrase(level, "subgroup") for level in levels])
        places = re.sub("^among (?!those|the others)", "in the subgroup of ", places)  # another "among" follows
        if len(levels) == len(group.levels):
            places = "in both subgroups" if len(levels) == 2 else "in every subgroup"
        by_place.setdefault(places, []).append(lacking)
    return ", and ".join(f"{places} there were {listed(lacking)}" for places, lacking in by_place.items())


def _untested(context: Context, untested: Sequence[tuple[str, str]], outcome: str, said: Said) -> Iterator[str]:
    """`untested` has each interaction's name and the reason; `outcome` names that, where it needs naming."""
    new = [each for each in untested if said.is_new("untested", *each)]
    for index, (name, reason) in enumerate(new[:MOST_CITED]):
        told = f"Nor could that {name}" if index == 1 else f"The interaction {name} could not be tested{outcome}"
        yield f"{told}, because {reason}."
    if repeated := [name for name, reason in untested if (name, reason) not in new]:
        is_only = sum(len(each.interactions) for each in context.findings.exposures) == 1
        which = "it" if is_only else f"the interaction{'s' * (len(repeated) > 1)} {in_series(repeated)}"
        yield f"For the same reason{'s' * (len(repeated) > 1)}, {which} could not be tested{outcome}."
    if len(new) > MOST_CITED:
        yield f"In all, {spelled(len(untested))} interactions could not be tested."


def of_every_outcome(context: Context, places: Callable[[Context], list[str]]) -> str | None:
    """One sentence, where three outcomes or more each have the same one test."""
    tests = [
        (outcome, found, test)
        for outcome in context.outcomes
        for found in outcome.findings.exposures
        for test in found.interactions
    ]
    if len(tests) < 3 or len({(test.exposure, test.subgroup) for _, _, test in tests}) > 1:
        return None
    if any(found.hints for _, found, _ in tests):
        return None
    if any(test.p is None or any(_without_estimate(outcome, found, test, False)) for outcome, found, test in tests):
        return None
    agreeing = [(outcome, test) for outcome, found, test in tests if not found.differing_subgroups]
    if not agreeing:
        return None
    exposure = tests[0][1].exposure
    parts = [
        f"{outcome.results.outcome} ({context.style.p(test.p, '' if index else 'interaction')})"
        for index, (outcome, test) in enumerate(agreeing)
    ]
    variable = next(group.label for group in exposure.subgroups or () if group.column == tests[0][2].subgroup)
    rest = (
        f"There was no clear evidence that the association with {variable_name(exposure.label)} differed by "
        f"{variable} for {in_series(parts, 'or')}."
    )
    return citing(rest, refer(*(anchor for outcome, _ in agreeing for anchor in places(outcome))))


def paragraph(context: Context, name_outcome: bool, said: Said) -> str:
    agreeing, untested, partial = list[Named](), [], list[tuple[str, str]]()
    differing = sum(len(found.between_subgroups) for found in context.findings.exposures)
    which = f" for {context.results.outcome}" if name_outcome else ""
    several = sum(bool(found.interactions) for found in context.findings.exposures) > 1
    for found in context.findings.exposures:
        labels = {group.column: group.label for group in found.exposure.subgroups or ()}
        for test in found.interactions:
            exposure, label = variable_name(found.exposure.label), labels[test.subgroup or ""]
            if test.p is None:
                untested.append(
                    (f"of {exposure} with {label}" if several else f"with {label}", _why_untested(context, found, test))
                )
            elif not any(each.test is test for each in found.between_subgroups):
                agreeing.append((exposure, label, test))
                partial += _without_estimate(context, found, test, several)
    hinted = [
        differences(context, found, hints, said)
        for found in context.findings.exposures
        if (hints := [each for each in found.hints if each.by])
    ]
    is_first = bool(hinted) or not agreeing or said.is_new("no interaction")
    opening = "There was no clear evidence that" if is_first else "Nor was there clear evidence that"
    null = _not_differing(context, agreeing, differing, opening) if agreeing else None
    remarks = sentences(
        *_estimates_within(context, [test for _, _, test in agreeing]),
        None if partial else _sparse(context, agreeing, said),
        _no_estimate(partial) if 0 < len(partial) <= MOST_CITED else None,
        f"There was no estimate for {spelled(len(partial))} comparisons within subgroups."
        if len(partial) > MOST_CITED
        else None,
        *_untested(context, untested, which, said),
    )
    if remarks or not null:  # "nor" cannot reach back over them
        said.forget("no interaction")
    return sentences(*hinted, null, remarks)
