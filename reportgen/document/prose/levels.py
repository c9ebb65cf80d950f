"""An exposure with several levels, or a spline: the estimates in one sentence, and their shape."""

import re

from reportgen.analysis.estimates import UNADJUSTED
from reportgen.analysis.measures import RISK_RATIO
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, listed, sentences
from reportgen.document.prose.names import estimate_name, plural
from reportgen.document.prose.phrases import (
    basis_and_people,
    for_outcome,
    in_brackets,
    in_series,
    in_turn,
    quantity,
    series,
)
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.trend import Trend

MOST_LEVELS_CITED = 6


def has_shape(found: ExposureFindings) -> bool:
    tested = not found.exposure.continuous and found.overall is not None and found.overall.p is not None
    return bool(found.trend or found.curve or tested)


def _cited(context: Context, found: ExposureFindings, briefly: bool) -> tuple[list[Subject], bool]:
    """Those with an estimate; of many, the lowest and the highest; and briefly, of a steady trend, only its end."""
    subjects = context.subjects_of(found)
    usable = [s for s in subjects if s.contrast.row.model == found.model and s.contrast.row.estimate is not None]
    if briefly and found.trend and found.trend.established and found.trend.steady and len(usable) == len(subjects):
        return [subject for subject in usable if subject.level == found.trend.highest] or usable[-1:], False
    if len(usable) <= MOST_LEVELS_CITED:
        return usable, False
    ranked = sorted(usable, key=lambda subject: subject.contrast.row.estimate or 0)
    return [ranked[0], ranked[-1]], True


def estimates(context: Context, found: ExposureFindings, briefly: bool) -> str | None:
    cited, is_range = _cited(context, found, briefly)
    if not cited:
        return None
    rows, first, exposure = [subject.contrast.row for subject in cited], cited[0], found.exposure
    names = [s.groups.exposed if exposure.continuous else f"for {s.level_in_prose}" for s in cited]
    parts = series(context, rows, names)
    figures = f"ranged from {parts[0]} to {parts[1]}" if is_range else f"was {in_series(parts)}"
    reference = first.name_of_level(first.groups.labels[1])
    if re.match("under |less than |[<≤]", reference):
        reference = f"the lowest level ({reference})"
    if has_shape(found):  # that sentence has named the exposure and the analysis
        return f"Compared with {reference}, the {estimate_name(rows[0], context.results.design)} {figures}."
    lead = capitalised(basis_and_people(context, first, rows[0]))
    opening = f"{lead}, with {reference} as the reference for {exposure.label}"
    return f"{opening}, the {for_outcome(context)} {figures}."


def risk_ratios(context: Context, found: ExposureFindings, briefly: bool) -> str | None:
    """In the order of `estimates`, which they follow."""
    cited, _ = _cited(context, found, briefly)
    rows = [subject.contrast.risk_ratio for subject in cited if subject.contrast.risk_ratio]
    if len(rows) < len(cited) or len({row.model for row in rows}) != 1:
        return None
    if not any(s.contrast.common_outcome for s in cited) or any(s.contrast.leading.extreme for s in cited):
        return None
    kind = "corresponding" if rows[0].model == found.model else "crude" if rows[0].model == UNADJUSTED else "matched"
    name = context.name(RISK_RATIO)
    return f"The {kind} {f'{plural(name)} were' if len(rows) > 1 else f'{name} was'} {in_turn(context, rows)}."


def without_estimate(context: Context, found: ExposureFindings) -> str:
    subjects = context.subjects_of(found)
    by_reason: dict[str, list[str]] = {}
    for subject in subjects:
        row, table = subject.contrast.row, subject.contrast.unadjusted.table
        if row.estimate is None and row.model == found.model:
            reason = context.in_design(row.reason)
            if table and not all(table.margins[:2]):
                reason = "no one was at the reference level" if table.margins[0] else "no one was at that level"
            elif table and table.empty_margin:
                reason = f"{context.in_design(table.empty_margin)} at that level or the reference"
            by_reason.setdefault(reason, []).append(subject.level_in_prose)
    named = (
        "" if any(subject.contrast.row.estimate is not None for subject in subjects) else f" of {found.exposure.label}"
    )
    return sentences(
        *(
            f"For {listed(names)}{named}, the {context.name()} is not estimable because {why}."
            for why, names in by_reason.items()
        )
    )


def _went(direction: int | None) -> str:
    return "rose" if direction == 1 else "fell"


