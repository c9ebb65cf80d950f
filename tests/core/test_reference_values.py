"""Values printed in papers, and those of tests/fixtures/tables.json. Sources are in tests/fixtures/README.md."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from reportgen.core import (
    INTERVAL_METHODS,
    TESTS,
    Table,
    actual_level,
    agrees_with_chi_square,
    association_test,
    odds_ratio_interval,
    odds_ratios,
    risk_difference,
    risk_ratio,
)
from reportgen.core.tables import cornfield
from reportgen.core.tables.risks import group

REFERENCE = json.loads((Path(__file__).parents[1] / "fixtures/tables.json").read_text())
FLEISS, HAY_FEVER = Table(20, 10, 30, 40), Table(141, 420, 928, 13525)


def limits(table, method, level=0.95):
    interval = odds_ratio_interval(table, method, level)
    return interval.lower, interval.upper


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["name"])
def test_reference_table(case):
    table, level = Table(*case["table"]), case["confidence_level"]
    assert odds_ratios(table).conditional_mle == approx(float(case["conditional_mle"]), rel=1e-8, abs=0)
    for method, expected in case["intervals"].items():
        interval = odds_ratio_interval(table, method, level)
        if expected is None:
            assert interval.lower is None and interval.upper is None and interval.reason
        else:
            tolerance = 1e-5 if method in ("baptista-pike", "blaker") else 1e-8  # ties limit these two
            found = interval.lower, interval.upper
            assert found == approx(tuple(map(float, expected)), rel=tolerance, abs=0), method
    for method, expected in case["actual_level"].items():
        assert actual_level(table, odds_ratio_interval(table, method, level)) == approx(expected, rel=1e-8)
    for test, expected in case["p"].items():
        assert association_test(table, test).p == approx(expected, rel=1e-8, abs=0), test


@pytest.mark.parametrize(
    ("method", "lower", "upper", "digits"),
    [  # where Fleiss rounds as he goes, the upper limit is the unrounded one
        ("exact", 1.005, 7.3168, 4),
        ("linear", 0.312, 4.8734, 4),
        ("linear-reciprocal", 1.379, 21.568, 3),
        ("gart", 1.076, 6.2490, 4),
        ("logit-mixed", 1.060, 6.342, 3),
        ("test-based", 1.002, 6.708, 3),
        ("cornfield", 1.002, 7.2087, 4),
    ],
)
def test_fleiss_intervals(method, lower, upper, digits):
    found = limits(FLEISS, method)
    assert (round(found[0], 3), round(found[1], digits)) == (lower, upper)


def test_fleiss_estimates_tests_and_criteria():
    estimates = odds_ratios(FLEISS)
    o, s = estimates.half_corrected, estimates.half_corrected_log_standard_error
    assert [round(value, 3) for value in (o, o * s, math.log(o), s)] == [2.593, 1.164, 0.953, 0.449]
    assert round(association_test(FLEISS, "yates").statistic, 3) == 3.857
    assert round(association_test(FLEISS, "fisher").p, 5) == 0.04858
    assert round(100 * actual_level(FLEISS, odds_ratio_interval(FLEISS)), 3) == 94.865
    assert agrees_with_chi_square(FLEISS, odds_ratio_interval(FLEISS)) is True
    assert agrees_with_chi_square(FLEISS, odds_ratio_interval(FLEISS, "linear")) is False


def test_fleiss_newton_steps():
    upper = cornfield.iterations(FLEISS, 0.05)[1]
    printed = [(6.708, 23.966, 0.2686), (7.200, 24.226, 0.2759), (7.208, 24.230, 0.2760)]
    assert upper.start == "test-based"
    for step, (omega, x, w) in zip(upper.steps[:3], printed, strict=True):
        assert (step.omega, step.x) == approx((omega, x), abs=0.002)  # he uses 3.84 for z²
        assert step.w == approx(w, abs=0.0001)


def test_bland_and_altman():
    estimates = odds_ratios(HAY_FEVER)
    assert round(estimates.sample, 2) == 4.89
    assert round(odds_ratios(HAY_FEVER.rows_swapped()).sample, 3) == 0.204
    assert (round(math.log(estimates.sample), 3), round(estimates.log_standard_error, 3)) == (1.588, 0.103)
    assert [round(limit, 2) for limit in limits(HAY_FEVER, "woolf")] == [4.00, 5.99]
    for table, ratio, difference in ((HAY_FEVER, 3.91, 0.187), (HAY_FEVER.transposed(), 4.38, 0.102)):
        assert round(risk_ratio(table).estimate, 2) == ratio
        assert round(risk_difference(table).estimate, 3) == difference
    assert (round(group(141, 420).proportion, 3), group(141, 420).odds) == (0.251, 141 / 420)
    assert HAY_FEVER.total == 15014


@pytest.mark.parametrize(
    ("cells", "method", "expected", "last_digit"),
    [
        ((96, 109, 104, 666), "cornfield-uncorrected", (4.003217, 7.94673), 1e-6),
        ((96, 109, 104, 666), "cornfield", (3.942972, 8.071281), 1e-6),
        ((6, 12, 12, 5), "baptista-pike", (0.0435, 0.9170), 1e-4),
        ((6, 12, 12, 5), "blaker", (0.0423, 0.9170), 1e-4),
        ((9, 4, 4, 10), "miettinen-nurminen", (1.0934, 28.9419), 1e-4),
    ],
)
def test_printed_elsewhere(cells, method, expected, last_digit):
    assert limits(Table(*cells), method) == approx(expected, abs=last_digit)


def test_very_small_p_values():
    huge = Table(5829225, 5692693, 5760959, 5760959)
    assert association_test(huge, "fisher").p == approx(6.126213e-178, rel=1e-7, abs=0)
    assert association_test(Table(2000, 10, 10, 2000), "fisher").log10_p == approx(-1155.014423, abs=1e-6)
    assert association_test(Table(2000, 10, 10, 2000), "pearson").log10_p == approx(-857.542496, abs=1e-6)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [  # Katz, Koopman, Newcombe, Miettinen–Nurminen
        ((43, 11, 3, 18), (1.938340, 16.029337, 2.266202, 16.096777, 0.414444, 0.780118, 0.421035, 0.794411)),
        ((7, 27, 1, 33), (0.909606, 53.869506, 1.220853, 42.575718, 0.018921, 0.340369, 0.027042, 0.345291)),
        ((141, 420, 928, 13525), (3.349712, 4.574305, 3.341091, 4.560164, 0.152760, 0.224833, 0.152759, 0.224837)),
    ],
)
def test_risk_intervals(cells, expected):
    found = {**risk_ratio(Table(*cells)).intervals, **risk_difference(Table(*cells)).intervals}
    order = ("katz", "koopman", "newcombe", "miettinen-nurminen")
    assert [limit for key in order for limit in (found[key].lower, found[key].upper)] == approx(expected, abs=1e-6)


@pytest.mark.parametrize("cells", [(0, 0, 3, 4), (3, 4, 0, 0), (0, 3, 0, 4), (3, 0, 4, 0), (0, 0, 0, 0)])
def test_an_empty_margin_gives_reasons(cells):
    for method in INTERVAL_METHODS:
        interval = odds_ratio_interval(Table(*cells), method)
        assert (interval.estimate, interval.lower, interval.p) == (None, None, None) and interval.reason
    for test in TESTS:
        assert association_test(Table(*cells), test).p is None


@pytest.mark.parametrize("bad", [-1, 1.5, 2.0, True, "3", None, 10**10 + 1])
def test_bad_counts_are_refused(bad):
    with pytest.raises(ValueError, match="exposed_noncases"):
        Table(1, bad, 1, 1)


def test_numpy_counts_do_not_overflow():
    cells = (2_000_000_000, 1_000_000_000, 1_500_000_000, 2_100_000_000)
    assert odds_ratios(Table(*np.array(cells, dtype=np.int32))).sample == approx(2.8)


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="did you mean 'woolf'"):
        odds_ratio_interval(FLEISS, "wolf")
    with pytest.raises(ValueError, match="confidence_level"):
        odds_ratio_interval(FLEISS, "woolf", 95)
