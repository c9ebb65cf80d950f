"""Symmetries and defining equations, on every table of up to 12 people and on seeded random ones."""

import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import special

from reportgen.core import (
    INTERVAL_METHODS,
    TESTS,
    Table,
    association_test,
    odds_ratio_interval,
    risk_difference,
    risk_ratio,
)
from reportgen.core.tables.coverage import coverage_curves, p_value_function
from reportgen.core.values import chi_square_test
from tests import oracle

LEVELS = (0.5, 0.9, 0.95, 0.9999)
SMALL = [cells for cells in oracle.small_tables(12) if oracle.has_all_margins(cells)]
MEDIUM = oracle.random_tables(seed=1, count=40, largest=150)
LARGE = [
    *oracle.random_tables(seed=2, count=60, largest=10**10),
    (10**10, 0, 0, 10**10),
    (10**10, 1, 10**10, 1),
    (1, 10**10, 10**10, 1),
]
PARTNER = {"linear": "linear-reciprocal", "linear-reciprocal": "linear"}
HAS_GAPS = ("baptista-pike", "blaker")


def reciprocal(value):
    return math.inf if value <= 0 else 1 / value


@pytest.mark.parametrize("method", INTERVAL_METHODS)
def test_symmetry_nesting_and_agreement_with_own_test(method):
    for cells in SMALL + MEDIUM + LARGE:
        table = Table(*cells)
        intervals = [odds_ratio_interval(table, method, level) for level in LEVELS]
        if intervals[0].lower is None:
            assert method in ("woolf", "logit-mixed", "test-based") and intervals[0].reason
            continue
        for narrow, wide in itertools.pairwise(intervals):
            assert wide.lower <= narrow.lower + 1e-12 * abs(narrow.lower), cells
            assert narrow.lower < narrow.upper <= wide.upper * (1 + 1e-12), cells
        for level, interval in zip(LEVELS, intervals, strict=True):
            if interval.p is not None:
                significant = interval.p < 1 - level and interval.p != approx(1 - level, rel=1e-11)
                excludes = interval.lower > 1 or interval.upper < 1
                assert excludes == significant or (significant and method in HAS_GAPS), (cells, level)
        usual = intervals[2]
        turned = odds_ratio_interval(table.transposed(), method)
        assert (turned.lower, turned.upper) == approx((usual.lower, usual.upper), rel=1e-9, abs=0), cells
        swapped = odds_ratio_interval(table.rows_swapped(), PARTNER.get(method, method))
        found = reciprocal(swapped.upper), reciprocal(swapped.lower)
        assert found == approx((max(usual.lower, 0), usual.upper), rel=1e-9, abs=0), cells


@pytest.mark.parametrize("test", TESTS)
def test_p_values_ignore_orientation(test):
    for cells in MEDIUM + LARGE:
        table = Table(*cells)
        expected = association_test(table, test).log10_p
        assert -math.inf < expected <= 0
        for other in (table.transposed(), table.rows_swapped()):
            assert association_test(other, test).log10_p == approx(expected, rel=1e-9, abs=1e-10), cells


@pytest.mark.parametrize("test", ["fisher", "fisher-central", "mid-p", "blaker"])
def test_exact_p_values_match_enumeration(test):
    for cells in SMALL + MEDIUM:
        expected = float(oracle.exact_p(cells, test))
        assert association_test(Table(*cells), test).p == approx(expected, rel=1e-10, abs=0), cells


def finite_limits(cells, method, level):
    interval = odds_ratio_interval(Table(*cells), method, level)
    return [(side, limit) for side, limit in ((-1, interval.lower), (1, interval.upper)) if 0 < limit < math.inf]


@pytest.mark.parametrize(("method", "share"), [("exact", 1), ("mid-p", 0.5)])
def test_tail_limits_solve_their_equation(method, share):
    for cells, level in zip(SMALL + MEDIUM, itertools.cycle(LEVELS)):
        for side, limit in finite_limits(cells, method, level):
            tail = oracle.tails(oracle.distribution(cells, limit), cells[0], share)[side < 0]
            assert float(tail) == approx((1 - level) / 2, rel=1e-9), cells


