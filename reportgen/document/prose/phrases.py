"""Phrases that several kinds of sentence share."""

import math
from collections.abc import Sequence

from reportgen.analysis.estimates import MATCHED, STRATIFIED, UNADJUSTED, Estimate
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import listed


def basis(subject: Subject, model: str) -> str:
    """What an analysis takes into account."""
    if model in (UNADJUSTED, MATCHED, STRATIFIED):
        return {UNADJUSTED: "without adjustment", MATCHED: "within matched sets"}.get(model, f"within {subject.strata}")
    if subject.exposure.counts.matched:
        return f"within matched sets and after adjustment for {subject.covariates}"
    return f"after adjustment for {subject.covariates}"


def basis_and_people(context: Context, subject: Subject, row: Estimate) -> str:
    """With the number of people, where it is not the number in the counts beside it."""
    if row.n == subject.exposure.counts.total:
        return basis(subject, row.model)
    across = " at all levels" if len(subject.exposure.comparisons) > 1 else ""
    return f"{basis(subject, row.model)} ({context.style.count(row.n, 'participant')}{across})"


def value(context: Context, row: Estimate) -> str:
    return "infinite" if row.estimate == math.inf else context.style.figures(row)[0]


def stated(context: Context, row: Estimate) -> str:
    """2.87 (95% CI 1.38 to 6.19)"""
    if row.estimate is None:
        return "not estimable"
    return f"{value(context, row)} ({context.style.interval(context.style.figures(row))})"


def uncertainty(context: Context, row: Estimate) -> str:
    """95% CI 1.38 to 6.19; p = 0.004"""
    interval = context.style.interval(context.style.figures(row))
    return interval if row.p is None else f"{interval}; {context.style.p(row.p)}"


def series(context: Context, rows: Sequence[Estimate], names: Sequence[str | None]) -> list[str]:
    """Several estimates, of which only the first names the interval."""
    parts = []
    for index, (row, name) in enumerate(zip(rows, names, strict=True)):
        is_plain = index and row.lower is not None and row.estimate != math.inf and rows[0].lower is not None
        figures = context.style.cell(row) if is_plain else stated(context, row)
        parts.append(figures if name is None else f"{figures} for “{name}”")
    return parts


def in_turn(context: Context, rows: Sequence[Estimate]) -> str:
    return listed(series(context, rows, [None] * len(rows)))
