"""Estimates that are jointly about normal: their intervals, combinations and joint test."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc, stdtrit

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


@dataclass(frozen=True)
class Normal:
    """With `df`, the variance is itself estimated on that many degrees of freedom, and t and F replace z and χ²."""

    values: Floats
    covariance: Floats
    df: int | None = None

    def combined(self, weights: Floats) -> "Normal":
        """One linear combination for each row of `weights`."""
        return Normal(weights @ self.values, weights @ self.covariance @ weights.T, self.df)

    def mapped(self, values: Floats, gradients: Floats) -> "Normal":
        """Smooth functions of the estimates, by the delta method."""
        return replace(self.combined(gradients), values=values)

    def _referred(self, statistic: float, count: int) -> Significance:
        test = chi_square_test(statistic, count)
        p = None if self.df is None else float(fdtrc(count, self.df, statistic / count))
        # Where F's tail underflows, the χ² one is a lower bound.
        return replace(test, p=p, log10_p=math.log(p) / LN_10) if p else test

    def interval(self, index: int, alpha: float, transform: Callable[[float], float] = float) -> Interval:
        """The p-value is for a value of 0 before the transform, which must be increasing."""
        value, variance = float(self.values[index]), float(self.covariance[index, index])
        if not variance > 1e-24:
            return undefined_interval(NO_VARIANCE, transform(value))
        value = 0.0 if value * value < 1e-18 * variance else value
        critical = critical_z(alpha) if self.df is None else -float(stdtrit(self.df, alpha / 2))
        reach, test = critical * math.sqrt(variance), self._referred(value * value / variance, 1)
        lower, upper = transform(value - reach), transform(value + reach)
        return Interval(estimate=transform(value), lower=lower, upper=upper, p=test.p, log10_p=test.log10_p)

    def test(self) -> Significance:
        """That every value is 0."""
        errors = np.sqrt(np.maximum(self.covariance.diagonal(), 0))
        if not (errors > 1e-12).all():
            return undefined_test(NO_VARIANCE)
        correlations, scaled = self.covariance / np.outer(errors, errors), self.values / errors
        if np.linalg.eigvalsh(correlations)[0] < 1e-10:
            return undefined_test("there are too few independent units to test so many terms at once")
        statistic = float(scaled @ np.linalg.solve(correlations, scaled))
        return self._referred(statistic if statistic > 1e-18 else 0.0, len(scaled))
