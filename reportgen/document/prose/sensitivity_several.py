"""The sensitivity analyses of a study with several comparisons."""

import itertools
from collections import Counter
from collections.abc import Iterator

from reportgen.analysis.estimates import Estimate
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import sentences, spelled, with_aside
from reportgen.document.prose.phrases import (
    in_series,
    in_turn,
    names_of,
    per_step_of,
    sentence,
    series,
    value,
)
from reportgen.document.prose.sensitivity_phrases import (
    MOST_CITED,
    figures_of,
    how_it_stands,
    measure_name,
    size_of_all,
    way_of_shift,
)
from reportgen.findings.scale import far_apart
from reportgen.findings.sensitivity import Robustness

MOST_CLEAREST, MOST_RANGES, MOST_ESTIMATES = 3, 6, 9
_UNCHANGED = (
    "The other interval led to the same conclusion as in the main analysis.",
    "The other intervals led to the same conclusions as in the main analysis.",
)


def _places(context: Context, findings: list[Robustness]) -> Iterator[str]:
    """What tells each comparison's estimate from the next. An exposure with levels is named once."""
    named = {each.id for each in context.results.exposures} if len(context.results.exposures) == 1 else set()
    for subject in (context.subject_of(found.contrast) for found in findings):
        if subject.contrast.row.per:
            yield per_step_of(subject)
        elif subject.exposure.id not in named:
            yield f"for {subject.name_in_a_list}"
        else:
            yield subject.groups.exposed if subject.exposure.continuous else f"for {subject.level_in_prose}"
        named.add(subject.exposure.id)


def _of_each_exposure(context: Context, pairs: list[tuple[Robustness, Estimate]], opening: str) -> Iterator[str]:
    """Single estimates share a sentence. An exposure with several has its own, or they would run into the next."""
    measure, counts = measure_name(context), Counter(row.exposure for _, row in pairs)
    single = {found: row for found, row in pairs if counts[row.exposure] == 1}
    if single:
        figures = series(context, list(single.values()), list(_places(context, list(single))))
        yield sentence(opening, f"the {measure} was {in_series(figures)}")
    others = [pair for pair in pairs if pair[0] not in single]
    for index, (_, members) in enumerate(itertools.groupby(others, lambda pair: pair[1].exposure)):
        subjects, rows = zip(*((context.subject_of(found.contrast), row) for found, row in members), strict=True)
        first = subjects[0]
        name = f"{first.exposure.label}, against {first.name_of_level(first.groups.labels[1])}"
        places = [s.groups.exposed if s.exposure.continuous else f"for {s.level_in_prose}" for s in subjects]
        told = in_series(series(context, rows, places))
        if index or single:
            yield sentence(f"for {name}", f"it was {told}")
        else:
            yield sentence(
                opening, f"the {measure} {'for' if measure == context.name() else 'with'} {name}, was {told}"
            )


def _by_analysis(
    context: Context, findings: list[Robustness], names: dict[str, str], with_departures: bool = False
) -> Iterator[str]:
    before: list[Robustness] = []
    for key, name in names.items():
        pairs = [(found, row) for found in findings for row in found.usable if row.sensitivity == key]
        if not pairs:
            continue
        own, rows = [found for found, _ in pairs], [row for _, row in pairs]
        opening = f"in {name}{size_of_all(context, name, pairs)}"
        if 1 < len({row.exposure for row in rows}) < len(rows):
            yield from _of_each_exposure(context, pairs, opening)
        elif own == before:
            yield sentence(opening, f"it was {in_turn(context, rows)}")
        else:
            places = list(_places(context, own))
            yield sentence(opening, f"the {measure_name(context)} was {in_series(series(context, rows, places))}")
        departures = list(_departures(context, findings, key)) if with_departures else []
        yield from departures
        before = [] if departures else own


def _ranges(context: Context, findings: list[Robustness]) -> str:
    parts = []
    for found, place in zip(findings, _places(context, findings), strict=True):
        ranked = sorted(found.usable, key=lambda row: row.estimate or 0)
        low, high = context.style.figures(ranked[0])[0], value(context, ranked[-1])
        parts.append(f"from {low} to {high} {place}")
    return f"Over these analyses, the {measure_name(context)} ranged {in_series(parts)}."


