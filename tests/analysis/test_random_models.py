"""What must hold for any spec, whichever keys it crosses."""

import math
import warnings
from collections import Counter
from pathlib import Path

import pytest

from reportgen.analysis.estimates import Estimate
from reportgen.analysis.measures import MEASURES
from reportgen.analysis.recomputing import recompute
from reportgen.analysis.serialise import dumps, load_results
from reportgen.analysis.study import analyse
from reportgen.audit.compare import differences
from reportgen.data.gather import gather
from reportgen.errors import InputError
from reportgen.spec import load
from tests.random_models import random_spec


def check_row(row):
    if not isinstance(row, Estimate):
        assert row.reason if row.p is None else 0 <= row.p <= 1, row
        return
    assert 0 <= row.cases <= row.n, row
    assert row.p is None or 0 <= row.p <= 1, row
    assert row.p_adjusted is None or (row.leading and row.p <= row.p_adjusted * (1 + 1e-9) and row.p_adjusted <= 1), row
    if None in (row.estimate, row.lower, row.upper):
        assert row.reason, row
        return
    assert not any(map(math.isnan, (row.estimate, row.lower, row.upper))), row
    assert row.lower <= row.estimate <= row.upper and row.lower < row.upper, row
    lowest, highest = {"risk": (0, 1), "risk-difference": (-1, 1)}.get(row.measure, (-math.inf, math.inf))
    lowest = 0 if MEASURES[row.measure].scale == "ratio" else lowest
    assert lowest <= row.lower and row.upper <= highest, row


def check_leading(results):
    for own in (results, *(further.results for further in results.further_outcomes or ())):
        wanted = Counter()
        for exposure in own.exposures:
            levels = [comparison.level for comparison in exposure.comparisons]
            if exposure.continuous:
                levels = [f"{value:.12g}" for value in exposure.continuous.at or ()] or [None]
            wanted.update((exposure.id, level) for level in levels)
        leading = [row for row in results.estimates if row.leading and row.outcome == own.outcome_id]
        assert Counter((row.exposure, row.level) for row in leading) == wanted
        assert {(row.measure, row.subgroup, row.sensitivity) for row in leading} <= {(results.measure, None, None)}


def check_sensitivity(results, study):
    """Each analysis answers for every comparison that it can repeat, if only with a reason."""
    columns = {exposure.key for exposure in study.exposures if exposure.column}
    wanted = {
        (row.exposure, row.level)
        for row in results.estimates
        if row.leading and row.outcome == results.outcome_id and row.exposure in columns
    }
    for change in results.sensitivity or ():
        rows = [row for row in results.estimates if (row.sensitivity, row.measure) == (change.id, results.measure)]
        assert wanted <= {(row.exposure, row.level) for row in rows}, change.id


def check(spec):
    """Returns the refusal, if there is one."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            data = gather(load(spec))
        except InputError as error:
            assert all(";" in problem.message for problem in error.problems), "a cause, then a remedy"
            return str(error)
        results = analyse(data.study, data)
        stored = load_results(dumps(results), Path("results.json"))
        assert differences(results, stored) == []
        assert differences(stored, recompute(stored)) == []
    for rows in (results.estimates, results.tests, results.models):
        assert [key for key, count in Counter(row.key for row in rows).items() if count > 1] == []
    for row in results.rows():
        check_row(row)
    check_leading(results)
    check_sensitivity(results, data.study)
    return None


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_a_spec_is_refused_with_a_reason_or_gives_sound_rows(first, tmp_path):
    refusals = [check(random_spec(seed, tmp_path)) for seed in range(first, first + 20)]
    assert refusals.count(None) >= 15
