"""Whether one estimate can stand for all the strata, or all the subgroups."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate, Test
from reportgen.findings.association import USUAL_ALPHA, holds
from reportgen.findings.scale import NOTABLE, as_log_ratio, far_apart, span

MARGINAL = 0.01
MOST_CITED = 6
SMALL_EXPECTED = 5
FEW = 10


@dataclass(frozen=True)
class Spread:
    """Groups that are too many to list."""

    bounded: int  # those that the range is of: an empty cell would otherwise always set its ends
    clear: tuple[Estimate, ...]  # those whose intervals exclude no difference
    total: int
    drift: int  # 1 or -1 where the estimates plainly rise or fall in the order of the groups


@dataclass(frozen=True)
class Heterogeneity:
    test: Test
    by: str | None  # the subgroup variable's label; None for strata
    groups: tuple[Estimate, ...]  # each that has an estimate, or of many the lowest and the highest
    spread: Spread | None  # of many
    without_estimate: tuple[Estimate, ...]
    risk_ratios: tuple[Estimate, ...]  # of the same groups, beside odds ratios of a common outcome
    sparse: bool  # the test is approximate
    untested: int  # strata that have a risk ratio, but one of 0 or ∞, which the test cannot use
    withheld: bool = False  # some groups are not listed
    tests_made: int = 1  # of its kind, in the whole study
    small: tuple[Estimate, ...] = ()  # the groups that make it `sparse`
    contrary: tuple[tuple[Estimate, ...], ...] = ()  # the groups at other levels, where their order is the reverse

    @property
    def is_assessable(self) -> bool:
        """It is not where a few events, which give no estimate, are all that one estimate is tested against."""
        return self.withheld or len(self.groups) != 1 or not self.sparse

    @property
    def thin(self) -> list[Estimate]:
        """Cited groups with at most one case, or under 10 people, on a side."""
        tables = {row: row.table for row in self.groups if row.table and not self.spread}
        return [row for row, table in tables.items() if min(table.cells[::2]) <= 1 or min(table.margins[:2]) < FEW]

    def repeats(self, other: "Heterogeneity") -> bool:
        """Whether another variable has divided the people in just the same way."""
        own, others = ({(row.n, row.cases, row.table) for row in each.groups} for each in (self, other))
        is_alike = math.isclose(self.test.p or 0, other.test.p or 0, rel_tol=1e-6) and own == others
        return bool(self.by and other.by and self.groups and is_alike)

    def departs_from(self, crude: Estimate) -> bool:
        """Whether an estimate that ignores the groups is far from their weighted mean, as when they confound it."""
        points = _centres_and_weights(self.groups)
        whole = as_log_ratio(self.groups[0], crude.estimate) if self.groups and crude.estimate is not None else None
        if self.spread or self.without_estimate or len(points) < len(self.groups) or not points or whole is None:
            return False
        mean = sum(centre * weight for centre, weight in points) / sum(weight for _, weight in points)
        return abs(mean - whole) >= 2 * NOTABLE

    @property
    def is_firm(self) -> bool:
        """Whether it should lead. One of many tests, or a marginal one of size alone, follows the overall estimate."""
        if not self.is_assessable:
            return False
        if {1, -1} <= {row.direction for row in (self.spread.clear if self.spread else self.groups)}:
            return True
        p = self.test.p or 0
        is_one_of_many = self.tests_made > 1 and p * self.tests_made >= USUAL_ALPHA
        is_of_size_alone = len({row.side for row in self.groups}) == 1
        return not (is_one_of_many or (is_of_size_alone and p >= MARGINAL))


def _centres_and_weights(rows: Sequence[Estimate]) -> list[tuple[float, float]]:
    """From each interval, all on one scale. An unbounded one has no weight."""
    limits = [found for row in rows if (found := span(row, scale=rows[0])) and 0 < found[1] - found[0] < math.inf]
    return [((low + high) / 2, (high - low) ** -2) for low, high in limits]


def disagreement(rows: Sequence[Estimate]) -> float:
    """In proportion to Cochran's Q."""
    if not (points := _centres_and_weights(rows)):
        return 0
    mean = sum(centre * weight for centre, weight in points) / sum(weight for _, weight in points)
    return sum(weight * (centre - mean) ** 2 for centre, weight in points)


