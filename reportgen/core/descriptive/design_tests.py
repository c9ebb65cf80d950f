"""Tests that groups are alike in a survey, or among clusters, which count as the units of a single stratum.

Groups and categories are numbered from 0, with none empty. A test is None if the design leaves it no variance.
"""

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.descriptive.tests import GroupTest, f_test, pearson_statistic
from reportgen.core.models.sampling import Sampling

_NOISE = 1e-9  # a design effect below this is what rounding has left of 0


def _df(sampling: Sampling) -> int:
    if sampling.df is not None:
        return sampling.df
    assert sampling.clusters is not None
    return len(np.unique(sampling.clusters)) - 1


def _variance(scores: Floats, people: Integers, sampling: Sampling) -> Floats:
    return sampling.variance_of_total(scores, [1.0], [people])


def _shares(people: Integers, sampling: Sampling) -> tuple[Floats, float]:
    mass = people * (1.0 if sampling.weights is None else sampling.weights)
    return mass / mass.sum(), float(mass.sum())


def _has_variance(groups: Integers, sampling: Sampling) -> bool:
    """A group that lies within one unit would seem to have been measured without error."""
    units = sampling.clusters
    spans_units = units is None or all(np.ptp(units[groups == group]) for group in range(groups.max() + 1))
    return spans_units and _df(sampling) > 0


def wald(numbers: Floats, groups: Integers, people: Integers, sampling: Sampling) -> GroupTest | None:
    """That the groups' means are equal."""
    if not _has_variance(groups, sampling):
        return None
    shares, total = _shares(people, sampling)
    numbers = (numbers - numbers[0]) / np.ptp(numbers)
    sizes = np.bincount(groups, shares)
    means = np.bincount(groups, shares * numbers) / sizes
    against_first = np.eye(len(sizes))[:, 1:] - np.eye(len(sizes))[:, :1]
    scores = ((numbers - means[groups]) / (sizes[groups] * total))[:, None] * against_first[groups]
    gaps, variance = means @ against_first, _variance(scores, people, sampling)
    spread = shares @ (numbers - shares @ numbers) ** 2
    if np.linalg.eigvalsh(variance)[0] * people.sum() < _NOISE * spread:
        return None
    return f_test(max(0.0, float(gaps @ np.linalg.solve(variance, gaps))) / len(gaps), len(gaps), _df(sampling))


def _centred_contrasts(size: int) -> Floats:
    return np.eye(size)[:, 1:] - 1 / size


def rao_scott(categories: Integers, groups: Integers, people: Integers, sampling: Sampling) -> GroupTest | None:
    """Pearson's χ² with Rao and Scott's second-order correction, referred to F."""
    if not _has_variance(groups, sampling):
        return None
    shares, total = _shares(people, sampling)
    height, width = int(groups.max()) + 1, int(categories.max()) + 1
    cells = groups * width + categories
    table = np.bincount(cells, shares, height * width).astype(np.float64)
    interactions = np.kron(_centred_contrasts(height), _centred_contrasts(width))
    scaled = interactions * np.divide(1, table, out=np.zeros_like(table), where=table > 0)[:, None]
    variance = _variance((scaled - table @ scaled)[cells] / total, people, sampling)
    # The design effects, over the number of people, which cancels from the statistic.
    effects = np.linalg.pinv(interactions.T @ scaled, 1e-12, hermitian=True) @ variance
    trace = float(effects.trace())
    if not trace * people.sum() > _NOISE:
        return None
    df = trace**2 / float((effects * effects.T).sum())
    return f_test(pearson_statistic(table.reshape(height, width)) / trace, df, df * _df(sampling))
