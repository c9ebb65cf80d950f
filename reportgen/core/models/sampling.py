"""How the people behind a fit were drawn, and the variance of a total that follows from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.matrices import blocks, side_by_side, weighted_gram, whitener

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

    def unseen(self, design: Floats, curvatures: Floats) -> Floats:
        """The part of the inverse of a fit's information that single clusters determine alone.

        The fit leaves such a cluster no residual in that direction, so the variance of the total misses it.
        """
        unseen = np.zeros((design.shape[1],) * 2)
        if self.clusters is None:
            return unseen
        if (whitening := whitener(weighted_gram(design, curvatures))) is not None:
            squares = [((whitening @ design[rows].T) ** 2).sum(axis=0) for rows in blocks(len(design))]
            if np.bincount(self.clusters, curvatures * np.concatenate(squares)).max() < 0.99:  # the usual case
                return unseen
        whitened, triangular = np.linalg.qr(design * np.sqrt(curvatures)[:, None])
        for cluster in np.flatnonzero(np.bincount(self.clusters, (whitened**2).sum(axis=1)) > _ALL):
            own = whitened[self.clusters == cluster]
            shares, directions = np.linalg.eigh(own.T @ own)
            alone = np.linalg.solve(triangular, directions[:, shares > _ALL])
            unseen += alone @ alone.T
        return unseen

    def variance_of_total(
        self, design: Floats, residuals: Sequence[Floats | float], people: Sequence[Integers]
    ) -> Floats:
        """For a sum of weighted scores, which is zero at the fit. A person's score is their row times their residual.

        `residuals` and `people` have an entry for each kind of person in a row, such as its cases and its non-cases.
        """
        weights = np.ones(len(design)) if self.weights is None else self.weights
        kinds = [(weights * residual, count) for residual, count in zip(residuals, people, strict=True)]
        sums = np.add.reduce([residual * count for residual, count in kinds])
        strata = np.zeros(len(design), dtype=np.int64) if self.strata is None else self.strata
        units = self.units
        if self.clusters is None:
            squares = np.add.reduce([residual * residual * count for residual, count in kinds])
        else:
            present = np.flatnonzero(np.bincount(self.clusters))
            stratum_of = np.zeros(present[-1] + 1, dtype=np.int64)
            stratum_of[self.clusters] = strata
            design, strata = _totals(self.clusters, design, sums)[present], stratum_of[present]
            sums = squares = np.ones(len(present))
            units = np.array([len(present)]) if units is None else units
        if units is None:
            return weighted_gram(design, squares)
        # A stratum with one unit has no mean of its own, so that unit is compared with the overall mean of zero.
        inflation, share = np.where(units > 1, units / np.maximum(units - 1, 1), 1), np.where(units > 1, 1 / units, 0)
        totals = _totals(strata, design, sums, len(units))
        return weighted_gram(design, squares * inflation[strata]) - weighted_gram(totals, inflation * share)


def _totals(groups: Integers, design: Floats, multiples: Floats, count: int = 0) -> Floats:
    return side_by_side([np.bincount(groups, column * multiples, count) for column in design.T])
