"""Finding the people whose outcome a logistic model predicts perfectly, by Konis's linear program."""

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.models.likelihoods import logistic_likelihood

_TIE = 1e-9


def predicted_rows(design: Floats, cases: Integers, noncases: Integers, sets: Integers | None) -> Flags:
    """One direction need not reach every such row, so the search repeats on those that remain."""
    predicted = np.zeros(len(design), dtype=np.bool_)
    while not predicted.all():
        rows = np.flatnonzero(~predicted)
        found = _along_one_direction(design[rows], cases[rows], noncases[rows], None if sets is None else sets[rows])
        if not found.any():
            break
        predicted[rows[found]] = True
    return predicted


def _along_one_direction(design: Floats, cases: Integers, noncases: Integers, sets: Integers | None) -> Flags:
    direction = _endless_ascent(logistic_likelihood(design, cases, noncases, sets)[0].contrasts())
    scores = design @ direction[: design.shape[1]]
    if sets is None:
        found: Flags = np.abs(scores + direction[-1]) > _TIE
        return found
    # A case is certain if it outscores every non-case of its set, and likewise the other way round.
    member_of = np.unique(sets, return_inverse=True)[1]
    lowest_case, highest_noncase = np.full(len(design), np.inf), np.full(len(design), -np.inf)
    np.minimum.at(lowest_case, member_of[cases > 0], scores[cases > 0])
    np.maximum.at(highest_noncase, member_of[noncases > 0], scores[noncases > 0])
    lead: Floats = np.where(cases > 0, scores - highest_noncase[member_of], lowest_case[member_of] - scores)
    return lead > _TIE


def _endless_ascent(contrasts: Floats) -> Floats:
    """A direction in which the likelihood rises for ever, or zeros."""
    from scipy.optimize import linprog

    rows, nowhere = np.unique(contrasts, axis=0), np.zeros(contrasts.shape[1])
    found = linprog(-rows.sum(axis=0), A_ub=-rows, b_ub=np.zeros(len(rows)), bounds=(-1, 1))
    if found.x is None or found.fun is None or found.fun > -1e-6:
        return nowhere
    # The solver lets a constraint slip a little, which must not pass an overlap off as separation.
    direction = np.asarray(found.x, dtype=np.float64)
    return direction if (rows @ direction).min() > -_TIE / 10 else nowhere
