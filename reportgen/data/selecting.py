"""The values that a selector picks out, and the selector in words."""

import re
from decimal import Decimal

import numpy as np

from reportgen.core.arrays import Flags
from reportgen.data.cells import Cells
from reportgen.dates import DAY, Moment
from reportgen.errors import quoted
from reportgen.sources.numerals import rounded
from reportgen.sources.values import plain_number, read_number
from reportgen.spec.selectors import Range, Selector

_CENSORED = re.compile(r"(<=?|>=?|≤|≥) ?(.+)")


def describe(selector: Selector) -> str:
    return ", ".join(entry if isinstance(entry, str) else _describe_range(entry) for entry in selector.entries)


def _describe_range(span: Range) -> str:
    start, below = (plain_number(limit) if isinstance(limit, Decimal) else limit for limit in (span.start, span.below))
    under, more = ("under", "more") if span.scale == "number" else ("before", "later")
    if start and below:
        return f"{start} to {under} {below}"
    return f"{start} or {more}" if start else f"{under} {below}"


def listed(cells: Cells, selector: Selector) -> Flags:
    """A listed value overrides the default missing codes, since NA may be North America."""
    chosen = cells.named(selector.words) & cells.present
    cells.refuse(chosen & cells.declared, "both selected and declared missing; remove it from one of the two")
    return chosen


def in_ranges(cells: Cells, selector: Selector, candidates: Flags) -> Flags:
    chosen = cells.column.flags([])
    for span in selector.ranges:
        inside = ~np.isnan(cells.quantities(span.scale, candidates).amounts)
        if span.start is not None:
            inside &= _reaches(cells, candidates, span.start)
        if span.below is not None:
            inside &= ~_reaches(cells, candidates, span.below)
        chosen |= inside
    if chosen.any():
        cells.note_non_answers(chosen)
    return chosen


def _reaches(cells: Cells, candidates: Flags, limit: Decimal | Moment) -> Flags:
    if isinstance(limit, Decimal):
        _note_single_precision(cells, candidates, limit)
        return cells.column.rounded >= rounded(float(limit))
    dates = cells.column.dates
    cells.refuse(
        candidates & ~dates.timed & (dates.seconds < limit.seconds) & (dates.seconds + DAY > limit.seconds),
        f"without a time of day it could be on either side of {limit}; add the time, or make the limit a whole day",
    )
    return dates.seconds >= limit.seconds


def _note_single_precision(cells: Cells, candidates: Flags, limit: Decimal) -> None:
    """Stata keeps 0.7 as 0.699999988, and an export may spell that out."""
    with np.errstate(over="ignore"):
        stored = float(np.float32(limit))
    if limit % 1 and stored < rounded(float(limit)) and (candidates & (cells.column.rounded == rounded(stored))).any():
        cells.warn(
            f"column {quoted(cells.column.name)} holds {stored:.12g}, which was counted as under {plain_number(limit)} "
            "but is how that number looks after being stored in four bytes; if it means that, lower the limit a little"
        )


def censored(cells: Cells) -> dict[int, tuple[float, float]]:
    """Laboratory values such as "<5", each with the least and the greatest number that it could stand for."""
    found = {}
    for index, value in enumerate(cells.column.values.listed):
        parts = _CENSORED.fullmatch(value.text)
        if not (parts and cells.known[index]):
            continue
        readings = [float(number) for mark in ".," if (number := read_number(parts[2], mark)) is not None]
        if readings and parts[1][0] in "<≤":
            found[index] = -np.inf, np.nextafter(max(readings), -np.inf) if parts[1] == "<" else max(readings)
        elif readings:
            found[index] = min(readings), np.inf
    return found


def certainly_outside(cells: Cells, selector: Selector) -> Flags:
    """The censored values that no range of the selector can hold."""

    def misses(span: Range, least: float, greatest: float) -> bool:
        too_low = isinstance(span.start, Decimal) and greatest < float(span.start)
        return too_low or (isinstance(span.below, Decimal) and least >= float(span.below))

    outside = (i for i, bounds in censored(cells).items() if all(misses(span, *bounds) for span in selector.ranges))
    return cells.column.flags(outside)


def refuse_censored(cells: Cells, values: Flags, remedy: str = "list it beside the range that it belongs to") -> None:
    cells.refuse(
        values & cells.column.flags(censored(cells)),
        f'a limit of measurement, not a number; {remedy}, as in ["<5", {{below: 10}}]',
    )
