"""A spline's curve, with its confidence band."""

from collections.abc import Iterator

from reportgen.document.context import Context
from reportgen.document.figures.axes import LinearAxis
from reportgen.document.model import drawing as d
from reportgen.document.model.blocks import Figure
from reportgen.document.model.drawing import Drawing, Label, Line, Mark, Shape
from reportgen.document.model.text import capitalised, listed, plain
from reportgen.document.prose.names import after_a_figure, readable, with_unit
from reportgen.document.prose.phrases import estimates_are
from reportgen.findings.exposure import ExposureFindings

_LEFT, _TOP, _BOTTOM, _BAND = 44.0, 20.0, 180.0, "#cddde9"


def spline_anchor(context: Context, found: ExposureFindings) -> str:
    return f"curve-{context.subjects_of(found)[0].anchor}"


def spline_figures(context: Context, found: ExposureFindings) -> Iterator[Figure]:
    exposure, style, model = found.exposure, context.style, context.models.one(found.exposure.id, model=found.model)
    if not (model and model.curve and exposure.continuous and found.contrasts):
        return
    continuous, name = exposure.continuous, capitalised(context.name(context.ratio))
    values, estimates, lower, upper = (list(column) for column in zip(*model.curve, strict=True))
    across = LinearAxis(values[0], values[-1], _LEFT, d.PAGE_WIDTH - 20)
    # The band may run far out at the ends, and must not flatten the curve.
    limits = [max(min(lower), min(estimates) / 5), min(max(upper), max(estimates) * 5)]
    up = d.axis_holding([*estimates, *limits], 0, _BOTTOM - _TOP)

    def points(ratios: list[float]) -> tuple[d.Point, ...]:
        return tuple((across.x(value), _BOTTOM - up.x(ratio)) for value, ratio in zip(values, ratios, strict=True))

    title = capitalised(exposure.label) + (f" ({continuous.unit})" if continuous.unit else "")
    marks: list[Mark] = [
        Label(0, 10, f"{name} (log scale)"),
        Shape((*points(upper), *reversed(points(lower))), _BAND),
        Line(((_LEFT, _BOTTOM - up.x(1)), (across.right, _BOTTOM - up.x(1))), d.MUTED, 0.5, dashed=True),
        Line(points(estimates), d.ACCENT, 1.4),
        Line(((_LEFT, _TOP), (_LEFT, _BOTTOM))),
        *across.marks(style, _BOTTOM, title),
    ]
    for height, text in up.ticks(style, d.TICK_SIZE):
        y = _BOTTOM - height
        marks += [Line(((_LEFT - 3, y), (_LEFT, y))), Label(_LEFT - 5, y + 2.5, text, "end", d.TICK_SIZE)]
    reference = with_unit(continuous.reference or 0, continuous, style)
    knots = listed([style.value(readable(knot)) for knot in continuous.knots or ()])
    how = estimates_are(context, context.subjects_of(found)[0], found.model)
    note = (
        f"The line is a restricted cubic spline with knots at {knots}{after_a_figure(continuous.unit)}, "
        f"and the reference is {reference}. {how} "
        f"The band is the pointwise {style.level} confidence interval."
    )
    ends = [f"{style.ratio(estimates[end])} at {style.value(float(f'{values[end]:.3g}'))}" for end in (0, -1)]
    spoken = plain(f"A curve that runs from {ends[0]} to {ends[1]}, and is 1 at {reference}.")
    caption = f"{name} for {context.results.outcome} by {exposure.label}"
    yield Figure(
        spline_anchor(context, found), caption, spoken, Drawing(d.PAGE_WIDTH, _BOTTOM + 28, tuple(marks)), note
    )
