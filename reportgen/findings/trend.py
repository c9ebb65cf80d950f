"""The shape of the association over ordered levels."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.estimates import Estimate, Test
from reportgen.findings.association import holds
from reportgen.findings.scale import NOTABLE, size

FIRM = 0.001
LARGEST_STEP = 0.85  # of all the changes from one level to the next


@dataclass(frozen=True)
class Trend:
    test: Test  # at the same adjustment as the levels' estimates
    established: bool
    slope: Estimate | None  # unless its interval, which is by another method, contradicts the test
    steady: bool  # each level's estimate continues in the trend's direction
    turns_back: bool  # some level goes notably against it
    lumpy: bool  # nearly all of the change comes between two levels, perhaps by chance
    only_step: tuple[str, str] | None  # those two, where a straight line does not fit
    peak: str | None  # the level that goes furthest the trend's way, unless the last goes nearly as far
    non_linearity: Test | None  # where it is found
    lowest: str  # the levels with the lowest and the highest score
    highest: str
    unadjusted: Test | None  # where it establishes a trend that `test` does not
    unadjusted_is_steady: bool

    @property
    def gives_slope(self) -> bool:
        """Whether one ratio per level is a fair summary."""
        return self.slope is not None and not self.non_linearity

    @property
    def is_marginal(self) -> bool:
        """Established, but not so firmly that a poor approximation to its p-value could not matter."""
        return self.established and (self.test.p or 0) >= FIRM

    @property
    def is_even(self) -> bool:
        """Whether its two ends tell all that there is to know."""
        return self.established and self.steady and not (self.lumpy or self.non_linearity)

    @property
    def reversed(self) -> bool:
        return self.unadjusted is not None and self.unadjusted.direction == -(self.test.direction or 0)


def _steps(test: Test, levels: Sequence[Estimate], scores: Mapping[str, float]) -> list[float]:
    """From each level to the next, positive where they go the trend's way."""
    ratios = {next(iter(scores)): 0.0} | {row.level: value for row in levels if (value := size(row)) is not None}
    pairs = itertools.pairwise(ratios[level] for level in sorted(scores, key=scores.__getitem__) if level in ratios)
    return [0 if after == before else (after - before) * (test.direction or -1) for before, after in pairs]


def _is_steady(test: Test, levels: Sequence[Estimate], scores: Mapping[str, float]) -> bool:
    return all(step >= 0 for step in _steps(test, levels, scores))


def _only_step(test: Test, levels: Sequence[Estimate], scores: Mapping[str, float]) -> tuple[str, str] | None:
    steps = _steps(test, levels, scores)
    if not (1 < len(steps) == len(scores) - 1 and all(map(math.isfinite, steps))):
        return None
    if max(steps) <= LARGEST_STEP * sum(map(abs, steps)):
        return None
    return list(itertools.pairwise(sorted(scores, key=scores.__getitem__)))[steps.index(max(steps))]


def _peak(test: Test, levels: Sequence[Estimate], ordered: Sequence[str], scores: Mapping[str, float]) -> str | None:
    heights = [0, *itertools.accumulate(_steps(test, levels, scores))]
    if len(heights) < len(ordered) or not all(map(math.isfinite, heights)):
        return None
    index = heights.index(max(heights))
    return ordered[index] if index and heights[index] - heights[-1] >= NOTABLE else None


def trend(
    test: Test,
    slope: Estimate | None,
    non_linearity: Test | None,
    unadjusted: Test | None,
    levels: Sequence[Estimate],
    unadjusted_levels: Sequence[Estimate],
    scores: Mapping[str, float],
    alpha: float,
) -> Trend:
    """`scores` has the reference first, and only levels that hold someone."""
    established = holds(test, alpha)
    shown = test.direction if established else 0
    ordered = sorted(scores, key=scores.__getitem__)
    differs = unadjusted is not None and holds(unadjusted, alpha) and unadjusted.direction != shown
    return Trend(
        test,
        established,
        slope if slope and slope.direction == shown else None,
        steady=_is_steady(test, levels, scores),
        lumpy=_only_step(test, levels, scores) is not None,
        turns_back=any(step < -NOTABLE for step in _steps(test, levels, scores)),
        only_step=_only_step(test, levels, scores) if holds(non_linearity, alpha) else None,
        peak=_peak(test, levels, ordered, scores),
        non_linearity=non_linearity if holds(non_linearity, alpha) else None,
        lowest=ordered[0],
        highest=ordered[-1],
        unadjusted=unadjusted if differs else None,
        unadjusted_is_steady=unadjusted is not None and _is_steady(unadjusted, unadjusted_levels, scores),
    )
