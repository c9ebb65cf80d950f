"""Summaries of numbers. Each row stands for `people` people, who in a survey each carry the row's weight."""

import numpy as np

from reportgen.core.arrays import Floats, Integers

Quartiles = tuple[float, float, float]


def quartiles(numbers: Floats, people: Integers) -> Quartiles:
    """Hyndman and Fan's type 2: the inverse of the distribution function, averaged at its steps."""
    total = int(people.sum())
    quarters = np.array([1, 2, 3]) * total
    places = np.stack([(quarters - 1) // 4, quarters // 4])  # in a line of everyone, the two people to average
    if total <= 2 * len(people):  # then the line itself is quicker than sorting
        line = np.repeat(numbers, people)
        line.partition(np.unique(places))
        below, above = line[places]
    else:
        order = np.argsort(numbers)
        below, above = numbers[order[people[order].cumsum().searchsorted(places, "right")]]
    first, median, third = ((below + above) / 2).tolist()
    return first, median, third


def weighted_quartiles(numbers: Floats, mass: Floats) -> Quartiles:
    """The same definition, on the weighted distribution function."""
    order = np.argsort(numbers)
    reached = mass[order].cumsum()
    quarters = np.array([0.25, 0.5, 0.75]) * reached[-1]
    slack = 1e-11 * reached[-1]  # so that rounding in the sum does not decide whether a quarter is on a step
    below, above = (numbers[order[reached.searchsorted(quarters + shift)]] for shift in (-slack, slack))
    first, median, third = ((below + above) / 2).tolist()
    return first, median, third


def mean_and_variance(numbers: Floats, mass: Floats, size: int) -> tuple[float, float]:
    """Of `size` people, at least two. With equal weights the variance is the usual one, on n − 1."""
    total, origin = mass.sum(), numbers[0]  # measured from one of them, equal numbers have no variance at all
    shifted = numbers - origin
    centre = (mass * shifted).sum() / total
    return float(origin + centre), float((mass * (shifted - centre) ** 2).sum() / total * size / (size - 1))


def mid_ranks(numbers: Floats, mass: Floats) -> Floats:
    """As a share of the total: all that lies below each number, and half of what ties with it."""
    place = np.unique(numbers, return_inverse=True)[1]
    tied = np.bincount(place, mass)
    ranks: Floats = ((tied.cumsum() - tied / 2) / tied.sum())[place]
    return ranks