def _shape(context: Context, found: ExposureFindings, shape: Trend) -> str:
    what, went, first = quantity(context), _went(shape.test.direction), context.subjects_of(found)[0]
    lowest, highest = map(first.name_of_level, (shape.lowest, shape.highest))
    across = f"across the levels of {found.exposure.label}, from {lowest} to {highest}"
    if found.exposure.label in lowest:
        across = f"from {lowest} to {highest}"
    figures = test = context.style.p(shape.test.p, "trend")
    if shape.slope:
        figures = f"{in_brackets(context, first, shape.slope)}; {test}"
    if shape.non_linearity:
        curved = context.style.p(shape.non_linearity.p, "non-linearity")
        if shape.established and shape.steady:
            return f"{what} {went} {across} ({test}), but not linearly ({curved})"
        if not (shape.established or found.differs_overall) and found.overall:
            overall = f"overall {context.style.p(found.overall.p)}; {test}"
            return (
                f"the data do not establish that {what} differed {across} ({overall}), although one test suggested "
                f"a non-linear pattern ({curved})"
            )
        uneven = f"{what} did not change steadily {across} ({curved}), so a linear trend is a poor summary"
        way = "an increase" if shape.test.direction == 1 else "a decrease"
        return f"{uneven}, although on average there was {way} ({test})" if shape.established else f"{uneven} ({test})"
    if shape.established and shape.steady:
        return f"{what} {went} {across} ({figures})"
    if shape.established:
        return f"{what} {went} on average {across} ({figures}), though not at every step"
    if not shape.test.direction:
        return f"the fitted trend in {what} {across}{',' * (',' in across)} was flat ({figures})"
    way = "upward" if shape.test.direction == 1 else "downward"
    return (
        f"the fitted trend in {what} {across}{',' * (',' in across)} was {way} but compatible with no trend ({figures})"
    )


def shape(context: Context, found: ExposureFindings) -> str | None:
    if not has_shape(found):
        return None
    subjects = context.subjects_of(found)
    row = next(subject.contrast.row for subject in subjects if subject.contrast.row.model == found.model)
    lead = capitalised(basis_and_people(context, subjects[0], row, beside_counts=False))
    if found.trend:
        return f"{lead}, {_shape(context, found, found.trend)}."
    if not found.curve:
        assert found.overall
        test, differed = context.style.p(found.overall.p), f"{quantity(context)} differed by {found.exposure.label}"
        return (
            f"{lead}, {'' if found.differs_overall else 'the data do not establish that '}{differed} (overall {test})."
        )
    what, label, curve = quantity(context), found.exposure.label, found.curve
    overall, bend = (
        f"overall {context.style.p(curve.overall.p)}",
        context.style.p(curve.non_linearity.p, "non-linearity"),
    )
    if curve.varies and curve.bends:
        return f"{lead}, {what} varied with {label} ({overall}), and the relation was not linear ({bend})."
    if curve.varies:
        return f"{lead}, {what} varied with {label} ({overall}), and a linear relation was not ruled out ({bend})."
    if curve.bends:
        suggested = f"one test suggested a curved relation between {label} and {what} ({bend})"
        return f"{lead}, {suggested}, but the test of any relation did not establish one ({overall})."
    return f"{lead}, the data do not establish that {what} varied with {label} ({overall}; {bend})."


def crude_trend(context: Context, found: ExposureFindings) -> str | None:
    if not (found.trend and (test := found.trend.unadjusted)):
        return None
    went = f"{quantity(context, named=False)} {_went(test.direction)} ({context.style.p(test.p, 'trend')})"
    return f"The crude trend ran the opposite way: {went}." if found.trend.reversed else f"In the crude counts, {went}."


def faded(context: Context, found: ExposureFindings) -> str | None:
    """Every level's unadjusted estimate, where one's interval excluded no difference only before adjustment."""
    steps = [(s, s.contrast.adjustment) for s in context.subjects_of(found)]
    if not any(s.contrast.only_crude_excludes_null for s, _ in steps):
        return None
    rows = [step.unadjusted for _, step in steps if step]
    if not 0 < len(rows) <= MOST_LEVELS_CITED or len(rows) < len(steps):
        return None
    names = [s.groups.exposed if found.exposure.continuous else f"for {s.level_in_prose}" for s, _ in steps]
    return f"Before adjustment, the {context.name()} was {in_series(series(context, rows, names))}."
