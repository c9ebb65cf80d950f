"""Whether the sensitivity analyses change a conclusion."""

from collections.abc import Iterator

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import EFFECTIVENESS
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import sentences, spelled, with_aside
from reportgen.document.prose.phrases import (
    citing,
    in_brackets,
    in_series,
    in_turn,
    measure_of,
    names_of,
    sentence,
    series,
    value,
)
from reportgen.document.prose.sensitivity_caveats import caveats
from reportgen.document.prose.sensitivity_names import analysis_names
from reportgen.document.prose.sensitivity_tests import outcome_of_tests
from reportgen.findings.exposure import Contrast
from reportgen.findings.sensitivity import Robustness, is_nearer_no_difference

MOST_CITED, MOST_ESTIMATES = 4, 9
_UNCHANGED = (
    "The other interval led to the same conclusion as in the main analysis.",
    "The other intervals led to the same conclusions as in the main analysis.",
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
        return f"The interval {ways} in {analysis_names(context)[found.changed[0].sensitivity or '']}{size}."
    return f"The interval {ways} in {_some_of(len(found.changed), len(found.rows))}."


def _is_of_one_outcome(context: Context) -> bool:
    """That needs naming."""
    return len(context.outcomes) > 1 and not any(each.outcome for each in context.results.sensitivity or ())


def _way(context: Context, found: Robustness, row: Estimate) -> str:
    return f"{'closer to' if is_nearer_no_difference(row, found.contrast.row) else 'further from'} {context.null}"


def _shift(context: Context, found: Robustness, row: Estimate, which: str) -> str:
    return sentences("the estimate", which, f"was {_way(context, found, row)} than the main one")


def _measure(context: Context, subject: Subject | None = None) -> str:
    overall = "overall " if any(each.differences for each in context.findings.exposures) else ""
    name = overall + (measure_of(context, subject, subject.contrast.row) if subject else context.name())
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
    unlike = f"Unlike in the main analysis, {in_series(changes)}{_mitigation(context, found)}."
    return sentences(told, unlike, shifts and sentence(shifts))


def _mitigation(context: Context, found: Robustness) -> str:
    estimates = "the estimates were" if len(found.changed) > 1 else "the estimate was"
    if found.is_similar:
        return f", although {estimates} similar"
    if found.only_less_precise:
        return f"; with fewer data, {estimates} less precise"
    return f", and {estimates} closer to {context.null}" if found.is_nearer else ""


def _place(context: Context, subject: Subject) -> str:
    """What tells one comparison's estimate from the next."""
    if len(context.findings.exposures) == 1:
        return subject.groups.exposed if subject.exposure.continuous else f"for {subject.level_in_prose}"
    if subject.contrast.row.per:
        return f"{subject.level} {'increase in' if subject.level == 'per unit' else 'of'} {subject.name}"
    return f"for {subject.name_in_a_list}"


def _by_analysis(context: Context, findings: list[Robustness], names: dict[str, str]) -> Iterator[str]:
    before: list[Robustness] = []
    for key, name in names.items():
        pairs = [(found, row) for found in findings for row in found.usable if row.sensitivity == key]
        if not pairs:
            continue
        own, rows = [found for found, _ in pairs], [row for _, row in pairs]
        is_other_size = len({row.n for row in rows}) == 1 and rows[0].n != own[0].contrast.row.n
        opening = f"in {name}" + (f" ({context.people(rows[0].n)})" if is_other_size else "")
        if own == before:
            yield sentence(opening, f"it was {in_turn(context, rows)}")
        else:
            places = [_place(context, context.subject_of(found.contrast)) for found in own]
            yield sentence(opening, f"the {_measure(context)} was {in_series(series(context, rows, places))}")
        before = own


def _ranges(context: Context, findings: list[Robustness]) -> str:
    parts = []
    for found in findings:
        ranked = sorted(found.usable, key=lambda row: row.estimate or 0)
        low, high = context.style.figures(ranked[0])[0], value(context, ranked[-1])
        parts.append(f"from {low} to {high} {_place(context, context.subject_of(found.contrast))}")
    return f"Over these analyses, the {_measure(context)} ranged {in_series(parts)}."


def _agreement(context: Context, findings: list[Robustness], where: str) -> str:
    """Where no interval leads to another conclusion."""
    sides = {"excluded" if found.contrast.row.direction else "included" for found in findings}
    if len(sides) == 1:
        is_partial = any(len(found.usable) < len(found.rows) for found in context.findings.robustness)
        every = "every interval" + " that could be computed" * is_partial
        if sum(len(found.usable) for found in findings) == 1:
            every = "that interval"
        return sentence(where, f"{every} {min(sides)} {context.null}", "as in the main analysis")
    excluding = [context.subject_of(found.contrast) for found in findings if found.contrast.row.direction]
    only = f"the interval excluded {context.null} only for {names_of(context, excluding)}"
    return sentence(where, "as in the main analysis", only)


def _disagreement(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    """Where the estimates have just been given."""
    ways: dict[tuple[str, str], list[Subject]] = {}
    for found in findings:
        for row in found.changed:
            where = f" in {names[row.sensitivity or '']}" if len(names) > 1 else ""
            ways.setdefault((_moved(context, found, row), where), []).append(context.subject_of(found.contrast))
    told = [
        f"the interval{'s' * (len(subjects) > 1)} for {names_of(context, subjects)} {way}{where}"
        for (way, where), subjects in ways.items()
    ]
    return f"Unlike in the main analysis, {in_series(told)}."


def _of_a_few(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    shifts: dict[tuple[str, str], list[Subject]] = {}
    for found in findings:
        for row in found.shifted:
            where = f"in {names[row.sensitivity or '']}" if len(names) > 1 else ""
            shifts.setdefault((where, _way(context, found, row)), []).append(context.subject_of(found.contrast))
    is_changed = any(found.changed for found in findings)
    return sentences(
        *_by_analysis(context, findings, names),
        _disagreement(context, findings, names) if is_changed else _agreement(context, findings, ""),
        *(
            sentence(where, f"the estimate was {way} than in the main analysis for {names_of(context, subjects)}")
            for (where, way), subjects in shifts.items()
        ),
    )


def _of_the_clearest(context: Context, findings: list[Robustness], names: dict[str, str]) -> str | None:
    """The figures behind a bare statement that nothing changed."""
    clear = [found for found in findings if found.contrast.row.direction and not found.shifted]
    ranked = sorted(clear, key=lambda found: round(found.contrast.row.log10_p or 0, 6))
    if not (chosen := [found for found in clear if found in ranked[:MOST_CITED]]):
        return None
    if len(names) == 1:
        return sentences(*_by_analysis(context, chosen, dict.fromkeys(names, "that analysis")))
    return _ranges(context, chosen)


def _of_many(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    used = list(dict.fromkeys(row.sensitivity or "" for found in findings for row in found.usable))
    changed = [(found, row) for found in findings for row in found.changed]
    outcome = f"for {context.results.outcome}" if len(context.outcomes) > 1 else None
    if not changed:
        where = in_series([f"in {names[each]}" for each in used])
        if len(used) > MOST_CITED:
            where = f"in all {spelled(len(used))} sensitivity analyses"
        were = "analysis was" if len(names) == 1 else "analyses were"
        return sentences(
            outcome and f"The sensitivity {were} of {context.results.outcome}.",
            _agreement(context, findings, where),
            _of_the_clearest(context, findings, names),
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
        sentence(where, "every interval led to the same conclusion") if unchanged else None,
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


def _estimates(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    if len(context.subjects) == 1:
        return _of_one_comparison(context, findings[0], names)
    if len(findings) <= MOST_CITED and sum(len(found.usable) for found in findings) <= MOST_ESTIMATES:
        return _of_a_few(context, findings, names)
    return sentences(_of_many(context, findings, names), _shifts(context, findings, names))


def paragraph(context: Context, table: str) -> str:
    """`table` is the reference to the one that holds the estimates."""
    every, names = context.findings.robustness, analysis_names(context)
    findings = [found for found in every if found.contrast.row.direction is not None and found.usable]
    rest = sentences(outcome_of_tests(context), *caveats(context, names, is_compared=bool(findings)))
    if findings:
        return sentences(citing(_estimates(context, findings, names), table), rest)
    return citing(rest or "No sensitivity analysis could be compared with the main one.", table)
