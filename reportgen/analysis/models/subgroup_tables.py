"""Subgroups of an analysis that needs no regression: each has its own tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.comparisons import Stratified
from reportgen.analysis.estimates import Estimate, Place, Test, tested
from reportgen.analysis.listing import common_rows, table_rows
from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.models.forms import Form
from reportgen.analysis.models.sample import Sample
from reportgen.analysis.settings import Settings
from reportgen.analysis.stratified import stratified
from reportgen.core import Significance
from reportgen.core.values import chi_square_test, critical_z, undefined_test
from reportgen.data.counts import Stratum


def _subgroups(place: Place, sample: Sample, labels: Sequence[str]) -> Iterator[tuple[Place, Sample]]:
    for group, label in enumerate(labels):
        yield replace(place, subgroup_level=label), sample.where(np.asarray(sample.data.groups) == group)


def own_tables(
    place: Place, form: Form, sample: Sample, labels: Sequence[str], settings: Settings
) -> Iterator[Estimate]:
    for own, members in _subgroups(place, sample, labels):
        for index, level in enumerate(form.labels[1:], 1):
            yield from table_rows(replace(own, level=level), members.table(index), members.people, settings)


def within_strata(
    place: Place, form: Form, sample: Sample, labels: Sequence[str], settings: Settings
) -> Iterator[Estimate | Test]:
    """The stratified analysis in each subgroup. The subgroups share no one, so their estimates are independent."""
    commons = []
    for own, members in _subgroups(place, sample, labels):
        codes = np.asarray(members.data.sets)
        parts = (members.where(codes == code) for code in np.unique(codes))
        strata = [Stratum(tuple(map(part.at_level, range(len(form.labels))))) for part in parts]
        for index, level in enumerate(form.labels[1:], 1):
            commons.append(stratified(strata, index, False, settings.methods[0], settings.level, settings.has_risks))
            yield from common_rows(replace(own, level=level), commons[-1], strata, index, settings)
    test = undefined_test("the stratified analysis has no such test for an exposure of several levels")
    yield tested(place, "interaction", "cochran-q", test if form.width > 1 else _cochran_q(commons, settings))


def _mantel_haenszel(common: Stratified, scale: str) -> tuple[float, float] | None:
    """The estimate and its upper limit, as logarithms for a ratio."""
    if scale == ODDS_RATIO:
        value, upper = common.mantel_haenszel, common.intervals["mantel-haenszel"].upper
    else:
        measure = common.risk_ratio if scale == RISK_RATIO else common.risk_difference
        assert measure
        value, upper = measure.estimate, measure.intervals["mantel-haenszel"].upper
    if value is None or upper is None or math.isinf(upper) or upper <= value:
        return None
    return (value, upper) if scale == RISK_DIFFERENCE else (math.log(value), math.log(upper))


def _cochran_q(commons: Sequence[Stratified], settings: Settings) -> Significance:
    """Of the Mantel–Haenszel estimates whichever interval is shown, since only their widths give standard errors."""
    found = [pair for common in commons if (pair := _mantel_haenszel(common, settings.scale))]
    if len(found) < 2:
        return undefined_test("fewer than two subgroups had enough data for an interval with two finite limits")
    values, uppers = np.array(found).T
    weights = (critical_z(settings.alpha) / (uppers - values)) ** 2
    statistic = float(weights @ (values - np.average(values, weights=weights)) ** 2)
    return chi_square_test(statistic if statistic > 1e-18 else 0.0, len(values) - 1)
