"""The distribution of the exposed-case count X given the margins, on a window around its mass.

Log weights come from the ratios of neighbouring terms, so no factorial is formed and the cost grows as √N.
θ stands for ln ω throughout.
"""

import math
from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.core.roots import newton

Cells = tuple[int, int, int, int]


@dataclass(frozen=True)
class Window:
    """Log weights, at θ = `theta`, of consecutive `offsets` of X from its observed value."""

    offsets: Floats
    log_weights: Floats
    theta: float
    standard_error: float

    @property
    def observed(self) -> int:
        """The index of the observed table."""
        return -int(self.offsets[0])

    def mirrored(self) -> "Window":
        """The window of the table with its rows swapped, which turns upper limits into lower ones."""
        return Window(-self.offsets[::-1], self.log_weights[::-1], -self.theta, self.standard_error)

    def weights(self, theta: float) -> Floats:
        """Weights at `theta`, scaled so that the largest is 1."""
        logs = self.offsets * (theta - self.theta)
        logs += self.log_weights
        logs -= logs[logs.argmax()]
        return np.exp(logs, out=logs)

    def probabilities(self, theta: float) -> Floats:
        weights = self.weights(theta)
        weights /= weights.sum()
        return weights

    def upper_tail(self, theta: float) -> float:
        return float(self.probabilities(theta)[self.observed :].sum())

    def _powers(self, rows: int) -> Floats:
        """Rows that turn weights into sums in one product: 1, the offset, and zeros for the caller to fill."""
        powers = np.zeros((rows, len(self.offsets)))
        powers[0] = 1
        powers[1] = self.offsets
        return powers

    def maximum_likelihood(self) -> float:
        """The θ at which the expected X is the observed one."""
        if self.offsets[0] == 0 or self.offsets[-1] == 0:
            return -math.inf if self.offsets[0] == 0 else math.inf
        powers = self._powers(3)
        powers[2] = self.offsets * self.offsets

        def mean_and_variance(theta: float) -> tuple[float, float]:
            total, first, second = powers.dot(self.weights(theta)).tolist()
            return first / total, second / total - (first / total) ** 2

        return newton(mean_and_variance, self.theta, self.standard_error)

    def lower_limit(self, tail: float, observed_share: float, start: float) -> float:
        """The θ at which P(X > observed) + observed_share·P(X = observed) is `tail`."""
        observed = self.observed
        if observed == 0:
            return -math.inf
        powers = self._powers(4)
        powers[2:, observed:] = powers[:2, observed:]
        powers[2, observed] = observed_share

        def log_tail_and_slope(theta: float) -> tuple[float, float]:
            total, first, in_tail, first_in_tail = powers.dot(self.weights(theta)).tolist()
            if in_tail < 1e-300:
                return -math.inf, 0.0
            return math.log(in_tail / (total * tail)), first_in_tail / in_tail - first / total

        return newton(log_tail_and_slope, start, self.standard_error)


def half_corrected_logit(cells: Cells) -> tuple[float, float]:
    """Fleiss's L and S: the log odds ratio and its standard error with ½ added to each cell."""
    a, b, c, d = cells
    above, below = (2 * a + 1) * (2 * d + 1), (2 * b + 1) * (2 * c + 1)
    return log_ratio(above, below), math.sqrt(1 / (a + 0.5) + 1 / (b + 0.5) + 1 / (c + 0.5) + 1 / (d + 0.5))


def log_ratio(above: int, below: int) -> float:
    """ln(above/below), with full relative accuracy near 0."""
    return math.log1p((above - below) / below) if above >= below else -math.log1p((below - above) / above)


def window_around(cells: Cells, z: float, theta: float | None = None) -> Window:
    """A window on the given table, wide enough for any θ that moves the mean by `z` standard deviations."""
    a, b, c, d = cells
    logit, standard_error = half_corrected_logit(cells)
    theta = logit if theta is None else theta
    # Nine more deviations leave out under 1e-18; the other terms cover the longer tail of small counts.
    reach = int((z + 9) / standard_error + z * (z + 6) + 30)
    offsets = np.arange(-min(a, d, reach), min(b, c, reach) + 1, dtype=np.float64)
    before, after = offsets[:-1], offsets[1:]
    ratios = (b - before) * (c - before) / ((a + after) * (d + after))
    ratios *= math.exp(theta)
    log_weights = np.zeros(len(offsets))
    np.log(ratios, out=ratios).cumsum(out=log_weights[1:])
    return Window(offsets, log_weights, theta, standard_error)


def shifted(cells: Cells, offset: int) -> Cells:
    """The table with the same margins and `offset` more exposed cases."""
    a, b, c, d = cells
    return a + offset, b - offset, c - offset, d + offset
