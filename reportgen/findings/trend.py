"""The shape of the association over ordered levels, or along a spline."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate, Test
from reportgen.findings.association import holds
from reportgen.findings.scale import size


@dataclass(frozen=True)
class Trend:
    test: Test  # at the same adjustment as the levels' estimates
    established: bool
    slope: Estimate | None  # unless its interval, which is by another method, contradicts the test
    steady: bool  # each level's estimate continues in the trend's direction
    non_linearity: Test | None  # where it is found
    lowest: str  # the levels with the lowest and the highest score
    highest: str
    unadjusted: Test | None  # where it establishes a trend that `test` does not

    @property
    def reversed(self) -> bool:
        return self.unadjusted is not None and self.unadjusted.direction == -(self.test.direction or 0)


def trend(
    test: Test,
    slope: Estimate | None,
    non_linearity: Test | None,
    unadjusted: Test | None,
    levels: Sequence[Estimate],
    scores: Mapping[str, float],
    alpha: float,
) -> Trend:
    """`scores` has the reference first, and only levels that hold someone."""
    established = holds(test, alpha)
    shown = test.direction if established else 0
    ratios = {next(iter(scores)): 0.0} | {row.level: value for row in levels if (value := size(row)) is not None}
    ordered = sorted(scores, key=scores.__getitem__)
    steps = list(itertools.pairwise(ratios[level] for level in ordered if level in ratios))
    backward = any(after < before if test.direction == 1 else after > before for before, after in steps)
    differs = unadjusted is not None and holds(unadjusted, alpha) and unadjusted.direction != shown
    return Trend(
        test,
        established,
        slope if slope and slope.direction == shown else None,
        steady=not backward,
        non_linearity=non_linearity if holds(non_linearity, alpha) else None,
        lowest=ordered[0],
        highest=ordered[-1],
        unadjusted=unadjusted if differs else None,
    )


@dataclass(frozen=True)
class Curve:
    """What the tests of a spline show."""

    overall: Test
    non_linearity: Test
    varies: bool
    bends: bool


def curve(overall: Test | None, non_linearity: Test | None, alpha: float) -> Curve | None:
    if overall is None or non_linearity is None or overall.p is None or non_linearity.p is None:
        return None
    return Curve(overall, non_linearity, holds(overall, alpha), holds(non_linearity, alpha))
