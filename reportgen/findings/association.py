"""What one estimate and its interval show."""

import math
from dataclasses import dataclass
from enum import Enum, auto

from reportgen.analysis.estimates import Estimate, Test
from reportgen.analysis.measures import RISK_DIFFERENCE
from reportgen.core.values import rejects
from reportgen.findings.scale import size, span

USUAL_ALPHA = 0.05
NARROW = (0.9, 1.1)
WIDE = 2  # the upper limit over the lower
WIDE_DIFFERENCE = 0.2
NEAR_ONE, CLEAR_OF_ONE = 1.05, 1.25


class Verdict(Enum):
    """Of the outcome among the exposed, whichever way the measure runs."""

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
    short_of_usual_level: bool = False  # it excludes 1 only because its level is below 95%


def association(row: Estimate, alpha: float = USUAL_ALPHA) -> Association:
    if row.estimate is None:
        return Association(row, Verdict.NO_ESTIMATE)
    extreme, limits = math.isinf(size(row) or 0), span(row)
    if limits is None:
        return Association(row, Verdict.NO_INTERVAL, extreme)
    if row.direction:
        near, far = sorted(map(abs, limits))
        borderline = row.per is None and near < math.log(NEAR_ONE) and far > math.log(CLEAR_OF_ONE)
        is_short = round(alpha, 9) > USUAL_ALPHA and row.p is not None and not rejects(row.p, USUAL_ALPHA)
        return Association(row, Verdict.HIGHER if limits[1] > 0 else Verdict.LOWER, extreme, borderline, is_short)
    if row.per:  # its width is a matter of its units, so it must be wide both as printed and per standard deviation
        is_wide = limits[1] - limits[0] > math.log(WIDE) and (row.upper or 0) > WIDE * (row.lower or 0) > 0
        return Association(row, Verdict.IMPRECISE if is_wide else Verdict.INCONCLUSIVE)
    if math.log(NARROW[0]) <= limits[0] and limits[1] <= math.log(NARROW[1]):
        return Association(row, Verdict.NARROW)
    is_wide = limits[1] - limits[0] > math.log(WIDE)
    if row.measure == RISK_DIFFERENCE:  # as the reader sees it, whatever the risk
        is_wide = (row.upper or 0) - (row.lower or 0) > WIDE_DIFFERENCE
    return Association(row, Verdict.IMPRECISE if is_wide else Verdict.INCONCLUSIVE, extreme)


def holds(test: Test | None, alpha: float) -> bool:
    """Whether a test finds what it looks for."""
    if test is None or test.p is None:
        return False
    # These warn that one figure will not do. A strict confidence level must not hide that, nor a lax one invent it.
    if test.kind in ("homogeneity", "interaction", "non-linearity"):
        alpha = min(max(alpha, USUAL_ALPHA), 0.1)
    return rejects(test.p, alpha)
