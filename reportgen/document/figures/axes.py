"""A linear axis, and the choice of axis for a measure."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.measures import EFFECTIVENESS, MEASURES
from reportgen.document.model import drawing as d
from reportgen.document.model.drawing import Label, Line, LogAxis, Mark
from reportgen.document.model.fonts import text_width
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain


@dataclass(frozen=True)
class LinearAxis:
    low: float
    high: float
    left: float
    right: float
    factor: float = 1  # by which values are multiplied in their labels

    def x(self, value: float) -> float:
        return self.left + (min(max(value, self.low), self.high) - self.low) / (self.high - self.low) * (
            self.right - self.left
        )

    def ticks(self, style: Style, size: float) -> list[tuple[float, str]]:
        """The densest round ticks whose labels do not touch."""
        low, high = self.low * self.factor, self.high * self.factor
        unit = 10 ** math.floor(math.log10((high - low) / 10))
        for step in (unit * multiple for multiple in (1, 2, 5, 10, 20, 50, 100)):
            values = [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
            ticks = [(self.x(value / self.factor), plain(style.value(value))) for value in values]
            room = (
                b[0] - a[0] - (text_width(a[1], size) + text_width(b[1], size)) / 2
                for a, b in itertools.pairwise(ticks)
            )
            if len(ticks) <= 9 and min(room, default=5) >= 5:
                return ticks
        return []

    def marks(self, style: Style, y: float, title: str = "") -> list[Mark]:
        marks: list[Mark] = [Line(((self.left, y), (self.right, y)))]
        for x, text in self.ticks(style, d.TICK_SIZE):
            marks += [Line(((x, y), (x, y + 3))), Label(x, y + 11.5, text, "middle", d.TICK_SIZE)]
        return [*marks, Label((self.left + self.right) / 2, y + 24, title, "middle")]


Axis = LogAxis | LinearAxis


def axis_for(measure: str, values: Sequence[float | None], left: float, right: float) -> Axis:
    """One that holds no difference and the values. Effectiveness has no floor, so it is cut off at −100%."""
    if MEASURES[measure].scale == "ratio":
        return d.axis_holding(values, left, right)
    shown = [0.0, *(max(value, -1) for value in values if value is not None)]
    margin = (max(shown) - min(shown) or 0.2) * 0.07
    high = min(max(shown) + margin, 1) if measure == EFFECTIVENESS else max(shown) + margin
    return LinearAxis(min(shown) - margin, high, left, right, factor=100)


def axis_title(measure: str, name: str) -> str:
    units = {"ratio": "log scale", "points": "percentage points", "percent": "%"}
    return f"{name} ({units[MEASURES[measure].scale]})"
