"""An exposure's levels taken together: the overall test, the trend, and departure from it."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np

from reportgen.analysis.estimates import (
    ALL_LEVELS,
    MATCHED,
    STRATIFIED,
    UNADJUSTED,
    Estimate,
    Place,
    Test,
    estimate_row,
    tested,
)
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.analysis.settings import Settings
from reportgen.core import Interval, Significance
from reportgen.core.arrays import Floats
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.core.models.robust import RobustFit
from reportgen.core.models.sampling import Sampling
from reportgen.core.strata.levels import LevelsFit
from reportgen.core.strata.trend import trend_test
from reportgen.core.values import undefined_interval, undefined_test
from reportgen.data.counts import Counts, Stratum, everyone, pooled

LIKELIHOOD_RATIO = "likelihood-ratio"
_REASONS = {
    "separation": "the levels predicted the outcome perfectly",
    "non-convergence": "the fit did not converge",
}
_TOO_FEW = "cases and non-cases cannot be compared across enough levels"


class Fit(Protocol):
    def intervals(self, column: int, alpha: float) -> dict[str, Interval]: ...

    def test(self, columns: Collection[int]) -> Significance: ...


# Fits a model in which each level has one row of the given matrix; those columns come first in the fit.
Fitter = Callable[[Floats], Fit]


def level_tests(place: Place, fitter: Fitter, method: str, counts: Counts, present: Sequence[int]) -> Iterator[Test]:
    """For three levels or more, of which those `present` hold someone."""
    if len(counts.levels) < 3:
        return
    separate = np.eye(len(counts.levels))[:, present[1:]]
    yield tested(place, "overall", method, _test(fitter, separate, 0))
    if counts.scores is not None:
        # The same model, written as a line and the departures from it.
        around_line = np.column_stack([counts.scores, separate[:, 1:]])
        yield tested(place, "non-linearity", method, _test(fitter, around_line, 1))


def _test(fitter: Fitter, design: Floats, first: int) -> Significance:
    if design.shape[1] <= first:
        return undefined_test(_TOO_FEW)
    try:
        return fitter(design).test(range(first, design.shape[1]))
    except FitError as error:
        return undefined_test(_REASONS.get(error.kind, _TOO_FEW))


def trend_from_counts(counts: Counts, within_strata: bool) -> tuple[Significance, int]:
    strata = (counts.strata or ()) if within_strata else (Stratum(counts.levels),)
    tables = [([(level.cases, level.noncases) for level in row.levels], row.copies) for row in strata]
    return trend_test(tables, counts.scores or (), stratified=within_strata)


def count_analyses(place: Place, counts: Counts) -> Iterator[tuple[Place, bool]]:
    """Each analysis that the counts allow, and whether it is within strata."""
    yield replace(place, model=UNADJUSTED), False
    if counts.strata is not None:
        yield replace(place, model=MATCHED if counts.matched else STRATIFIED), True


def rows_from_counts(place: Place, counts: Counts, settings: Settings) -> Iterator[Estimate | Test]:
    """The slopes and tests, without adjustment and within any strata. Within strata, they are of odds."""
    if counts.scores is None and len(counts.levels) < 3:
        return
    for own, within_strata in count_analyses(place, counts):
        strata = (counts.strata or ()) if within_strata else (Stratum(counts.levels),)
        ratio = ODDS_RATIO if within_strata else settings.ratio_of_tests
        interval_method, test_method = (
            ("profile", LIKELIHOOD_RATIO) if ratio == ODDS_RATIO else ("modified-poisson", "wald")
        )
        fitter, present = _fitter(strata, within_strata, ratio)
        yield from level_tests(own, fitter, test_method, counts, present)
        if counts.scores is not None:
            slope = _slope(fitter, counts.scores, settings.alpha) if present else undefined_interval(_TOO_FEW)
            yield replace(estimate_row(own, ratio, interval_method, slope, everyone(pooled(strata))), per=1.0)


def all_levels_rows(place: Place, counts: Counts, pairwise: Sequence[Estimate], alpha: float) -> Iterator[Estimate]:
    """Where they are all finite, as they can be although a level's own estimate is not."""
    if len(counts.levels) < 3 or any(row.estimate is None for row in pairwise):
        return
    strata = counts.strata or ()
    try:
        fit = _fitter(strata, True, ODDS_RATIO)[0](np.eye(len(counts.levels))[:, 1:])
        intervals = [fit.intervals(column, alpha)["profile"] for column in range(len(pairwise))]
    except FitError:
        return
    if not all(0 < (interval.estimate or 0) < math.inf for interval in intervals):
        return
    for row, interval in zip(pairwise, intervals, strict=True):
        own = replace(place, level=row.level, model=ALL_LEVELS)
        yield estimate_row(own, ODDS_RATIO, "profile", interval, everyone(pooled(strata)))


def _slope(fitter: Fitter, scores: Sequence[float], alpha: float) -> Interval:
    try:
        return next(iter(fitter(np.array(scores)[:, None]).intervals(0, alpha).values()))
    except FitError as error:
        return undefined_interval(_REASONS.get(error.kind, _TOO_FEW))


def _fitter(strata: Sequence[Stratum], conditional: bool, ratio: str) -> tuple[Fitter, list[int]]:
    """With the levels that hold someone in a stratum that has both outcomes."""
    useful = [s for s in strata if any(v.cases for v in s.levels) and any(v.noncases for v in s.levels)]
    cases = np.array([[level.cases for level in stratum.levels] for stratum in useful], dtype=np.int64)
    noncases = np.array([[level.noncases for level in stratum.levels] for stratum in useful], dtype=np.int64)
    present = np.flatnonzero((cases + noncases).sum(axis=0)).tolist()
    if conditional:
        copies = np.array([stratum.copies for stratum in useful], dtype=np.int64)
        return partial(LevelsFit, cases=cases, noncases=noncases, copies=copies), present

    def ordinary(design: Floats) -> Fit:
        rows = design[present], [""] * design.shape[1], cases[0, present], noncases[0, present]
        return LogisticFit(*rows) if ratio == ODDS_RATIO else RobustFit(*rows, Sampling(), log_link=True)

    return ordinary, present
