"""Whether the sensitivity analyses change a conclusion."""

from reportgen.analysis.estimates import UNADJUSTED, Estimate
from reportgen.document.context import Context
from reportgen.document.model.text import sentences, spelled
from reportgen.document.prose.phrases import (
    citing,
    in_series,
    sentence,
    series,
    value,
)
from reportgen.document.prose.sensitivity_caveats import caveats
from reportgen.document.prose.sensitivity_names import analysis_names, without_repeated_names
from reportgen.document.prose.sensitivity_phrases import (
    MOST_CITED,
    figures_of,
    how_it_stands,
    measure_name,
    size_of,
    way_of_shift,
)
from reportgen.document.prose.sensitivity_several import of_several
from reportgen.document.prose.sensitivity_tests import outcome_of_tests
from reportgen.findings.exposure import Contrast
from reportgen.findings.sensitivity import Robustness


def _some_of(some: int, count: int) -> str:
    if some < count:
        return f"{spelled(some)} of the {spelled(count)} sensitivity analyses"
    return {1: "the sensitivity analysis", 2: "both sensitivity analyses"}.get(
        count, f"all {spelled(count)} sensitivity analyses"
    )


def for_key_result(context: Context, contrast: Contrast) -> str | None:
    found = next((each for each in context.findings.robustness if each.contrast is contrast and each.changed), None)
    # One that only removes the adjustment would repeat the sentence on the unadjusted estimate.
    if found is None or (contrast.only_crude_excludes_null and all(row.model == UNADJUSTED for row in found.changed)):
        return None
    if found.is_mainly_wider or (found.only_less_precise and not found.is_nearer):
        return None
    ways = " or ".join(dict.fromkeys(how_it_stands(context, found, row) for row in found.changed))
    fewer = len(found.changed) == 1 and found.changed[0].n < contrast.row.n
    if len(found.changed) == 1:
        name = analysis_names(context)[found.changed[0].sensitivity or ""]
        size = size_of(context, name, [found.changed[0].n]) if fewer else ""
        ways += " and excluded the main estimate" * bool(found.departed)
        return f"In {name}{size}, the interval {ways} ({figures_of(context, found, found.changed[0])})."
    told = f"The interval {ways} in {_some_of(len(found.changed), len(found.rows))}"
    if len(found.departed) == 1:
        row = found.departed[0]
        name = analysis_names(context)[row.sensitivity or ""]
        told += f", and in {name} it also excluded the main estimate ({figures_of(context, found, row)})"
    return f"{told}."


def _shift(context: Context, found: Robustness, row: Estimate, which: str) -> str:
    return sentences("the estimate", which, f"was {way_of_shift(context, found, row)} the main one")


def _of_one_comparison(context: Context, found: Robustness, names: dict[str, str]) -> str:
    rows, subject = found.usable, context.subject_of(found.contrast)
    name = measure_name(context, subject)
    where = {row: f"in {names[row.sensitivity or '']}" for row in rows}
    if len(rows) <= MOST_CITED:
        usual = found.contrast.row.n
        sizes = {row: "" if row.n == usual else size_of(context, where[row], [row.n], usual) for row in rows}
        told = f"The {name} was {in_series(series(context, rows, [where[row] + sizes[row] for row in rows]))}."
    else:
        ranked = sorted(rows, key=lambda row: row.estimate or 0)
        low, high = value(context, ranked[0]), value(context, ranked[-1])
        span = f"was {low}" if low == high else f"ranged from {low} to {high}"
        told = f"Over {spelled(len(rows))} sensitivity analyses, the {name} {span}."
    main = f"{'excluded' if found.contrast.row.direction else 'included'} {context.null}"
    every = {1: "the interval", 2: "both intervals"}.get(len(rows), "every interval")
    far = [row for row in rows if row in (*found.shifted, *found.resized)][:MOST_CITED]
    shifts = in_series([_shift(context, found, row, "" if len(rows) == 1 else where[row]) for row in far])
    if not found.changed:
        return f"{told} As in the main analysis, {every} {main}{f', but {shifts}' if shifts else ''}."
    by_way: dict[str, list[Estimate]] = {}
    for row in found.changed:
        by_way.setdefault(how_it_stands(context, found, row), []).append(row)
    changes = []
    for way, moved in by_way.items():
        if len(moved) == len(rows):
            changes.append(f"{every} {way}")
        elif len(moved) > MOST_CITED:
            changes.append(f"{spelled(len(moved))} of the intervals {way}")
        else:
            cited = [
                where[row] + (f" ({figures_of(context, found, row)})" if len(rows) > MOST_CITED else "")
                for row in moved
            ]
            changes.append(f"the interval {way} {in_series(cited)}")
    unlike = f"Unlike in the main analysis, {in_series(changes)}{_mitigation(context, found)}."
    return sentences(told, unlike, _departures(context, found, where), shifts and sentence(shifts))


def _departures(context: Context, found: Robustness, where: dict[Estimate, str]) -> str | None:
    """Where the changed intervals are not all merely wider or nearer."""
    if not found.departed or len(found.departed) > MOST_CITED:
        return None
    places = in_series([where[row] for row in found.departed]) if len(found.departed) < len(found.changed) else None
    if places or len(found.departed) == 1:
        return sentence(places, f"{'the' if places else 'that'} interval also excluded the main estimate")
    return "Those intervals also excluded the main estimate."


def _mitigation(context: Context, found: Robustness) -> str:
    estimates = "the estimates were" if len(found.changed) > 1 else "the estimate was"
    if found.is_similar:
        return f", although {estimates} similar"
    if found.is_no_weaker:
        return f", although {estimates} no closer to {context.null}"
    if found.only_less_precise:
        return f"; with fewer data, {estimates} less precise"
    if found.is_mainly_wider:
        return f", mainly because {estimates} less precise"
    return f", and {estimates} closer to {context.null}" if found.is_nearer else ""


def _estimates(context: Context, findings: list[Robustness], names: dict[str, str]) -> str:
    if len(context.subjects) == 1:
        return _of_one_comparison(context, findings[0], names)
    return of_several(context, findings, names)


def paragraph(context: Context, table: str) -> str:
    """`table` is the reference to the one that holds the estimates."""
    every, names = context.findings.robustness, analysis_names(context)
    findings = [found for found in every if found.contrast.row.direction is not None and found.usable]
    rest = sentences(outcome_of_tests(context), *caveats(context, names, is_compared=bool(findings)))
    if findings:
        return without_repeated_names(sentences(citing(_estimates(context, findings, names), table), rest), names)
    return citing(rest or "No sensitivity analysis could be compared with the main one.", table)
