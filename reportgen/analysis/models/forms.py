"""How an exposure enters a model: as levels, a line or a spline. And the comparisons that each form offers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.models.sample import Failure, Sample
from reportgen.core import Interval
from reportgen.core.arrays import Floats
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.core.models.splines import spline_basis
from reportgen.core.values import exp_or_inf
from reportgen.data.counts import Continuous, Counts

Positions = Sequence[int | None]  # where each of the form's columns stands in a fit; None if it is not there


@dataclass(frozen=True)
class Target:
    """One ratio to estimate, as a weight for each of the form's columns."""

    level: str | None
    weights: Floats
    index: int | None = None  # among the exposure's levels
    per: float | None = None


@dataclass(frozen=True)
class Form:
    counts: Counts
    continuous: Continuous | None

    @property
    def knots(self) -> tuple[float, ...] | None:
        return self.continuous.knots if self.continuous else None

    @property
    def labels(self) -> tuple[str, ...]:
        return self.counts.level_labels or ("unexposed", "exposed")

    @property
    def width(self) -> int:
        if self.continuous is None:
            return len(self.labels) - 1
        return len(self.knots) - 1 if self.knots else 1

    def columns(self, sample: Sample) -> Floats:
        values = sample.data.values
        if values is None or self.continuous is None:
            return np.eye(len(self.counts.levels))[1:].take(sample.data.levels, axis=1).T
        return spline_basis(values, self.knots) if self.knots else values[:, None] / (self.continuous.per or 1)

    def usable(self, sample: Sample) -> list[int]:
        """The columns that these people can inform."""
        if self.continuous:
            return list(range(self.width))
        return [level - 1 for level in sample.present[1:]] if 0 in sample.present else []

    def against_reference(self, values: Sequence[float]) -> Floats:
        assert self.continuous and self.knots
        basis = spline_basis(np.array([self.continuous.reference, *values], dtype=np.float64), self.knots)
        differences: Floats = basis[1:] - basis[0]
        return differences

    def scenarios(self, target: Target, positions: Positions, width: int) -> Floats:
        """A fit's first `width` columns, at the target and at the reference. For a slope, what is added to them."""
        own = np.array([target.weights, np.zeros(self.width)])
        if self.continuous and self.knots:
            own += spline_basis(np.array([self.continuous.reference], dtype=np.float64), self.knots)
        placed = np.zeros((2, width))
        for column, position in enumerate(positions):
            if position is not None:
                placed[:, position] = own[:, column]
        return placed

    @property
    def targets(self) -> list[Target]:
        if self.continuous is None:
            picks = np.eye(len(self.labels) - 1)
            return [Target(label, picks[index], index + 1) for index, label in enumerate(self.labels[1:])]
        if not self.knots:
            return [Target(None, np.ones(1), per=self.continuous.per)]
        at = self.continuous.at or ()
        return [Target(f"{value:.12g}", weights) for value, weights in zip(at, self.against_reference(at), strict=True)]

    def method(self, sample: Sample, ratio: str) -> str:
        return "wald" if self.knots and sample.method(ratio) == "profile" else sample.method(ratio)

    def intervals(
        self, target: Target, sample: Sample, fit: LogisticFit | Failure, positions: Positions, alpha: float
    ) -> dict[str, Interval] | Failure:
        """The leading method first."""
        if isinstance(fit, Failure):
            return fit
        needed = range(len(target.weights)) if self.knots else np.flatnonzero(target.weights).tolist()
        columns = [position for index in needed if (position := positions[index]) is not None]
        if len(columns) < len(needed):
            return Failure("empty", "the model held no one at this level")
        try:
            if self.knots:
                return {"wald": fit.coefficients(columns).combined(target.weights[None]).interval(0, alpha, exp_or_inf)}
            return fit.intervals(columns[0], alpha)
        except FitError as error:
            return sample.explain(error)
