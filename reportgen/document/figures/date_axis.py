"""The dates under an epidemic curve: as many as fit, over a second line that gives the day, month or year."""

import itertools
from collections.abc import Sequence
from datetime import datetime

from reportgen.data.descriptions import Bins
from reportgen.document.model.drawing import PAGE_WIDTH, TICK_SIZE, Label, Line, Mark
from reportgen.document.model.fonts import text_width
from reportgen.document.prose.calendar import MONTHS

_GAP = 5.0
# In bars, for days and weeks; otherwise in the unit itself, so that ticks fall on round hours, months and years.
_STRIDES = {
    "hour": (1, 2, 3, 6, 12, 24, 48, 96, 168, 336),
    "day": (1, 2, 3, 7, 14, 28),
    "week": (1, 2, 4, 8, 13, 26),
    "month": (1, 2, 3, 6, 12, 24, 60, 120),
    "year": (1, 2, 5, 10, 20, 25, 50, 100, 200),
}


def _words(bins: Bins, start: datetime) -> tuple[str, str]:
    """A tick's own label, and what it lies within."""
    month = MONTHS[start.month - 1][:3]
    if bins.unit == "hour":
        return f"{start:%H:%M}", f"{start.day} {month} {start.year}"
    if bins.unit == "day":
        return str(start.day), f"{month} {start.year}"
    if bins.unit == "week":
        return f"{start.day} {month}", str(start.year)
    if bins.unit == "month":
        return (month if bins.width == 1 else f"Q{(start.month + 2) // 3}"), str(start.year)
    return str(start.year), ""


def _ordinal(bins: Bins, index: int, start: datetime) -> int:
    along = {
        "hour": start.toordinal() * 24 + start.hour,
        "month": start.year * 12 + start.month - 1,
        "year": start.year,
    }
    return along.get(bins.unit, index)


def _centred(x: float, y: float, text: str) -> Label:
    half = text_width(text, TICK_SIZE) / 2
    return Label(min(max(x, half), PAGE_WIDTH - half), y, text, "middle", TICK_SIZE)


def _apart(labels: Sequence[Label]) -> bool:
    return all(
        b.x - a.x >= (text_width(a.text, TICK_SIZE) + text_width(b.text, TICK_SIZE)) / 2 + _GAP
        for a, b in itertools.pairwise(labels)
    )


def date_axis(bins: Bins, left: float, right: float, y: float) -> list[Mark]:
    """A bar that has a name, such as a day, is labelled under its middle, and any other at its start."""
    step = (right - left) / len(bins.counts)
    named = bins.unit != "hour" and (bins.width == 1 or bins.unit == "month")
    starts = [datetime.fromisoformat(edge) for edge in (bins.edges[:-1] if named else bins.edges)]
    offset = step / 2 if named else 0
    for stride in _STRIDES[bins.unit]:
        ticks = [
            (left + offset + index * step, *_words(bins, start))
            for index, start in enumerate(starts)
            if _ordinal(bins, index, start) % stride == 0
        ]
        upper = [_centred(x, y + 11.5, text) for x, text, _ in ticks]
        lower = [_centred(next(run)[0], y + 21, text) for text, run in itertools.groupby(ticks, lambda t: t[2]) if text]
        if not _apart(lower[:2]):  # the axis starts just before a new day, month or year, which explains it
            lower = lower[1:]
        if _apart(upper) and _apart(lower):
            break
    return [Line(((left, y), (right, y))), *(Line(((x, y), (x, y + 3))) for x, _, _ in ticks), *upper, *lower]
