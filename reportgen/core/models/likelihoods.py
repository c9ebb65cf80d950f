"""Log-likelihoods of ordinary and conditional logistic regression, with their derivatives."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from reportgen.core.arrays import Floats, Integers


class Evaluation(NamedTuple):
    value: float
    gradient: Floats
    information: Floats


class Likelihood(ABC):
    @abstractmethod
    def evaluate(self, beta: Floats) -> Evaluation: ...

    def penalty(self, beta: Floats, information: Floats) -> tuple[float, Floats]:
        """Firth's penalty, ½ ln |information|, and its gradient. Raises LinAlgError where it is singular."""
        # Central differences, because for a conditional likelihood the exact form needs third cumulants.
        inverse, step = np.linalg.inv(information), 1e-5
        changes = [self.evaluate(beta + h).information - self.evaluate(beta - h).information
                   for h in step * np.eye(len(beta))]  # fmt: skip
        penalty = float(np.log(np.linalg.cholesky(information).diagonal()).sum())
        return penalty, np.array([(inverse * change).sum() / (4 * step) for change in changes])


class Ordinary(Likelihood):
    """Each row of `design`, which includes the intercept, stands for some cases and some non-cases."""

    def __init__(self, design: Floats, cases: Integers | Floats, noncases: Integers | Floats) -> None:
        self.design, self.cases, self.noncases = design, cases.astype(np.float64), noncases.astype(np.float64)

    def evaluate(self, beta: Floats) -> Evaluation:
        logits = self.design @ beta
        p, q = expit(logits), expit(-logits)
        value = -self.cases @ np.logaddexp(0, -logits) - self.noncases @ np.logaddexp(0, logits)
        information = (self.design.T * ((self.cases + self.noncases) * p * q)) @ self.design
        return Evaluation(float(value), self.design.T @ (self.cases * q - self.noncases * p), information)

    def penalty(self, beta: Floats, information: Floats) -> tuple[float, Floats]:
        logits = self.design @ beta
        p, q = expit(logits), expit(-logits)
        # From the weighted design, heaviest rows first, since the information itself is near singular far out.
        weights = np.sqrt((self.cases + self.noncases) * p * q)
        order = np.argsort(-weights, kind="stable")
        orthogonal, triangular = np.linalg.qr((self.design * weights[:, None])[order])
        if not triangular.diagonal().all():
            raise np.linalg.LinAlgError
        leverages = (orthogonal**2).sum(axis=1)
        return float(np.log(np.abs(triangular.diagonal())).sum()), self.design[order].T @ (leverages * (0.5 - p[order]))

    def contrasts(self) -> Floats:
        """Rows r such that the likelihood has no maximum if some β ≠ 0 makes every r·β ≥ 0."""
        return np.vstack([self.design[self.cases > 0], -self.design[self.noncases > 0]])


class Poisson(Ordinary):
    """The same rows, with the logarithm of the risk as the linear predictor."""

    def evaluate(self, beta: Floats) -> Evaluation:
        logs = self.design @ beta
        expected = (self.cases + self.noncases) * np.exp(np.minimum(logs, 300))
        value = self.cases @ logs - expected.sum()
        return Evaluation(
            float(value), self.design.T @ (self.cases - expected), (self.design.T * expected) @ self.design
        )


class Conditional(Likelihood):
    """Matched sets, given the number of cases in each. Every set must hold a case and a non-case."""

    def __init__(self, design: Floats, cases: Integers, noncases: Integers, sets: Integers) -> None:
        shapes: defaultdict[tuple[int, int], list[Floats]] = defaultdict(list)
        order = np.argsort(sets, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(sets[order])) + 1):
            chosen, others = design[rows].repeat(cases[rows], axis=0), design[rows].repeat(noncases[rows], axis=0)
            if len(chosen) > len(others):  # the same likelihood, with fewer steps
                chosen, others = -others, -chosen
            shapes[len(chosen), len(others)].append(np.vstack([chosen, others]))
        # Sets of one shape are computed together, as (set, member, term) with the chosen members first.
        self.groups = [(shape[0], np.array(members)) for shape, members in sorted(shapes.items())]

    def evaluate(self, beta: Floats) -> Evaluation:
        value, gradient, information = 0.0, np.zeros(len(beta)), np.zeros((len(beta), len(beta)))
        for chosen, members in self.groups:
            log_total, mean, covariance = _subset_moments(members, beta, chosen)
            observed = members[:, :chosen].sum(axis=1)
            value += float((observed @ beta - log_total).sum())
            gradient += (observed - mean).sum(axis=0)
            information += covariance
        return Evaluation(value, gradient, information)

    def contrasts(self) -> Floats:
        pairs = [members[:, :chosen, None] - members[:, None, chosen:] for chosen, members in self.groups]
        return np.vstack([pair.reshape(math.prod(pair.shape[:-1]), pair.shape[-1]) for pair in pairs])


def logistic_likelihood(
    design: Floats, cases: Integers, noncases: Integers, sets: Integers | None
) -> tuple[Ordinary | Conditional, int]:
    """With its number of coefficients. An intercept comes last."""
    if sets is None:
        return Ordinary(np.column_stack([design, np.ones(len(design))]), cases, noncases), design.shape[1] + 1
    return Conditional(design, cases, noncases, sets), design.shape[1]


def _subset_moments(members: Floats, beta: Floats, chosen: int) -> tuple[Floats, Floats, Floats]:
    """Over all ways to choose that many members: each set's log total weight and mean, and the summed covariance."""
    sets, size, terms = members.shape
    logits = members @ beta
    if chosen == 1:
        log_total = np.logaddexp.reduce(logits, axis=1)
        shares = np.exp(logits - log_total[:, None])[..., None]
        mean = (shares * members).sum(axis=1)
        scaled = ((members - mean[:, None]) * np.sqrt(shares)).reshape(sets * size, terms)
        return log_total, mean, scaled.T @ scaled
    # Members join one at a time. Choosing r of them is a mixture of leaving the newcomer out and taking them.
    logs = np.full((chosen + 1, sets), -np.inf)
    logs[0] = 0
    means, covariances = np.zeros((chosen + 1, sets, terms)), np.zeros((chosen + 1, sets, terms, terms))
    for member in range(size):
        top = min(member + 1, chosen)
        now, fewer = slice(1, top + 1), slice(0, top)
        taking = logs[fewer] + logits[:, member]
        combined = np.logaddexp(logs[now], taking)
        taken, left = np.exp(taking - combined)[..., None], np.exp(logs[now] - combined)[..., None]
        gap = means[fewer] + members[:, member] - means[now]
        between = (taken * left * gap)[..., None] * gap[..., None, :]
        covariances[now] = left[..., None] * covariances[now] + taken[..., None] * covariances[fewer] + between
        means[now] += taken * gap
        logs[now] = combined
    return logs[chosen], means[chosen], covariances[chosen].sum(axis=0)
