"""Conditional logistic regression on an exposure's levels alone, for strata or matched sets of any size."""

from collections.abc import Collection

import numpy as np
import scipy

from reportgen.core.arrays import Floats, Integers
from reportgen.core.models.likelihoods import Evaluation, Likelihood
from reportgen.core.models.maximum import FitError, Maximum, likelihood_ratio_test
from reportgen.core.models.profile import Profile
from reportgen.core.models.rank import independent_columns, variation
from reportgen.core.values import Interval, Significance, undefined_test

_NODES = 33


class _GivenCases(Likelihood):
    """Each stratum is a binomial count at each level, given their sum.

    The probability of that sum, and the moments given it, are Fourier integrals. With the intercept chosen to centre
    the sum on what was observed, the trapezoid rule gives them to rounding error from a fixed number of nodes.
    """

    def __init__(self, design: Floats, cases: Floats, noncases: Floats, copies: Floats) -> None:
        self._design, self._cases, self._noncases, self._copies = design, cases, noncases, copies
        self._sizes, self._total = cases + noncases, cases.sum(axis=1)

    def _centred_logits(self, effects: Floats) -> Floats:
        overall = np.log(self._total / self._noncases.sum(axis=1))
        low, high = overall - effects.max(), overall - effects.min()
        for _ in range(50):
            middle = (low + high) / 2
            too_many = (self._sizes * scipy.special.expit(middle[:, None] + effects)).sum(axis=1) > self._total
            low, high = np.where(too_many, low, middle), np.where(too_many, middle, high)
        logits: Floats = low[:, None] + effects
        return logits

    def evaluate(self, beta: Floats) -> Evaluation:
        logits = self._centred_logits(self._design @ beta)
        p, q = scipy.special.expit(logits), scipy.special.expit(-logits)
        spread = self._sizes * p * q
        # The rule is exact but for sums one period away, which is over 16 standard deviations.
        period = np.maximum(2 * _NODES - 1, 2 * np.ceil(8 * np.sqrt(spread.sum(axis=1))) + 1)
        angles = (2 * np.pi * np.arange(_NODES) / period[:, None])[..., None]  # stratum, node, level
        turn = np.exp(1j * angles)
        factors = q[:, None] + p[:, None] * turn
        log_moduli = np.log1p(-4 * (p * q)[:, None] * np.sin(angles / 2) ** 2) / 2
        exponents = self._sizes[:, None] * (log_moduli + 1j * np.angle(factors)) - 1j * self._cases[:, None] * angles
        weights = np.exp(exponents.sum(axis=2))
        weights[:, 1:] *= 2  # the negative angles give the conjugates
        mass = weights.real.sum(axis=1)
        weights /= mass[:, None]

        shifts = (spread[:, None] * (turn - 1) / factors) @ self._design
        means = np.einsum("sn,snt->st", weights, shifts).real
        counted = weights * self._copies[:, None]
        own = np.einsum("sn,snl->l", counted, spread[:, None] * turn / factors**2).real
        between = np.tensordot(counted[..., None] * shifts, shifts, axes=([0, 1], [0, 1])).real
        information = between + (self._design.T * own) @ self._design - (means.T * self._copies) @ means
        gradient = self._copies @ ((self._cases * q - self._noncases * p) @ self._design - means)
        joint = (self._cases * scipy.special.log_expit(logits) + self._noncases * scipy.special.log_expit(-logits)).sum(
            axis=1
        )
        return Evaluation(float(self._copies @ (joint - np.log(mass / period))), gradient, information)


class LevelsFit:
    """`design` has a row for each level; `cases` and `noncases` a row for each stratum, which occurs `copies` times.

    Every stratum must hold a case and a non-case. Raises FitError where there is no fit.
    """

    def __init__(self, design: Floats, cases: Integers, noncases: Integers, copies: Integers) -> None:
        self._cases, self._noncases, self._copies = cases, noncases, copies
        self._ranges = np.where(np.ptp(design, axis=0) > 0, np.ptp(design, axis=0), 1)
        self._design: Floats = (design - design.mean(axis=0)) / self._ranges
        strata, levels = np.nonzero(cases + noncases)
        self._columns = independent_columns(variation(self._design[levels], strata))
        counts = (array.astype(np.float64) for array in (cases, noncases, copies))
        self._maximum = Maximum(_GivenCases(self._design[:, self._columns], *counts), len(self._columns))

    def _separates(self, values: Floats) -> bool:
        lowest_case = np.where(self._cases > 0, values, np.inf).min(axis=1)
        return bool((lowest_case >= np.where(self._noncases > 0, values, -np.inf).max(axis=1)).all())

    def intervals(self, column: int, alpha: float) -> dict[str, Interval]:
        """Raises FitError if this column alone separates; with several, the caller must rule out the other ways."""
        if column not in self._columns:
            raise FitError("constant")
        if self._separates(self._design[:, column]) or self._separates(-self._design[:, column]):
            raise FitError("separation")
        return Profile(self._maximum, self._columns.index(column)).intervals(float(self._ranges[column]), alpha)

    def test(self, columns: Collection[int]) -> Significance:
        """The likelihood-ratio test that these coefficients are all zero."""
        others = [column for column in range(self._design.shape[1]) if column not in columns]
        smaller = LevelsFit(self._design[:, others], self._cases, self._noncases, self._copies)
        df = len(self._columns) - len(smaller._columns)
        if df < 1:
            return undefined_test("too few levels can be compared with one another")
        return likelihood_ratio_test(self._maximum.value, smaller._maximum.value, df)
