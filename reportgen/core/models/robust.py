"""Logistic and Poisson regression of a binary outcome, with a sandwich variance."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from scipy.special import expit

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.models.likelihoods import Ordinary, Poisson
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.core.models.sampling import Sampling
from reportgen.core.models.separation import predicted_rows
from reportgen.core.values import Interval, Significance, exp_or_inf, undefined_test


class RobustFit(LogisticFit):
    """With `log_link` it is Zou's modified Poisson regression, whose ratios are risk ratios."""

    def __init__(
        self,
        design: Floats,
        terms: Sequence[str],
        cases: Integers,
        noncases: Integers,
        sampling: Sampling,
        log_link: bool = False,
    ) -> None:
        self._sampling, self._log_link = sampling, log_link
        # The scale of the weights changes no result, and at 1 it suits the tolerances of the fit.
        self._scale = 1.0 if sampling.weights is None else float(np.average(sampling.weights, weights=cases + noncases))
        super().__init__(design, terms, cases, noncases)
        self._df = sampling.df

    def _weights(self) -> Floats:
        weights = self._sampling.weights
        return np.ones(len(self._design)) if weights is None else weights / self._scale

    def _likelihood(self) -> tuple[Ordinary, int]:
        weights, design = self._weights()[self.kept], self._with_intercept(self._design[self.kept])
        counts = weights * self._cases[self.kept], weights * self._noncases[self.kept]
        return (Poisson if self._log_link else Ordinary)(design, *counts), design.shape[1]

    def _predicted(self, columns: Sequence[int]) -> Flags:
        if not self._log_link:
            return super()._predicted(columns)
        # A log risk can fall without end but not rise, as if every row held a non-case.
        return predicted_rows(self._design[:, columns], self._cases, np.ones_like(self._noncases), None)

    @cached_property
    def _covariance(self) -> Floats:
        design, maximum = self._with_intercept(self._design[self.kept]), self._peak()
        predictors = design @ maximum.beta
        fitted = np.exp(predictors) if self._log_link else expit(predictors)
        scores = design * (1 - fitted)[:, None], -design * fitted[:, None]
        counts = self._cases[self.kept], self._noncases[self.kept]
        spread = self._sampling.where(self.kept).variance_of_total(*scores, *counts) / self._scale**2
        covariance: Floats = maximum.covariance @ spread @ maximum.covariance
        return covariance

    def intervals(self, column: int, alpha: float) -> dict[str, Interval]:
        return {"robust-wald": self.coefficients([column]).interval(0, alpha, exp_or_inf)}

    def test(self, columns: Collection[int]) -> Significance:
        try:
            return self.coefficients(list(columns)).test()
        except FitError:
            return undefined_test("separation leaves one of its coefficients without an estimate")
