"""Conditional inference over strata: several levels at once, and homogeneity."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from reportgen.core import Table
from reportgen.core.strata.exact import ConditionalStrata
from reportgen.core.strata.large_sample import Strata, homogeneity, suits_breslow_day
from reportgen.core.strata.levels import LevelsFit


def conditional_log_likelihood(effects, cases, sizes):
    """By listing every way to spread a stratum's cases over its levels."""
    total = 0.0
    for observed, size in zip(cases, sizes, strict=True):
        ways = np.array([w for w in itertools.product(*(range(n + 1) for n in size)) if sum(w) == observed.sum()])
        total += observed @ effects - special.logsumexp(np.log(special.comb(size, ways)).sum(axis=1) + ways @ effects)
    return total


@pytest.mark.parametrize("seed", range(4))
def test_levels_match_enumeration(seed):
    generator = np.random.default_rng(seed)
    cases, noncases = generator.integers(1, 4, (4, 3)), generator.integers(0, 4, (4, 3)) + np.array([1, 0, 0])
    separate = np.eye(3)[:, 1:]
    best = optimize.minimize(lambda b: -conditional_log_likelihood(separate @ b, cases, cases + noncases), [0, 0])
    null = conditional_log_likelihood(np.zeros(3), cases, cases + noncases)
    found = LevelsFit(separate, cases, noncases, np.full(4, 3)).test([0, 1])
    assert (found.statistic, found.df) == (approx(3 * 2 * (-best.fun - null), rel=1e-7), 2)


@pytest.mark.parametrize("scale", [1, 30, 10**4, 10**7])
def test_two_levels_give_the_conditional_estimate_at_any_size(scale):
    tables = np.array([(9, 4, 4, 10), (1, 30, 2, 90), (20, 1, 7, 3)]) * scale
    fit = LevelsFit(np.array([[1.0], [0.0]]), tables[:, ::2], tables[:, 1::2], np.ones(3, dtype=np.int64))
    expected = math.exp(ConditionalStrata(Strata((Table(*cells), 1) for cells in tables)).theta)
    assert fit.intervals(0, 0.05)["profile"].estimate == approx(expected, rel=1e-8)


def test_the_conditional_homogeneity_statistic_is_its_definition():
    tables = [(3, 2, 1, 6), (4, 4, 2, 3), (0, 5, 3, 4), (6, 1, 2, 2)]
    conditional = ConditionalStrata(Strata((Table(*cells), 2) for cells in tables))
    laws = [stats.nchypergeom_fisher(a + b + c + d, a + b, a + c, math.exp(conditional.theta)) for a, b, c, d in tables]
    expected = 2 * sum((cells[0] - law.mean()) ** 2 / law.var() for cells, law in zip(tables, laws, strict=True))
    assert (conditional.homogeneity().statistic, conditional.homogeneity().df) == (approx(expected), 7)


def test_many_small_strata_with_one_odds_ratio_are_seldom_called_different():
    generator, tarone, conditional = np.random.default_rng(0), 0, 0
    for _ in range(40):
        exposed = generator.binomial(10, 0.5, 600)
        a, c = generator.binomial(exposed, 5 / 7), generator.binomial(10 - exposed, 1 / 3)
        strata = Strata((Table(*cells), 1) for cells in zip(a, exposed - a, c, 10 - exposed - c, strict=True))
        assert not suits_breslow_day(strata)
        tarone += homogeneity(strata)[1].p < 0.05
        conditional += ConditionalStrata(strata).homogeneity().p < 0.05
    assert conditional <= 5 < tarone
