"""True coverage for a table's margins, and the p-value function. Both are enumerated, never simulated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.core.tables.catalogue import odds_ratio_interval
from reportgen.core.tables.conditional import Window, shifted, window_around
from reportgen.core.tables.table import MAX_CELL, Table
from reportgen.core.values import alpha_of, critical_z

MAX_TABLES = 1000
OPEN_RANGE = 1000  # where an exact limit is 0 or ∞, the curve spans this factor from the finite one
NEGLIGIBLE = 1e-13


@dataclass(frozen=True)
class CoverageCurve:
    odds_ratios: tuple[float, ...]
    coverage: tuple[float, ...]
    minimum: float
    mean: float  # uniform on the log odds ratio


def coverage_curves(table: Table, methods: Sequence[str], confidence_level: float) -> dict[str, CoverageCurve] | None:
    """Coverage between the exact limits; None if over MAX_TABLES tables matter. An undefined interval misses."""
    exact = odds_ratio_interval(table, "exact", confidence_level)
    if exact.lower is None or exact.upper is None:
        raise ValueError(f"coverage is undefined because {exact.reason}")
    low = math.log(exact.lower or exact.upper / OPEN_RANGE)
    high = math.log(exact.upper if exact.upper < math.inf else exact.lower * OPEN_RANGE)
    window = window_around(table.cells, critical_z(alpha_of(confidence_level)))
    first = int(np.argmax(window.probabilities(low) > NEGLIGIBLE))
    stop = len(window.offsets) - int(np.argmax(window.probabilities(high)[::-1] > NEGLIGIBLE))
    if stop - first > MAX_TABLES or max(table.cells) + stop - first > MAX_CELL:
        return None
    window = Window(window.offsets[first:stop], window.log_weights[first:stop], window.theta, window.standard_error)
    tables = [Table(*shifted(table.cells, int(offset))) for offset in window.offsets]
    return {method: _curve(window, _log_limits(tables, method, confidence_level), low, high) for method in methods}


def _log_limits(tables: Sequence[Table], method: str, confidence_level: float) -> Floats:
    intervals = [odds_ratio_interval(table, method, confidence_level) for table in tables]
    pairs = [(interval.lower or 0, interval.upper or 0) for interval in intervals]
    return np.array([[math.log(limit) if limit > 0 else -math.inf for limit in pair] for pair in pairs])


def _curve(window: Window, limits: Floats, low: float, high: float) -> CoverageCurve:
    # Coverage jumps at every limit and is lowest beside a jump, so both sides of each are evaluated.
    jumps = limits[(limits > low) & (limits < high)]
    thetas = np.unique(np.concatenate([np.linspace(low + 1e-9, high - 1e-9, 201), jumps - 1e-9, jumps + 1e-9]))
    lower, upper = limits.T
    coverage = np.array([window.probabilities(theta)[(lower <= theta) & (theta <= upper)].sum() for theta in thetas])
    mean = float(np.trapezoid(coverage, thetas) / (thetas[-1] - thetas[0]))
    return CoverageCurve(tuple(np.exp(thetas).tolist()), tuple(coverage.tolist()), float(coverage.min()), mean)


def p_value_function(table: Table, method: str, smallest_p: float) -> tuple[tuple[float, float], ...]:
    """Points (ω, p): the method's limits at every level 1 − p. Gaps in a confidence set are filled."""
    points = []
    for p in (*np.geomspace(smallest_p, 0.1, 25, endpoint=False), *np.linspace(0.1, 0.999, 46)):
        interval = odds_ratio_interval(table, method, 1 - float(p))
        points += [(limit, float(p)) for limit in (interval.lower, interval.upper) if limit and limit < math.inf]
    return tuple(sorted(points))
