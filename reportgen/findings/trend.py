"""The shape of the association over ordered levels, or along a spline."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.estimates import Estimate, Test
from reportgen.findings.association import holds
from reportgen.findings.scale import NOTABLE, size

STEEPER = 2  # times the change over the other end's third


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
    unadjusted_is_steady: bool

    @property
    def reversed(self) -> bool:
        return self.unadjusted is not None and self.unadjusted.direction == -(self.test.direction or 0)


def _is_steady(test: Test, levels: Sequence[Estimate], scores: Mapping[str, float]) -> bool:
    ratios = {next(iter(scores)): 0.0} | {row.level: value for row in levels if (value := size(row)) is not None}
    steps = itertools.pairwise(ratios[level] for level in sorted(scores, key=scores.__getitem__) if level in ratios)
    return not any(after < before if test.direction == 1 else after > before for before, after in steps)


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
        non_linearity=non_linearity if holds(non_linearity, alpha) else None,
        lowest=ordered[0],
        highest=ordered[-1],
        unadjusted=unadjusted if differs else None,
        unadjusted_is_steady=unadjusted is not None and _is_steady(unadjusted, unadjusted_levels, scores),
    )


@dataclass(frozen=True)
class Stretch:
    """Part of a fitted curve."""

    direction: int  # 0 where it moves by less than a tenth
    until: float
    imprecise: bool = False  # the band at one of its ends holds the curve's height at the other


@dataclass(frozen=True)
class Curve:
    """What the tests of a spline show, and how its fitted curve runs."""

    overall: Test
    non_linearity: Test
    varies: bool
    bends: bool
    course: tuple[Stretch, ...]
    steeper_end: int  # of a curve that runs one way: -1 the lower, 1 the upper, 0 neither


Point = tuple[float, float, float, float]  # a value, its fitted ratio, and the limits


def _turning_point(points: Sequence[Point], index: int) -> float:
    """The vertex of the parabola through that point and its neighbours; or the curve's end."""
    if index == len(points) - 1:
        return points[index][0]
    before, at, after = (math.log(point[1]) for point in points[index - 1 : index + 2])
    return points[index][0] + (points[1][0] - points[0][0]) * (before - after) / (2 * (before - 2 * at + after))


def _course(points: Sequence[Point]) -> tuple[Stretch, ...]:
    stretches: list[Stretch] = []
    flat: list[float] = []  # the ratios at the turns of a flat stretch that is under way
    for rising, steps in itertools.groupby(itertools.pairwise(points), lambda step: step[1][1] > step[0][1]):
        run = list(steps)
        (_, start, *start_band), (_, end, *end_band) = run[0][0], run[-1][1]
        until = _turning_point(points, points.index(run[-1][1]))
        if abs(math.log(end / start)) >= NOTABLE:
            # The first and last stretches are judged at the curve's ends, where the data are thin.
            is_first, is_last = run[0][0] == points[0], run[-1][1] == points[-1]
            imprecise = (start_band[0] <= end <= start_band[1] and not is_last) or (
                end_band[0] <= start <= end_band[1] and not is_first
            )
            stretches.append(Stretch(1 if rising else -1, until, imprecise))
            flat = []
        elif flat and math.log(max(*flat, end) / min(*flat, end)) < NOTABLE:
            stretches[-1] = Stretch(0, until)
            flat.append(end)
        else:
            stretches.append(Stretch(0, until))
            flat = [start, end]
    return _with_whole_plateaus(stretches, points)


def _with_whole_plateaus(stretches: list[Stretch], points: Sequence[Point]) -> tuple[Stretch, ...]:
    """A curve has levelled off before it turns, and stays level for a while after."""
    for index, stretch in enumerate(stretches):
        if stretch.direction:
            continue
        start = stretches[index - 1].until if index else points[0][0]
        within = [i for i, point in enumerate(points) if start <= point[0] <= stretch.until]
        if not within:
            continue
        first, last = within[0], within[-1]
        level = math.log(points[(first + last) // 2][1])
        is_level = [abs(math.log(point[1]) - level) < NOTABLE / 2 for point in points]
        while first > 0 and is_level[first - 1]:
            first -= 1
        while last < len(points) - 1 and is_level[last + 1]:
            last += 1
        if index and first:
            stretches[index - 1] = replace(stretches[index - 1], until=min(start, points[first][0]))
        if last < len(points) - 1:
            stretches[index] = replace(stretch, until=max(stretch.until, points[last][0]))
    return tuple(stretches)


def _steeper_end(logs: Sequence[float]) -> int:
    third = (len(logs) - 1) // 3
    lower, upper = abs(logs[third] - logs[0]), abs(logs[-1] - logs[-1 - third])
    return (upper > STEEPER * lower) - (lower > STEEPER * upper)


def curve(overall: Test | None, non_linearity: Test | None, points: Sequence[Point], alpha: float) -> Curve | None:
    """`points` are evenly spaced."""
    if overall is None or non_linearity is None or overall.p is None or non_linearity.p is None:
        return None
    course = _course(points) if all(0 < point[1] < math.inf for point in points) else ()
    steeper = _steeper_end([math.log(point[1]) for point in points]) if len(course) == 1 else 0
    return Curve(overall, non_linearity, holds(overall, alpha), holds(non_linearity, alpha), course, steeper)
