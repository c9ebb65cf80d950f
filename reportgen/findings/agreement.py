"""Whether the choice of interval method changes a conclusion."""

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.analysis.comparisons import Comparison
from reportgen.core import INTERVAL_METHODS, Interval


@dataclass(frozen=True)
class Agreement:
    including: tuple[str, ...]  # the recommended methods whose intervals include 1
    excluding: tuple[str, ...]
    not_recommended: int
    undefined: int
    is_unanimous: bool  # those that are not recommended included

    @property
    def split(self) -> bool:
        return bool(self.including and self.excluding)

    def tells_the_same_as(self, other: "Agreement") -> bool:
        return self is other or not (self.split or other.split or bool(self.including) != bool(other.including))


def is_recommended(method: str) -> bool:
    """Stratified and regression methods, which are not in the catalogue, all are."""
    return method not in INTERVAL_METHODS or INTERVAL_METHODS[method].recommended


def _agreement(intervals: Mapping[str, Interval]) -> Agreement:
    directions = {method: interval.direction for method, interval in intervals.items() if is_recommended(method)}
    return Agreement(
        tuple(method for method, direction in directions.items() if direction == 0),
        tuple(method for method, direction in directions.items() if direction),
        not_recommended=len(intervals) - len(directions),
        undefined=list(directions.values()).count(None),
        is_unanimous=len({interval.direction for interval in intervals.values()}) == 1,
    )


def agreements(comparison: Comparison) -> dict[str, Agreement]:
    """For each analysis, under the name that a headline gives it."""
    found = {"crude": _agreement(comparison.intervals)}
    if common := comparison.stratified:
        found["matched" if common.matched else "stratified"] = _agreement(common.intervals)
    if comparison.adjusted:
        found["adjusted"] = _agreement(comparison.adjusted.intervals)
    return found
