"""The E-value of a comparison's leading estimate."""

import math

from reportgen.analysis.comparisons import Comparison, EValue
from reportgen.core import Interval, Limits
from reportgen.core.e_value import COMMON_OUTCOME, e_value


def is_common(design: str, risk: float | None) -> bool:
    """Case-control sampling hides how common the outcome is, so there it is taken to be rare."""
    return design != "case-control" and (risk or 0) > COMMON_OUTCOME


def _values(estimate: float | None, limits: Limits, root: bool) -> tuple[float, float] | None:
    if estimate is None or limits.lower is None or limits.upper is None:
        return None
    nearer = min(max(limits.lower, 1.0), limits.upper)
    if root:
        return e_value(math.sqrt(estimate)), e_value(math.sqrt(nearer))
    return e_value(estimate), e_value(nearer)


def from_odds_ratio(comparison: Comparison, common_outcome: bool) -> EValue | None:
    values = _values(comparison.headline.estimate, comparison.headline, root=common_outcome)
    return values and EValue(*values, common_outcome, "root-odds-ratio" if common_outcome else "odds-ratio")


def e_value_of(comparison: Comparison, ratio: Interval | None, common_outcome: bool) -> EValue | None:
    """From `ratio`, a risk ratio at the headline's adjustment, if there is one; otherwise from the odds ratio."""
    approximate = from_odds_ratio(comparison, common_outcome)
    values = approximate and ratio and _values(ratio.estimate, ratio, root=False)
    return EValue(*values, common_outcome, "risk-ratio") if values else approximate
