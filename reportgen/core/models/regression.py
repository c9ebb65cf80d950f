"""Logistic regression, and the reasons that a fit can fail."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
import scipy

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.matrices import blocks, rows_where, side_by_side
from reportgen.core.models.conditional import Conditional
from reportgen.core.models.likelihoods import Ordinary
from reportgen.core.models.maximum import FitError, Maximum, likelihood_ratio_test
from reportgen.core.models.profile import Profile
from reportgen.core.models.rank import aliased_columns, constant_columns, independent_columns, variation
from reportgen.core.models.separation import predicted_rows
from reportgen.core.models.wald import Normal
from reportgen.core.values import Interval, Significance, undefined_test

# A separated fit only stops once some fitted odds are astronomical, so other fits skip the linear program.
SUSPECT_LOGIT = 15
Design = Floats | tuple[Floats, ...]  # a matrix, or several that stand side by side


def _start(likelihood: Ordinary | Conditional, size: int) -> Floats | None:
    """The peak for a sample of the rows, which saves about half of the steps. None unless it is a sound one."""
    if (thinned := likelihood.thinned()) is None:
        return None
    try:
        beta = Maximum(thinned, size).beta
    except FitError:
        return None
    return beta if likelihood.largest_logit(beta) <= SUSPECT_LOGIT else None


def _mean_risk(design: Floats, shares: Floats, beta: Floats, setting: Floats, adds: bool) -> tuple[float, Floats]:
    """With its gradient, were the first columns set as given, or raised by that much."""
    risk, gradient = 0.0, np.zeros(len(beta))
    for rows in blocks(len(design)):
        block = design[rows].copy(order="F")
        block[:, : len(setting)] = block[:, : len(setting)] + setting if adds else setting
        fitted = scipy.special.expit(block @ beta)
        risk += float(shares[rows] @ fitted)
        gradient += (shares[rows] * fitted * (1 - fitted)) @ block
    return risk, gradient


class LogisticFit:
    """A fitted model, conditional on `sets` if given. `terms` names the variable behind each column of `design`.

    Rows whose outcome is predicted perfectly add nothing to the likelihood at its supremum. They are left out
    (`kept` marks the rest), and the coefficients that the rest determine keep their finite estimates.
    Raises FitError where there is no fit.
    """

    def __init__(
        self,
        design: Design,
        terms: Sequence[str],
        cases: Integers,
        noncases: Integers,
        sets: Integers | None = None,
        firth: bool = False,
    ) -> None:
        self._terms, self._firth = list(terms), firth
        self._cases, self._noncases, self._sets = cases, noncases, sets
        parts = design if isinstance(design, tuple) else (design,)
        self._design_and_ones = side_by_side([*parts, np.broadcast_to(1.0, len(cases))])
        self._design = self._design_and_ones[:, :-1]
        # A common range makes tolerances mean the same for age in years and weight in grams.
        ranges = np.ptp(self._design, axis=0)
        self._ranges = np.where(ranges > 0, ranges, 1)
        self._centres = np.where(ranges > 0, self._design.mean(axis=0), self._design[0])
        self._design -= self._centres
        self._design /= self._ranges
        self.kept: Flags = np.ones(len(cases), dtype=np.bool_)
        self.columns = list(range(len(self._terms)))  # those in the fit
        self._undetermined: list[int] = []
        self._refuse_collinearity()
        self._maximum = self._fit()

    def _sets_of(self, rows: Flags) -> Integers | None:
        return None if self._sets is None else self._sets[rows]

    def _variation(self, rows: Flags) -> Floats:
        if self._sets is None and rows.all():
            return self._design  # which is centred already
        return variation(rows_where(self._design, rows), self._sets_of(rows))

    def _named(self, columns: Collection[int]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._terms[column] for column in columns))

    def _refuse_collinearity(self) -> None:
        varying = self._variation(self.kept)
        if constant := constant_columns(varying):
            raise FitError("constant", self._named(constant[:1]))
        if aliased := aliased_columns(varying):
            raise FitError("collinearity", self._named(aliased))

    def _predicted(self, columns: Sequence[int]) -> Flags:
        return predicted_rows(self._design[:, columns], self._cases, self._noncases, self._sets)

    def _weights(self) -> Floats:
        return np.ones(len(self._design))

    def _fitted_design(self, rows: Flags) -> Floats:
        """The columns in the fit, and last the intercept."""
        design = rows_where(self._design_and_ones, rows)
        return design if len(self.columns) == len(self._terms) else design[:, [*self.columns, -1]]

    def _likelihood(self) -> tuple[Ordinary | Conditional, int]:
        """With its number of coefficients."""
        design, counts = self._fitted_design(self.kept), (self._cases[self.kept], self._noncases[self.kept])
        if self._sets is None:
            return Ordinary(design, *counts), design.shape[1]
        return Conditional(design[:, :-1], *counts, self._sets[self.kept]), len(self.columns)

    def _fit(self) -> Maximum | None:
        """None if every outcome is predicted perfectly."""
        likelihood, size = self._likelihood()
        if self._firth:
            return Maximum(likelihood, size, firth=True, start=_start(likelihood, size))
        try:
            maximum = Maximum(likelihood, size, start=_start(likelihood, size))
        except FitError:
            maximum = None
        if maximum and likelihood.largest_logit(maximum.beta) <= SUSPECT_LOGIT:
            return maximum
        self.kept = kept = ~self._predicted(self.columns)
        if kept.all():
            if maximum is None:
                raise FitError("non-convergence")
            return maximum
        if not kept.any():
            self.columns, self._undetermined = [], self.columns
            return None
        varying = self._variation(kept)
        self.columns, self._undetermined = independent_columns(varying), aliased_columns(varying)
        likelihood, size = self._likelihood()
        return Maximum(likelihood, size, start=_start(likelihood, size))

    def _peak(self, columns: Collection[int] = ()) -> Maximum:
        """Raises FitError if separation leaves any of these columns without an estimate."""
        if self._maximum is None or any(column in self._undetermined for column in columns):
            raise FitError("separation", self.separating_terms())
        return self._maximum

    @cached_property
    def _estimates(self) -> Normal:
        return Normal(self._peak().beta, self._peak().covariance)

    @property
    def log_likelihood(self) -> float:
        return self._maximum.value if self._maximum else 0.0

    def separating_terms(self) -> tuple[str, ...]:
        """The variables that it takes to predict the rows left out, found by trying without each in turn."""
        if self.kept.all():
            return ()
        needed = list(range(len(self._terms)))
        for term in self._named(needed):
            fewer = [column for column in needed if self._terms[column] != term]
            if fewer and np.array_equal(self._predicted(fewer), ~self.kept):
                needed = fewer
        return self._named(needed)

    def intervals(self, column: int, alpha: float) -> dict[str, Interval]:
        """Ratios for one unit of a column, the leading method first. Like the next two, it may raise FitError."""
        return Profile(self._peak([column]), self.columns.index(column)).intervals(float(self._ranges[column]), alpha)

    def coefficients(self, columns: Sequence[int]) -> Normal:
        beta = self._peak(columns).beta
        picks = np.eye(len(beta))[[self.columns.index(column) for column in columns]] / self._ranges[columns, None]
        return self._estimates.combined(picks)

    def standardised(self, settings: Floats, among: Sequence[Flags], adds: bool = False) -> Normal:
        """For each row of `settings`, the mean risk of its own rows `among`, were the first columns set to it.

        With `adds`, it is added to them instead. For a model with no sets. The variance takes the covariates as fixed.
        """
        count, people = settings.shape[1], self._weights() * (self._cases + self._noncases)
        beta = self._peak(np.flatnonzero(settings.any(axis=0)).tolist()).beta
        risks, gradients = [], []
        scaled = (settings if adds else settings - self._centres[:count]) / self._ranges[:count]
        for setting, chosen in zip(scaled, among, strict=True):
            if not (rows := chosen & self.kept).any():
                raise FitError("separation", self.separating_terms())
            design, shares = self._fitted_design(rows), people[rows] / people[rows].sum()
            risk, gradient = _mean_risk(design, shares, beta, setting[[c for c in self.columns if c < count]], adds)
            risks.append(risk)
            gradients.append(gradient)
        return self._estimates.mapped(np.array(risks), np.array(gradients))

    def test(self, columns: Collection[int]) -> Significance:
        """The likelihood-ratio test that these coefficients are all zero."""
        if self._firth and self._maximum:
            return likelihood_ratio_test(self._maximum.value, self._maximum.value_without(columns), len(columns))
        others = [column for column in range(len(self._terms)) if column not in columns]
        names = [self._terms[column] for column in others]
        smaller = LogisticFit(self._design[:, others], names, self._cases, self._noncases, self._sets)
        df = len(independent_columns(self._variation(smaller.kept))) - len(smaller.columns) if smaller.kept.any() else 0
        if df < 1:
            return undefined_test("the other terms predicted the outcome perfectly wherever the levels differed")
        return likelihood_ratio_test(self.log_likelihood, smaller.log_likelihood, df)
