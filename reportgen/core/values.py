"""What the statistical functions return, and the conventions they share."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import scipy  # which loads `special` on first use: that would be a sixth of a simple build, and 2×2 tables do without

LN_10 = math.log(10)
LN_2 = math.log(2)
# Small tables give p = α exactly (3, 0, 0, 3 at 90%); rounding must not decide such a test.
ALPHA_TIE = 1e-11


@dataclass(frozen=True)
class Significance:
    """A two-sided test. `log10_p` survives where `p` underflows; `reason` explains any None."""

    statistic: float | None
    p: float | None
    log10_p: float | None
    df: int | None = None
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Limits:
    lower: float | None
    upper: float | None
    reason: str | None = None

    @property
    def direction(self) -> int | None:
        """For a ratio: 1 if wholly above 1, -1 if wholly below, 0 if it includes 1, None if undefined."""
        if self.lower is None or self.upper is None:
            return None
        return (self.lower > 1) - (self.upper < 1)


@dataclass(frozen=True, kw_only=True)
class Interval(Limits):
    """An odds-ratio interval with its own estimate and the p-value of its own test."""

    estimate: float | None
    p: float | None
    log10_p: float | None = None


def undefined_interval(reason: str, estimate: float | None = None) -> Interval:
    return Interval(estimate=estimate, lower=None, upper=None, p=None, reason=reason)


def undefined_test(reason: str) -> Significance:
    return Significance(None, None, None, reason=reason)


def tested_interval(estimate: float, limits: tuple[float, float], test: Significance, alpha: float) -> Interval:
    """Pair limits with their own test. A limit that only rounding separates from 1 becomes 1."""
    lower, upper = limits
    if test.p is not None and not rejects(test.p, alpha):
        lower = 1.0 if 1 - 1e-12 < lower < 1 + 1e-6 else lower
        upper = 1.0 if 1 - 1e-6 < upper < 1 + 1e-12 else upper
    return Interval(estimate=estimate, lower=lower, upper=upper, p=test.p, log10_p=test.log10_p)


def alpha_of(confidence_level: float) -> float:
    if not 0 < confidence_level < 1:
        raise ValueError(f"confidence_level must lie between 0 and 1, such as 0.95, not {confidence_level!r}")
    return 1 - confidence_level


def critical_z(alpha: float) -> float:
    return -NormalDist().inv_cdf(alpha / 2)


def rejects(p: float, alpha: float) -> bool:
    return p < alpha * (1 - ALPHA_TIE)


def exp_or_inf(exponent: float) -> float:
    return math.exp(exponent) if exponent < 709 else math.inf


def log_symmetric(log_centre: float, half_width: float) -> tuple[float, float]:
    return exp_or_inf(log_centre - half_width), exp_or_inf(log_centre + half_width)


def quotient(numerator: float, denominator: float) -> float:
    """Division of non-negative numbers that are not both zero."""
    return numerator / denominator if denominator else math.inf


def exact_test(log_p: float) -> Significance:
    log_p = 0.0 if log_p > -1e-14 else log_p
    return Significance(None, math.exp(log_p), log_p / LN_10, reason="an exact test has no statistic")


def chi_square_test(statistic: float, df: float = 1) -> Significance:
    return replace(exact_test(_log_chi_square_tail(statistic, df)), statistic=statistic, df=round(df), reason=None)


def _log_chi_square_tail(statistic: float, df: float) -> float:
    shape, half = df / 2, statistic / 2
    if df == 1 and half < 1:
        return math.log1p(-math.erf(math.sqrt(half)))
    if half == math.inf:
        return -math.inf
    p = math.erfc(math.sqrt(half)) if df == 1 else float(scipy.special.gammaincc(shape, half))
    if p > 1e-300:
        return math.log(p)
    # Legendre's continued fraction, which needs few terms this far out.
    fraction = 0.0
    for term in range(60, 0, -1):
        fraction = term * (term - shape) / (half + 2 * term + 1 - shape - fraction)
    return shape * math.log(half) - half - math.lgamma(shape) - math.log(half + 1 - shape - fraction)
