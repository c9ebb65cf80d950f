"""Intervals on a log axis: forest plots, and the strips drawn inside a table."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.core import Interval
from reportgen.document.model import drawing as d
from reportgen.document.model.blocks import Figure
from reportgen.document.model.drawing import Drawing, Label, Line, LogAxis, Mark, Shape
from reportgen.document.model.fonts import text_width, wrap
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain

STRIP_WIDTH, STRIP_HEIGHT = 104.0, 11.0
_EDGE = 2.0  # some accents overhang their letter
_LINE_HEIGHT, _ROW_GAP, _TALLEST_BODY = 10.0, 4.0, 520.0


@dataclass(frozen=True)
class Entry:
    """A row of a plot; without an interval it heads the indented rows below it."""

    label: str
    interval: Interval | None = None
    emphasised: bool = False
    indented: bool = False
    summary: bool = False  # drawn as a diamond


def _axis(entries: Sequence[Entry], left: float, right: float, clip_outliers: bool) -> LogAxis:
    intervals = [entry.interval for entry in entries if entry.interval and entry.interval.lower is not None]
    values = [value for interval in intervals for value in (interval.estimate, interval.lower, interval.upper)]
    if clip_outliers and intervals:
        # One wild method would otherwise squeeze all the others to a dot.
        lower = statistics.median(interval.lower or 0 for interval in intervals)
        upper = statistics.median(interval.upper or 0 for interval in intervals)
        if lower > 0 and upper < math.inf:
            reach = (upper / lower) ** 0.6
            values = [value for value in values if value and lower / reach <= value <= upper * reach]
    return d.axis_holding(values, left, right)


def _interval_marks(entry: Entry, axis: LogAxis, y: float) -> list[Mark]:
    interval = entry.interval
    if interval is None or interval.lower is None or interval.upper is None:
        return []
    colour = d.ACCENT if entry.emphasised else d.MUTED
    left, right = axis.x(interval.lower), axis.x(interval.upper)
    marks: list[Mark] = [Line(((left, y), (right, y)), colour, 1.3 if entry.emphasised else 0.9)]
    for tip, back, beyond in ((left, 4, interval.lower < axis.low), (right, -4, interval.upper > axis.high)):
        if beyond:
            marks.append(Shape(((tip - back / 4, y), (tip + back, y - 2.3), (tip + back, y + 2.3)), colour))
    if interval.estimate is not None and axis.low <= interval.estimate <= axis.high:
        x = axis.x(interval.estimate)
        diamond = ((x - 4.5, y), (x, y - 4), (x + 4.5, y), (x, y + 4))
        marks.append(Shape(diamond if entry.summary else d.box(x - 2, y - 2, x + 2, y + 2), colour))
    return marks


def strips(entries: Sequence[Entry], style: Style) -> tuple[Drawing, list[Drawing]]:
    """The axis for a table's header, and one strip for each row."""
    axis = _axis(entries, 6, STRIP_WIDTH - 6, clip_outliers=True)
    header: list[Mark] = []
    for x, text in axis.ticks(style, 7, overhang=6):
        header += [Label(x, 7, text, "middle", 7), Line(((x, 8.5), (x, STRIP_HEIGHT)))]
    null = Line(((axis.x(1), 0), (axis.x(1), STRIP_HEIGHT)), d.RULE)
    rows = [(null, *_interval_marks(entry, axis, STRIP_HEIGHT / 2)) for entry in entries]
    return Drawing(STRIP_WIDTH, STRIP_HEIGHT, tuple(header)), [Drawing(STRIP_WIDTH, STRIP_HEIGHT, row) for row in rows]


def forest_plot(
    anchor: str, caption: str, note: str, entries: Sequence[Entry], style: Style, clip_outliers: bool = False
) -> list[Figure]:
    """One figure, or several on the same axis where the rows would not fit a page."""
    heading = plain(style.heading("Odds ratio"))
    figures = [plain(style.odds_ratio(entry.interval)) if entry.interval else "" for entry in entries]
    figure_width = min(170.0, max(text_width(text, d.TEXT_SIZE) for text in [heading, *figures]) + 1)
    labels = [text_width(entry.label, d.TEXT_SIZE) + 9 * entry.indented for entry in entries]
    label_width = min(175.0, max(70.0, *labels) + 1)
    axis = _axis(entries, label_width + 16, d.PAGE_WIDTH - figure_width - 16, clip_outliers)

    pages: list[tuple[list[Mark], list[str]]] = [([], [])]
    heights = [0.0]
    for entry, figure in zip(entries, figures, strict=True):
        indent = 9.0 * entry.indented
        lines = wrap(
            entry.label, d.TEXT_SIZE, label_width - indent if entry.interval else max(label_width, axis.x(1) - 6)
        )
        numbers = wrap(figure, d.TEXT_SIZE, figure_width) if figure else []
        height = _LINE_HEIGHT * max(len(lines), len(numbers)) + _ROW_GAP
        if heights[-1] and heights[-1] + height + (0 if entry.interval else 40) > _TALLEST_BODY:
            pages.append(([], []))
            heights.append(0.0)
        (marks, spoken), top = pages[-1], 20 + heights[-1]
        strong = entry.interval is None or entry.summary
        marks += [Label(_EDGE + indent, top + 9 + _LINE_HEIGHT * n, line, bold=strong) for n, line in enumerate(lines)]
        marks += [
            Label(d.PAGE_WIDTH - _EDGE, top + 9 + _LINE_HEIGHT * n, line, "end", bold=strong)
            for n, line in enumerate(numbers)
        ]
        marks += _interval_marks(entry, axis, top + 6)
        spoken.append(f"{entry.label}: {figure}" if figure else entry.label)
        heights[-1] += height

    result = []
    for index, ((marks, spoken), height) in enumerate(zip(pages, heights, strict=True)):
        bottom = 22 + height
        frame = [
            Label(d.PAGE_WIDTH - _EDGE, 10, heading, "end", bold=True),
            Line(((0, 15), (d.PAGE_WIDTH, 15)), d.RULE),
            Line(((axis.x(1), 15), (axis.x(1), bottom)), d.MUTED, 0.5, dashed=True),
            *axis.marks(style, bottom, "Odds ratio (log scale)"),
        ]
        result.append(
            Figure(
                f"{anchor}-part-{index + 1}" if index else anchor,
                f"{caption} (part {index + 1} of {len(pages)})" if len(pages) > 1 else caption,
                f"Odds ratios with {style.level} confidence intervals on a log scale. {'; '.join(spoken)}.",
                Drawing(d.PAGE_WIDTH, bottom + 28, (*frame, *marks)),
                note if index == 0 else "",
            )
        )
    return result
