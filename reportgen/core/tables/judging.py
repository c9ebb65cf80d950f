"""Fleiss's criteria for an interval, applied to the table in hand."""

import math

from reportgen.core.tables.conditional import window_around
from reportgen.core.tables.significance import yates
from reportgen.core.tables.table import Table
from reportgen.core.values import Limits, alpha_of, rejects


def actual_level(table: Table, interval: Limits) -> float | None:
    """1 − P(X ≥ a; lower) − P(X ≤ a; upper). A limit at or below 0, or at ∞, adds no tail. This is not coverage."""
    if interval.lower is None or interval.upper is None:
        return None
    # A limit more than six standard errors out leaves a tail under 1e-9, so the window's edge cannot matter.
    window = window_around(table.cells, 6)
    level = 1.0
    if interval.lower > 0:
        level -= window.upper_tail(math.log(interval.lower))
    if interval.upper < math.inf:
        level -= window.mirrored().upper_tail(-math.log(interval.upper))
    return level


def agrees_with_chi_square(table: Table, interval: Limits, confidence_level: float = 0.95) -> bool | None:
    """Whether the interval excludes 1 exactly when the Yates test is significant."""
    if interval.direction is None:
        return None
    p = yates(table).p
    return p is not None and bool(interval.direction) == rejects(p, alpha_of(confidence_level))
