"""One scale for every measure, so that the same rules judge them all."""

import math

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import EFFECTIVENESS, RISK_DIFFERENCE

NOTABLE = math.log(1.1)
PRINTS_AS_ONE = 0.005


def _standard_deviation(row: Estimate) -> float:
    """Roughly, of a continuous exposure in the slope's units; from the interval, taken as four errors wide."""
    if row.per is None or not (row.lower and row.upper) or row.measure == EFFECTIVENESS or math.isinf(row.upper):
        return 1
    return 4 / (math.log(row.upper / row.lower) * math.sqrt(row.cases * (row.n - row.cases) / row.n))


def as_log_ratio(row: Estimate, value: float) -> float:
    """A difference counts as a share of the risk (or of its complement), and a slope per standard deviation."""
    if row.measure == RISK_DIFFERENCE:
        return value * row.n / max(1, min(row.cases, row.n - row.cases))
    ratio = 1 - value if row.measure == EFFECTIVENESS else value
    return math.log(ratio) * _standard_deviation(row) if ratio > 0 else -math.inf


def size(row: Estimate) -> float | None:
    """Positive where the exposed have more of the outcome."""
    return None if row.estimate is None else as_log_ratio(row, row.estimate)


def span(row: Estimate, scale: Estimate | None = None) -> tuple[float, float] | None:
    if row.lower is None or row.upper is None:
        return None
    low, high = sorted(as_log_ratio(scale or row, limit) for limit in (row.lower, row.upper))
    return low, high


def gap(first: Estimate, second: Estimate) -> float | None:
    """From one estimate to another of the same measure."""
    if first.estimate is None or second.estimate is None:
        return None
    if first.estimate == second.estimate:
        return 0.0
    return as_log_ratio(first, second.estimate) - as_log_ratio(first, first.estimate)


def distances(first: Estimate, second: Estimate) -> tuple[float, float]:
    """Of each from no difference. Both are on the first's scale, since a slope's own comes from its interval."""
    start = size(first) or 0
    return abs(start), abs(start + (gap(first, second) or 0))


def far_apart(first: Estimate, second: Estimate) -> bool:
    step, limits = abs(gap(first, second) or 0), span(first)
    # Clustering widens a slope's interval, which then understates the standard deviation that it is judged by.
    if first.per and limits and 2 * step > limits[1] - limits[0] and 3 * step > max(distances(first, second)):
        return True
    return step >= NOTABLE
