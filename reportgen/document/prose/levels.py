"""An exposure with several levels: their estimates in one sentence, and the trend."""

from collections.abc import Sequence

from reportgen.analysis.estimates import UNADJUSTED, Estimate
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised, listed, sentences
from reportgen.document.prose.names import estimate_name, per_step
from reportgen.document.prose.phrases import basis, basis_and_people, in_turn, series, value
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.trend import Trend

MOST_LEVELS_CITED = 6


def _cited(subjects: Sequence[Subject], model: str) -> tuple[list[Subject], bool]:
    """Those with an estimate from this model; of many, the lowest and the highest."""
    usable = [s for s in subjects if s.contrast.row.model == model and s.contrast.row.estimate is not None]
    if len(usable) <= MOST_LEVELS_CITED:
        return usable, False
    ranked = sorted(usable, key=lambda subject: subject.contrast.row.estimate or 0)
    return [ranked[0], ranked[-1]], True


def estimates(context: Context, found: ExposureFindings) -> str | None:
    cited, is_range = _cited(context.subjects_of(found.exposure), found.model)
    if not cited:
        return None
    rows, first = [subject.contrast.row for subject in cited], cited[0]
    parts = series(context, rows, [row.level for row in rows])
    figures = f"ranged from {parts[0]} to {parts[1]}" if is_range else f"was {listed(parts)}"
    overall = found.overall if found.overall and found.overall.p is not None and not found.trend else None
    reference = f"“{first.comparison.reference}”"
    lead = capitalised(basis_and_people(context, first, rows[0]))
    opening = f"{lead}, compared with {reference}, the odds ratio for {context.results.outcome}"
    if found.trend and rows[0].n == found.exposure.counts.total:  # the trend's sentence has named the analysis
        opening = f"Compared with {reference}, the {estimate_name(rows[0], context.results.design)}"
    return sentences(
        f"{opening} {figures}.",
        f"The test of any difference between the levels gave {context.style.p(overall.p)}." if overall else None,
    )


def risk_ratios(context: Context, found: ExposureFindings) -> str | None:
    """In the order of `estimates`, which they follow."""
    cited, _ = _cited(context.subjects_of(found.exposure), found.model)
    rows = [subject.contrast.risk_ratio for subject in cited if subject.contrast.risk_ratio]
    if len(rows) < len(cited) or len({row.model for row in rows}) != 1:
        return None
    if not any(subject.contrast.common_outcome for subject in cited) or any(s.contrast.leading.extreme for s in cited):
        return None
    kind = (
        "Mantel–Haenszel" if rows[0].model != UNADJUSTED else "crude" if found.model != UNADJUSTED else "corresponding"
    )
    noun = f"{context.frequency} ratios were" if len(rows) > 1 else f"{context.frequency} ratio was"
    return f"The {kind} {noun} {in_turn(context, rows)}."


def without_estimate(context: Context, found: ExposureFindings) -> str:
    by_reason: dict[str, list[str]] = {}
    for subject in context.subjects_of(found.exposure):
        if subject.contrast.row.estimate is None and subject.contrast.row.model == found.model:
            table = subject.comparison.table
            reason = context.in_design(subject.contrast.row.reason)
            if not all(table.margins[:2]):
                reason = "no one was at the reference level" if table.margins[0] else "no one was at that level"
            elif table.empty_margin:
                reason = f"{context.in_design(table.empty_margin)} at that level or the reference"
            by_reason.setdefault(reason, []).append(f"“{subject.comparison.level}”")
    return sentences(
        *(f"For {listed(names)}, the odds ratio is not estimable because {why}." for why, names in by_reason.items())
    )


def _went(direction: int | None) -> str:
    return "rose" if direction == 1 else "fell"


def _slope(context: Context, found: ExposureFindings, row: Estimate | None) -> str:
    if row is None:
        return ""
    interval = context.style.interval(context.style.figures(row))
    return f"odds ratio {per_step(found.exposure)} {value(context, row)}, {interval}; "


def _shape(context: Context, found: ExposureFindings, shape: Trend) -> str:
    odds, went = f"the odds of {context.results.outcome}", _went(shape.test.direction)
    across = f"from the “{shape.lowest}” to the “{shape.highest}” level of {found.exposure.label}"
    test = context.style.p(shape.test.p, "trend")
    figures = _slope(context, found, shape.slope) + test
    if shape.non_linearity:
        curved = context.style.p(shape.non_linearity.p, "non-linearity")
        if shape.established and shape.steady:
            return f"{odds} {went} {across} ({test}), but not by a constant factor ({curved})"
        uneven = f"{odds} did not change steadily {across} ({curved}), so a linear trend describes them poorly"
        return f"{uneven}, although they {went} on average ({test})" if shape.established else f"{uneven} ({test})"
    if shape.established and shape.steady:
        return f"{odds} {went} {across} ({figures})"
    if shape.established:
        return f"{odds} {went} on average {across} ({figures}), though not at every step"
    if not shape.test.direction:
        return f"the fitted trend in {odds} {across} was flat ({figures})"
    way = "upward" if shape.test.direction == 1 else "downward"
    return f"the fitted trend in {odds} {across} was {way}, but compatible with no trend ({figures})"


def trend(context: Context, found: ExposureFindings) -> str | None:
    shape = found.trend
    if shape is None:
        return None
    lead = basis(context.subjects_of(found.exposure)[0], found.model)
    return f"{capitalised(lead)}, {_shape(context, found, shape)}."


def crude_trend(context: Context, found: ExposureFindings) -> str | None:
    if not (found.trend and (test := found.trend.unadjusted)):
        return None
    went = f"the odds {_went(test.direction)} ({context.style.p(test.p, 'trend')})"
    return f"The crude trend ran the opposite way: {went}." if found.trend.reversed else f"In the crude counts, {went}."
