"""Absolute standardised differences. With more than two groups, the mean over all pairs. None if one is infinite."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from reportgen.core.arrays import Floats


def difference_of_means(moments: Sequence[tuple[float, float]]) -> float | None:
    """From each group's mean and variance. The two variances count equally, whatever the groups' sizes."""
    distances = []
    for (mean, variance), (other_mean, other_variance) in itertools.combinations(moments, 2):
        gap, spread = abs(mean - other_mean), math.sqrt((variance + other_variance) / 2)
        if gap and not spread:
            return None
        distances.append(gap / spread if gap else 0.0)
    return sum(distances) / len(distances)


def difference_of_shares(table: Floats) -> float | None:
    """Yang and Dalton's Mahalanobis distance, from a row of category totals for each group."""
    distances = []
    for one, other in itertools.combinations(table / table.sum(axis=1, keepdims=True), 2):
        if not (one * other).any():
            return None
        used = np.flatnonzero(one + other)[1:]  # the first follows from the rest
        first, second = one[used], other[used]
        covariance = (np.diag(first + second) - np.outer(first, first) - np.outer(second, second)) / 2
        distances.append(math.sqrt(max(0.0, (first - second) @ np.linalg.solve(covariance, first - second))))
    return sum(distances) / len(distances)
