"""Restricted cubic splines, which are straight beyond their outer knots."""

from collections.abc import Sequence

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.matrices import side_by_side

# Harrell's quantiles, by the number of knots.
KNOT_QUANTILES = {
    3: (0.1, 0.5, 0.9),
    4: (0.05, 0.35, 0.65, 0.95),
    5: (0.05, 0.275, 0.5, 0.725, 0.95),
    6: (0.05, 0.23, 0.41, 0.59, 0.77, 0.95),
    7: (0.025, 0.1833, 0.3417, 0.5, 0.6583, 0.8167, 0.975),
}


def quantiles(values: Floats, copies: Integers, shares: Sequence[float]) -> tuple[float, ...]:
    """Interpolated between order statistics (type 7 in R), with each value repeated `copies` times."""
    order = np.argsort(values, kind="stable")
    ranked, reached = values[order], copies[order].cumsum()
    positions = np.array(shares) * (reached[-1] - 1)
    below, above = (ranked[reached.searchsorted(ranks, "right")] for ranks in (np.floor(positions), np.ceil(positions)))
    return tuple(float(f"{value:.12g}") for value in below + (above - below) * (positions % 1))


def spline_basis(values: Floats, knots: Sequence[float]) -> Floats:
    """The values themselves, then a column for each knot but the last two."""
    *inner, before_last, last = knots
    if len(set(knots)) < len(knots):  # no spline has such knots, and no fit will accept these columns
        return np.column_stack([values, np.zeros((len(values), len(inner)))])
    span = last - knots[0]

    def beyond(knot: float) -> Floats:
        distance: Floats = np.maximum((values - knot) / span, 0)
        return distance * distance * distance

    def column(knot: float) -> Floats:
        tail = beyond(before_last) * (last - knot) - beyond(last) * (before_last - knot)
        return beyond(knot) - tail / (last - before_last)

    return side_by_side([values, *map(column, inner)])
