"""Hypergeometric probabilities at ω = 1, in logs, however far out the table lies."""

import math

import numpy as np

from reportgen.core.tables.conditional import Cells, half_corrected_logit, shifted


def _factorial_remainder(n: int) -> float:
    """ln n! − (n ln n − n)."""
    if n < 30:
        return math.lgamma(n + 1) - n * math.log(n) + n if n else 0.0
    square = 1 / (n * n)
    return 0.5 * math.log(math.tau * n) + (1 / 12 - (1 / 360 - (1 / 1260 - square / 1680) * square) * square) / n


def _deviance(count: int, margin_product: int, total: int) -> float:
    """x ln(x/e) + e − x for the expected count e, without cancellation when x is near e."""
    excess = count * total - margin_product
    if count == 0:
        return margin_product / total
    v = excess / (count * total + margin_product)
    if abs(v) > 0.02:
        return count * math.log(count * total / margin_product) - excess / total
    s = v * v
    return excess / total * v + 2 * count * v * s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s / 11))))


def log_probability(cells: Cells) -> float:
    """ln P(X = a) by Loader's saddle-point form. Log-gamma differences lose five digits at 10¹⁰."""
    a, b, c, d = cells
    total = a + b + c + d
    exposed, unexposed, cases, noncases = a + b, c + d, a + c, b + d
    terms = [_factorial_remainder(margin) for margin in (exposed, unexposed, cases, noncases)]
    terms.append(-_factorial_remainder(total))
    products = (exposed * cases, exposed * noncases, unexposed * cases, unexposed * noncases)
    for count, product in zip(cells, products, strict=True):
        terms.append(-_factorial_remainder(count) - _deviance(count, product, total))
    return math.fsum(terms)


def mode_offset(cells: Cells) -> int:
    a, b, c, d = cells
    return (a + b + 1) * (a + c + 1) // (a + b + c + d + 2) - a


def flipped(cells: Cells) -> Cells:
    """Rows swapped, which exchanges the two tails."""
    a, b, c, d = cells
    return c, d, a, b


def log_upper_tail(cells: Cells, observed_share: float = 1.0) -> float:
    """ln[P(X > a) + observed_share·P(X = a)], for a table at or above the mode."""
    a, b, c, d = cells
    reach = min(b, c, int(9 / half_corrected_logit(cells)[1]) + 40)
    steps = np.arange(reach, dtype=np.float64)
    beyond = ((b - steps) * (c - steps) / ((a + 1 + steps) * (d + 1 + steps))).cumprod().sum()
    return log_probability(cells) + math.log(observed_share + float(beyond))


def log_at_least(cells: Cells, offset: int = 0) -> float:
    """ln P(X ≥ a + offset), on either side of the mode."""
    a, b, c, d = cells
    if offset > min(b, c):
        return -math.inf
    if offset <= -min(a, d):
        return 0.0
    if offset >= mode_offset(cells):
        return log_upper_tail(shifted(cells, offset))
    return math.log1p(-math.exp(log_upper_tail(flipped(shifted(cells, offset - 1)))))
