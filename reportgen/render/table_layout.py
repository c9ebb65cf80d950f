"""Column widths from font metrics, shared by every paged format so that no table overflows in any of them."""

import functools
import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from reportgen.document.model.blocks import Grid, Row
from reportgen.document.model.drawing import PAGE_WIDTH
from reportgen.document.model.text import BOLD, CODE, LINE_BREAK, UNBROKEN, plain, spans
from reportgen.render import type_metrics
from reportgen.render.type_metrics import Metrics

PADDING = 7.0
INDENT = 8.0
LINE_HEIGHT = 12.0
# Keeping a table whole can leave a blank as tall as it is, so a taller one may run on to the next page.
TALLEST_KEPT_WHOLE = 140.0
_COMFORTABLE_TEXT = 95.0  # the width that a column of labels should have before figures may stay on one line
_LONGEST_WORD = 110.0  # a longer one is broken, but only where the table could not otherwise be read
_SMALLEST_SCALE = 0.8
_BEFORE_BRACKET = re.compile(r"(?<=[0-9%∞])([\x01-\x08]*)[ \u00a0](?=[\x01-\x08]*[(\[])")


@dataclass(frozen=True)
class Layout:
    widths: tuple[float, ...]
    scale: float  # of the font, below 1 where even the wrapped table would be too wide
    rows: tuple[Row, ...]  # in a crowded table, with each bracket on a line of its own
    height: float  # an estimate, with the caption and note

    @property
    def keep_whole(self) -> bool:
        return self.height <= TALLEST_KEPT_WHOLE

    def keeps_with_next(self, number: int) -> bool:
        """Whether no page may end after this row, counted from 1. Each part of a table has three rows or more."""
        near_an_end = number < 3 or number > len(self.rows) - 3
        if self.keep_whole or near_an_end:
            return True
        this, following = self.rows[number - 1].kind, self.rows[number].kind
        return this == "group" or (following == "member" and this != "member")


class _Extent(NamedTuple):
    least: float  # wrapped as tightly as it can be
    natural: float


@functools.lru_cache(4096)
def _extent(text: str, metrics: Metrics, bold: bool = False) -> _Extent:
    joined = "".join(span.text.replace(" ", "\u00a0") if UNBROKEN in span.marks else span.text for span in spans(text))

    def widest(pieces: list[str]) -> float:
        return max(metrics.width(piece, bold or BOLD in text, CODE in text) for piece in pieces)

    return _Extent(widest(re.split(f"[ {LINE_BREAK}]", joined)), widest(joined.split(LINE_BREAK)))


def _column_extent(grid: Grid, index: int, metrics: Metrics, longest_word: float) -> _Extent:
    column = grid.columns[index]
    title = _extent(column.title, metrics, bold=True)
    least = min(title.least, longest_word)
    # A long title may wrap; it should not widen a column of short figures.
    natural = min(title.natural, _COMFORTABLE_TEXT) if title.natural > 66 or not grid.plot else 0
    for row, ems in zip(grid.rows, decimal_padding(grid, index, metrics), strict=True):
        if index >= len(row.cells) - spans_rest(grid, row):
            continue
        text = row.cells[index]
        needed, wanted = _extent(text, metrics, row.kind in ("group", "primary"))
        if column.align == "text":
            needed = min(needed, longest_word)
        elif LINE_BREAK in text or _BEFORE_BRACKET.search(text):  # an interval is never left to wrap by chance
            needed = wanted
        extra = INDENT if index == 0 and row.kind == "member" else 0
        extra += metrics.size * ems if column.align == "number" else 0
        least, natural = max(least, needed + extra), max(natural, wanted + extra)
    return _Extent(least + PADDING, max(least, natural) + PADDING)


def _column_extents(grid: Grid, metrics: Metrics, longest_word: float = math.inf) -> list[_Extent]:
    extents = [_column_extent(grid, index, metrics, longest_word) for index in range(len(grid.columns))]
    start = 0
    for title, span in column_groups(grid):
        needed = min(_extent(title, metrics, bold=True).least, longest_word) + PADDING
        share = max(0, needed - sum(extent.least for extent in extents[start : start + span])) / span
        for index in range(start, start + span):
            least, natural = extents[index]
            extents[index] = _Extent(least + share, max(natural, least + share))
        start += span
    return extents


def natural_width(grid: Grid) -> float:
    return sum(extent.natural for extent in _column_extents(grid, type_metrics.bundled()))