def _agreement(context: Context, findings: list[Robustness], where: str) -> str:
    """Where no interval leads to another conclusion."""
    sides = {"excluded" if found.contrast.row.direction else "included" for found in findings}
    if len(sides) == 1:
        every = "every interval"
        if len(findings) < len(context.findings.robustness):  # so those of the others may lie otherwise
            every = "the intervals" if sum(len(found.usable) for found in findings) == 2 else every
            every += f" for {names_of(context, [context.subject_of(found.contrast) for found in findings])}"
        elif any(len(found.usable) < len(found.rows) for found in findings):
            every += " that could be computed"
        if sum(len(found.usable) for found in findings) == 1:
            every = "that interval"
        return sentence(where, f"{every} {min(sides)} {context.null}", "as in the main analysis")
    excluding = [context.subject_of(found.contrast) for found in findings if found.contrast.row.direction]
    if len(findings) < len(context.findings.robustness):
        where = ", ".join(filter(None, [where, "of the estimates that could be compared"]))
    if len(findings) > 2 and 2 * len(excluding) > len(findings):
        others = [context.subject_of(found.contrast) for found in findings if not found.contrast.row.direction]
        told = f"the interval{'s' * (len(others) > 1)} included {context.null} only for {names_of(context, others)}"
    else:
        which = names_of(context, excluding)
        told = f"the interval{'s' * (len(excluding) > 1)} excluded {context.null} only for {which}"
    return sentence(where, told, "as in the main analysis") if where else sentence("as in the main analysis", told)


