"""The four intervals from the conditional distribution.

Each is written for the lower limit; the upper limit is the lower limit of the mirrored window.

Below the estimate, the two-sided p-value of Fisher's and Blaker's tests is P(X ≥ a) + P(X ≤ k), where k rises in
steps with θ. Between steps it falls and then rises, so the accepted set can have gaps. Its edge is therefore found
piece by piece: it is a step itself, or the one upward crossing of α in the piece before. The search
takes p at the steps to rise from one to the next. For Blaker's test it is twice the tail there; for Fisher's this is
not proved, and the tests check it against enumeration.
"""

import math
from collections.abc import Callable

from reportgen.core.roots import last_true, newton
from reportgen.core.tables import significance
from reportgen.core.tables.conditional import Window, window_around
from reportgen.core.tables.table import Table
from reportgen.core.values import Interval, Significance, critical_z, rejects, tested_interval

LowerLimit = Callable[[Window, float], float]


def conditional_mle(table: Table) -> float:
    return _estimate(table, window_around(table.cells, 1))


def _estimate(table: Table, window: Window) -> float:
    a, b, c, d = table.cells
    return 1.0 if a * d == b * c else math.exp(window.maximum_likelihood())


def _tail_limit(window: Window, alpha: float, observed_share: float = 1.0) -> float:
    error = window.standard_error
    start = window.theta - critical_z(alpha) * error - (observed_share - 0.5) * min(error * error, 1)
    return window.lower_limit(alpha / 2, observed_share, start)


def _two_tails(window: Window, theta: float, last: int) -> tuple[float, float]:
    """P(X ≥ observed) + P(index ≤ last), and its slope in θ."""
    probabilities = window.probabilities(theta)
    mean = probabilities.dot(window.offsets)
    probabilities[last + 1 : window.observed] = 0
    p = probabilities.sum()
    return float(p), float(probabilities.dot(window.offsets) - p * mean)


def _edge_before_step(window: Window, alpha: float, last: int, step: float) -> float:
    """The edge of the accepted set, given that the piece ending at `step` starts out rejected."""
    if _two_tails(window, step, last)[0] <= alpha:
        return step

    def excess(theta: float) -> tuple[float, float]:
        p, slope = _two_tails(window, theta, last)
        # Where p is still falling, the upward crossing lies to the right.
        return (p - alpha, slope) if slope > 0 else (-1.0, 0.0)

    return newton(excess, step, window.standard_error)


def _baptista_pike_limit(window: Window, alpha: float) -> float:
    observed, logs = window.observed, window.log_weights
    if observed == 0:
        return -math.inf

    def step(index: int) -> float:
        """The θ at which that table is exactly as probable as the observed one."""
        return window.theta + float(logs[index] - logs[observed]) / (observed - index)

    last = last_true(
        lambda index: rejects(_two_tails(window, step(index), index)[0], alpha),
        0,
        observed - 2,
        guess=observed - round(2 * critical_z(alpha) / window.standard_error),
    )
    return _edge_before_step(window, alpha, last, step(last + 1))


def _blaker_limit(window: Window, alpha: float) -> float:
    """At every step p is twice the tail, so the edge lies between the central limit and the first step above it."""
    observed, offsets = window.observed, window.offsets
    if observed == 0:
        return -math.inf
    central = _tail_limit(window, alpha)
    below = window.probabilities(central)[:observed].cumsum()
    last = int(below.searchsorted(alpha / 2 * (1 + 1e-11), side="right")) - 1
    if last >= 0 and not rejects(alpha / 2 + below[last], alpha):
        return central

    def log_tail_ratio(theta: float) -> tuple[float, float]:
        weights = window.weights(theta)
        upper, lower = weights[observed:], weights[: last + 2]
        upper_sum, lower_sum = float(upper.sum()), float(lower.sum())
        slope = upper.dot(offsets[observed:]) / upper_sum - lower.dot(offsets[: last + 2]) / lower_sum
        return math.log(upper_sum / lower_sum), float(slope)

    return _edge_before_step(window, alpha, last, newton(log_tail_ratio, central, window.standard_error))


def _interval(table: Table, alpha: float, lower_limit: LowerLimit, test: Significance) -> Interval:
    window = window_around(table.cells, critical_z(alpha))
    limits = math.exp(lower_limit(window, alpha)), math.exp(-lower_limit(window.mirrored(), alpha))
    return tested_interval(_estimate(table, window), limits, test, alpha)


def central(table: Table, alpha: float) -> Interval:
    return _interval(table, alpha, _tail_limit, significance.fisher_central(table))


def mid_p(table: Table, alpha: float) -> Interval:
    return _interval(table, alpha, lambda window, level: _tail_limit(window, level, 0.5), significance.mid_p(table))


def baptista_pike(table: Table, alpha: float) -> Interval:
    return _interval(table, alpha, _baptista_pike_limit, significance.fisher(table))


def blaker(table: Table, alpha: float) -> Interval:
    return _interval(table, alpha, _blaker_limit, significance.blaker(table))
