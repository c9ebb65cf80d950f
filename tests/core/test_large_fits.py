"""The paths that only many rows, or large matched sets, take."""

import itertools
import math

import mpmath
import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import optimize, special, stats

from reportgen.core.matrices import BLOCK_ROWS
from reportgen.core.models.conditional import Conditional
from reportgen.core.models.likelihoods import Ordinary
from reportgen.core.models.regression import LogisticFit
from reportgen.core.models.robust import RobustFit
from reportgen.core.models.sampling import Sampling
from reportgen.core.models.splines import spline_basis

PEOPLE = 8 * BLOCK_ROWS + 1234  # enough to start from a sample, and with a last block that is not full


@pytest.fixture(scope="module")
def cohort():
    generator = np.random.default_rng(0)
    age = generator.uniform(18, 90, PEOPLE)
    design = np.column_stack([generator.random(PEOPLE) < age / 200, age, generator.lognormal(3, 0.5, PEOPLE)])
    return design, (generator.random(PEOPLE) < special.expit(design @ [0.1, 0.03, 0.01] - 4)).astype(np.int64)


def test_profile_limits_and_test_match_statsmodels(cohort):
    design, cases = cohort
    found = LogisticFit(design, "xzw", cases, 1 - cases).intervals(0, 0.05)

    def peer(columns, offset=None):
        return sm.Logit(cases, sm.add_constant(columns), offset=offset).fit(disp=False, tol=1e-12)

    full = peer(design)
    assert (found["wald"].lower, found["wald"].upper) == approx(np.exp(full.conf_int()[1]), rel=1e-9)
    for limit in (found["profile"].lower, found["profile"].upper):
        held = peer(design[:, 1:], design[:, 0] * math.log(limit))
        assert 2 * (full.llf - held.llf) == approx(stats.chi2.ppf(0.95, 1), rel=1e-8)
    assert found["profile"].lower < found["profile"].estimate < found["profile"].upper
    assert found["profile"].p == approx(stats.chi2.sf(2 * (full.llf - peer(design[:, 1:]).llf), 1), rel=1e-8)


def test_a_large_fit_passes_over_its_rows_only_a_few_times(cohort, monkeypatch):
    (design, cases), sizes, evaluate = cohort, [], Ordinary.evaluate
    monkeypatch.setattr(Ordinary, "evaluate", lambda self, beta: sizes.append(len(self.design)) or evaluate(self, beta))
    LogisticFit(design, "xzw", cases, 1 - cases).intervals(0, 0.05)
    assert 0 < sizes.count(PEOPLE) <= 14


def test_clustered_risk_ratio_matches_statsmodels(cohort):
    design, cases = cohort
    clusters = np.arange(PEOPLE) % 300 * 2
    found = RobustFit(design, "xzw", cases, 1 - cases, Sampling(clusters=clusters), log_link=True).coefficients([0])
    model = sm.GLM(cases, sm.add_constant(design), sm.families.Poisson())
    peer = model.fit(tol=1e-13, cov_type="cluster", cov_kwds={"groups": clusters, "use_correction": False})
    assert (found.values[0], found.covariance[0, 0]) == approx((peer.params[1], peer.bse[1] ** 2 * 300 / 299), rel=1e-8)


def test_firth_limits_meet_their_definition(cohort):
    design, cases = cohort[0][:20_000, :2] / [1, 50], cohort[1][:20_000]
    full = sm.add_constant(design, prepend=False)

    def deviance(beta):
        p = special.expit(full @ beta)
        return -2 * stats.bernoulli.logpmf(cases, p).sum() - np.linalg.slogdet((full.T * p * (1 - p)) @ full)[1]

    def least(function, start):
        return optimize.minimize(function, start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9})

    found = LogisticFit(design, "xz", cases, 1 - cases, firth=True).intervals(0, 0.05)["profile"]
    best = least(deviance, sm.Logit(cases, full).fit(disp=False).params)
    held = least(lambda rest: deviance([math.log(found.lower), *rest]), best.x[1:])
    assert found.estimate == approx(math.exp(best.x[0]), rel=1e-6)
    assert held.fun - best.fun == approx(stats.chi2.ppf(0.95, 1), rel=1e-7)


@pytest.mark.parametrize("overlaps", [False, True])
def test_one_person_among_many_decides_whether_there_is_separation(cohort, overlaps):
    design, cases = cohort[0].copy(), cohort[1]
    rare = np.zeros(PEOPLE, dtype=np.bool_)
    rare[np.flatnonzero(1 - cases)[5:12]], rare[np.flatnonzero(cases)[7]] = True, overlaps
    design[np.flatnonzero(cases)[0], 2] = 1e4  # so extreme that separation is looked for in either event
    fit = LogisticFit(np.column_stack([design, rare]), "xzwr", cases, 1 - cases)
    kept = np.ones_like(rare) if overlaps else ~rare
    assert np.array_equal(fit.kept, kept) and fit.separating_terms() == (() if overlaps else ("r",))
    columns = np.column_stack([design, rare]) if overlaps else design[kept]
    peer = sm.GLM(cases[kept], sm.add_constant(columns), sm.families.Binomial()).fit(tol=1e-13)
    assert fit.coefficients([0]).values[0] == approx(peer.params[1], rel=1e-7)


