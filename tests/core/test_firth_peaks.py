"""Firth's fit where an outlying covariate gives the penalised likelihood more than one peak."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, special, stats

from reportgen.core.models.regression import LogisticFit

CUT_OFF = stats.chi2.ppf(0.95, 1)


def with_an_outlier(seed):
    generator = np.random.default_rng(seed)
    marker = np.append(generator.lognormal(0, 0.25, 59), 9)
    exposed = generator.random(60) < special.expit(3 * (marker - 1))
    cases = generator.random(60) < special.expit(3 * (marker - 1.3))
    return np.column_stack([exposed, marker]), cases.astype(int)


def highest(design, cases, held=None):
    """From the definition, by a general optimiser that is started all along the marker's coefficient."""
    design = np.column_stack([design, np.ones(len(cases))])

    def loss(free):
        logits = design @ (free if held is None else np.append(held, free))
        weights = special.expit(logits) * special.expit(-logits)
        penalty = np.linalg.slogdet((design.T * weights) @ design)[1] / 2
        return -special.log_expit(np.where(cases, logits, -logits)).sum() - penalty

    starts = ([0, slope, -slope][held is not None :] for slope in (-2, 0, 0.3, 1, 3, 6))
    return min((optimize.minimize(loss, start, method="BFGS") for start in starts), key=lambda fit: fit.fun)


@pytest.mark.parametrize("seed", range(16))
def test_the_estimate_limits_and_test_follow_the_highest_peak(seed):
    design, cases = with_an_outlier(seed)
    found = LogisticFit(design, "xm", cases, 1 - cases, firth=True).intervals(0, 0.05)["profile"]
    peak = highest(design, cases)
    lower, upper, null = (2 * (highest(design, cases, np.log(x)).fun - peak.fun) for x in (found.lower, found.upper, 1))
    assert np.log(found.estimate) == approx(peak.x[0], abs=1e-4)
    assert (lower, upper) == approx((CUT_OFF, CUT_OFF), abs=1e-6)
    assert found.p == approx(stats.chi2.sf(null, 1), abs=1e-5)
