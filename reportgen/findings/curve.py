"""The shape of the association along a spline."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.estimates import Point, Test
from reportgen.core.values import critical_z
from reportgen.findings.association import holds
from reportgen.findings.scale import NOTABLE

STEEPER = 2  # times the change over the other end's third
Covariance = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Stretch:
    """Part of a fitted curve."""

    direction: int  # 0 where it moves by less than a tenth
    until: float
    imprecise: bool = False  # no point on it is clearly a tenth apart from either end
    is_apparent: bool = False  # imprecise, but as drawn it halves or doubles


@dataclass(frozen=True)
class Curve:
    """What the tests of a spline show, and how its fitted curve runs."""

    overall: Test
    non_linearity: Test
    varies: bool
    bends: bool
    course: tuple[Stretch, ...]
    steeper_end: int  # of a curve that runs one way: -1 the lower, 1 the upper, 0 neither
    flattest: int  # and which third of it changes least, with 0 for the middle
    peak: float | None  # its highest point, if that is a turn and clearly above both ends


def _turning_point(points: Sequence[Point], index: int) -> float:
    """The vertex of the parabola through that point and its neighbours; or the curve's end."""
    if index == len(points) - 1:
        return points[index][0]
    before, at, after = (math.log(point[1]) for point in points[index - 1 : index + 2])
    return points[index][0] + (points[1][0] - points[0][0]) * (before - after) / (2 * (before - 2 * at + after))


def _differ(points: Sequence[Point], covariance: Covariance, one: int, other: int, alpha: float) -> bool:
    variance = covariance[one][one] + covariance[other][other] - 2 * covariance[one][other]
    step = abs(math.log(points[one][1] / points[other][1]))
    return step >= NOTABLE and step**2 > critical_z(alpha) ** 2 * variance


def _course(points: Sequence[Point], covariance: Covariance, alpha: float) -> tuple[Stretch, ...]:
    stretches: list[Stretch] = []
    flat: list[float] = []  # the ratios at the turns of a flat stretch that is under way
    for rising, steps in itertools.groupby(itertools.pairwise(points), lambda step: step[1][1] > step[0][1]):
        run = list(steps)
        first, last = points.index(run[0][0]), points.index(run[-1][1])
        start, end, until = points[first][1], points[last][1], _turning_point(points, last)
        if abs(math.log(end / start)) >= NOTABLE:
            pairs = itertools.product((first, last), range(first, last + 1))
            imprecise = not any(_differ(points, covariance, *pair, alpha) for pair in pairs)
            stretches.append(Stretch(1 if rising else -1, until, imprecise, imprecise and not 0.5 < end / start < 2))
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
    ratios = [point[1] for point in points]
    band = min(NOTABLE / 2, math.log(max(ratios) / min(ratios)) / 20)  # a shallow curve needs a finer one
    for index, stretch in enumerate(stretches):
        if stretch.direction:
            continue
        start = stretches[index - 1].until if index else points[0][0]
        within = [i for i, point in enumerate(points) if start <= point[0] <= stretch.until]
        if not within:
            continue
        first, last = within[0], within[-1]
        level = math.log(points[(first + last) // 2][1])
        is_level = [abs(math.log(point[1]) - level) < band for point in points]
        while first > 0 and is_level[first - 1]:
            first -= 1
        while last < len(points) - 1 and is_level[last + 1]:
            last += 1
        if index and first:
            stretches[index - 1] = replace(stretches[index - 1], until=min(start, points[first][0]))
        if last < len(points) - 1:
            stretches[index] = replace(stretch, until=max(stretch.until, points[last][0]))
    return tuple(stretches)


def _peak(points: Sequence[Point], covariance: Covariance, alpha: float) -> float | None:
    top = max(range(len(points)), key=lambda index: points[index][1])
    is_clear = all(_differ(points, covariance, top, end, alpha) for end in (0, len(points) - 1))
    return _turning_point(points, top) if is_clear else None


def _thirds(points: Sequence[Point]) -> tuple[float, float, float]:
    """The mean change in the log ratio, from one point to the next, over each third of the range."""
    logs, third = [math.log(point[1]) for point in points], (len(points) - 1) // 3
    lower, upper = abs(logs[third] - logs[0]) / third, abs(logs[-1] - logs[-1 - third]) / third
    return lower, abs(logs[-1 - third] - logs[third]) / (len(logs) - 1 - 2 * third), upper


def curve(
    overall: Test | None, non_linearity: Test | None, points: Sequence[Point], covariance: Covariance, alpha: float
) -> Curve | None:
    """`points` are evenly spaced."""
    if overall is None or non_linearity is None or overall.p is None or non_linearity.p is None:
        return None
    course = _course(points, covariance, alpha) if all(0 < point[1] < math.inf for point in points) else ()
    lower, middle, upper = thirds = _thirds(points) if len(course) == 1 else (0, 0, 0)
    steeper = (upper > max(STEEPER * lower, middle)) - (lower > max(STEEPER * upper, middle))
    peak = _peak(points, covariance, alpha) if course else None
    varies, bends = holds(overall, alpha), holds(non_linearity, alpha)
    return Curve(overall, non_linearity, varies, bends, course, steeper, thirds.index(min(thirds)) - 1, peak)
