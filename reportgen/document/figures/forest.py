"""Intervals on an axis: forest plots, and the strips drawn inside a table."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import MEASURES, ODDS_RATIO
from reportgen.core import Interval
from reportgen.document.figures.axes import Axis, axis_for, axis_title
from reportgen.document.model import drawing as d
from reportgen.document.model.blocks import Figure
from reportgen.document.model.drawing import Drawing, Label, Line, Mark, Shape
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
    depth: int = 0
    summary: bool = False  # drawn as a diamond
    counts: tuple[str, ...] = ()  # columns between the label and the plot
    aside: str = ""  # a last column


@dataclass(frozen=True)
class Plotted:
    """What a forest plot shows, and the headings of any further columns."""

    measure: str = ODDS_RATIO
    name: str = "Odds ratio"
    counts: tuple[str, ...] = ()
    aside: str = ""


ODDS_RATIOS = Plotted()


def _values(entries: Sequence[Entry], clip_outliers: bool) -> list[float | None]:
    intervals = [entry.interval for entry in entries if entry.interval and entry.interval.lower is not None]
    values = [value for interval in intervals for value in (interval.estimate, interval.lower, interval.upper)]
    if clip_outliers and intervals:
        # One wild method would otherwise squeeze all the others to a dot.
        lower = statistics.median(interval.lower or 0 for interval in intervals)
        upper = statistics.median(interval.upper or 0 for interval in intervals)
        if lower > 0 and upper < math.inf:
            reach = (upper / lower) ** 0.6
            values = [value for value in values if value and lower / reach <= value <= upper * reach]
    return values


def _interval_marks(entry: Entry, axis: Axis, y: float) -> list[Mark]:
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
    axis = d.axis_holding(_values(entries, clip_outliers=True), 6, STRIP_WIDTH - 6)
    header: list[Mark] = []
    for x, text in axis.ticks(style, 7, overhang=6):
        header += [Label(x, 7, text, "middle", 7), Line(((x, 8.5), (x, STRIP_HEIGHT)))]
    null = Line(((axis.x(1), 0), (axis.x(1), STRIP_HEIGHT)), d.RULE)
    rows = [(null, *_interval_marks(entry, axis, STRIP_HEIGHT / 2)) for entry in entries]
    return Drawing(STRIP_WIDTH, STRIP_HEIGHT, tuple(header)), [Drawing(STRIP_WIDTH, STRIP_HEIGHT, row) for row in rows]


@dataclass(frozen=True)
class _Columns:
    """Where each part of a row stands."""

    label_width: float
    counts: tuple[float, ...]  # right edges
    figure_width: float
    figure_edge: float
    axis: Axis


def _widest(texts: Iterable[str]) -> float:
    return max(text_width(text, d.TEXT_SIZE) for text in texts) + 1


def _figure(entry: Entry, style: Style) -> str:
    interval = entry.interval
    if interval is None:
        return ""
    return plain(style.cell(interval) if isinstance(interval, Estimate) else style.odds_ratio(interval))


def _columns(entries: Sequence[Entry], plotted: Plotted, heading: str, style: Style, clip: bool) -> _Columns:
    figure_width = min(170.0, _widest([heading, *(_figure(entry, style) for entry in entries)]))
    labels = [text_width(entry.label, d.TEXT_SIZE) + 9 * entry.depth for entry in entries if entry.interval]
    edge = label_width = min(110.0 if plotted.counts else 175.0, max(70.0, *labels) + 1)
    edges = []
    for index, title in enumerate(plotted.counts):
        edge += 10 + _widest([*title.split("\n"), *(entry.counts[index] for entry in entries if entry.counts)])
        edges.append(edge)
    aside_width = (
        _widest([*plotted.aside.split("\n"), *(entry.aside for entry in entries)]) + 12 if plotted.aside else 0
    )
    figure_edge = d.PAGE_WIDTH - _EDGE - aside_width
    right = max(edge + 70, figure_edge - figure_width - 14)
    axis = axis_for(plotted.measure, _values(entries, clip), edge + 16, right)
    return _Columns(label_width, tuple(edges), figure_width, figure_edge, axis)


def _row(entry: Entry, columns: _Columns, null_x: float, style: Style) -> tuple[float, Callable[[float], list[Mark]]]:
    """The row's height, and its marks from a given top."""
    indent, figure = 9.0 * entry.depth, _figure(entry, style)
    room = columns.label_width - indent if entry.interval else max(columns.label_width, null_x - 6) - indent
    lines, numbers = (
        wrap(entry.label, d.TEXT_SIZE, room),
        wrap(figure, d.TEXT_SIZE, columns.figure_width) if figure else [],
    )
    strong = (entry.interval is None and not entry.depth) or entry.summary

    def marks(top: float) -> list[Mark]:
        baselines = [top + 9 + _LINE_HEIGHT * n for n in range(max(len(lines), len(numbers), 1))]
        cells = [*zip(columns.counts, entry.counts, strict=False), (d.PAGE_WIDTH - _EDGE, entry.aside)]
        return [
            *(Label(_EDGE + indent, y, line, bold=strong) for y, line in zip(baselines, lines, strict=False)),
            *(
                Label(columns.figure_edge, y, line, "end", bold=strong)
                for y, line in zip(baselines, numbers, strict=False)
            ),
            *(Label(x, baselines[0], text, "end") for x, text in cells if text),
            *_interval_marks(entry, columns.axis, top + 6),
        ]

    return _LINE_HEIGHT * max(len(lines), len(numbers)) + _ROW_GAP, marks


