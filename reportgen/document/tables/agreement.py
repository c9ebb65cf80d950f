"""The comparison of interval methods, with one row to a comparison."""

from collections.abc import Mapping

from reportgen.core import Interval
from reportgen.document.context import Context, Subject
from reportgen.document.model.blocks import Column, Grid, Row
from reportgen.document.model.numbers import BLANK
from reportgen.document.model.text import capitalised, refer, sentences
from reportgen.document.tables.cells import dash_note
from reportgen.findings.agreement import is_recommended


def analysis_compared(subject: Subject) -> str:
    return "matched" if subject.exposure.counts.matched else "crude"


def _range(context: Context, values: list[float]) -> str:
    if not values:
        return BLANK
    low, high = context.style.ratio(min(values)), context.style.ratio(max(values))
    return low if low == high else f"{low} to {high}"


def _row(context: Context, subject: Subject) -> Row:
    common = subject.comparison.stratified if subject.exposure.counts.matched else None
    every: Mapping[str, Interval] = common.intervals if common else subject.comparison.intervals
    intervals = [found for method, found in every.items() if is_recommended(method)]
    lower = [found.lower for found in intervals if found.lower is not None]
    upper = [found.upper for found in intervals if found.upper is not None]
    found = subject.contrast.agreements[analysis_compared(subject)]
    verdict = "Yes, all exclude 1" if found.excluding else "Yes, all include 1" if found.including else BLANK
    if found.split:
        verdict = (
            f"No, {len(found.excluding)} of {len(lower)} {'excludes' if len(found.excluding) == 1 else 'exclude'} 1"
        )
    cells = (
        _range(context, lower),
        _range(context, upper),
        verdict,
        refer(f"{'common' if common else 'methods'}-{subject.anchor}"),
    )
    return Row((capitalised(subject.name), *cells))


def agreement_table(context: Context) -> Grid:
    rows = tuple(_row(context, subject) for subject in context.compared)
    limits = f"Range of the {context.style.level} limits"
    columns = [Column("Exposure", "text"), *(Column(title, "centre", limits) for title in ("Lower", "Upper"))]
    columns += [Column("Methods agree", "text"), Column("In full", "text")]
    left_out = "The two linear approximations, which are unreliable, are left out."
    note = sentences(
        left_out
        if {"linear", "linear-reciprocal"} <= set(context.results.methods) and not context.all_matched
        else None,
        "For matched sets, the intervals are those of the matched odds ratio."
        if context.matched and not context.all_matched
        else None,
        "Undefined intervals are left out."
        if any(s.contrast.agreements[analysis_compared(s)].undefined for s in context.compared)
        else None,
        dash_note(rows),
    )
    return Grid(
        "agreement",
        f"Confidence limits for the {'matched' if context.all_matched else 'unadjusted'} odds ratios, over the "
        "interval methods",
        tuple(columns),
        rows,
        note,
    )
