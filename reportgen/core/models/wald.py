"""Estimates that are jointly about normal: their intervals, combinations and joint test."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from reportgen.core.arrays import Floats
from reportgen.core.values import (
    LN_10,
    Interval,
    Significance,
    chi_square_test,
    critical_z,
    undefined_interval,
    undefined_test,
)

NO_VARIANCE = "its variance cannot be estimated from these data"
ONE_CLUSTER = "it rests on a single cluster or sampling unit, which leaves no way to estimate its variance"
NO_DEGREES = "no stratum of the survey held these people in two sampling units, so the variance is unknown"
MOST_UNSEEN = 0.1


@dataclass(frozen=True)
class Yardstick:
    """What a sandwich variance is checked against."""

    independent: Floats  # the model's own covariance
    unseen: Floats  # the part of it that one cluster alone determines, and for which a sandwich therefore gives 0

    def combined(self, weights: Floats) -> "Yardstick":
        return Yardstick(weights @ self.independent @ weights.T, weights @ self.unseen @ weights.T)


@dataclass(frozen=True)
class Normal:
    """With `df`, the variance is itself estimated on that many degrees of freedom, and t and F replace z and χ²."""

    values: Floats
    covariance: Floats
    df: int | None = None
    yardstick: Yardstick | None = None

    def combined(self, weights: Floats) -> "Normal":
        """One linear combination for each row of `weights`."""
        yardstick = self.yardstick and self.yardstick.combined(weights)
        return Normal(weights @ self.values, weights @ self.covariance @ weights.T, self.df, yardstick)

    def mapped(self, values: Floats, gradients: Floats) -> "Normal":
        """Smooth functions of the estimates, by the delta method."""
        return replace(self.combined(gradients), values=values)

    def _fault(self, index: int) -> str | None:
        """Why this value has no usable variance, if it has none."""
        usual = self.yardstick.independent[index, index] if self.yardstick else 0.0
        if self.yardstick and self.yardstick.unseen[index, index] > MOST_UNSEEN * usual:
            return ONE_CLUSTER
        if self.df == 0:
            return NO_DEGREES
        # Far below the model's own, a variance is only what rounding has left of 0.
        return None if self.covariance[index, index] > 1e-9 * usual else NO_VARIANCE

    def _referred(self, statistic: float, count: int) -> Significance:
        test = chi_square_test(statistic, count)
        p = None if self.df is None else float(scipy.special.fdtrc(count, self.df, statistic / count))
        # Where F's tail underflows, the χ² one is a lower bound.
        return replace(test, p=p, log10_p=math.log(p) / LN_10) if p else test

    def interval(self, index: int, alpha: float, transform: Callable[[float], float] = float) -> Interval:
        """The p-value is for a value of 0 before the transform, which must be increasing."""
        value, variance = float(self.values[index]), float(self.covariance[index, index])
        if fault := self._fault(index):
            return undefined_interval(fault, transform(value))
        value = 0.0 if value * value < 1e-18 * variance else value
        critical = critical_z(alpha) if self.df is None else -float(scipy.special.stdtrit(self.df, alpha / 2))
        reach, test = critical * math.sqrt(variance), self._referred(value * value / variance, 1)
        lower, upper = transform(value - reach), transform(value + reach)
        return Interval(estimate=transform(value), lower=lower, upper=upper, p=test.p, log10_p=test.log10_p)

    def test(self) -> Significance:
        """That every value is 0."""
        if fault := next(filter(None, map(self._fault, range(len(self.values)))), None):
            return undefined_test(fault)
        errors = np.sqrt(self.covariance.diagonal())
        correlations, scaled = self.covariance / np.outer(errors, errors), self.values / errors
        if np.linalg.eigvalsh(correlations)[0] < 1e-10 or len(scaled) > (self.df or math.inf):
            return undefined_test("there are too few independent units to test so many terms at once")
        statistic = float(scaled @ np.linalg.solve(correlations, scaled))
        return self._referred(statistic if statistic > 1e-18 else 0.0, len(scaled))
