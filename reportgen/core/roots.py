"""Root searches for increasing functions. Each has a cap, and raises rather than return a poor value."""

import math
from collections.abc import Callable

MAX_STEPS = 200


def newton(function: Callable[[float], tuple[float, float]], start: float, scale: float) -> float:
    """Newton's method inside a shrinking bracket.

    `function` returns its value and slope. `scale` is the distance over which it bends, such as a standard error.
    """
    x, low, high, reach = start, -math.inf, math.inf, 2 * scale
    for _ in range(MAX_STEPS):
        value, slope = function(x)
        step = -value / slope if slope > 0 else -math.copysign(math.inf, value)
        # Convergence is quadratic, so the error after this step is about its square.
        if abs(step) < 1e-7 * scale:
            return x + step
        low, high = (x, high) if value < 0 else (low, x)
        if high - low < 1e-7 * scale and abs(step) < 1e-4 * scale:  # only rounding keeps the step from vanishing
            return (low + high) / 2
        if abs(step) > reach:
            step = math.copysign(reach, step)
            reach *= 2
        x = x + step if low < x + step < high else (low + high) / 2
    raise ArithmeticError("Newton's method did not converge")


def root_between(function: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    from scipy.optimize import brentq  # slow to import, and the odds-ratio intervals do without it

    return float(brentq(function, low, high, xtol=tolerance, rtol=1e-14, maxiter=MAX_STEPS))


def root_near(function: Callable[[float], float], start: float, scale: float) -> float:
    """Step away from `start` in doubling strides until the sign changes, then close in."""
    direction = 1 if function(start) < 0 else -1
    near, stride = start, scale
    for _ in range(60):
        far = near + direction * stride
        if direction * function(far) >= 0:
            return root_between(function, min(near, far), max(near, far), 1e-12 * scale)
        near, stride = far, 2 * stride
    raise ArithmeticError("no root was bracketed")


def last_true(predicate: Callable[[int], bool], low: int, high: int, guess: int) -> int:
    """The last integer in [low, high] where a true-then-false predicate holds, or low - 1."""
    true, false = low - 1, high + 1
    probe, stride = min(max(guess, low), high), 1
    while false - true > 1:
        if predicate(probe):
            true, probe = probe, probe + stride
        else:
            false, probe = probe, probe - stride
        stride *= 2
        if not true < probe < false:
            probe = (true + false) // 2
    return true
