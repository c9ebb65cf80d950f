"""What one estimate and its interval show."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from reportgen.analysis.estimates import Estimate, Test
from reportgen.core.values import rejects

NARROW = (0.9, 1.1)
WIDE = 1.5  # the upper limit over the lower
NEAR_ONE, CLEAR_OF_ONE = 1.05, 1.25


class Verdict(Enum):
    HIGHER = auto()
    LOWER = auto()
    NARROW = auto()  # includes 1, and excludes anything far from it
    INCONCLUSIVE = auto()  # includes 1, and is neither narrow nor wide
    IMPRECISE = auto()
    NO_INTERVAL = auto()
    NO_ESTIMATE = auto()


@dataclass(frozen=True)
class Association:
    row: Estimate
    verdict: Verdict
    extreme: bool = False  # the estimate is zero or infinite
    borderline: bool = False  # the interval barely excludes 1, and reaches well away from it


def association(row: Estimate) -> Association:
    if row.estimate is None:
        return Association(row, Verdict.NO_ESTIMATE)
    extreme = row.estimate in (0, math.inf)
    if row.lower is None or row.upper is None:
        return Association(row, Verdict.NO_INTERVAL, extreme)
    if row.lower > 1:
        return Association(row, Verdict.HIGHER, extreme, row.lower < NEAR_ONE and row.upper > CLEAR_OF_ONE)
    if row.upper < 1:
        return Association(row, Verdict.LOWER, extreme, row.upper > 1 / NEAR_ONE and row.lower < 1 / CLEAR_OF_ONE)
    if NARROW[0] <= row.lower and row.upper <= NARROW[1]:
        return Association(row, Verdict.NARROW)
    return Association(row, Verdict.IMPRECISE if row.upper > WIDE * row.lower else Verdict.INCONCLUSIVE, extreme)


def holds(test: Test | None, alpha: float) -> bool:
    """Whether a test finds what it looks for."""
    if test is None or test.p is None:
        return False
    # These two warn that one figure will not do. A strict confidence level must not hide that, nor a lax one invent it.
    if test.kind in ("homogeneity", "non-linearity"):
        alpha = min(max(alpha, 0.05), 0.1)
    return rejects(test.p, alpha)
