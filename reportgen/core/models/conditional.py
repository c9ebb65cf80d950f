"""The log-likelihood of conditional logistic regression, with its derivatives."""

import math
from typing import NamedTuple

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.matrices import BLOCK_ROWS, blocks
from reportgen.core.models.likelihoods import Evaluation, Likelihood
from reportgen.core.models.subsets import subset_moments


class _Batch(NamedTuple):
    """Sets of one shape, which are computed together."""

    chosen: int
    members: Floats  # (set, member, term), with the chosen members first


class Conditional(Likelihood):
    """Matched sets, given the number of cases in each. Every set must hold a case and a non-case."""

    def __init__(self, design: Floats, cases: Integers, noncases: Integers, sets: Integers) -> None:
        member_of = np.unique(sets, return_inverse=True)[1]
        ill, well = (np.bincount(member_of, count).astype(np.int64) for count in (cases, noncases))
        # Choosing the non-cases, with every sign changed, gives the same likelihood, in fewer steps if they are fewer.
        is_turned, chosen, sizes = ill > well, np.minimum(ill, well), ill + well
        turned = is_turned[member_of]
        copies = np.concatenate([np.where(turned, noncases, cases), np.where(turned, cases, noncases)])
        rows = np.tile(np.arange(len(design)), 2).repeat(copies)
        rows = rows[np.argsort(member_of[rows], kind="stable")]  # a row for each person, set by set
        starts, shapes = sizes.cumsum() - sizes, chosen * (sizes.max() + 1) + sizes
        self._batches: list[_Batch] = []
        for shape in np.unique(shapes):
            alike = np.flatnonzero(shapes == shape)
            count, size = int(chosen[alike[0]]), int(sizes[alike[0]])
            for part in blocks(len(alike), max(1, BLOCK_ROWS // size)):
                members = design[rows[starts[alike[part], None] + np.arange(size)]]
                members[is_turned[alike[part]]] *= -1
                self._batches.append(_Batch(count, members))

    def evaluate(self, beta: Floats) -> Evaluation:
        values, gradient, information = [], np.zeros(len(beta)), np.zeros((len(beta), len(beta)))
        for batch in self._batches:
            found = subset_moments(batch.members, _logits(batch, beta), batch.chosen, with_skew=False)
            values.append(found.log_chance)
            gradient += found.excess
            information += found.covariance
        return Evaluation(math.fsum(values), gradient, information)

    def penalty(self, beta: Floats, information: Floats) -> tuple[float, Floats]:
        # The information's derivatives are third cumulants. Where it is the identity, only their trace is needed.
        root = np.linalg.cholesky(information)
        whitening, skew = np.linalg.inv(root).T, np.zeros(len(beta))
        with np.errstate(over="ignore", invalid="ignore"):
            for batch in self._batches:
                whitened = batch.members @ whitening
                skew += subset_moments(whitened, _logits(batch, beta), batch.chosen, with_skew=True).skew
        if not np.isfinite(skew).all():
            raise np.linalg.LinAlgError
        return float(np.log(root.diagonal()).sum()), root @ skew / 2

    def rows(self) -> Floats:
        """Each member against the mean of the others in their set."""
        parts = []
        for _, members in self._batches:
            size, terms = members.shape[1:]
            parts.append(((members - members.mean(axis=1, keepdims=True)) * size / (size - 1)).reshape(-1, terms))
        return np.vstack(parts)

    def contrasts(self) -> Floats:
        """Rows r such that the likelihood has no maximum if some β ≠ 0 makes every r·β ≥ 0."""
        pairs = [members[:, :chosen, None] - members[:, None, chosen:] for chosen, members in self._batches]
        return np.vstack([pair.reshape(math.prod(pair.shape[:-1]), pair.shape[-1]) for pair in pairs])

    def largest_logit(self, beta: Floats) -> float:
        """The greatest |r·β| among the contrasts."""
        largest = 0.0
        for batch in self._batches:
            chosen, others = np.split(_logits(batch, beta), [batch.chosen], axis=1)
            gaps = chosen.max(axis=1) - others.min(axis=1), others.max(axis=1) - chosen.min(axis=1)
            largest = max(largest, float(np.max(gaps)))
        return largest

    def thinned(self) -> None:
        return None


def _logits(batch: _Batch, beta: Floats) -> Floats:
    sets, size, terms = batch.members.shape
    return (batch.members.reshape(sets * size, terms) @ beta).reshape(sets, size)
