import json
import math
import random
from collections import defaultdict
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.stats.contingency_tables import StratifiedTable

from reportgen.core import Table, odds_ratio_interval
from reportgen.core.e_value import e_value
from reportgen.core.strata import large_sample as strata
from reportgen.core.strata.exact import ConditionalStrata
from reportgen.core.strata.large_sample import Strata
from tests import oracle

REFERENCE = json.loads((Path(__file__).parents[1] / "fixtures/strata.json").read_text())


def stratify(tables):
    return Strata((Table(*cells), 1) for cells in tables)


def pairs(case_only, control_only):
    return Strata([(Table(1, 0, 0, 1), case_only), (Table(0, 1, 1, 0), control_only)])


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["name"])
def test_reference_strata(case):
    tables = stratify(case["strata"])
    conditional = ConditionalStrata(tables)
    found = {
        "mantel-haenszel": strata.mantel_haenszel(tables, 0.05),
        "cornfield": conditional.cornfield_interval(0.05, exact_moments=False),
        "exact": conditional.tail_interval(0.05, 1),
        "mid-p": conditional.tail_interval(0.05, 0.5),
    }
    assert found["mantel-haenszel"].estimate == approx(float(case["mantel_haenszel"]), rel=1e-8)
    assert found["exact"].estimate == approx(float(case["conditional_mle"]), rel=1e-8)
    for method, expected in case["intervals"].items():
        interval = found[method]
        if expected is None:
            assert interval.lower is None and interval.reason
        else:
            assert (interval.lower, interval.upper) == approx(tuple(map(float, expected)), rel=1e-8), method
            assert (interval.p < 0.05) == bool(interval.direction), method


def total_distribution(tables, omega):
    total = {0: mp.mpf(1)}
    for cells in tables:
        combined = defaultdict(mp.mpf)
        for x, p in oracle.distribution(cells, omega).items():
            for y, q in total.items():
                combined[x + y] += p * q
        total = combined
    return total


@pytest.mark.parametrize("seed", range(40))
def test_conditional_intervals_solve_their_equations(seed):
    tables = oracle.random_tables(seed, 1 + seed % 4, largest=random.Random(seed).choice([3, 10, 60]))
    alpha, observed = (0.5, 0.05, 0.0001)[seed % 3], sum(cells[0] for cells in tables)
    conditional = ConditionalStrata(stratify(tables))
    for share in (1, 0.5):
        interval = conditional.tail_interval(alpha, share)
        expected_p = min(1, 2 * min(oracle.tails(total_distribution(tables, 1), observed, share)))
        assert interval.p == approx(float(expected_p), rel=1e-9, abs=0)
        for index, limit in enumerate((interval.upper, interval.lower)):
            if 0 < limit < math.inf:
                tail = oracle.tails(total_distribution(tables, limit), observed, share)[index]
                assert float(tail) == approx(alpha / 2, rel=1e-9)
    for exact_moments in (True, False):
        interval = conditional.cornfield_interval(alpha, exact_moments)
        assert (interval.p < alpha) == bool(interval.direction)


@pytest.mark.parametrize(("case_only", "control_only"), [(8, 3), (3100, 2900), (4_000_000, 3_990_000), (9000, 3)])
def test_pairs_reduce_to_the_binomial(case_only, control_only):
    found = ConditionalStrata(pairs(case_only, control_only)).tail_interval(0.05, 1)
    shares = stats.beta.ppf(0.025, case_only, control_only + 1), stats.beta.ppf(0.975, case_only + 1, control_only)
    assert (found.lower, found.upper) == approx([share / (1 - share) for share in shares], rel=1e-8)
    assert found.estimate == approx(case_only / control_only, rel=1e-10)
    assert found.p == approx(2 * stats.binom.cdf(control_only, case_only + control_only, 0.5), rel=1e-8, abs=0)


