"""The worked Cornfield calculation, for a reader who wants to check it by hand."""

import math
from collections.abc import Iterator, Sequence

from reportgen.core.tables.cornfield import Iteration, Step
from reportgen.core.values import critical_z
from reportgen.document.context import Context, Subject
from reportgen.document.model.blocks import Block, Column, Grid, Paragraph, Row
from reportgen.document.model.text import cite, italic, raised, refer, sentences, unbroken

A, B, C, D, X, Z, W, F = map(italic, "abcdxzWF")


def can_be_worked(subject: Subject) -> bool:
    return bool((interval := subject.comparison.intervals.get("cornfield")) and interval.iterations)


def blocks(context: Context, subject: Subject) -> Iterator[Block]:
    style, interval = context.style, subject.comparison.intervals["cornfield"]
    named = zip((A, B, C, D), subject.comparison.table.cells, strict=True)
    a, b, c, d = (unbroken(f"{symbol} = {style.count(count)}") for symbol, count in named)
    first, second = subject.groups.exposed, subject.groups.unexposed
    yield Paragraph(
        f"This is the unadjusted Cornfield interval for {subject.name}, by Fleiss’s iteration.{cite('fleiss')} The "
        f"numbers of cases and {context.noncase}s are {a} and {b} {first}, and {c} and {d} "
        f"{second}. For a trial odds ratio ω, the fitted value {X} of {A} keeps the margins fixed and solves",
        "lead-in",
    )
    cells = f"({A} + {B} − {X})", f"({A} + {C} − {X})", f"({D} − {A} + {X})"
    yield Paragraph(f"{X}{cells[2]} = ω{cells[0]}{cells[1]}.", "equation")
    z = style.fixed(critical_z(style.alpha), 6)
    yield Paragraph(
        f"With {Z} = {z} for a {style.level} interval, each limit is the ω that makes {F} zero, where", "lead-in"
    )
    yield Paragraph(f"{W} = 1/{X} + 1/{cells[0]} + 1/{cells[1]} + 1/{cells[2]},", "equation")
    yield Paragraph(f"{F} = ({A} − {X} ± ½){raised('2')} − {Z}{raised('2')}/{W},", "equation")
    yield Paragraph(
        f"with +½ for the upper limit and −½ for the lower. Newton’s method replaces ω by ω − {F}/{F}′, where {F}′ is "
        f"the derivative with respect to ω, until ω no longer changes ({refer('worked')}). The {style.level} interval "
        f"is {style.limits(*style.ratios(interval.estimate, interval)[1:])}.",
        "lead-in",
    )
    rows = [
        row for side in zip(("Lower", "Upper"), interval.iterations or (), strict=True) for row in _rows(context, *side)
    ]
    columns = (Column("Step", "text"), *(Column(title, "number") for title in ("ω", X, W, F, f"{F}′")))
    bisected = any("*" in row.cells[0] for row in rows)
    note = sentences("* Newton’s step would have left the bracket, so its midpoint was used next." * bisected)
    yield Grid("worked", f"Newton’s iteration for the Cornfield limits for {subject.name}", columns, tuple(rows), note)


def _until_settled(steps: Sequence[Step], limit: float) -> Sequence[Step]:
    settled = (
        n for n, step in enumerate(steps, 1) if abs(step.f) < 5e-5 and math.isclose(step.omega, limit, rel_tol=1e-6)
    )
    return steps[: next(settled, len(steps))]


def _rows(context: Context, side: str, iteration: Iteration) -> Iterator[Row]:
    style = context.style
    if not iteration.steps:
        yield Row((f"{side} limit: {style.ratio(iteration.limit)}, because a cell is zero",), "group")
        return
    start = "the test-based limit" if iteration.start == "test-based" else "the middle of a bracket around it"
    yield Row((f"{side} limit, starting from {start}",), "group")
    for number, step in enumerate(_until_settled(iteration.steps, iteration.limit), 1):
        values = (
            style.significant(step.omega, 6),
            style.fixed(step.x, 4),
            style.significant(step.w, 4),
            style.fixed(step.f, 4),
            style.significant(step.f_prime, 4),
        )
        yield Row((f"{number}{'*' * step.bisected}", *values), "member")
