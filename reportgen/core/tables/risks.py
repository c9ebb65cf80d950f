"""Proportions, their ratio and their difference, for designs that sample without regard to the outcome.

The two score intervals are solved in the Lagrange multiplier λ of the constrained fit. Each fitted proportion is
then explicit, which avoids the usual cubic and its loss of digits when the outcome is rare.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.core.roots import newton
from reportgen.core.tables.table import Table
from reportgen.core.values import Limits, alpha_of, critical_z, log_symmetric, quotient


@dataclass(frozen=True)
class Measure:
    """An estimate with its intervals, the headline one first."""

    estimate: float | None
    intervals: Mapping[str, Limits]
    reason: str | None = None


@dataclass(frozen=True)
class Group:
    proportion: float | None
    odds: float | None
    reason: str | None = None


def group(cases: int, noncases: int) -> Group:
    if cases + noncases == 0:
        return Group(None, None, "the group is empty")
    return Group(cases / (cases + noncases), quotient(cases, noncases))


def wilson_limits(cases: int, noncases: int, confidence_level: float = 0.95) -> Limits:
    """For a proportion of at least one person."""
    z_squared, n = critical_z(alpha_of(confidence_level)) ** 2, cases + noncases
    lower = cases / n - _wilson_drop(cases, noncases, z_squared)
    return Limits(lower=max(0.0, lower), upper=min(1.0, cases / n + _wilson_drop(noncases, cases, z_squared)))


def undefined_measure(reason: str, *methods: str) -> Measure:
    return Measure(None, dict.fromkeys(methods, Limits(lower=None, upper=None, reason=reason)), reason)


def risk_ratio(table: Table, confidence_level: float = 0.95) -> Measure:
    a, b, c, d = table.cells
    z = critical_z(alpha_of(confidence_level))
    if 0 in table.margins[:3]:
        return undefined_measure(str(table.empty_margin), "koopman", "katz")
    estimate = quotient(a * (c + d), c * (a + b))
    koopman = Limits(lower=_koopman_lower(a, b, c, d, z * z), upper=quotient(1, _koopman_lower(c, d, a, b, z * z)))
    if a and c and b + d:
        lower, upper = log_symmetric(math.log(estimate), z * math.sqrt(b / (a * (a + b)) + d / (c * (c + d))))
        katz = Limits(lower=lower, upper=upper)
    else:
        katz = Limits(lower=None, upper=None, reason=table.empty_margin or "a group has no cases")
    return Measure(estimate, {"koopman": koopman, "katz": katz})


def _koopman_lower(a: int, b: int, c: int, d: int, z_squared: float) -> float:
    """The fit is p₁ = (a − λ)/(a + b − λ) and p₀ = (c + λ)/(c + d + λ), for λ between 0 and a."""
    if a == 0:
        return 0.0
    exposed_weight, unexposed_weight = b / (a + b), d / (c + d)
    unexposed_part = a * a * unexposed_weight / (c + a)
    if b == 0 and unexposed_part <= z_squared * (1 + 1e-12):
        # Everyone exposed is a case: λ stops at a, and p₁ leaves 1 to make up the rest of the statistic.
        return a / (a + z_squared - unexposed_part) * (c + d + a) / (c + a)

    def split(logit: float) -> tuple[float, float]:
        """λ and a − λ, both to full precision."""
        return a / (1 + math.exp(-logit)), a / (1 + math.exp(logit))

    def log_statistic(logit: float) -> tuple[float, float]:
        multiplier, rest = split(logit)
        first, second = exposed_weight / rest, unexposed_weight / (c + multiplier)
        slope = 2 / multiplier + (first / rest - second / (c + multiplier)) / (first + second)
        return math.log(multiplier**2 * (first + second) / z_squared), slope * multiplier * rest / a

    multiplier, rest = split(newton(log_statistic, -0.5 * math.log(a), 1))
    return rest / (rest + b) * (c + d + multiplier) / (c + multiplier)


def risk_difference(table: Table, confidence_level: float = 0.95) -> Measure:
    a, b, c, d = table.cells
    z_squared = critical_z(alpha_of(confidence_level)) ** 2
    if 0 in table.margins[:2]:
        return undefined_measure(str(table.empty_margin), "miettinen-nurminen", "newcombe")
    estimate = (a * d - b * c) / ((a + b) * (c + d))
    inflated = z_squared * table.total / (table.total - 1)

    def limits(down: float, up: float) -> Limits:
        return Limits(lower=max(-1.0, estimate - down), upper=min(1.0, estimate + up))

    score = limits(_score_drop(a, b, c, d, inflated), _score_drop(c, d, a, b, inflated))
    newcombe = limits(
        math.hypot(_wilson_drop(a, b, z_squared), _wilson_drop(d, c, z_squared)),
        math.hypot(_wilson_drop(b, a, z_squared), _wilson_drop(c, d, z_squared)),
    )
    return Measure(estimate, {"miettinen-nurminen": score, "newcombe": newcombe})


def _positive_root(square: float, linear: float, constant: float) -> tuple[float, float]:
    """The larger s with square·s² + linear·s = constant, and the root of the discriminant."""
    radical = math.sqrt(linear * linear + 4 * square * constant)
    return (2 * constant / (linear + radical) if linear > 0 else (radical - linear) / (2 * square)), radical


def _wilson_drop(cases: int, noncases: int, z_squared: float) -> float:
    """How far Wilson's lower limit lies below the proportion."""
    n = cases + noncases
    return _positive_root(n + z_squared, z_squared * (noncases - cases) / n, z_squared * cases * noncases / n**2)[0]


def _score_drop(a: int, b: int, c: int, d: int, z_squared: float) -> float:
    """How far the score limit lies below the difference. The statistic is λ times that distance."""
    if a == 0 and d == 0:
        return 0.0

    def statistic(log_multiplier: float) -> tuple[float, float]:
        multiplier, drop, growth = math.exp(log_multiplier), 0.0, 0.0
        for falling, rising in ((a, b), (d, c)):
            n = falling + rising
            linear = n + multiplier * (rising - falling) / n
            part, radical = _positive_root(multiplier, linear, multiplier * falling * rising / n**2)
            drop += part
            growth += n * part / radical if radical else 0.0
        return multiplier * drop - z_squared, multiplier * (drop + growth)

    # With a zero cell the statistic bends sharply at λ = n, so the scale is kept small.
    return z_squared / math.exp(newton(statistic, 0.5 * math.log(min(a + b, c + d)), 1e-4))
