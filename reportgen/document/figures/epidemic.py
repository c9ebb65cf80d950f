"""The epidemic curve: a histogram of the cases by their onset."""

import itertools
import math

from reportgen.data.descriptions import Bins
from reportgen.document.context import Context
from reportgen.document.figures.date_axis import date_axis
from reportgen.document.model import drawing as d
from reportgen.document.model.blocks import Figure
from reportgen.document.model.drawing import Drawing, Label, Line, Mark, Shape
from reportgen.document.model.fonts import text_width
from reportgen.document.model.numbers import Style
from reportgen.document.model.text import plain, sentences, spelled
from reportgen.document.prose.names import cases_of
from reportgen.document.prose.onset import are_deaths, course, epidemic_anchor, not_drawn

_TOP, _BOTTOM, _RIGHT = 20.0, 135.0, d.PAGE_WIDTH - 14
_MOST_STEPS = 6
_BAR = "#8fb3cc"


def epidemic_figure(context: Context) -> Figure | None:
    results, style = context.results, context.style
    curve = results.epidemic_curve
    if not (curve and curve.drawn and curve.bins):
        return None
    bins, event = curve.bins, "death" if are_deaths(context) else "onset"
    timing = "date and time" if bins.unit == "hour" else "date"
    cases = cases_of(style.count(curve.drawn.cases), curve.drawn.cases == 1, results.outcome)
    notes = [f"Each bar covers {_period(bins)}.", *not_drawn(context, curve)]
    if curve.untimed:
        notes.append(f"Hours are not shown because {style.count(curve.untimed, 'case')} had a date but no time.")
    if results.sampling and results.sampling.kind == "survey":
        notes.append("Counts are unweighted.")
    return Figure(
        epidemic_anchor(results),
        f"Epidemic curve: {cases_of('', False, results.outcome).strip()} by {timing} of {event}",
        plain(f"Histogram of {cases}, in bars of {_period(bins)}. {course(context, curve.drawn, bins)}"),
        _drawing(bins, style, event),
        sentences(*notes),
    )


def _period(bins: Bins) -> str:
    if bins.unit == "week":
        return "one week, from Monday to Sunday"
    return f"one {bins.unit}" if bins.width == 1 else f"{spelled(bins.width)} {bins.unit}s"


def _title(bins: Bins, event: str) -> str:
    if bins.unit == "month":
        return f"{'Month' if bins.width == 1 else 'Quarter'} of {event}"
    titles = {"hour": f"Date and time of {event}", "day": f"Date of {event}", "week": f"Week of {event} (first day)"}
    return titles.get(bins.unit, f"Year of {event}")


def _count_ticks(most: int) -> range:
    steps = (multiple * 10**power for power in itertools.count() for multiple in (1, 2, 5))
    step = next(step for step in steps if most <= step * _MOST_STEPS)
    return range(0, max(2, math.ceil(most / step)) * step + 1, step)


def _drawing(bins: Bins, style: Style, event: str) -> Drawing:
    ticks = _count_ticks(max(bins.counts))
    left = max(20.0, text_width(style.count(ticks[-1]), d.TICK_SIZE) + 8)
    step = (_RIGHT - left) / len(bins.counts)

    def y(count: int) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * count / ticks[-1]

    marks: list[Mark] = [Label(0, 9, "Number of cases")]
    for tick in ticks:
        marks += [
            Line(((left, y(tick)), (_RIGHT, y(tick))), d.TINT),
            Line(((left - 3, y(tick)), (left, y(tick)))),
            Label(left - 5, y(tick) + 2.5, style.count(tick), "end", d.TICK_SIZE),
        ]
    for index, count in enumerate(bins.counts):
        if count:  # the dark outline keeps one case in sight beside thousands
            marks.append(
                Shape(d.box(left + index * step, y(count), left + (index + 1) * step, _BOTTOM), _BAR, d.ACCENT)
            )
    title_y = _BOTTOM + (25 if bins.unit == "year" else 35)
    marks += [
        Line(((left, _TOP), (left, _BOTTOM))),
        *date_axis(bins, left, _RIGHT, _BOTTOM),
        Label((left + _RIGHT) / 2, title_y, _title(bins, event), "middle"),
    ]
    return Drawing(d.PAGE_WIDTH, title_y + 4, tuple(marks))
