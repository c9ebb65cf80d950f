"""Finding the people whose outcome a logistic model predicts perfectly, by Konis's linear program."""

import math

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.matrices import rows_where, side_by_side
from reportgen.core.models.conditional import Conditional
from reportgen.core.models.likelihoods import Ordinary

_TIE = 1e-9
_CONSTRAINTS_AT_ONCE = 1000


def predicted_rows(design: Floats, cases: Integers, noncases: Integers, sets: Integers | None) -> Flags:
    """One direction need not reach every such row, so the search repeats on those that remain."""
    predicted = np.zeros(len(design), dtype=np.bool_)
    while not predicted.all():
        rows = np.flatnonzero(~predicted)
        rest = rows_where(design, ~predicted), cases[rows], noncases[rows], None if sets is None else sets[rows]
        found = _along_one_direction(*rest)
        if not found.any():
            break
        predicted[rows[found]] = True
    return predicted


def _along_one_direction(design: Floats, cases: Integers, noncases: Integers, sets: Integers | None) -> Flags:
    if sets is None:
        design = side_by_side([design, np.ones(len(design))])
        found: Flags = np.abs(design @ _endless_ascent(Ordinary(design, cases, noncases).contrasts())) > _TIE
        return found
    scores = design @ _endless_ascent(Conditional(design, cases, noncases, sets).contrasts())
    # A case is certain if it outscores every non-case of its set, and likewise the other way round.
    member_of = np.unique(sets, return_inverse=True)[1]
    lowest_case, highest_noncase = np.full(len(design), np.inf), np.full(len(design), -np.inf)
    np.minimum.at(lowest_case, member_of[cases > 0], scores[cases > 0])
    np.maximum.at(highest_noncase, member_of[noncases > 0], scores[noncases > 0])
    lead: Floats = np.where(cases > 0, scores - highest_noncase[member_of], lowest_case[member_of] - scores)
    return lead > _TIE


def _endless_ascent(contrasts: Floats) -> Floats:
    """A direction in which the likelihood rises for ever, or zeros.

    Few of the constraints decide the answer, so the program starts with a sample and takes in those that it breaks.
    """
    from scipy.optimize import linprog

    if len(contrasts) <= _CONSTRAINTS_AT_ONCE:
        contrasts = np.unique(contrasts, axis=0)
    rise, nowhere = contrasts.sum(axis=0), np.zeros(contrasts.shape[1])
    imposed = np.zeros(len(contrasts), dtype=np.bool_)
    imposed[:: math.ceil(len(contrasts) / _CONSTRAINTS_AT_ONCE)] = True
    while True:
        rows = np.unique(contrasts[imposed], axis=0)
        found = linprog(-rise, A_ub=-rows, b_ub=np.zeros(len(rows)), bounds=(-1, 1))
        if found.x is None or found.fun is None or found.fun > -1e-6:
            return nowhere
        direction = np.asarray(found.x, dtype=np.float64)
        margins = contrasts @ direction
        broken = np.flatnonzero((margins <= -_TIE / 10) & ~imposed)
        if not len(broken):
            # The solver lets a constraint slip a little, which must not pass an overlap off as separation.
            return direction if margins.min() > -_TIE / 10 else nowhere
        # From the worst to the least, since the worst alone may all be one row repeated.
        imposed[broken[np.argsort(margins[broken])[:: math.ceil(len(broken) / _CONSTRAINTS_AT_ONCE)]]] = True