def test_conditional_estimate_solves_its_equation():
    for cells in SMALL + MEDIUM:
        if all(cells):
            fitted = oracle.distribution(cells, odds_ratio_interval(Table(*cells), "exact").estimate)
            assert float(sum(x * p for x, p in fitted.items())) == approx(cells[0], rel=1e-10)


@pytest.mark.parametrize("method", ["cornfield", "cornfield-uncorrected", "miettinen-nurminen"])
def test_score_limits_solve_their_equation(method):
    correction = 0.5 if method == "cornfield" else 0
    for cells, level in zip(SMALL + MEDIUM + LARGE, itertools.cycle(LEVELS)):
        n = mp.mpf(sum(cells))
        target = oracle.z_squared(level) * (n / (n - 1) if method == "miettinen-nurminen" else 1)
        for side, limit in finite_limits(cells, method, level):
            with mp.workdps(90):
                inside, outside = (
                    oracle.cornfield_statistic(cells, limit * (1 + side * step), correction) for step in (-1e-9, 1e-9)
                )
            assert inside < target < outside, cells


@pytest.mark.parametrize(("method", "test"), [("baptista-pike", "fisher"), ("blaker", "blaker")])
def test_two_sided_limits_are_the_outermost_accepted_values(method, test):
    for cells, level in zip([*SMALL, *MEDIUM, (7, 255, 30, 464)], itertools.cycle(LEVELS)):
        alpha = 1 - mp.mpf(str(level))
        for side, limit in finite_limits(cells, method, level):
            assert max(oracle.exact_p(cells, test, limit * (1 - side * h)) for h in (0, 1e-6)) >= alpha * (1 - 1e-9)
            for distance in np.geomspace(1e-5, 0.7, 3 if sum(cells) <= 12 else 14):
                assert oracle.exact_p(cells, test, limit * math.exp(side * distance)) < alpha, (cells, level)


def test_the_largest_cells_reach_the_normal_limit():
    """With cells near 10¹⁰ the conditional distribution is normal to better than 1e-8."""
    table = Table(10**10, 10**10 - 400_000, 10**10 - 100_000, 10**10)
    woolf = odds_ratio_interval(table, "woolf")
    for method in ("exact", "mid-p", "baptista-pike", "blaker"):
        interval = odds_ratio_interval(table, method)
        assert (interval.lower, interval.upper) == approx((woolf.lower, woolf.upper), rel=1e-9)
    assert association_test(table, "fisher-central").p == approx(association_test(table, "yates").p, rel=1e-8)


def constrained_statistic(cells, exposed_risk, low, high):
    """Pearson's statistic at the likeliest unexposed risk, by golden-section search."""
    a, b, c, d = cells

    def log_likelihood(p0):
        p1 = exposed_risk(p0)
        return sum(n * mp.log(p) for n, p in ((a, p1), (b, 1 - p1), (c, p0), (d, 1 - p0)) if n)

    for _ in range(150):
        cut = (high - low) * mp.mpf("0.382")
        low, high = (low + cut, high) if log_likelihood(low + cut) < log_likelihood(high - cut) else (low, high - cut)
    p0 = (low + high) / 2
    return sum((x - n * p) ** 2 / (n * p * (1 - p)) for x, n, p in ((a, a + b, exposed_risk(p0)), (c, c + d, p0)))


