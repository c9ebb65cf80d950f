"""Cornfield's interval by Fleiss's Newton iteration, and the two score intervals that share its equation."""

import math
from dataclasses import dataclass
from typing import TypeVar

from reportgen.core.arrays import Floats
from reportgen.core.roots import MAX_STEPS
from reportgen.core.tables import closed_form, significance
from reportgen.core.tables.table import Table
from reportgen.core.values import Interval, Significance, critical_z, quotient, tested_interval

Number = TypeVar("Number", float, Floats)


@dataclass(frozen=True)
class Step:
    """One row of Fleiss's worked calculation."""

    omega: float
    x: float
    w: float
    f: float
    f_prime: float
    bisected: bool  # Newton's step left the bracket, so the next ω is the bracket's midpoint


@dataclass(frozen=True)
class Iteration:
    limit: float
    start: str  # "test-based", "bracket", or "none" for a limit of 0 or ∞
    steps: tuple[Step, ...]


def fitted_shift(a: Number, b: Number, c: Number, d: Number, omega: float) -> Number:
    """x(ω) − a. Unlike the textbook root it never divides by ω − 1, and its discriminant has no cancellation."""
    discriminant = (a - d) ** 2 + (omega * (b - c)) ** 2 + 2 * omega * ((a + d) * (b + c) + 2 * (a * d + b * c))
    shift: Number = 2 * (omega * b * c - a * d) / (a + d + omega * (b + c) + discriminant**0.5)
    return shift


def _iterate(table: Table, side: int, z_squared: float, correction: float, start: float | None) -> Iteration:
    """Solve (|a − x| − correction)² = z²/W for the upper (side 1) or lower (side -1) limit."""
    a, b, c, d = table.cells
    room = min(b, c) if side > 0 else min(a, d)
    if room == 0:
        return Iteration(math.inf if side > 0 else 0.0, "none", ())

    def omega_at(shift: float) -> float:
        return quotient((a + shift) * (d + shift), (b - shift) * (c - shift))

    # At this distance the shrinking cell's term of W alone carries the statistic to z².
    farthest = correction + 2 * (room - correction) / (1 + math.sqrt(1 + 4 * (room - correction) / z_squared))
    low, high = sorted((omega_at(side * correction), omega_at(side * farthest)))
    origin = "test-based"
    if start is None or not low < start < high:
        start, origin = _midpoint(low, high), "bracket"
    omega, steps = start, []
    for _ in range(MAX_STEPS):
        shift = fitted_shift(float(a), float(b), float(c), float(d), omega)
        ra, rb, rc, rd = 1 / (a + shift), 1 / (b - shift), 1 / (c - shift), 1 / (d + shift)
        w = ra + rb + rc + rd
        gap = shift - side * correction
        f = gap * gap - z_squared / w
        f_prime = (2 * gap + z_squared * (rb * rb + rc * rc - ra * ra - rd * rd) / (w * w)) / (omega * w)
        low, high = (omega, high) if side * f < 0 else (low, omega)
        following = omega - f / f_prime if f_prime else math.inf
        converged = abs(following - omega) <= 1e-12 * omega
        bisected = not (converged or low < following < high)
        steps.append(Step(omega, a + shift, w, f, f_prime, bisected))
        if converged or high - low <= 1e-14 * omega:
            return Iteration(following if converged else omega, origin, tuple(steps))
        omega = _midpoint(low, high) if bisected else following
    raise ArithmeticError("Cornfield's iteration did not converge")


def _midpoint(low: float, high: float) -> float:
    if low == 0 or high == math.inf:
        return high / 2 if low == 0 else low * 2
    return math.sqrt(low * high)


def iterations(table: Table, alpha: float, correction: float = 0.5, inflation: float = 1) -> list[Iteration]:
    """The searches for the lower and the upper limit."""
    start = closed_form.miettinen_test_based(table, alpha)
    z_squared = critical_z(alpha) ** 2 * inflation
    return [_iterate(table, side, z_squared, correction, at) for side, at in ((-1, start.lower), (1, start.upper))]


def _interval(table: Table, alpha: float, test: Significance, correction: float, inflation: float = 1) -> Interval:
    lower, upper = iterations(table, alpha, correction, inflation)
    return tested_interval(closed_form.sample_odds_ratio(table), (lower.limit, upper.limit), test, alpha)


def corrected(table: Table, alpha: float) -> Interval:
    return _interval(table, alpha, significance.yates(table), 0.5)


def uncorrected(table: Table, alpha: float) -> Interval:
    return _interval(table, alpha, significance.pearson(table), 0)


def miettinen_nurminen(table: Table, alpha: float) -> Interval:
    return _interval(table, alpha, significance.n_minus_one(table), 0, table.total / (table.total - 1))
