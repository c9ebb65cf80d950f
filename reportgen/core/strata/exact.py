"""Conditional inference on a common odds ratio, from the distribution of the total of exposed cases.

The strata's distributions are convolved at a θ near the answer sought, where the terms that matter are not small.
That keeps every array a few standard deviations long, and makes the rounding error of an FFT harmless.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.core.roots import newton, root_near
from reportgen.core.strata.large_sample import Strata, cochran_mantel_haenszel, mantel_haenszel_estimate
from reportgen.core.tables.conditional import Cells, Window, shifted, window_around
from reportgen.core.tables.cornfield import fitted_shift
from reportgen.core.tables.null_distribution import log_probability
from reportgen.core.tables.significance import log_smaller_tail
from reportgen.core.values import (
    LN_2,
    Interval,
    Significance,
    chi_square_test,
    critical_z,
    exact_test,
    tested_interval,
    undefined_test,
)

MAX_DIRECT_PRODUCTS = 20_000_000
MOST_BIAS = 0.1  # in standard errors


@dataclass(frozen=True)
class _Distribution:
    first: int
    probabilities: Floats

    def plus(self, other: "_Distribution") -> "_Distribution":
        """The distribution of the sum, without its negligible ends."""
        left, right = self.probabilities, other.probabilities
        if len(left) * len(right) <= MAX_DIRECT_PRODUCTS:
            result, floor = np.convolve(left, right), 1e-30
        else:
            length = len(left) + len(right) - 1
            size = 1 << length.bit_length()
            result, floor = np.fft.irfft(np.fft.rfft(left, size) * np.fft.rfft(right, size))[:length], 1e-14
        kept = np.flatnonzero(result > floor * result.max())
        return _Distribution(self.first + other.first + int(kept[0]), result[kept[0] : kept[-1] + 1])

    def times(self, copies: int) -> "_Distribution":
        if copies == 1:
            return self
        half = self.times(copies // 2)
        return half.plus(half).plus(self) if copies % 2 else half.plus(half)


class ConditionalStrata:
    """Informative strata, grouped by their margins, which alone decide a stratum's distribution."""

    def __init__(self, strata: Strata) -> None:
        self.strata = strata
        self._margins: Counter[Cells] = Counter()
        self._observed = 0  # counted, like every total here, from the least that the margins allow
        for table, copies in strata.informative:
            above_least = min(table.exposed_cases, table.unexposed_noncases)
            self._margins[shifted(table.cells, -above_least)] += copies
            self._observed += copies * above_least
        self._scale = 1 / math.sqrt(strata.total(1 / (1 / (strata.cells + 0.5)).sum(axis=0)))
        self.theta = self._maximum_likelihood()

    def _parts(self, theta: float) -> list[tuple[Cells, int, Window, int]]:
        """For each set of margins: its fitted table, that table's offset, a window around it, and its copies."""
        parts = []
        for least, copies in self._margins.items():
            a, b, c, d = map(float, least)
            offset = round(fitted_shift(a, b, c, d, math.exp(theta)))
            centre = shifted(least, offset)
            parts.append((centre, offset, window_around(centre, 0, theta), copies))
        return parts

    def moments(self, theta: float) -> tuple[float, float]:
        """Expected minus observed exposed cases, and the variance."""
        whole, fraction, variance = -self._observed, 0.0, 0.0
        for _, offset, window, copies in self._parts(theta):
            probabilities = window.probabilities(theta)
            mean = float(probabilities.dot(window.offsets))
            whole += copies * offset
            fraction += copies * mean
            variance += copies * float(probabilities.dot((window.offsets - mean) ** 2))
        return whole + fraction, variance

    def _maximum_likelihood(self) -> float:
        start = mantel_haenszel_estimate(self.strata)
        if start in (0, 1, math.inf):
            return math.log(start) if start else -math.inf
        return newton(self.moments, math.log(start), min(self._scale, 1))

    def _total(self, theta: float) -> tuple[Window, float]:
        """Log probabilities of the total at θ, and the constant that turns them, tilted, into those at θ = 0."""
        pending, whole, constants = [], -self._observed, []
        for centre, offset, window, copies in self._parts(theta):
            probabilities = window.probabilities(theta)
            pending.append(_Distribution(offset - window.observed, probabilities).times(copies))
            whole += copies * offset
            constants.append(copies * (log_probability(centre) - math.log(probabilities[window.observed])))
        while len(pending) > 1:
            odd = [pending.pop()] if len(pending) % 2 else []
            pending = [left.plus(right) for left, right in zip(pending[::2], pending[1::2], strict=True)] + odd
        total = pending[0]
        offsets = np.arange(len(total.probabilities), dtype=np.float64) + (total.first - self._observed)
        logs = np.log(np.maximum(total.probabilities, 1e-300))
        return Window(offsets, logs, theta, min(self._scale, 1)), math.fsum([*constants, theta * whole])

    def score_limit(self, side: int, z: float, exact_moments: bool = True) -> float:
        """The θ at which |observed − expected| − ½ is z standard deviations, above (side 1) or below the estimate."""
        if self.strata.at_edge(side):
            return side * math.inf

        def excess(theta: float) -> float:
            if exact_moments:
                shift, variance = self.moments(theta)
            else:
                shift, variance = map(self.strata.total, self.strata.fitted(math.exp(theta)))
            return shift - side * (0.5 + z * math.sqrt(variance))

        return root_near(excess, self.theta if math.isfinite(self.theta) else 0.0, min(self._scale, 1))

    def _tail_limit(self, side: int, alpha: float, observed_share: float) -> float:
        theta = self.score_limit(side, critical_z(alpha))
        if math.isinf(theta):
            return theta
        for _ in range(50):
            window = self._total(theta)[0]
            window = window if side < 0 else window.mirrored()
            if window.offsets[0] < 0 <= window.offsets[-1]:
                found = -side * window.lower_limit(alpha / 2, observed_share, window.theta)
                if abs(found - theta) * float(np.ptp(window.offsets)) < 10:
                    return found
                theta = found
            else:  # the observed total is outside the window
                theta += side * window.standard_error * (1 if window.offsets[0] >= 0 else -1)
        raise ArithmeticError("the exact common odds ratio did not converge")

    def tail_test(self, observed_share: float) -> Significance:
        """Twice the smaller tail at ω = 1."""
        side = 1 if self.theta >= 0 else -1
        theta = self.theta if math.isfinite(self.theta) else self.score_limit(-side, 0)
        window, constant = self._total(theta)
        window = window if side > 0 else window.mirrored()
        logs = (window.log_weights - window.theta * window.offsets)[window.observed :]
        log_observed = constant + float(logs[0])
        outer = log_observed + math.log(observed_share + float(np.exp(logs[1:] - logs[0]).sum()))
        return exact_test(LN_2 + log_smaller_tail(outer, log_observed, observed_share))

    def tail_interval(self, alpha: float, observed_share: float) -> Interval:
        """The exact interval (`observed_share` 1) or the mid-P interval (½)."""
        lower, upper = (math.exp(self._tail_limit(side, alpha, observed_share)) for side in (-1, 1))
        return tested_interval(math.exp(self.theta), (lower, upper), self.tail_test(observed_share), alpha)

    def homogeneity(self) -> Significance:
        """Σ (observed − expected)²/variance at the conditional estimate, with exact moments.

        It is referred to a chi-square distribution stretched to its exact variance, which rare outcomes inflate.
        """
        if self.strata.count < 2 or math.isinf(self.theta):
            return undefined_test("fewer than two strata carried information, or the estimate was zero or infinite")
        moments = {}
        for least, (_, offset, window, _) in zip(self._margins, self._parts(self.theta), strict=True):
            probabilities = window.probabilities(self.theta)
            mean = float(probabilities.dot(window.offsets))
            moments[least] = [offset + mean, *(probabilities.dot((window.offsets - mean) ** k) for k in (2, 3, 4))]
        rows = []
        for table, _ in self.strata.informative:
            observed = min(table.exposed_cases, table.unexposed_noncases)
            rows.append([observed, *moments[shifted(table.cells, -observed)]])
        counts, means, variances, third, fourth = np.array(rows).T
        total, df = self.strata.total, self.strata.count - 1
        statistic = total((counts - means) ** 2 / variances)
        spread = total(fourth / variances**2 - 1) - total(third / variances) ** 2 / total(variances)
        stretch = max(1.0, spread / (2 * self.strata.count))
        return replace(chi_square_test(statistic / stretch, df / stretch), statistic=statistic, df=df)

    def suits_gart(self) -> bool:
        """Whether the unconditional estimate, on which Gart's interval centres, is close to the conditional one.

        Its bias does not shrink as strata are added, while the interval does.
        """
        if math.isinf(self.theta):
            return False
        reach = MOST_BIAS / math.sqrt(self.moments(self.theta)[1])
        below, above = (self.strata.fitted(math.exp(self.theta + step))[0] for step in (-reach, reach))
        return self.strata.total(below) <= 0 <= self.strata.total(above)

    def cornfield_interval(self, alpha: float, exact_moments: bool) -> Interval:
        """Gart's extension of Cornfield's interval.

        Its fitted x and 1/W are large-stratum approximations: in pairs they centre it on the square of the odds
        ratio. Where they do not suit, `exact_moments` takes the conditional mean and variance in their place.
        """
        lower, upper = (math.exp(self.score_limit(side, critical_z(alpha), exact_moments)) for side in (-1, 1))
        test = cochran_mantel_haenszel(self.strata, 0.5, lost_df=int(exact_moments))
        return tested_interval(math.exp(self.theta), (lower, upper), test, alpha)
