"""Column widths from font metrics, shared by every paged format so that no table overflows in any of them."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.document.model.blocks import Grid, Row
from reportgen.document.model.drawing import PAGE_WIDTH
from reportgen.document.model.fonts import WIDTH_SLACK, text_width
from reportgen.document.model.text import CODE, UNBROKEN, plain, spans

FONT_SIZE = 8.5
PADDING = 7.0
INDENT = 8.0
LONGEST_TEXT_WORD = 80.0  # a longer word in a text column is broken
MOST_ROWS_KEPT_TOGETHER = 18


@dataclass(frozen=True)
class Layout:
    widths: tuple[float, ...]
    scale: float  # of the font, below 1 where even the wrapped table would be too wide


def _extent(text: str, breakable: bool) -> tuple[float, float]:
    """The width of a cell wrapped as tightly as it can be, and on one line."""
    joined = "".join(span.text.replace(" ", "\u00a0") if UNBROKEN in span.marks else span.text for span in spans(text))
    size = FONT_SIZE * (1.05 if CODE in text else 1)
    least = max(text_width(word, size) for word in joined.split(" "))
    return min(least, LONGEST_TEXT_WORD) if breakable else least, text_width(joined, size)


def _column_extents(grid: Grid) -> list[tuple[float, float]]:
    extents = []
    for index, column in enumerate(grid.columns):
        filled = [index < len(row.cells) - spans_rest(grid, row) for row in grid.rows]
        own = list(itertools.compress(grid.rows, filled))
        cells = [_extent(row.cells[index], column.align == "text") for row in own]
        title = _extent(column.title, True)
        indent = INDENT * (index == 0 and any(row.kind == "member" for row in own))
        least = max([title[0], *(cell[0] for cell in cells)]) + indent
        # A long title may wrap; it should not widen a column of short figures.
        natural = max(
            [least, min(title[1], 95) if title[1] > 66 or not grid.plot else 0, *(c[1] + indent for c in cells)]
        )
        if column.align == "number":
            padding = [FONT_SIZE * ems for ems in itertools.compress(decimal_padding(grid, index), filled)]
            least = max([least, *(cell[0] + extra for cell, extra in zip(cells, padding, strict=True))])
        extents.append((least + PADDING, max(least, natural) + PADDING))
    return extents


def natural_width(grid: Grid) -> float:
    return sum(natural for _, natural in _column_extents(grid))


def lay_out(grid: Grid, width: float = PAGE_WIDTH) -> Layout:
    extents = _column_extents(grid)
    least, natural = (sum(side) for side in zip(*extents, strict=True))
    if natural <= width:
        return Layout(tuple(wanted + (width - natural) / len(extents) for _, wanted in extents), 1)
    if least >= width:
        return Layout(tuple(needed * width / least for needed, _ in extents), width / least)
    # The columns that need least to stay on one line get it first; the rest share what is left.
    widths, spare = [needed for needed, _ in extents], width - least
    order = sorted(range(len(extents)), key=lambda index: extents[index][1] - extents[index][0])
    for done, index in enumerate(order):
        extra = min(extents[index][1] - extents[index][0], spare / (len(order) - done))
        widths[index] += extra
        spare -= extra
    return Layout(tuple(widths), 1)


def spans_rest(grid: Grid, row: Row) -> bool:
    return len(row.cells) < len(grid.columns)


def is_short(grid: Grid) -> bool:
    """Whether the table should stay on one page."""
    return (
        len(grid.rows) <= MOST_ROWS_KEPT_TOGETHER and sum(len(cell) for row in grid.rows for cell in row.cells) < 2000
    )


def column_groups(grid: Grid, gap_at: int | None = None) -> list[tuple[str, int]]:
    """The upper header row as titles and spans; empty if no column has a group. `gap_at` adds a bare column."""
    titles = [column.group for column in grid.columns]
    if gap_at is not None:
        titles.insert(gap_at, "")
    return [(title, len(list(run))) for title, run in itertools.groupby(titles)] if any(titles) else []


def decimal_padding(grid: Grid, index: int) -> Iterator[float]:
    """For each row, the space in ems after a figure that lines its decimal point up with the others'."""
    if any(row.kind == "total" for row in grid.rows[:-1]):  # counts above percentages read better flush right
        return (0 for _ in grid.rows)
    tails = []
    for row in grid.rows:
        text = plain(row.cells[index]) if index < len(row.cells) else ""
        found = re.fullmatch(r"[<>−]?[0-9,∞\u00a0]*([.·][0-9]+)?%?", text) if text else None
        tail = (found[1] or "") + "%" * text.endswith("%") if found else None
        tails.append(None if tail is None else text_width(tail, 1) / WIDTH_SLACK)
    longest = max((tail for tail in tails if tail is not None), default=0)
    return (0 if tail is None else longest - tail for tail in tails)