def _disagreement(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    """Where the estimates have just been given."""
    ways: dict[tuple[str, str], list[Subject]] = {}
    for found in (found for found in findings if found.changed):
        for way in dict.fromkeys(how_it_stands(context, found, row) for row in found.changed):
            own = [names[row.sensitivity or ""] for row in found.changed if how_it_stands(context, found, row) == way]
            where = f" in {in_series(own, 'and in')}" if len(names) > 1 else ""
            if 1 < len(own) == len(names):
                where = f" in {'both analyses' if len(own) == 2 else 'every analysis'}"
            ways.setdefault((way, where), []).append(context.subject_of(found.contrast))
    told = [
        f"the interval{'s' * (len(subjects) > 1)} for {names_of(context, subjects)} {way}{where}"
        for (way, where), subjects in ways.items()
    ]
    changed = [found for found in findings if found.changed]
    estimates = "estimates were" if sum(len(found.changed) for found in changed) > 1 else "estimate was"
    similar = f"although the {estimates} similar" if all(found.is_similar for found in changed) else None
    if not similar and all(found.is_no_weaker and not set(found.changed) & set(found.moved) for found in changed):
        similar = f"although the {estimates} no closer to {context.null}"
    if not similar and all(found.only_less_precise for found in changed):
        similar = f"but with fewer data the {estimates} less precise"
    if not similar and all(found.is_mainly_wider for found in changed):
        similar = f"mainly because the {estimates} less precise"
    return sentence("unlike in the main analysis", in_series(told), similar)


def _departures(context: Context, findings: list[Robustness], analysis: str) -> Iterator[str]:
    """Where its estimates have just been given. If one moved far, all that moved its way are named."""
    alike: dict[str, list[Subject]] = {}
    notable = set()
    for found in findings:
        for row in (row for row in found.usable if row.sensitivity == analysis and far_apart(found.contrast.row, row)):
            way = way_of_shift(context, found, row)
            alike.setdefault(way, []).append(context.subject_of(found.contrast))
            notable |= {way} if row in (*found.shifted, *found.departed, *found.resized) else set()
    for way, subjects in alike.items():
        if way in notable:
            s, were = ("s", "were") if len(subjects) > 1 else ("", "was")
            told = f"the estimate{s} for {names_of(context, subjects)} {were} {way} the main one{s}"
            yield sentence("in that analysis" if len(context.results.sensitivity or ()) > 1 else None, told)


def _of_a_few(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    is_changed = any(found.changed for found in findings)
    changing = {row.sensitivity for found in findings for row in found.changed}
    # One that alone changes a conclusion comes last, next to the sentence that says so.
    in_order = dict(sorted(names.items(), key=lambda item: changing == {item[0]}))
    if is_changed:
        verdict = _disagreement(context, findings, names)
    elif len(names) > 1 and any(any(_departures(context, findings, key)) for key in names):
        verdict = _agreement(context, findings, "in both analyses" if len(names) == 2 else "in all these analyses")
    else:
        verdict = _agreement(context, findings, "")
    return sentences(*_by_analysis(context, findings, in_order, with_departures=True), verdict)


def _of_the_clearest(context: Context, findings: list[Robustness], names: dict[str, str]) -> str | None:
    """The figures behind a bare statement that nothing changed."""
    associated = {found.contrast.row.exposure for found in findings if found.contrast.row.direction}
    every = [found for found in findings if found.contrast.row.exposure in associated and not found.shifted]
    chosen = every
    if len(every) > MOST_RANGES:
        clear = (found for found in every if found.contrast.row.direction)
        clearest: dict[str | None, Robustness] = {}  # of each exposure
        for found in sorted(clear, key=lambda found: round(found.contrast.row.log10_p or 0, 6)):
            clearest.setdefault(found.contrast.row.exposure, found)
        chosen = [found for found in every if found in list(clearest.values())[:MOST_CLEAREST]]
    if not chosen:
        return None
    told = _ranges(context, chosen)
    if len(names) == 1:
        told = sentences(*_by_analysis(context, chosen, dict.fromkeys(names, "the sensitivity analysis")))
    return told


def _of_many(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    used = list(dict.fromkeys(row.sensitivity or "" for found in findings for row in found.usable))
    changed = [(found, row) for found in findings for row in found.changed]
    outcome = f"for {context.results.outcome}" if len(context.outcomes) > 1 else None
    if not changed:
        where = in_series([f"in {_with_size(context, each, names[each])}" for each in used])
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
    moved = {row.exposure for _, row in changed}
    rest = sum(row.sensitivity in by_analysis for found in findings for row in found.usable) - len(changed)
    unchanged = [f"in {_with_size(context, each, names[each])}" for each in used if each not in by_analysis]
    where = in_series(unchanged) if len(unchanged) <= MOST_CITED else f"in the other {spelled(len(unchanged))} analyses"
    return sentences(
        sentence(outcome, first),
        *map(sentence, others),
        _UNCHANGED[rest > 1] if rest else None,
        sentence(where, "every interval led to the same conclusion") if unchanged else None,
        _of_the_clearest(context, [found for found in findings if found.contrast.row.exposure not in moved], names),
    )


def _changes(context: Context, analysis: str, changed: list[tuple[Robustness, Estimate]]) -> str:
    """In one analysis, each beside the main estimate, so that a reader can tell a shift from a loss of precision."""
    by_way: dict[str, list[tuple[Robustness, Estimate]]] = {}
    for found, row in changed:
        by_way.setdefault(how_it_stands(context, found, row), []).append((found, row))
    clauses = []
    for way, pairs in by_way.items():
        subjects = [context.subject_of(found.contrast) for found, _ in pairs]
        if len(pairs) == 1:
            clauses.append(f"the interval for {subjects[0].name_in_prose} now {way} ({_with_main(context, *pairs[0])})")
            continue
        named = [
            with_aside(name, _with_main(context, *pair))
            for name, pair in zip(_with_each_exposure_once(subjects), pairs, strict=True)
        ]
        clauses.append(f"the intervals now {way} for {in_series(named)}")
    return f"in {_with_size(context, changed[0][1].sensitivity, analysis)}, {', and '.join(clauses)}"


def _with_size(context: Context, key: str | None, name: str) -> str:
    every = [(found, row) for found in context.findings.robustness for row in found.usable if row.sensitivity == key]
    return name + size_of_all(context, name, every)


def _with_each_exposure_once(subjects: list[Subject]) -> Iterator[str]:
    for before, subject in zip([None, *subjects], subjects, strict=False):
        is_another_level = before is not None and before.exposure is subject.exposure
        if subject.exposure.continuous or sum(each.exposure is subject.exposure for each in subjects) == 1:
            yield subject.name_in_prose
        elif is_another_level:
            yield subject.level_in_prose
        else:
            yield f"{subject.level_in_prose} versus {subject.name_of_level(subject.groups.labels[1])}"


def _with_main(context: Context, found: Robustness, row: Estimate) -> str:
    return f"{figures_of(context, found, row)}; {value(context, found.contrast.row)} in the main analysis"


def _shifts(context: Context, findings: list[Robustness], names: dict[str, str]) -> str | None:
    """Those that moved furthest, and a count of the others that moved their way."""
    alike: dict[tuple[str, str], list[str]] = {}
    lesser: Counter[tuple[str, str]] = Counter()
    for found in findings:
        for row in (row for row in found.moved if row not in found.changed):
            key = row.sensitivity or "", way_of_shift(context, found, row)
            if row in found.shifted:
                name = context.subject_of(found.contrast).name_in_prose
                alike.setdefault(key, []).append(with_aside(name, _with_main(context, found, row)))
            else:
                lesser[key] += 1
    if (count := sum(map(len, alike.values()))) > MOST_CITED:
        return f"In size, at least {spelled(count)} of the estimates differed from the main ones."
    told, before = [], next(iter(names)) if len(names) == 1 else None  # the sentence before has named the only one
    for (analysis, way), named in alike.items():
        others = lesser[analysis, way]
        also = f"and less clearly for {spelled(others)} other comparison{'s' * (others > 1)}" if others else None
        opening = None if analysis == before else f"in {names[analysis]}"
        told.append(sentence(opening, f"the estimate was {way} the main one for {in_series(named)}", also))
        before = analysis
    return sentences(*told)


def of_several(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    if len(findings) <= MOST_RANGES and sum(len(found.usable) for found in findings) <= MOST_ESTIMATES:
        return _of_a_few(context, findings, names)
    return sentences(_of_many(context, findings, names), _shifts(context, findings, names))