def test_cornfield_for_pairs_is_the_corrected_wilson_interval():
    """Gart's large-stratum form would centre on 2² and exclude the estimate."""
    found = ConditionalStrata(pairs(400, 200)).cornfield_interval(0.05, exact_moments=True)
    wilson = stats.binomtest(400, 600).proportion_ci(method="wilsoncc")
    assert (found.lower, found.upper) == approx([share / (1 - share) for share in wilson], rel=1e-9)
    assert found.p == approx(stats.chi2.sf(199**2 / 600, 1), rel=1e-9, abs=0)


@pytest.mark.parametrize("cells", [(141, 420, 928, 13525), (5829225, 5692693, 5760959, 5760959), (0, 9, 10**9, 10**9)])
def test_one_stratum_is_the_plain_table(cells):
    found, plain = (
        ConditionalStrata(stratify([cells])).tail_interval(0.05, 1),
        odds_ratio_interval(Table(*cells), "exact"),
    )
    assert (found.lower, found.upper, found.log10_p) == approx((plain.lower, plain.upper, plain.log10_p), rel=1e-9)


def test_huge_strata_reach_the_normal_limit():
    tables = stratify([(10**8, 10**8, 10**8 + 20_000, 10**8), (2 * 10**8, 10**8, 2 * 10**8 + 9000, 10**8)])
    found, normal = ConditionalStrata(tables).tail_interval(0.05, 0.5), strata.mantel_haenszel(tables, 0.05)
    assert (found.lower, found.upper) == approx((normal.lower, normal.upper), rel=1e-9)


@pytest.mark.parametrize("case", REFERENCE[:3], ids=lambda case: case["name"])
def test_large_sample_tests_match_statsmodels(case):
    tables, peer = stratify(case["strata"]), StratifiedTable([np.reshape(cells, (2, 2)) for cells in case["strata"]])
    for corrected, homogeneity in zip((False, True), strata.homogeneity(tables), strict=True):
        cmh = strata.cochran_mantel_haenszel(tables, 0.5 * corrected)
        assert cmh.statistic == approx(peer.test_null_odds(correction=corrected).statistic)
        assert homogeneity.p == approx(peer.test_equal_odds(adjust=corrected).pvalue)
    assert strata.mantel_haenszel_risks(tables, 0.05)[0].estimate == approx(peer.riskratio_pooled)


def test_homogeneity_at_a_common_odds_ratio_of_one():
    """Every expected count is 15, so each stratum adds 5²·4/15."""
    assert strata.homogeneity(stratify([(10, 20, 20, 10), (20, 10, 10, 20)]))[0].statistic == approx(40 / 3)


def test_risks_in_one_stratum_are_katz_and_wald():
    ratio, difference = strata.mantel_haenszel_risks(stratify([(43, 11, 3, 18)]), 0.05)
    limits = ratio.intervals["mantel-haenszel"]
    assert (limits.lower, limits.upper) == approx((1.938340, 16.029337), abs=1e-6)
    half_width = stats.norm.ppf(0.975) * math.sqrt(43 * 11 / 54**3 + 3 * 18 / 21**3)
    assert difference.intervals["mantel-haenszel"].upper == approx(43 / 54 - 3 / 21 + half_width)


def test_risks_across_strata_match_epir():
    """epiR 2.0.57 on Gart's example: RR.mh.wald, and its Sato interval."""
    measures = strata.mantel_haenszel_risks(stratify(REFERENCE[1]["strata"]), 0.05)
    found = [(m.estimate, i.lower, i.upper) for m in measures for i in m.intervals.values()]
    assert found[0] == approx((2.673773988, 1.365815885, 5.234283343), rel=1e-9)
    assert found[1] == approx((0.10560727085, 0.01153467428, 0.19967986741), rel=1e-9)


def test_a_stratum_without_cases_still_informs_the_risk_difference():
    assert strata.mantel_haenszel_risks(stratify([(6, 4, 2, 8), (0, 10, 0, 10)]), 0.05)[1].estimate == approx(0.2)


def test_e_value():
    assert round(e_value(3.9), 2) == 7.26  # VanderWeele and Ding's example
    assert e_value(1 / 4) == approx(4 + math.sqrt(12))