def _stacked(grid: Grid) -> Grid:
    """With the bracket of "2.87 (1.38 to 6.19)" under its figure, in every such cell alike."""

    def stack(row: Row) -> Row:
        cells = list(row.cells)
        for index in range(len(cells) - spans_rest(grid, row)):
            if grid.columns[index].align != "text":
                cells[index] = _BEFORE_BRACKET.sub(rf"\1{LINE_BREAK}", cells[index], 1)
        return replace(row, cells=tuple(cells))

    return replace(grid, rows=tuple(map(stack, grid.rows)))


def _shared_out(extents: list[_Extent], width: float) -> list[float]:
    least, natural = (sum(side) for side in zip(*extents, strict=True))
    if natural <= width:
        return [extent.natural + (width - natural) / len(extents) for extent in extents]
    # The columns that need least to stay on one line get it first; the rest share what is left.
    widths, spare = [extent.least for extent in extents], width - least
    order = sorted(range(len(extents)), key=lambda index: extents[index].natural - extents[index].least)
    for done, index in enumerate(order):
        extra = min(extents[index].natural - extents[index].least, spare / (len(order) - done))
        widths[index] += extra
        spare -= extra
    return widths


def _height(grid: Grid, widths: list[float], metrics: Metrics) -> float:
    def lines(text: str, width: float) -> int:
        return math.ceil(_extent(text, metrics).natural / metrics.slack / width) + text.count(LINE_BREAK)

    def row_lines(cells: tuple[str, ...]) -> int:
        room = [*widths[: len(cells) - 1], sum(widths[len(cells) - 1 :])]
        return max(1, *map(lines, cells, room))

    table = sum(row_lines(cells) for cells in (tuple(c.title for c in grid.columns), *(r.cells for r in grid.rows)))
    around = lines(grid.caption, sum(widths)) + lines(grid.note, sum(widths)) + bool(column_groups(grid))
    return LINE_HEIGHT * (table + around)


def lay_out(grid: Grid, width: float = PAGE_WIDTH, metrics: Metrics | None = None) -> Layout:
    """A table that is too wide first wraps its labels, then stacks its figures, and last takes smaller type."""
    metrics = metrics or type_metrics.bundled()
    extents = _column_extents(grid, metrics)
    comfortable = sum(
        max(extent.least, min(extent.natural, _COMFORTABLE_TEXT)) if column.align == "text" else extent.least
        for extent, column in zip(extents, grid.columns, strict=True)
    )
    if comfortable > width:
        grid = _stacked(grid)
        extents = _column_extents(grid, metrics)
    if _SMALLEST_SCALE * sum(extent.least for extent in extents) > width:
        extents = _column_extents(grid, metrics, _LONGEST_WORD)
    least = sum(extent.least for extent in extents)
    scale = min(1, width / least)
    widths = _shared_out(extents, width) if scale == 1 else [extent.least * scale for extent in extents]
    return Layout(tuple(widths), scale, grid.rows, _height(grid, widths, metrics))


def spans_rest(grid: Grid, row: Row) -> bool:
    return len(row.cells) < len(grid.columns)


def column_groups(grid: Grid, gap_at: int | None = None) -> list[tuple[str, int]]:
    """The upper header row as titles and spans; empty if no column has a group. `gap_at` adds a bare column."""
    titles = [column.group for column in grid.columns]
    if gap_at is not None:
        titles.insert(gap_at, "")
    return [(title, len(list(run))) for title, run in itertools.groupby(titles)] if any(titles) else []


def decimal_padding(grid: Grid, index: int, metrics: Metrics | None = None) -> Iterator[float]:
    """For each row, the space in ems after a figure that lines its decimal point up with the others'."""
    if any(row.kind == "total" for row in grid.rows[:-1]):  # counts above percentages read better flush right
        return (0 for _ in grid.rows)
    metrics, tails = metrics or type_metrics.bundled(), list[float | None]()
    for row in grid.rows:
        text = plain(row.cells[index]) if index < len(row.cells) else ""
        found = re.fullmatch(r"[<>−]?[0-9,∞\u00a0]*([.·][0-9]+)?%?", text) if text else None
        tail = (found[1] or "") + "%" * text.endswith("%") if found else None
        tails.append(None if tail is None else metrics.width(tail) / metrics.size / metrics.slack)
    longest = max((tail for tail in tails if tail is not None), default=0)
    return (0 if tail is None else longest - tail for tail in tails)
