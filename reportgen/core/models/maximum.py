"""The peak of a likelihood."""

import contextlib
import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.models.likelihoods import Evaluation, Likelihood, Ordinary
from reportgen.core.models.peaks import is_firm, other_starts
from reportgen.core.values import (
    Significance,
    chi_square_test,
)

MAX_ITERATIONS = 200
MAX_RESTARTS = 5
Peak = tuple[Floats, Evaluation]


@dataclass(frozen=True)
class FitError(Exception):
    kind: Literal["constant", "collinearity", "separation", "non-convergence"]
    terms: tuple[str, ...] = ()


def likelihood_ratio_test(larger: float, smaller: float, df: int) -> Significance:
    """From two log-likelihoods. A gap within their rounding error is zero, or p would vary by machine."""
    gap = larger - smaller
    return chi_square_test(2 * gap if gap > 1e-14 * (1 + abs(smaller)) else 0.0, df)


def _free(size: int, fixed: Collection[int]) -> Integers:
    return np.array([index for index in range(size) if index not in fixed], dtype=np.int64)


def differ(one: float, other: float) -> bool:
    """Whether two log-likelihoods do by more than a search leaves."""
    return abs(one - other) > 1e-7 + 1e-12 * abs(one)


class Maximum:
    """Raises FitError if the peak is not reached."""

    def __init__(self, likelihood: Likelihood, size: int, firth: bool = False, start: Floats | None = None) -> None:
        self._likelihood, self._firth = likelihood, firth
        self._rows = likelihood.rows() if firth else None
        self.peaks = self.every_peak(self.climb(np.zeros(size) if start is None else start))
        self.beta, self._best = self.peaks[0]
        self.has_one_ridge = self._rows is None or is_firm(self._rows, self.covariance)

    @property
    def value(self) -> float:
        return self._best.value

    @property
    def covariance(self) -> Floats:
        return np.linalg.inv(self._best.information).astype(np.float64)

    def value_without(self, columns: Collection[int]) -> float:
        """The highest value with these coefficients held at zero. Firth's penalty stays that of the whole model."""
        return self.every_peak(self.climb(np.zeros(len(self.beta)), columns), columns)[0][1].value

    def every_peak(self, first: Peak, fixed: Collection[int] = ()) -> list[Peak]:
        """Those found by setting out again from the highest so far, which comes first. Only Firth's fit has several."""
        peaks, free = [first], _free(len(first[0]), fixed)
        if self._rows is None or not len(free):
            return peaks
        for _ in range(MAX_RESTARTS):
            beta, best = peaks[0]
            for start in other_starts(self._rows, beta, best.information, free):
                with contextlib.suppress(FitError):
                    found = self.climb(start, fixed)
                    if all(differ(found[1].value, known.value) for _, known in peaks):
                        peaks.append(found)
            peaks.sort(key=lambda peak: -peak[1].value)
            if peaks[0][0] is beta:
                break
        return peaks

    def evaluate(self, beta: Floats) -> Evaluation:
        plain = self._likelihood.evaluate(beta)
        if not self._firth:
            return plain
        try:
            penalty, gradient = self._likelihood.penalty(beta, plain.information)
        except np.linalg.LinAlgError:
            return plain._replace(value=-math.inf)
        return Evaluation(plain.value + penalty, plain.gradient + gradient, plain.information)

    def _solve(self, curvature: Floats, gradient: Floats) -> Floats:
        try:
            return np.linalg.solve(curvature, gradient).astype(np.float64)
        except np.linalg.LinAlgError:
            # Only an ordinary likelihood's penalty stays accurate where the information is singular.
            if not (self._firth and isinstance(self._likelihood, Ordinary)):
                raise
            # The penalised likelihood always has a peak, so a step has only overshot to where it is flat to rounding.
            ridge = 1e-14 * curvature.trace() * np.eye(len(gradient))
            return np.linalg.solve(curvature + ridge, gradient).astype(np.float64)

    def climb(self, beta: Floats, fixed: Collection[int] = ()) -> Peak:
        """Newton's method with step halving, over every coefficient but those `fixed`."""
        free = _free(len(beta), fixed)
        current = self.evaluate(beta)
        curvature = current.information[np.ix_(free, free)]
        polishing = 0
        for _ in range(MAX_ITERATIONS):
            try:
                step = self._solve(curvature, current.gradient[free])
            except np.linalg.LinAlgError:
                break
            gain = float(step @ current.gradient[free])
            if not math.isfinite(gain + current.value):
                break
            # Where rounding in the gradient keeps the gain from vanishing, a few steps at its floor must do.
            polishing += abs(gain) < 1e-10
            if abs(gain) < 1e-17 or polishing > 5:
                return beta, current
            step *= min(1.0, (5 + np.abs(beta).max()) / np.abs(step).max())
            for _ in range(40):
                moved = beta.copy()
                moved[free] += step
                trial = self.evaluate(moved)
                if trial.value >= current.value - 1e-12 * (1 + abs(current.value)):
                    break
                step /= 2
            change, pushed = (current.gradient - trial.gradient)[free], curvature @ step
            if self._firth and change @ step > 0 and step @ pushed != 0:
                # The information leaves out the penalty's curvature, which BFGS updates learn.
                curvature = curvature + np.outer(change, change) / (change @ step)
                curvature -= np.outer(pushed, pushed) / (step @ pushed)
            else:
                curvature = trial.information[np.ix_(free, free)]
            beta, current = moved, trial
        raise FitError("non-convergence")
