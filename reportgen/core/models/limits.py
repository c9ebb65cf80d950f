"""A profile limit and the other coefficients at it, solved for together (Venzon and Moolgavkar's method).

It takes two or three evaluations where the likelihood is close to quadratic, and gives up where it is not.
"""

import math
from collections.abc import Callable

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.core.models.likelihoods import Evaluation

MAX_STEPS = 12
_PRECISION = 1e-10  # in standard errors


def direct_limit(
    evaluate: Callable[[Floats], Evaluation], peak: Floats, at_peak: Evaluation, column: int, z: float
) -> Floats | None:
    """The coefficients at which the profile has fallen by z²/2, on the side that the sign of z gives."""
    beta, current, target, previous = peak, at_peak, at_peak.value - z * z / 2, math.inf
    for _ in range(MAX_STEPS):
        step = _step(current, target, column, z)
        if step is None:
            return None
        beta, length = beta + step, math.sqrt(abs(step @ current.information @ step))
        if not length < previous / 2:
            return None
        if length * length < _PRECISION * previous < math.inf:  # the next step would be shorter in the same ratio
            return beta
        current, previous = evaluate(beta), length
    return None


def _step(current: Evaluation, target: float, column: int, side: float) -> Floats | None:
    """To the limit of the quadratic that touches the likelihood here."""
    if not (math.isfinite(current.value) and np.isfinite(current.information).all()):
        return None
    try:
        covariance = np.linalg.inv(current.information)
    except np.linalg.LinAlgError:
        return None
    with np.errstate(all="ignore"):
        to_peak = covariance @ current.gradient
        fall = 2 * (current.value - target) + to_peak @ current.gradient
        step: Floats = to_peak + np.copysign(np.sqrt(fall / covariance[column, column]), side) * covariance[:, column]
    return step if np.abs(step).max() < 1e6 else None
