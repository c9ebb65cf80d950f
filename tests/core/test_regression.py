import itertools
import math

import numpy as np
import pytest
import statsmodels.api as sm
from pytest import approx
from scipy import optimize, special, stats
from statsmodels.discrete.conditional_models import ConditionalLogit

from reportgen.core.models import maximum
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit


def simulate(seed, people=60):
    generator = np.random.default_rng(seed)
    design = np.column_stack([generator.integers(0, 2, people), generator.normal(3000, 500, people)])
    cases = (generator.random(people) < special.expit(design[:, 0] - 0.5)).astype(np.int64)
    return design, cases


@pytest.mark.parametrize("seed", range(5))
def test_weighted_fit_matches_statsmodels(seed):
    design, cases = simulate(seed)
    weights = np.random.default_rng(seed).integers(1, 5, len(cases))
    found = LogisticFit(design, ["x", "z"], cases * weights, (1 - cases) * weights).intervals(0, 0.1)

    def peer(columns, offset=None):
        family = sm.families.Binomial()
        return sm.GLM(cases, sm.add_constant(columns), family, offset, freq_weights=weights).fit(tol=1e-13)

    full = peer(design)
    assert (found["wald"].lower, found["wald"].upper) == approx(np.exp(full.conf_int(0.1)[1]), rel=1e-7)
    for limit in (found["profile"].lower, found["profile"].upper):
        held = peer(design[:, 1], design[:, 0] * math.log(limit))
        assert held.deviance - full.deviance == approx(stats.chi2.ppf(0.9, 1), rel=1e-7)
    assert found["profile"].p == approx(stats.chi2.sf(peer(design[:, 1]).deviance - full.deviance, 1), rel=1e-7)


@pytest.mark.parametrize("firth", [False, True])
def test_conditional_fit_matches_enumeration_of_subsets(firth):
    design, _ = simulate(3, 72)
    design[:, 1] /= 500
    sets, cases = np.repeat(np.arange(12), 6), np.array([int(i < 1 + s % 5) for s in range(12) for i in range(6)])

    def negative_log_likelihood(beta):
        value, information = 0.0, np.zeros((2, 2))
        for index in range(12):
            members, observed = design[sets == index], cases[sets == index]
            sums = np.array([sum(subset) for subset in itertools.combinations(members, observed.sum())])
            value += observed @ members @ beta - special.logsumexp(sums @ beta)
            information += np.cov(sums.T, aweights=special.softmax(sums @ beta), ddof=0)
        return -value - firth * np.linalg.slogdet(information)[1] / 2

    best = optimize.minimize(negative_log_likelihood, [0, 0], method="Nelder-Mead", tol=1e-9)
    found = LogisticFit(design, ["x", "z"], cases, 1 - cases, sets, firth).intervals(0, 0.05)["profile"]
    assert found.estimate == approx(math.exp(best.x[0]), rel=1e-6)
    held = optimize.minimize_scalar(lambda other: negative_log_likelihood(np.array([math.log(found.upper), other])))
    assert 2 * (held.fun - best.fun) == approx(stats.chi2.ppf(0.95, 1), rel=1e-6)


@pytest.mark.parametrize("cells", [(5, 0, 2, 7), (9, 0, 0, 9), (1, 0, 0, 1), (300, 0, 2, 900), (20, 10, 30, 40)])
def test_firth_on_one_table_adds_a_half_to_each_cell(cells):
    a, b, c, d = cells
    fit = LogisticFit(np.array([[1.0], [0.0]]), ["x"], np.array([a, c]), np.array([b, d]), firth=True)
    found = fit.intervals(0, 0.05)["profile"]
    assert found.estimate == approx((a + 0.5) * (d + 0.5) / ((b + 0.5) * (c + 0.5)), rel=1e-7)
    assert 0 < found.lower < found.estimate < found.upper < math.inf


def failure(design, terms, cases, sets=None):
    with pytest.raises(FitError) as caught:
        LogisticFit(design, terms, cases, 1 - cases, sets).intervals(0, 0.05)
    return caught.value.kind, caught.value.terms


