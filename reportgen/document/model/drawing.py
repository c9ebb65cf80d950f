"""A figure as lines, shapes and text, in points from the top left. Renderers only copy it."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from reportgen.document.model.fonts import text_width
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain

PAGE_WIDTH = 476.0
TEXT_SIZE = 8.5
TICK_SIZE = 7.5
ACCENT, INK, MUTED, RULE, TINT = "#17527a", "#1b1f23", "#5b646c", "#b9c0c6", "#eef3f7"
Point = tuple[float, float]


@dataclass(frozen=True)
class Line:
    points: tuple[Point, ...]
    colour: str = INK
    width: float = 0.6
    dashed: bool = False


@dataclass(frozen=True)
class Shape:
    points: tuple[Point, ...]
    fill: str
    outline: str | None = None


@dataclass(frozen=True)
class Label:
    """Plain text; `y` is its baseline."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "start"
    size: float = TEXT_SIZE
    bold: bool = False
    colour: str = INK


Mark = Line | Shape | Label


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    marks: tuple[Mark, ...]


def box(left: float, top: float, right: float, bottom: float) -> tuple[Point, ...]:
    return (left, top), (right, top), (right, bottom), (left, bottom)


@dataclass(frozen=True)
class LogAxis:
    """Odds ratios from `low` to `high`, laid between two x positions."""

    low: float
    high: float
    left: float
    right: float

    def x(self, value: float) -> float:
        share = math.log(min(max(value, self.low), self.high) / self.low) / math.log(self.high / self.low)
        return self.left + share * (self.right - self.left)

    def _tick_choices(self) -> Iterator[list[float]]:
        """From dense to sparse."""
        if self.high / self.low < 4:
            unit = 10 ** math.floor(math.log10((self.high - self.low) / 8))
            for step in (unit * multiple for multiple in (1, 2, 5, 10, 20, 50)):
                yield [float(f"{n * step:.12g}") for n in range(int(self.low / step), int(self.high / step) + 2)]
        decades = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
        for multiples in ((1, 2, 5), (1, 3)):
            yield [float(f"{multiple}e{decade}") for decade in decades for multiple in multiples]
        for stride in (1, 2, 3, 4, 5, 10, 20, 50, 1000):
            yield [float(f"1e{decade}") for decade in decades if decade % stride == 0]

    def ticks(self, style: Style, size: float, overhang: float = 12) -> list[tuple[float, str]]:
        """The densest round ticks whose labels neither touch nor stray past the ends."""
        for choice in self._tick_choices():
            inside = [(self.x(value), plain(style.tick(value))) for value in choice if self.low <= value <= self.high]
            extents = [(x, text, text_width(text, size) / 2) for x, text in inside]
            kept = [t for t in extents if self.left - overhang <= t[0] - t[2] and t[0] + t[2] <= self.right + overhang]
            if len(kept) <= 9 and all(a[0] + a[2] + 5 <= b[0] - b[2] for a, b in itertools.pairwise(kept)):
                return [(x, text) for x, text, _ in kept]
        return []

    def marks(self, style: Style, y: float, title: str = "", overhang: float = 12) -> list[Mark]:
        marks: list[Mark] = [Line(((self.left, y), (self.right, y)))]
        for x, text in self.ticks(style, TICK_SIZE, overhang):
            marks += [Line(((x, y), (x, y + 3))), Label(x, y + 11.5, text, "middle", TICK_SIZE)]
        return marks + ([Label((self.left + self.right) / 2, y + 24, title, "middle")] if title else [])


def axis_holding(values: Sequence[float | None], left: float, right: float) -> LogAxis:
    """An axis that holds 1 and every finite, positive value, with a margin."""
    logs = [0.0, *(max(-69, min(69, math.log(value))) for value in values if value and 0 < value < math.inf)]
    open_low = any(value is not None and value <= 0 for value in values)
    span = (max(logs) - min(logs)) or 2
    low = min(logs) - span * (0.5 if open_low else 0.07)
    high = max(logs) + span * (0.3 if math.inf in values else 0.07)
    return LogAxis(math.exp(low), math.exp(high), left, right)