def _headings(plotted: Plotted, columns: _Columns, heading: str) -> tuple[list[Mark], float]:
    """With the height of the rule below them. A heading may have two lines."""
    titles = [*zip(columns.counts, plotted.counts, strict=True), (columns.figure_edge, heading)]
    titles.append((d.PAGE_WIDTH - _EDGE, plotted.aside))
    last = _LINE_HEIGHT * max(title.count("\n") + 1 for _, title in titles)
    marks: list[Mark] = [
        Label(x, last - _LINE_HEIGHT * n, line, "end", bold=True)
        for x, title in titles
        for n, line in enumerate(reversed(title.splitlines()))
    ]
    return [*marks, Line(((0, last + 5), (d.PAGE_WIDTH, last + 5)), d.RULE)], last + 5


def forest_plot(
    anchor: str,
    caption: str,
    note: str,
    entries: Sequence[Entry],
    style: Style,
    plotted: Plotted = ODDS_RATIOS,
    clip_outliers: bool = False,
) -> list[Figure]:
    """One figure, or several on the same axis where the rows would not fit a page."""
    heading = plain(style.heading(plotted.name))
    columns = _columns(entries, plotted, heading, style, clip_outliers)
    headings, rule = _headings(plotted, columns, heading)
    null_x = columns.axis.x(MEASURES[plotted.measure].null or 0)

    pages: list[tuple[list[Mark], list[str]]] = [([], [])]
    heights = [0.0]
    for entry in entries:
        height, draw = _row(entry, columns, null_x, style)
        if heights[-1] and heights[-1] + height + (0 if entry.interval else 40) > _TALLEST_BODY:
            pages.append(([], []))
            heights.append(0.0)
        marks, spoken = pages[-1]
        marks += draw(rule + 5 + heights[-1])
        spoken.append(f"{entry.label}: {_figure(entry, style)}" if entry.interval else entry.label)
        heights[-1] += height

    result = []
    for index, ((marks, spoken), height) in enumerate(zip(pages, heights, strict=True)):
        bottom = rule + 7 + height
        null = Line(((null_x, rule), (null_x, bottom)), d.MUTED, 0.5, dashed=True)
        axis = columns.axis.marks(style, bottom, axis_title(plotted.measure, plotted.name))
        result.append(
            Figure(
                f"{anchor}-part-{index + 1}" if index else anchor,
                f"{caption} (part {index + 1} of {len(pages)})" if len(pages) > 1 else caption,
                f"Forest plot of each {plotted.name.lower()}, with its {style.level} confidence interval. "
                f"{'; '.join(spoken)}.",
                Drawing(d.PAGE_WIDTH, bottom + 28, (*headings, null, *axis, *marks)),
                note if index == 0 else "",
            )
        )
    return result


def legend(entries: Sequence[Entry], style: Style, measure: str) -> str:
    intervals = [entry.interval for entry in entries if entry.interval and entry.interval.lower is not None]
    axis = axis_for(measure, _values(entries, clip_outliers=False), 0, 1)
    clipped = any((each.lower or 0) < axis.low or (each.upper or 0) > axis.high for each in intervals)
    arrows = "; an arrow means that the interval runs past the axis" if clipped else ""
    return f"Squares mark estimates and lines {style.level} confidence intervals{arrows}."
