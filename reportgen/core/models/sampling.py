"""How the people behind a fit were drawn, and the variance of a total that follows from it."""

from dataclasses import dataclass, replace

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers

_ALL = 1 - 1e-8


@dataclass(frozen=True)
class Sampling:
    """The first three have an entry for each row of a fit. With none of them, people are independent."""

    weights: Floats | None = None  # of each person in the row
    clusters: Integers | None = None  # or a survey's primary sampling units, numbered across its strata
    strata: Integers | None = None
    units: Integers | None = None  # in each stratum of a survey, counting those with no one in the fit
    df: int | None = None  # a survey's degrees of freedom

    def where(self, keep: Flags | Integers) -> "Sampling":
        return replace(
            self,
            weights=None if self.weights is None else self.weights[keep],
            clusters=None if self.clusters is None else self.clusters[keep],
            strata=None if self.strata is None else self.strata[keep],
        )

    def rescaled(self, people: Integers) -> "Sampling":
        """With weights that average 1. Their scale changes no result, and this one suits a fit's tolerances."""
        if self.weights is None:
            return self
        shares = self.weights / self.weights.max()
        return replace(self, weights=shares / np.average(shares, weights=people))

    def unseen(self, roots: Floats) -> Floats:
        """The part of the inverse of rootsᵀ·roots, a fit's information, that single clusters determine alone.

        The fit leaves such a cluster no residual in that direction, so the variance of the total misses it.
        """
        unseen = np.zeros((roots.shape[1],) * 2)
        if self.clusters is None:
            return unseen
        whitened, triangular = np.linalg.qr(roots)
        for cluster in np.flatnonzero(np.bincount(self.clusters, (whitened**2).sum(axis=1)) > _ALL):
            own = whitened[self.clusters == cluster]
            shares, directions = np.linalg.eigh(own.T @ own)
            alone = np.linalg.solve(triangular, directions[:, shares > _ALL])
            unseen += alone @ alone.T
        return unseen

    def variance_of_total(self, of_case: Floats, of_noncase: Floats, cases: Integers, noncases: Integers) -> Floats:
        """For a sum of weighted scores, which is zero at the fit. Each row gives one case's and one non-case's."""
        scores, copies = np.vstack([of_case, of_noncase]), np.concatenate([cases, noncases]).astype(np.float64)
        if self.weights is not None:
            scores = scores * np.tile(self.weights, 2)[:, None]
        strata = np.zeros(len(scores), dtype=np.int64) if self.strata is None else np.tile(self.strata, 2)
        units = self.units
        if self.clusters is not None:
            _, first, member_of = np.unique(np.tile(self.clusters, 2), return_index=True, return_inverse=True)
            scores, copies, strata = _totals(member_of, scores * copies[:, None]), np.ones(len(first)), strata[first]
            units = np.array([len(first)]) if units is None else units
        if units is None:
            plain: Floats = (scores.T * copies) @ scores
            return plain
        # A stratum with one unit has no mean of its own, so that unit is compared with the overall mean of zero.
        inflation, share = np.where(units > 1, units / np.maximum(units - 1, 1), 1), np.where(units > 1, 1 / units, 0)
        totals = _totals(strata, scores * copies[:, None], len(units))
        spread: Floats = (scores.T * (copies * inflation[strata])) @ scores - (totals.T * (inflation * share)) @ totals
        return spread


def _totals(groups: Integers, values: Floats, count: int = 0) -> Floats:
    return np.column_stack([np.bincount(groups, column, count) for column in values.T])
