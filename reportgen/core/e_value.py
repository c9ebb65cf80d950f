"""The E-value of VanderWeele and Ding."""

import math

from reportgen.core.values import quotient

COMMON_OUTCOME = 0.15


def e_value(ratio: float) -> float:
    """For a risk ratio, or whatever stands in for one."""
    ratio = max(ratio, quotient(1, ratio))
    return ratio + math.sqrt(ratio) * math.sqrt(ratio - 1)
