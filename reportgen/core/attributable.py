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


def population_ratio(ratio: Interval, share: float, cases: int, alpha: float) -> Interval:
    """The population's risk over what it would be without the exposure, with Greenland's variance for its log.

    `share` is the share of cases who are exposed. The variance of the log risk ratio is taken from its interval.
    """
    if not ratio.estimate or not cases:
        return undefined_interval(ratio.reason or "there were no exposed cases")
    exposed_cases = share * cases
    remaining = 1 - share + share / ratio.estimate
    if not (ratio.lower and ratio.upper and math.isfinite(ratio.upper) and exposed_cases):
        return undefined_interval("the ratio’s own interval is unbounded or undefined", quotient(1, remaining))
    z, excess = critical_z(alpha), ratio.estimate - 1
    variance = (math.log(ratio.upper / ratio.lower) / (2 * z)) ** 2
    variance += 2 * excess / exposed_cases + excess**2 * (1 - share) / exposed_cases
    if variance <= 0:
        return undefined_interval("its variance cannot be estimated from these counts", 1 / remaining)
    factor = exp_or_inf(z * math.sqrt(variance) * share / (ratio.estimate * remaining))
    return Interval(estimate=1 / remaining, lower=1 / (remaining * factor), upper=factor / remaining, p=None)
