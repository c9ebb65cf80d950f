"""The test for trend over ordered exposure levels."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from reportgen.core.values import Significance, chi_square_test, undefined_test

LevelCounts = Sequence[tuple[int, int]]  # cases and non-cases at each level


def trend_test(
    strata: Iterable[tuple[LevelCounts, int]], scores: Sequence[float], stratified: bool
) -> tuple[Significance, int]:
    """The Cochran–Armitage test, or Mantel's extension (with N − 1 in the variance) when `stratified`.

    `strata` gives each stratum's counts and the number of times it occurs. With the test comes its
    direction: 1 if cases have the higher scores, -1 if the lower, and 0 if neither.
    """
    exact_scores = [Fraction(score) for score in scores]
    excesses, variances = [], []
    for levels, copies in strata:
        cases, noncases = map(sum, zip(*levels, strict=True))
        if not (cases and noncases):
            continue
        n = cases + noncases
        scored = list(zip(exact_scores, levels, strict=True))
        mean = sum((score * sum(level) for score, level in scored), Fraction()) / n
        squares = sum((score - mean) ** 2 * sum(level) for score, level in scored)
        excesses.append(float(copies * sum((score - mean) * level[0] for score, level in scored)))
        variances.append(float(copies * cases * noncases * squares / (n * (n - stratified))))
    if not any(variances):
        return undefined_test("cases and non-cases cannot be compared across two or more levels"), 0
    excess = math.fsum(excesses)
    if abs(excess) <= 1e-15 * math.fsum(map(abs, excesses)):
        excess = 0.0
    return chi_square_test(excess**2 / math.fsum(variances)), (excess > 0) - (excess < 0)
