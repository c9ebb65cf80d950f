"""Whether the sensitivity analyses change a conclusion."""

from reportgen.analysis.estimates import Estimate
from reportgen.document.context import Context
from reportgen.document.model.text import sentences, spelled
from reportgen.document.prose.phrases import in_brackets, in_series, lower_first, value
from reportgen.findings.exposure import Contrast
from reportgen.findings.sensitivity import Robustness

MOST_CITED = 4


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
    return f"The interval {ways} in {_some_of(len(found.changed), len(found.rows))}{size}."


def _changes(context: Context, labels: dict[str, str], usable: int, aside: str) -> str:
    by_analysis: dict[str, list[str]] = {}
    changed = [(found, row) for found in context.findings.robustness for row in found.changed]
    for found, row in changed:
        which = f" for {context.subject_of(found.contrast).name_in_prose}" if len(context.subjects) > 1 else ""
        told = f"the interval{which} {_moved(context, found, row)} ({_figures(context, found, row)})"
        by_analysis.setdefault(labels[row.sensitivity or ""], []).append(told)
    count = len({id(found) for found, _ in changed})
    what = "One conclusion" if count == 1 else f"{spelled(count).capitalize()} conclusions"
    opening = f"{'The conclusion' if len(context.subjects) == 1 else what} changed in "
    if len(changed) == 1 and changed[0][0].is_similar:
        (label, (told,)), *_ = by_analysis.items()
        return f"In {_some_of(1, usable)}{aside} ({label}), {told}, although the estimate was similar."
    less_precise = all(found.only_less_precise for found, _ in changed)
    if less_precise:
        opening = opening.replace(" changed in ", f" {'was' if count == 1 else 'were'} less certain in ")
    opening += _some_of(len(by_analysis), usable) + aside
    if len(labels) == 1:
        size = f"; {context.people(changed[0][1].n)}" if less_precise and count == 1 else ""
        opening, parts = f"{opening} ({min(by_analysis)}{size})", [in_series(min(by_analysis.values()))]
    elif len(context.subjects) == 1 and len({_moved(context, *each) for each in changed}) == 1:
        where = [f"“{labels[row.sensitivity or '']}” ({_figures(context, found, row)})" for found, row in changed]
        parts = [f"the interval {_moved(context, *changed[0])} in {in_series(where)}"]
    else:
        parts = [f"in “{label}”, {in_series(changes)}" for label, changes in by_analysis.items()]
    if all(found.keeps_direction for found, _ in changed):
        opening += f", although {'the estimate' if len(changed) == 1 else 'each estimate'} kept its direction"
    return f"{opening}: {'; '.join(parts)}." if len(changed) <= MOST_CITED else f"{opening}."


def paragraph(context: Context) -> str:
    findings, labels = context.findings.robustness, {each.id: each.label for each in context.results.sensitivity or ()}
    comparable = [row for found in findings if found.contrast.row.direction is not None for row in found.usable]
    usable = {row.sensitivity or "" for row in comparable}
    aside, told = " that gave an interval" if len(usable) < len(labels) else "", None
    if any(found.changed for found in findings):
        told = _changes(context, labels, len(usable), aside)
    elif usable:
        averaged = any(found.differences for found in context.findings.exposures)
        told = f"The conclusion{' from the overall estimate' * averaged} was the same in "
        told += _some_of(len(usable), len(usable)) + aside
        ranked = sorted(comparable, key=lambda row: row.estimate or 0)
        if len(ranked) == len(findings) == 1:
            told += f" ({labels[min(usable)]}; {_figures(context, findings[0], ranked[0])})."
        elif len(findings) == 1:
            low, high = value(context, ranked[0]), value(context, ranked[-1])
            told += f", where the {context.name()} {f'was {low}' if low == high else f'ranged from {low} to {high}'}."
        else:
            told += f" ({labels[min(usable)]})" if len(usable) == 1 else ""
            told += ", for every comparison." if len(comparable) == len(findings) * len(usable) else "."
    if told and len(context.outcomes) > 1:
        told = f"For {context.results.outcome}, {lower_first(told)}"
    failed = {
        labels[row.sensitivity or ""]: row.reason for found in findings for row in found.rows if row.lower is None
    }
    some = "gave no interval" if len(findings) == 1 else "left a comparison without an interval"
    lacking = [f"The “{label}” analysis {some}, because {context.in_design(why)}." for label, why in failed.items()]
    return sentences(told, *lacking[:MOST_CITED]) or "No sensitivity analysis could be compared with the main one."
