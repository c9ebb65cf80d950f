"""Counting onsets in calendar intervals. An onset is in seconds since 1970."""

import math
from typing import Literal, NamedTuple

import numpy as np

from reportgen.core.arrays import Flags, Integers

Unit = Literal["hour", "day", "week", "month", "year"]
_HOUR, _DAY = 3600, 86_400
_SECONDS = {"hour": _HOUR, "day": _DAY, "week": 7 * _DAY}
_FIRST_MONDAY = 4 * _DAY
_LEAST_STRAY_GAP = 14 * _DAY
_FEWEST_BINS = 7


class Bin(NamedTuple):
    """A size of interval. Intervals of it are numbered along the calendar."""

    unit: Unit
    width: int

    def number_of(self, onsets: Integers) -> Integers:
        if self.unit in _SECONDS:
            return (onsets - self._origin) // (self.width * _SECONDS[self.unit])
        months = onsets.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
        return (months + 1970 * 12) // self._months

    def start_of(self, numbers: Integers) -> Integers:
        if self.unit in _SECONDS:
            return numbers * (self.width * _SECONDS[self.unit]) + self._origin
        return (numbers * self._months - 1970 * 12).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)

    @property
    def _origin(self) -> int:
        return _FIRST_MONDAY if self.unit == "week" else 0

    @property
    def _months(self) -> int:
        return self.width * 12 if self.unit == "year" else self.width


_WIDTHS: dict[Unit, tuple[int, ...]] = {
    "hour": (1, 2, 3, 6, 12),
    "day": (1, 2),
    "week": (1,),
    "month": (1, 3),
    "year": (1, 5, 10, 25),
}


def choose_bin(first: int, last: int, cases: int, timed: bool) -> Bin:
    """The finest that does not spread the cases too thinly, or make bars too narrow to see."""
    most, ends = min(max(6 * math.sqrt(cases), 30), 110), np.array([first, last])
    sizes = [Bin(unit, width) for unit, widths in _WIDTHS.items() for width in widths if timed or unit != "hour"]
    return next((size for size in sizes if np.ptp(size.number_of(ends)) + 1 <= most), sizes[-1])


def histogram(onsets: Integers, cases: Integers, size: Bin) -> tuple[Integers, Integers]:
    """The edges and the counts, with at least one empty interval at each end to show where the cases stop."""
    numbers = size.number_of(onsets)
    spanned = int(np.ptp(numbers)) + 1
    margin = max(1, math.ceil((_FEWEST_BINS - spanned) / 2))
    start, counts = numbers.min() - margin, np.zeros(spanned + 2 * margin, dtype=np.int64)
    np.add.at(counts, numbers - start, cases)
    return size.start_of(start + np.arange(len(counts) + 1)), counts


def strays(onsets: Integers, cases: Integers) -> Flags:
    """The few at either end that a long gap cuts off from the rest, as a mistyped year would be."""
    times, place = np.unique(onsets, return_inverse=True)
    reached, total = np.bincount(place, cases).cumsum(), int(cases.sum())
    few = min(max(2, total // 20), total // 5)
    low, high = reached.searchsorted([few + 1, total - few])
    gaps = np.flatnonzero(np.diff(times) > max(3 * (times[high] - times[low]), _LEAST_STRAY_GAP))
    flags: Flags = (place <= gaps[gaps < low].max(initial=-1)) | (place > gaps[gaps >= high].min(initial=len(times)))
    return flags
