"""The sentences on subgroups, sensitivity analyses and attributable fractions."""

from collections.abc import Iterator

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import ATTRIBUTABLE, PREVENTED
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, listed, sentences, spelled
from reportgen.document.prose.phrases import beside, in_series, named_value, stated, value
from reportgen.findings.sensitivity import Robustness

MOST_CITED = 4


def subgroups(context: Context) -> str:
    """By the tests of interaction alone. The subgroups that differ have been told with the main results."""
    style, agreeing, differing, untested = context.style, [], [], []
    several = sum(bool(found.interactions) for found in context.findings.exposures) > 1
    for found in context.findings.exposures:
        labels = {group.column: group.label for group in found.exposure.subgroups or ()}
        for test in found.interactions:
            label = labels[test.subgroup or ""]
            name = f"{found.exposure.label} by {label}" if several else label
            if test.p is None:
                untested.append(f"for {name}, because {context.in_design(test.reason)}")
            elif any(each.test is test for each in found.differing_subgroups):
                differing.append(name)
            else:
                agreeing.append((name, test.p))
    count, outcome = len(agreeing) + len(differing), context.results.outcome
    exposure = next(found.exposure.label for found in context.findings.exposures if found.interactions)
    what = f"the {'other ' if differing else ''}associations with {outcome} differed between subgroups"
    if not several:
        what = f"the association of {exposure} with {outcome} differed by"
    if len(agreeing) > MOST_CITED:
        smallest = style.p(min(p for _, p in agreeing), "interaction")
        which = "" if several else f" any of the {'other ' if differing else ''}{spelled(len(agreeing))} variables"
        none = f"{what}{which} (smallest {smallest})"
    else:
        parts = [f"{name} ({style.p(p, '' if index else 'interaction')})" for index, (name, p) in enumerate(agreeing)]
        none = f"{what}: {in_series(parts)}" if several else f"{what} {in_series(parts).replace(') and ', ') or ')}"
    found_some = None
    if differing and count > 1:
        found_some = (
            f"Of {spelled(count)} tests of interaction, which were not adjusted for multiplicity, "
            f"{spelled(len(differing))} indicated a difference ({listed(differing)})."
        )
    return sentences(
        found_some,
        f"The data do not establish that {none}." if agreeing else None,
        *(f"Interaction could not be tested {text}." for text in untested[:MOST_CITED]),
        f"Nor could it in {spelled(len(untested) - MOST_CITED)} more analyses." if len(untested) > MOST_CITED else None,
    )


def _change(context: Context, found: Robustness, row: Estimate) -> str:
    subject = context.subject_of(found.contrast)
    which = f" for {subject.name}" if len(context.subjects) > 1 else ""
    moved = f"{'excluded' if row.direction else 'included'} {context.null}"
    if row.direction and found.contrast.row.direction:
        moved = f"lay on the other side of {context.null}"
    interval = context.style.interval(context.style.figures(row))
    return f"the interval{which} {moved} ({beside(named_value(context, subject, row), interval)})"


def _changes(context: Context, labels: dict[str, str], of_all: str) -> str:
    by_analysis: dict[str, list[str]] = {}
    for found in context.findings.robustness:
        for row in found.changed:
            by_analysis.setdefault(labels[row.sensitivity or ""], []).append(_change(context, found, row))
    count = sum(map(len, by_analysis.values()))
    what = (
        "The conclusion"
        if len(context.subjects) == 1
        else "One conclusion"
        if count == 1
        else f"{spelled(count).capitalize()} conclusions"
    )
    if len(labels) == 1:
        opening, parts = f"{what} changed in {of_all} (“{min(by_analysis)}”)", [in_series(min(by_analysis.values()))]
    else:
        opening = f"{what} changed in {f'{spelled(len(by_analysis))} of ' if 'analyses' in of_all else ''}{of_all}"
        parts = [f"with “{label}”, {in_series(changes)}" for label, changes in by_analysis.items()]
    return f"{opening}: {'; '.join(parts)}." if count <= MOST_CITED else f"{opening}."


def sensitivity(context: Context) -> str:
    findings, labels = context.findings.robustness, {each.id: each.label for each in context.results.sensitivity or ()}
    comparable = [row for found in findings if found.contrast.row.direction is not None for row in found.usable]
    usable = {row.sensitivity for row in comparable}
    of_all = "the sensitivity analysis" if len(usable) == 1 else f"the {spelled(len(usable))} sensitivity analyses"
    if len(usable) < len(labels):
        of_all += " that gave an interval"
    told = None
    if any(found.changed for found in findings):
        told = _changes(context, labels, of_all)
    elif usable:
        told = f"The conclusion was the same in {of_all if len(usable) == 1 else f'each of {of_all}'}"
        ranked = sorted(comparable, key=lambda row: row.estimate or 0)
        if len(findings) > 1:
            told += ", for every comparison." if len(comparable) == len(findings) * len(usable) else "."
        elif len(ranked) == 1:
            told += f", where the {context.name()} was {stated(context, ranked[0])}."
        else:
            told += (
                f", where the {context.name()} ranged from {value(context, ranked[0])} to {value(context, ranked[-1])}."
            )
    failed = {
        labels[row.sensitivity or ""]: row.reason for found in findings for row in found.rows if row.lower is None
    }
    some = "gave no interval" if len(findings) == 1 else "left a comparison without an interval"
    lacking = [f"The “{label}” analysis {some}, because {context.in_design(why)}." for label, why in failed.items()]
    return sentences(told, *lacking[:MOST_CITED]) or "No sensitivity analysis could be compared with the main one."


def fraction_rows(context: Context, subject: Subject) -> list[Estimate]:
    """Among the exposed, then in the population, at the leading adjustment."""
    row = subject.contrast.row
    own = context.estimates.all(row.exposure, level=row.level, model=row.model)
    return [each for each in own if each.measure.endswith((ATTRIBUTABLE, PREVENTED))]


def fractions(context: Context) -> Iterator[str]:
    """For the first key result that has a direction to attribute."""
    for found in context.findings.key_results:
        for subject in context.subjects_of(found) if not found.differences else ():
            rows = fraction_rows(context, subject)
            if subject.contrast.row.direction and len(rows) == 2 and None not in (rows[0].estimate, rows[1].estimate):
                exposed, everyone = (
                    stated(context, row) if row.lower is not None else value(context, row) for row in rows
                )
                population = "in the source population" if context.case_control else "in the whole study"
                name = context.name(rows[0].measure)
                yield capitalised(
                    f"if the association of {subject.name} with {context.results.outcome} is causal, the {name} was "
                    f"{exposed} among the exposed and {everyone} {population}."
                )
                return
    yield "Attributable fractions assume causation, and are given for completeness."
