"""Logistic regression: the fit, Wald and profile intervals, and the reasons a fit can fail."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.models.likelihoods import Conditional, Evaluation, Likelihood, Ordinary
from reportgen.core.roots import newton
from reportgen.core.tables.closed_form import wald_interval
from reportgen.core.values import Interval, chi_square_test, critical_z, exp_or_inf, tested_interval, undefined_interval

MAX_ITERATIONS = 200


@dataclass(frozen=True)
class FitError(Exception):
    kind: Literal["constant", "collinearity", "separation", "non-convergence"]
    terms: tuple[str, ...] = ()


class LogisticFit:
    """A fitted model, conditional on `sets` if given. `terms` names the variable behind each column of `design`.

    Raises FitError where no estimate exists.
    """

    def __init__(
        self,
        design: Floats,
        terms: Sequence[str],
        cases: Integers,
        noncases: Integers,
        sets: Integers | None = None,
        firth: bool = False,
    ) -> None:
        self._terms, self._firth = list(terms), firth
        # A common range makes tolerances mean the same for age in years and weight in grams.
        self._ranges = np.where(np.ptp(design, axis=0) > 0, np.ptp(design, axis=0), 1)
        scaled = (design - design.mean(axis=0)) / self._ranges
        self._likelihood: Likelihood
        if sets is None:
            self._likelihood = Ordinary(np.column_stack([scaled, np.ones(len(design))]), cases, noncases)
        else:
            self._likelihood = Conditional(scaled, cases, noncases, sets)
        contrasts = self._likelihood.contrasts()
        self._refuse_collinearity(contrasts)
        try:
            self._beta, self._best = self._maximise(np.zeros(contrasts.shape[1]))
        except FitError:
            self._refuse_separation(contrasts)
            raise
        # A separated fit only stops once some fitted odds are astronomical, so other fits skip the linear program.
        if np.abs(contrasts @ self._beta).max() > 15:
            self._refuse_separation(contrasts)

    def _refuse_collinearity(self, contrasts: Floats) -> None:
        count = len(self._terms)
        for column, term in enumerate(self._terms):
            if np.abs(contrasts[:, column]).max() < 1e-12:
                raise FitError("constant", (term,))
        gram = contrasts.T @ contrasts
        gram /= np.sqrt(np.outer(gram.diagonal(), gram.diagonal()))
        values, vectors = np.linalg.eigh(gram)
        involved = (np.abs(vectors[:count, values < 1e-11]) > 1e-4).any(axis=1)
        if involved.any():
            raise FitError("collinearity", self._named(np.flatnonzero(involved).tolist()))

    def _named(self, columns: Sequence[int]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._terms[column] for column in columns))

    def _refuse_separation(self, contrasts: Floats) -> None:
        """Konis's linear program, repeated without each variable in turn to name only those that are needed."""
        from scipy.optimize import linprog

        def separates(columns: list[int]) -> bool:
            if not columns:
                return False
            rows = np.unique(contrasts[:, columns + list(range(len(self._terms), contrasts.shape[1]))], axis=0)
            found = linprog(-rows.sum(axis=0), A_ub=-rows, b_ub=np.zeros(len(rows)), bounds=(-1, 1))
            return bool(found.fun is not None and found.fun < -1e-6)

        needed = list(range(len(self._terms)))
        if self._firth or not separates(needed):
            return
        for term in reversed(self._named(needed)):
            fewer = [column for column in needed if self._terms[column] != term]
            needed = fewer if separates(fewer) else needed
        raise FitError("separation", self._named(needed))

    def _evaluate(self, beta: Floats) -> Evaluation:
        plain = self._likelihood.evaluate(beta)
        if not self._firth:
            return plain
        try:
            penalty, gradient = self._likelihood.penalty(beta, plain.information)
        except np.linalg.LinAlgError:
            return plain._replace(value=-math.inf)
        return Evaluation(plain.value + penalty, plain.gradient + gradient, plain.information)

    def _maximise(self, beta: Floats, fixed: int | None = None) -> tuple[Floats, Evaluation]:
        """Newton's method with step halving, over every coefficient but `fixed`."""
        free = np.array([index for index in range(len(beta)) if index != fixed], dtype=np.int64)
        current = self._evaluate(beta)
        curvature = current.information[np.ix_(free, free)]
        polishing = 0
        for _ in range(MAX_ITERATIONS):
            try:
                step = np.linalg.solve(curvature, current.gradient[free])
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
            change = (current.gradient - trial.gradient)[free]
            if self._firth and change @ step > 0:
                # The information leaves out the penalty's curvature, which BFGS updates learn.
                pushed = curvature @ step
                curvature = curvature + np.outer(change, change) / (change @ step)
                curvature -= np.outer(pushed, pushed) / (step @ pushed)
            else:
                curvature = trial.information[np.ix_(free, free)]
            beta, current = moved, trial
        raise FitError("non-convergence")

    def intervals(self, column: int, alpha: float) -> dict[str, Interval]:
        """Odds-ratio intervals for one unit of a column: profile (likelihood-ratio test) and Wald (z test)."""
        estimate, unit, z = float(self._beta[column]), float(self._ranges[column]), critical_z(alpha)
        covariance = np.linalg.inv(self._best.information)[column]
        error = math.sqrt(covariance[column])

        solved = [self._beta]

        def deviance(value: float) -> tuple[float, float]:
            start = self._beta + covariance / covariance[column] * np.clip(value - estimate, -2, 2)
            nearest = min(solved, key=lambda beta: abs(beta[column] - value))
            # Under separation the penalised likelihood can have several peaks, so it is climbed from two places.
            fits = []
            for origin in (start, nearest) if self._firth else (start,):
                with contextlib.suppress(FitError):
                    fits.append(self._maximise(np.where(np.arange(len(origin)) == column, value, origin), column))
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

            # The deviance of a very large study is too noisy for a search finer than this.
            return exp_or_inf((estimate + side * newton(excess, z * error, max(error, 0.01))) / unit)

        logit = 0.0 if abs(estimate) < 1e-9 * error else estimate / unit
        odds_ratio = exp_or_inf(logit)
        try:
            profile = tested_interval(odds_ratio, (limit(-1), limit(1)), chi_square_test(deviance(0)[0]), alpha)
        except (FitError, ArithmeticError):
            profile = undefined_interval("the search for its limits did not converge", odds_ratio)
        return {"profile": profile, "wald": wald_interval(odds_ratio, logit, error / unit, alpha)}
