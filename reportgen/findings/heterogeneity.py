"""Whether one estimate can stand for all the strata, or all the subgroups."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate, Test
from reportgen.findings.association import holds
from reportgen.findings.scale import span

MOST_CITED = 6
MOST_WITH_RISK_RATIOS = 4
SMALL_EXPECTED = 5


@dataclass(frozen=True)
class Spread:
    """Groups that are too many to list."""

    bounded: int  # those that the range is of: an empty cell would otherwise always set its ends
    clear: tuple[Estimate, ...]  # those whose intervals exclude no difference
    total: int


@dataclass(frozen=True)
class Heterogeneity:
    test: Test
    by: str | None  # the subgroup variable's label; None for strata
    groups: tuple[Estimate, ...]  # each that has an estimate, or of many the lowest and the highest
    spread: Spread | None  # of many
    without_estimate: int
    risk_ratios: tuple[Estimate, ...]  # of the same groups, beside odds ratios of a common outcome
    sparse: bool  # the test is approximate
    untested: int  # strata that have a risk ratio, but one of 0 or ∞, which the test cannot use
    withheld: bool = False  # some groups are not listed


def disagreement(rows: Sequence[Estimate]) -> float:
    """In proportion to Cochran's Q, with each weight from its interval's width. An unbounded one has none."""
    limits = [found for row in rows if (found := span(row)) and 0 < found[1] - found[0] < math.inf]
    points = [((low + high) / 2, (high - low) ** -2) for low, high in limits]
    if not points:
        return 0
    mean = sum(centre * weight for centre, weight in points) / sum(weight for _, weight in points)
    return sum(weight * (centre - mean) ** 2 for centre, weight in points)


def heterogeneity(
    test: Test | None, by: str | None, rows: Sequence[Estimate], risk_ratios: Sequence[Estimate], alpha: float
) -> Heterogeneity | None:
    """It goes by the test alone: one interval that excludes 1 beside another that does not shows no difference."""
    if test is None or not holds(test, alpha):
        return None
    cited = [row for row in rows if row.estimate is not None]
    without_estimate, spread = len(rows) - len(cited), None
    if len(cited) > MOST_CITED:
        bounded = [row for row in cited if (limits := span(row)) and math.isfinite(limits[1] - limits[0])]
        ranked = sorted(bounded if len(bounded) > 1 else cited, key=lambda row: row.estimate or 0)
        spread = Spread(len(ranked), tuple(row for row in cited if row.direction), len(rows))
        cited = [ranked[0], ranked[-1]]
    by_group = {row.subgroup_level: row for row in risk_ratios if row.lower is not None}
    ratios = tuple(by_group[row.subgroup_level] for row in cited if row.subgroup_level in by_group)
    informative = [row.table for row in rows if row.table and not row.table.empty_margin]
    sparse = 5 * sum(table.smallest_expected < SMALL_EXPECTED for table in informative) > len(informative)
    untested = len(rows) - without_estimate - 1 - (test.df or 0) if test.method == "wald" and not by else 0
    beside = ratios if 1 < len(ratios) == len(cited) <= MOST_WITH_RISK_RATIOS and not spread else ()
    return Heterogeneity(test, by, tuple(cited), spread, without_estimate, beside, sparse, max(untested, 0))