@pytest.mark.parametrize("cells", [*MEDIUM[:8], *LARGE[:4], (5, 0, 3, 4), (2, 0, 9, 1), (0, 5, 0, 7), (4, 0, 6, 0)])
def test_risk_score_limits_solve_their_equation(cells):
    table, target = Table(*cells), float(oracle.z_squared(0.95))
    ratio, difference = risk_ratio(table).intervals["koopman"], risk_difference(table).intervals["miettinen-nurminen"]
    for limit in (ratio.lower, ratio.upper):
        if limit and limit < math.inf:
            found = constrained_statistic(cells, lambda p, r=limit: r * p, mp.mpf(0), min(1, 1 / mp.mpf(limit)))
            assert float(found) == approx(target, rel=1e-6)
    for limit in map(mp.mpf, (difference.lower, difference.upper)):
        if abs(limit) < 1:
            found = constrained_statistic(cells, lambda p, r=limit: r + p, max(0, -limit), min(1, 1 - limit))
            assert float(found) == approx(target * table.total / (table.total - 1), rel=1e-6)


def test_risk_intervals_hold_their_estimates():
    for cells, level in itertools.product(SMALL + LARGE, LEVELS):
        for measure in (risk_ratio(Table(*cells), level), risk_difference(Table(*cells), level)):
            for limits in measure.intervals.values():
                assert limits.reason or limits.lower <= measure.estimate <= limits.upper, cells


@pytest.mark.parametrize("cells", [(20, 10, 30, 40), (3, 1, 1, 3), (0, 16, 15, 57), (7, 255, 30, 464), (1, 0, 0, 1)])
@pytest.mark.parametrize("level", [0.8, 0.95])
def test_exact_methods_never_cover_less_than_promised(cells, level):
    for curve in coverage_curves(Table(*cells), ["exact", "baptista-pike", "blaker"], level).values():
        assert level - 1e-9 <= curve.minimum <= curve.mean <= 1 + 1e-12


def test_coverage_matches_enumeration():
    cells = (9, 4, 4, 10)
    curve = coverage_curves(Table(*cells), ["woolf"], 0.95)["woolf"]
    woolf = {x: odds_ratio_interval(Table(x, 13 - x, 13 - x, 1 + x), "woolf") for x in range(1, 13)}
    for omega, coverage in list(zip(curve.odds_ratios, curve.coverage, strict=True))[::7]:
        probabilities = oracle.distribution(cells, omega)
        expected = sum(probabilities[x] for x, found in woolf.items() if found.lower <= omega <= found.upper)
        assert coverage == approx(float(expected), abs=1e-10)
    assert curve.minimum < 0.95


def test_coverage_is_skipped_for_large_tables():
    assert coverage_curves(Table(50_000, 50_000, 50_000, 50_000), ["woolf"], 0.95) is None


def test_p_value_function_is_the_exact_p_value():
    for omega, p in p_value_function(Table(20, 10, 30, 40), "exact", 0.001)[::9]:
        assert float(oracle.exact_p((20, 10, 30, 40), "fisher-central", omega)) == approx(p, rel=1e-8)


@pytest.mark.parametrize(
    ("statistic", "df"),
    [
        (1e-12, 1),
        (1.99, 1),
        (2.0, 1),
        (1370.0, 1),
        (1380.0, 1),
        (1e7, 1),
        (3.0, 2),
        (1500.0, 5),
        (9000.0, 1999),
        (1e7, 19),
    ],
)
def test_chi_square_tail_survives_underflow(statistic, df):
    expected = mp.log10(mp.gammainc(mp.mpf(df) / 2, statistic / 2, regularized=True))
    assert chi_square_test(statistic, df).log10_p == approx(float(expected), rel=1e-11)


def test_fishers_p_rises_from_step_to_step():
    """The Baptista–Pike search relies on this."""
    for a, b, c, d in SMALL + oracle.random_tables(seed=3, count=3000, largest=300):
        k, observed = np.arange(-min(a, d), min(b, c) + 1), min(a, d)
        logs = -sum(special.gammaln(cell + 1) for cell in (a + k, b - k, c - k, d + k))
        steps = (logs[:observed] - logs[observed]) / -k[:observed]
        p = np.array(
            [
                q[: n + 1].sum() + q[observed:].sum()
                for n, t in enumerate(steps)
                for q in [special.softmax(logs + t * k)]
            ]
        )
        assert (np.diff(p) >= -1e-12 * p[1:]).all(), (a, b, c, d)
