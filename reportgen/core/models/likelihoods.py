"""Log-likelihoods of logistic and Poisson regression, with their derivatives."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np
import scipy

from reportgen.core.arrays import Floats, Integers
from reportgen.core.matrices import BLOCK_ROWS, blocks, rows_where, whitener

_LARGEST_LOGIT = 700  # whose odds a float still holds
_THINNING = 23  # a prime, so that it does not fall in step with the order of the rows


class Evaluation(NamedTuple):
    value: float
    gradient: Floats
    information: Floats


class Likelihood(ABC):
    """A concave function of the coefficients."""

    @abstractmethod
    def evaluate(self, beta: Floats) -> Evaluation: ...

    def penalty(self, beta: Floats, information: Floats) -> tuple[float, Floats]:
        """Firth's penalty, ½ ln |information|, and its gradient. Raises LinAlgError where it is singular."""
        raise TypeError(f"Firth's penalty is not defined for {type(self).__name__}")

    def rows(self) -> Floats:
        """Each r such that someone is most informative where r·β is 0. Only Firth's fit needs them."""
        raise TypeError(f"Firth's penalty is not defined for {type(self).__name__}")


class Ordinary(Likelihood):
    """Each row of `design`, which includes the intercept, stands for some cases and some non-cases."""

    def __init__(self, design: Floats, cases: Integers | Floats, noncases: Integers | Floats) -> None:
        self.design = np.asfortranarray(design)
        self.cases, self.noncases = (np.ascontiguousarray(count, dtype=np.float64) for count in (cases, noncases))

    def evaluate(self, beta: Floats) -> Evaluation:
        values, gradient, information = [], np.zeros(len(beta)), np.zeros((len(beta), len(beta)))
        for rows in blocks(len(self.design)):
            design = self.design[rows]
            value, residuals, weights = self._of_rows(design @ beta, self.cases[rows], self.noncases[rows])
            values.append(value)
            gradient += residuals @ design
            information += (design.T * weights) @ design
        return Evaluation(math.fsum(values), gradient, information)

    @staticmethod
    def _of_rows(predictors: Floats, cases: Floats, noncases: Floats) -> tuple[float, Floats, Floats]:
        """The log-likelihood, and each row's slope and curvature in its linear predictor."""
        people, (p, q, odds) = cases + noncases, _risks(predictors)
        # Every term has one sign, so that none cancels another when the risks are extreme.
        value = cases @ np.minimum(predictors, 0) - noncases @ np.maximum(predictors, 0)
        value -= people @ np.log1p(np.minimum(odds, 1 / odds))
        return float(value), cases * q - noncases * p, people * p * q

    def penalty(self, beta: Floats, information: Floats) -> tuple[float, Floats]:
        whitening = whitener(information)
        if whitening is None:
            return self._penalty_far_out(beta)
        gradient = np.zeros(len(beta))
        for rows in blocks(len(self.design)):
            design = self.design[rows]
            whitened, (p, q, _) = whitening @ design.T, _risks(design @ beta)
            leverages = (self.cases[rows] + self.noncases[rows]) * p * q * np.einsum("tr,tr->r", whitened, whitened)
            gradient += (leverages * (0.5 - p)) @ design
        return -float(np.log(whitening.diagonal()).sum()), gradient

    def _penalty_far_out(self, beta: Floats) -> tuple[float, Floats]:
        """From the weighted design, heaviest rows first, since the information itself is near singular."""
        logits = self.design @ beta
        p, q = scipy.special.expit(logits), scipy.special.expit(-logits)
        weights = np.sqrt((self.cases + self.noncases) * p * q)
        order = np.argsort(-weights, kind="stable")
        orthogonal, triangular = np.linalg.qr((self.design * weights[:, None])[order])
        if not triangular.diagonal().all():
            raise np.linalg.LinAlgError
        leverages = (orthogonal**2).sum(axis=1)
        return float(np.log(np.abs(triangular.diagonal())).sum()), self.design[order].T @ (leverages * (0.5 - p[order]))

    def rows(self) -> Floats:
        return self.design

    def contrasts(self) -> Floats:
        """Rows r such that the likelihood has no maximum if some β ≠ 0 makes every r·β ≥ 0."""
        return np.vstack([rows_where(self.design, self.cases > 0), -rows_where(self.design, self.noncases > 0)])

    def largest_logit(self, beta: Floats) -> float:
        """The greatest |r·β| among the contrasts."""
        return float(np.abs(self.design @ beta).max())

    def thinned(self) -> Self | None:
        """Of a small share of the rows, if there are so many that its peak is worth finding first."""
        if len(self.design) < 8 * BLOCK_ROWS:
            return None
        return type(self)(self.design[::_THINNING], self.cases[::_THINNING], self.noncases[::_THINNING])


class Poisson(Ordinary):
    """The same rows, with the logarithm of the risk as the linear predictor."""

    @staticmethod
    def _of_rows(predictors: Floats, cases: Floats, noncases: Floats) -> tuple[float, Floats, Floats]:
        expected = (cases + noncases) * np.exp(np.minimum(predictors, 300))
        return float(cases @ predictors - expected.sum()), cases - expected, expected


def _risks(logits: Floats) -> tuple[Floats, Floats, Floats]:
    """The risk, its complement and the odds, each to full precision from one exponential."""
    odds = np.exp(logits.clip(-_LARGEST_LOGIT, _LARGEST_LOGIT))
    q = 1 / (1 + odds)
    return odds * q, q, odds
