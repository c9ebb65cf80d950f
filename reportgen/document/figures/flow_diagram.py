"""The participant flow: stages down the left, and those who left between them on the right."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.document.model import drawing as d
from reportgen.document.model.drawing import Drawing, Label, Line, Mark, Shape
from reportgen.document.model.fonts import wrap

_BOX_WIDTH, _LEFT, _RIGHT, _LINE_HEIGHT = 214.0, 12.0, 250.0, 11.0


@dataclass(frozen=True)
class FlowStep:
    """A stage, and those lost on the way to it. Each is a bold first line with details under it."""

    lines: tuple[str, ...]
    lost: tuple[str, ...] = ()


def _box(texts: Sequence[str], left: float, top: float, fill: str) -> tuple[list[Mark], float]:
    lines = [(line, n == 0) for n, text in enumerate(texts) for line in wrap(text, d.TEXT_SIZE, _BOX_WIDTH - 14)]
    bottom = top + _LINE_HEIGHT * len(lines) + 9
    marks: list[Mark] = [Shape(d.box(left, top, left + _BOX_WIDTH, bottom), fill, d.RULE)]
    for index, (line, first) in enumerate(lines):
        marks.append(Label(left + _BOX_WIDTH / 2, top + 13 + _LINE_HEIGHT * index, line, "middle", bold=first))
    return marks, bottom


def flow_drawing(steps: Sequence[FlowStep]) -> Drawing:
    marks: list[Mark] = []
    y, x = 1.0, _LEFT + _BOX_WIDTH / 2
    for index, step in enumerate(steps):
        if index:
            start, y = y, y + 14
            if step.lost:
                side, bottom = _box(step.lost, _RIGHT, start + 3, "#ffffff")
                middle, y = (start + 3 + bottom) / 2, bottom + 3
                head = Shape(((_RIGHT, middle), (_RIGHT - 5, middle - 2.5), (_RIGHT - 5, middle + 2.5)), d.MUTED)
                marks += [*side, Line(((x, middle), (_RIGHT - 4, middle)), d.MUTED), head]
            marks += [
                Line(((x, start), (x, y - 4)), d.MUTED),
                Shape(((x, y), (x - 2.5, y - 5), (x + 2.5, y - 5)), d.MUTED),
            ]
        stage, y = _box(step.lines, _LEFT, y, d.TINT)
        marks += stage
    return Drawing(d.PAGE_WIDTH, y + 1, tuple(marks))
