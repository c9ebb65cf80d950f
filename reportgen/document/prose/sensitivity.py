"""Whether the sensitivity analyses change a conclusion."""

import re

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import EFFECTIVENESS
from reportgen.analysis.results import Further
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import sentences, spelled, with_aside
from reportgen.document.prose.level_names import is_human
from reportgen.document.prose.phrases import (
    in_brackets,
    in_series,
    measure_of,
    names_of,
    sentence,
    series,
    stated,
    value,
)
from reportgen.document.prose.sensitivity_caveats import caveats
from reportgen.findings.exposure import Contrast
from reportgen.findings.sensitivity import Robustness, is_nearer_no_difference

MOST_CITED = 4
_UNCHANGED = (
    "The other interval led to the same conclusion as in the main analysis.",
    "The other intervals led to the same conclusions as in the main analysis.",
)
_FOLLOWS_ANALYSIS = re.compile(
    r"(excluding|including|omitting|using|treating|counting|with|without|among|of|"
    r"((also|additionally|further|not) )?(adjusted|adjusting|restricted|limited|confined|based)) "
)


def _some_of(some: int, count: int) -> str:
    if some < count:
        return f"{spelled(some)} of the {spelled(count)} sensitivity analyses"
    return {1: "the sensitivity analysis", 2: "both sensitivity analyses"}.get(
        count, f"all {spelled(count)} sensitivity analyses"
    )


def _moved(context: Context, found: Robustness, row: Estimate) -> str:
    if row.direction and found.contrast.row.direction:
        return f"lay on the other side of {context.null}"
    return f"{'excluded' if row.direction else 'included'} {context.null}"


def _figures(context: Context, found: Robustness, row: Estimate) -> str:
    return in_brackets(context, context.subject_of(found.contrast), row)


def for_key_result(context: Context, contrast: Contrast) -> str | None:
    found = next((each for each in context.findings.robustness if each.contrast is contrast and each.changed), None)
    if found is None:
        return None
    ways = " or ".join(dict.fromkeys(_moved(context, found, row) for row in found.changed))
    fewer = len(found.changed) == 1 and found.changed[0].n < contrast.row.n
    size = f" ({context.people(found.changed[0].n)})" if fewer else ""
    if len(found.changed) == 1:
        analysis = next(each for each in context.results.sensitivity or () if each.id == found.changed[0].sensitivity)
        return f"The interval {ways} in {_named(analysis)}{size}."
    return f"The interval {ways} in {_some_of(len(found.changed), len(found.rows))}."


def _named(analysis: Further) -> str:
    """A label may be any kind of phrase, so one of a kind that is not known here stays in quotation marks."""
    label = analysis.label
    if _FOLLOWS_ANALYSIS.match(label):
        return f"the analysis {label}"
    if re.match(r"((no|further|additional|full) )?adjustment\b|.* as (the )?outcome$", label):
        return f"the analysis with {label}"
    if label == analysis.outcome or is_human(re.split(" (?:with|without|who|aged|under|over|in|from) ", label)[0]):
        return f"the analysis of {label}"
    if re.match(r"(\w+ )?\w+s (where|in which|that|who|with|without) ", label):
        return f"the analysis of {label}"
    if re.fullmatch(r"(first|second|third|last|final|baseline) \w+ only", label):
        return f"the analysis restricted to the {label.removesuffix(' only')}"
    if label.endswith(" only") and re.search(r"s only$|(men|children) only$", label):
        return f"the analysis restricted to {label.removesuffix(' only')}"
    return f"the “{label}” analysis"


def _is_of_one_outcome(context: Context) -> bool:
    """That needs naming."""
    return len(context.outcomes) > 1 and not any(each.outcome for each in context.results.sensitivity or ())


def _way(context: Context, found: Robustness, row: Estimate) -> str:
    return f"{'closer to' if is_nearer_no_difference(row, found.contrast.row) else 'further from'} {context.null}"


def _shift(context: Context, found: Robustness, row: Estimate, which: str) -> str:
    return sentences("the estimate", which, f"was {_way(context, found, row)} than the main one")


def _measure(context: Context, subject: Subject) -> str:
    overall = "overall " if any(each.differences for each in context.findings.exposures) else ""
    name = overall + measure_of(context, subject, subject.contrast.row)
    if _is_of_one_outcome(context):
        name += f" {'against' if context.measure == EFFECTIVENESS else 'for'} {context.results.outcome}"
    return name


