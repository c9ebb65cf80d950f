"""Logistic and Poisson regression of a binary outcome, with a sandwich variance."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
import scipy

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.models.likelihoods import Ordinary, Poisson
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import Design, LogisticFit
from reportgen.core.models.sampling import Sampling
from reportgen.core.models.separation import predicted_rows
from reportgen.core.models.wald import Normal, Yardstick
from reportgen.core.values import Interval, Significance, exp_or_inf, undefined_test


class RobustFit(LogisticFit):
    """With `log_link` it is Zou's modified Poisson regression, whose ratios are risk ratios."""

    def __init__(
        self,
        design: Design,
        terms: Sequence[str],
        cases: Integers,
        noncases: Integers,
        sampling: Sampling,
        log_link: bool = False,
    ) -> None:
        self._sampling, self._log_link = sampling.rescaled(cases + noncases), log_link
        super().__init__(design, terms, cases, noncases)

    def _weights(self) -> Floats:
        weights = self._sampling.weights
        return np.ones(len(self._design)) if weights is None else weights

    def _likelihood(self) -> tuple[Ordinary, int]:
        weights, design = self._weights()[self.kept], self._fitted_design(self.kept)
        counts = weights * self._cases[self.kept], weights * self._noncases[self.kept]
        return (Poisson if self._log_link else Ordinary)(design, *counts), design.shape[1]

    def _predicted(self, columns: Sequence[int]) -> Flags:
        if not self._log_link:
            return super()._predicted(columns)
        # A log risk can fall without end but not rise, as if every row held a non-case.
        return predicted_rows(self._design[:, columns], self._cases, np.ones_like(self._noncases), None)

    @cached_property
    def _estimates(self) -> Normal:
        design, maximum = self._fitted_design(self.kept), self._peak()
        predictors = design @ maximum.beta
        fitted = np.exp(predictors) if self._log_link else scipy.special.expit(predictors)
        counts = self._cases[self.kept], self._noncases[self.kept]
        sampling, inverse = self._sampling.where(self.kept), maximum.covariance
        curvature = self._weights()[self.kept] * sum(counts) * (fitted if self._log_link else fitted * (1 - fitted))
        yardstick = Yardstick(inverse, sampling.unseen(design, curvature))
        # The inverse goes in before the sum of squares, which would otherwise lose nearly collinear terms to rounding.
        sandwich = sampling.variance_of_total((inverse @ design.T).T, (1 - fitted, -fitted), counts)
        return Normal(maximum.beta, sandwich, sampling.df, yardstick)

    def intervals(self, column: int, alpha: float) -> dict[str, Interval]:
        return {"robust-wald": self.coefficients([column]).interval(0, alpha, exp_or_inf)}

    def test(self, columns: Collection[int]) -> Significance:
        try:
            return self.coefficients(list(columns)).test()
        except FitError:
            return undefined_test("separation leaves one of its coefficients without an estimate")
