"""One coefficient's profile likelihood, and the intervals and test that come from it."""

import contextlib
import math
from collections.abc import Iterable

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.core.models.limits import direct_limit
from reportgen.core.models.maximum import MAX_RESTARTS, FitError, Maximum, Peak, differ
from reportgen.core.roots import newton
from reportgen.core.tables.closed_form import wald_interval
from reportgen.core.values import (
    Interval,
    Significance,
    chi_square_test,
    critical_z,
    exp_or_inf,
    tested_interval,
    undefined_interval,
)

LONGEST_STRIDE = 10.0  # of a coefficient, whose column has a range of 1


class Profile:
    def __init__(self, maximum: Maximum, column: int) -> None:
        self._maximum, self._column = maximum, column
        covariance = maximum.covariance[column]
        self._error, self._slopes = math.sqrt(covariance[column]), covariance / covariance[column]

    def intervals(self, unit: float, alpha: float) -> dict[str, Interval]:
        """Intervals for exp(coefficient / unit): profile (likelihood-ratio test) and Wald (z test)."""
        estimate, z = float(self._maximum.beta[self._column]), critical_z(alpha)
        logit = 0.0 if abs(estimate) < 1e-9 * self._error else estimate / unit
        odds_ratio = exp_or_inf(logit)
        try:
            lower, upper = (exp_or_inf(self._limit(side * z) / unit) for side in (-1, 1))
            profile = tested_interval(odds_ratio, (lower, upper), self._test(), alpha)
        except (FitError, ArithmeticError):
            profile = undefined_interval("the search for its limits did not converge", odds_ratio)
        return {"profile": profile, "wald": wald_interval(odds_ratio, logit, self._error / unit, alpha)}

    def _test(self) -> Significance:
        maximum = self._maximum
        first = self._held_at(0, maximum.beta, [beta for beta, _ in maximum.peaks])
        _, highest = maximum.every_peak(first, [self._column])[0]
        return chi_square_test(max(0.0, 2 * (maximum.value - highest.value)))

    def _limit(self, z: float) -> float:
        """The outermost value at which the profile has fallen by z²/2, on the side that the sign of z gives."""
        maximum, column, floor = self._maximum, self._column, self._maximum.value - z * z / 2
        origin = max((beta for beta, peak in maximum.peaks if peak.value > floor), key=lambda beta: z * beta[column])
        found = direct_limit(maximum.evaluate, *maximum.peaks[0], column, z) if len(maximum.peaks) == 1 else None
        for _ in range(MAX_RESTARTS + 1):
            if found is None:
                found = self._searched_limit(z, origin)
            if maximum.has_one_ridge:
                return float(found[column])
            origin, highest = maximum.every_peak(maximum.climb(found, [column]), [column])[0]
            if highest.value < floor or not differ(highest.value, floor):
                return float(found[column])
            found = None  # another ridge is still above the floor here
        raise FitError("non-convergence")

    def _searched_limit(self, z: float, origin: Floats) -> Floats:
        """Outwards from a point inside the interval, with a fit at each value tried."""
        side, column = math.copysign(1, z), self._column
        inside = last = origin

        def excess(distance: float) -> tuple[float, float]:
            nonlocal inside, last
            if distance <= 0:
                return -z * z, 0.0
            last, best = self._held_at(origin[column] + side * distance, origin, [inside])
            surplus = max(0.0, 2 * (self._maximum.value - best.value)) - z * z
            if surplus < 0 < side * (last[column] - inside[column]):
                inside = last
            return surplus, -2 * side * float(best.gradient[column])

        # The deviance of a very large study is too noisy for a finer search, and a flat one's error is no guide.
        stride = min(self._error, LONGEST_STRIDE)
        try:
            distance = newton(excess, abs(z) * stride, max(stride, 0.01))
        except ArithmeticError:
            if self._maximum.has_one_ridge:
                raise
            return inside  # a lower ridge closed the bracket too soon, so the search goes on from here
        return self._with(origin[column] + side * distance, last)

    def _held_at(self, value: float, origin: Floats, other_starts: Iterable[Floats]) -> Peak:
        """The highest point with the coefficient at this value. From `origin`, the others follow it a short way."""
        fits = []
        for start in (origin + self._slopes * np.clip(value - origin[self._column], -2, 2), *other_starts):
            with contextlib.suppress(FitError):
                fits.append(self._maximum.climb(self._with(value, start), [self._column]))
            if fits and self._maximum.has_one_ridge:
                break
        if not fits:
            raise FitError("non-convergence")
        return max(fits, key=lambda fit: fit[1].value)

    def _with(self, value: float, beta: Floats) -> Floats:
        return np.where(np.arange(len(beta)) == self._column, value, beta)
