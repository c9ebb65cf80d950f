"""The share of cases that an exposure accounts for, or has prevented, if it is a cause."""

import math

from reportgen.core.values import Interval, critical_z, exp_or_inf, quotient, undefined_interval


def one_minus(ratio: Interval) -> Interval:
    """Effectiveness, or the prevented fraction among the exposed. The limits change places."""
    estimate, lower, upper = (None if x is None else 1 - x for x in (ratio.estimate, ratio.upper, ratio.lower))
    return Interval(estimate=estimate, lower=lower, upper=upper, p=ratio.p, log10_p=ratio.log10_p, reason=ratio.reason)


def among_exposed(ratio: Interval) -> Interval:
    """(RR − 1)/RR."""
    estimate, lower, upper = (
        None if x is None else 1 - quotient(1, x) for x in (ratio.estimate, ratio.lower, ratio.upper)
    )
    return Interval(estimate=estimate, lower=lower, upper=upper, p=None, reason=ratio.reason)


def population_ratio(ratio: Interval, share: float, cases: int, risks: tuple[float, float], alpha: float) -> Interval:
    """The population's risk over what it would be without the exposure, by the delta method for its log.

    `share` is the share of cases who are exposed, and `risks` are those of the exposed and of the reference. They set
    how the ratio varies with the share; for an odds ratio they are 0, which gives Greenland's variance. The variance
    of the log ratio is taken from its interval.
    """
    if not ratio.estimate or not cases:
        return undefined_interval(ratio.reason or "there were no exposed cases")
    remaining = 1 - share + share / ratio.estimate
    if not (ratio.lower and ratio.upper and math.isfinite(ratio.upper) and 0 < share < 1):
        return undefined_interval("the ratio’s own interval is unbounded or undefined", quotient(1, remaining))
    z, exposed, others = critical_z(alpha), share * cases, (1 - share) * cases
    of_ratio = (math.log(ratio.upper / ratio.lower) / (2 * z)) ** 2
    of_share = 1 / exposed + 1 / others  # of its logit
    covariance = min(of_ratio, (1 - risks[0]) / exposed + (1 - risks[1]) / others)
    slope = (1 - share) * (ratio.estimate - 1)
    variance = of_ratio + 2 * slope * covariance + slope**2 * of_share
    factor = exp_or_inf(z * math.sqrt(max(variance, 0)) * share / (ratio.estimate * remaining))
    return Interval(estimate=1 / remaining, lower=1 / (remaining * factor), upper=factor / remaining, p=None)