def _of_one_comparison(context: Context, found: Robustness, names: dict[str, str]) -> str:
    rows, subject = found.usable, context.subject_of(found.contrast)
    name = _measure(context, subject)
    where = {row: f"in {names[row.sensitivity or '']}" for row in rows}
    if len(rows) <= MOST_CITED:
        sizes = {row: "" if row.n == found.contrast.row.n else f" ({context.people(row.n)})" for row in rows}
        told = f"The {name} was {in_series(series(context, rows, [where[row] + sizes[row] for row in rows]))}."
    else:
        ranked = sorted(rows, key=lambda row: row.estimate or 0)
        low, high = value(context, ranked[0]), value(context, ranked[-1])
        span = f"was {low}" if low == high else f"ranged from {low} to {high}"
        told = f"Over {spelled(len(rows))} sensitivity analyses, the {name} {span}."
    main = f"{'excluded' if found.contrast.row.direction else 'included'} {context.null}"
    every = {1: "the interval", 2: "both intervals"}.get(len(rows), "every interval")
    shifts = in_series([_shift(context, found, row, "" if len(rows) == 1 else where[row]) for row in found.shifted])
    if not found.changed:
        return f"{told} As in the main analysis, {every} {main}{f', but {shifts}' if shifts else ''}."
    by_way: dict[str, list[Estimate]] = {}
    for row in found.changed:
        by_way.setdefault(_moved(context, found, row), []).append(row)
    changes = []
    for way, moved in by_way.items():
        if len(moved) == len(rows):
            changes.append(f"{every} {way}")
        elif len(moved) > MOST_CITED:
            changes.append(f"{spelled(len(moved))} of the intervals {way}")
        else:
            cited = [
                where[row] + (f" ({_figures(context, found, row)})" if len(rows) > MOST_CITED else "") for row in moved
            ]
            changes.append(f"the interval {way} {in_series(cited)}")
    return sentences(
        told, f"Unlike in the main analysis, {in_series(changes)}{_mitigation(found)}.", shifts and sentence(shifts)
    )


def _mitigation(found: Robustness) -> str:
    estimates = "the estimates were" if len(found.changed) > 1 else "the estimate was"
    if found.is_similar:
        return f", although {estimates} similar"
    return f"; with fewer data, {estimates} less precise" if found.only_less_precise else ""


def _levels(context: Context, findings: list[Robustness], analysis: str) -> str:
    """One exposure's, in one analysis."""
    subjects, rows = [context.subject_of(found.contrast) for found in findings], [found.usable[0] for found in findings]
    places = [each.groups.exposed if each.exposure.continuous else f"for {each.level_in_prose}" for each in subjects]
    size = "" if rows[0].n == findings[0].contrast.row.n else f" ({context.people(rows[0].n)})"
    return sentence(
        f"in {analysis}{size}", f"the {_measure(context, subjects[0])} was {in_series(series(context, rows, places))}"
    )


def _agreement(context: Context, findings: list[Robustness], where: str) -> str:
    """Of the intervals alone, since trends and interactions are not tested again."""
    if changed := [(context.subject_of(found.contrast), found, row) for found in findings for row in found.changed]:
        ways: dict[str, list[str]] = {}
        for subject, found, row in changed:
            ways.setdefault(_moved(context, found, row), []).append(subject.level_in_prose)
        told = [f"the interval{'s' * (len(levels) > 1)} for {in_series(levels)} {way}" for way, levels in ways.items()]
        return f"Unlike in the main analysis, {in_series(told)}."
    sides = {"excluded" if found.contrast.row.direction else "included" for found in findings}
    if len(sides) == 1:
        is_partial = any(len(found.usable) < len(found.rows) for found in context.findings.robustness)
        every = "every interval" + " that could be computed" * is_partial
        return sentence(where, f"{every} {min(sides)} {context.null}", "as in the main analysis")
    excluding = [context.subject_of(found.contrast) for found in findings if found.contrast.row.direction]
    only = f"the interval excluded {context.null} only for {names_of(context, excluding)}"
    return sentence(where, "as in the main analysis", only)