def lies_outside(overall: Estimate, groups: Sequence[Estimate]) -> bool:
    """Whether it is a tenth beyond them all, as where their variable confounds it."""
    sides = {(row.estimate or 0) > (overall.estimate or 0) for row in groups}
    return overall.estimate is not None and len(sides) == 1 and all(far_apart(overall, row) for row in groups)


def contrary_to(clearest: Heterogeneity, others: Sequence[Heterogeneity]) -> tuple[tuple[Estimate, ...], ...]:
    """Each level that reverses the two groups furthest apart at the clearest one, if any has a quarter of its Q."""
    if clearest.spread or len(clearest.groups) < 2:
        return ()
    ranked, contrary = sorted(clearest.groups, key=lambda row: row.estimate or 0), []
    for other in others:
        sizes = {row.subgroup_level: row.estimate or 0 for row in other.groups if row.lower is not None}
        low, high = sizes.get(ranked[0].subgroup_level), sizes.get(ranked[-1].subgroup_level)
        if low is not None and high is not None and low > high:
            contrary.append(other.groups)
    is_notable = any(4 * disagreement(groups) >= disagreement(clearest.groups) > 0 for groups in contrary)
    return tuple(contrary) if is_notable else ()


def _drift(rows: Sequence[Estimate]) -> int:
    """Where a line through the groups, in their order, accounts for most of their disagreement."""
    points = [(place, *point) for place, point in enumerate(_centres_and_weights(rows))]
    if len(points) <= MOST_CITED:
        return 0
    middle = sum(place * weight for place, _, weight in points) / sum(weight for *_, weight in points)
    moment = sum(weight * (place - middle) * centre for place, centre, weight in points)
    explained = moment**2 / sum(weight * (place - middle) ** 2 for place, _, weight in points)
    return (1 if moment > 0 else -1) if 2 * explained > disagreement(rows) else 0


def heterogeneity(
    test: Test | None, by: str | None, rows: Sequence[Estimate], risk_ratios: Sequence[Estimate], alpha: float
) -> Heterogeneity | None:
    """It goes by the test alone: one interval that excludes 1 beside another that does not shows no difference."""
    if test is None or not holds(test, alpha):
        return None
    cited = [row for row in rows if row.estimate is not None]
    without_estimate, spread = tuple(row for row in rows if row.estimate is None), None
    if len(cited) > MOST_CITED:
        bounded = [row for row in cited if (limits := span(row)) and math.isfinite(limits[1] - limits[0])]
        ranked = sorted(bounded if len(bounded) > 1 else cited, key=lambda row: row.estimate or 0)
        spread = Spread(len(ranked), tuple(row for row in cited if row.direction), len(rows), _drift(bounded))
        cited = [ranked[0], ranked[-1]]
    by_group = {row.subgroup_level: row for row in risk_ratios if row.lower is not None}
    ratios = tuple(by_group[row.subgroup_level] for row in cited if row.subgroup_level in by_group)
    informative = {row: row.table for row in rows if row.table and not row.table.empty_margin}
    # The tests expect the counts of a common ratio, which may be far from 1.
    small = tuple(row for row, t in informative.items() if max(t.smallest_expected, min(t.cells)) < SMALL_EXPECTED)
    sparse = 5 * len(small) > len(informative)
    untested = len(rows) - len(without_estimate) - 1 - (test.df or 0) if test.method == "wald" and not by else 0
    beside = ratios if 1 < len(ratios) == len(cited) and not spread else ()
    return Heterogeneity(
        test, by, tuple(cited), spread, without_estimate, beside, sparse, max(untested, 0), small=small
    )
