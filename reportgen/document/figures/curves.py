"""The coverage curves and the p-value function."""

import math
from collections.abc import Mapping

from reportgen.analysis.comparisons import MethodCoverage, Points
from reportgen.core import INTERVAL_METHODS
from reportgen.document.model import drawing as d
from reportgen.document.model.drawing import Drawing, Label, Line, LogAxis, Mark
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain

_PANEL_HEIGHT, _PLOT_HEIGHT, _GUTTER = 92.0, 48.0, 38.0


def coverage_summary(coverage: MethodCoverage, style: Style) -> str:
    # Rounded down, so that a method that falls just short never prints the nominal level.
    unit = 10.0 ** min(-3, math.floor(math.log10(style.alpha) + 1e-9) - 1)
    lowest = math.floor(coverage.minimum / unit + 1e-5) * unit
    return f"min {style.level_like(lowest)}, mean {style.level_like(coverage.mean)}"


def coverage_drawing(methods: Mapping[str, MethodCoverage], style: Style) -> Drawing:
    across = min(4, len(methods))
    width, floor = (d.PAGE_WIDTH - _GUTTER) / across, max(0.0, 1 - 3 * style.alpha)
    marks: list[Mark] = []
    for index, (method, coverage) in enumerate(methods.items()):
        left, top = _GUTTER + width * (index % across), _PANEL_HEIGHT * (index // across)
        axis = LogAxis(coverage.curve[0][0], coverage.curve[-1][0], left, left + width - 12)
        bottom = top + 24 + _PLOT_HEIGHT

        def y(probability: float, bottom: float = bottom) -> float:
            return bottom - _PLOT_HEIGHT * (max(probability, floor) - floor) / (1 - floor)

        nominal = y(1 - style.alpha)
        marks += [
            Label(left, top + 9, INTERVAL_METHODS[method].name, bold=True),
            Label(left, top + 19, coverage_summary(coverage, style), size=7, colour=d.MUTED),
            d.Shape(d.box(left, y(1), axis.right, bottom), d.TINT),
            Line(((left, nominal), (axis.right, nominal)), d.MUTED, 0.5, dashed=True),
            Line(tuple((axis.x(omega), y(value)) for omega, value in coverage.curve), d.ACCENT, 0.7),
            *axis.marks(style, bottom, overhang=4),
        ]
        if index % across == 0:
            for value in (floor, 1 - style.alpha, 1):
                text = style.as_given(round(100 * value, 6)) + "%"
                marks.append(Label(left - 3, y(value) + 2.5, text, "end", 7))
    height = _PANEL_HEIGHT * math.ceil(len(methods) / across) + 8
    marks.append(Label(d.PAGE_WIDTH / 2, height - 3, "True odds ratio (log scale)", "middle"))
    return Drawing(d.PAGE_WIDTH, height, tuple(marks))


def p_value_drawing(points: Points, style: Style) -> Drawing:
    axis, top, bottom = d.axis_holding([omega for omega, _ in points], _GUTTER, d.PAGE_WIDTH - 48), 18.0, 128.0

    def y(p: float) -> float:
        return bottom - p * (bottom - top)

    marks: list[Mark] = [
        Label(0, 9, plain(style.p_heading)),
        Line(((axis.left, top), (axis.left, bottom))),
        Line(((axis.x(1), top), (axis.x(1), bottom)), d.RULE),
        Line(((axis.left, y(style.alpha)), (axis.right, y(style.alpha))), d.MUTED, 0.5, dashed=True),
        Label(axis.right + 3, y(style.alpha) + 1, f"{style.level} CI", size=7, colour=d.MUTED),
        Line(tuple((axis.x(omega), y(p)) for omega, p in points), d.ACCENT, 1.2),
        *axis.marks(style, bottom, "Hypothesised odds ratio (log scale)"),
    ]
    for p in (0, 0.25, 0.5, 0.75, 1):
        marks += [
            Line(((axis.left - 3, y(p)), (axis.left, y(p)))),
            Label(axis.left - 5, y(p) + 2.5, style.as_given(p), "end", d.TICK_SIZE),
        ]
    return Drawing(d.PAGE_WIDTH, bottom + 28, tuple(marks))
