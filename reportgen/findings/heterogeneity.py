"""Whether one estimate can stand for all the strata."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate, Test
from reportgen.findings.association import holds

MOST_CITED = 6
SMALL_EXPECTED = 5


@dataclass(frozen=True)
class Heterogeneity:
    test: Test
    strata: tuple[Estimate, ...]  # each that has an estimate, or of many a clearly low and a clearly high one
    is_selection: bool
    without_estimate: int
    risk_ratios: tuple[Estimate, ...]  # of the same strata, where the outcome is common
    sparse: bool  # the test is a rough guide


def heterogeneity(
    test: Test | None, strata: Sequence[Estimate], risk_ratios: Sequence[Estimate], alpha: float
) -> Heterogeneity | None:
    if test is None or not holds(test, alpha):
        return None
    cited = [row for row in strata if row.estimate is not None]
    without_estimate, is_selection = len(strata) - len(cited), len(cited) > MOST_CITED
    if is_selection:
        # By their limits, since the most extreme estimates come from the strata that say least.
        low = min(cited, key=lambda row: math.inf if row.upper is None else row.upper)
        cited = [low, max((row for row in cited if row is not low), key=lambda row: row.lower or 0)]
    by_stratum = {row.subgroup_level: row for row in risk_ratios}
    ratios = tuple(by_stratum[row.subgroup_level] for row in cited) if by_stratum else ()
    informative = [row.table for row in strata if row.table and not row.table.empty_margin]
    sparse = 5 * sum(table.smallest_expected < SMALL_EXPECTED for table in informative) > len(informative)
    return Heterogeneity(test, tuple(cited), is_selection, without_estimate, ratios, sparse)