def _of_several(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    used = list(dict.fromkeys(row.sensitivity or "" for found in findings for row in found.usable))
    changed = [(found, row) for found in findings for row in found.changed]
    outcome = f"for {context.results.outcome}" if len(context.outcomes) > 1 else None
    if len(context.findings.exposures) == len(used) == 1 and len(findings) <= MOST_CITED:
        return sentences(_levels(context, findings, names[used[0]]), _agreement(context, findings, ""))
    if len(findings) == len(used) == 1:
        (row,), subject = findings[0].usable, context.subject_of(findings[0].contrast)
        told = f"the estimate for {subject.name_in_prose} was {stated(context, row)}"
        return sentences(sentence(outcome, f"in {names[used[0]]}", told), _agreement(context, findings, ""))
    if not changed:
        where = in_series([f"in {names[each]}" for each in used])
        if len(used) > MOST_CITED:
            where = f"in all {spelled(len(used))} sensitivity analyses"
        were = "analysis was" if len(names) == 1 else "analyses were"
        return sentences(
            outcome and f"The sensitivity {were} of {context.results.outcome}.",
            _agreement(context, findings, where),
        )
    if len(changed) > MOST_CITED:
        count = spelled(sum(len(found.usable) for found in findings))
        told = f"{spelled(len(changed))} of the {count} intervals in the sensitivity analyses"
        return sentence(outcome, f"{told} led to a different conclusion from the main analysis")
    by_analysis: dict[str, list[tuple[Robustness, Estimate]]] = {}
    for found, row in changed:
        by_analysis.setdefault(row.sensitivity or "", []).append((found, row))
    first, *others = (_changes(context, names[each], pairs) for each, pairs in by_analysis.items())
    rest = sum(row.sensitivity in by_analysis for found in findings for row in found.usable) - len(changed)
    unchanged = [f"in {names[each]}" for each in used if each not in by_analysis]
    where = in_series(unchanged) if len(unchanged) <= MOST_CITED else f"in the other {spelled(len(unchanged))} analyses"
    return sentences(
        sentence(outcome, first),
        *map(sentence, others),
        _UNCHANGED[rest > 1] if rest else None,
        sentence(where, "no conclusion changed") if unchanged else None,
    )


def _changes(context: Context, analysis: str, changed: list[tuple[Robustness, Estimate]]) -> str:
    """In one analysis, each beside the main estimate, so that a reader can tell a shift from a loss of precision."""
    clauses = []
    for found, row in changed:
        name, main = context.subject_of(found.contrast).name_in_prose, value(context, found.contrast.row)
        figures = f"{_figures(context, found, row)}; {main} in the main analysis"
        clauses.append(f"the interval for {name} now {_moved(context, found, row)} ({figures})")
    sizes = {row.n for _, row in changed}
    is_other_size = len(sizes) == 1 and changed[0][1].n != changed[0][0].contrast.row.n
    return f"in {analysis}{f' ({context.people(min(sizes))})' if is_other_size else ''}, {in_series(clauses)}"


def _shifts(context: Context, findings: list[Robustness], names: dict[str, str]) -> str | None:
    alike: dict[tuple[str, str], list[str]] = {}
    for found in findings:
        for row in found.shifted:
            told = with_aside(context.subject_of(found.contrast).name_in_prose, _figures(context, found, row))
            alike.setdefault((names[row.sensitivity or ""], _way(context, found, row)), []).append(told)
    if (count := sum(map(len, alike.values()))) > MOST_CITED:
        return f"In size, {spelled(count)} of the estimates differed from the main ones."
    if len(names) == 1:  # the sentence before has named it
        alike = {("that analysis", way): told for (_, way), told in alike.items()}
    return sentences(
        *(
            sentence(f"in {analysis}", f"the estimate was {way} than in the main analysis for {in_series(told)}")
            for (analysis, way), told in alike.items()
        )
    )


def paragraph(context: Context) -> str:
    every = context.findings.robustness
    names = {each.id: _named(each) for each in context.results.sensitivity or ()}
    findings, told = [found for found in every if found.contrast.row.direction is not None and found.usable], None
    if findings:
        told = (
            _of_one_comparison(context, findings[0], names)
            if len(context.subjects) == 1
            else sentences(_of_several(context, findings, names), _shifts(context, findings, names))
        )
    told = sentences(told, *caveats(context, names, is_compared=bool(findings)))
    return told or "No sensitivity analysis could be compared with the main one."