def test_failures_name_their_terms():
    design, cases = simulate(0)
    assert failure(np.column_stack([design, 2 * design[:, 1] + 1]), "xzw", cases) == ("collinearity", ("z", "w"))
    assert failure(np.column_stack([design, np.ones(60)]), "xzw", cases) == ("constant", ("w",))
    assert failure(design, "xz", (design[:, 1] > 3000).astype(np.int64)) == ("separation", ("z",))
    assert failure(design, "xz", np.maximum(cases, design[:, 0].astype(np.int64))) == ("separation", ("x",))
    sets, first = np.repeat(np.arange(30), 2), np.tile([1, 0], 30)
    assert failure(np.column_stack([design, sets]), "xzw", first, sets) == ("constant", ("w",))
    assert failure(np.column_stack([design[:, 0] * first, design[:, 1]]), "xz", first, sets) == ("separation", ("x",))


def test_a_profile_that_cannot_be_traced_leaves_the_estimate(monkeypatch):
    design, cases = simulate(0)
    fit = LogisticFit(design, "xz", cases, 1 - cases)
    monkeypatch.setattr(maximum, "MAX_ITERATIONS", 1)
    found = fit.intervals(0, 0.05)
    assert "did not converge" in found["profile"].reason and found["profile"].estimate == found["wald"].estimate


def test_non_convergence_is_named(monkeypatch):
    monkeypatch.setattr(maximum, "MAX_ITERATIONS", 1)
    design, cases = simulate(0)
    assert failure(design, "xz", cases) == ("non-convergence", ())


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("reference_is_separated", [False, True])
def test_a_separated_category_leaves_the_fit_to_the_other_people(seed, reference_is_separated):
    design, cases = simulate(seed, 90)
    group = np.arange(90) % 3 + 1
    group[np.flatnonzero(cases)[:4]], group[np.flatnonzero(1 - cases)[:3]] = 0, 4
    dummies = [group == level for level in ((1, 2, 3, 4) if reference_is_separated else (0, 2, 3, 4))]
    fit = LogisticFit(np.column_stack([design, *dummies]), "xzgggg", cases, 1 - cases)
    rest = np.isin(group, (1, 2, 3))
    columns = sm.add_constant(np.column_stack([design, group == 2, group == 3])[rest])
    peer, without = (sm.Logit(cases[rest], x).fit(disp=False) for x in (columns, np.delete(columns, 1, axis=1)))
    found = fit.intervals(0, 0.05)["wald"]
    assert (fit.kept.tolist(), fit.separating_terms()) == (rest.tolist(), ("g",))
    assert (found.lower, found.upper) == approx(np.exp(peer.conf_int()[1]), rel=1e-7)
    assert (fit.test([0]).statistic, fit.test([0]).df) == (approx(2 * (peer.llf - without.llf), abs=1e-8), 1)


def test_in_matched_sets_only_the_predicted_members_go():
    design, _ = simulate(2, 120)
    sets, cases = np.repeat(np.arange(40), 3), np.tile([1, 0, 0], 40)
    only_controls = np.isin(np.arange(120), (1, 4, 5, 8))  # both controls of the second set, so its case goes too
    fit = LogisticFit(np.column_stack([design, only_controls]), "xzw", cases, 1 - cases, sets)
    rest = ~np.isin(np.arange(120), (1, 3, 4, 5, 8))
    peer = ConditionalLogit(cases[rest], design[rest] / [1, 500], groups=sets[rest]).fit(method="newton", disp=False)
    assert fit.kept.tolist() == rest.tolist()
    assert fit.intervals(0, 0.05)["profile"].estimate == approx(math.exp(peer.params[0]), rel=1e-6)


def test_an_extreme_value_is_not_mistaken_for_separation():
    design, cases = simulate(1, 200)
    design[:, 1] += 400 * cases
    design[np.flatnonzero(cases)[0], 1] = 1e7
    assert LogisticFit(design, "xz", cases, 1 - cases).kept.all()
