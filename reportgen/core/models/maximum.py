"""The peak of a likelihood, and the intervals and tests around it."""

import contextlib
import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.core.models.likelihoods import Evaluation, Likelihood, Ordinary
from reportgen.core.models.limits import direct_limit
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

MAX_ITERATIONS = 200
WELL_DETERMINED = 0.5  # the variance of a coefficient, whose column has a range of 1


@dataclass(frozen=True)
class FitError(Exception):
    kind: Literal["constant", "collinearity", "separation", "non-convergence"]
    terms: tuple[str, ...] = ()


def likelihood_ratio_test(larger: float, smaller: float, df: int) -> Significance:
    """From two log-likelihoods. A gap within their rounding error is zero, or p would vary by machine."""
    gap = larger - smaller
    return chi_square_test(2 * gap if gap > 1e-14 * (1 + abs(smaller)) else 0.0, df)


class Maximum:
    """Raises FitError if the peak is not reached."""

    def __init__(self, likelihood: Likelihood, size: int, firth: bool = False, start: Floats | None = None) -> None:
        self._likelihood, self._firth = likelihood, firth
        self.beta, self._best = self._maximise(np.zeros(size) if start is None else start)

    @property
    def value(self) -> float:
        return self._best.value

    @property
    def covariance(self) -> Floats:
        return np.linalg.inv(self._best.information).astype(np.float64)

    @property
    def _has_one_peak(self) -> bool:
        """Firth's penalty can raise others, but only where the data say little about some coefficient."""
        return not self._firth or self.covariance.diagonal().max() < WELL_DETERMINED

    def value_without(self, columns: Collection[int]) -> float:
        """The highest value with these coefficients held at zero. Firth's penalty stays that of the whole model."""
        return self._maximise(np.zeros(len(self.beta)), columns)[1].value

    def _evaluate(self, beta: Floats) -> Evaluation:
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

    def _maximise(self, beta: Floats, fixed: Collection[int] = ()) -> tuple[Floats, Evaluation]:
        """Newton's method with step halving, over every coefficient but those `fixed`."""
        free = np.array([index for index in range(len(beta)) if index not in fixed], dtype=np.int64)
        current = self._evaluate(beta)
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
                trial = self._evaluate(moved)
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

    def intervals(self, column: int, unit: float, alpha: float) -> dict[str, Interval]:
        """Intervals for exp(coefficient / unit): profile (likelihood-ratio test) and Wald (z test)."""
        estimate, z = float(self.beta[column]), critical_z(alpha)
        covariance = self.covariance[column]
        error = math.sqrt(covariance[column])

        solved, has_one_peak = [self.beta], self._has_one_peak

        def deviance(value: float) -> tuple[float, float]:
            start = self.beta + covariance / covariance[column] * np.clip(value - estimate, -2, 2)
            nearest = min(solved, key=lambda beta: abs(beta[column] - value))
            # Under separation the penalised likelihood can have several peaks, so it is climbed from two places.
            fits = []
            for origin in (start,) if has_one_peak else (start, nearest):
                with contextlib.suppress(FitError):
                    fits.append(self._maximise(np.where(np.arange(len(origin)) == column, value, origin), [column]))
            if not fits:
                raise FitError("non-convergence")
            beta, best = max(fits, key=lambda fit: fit[1].value)
            solved.append(beta)
            return max(0.0, 2 * (self._best.value - best.value)), -2 * float(best.gradient[column])

        def limit(side: int) -> float:
            def excess(distance: float) -> tuple[float, float]:
                if distance <= 0:
                    return -z * z, 0.0
                value, slope = deviance(estimate + side * distance)
                return value - z * z, side * slope

            found = direct_limit(self._evaluate, self.beta, self._best, column, side * z) if has_one_peak else None
            if found is None:
                # The deviance of a very large study is too noisy for a search finer than this.
                found = estimate + side * newton(excess, z * error, max(error, 0.01))
            return exp_or_inf(found / unit)

        logit = 0.0 if abs(estimate) < 1e-9 * error else estimate / unit
        odds_ratio = exp_or_inf(logit)
        try:
            profile = tested_interval(odds_ratio, (limit(-1), limit(1)), chi_square_test(deviance(0)[0]), alpha)
        except (FitError, ArithmeticError):
            profile = undefined_interval("the search for its limits did not converge", odds_ratio)
        return {"profile": profile, "wald": wald_interval(odds_ratio, logit, error / unit, alpha)}
