"""Tests that groups are alike, for people who are independent or in matched sets."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from reportgen.core.arrays import Floats, Integers
from reportgen.core.values import chi_square_test


@dataclass(frozen=True)
class GroupTest:
    """The statistic is F where there is a `denominator_df`, and otherwise χ². An exact test has none."""

    p: float
    statistic: float | None = None
    df: float | None = None
    denominator_df: float | None = None


def f_test(statistic: float, df: float, denominator_df: float) -> GroupTest:
    return GroupTest(
        float(scipy.special.fdtrc(df, denominator_df, statistic)), statistic, float(df), float(denominator_df)
    )


def _chi_square(statistic: float, df: int) -> GroupTest:
    return GroupTest(chi_square_test(statistic, df).p or 0.0, statistic, float(df))


def expected_counts(table: Floats) -> Floats:
    expected: Floats = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    return expected


def pearson_statistic(table: Floats) -> float:
    expected = expected_counts(table)
    return float(((table - expected) ** 2 / expected).sum())


def pearson(table: Floats) -> GroupTest:
    """With no continuity correction. No row or column may be empty."""
    return _chi_square(pearson_statistic(table), (table.shape[0] - 1) * (table.shape[1] - 1))


def is_sparse(table: Floats) -> bool:
    """Cochran's rule for when χ² cannot be trusted."""
    expected = expected_counts(table)
    return bool((expected < 1).any() or 5 * (expected < 5).sum() > expected.size)


def welch(moments: Sequence[tuple[float, float]], sizes: Sequence[int]) -> GroupTest | None:
    """Welch's analysis of variance, from each group's mean and variance. For two groups it is his t test, squared."""
    (means, variances), people, count = np.array(moments).T, np.array(sizes), len(sizes)
    errors = variances / people
    if count == 2 and errors.any():  # in this form, one of the groups may be constant
        df = errors.sum() ** 2 / (errors**2 / (people - 1)).sum()
        return f_test(float((means[0] - means[1]) ** 2 / errors.sum()), 1, df)
    if not errors.all():
        return None
    shares = 1 / errors / (1 / errors).sum()
    between = ((means - shares @ means) ** 2 / errors).sum() / (count - 1)
    doubt = ((1 - shares) ** 2 / (people - 1)).sum() / (count**2 - 1)
    return f_test(float(between / (1 + 2 * (count - 2) * doubt)), count - 1, 1 / (3 * doubt))


def within_sets(scores: Floats, groups: Integers, people: Integers, sets: Integers) -> GroupTest | None:
    """The generalised Cochran-Mantel-Haenszel test of a row of scores for each row of people.

    With ranks as scores and everyone in one set, it is the Kruskal-Wallis test. None if no set is informative.
    """
    _, first, sets = np.unique(sets, return_index=True, return_inverse=True)
    sizes = np.bincount(sets, people)
    scores = scores - scores[first][sets]  # so that what was matched on is exactly zero
    centred = scores - np.column_stack([np.bincount(sets, column * people) / sizes for column in scores.T])[sets]
    members = [people * (groups == group) for group in np.unique(groups)[1:]]
    shares = [(np.bincount(sets, member) / sizes)[sets] for member in members]
    inflated = people * (sizes / np.maximum(sizes - 1, 1))[sets]
    width = scores.shape[1]
    blocks = np.zeros((len(members), width, len(members), width))
    for a, b in itertools.combinations_with_replacement(range(len(members)), 2):
        mixing = shares[a] * (1 - shares[a]) if a == b else -shares[a] * shares[b]
        blocks[a, :, b, :] = blocks[b, :, a, :] = (centred.T * (inflated * mixing)) @ centred
    totals = np.concatenate([member @ centred for member in members])
    variances, directions = np.linalg.eigh(blocks.reshape(len(totals), -1))
    informative = variances > 1e-11 * max(variances[-1], 0)
    if not informative.any():
        return None
    statistic = float(((totals @ directions[:, informative]) ** 2 / variances[informative]).sum())
    return _chi_square(statistic if statistic > 1e-18 else 0.0, int(informative.sum()))