def enumerated(design, counts, sets, beta):
    """The conditional log-likelihood and its cumulants, from every subset. Each set lists its cases first."""
    value, gradient, information, third = 0, 0, 0, 0
    for index, count in enumerate(counts):
        sums = design[sets == index][np.array(list(itertools.combinations(range((sets == index).sum()), count)))].sum(1)
        shares = special.softmax(sums @ beta)
        gaps = sums - shares @ sums
        value, gradient = value + special.log_softmax(sums @ beta)[0], gradient + gaps[0]
        information = information + (gaps.T * shares) @ gaps
        third = third + np.einsum("s,sa,sb,sc->abc", shares, gaps, gaps, gaps)
    return value, gradient, information, np.einsum("ab,abc->c", np.linalg.inv(information), third) / 2


@pytest.mark.parametrize("strength", [0, 0.5, 3, 25])
@pytest.mark.parametrize("shapes", [[(1, 5), (4, 5)], [(2, 6), (3, 7)], [(2, 40), (5, 18), (5, 18), (14, 17), (1, 20)]])
def test_conditional_derivatives_and_penalty_match_enumeration(shapes, strength):
    generator, shapes = np.random.default_rng(1), shapes * 3
    sets = np.repeat(np.arange(len(shapes)), [size for _, size in shapes])
    cases = np.concatenate([np.arange(size) < count for count, size in shapes]).astype(np.int64)
    design, beta = generator.normal(size=(len(sets), 3)), strength * np.array([1, -0.5, 0.2])
    value, gradient, information, slope = enumerated(design, [count for count, _ in shapes], sets, beta)
    order = generator.permutation(len(sets))
    likelihood = Conditional(design[order], cases[order], 1 - cases[order], sets[order])
    found = likelihood.evaluate(beta)
    assert (found.value, *found.gradient) == approx((value, *gradient), rel=1e-11)
    assert found.information == approx(information, rel=1e-10)
    penalty, found_slope = likelihood.penalty(beta, found.information)
    assert (penalty, *found_slope) == approx((np.linalg.slogdet(information)[1] / 2, *slope), rel=1e-8, abs=1e-11)


@pytest.mark.parametrize("cells", [(40, 60, 60, 340), (130, 120, 120, 130), (9, 1, 0, 490), (1, 249, 2, 248)])
def test_firth_in_a_set_of_500_matches_the_hypergeometric_distribution(cells):
    a, b, c, d = cells
    counts = np.arange(max(0, a - d), a + min(b, c) + 1)
    central = stats.hypergeom.logpmf(counts, sum(cells), a + b, a + c)

    def score(logit):
        shares = special.softmax(central + counts * logit)
        gaps = counts - shares @ counts
        return a - shares @ counts + (shares @ gaps**3) / (shares @ gaps**2) / 2

    fit = LogisticFit(np.array([[1.0], [0.0]]), "x", np.array([a, c]), np.array([b, d]), np.zeros(2, int), firth=True)
    assert fit.coefficients([0]).values[0] == approx(optimize.brentq(score, -12, 12, xtol=1e-13), abs=2e-8)


def test_firth_with_a_spline_in_pairs_solves_its_score_equations():
    design, cases = spline_basis(np.random.default_rng(0).normal(26, 4, 104), [19, 24, 27, 33]), np.tile([1, 0], 52)
    found = LogisticFit(design, "xxx", cases, 1 - cases, np.arange(104) // 2, firth=True).coefficients([0, 1, 2])
    gaps = [mpmath.matrix(row.tolist()) for row in design[::2] - design[1::2]]

    def score(*beta):
        pairs = [(1 / (1 + mpmath.exp(-(gap.T * mpmath.matrix(beta))[0])), gap) for gap in gaps]
        inverse = sum((p * (1 - p) * gap * gap.T for p, gap in pairs), mpmath.zeros(3)) ** -1
        terms = ((1 - p + p * (1 - p) * (gap.T * inverse * gap)[0] * (0.5 - p)) * gap for p, gap in pairs)
        return list(sum(terms, mpmath.zeros(3, 1)))

    with mpmath.workdps(30):
        exact = list(map(float, mpmath.findroot(score, found.values.tolist())))
    assert found.values == approx(exact, abs=2e-8)


def test_a_sandwich_variance_survives_nearly_collinear_covariates(cohort):
    design, cases = cohort[0][:2000], cohort[1][:2000]
    blurred = design @ [[1, 0, 0], [0, 1, 1], [0, 0, 1e-4]]  # the same model
    found = RobustFit(blurred, "xzw", cases, 1 - cases, Sampling(), log_link=True).test([1, 2])
    peer = sm.GLM(cases, sm.add_constant(design), sm.families.Poisson()).fit(tol=1e-13, cov_type="HC0")
    assert found.statistic == approx(peer.wald_test(np.eye(4)[2:], scalar=True).statistic, rel=1e-4)
