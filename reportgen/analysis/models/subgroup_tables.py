"""Subgroups of an analysis that needs no regression: each has its own tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.estimates import Estimate, Place, Test, tested
from reportgen.analysis.listing import common_rows, table_rows
from reportgen.analysis.measures import MEASURES, RISK_DIFFERENCE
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
    measure = RISK_DIFFERENCE if settings.measure == RISK_DIFFERENCE else settings.ratio
    found: list[Estimate] = []
    for own, members in _subgroups(place, sample, labels):
        codes = np.asarray(members.data.sets)
        parts = (members.where(codes == code) for code in np.unique(codes))
        strata = [Stratum(tuple(map(part.at_level, range(len(form.labels))))) for part in parts]
        for index, level in enumerate(form.labels[1:], 1):
            common = stratified(strata, index, False, settings.methods[0], settings.level, settings.has_risks)
            found += common_rows(replace(own, level=level), common, strata, index, settings)
    yield from found
    if form.width > 1:
        yield tested(place, "interaction", "cochran-q", undefined_test("several levels need a model; use adjust_for"))
    else:
        yield tested(
            place, "interaction", "cochran-q", _cochran_q([r for r in found if r.measure == measure], settings)
        )


def _cochran_q(rows: Sequence[Estimate], settings: Settings) -> Significance:
    """With each standard error taken from the width of its interval."""
    values, weights = [], []
    for row in rows:
        if row.estimate is None or row.lower is None or row.upper is None or math.isinf(row.upper):
            continue
        figures = [row.estimate, row.lower, row.upper]
        if MEASURES[row.measure].scale == "ratio":
            if not row.lower:
                continue
            figures = [math.log(figure) for figure in figures]
        values.append(figures[0])
        weights.append((2 * critical_z(settings.alpha) / (figures[2] - figures[1])) ** 2)
    if len(values) < 2:
        return undefined_test("fewer than two subgroups have a bounded interval")
    gaps = np.array(values) - np.average(values, weights=weights)
    return chi_square_test(float(np.array(weights) @ gaps**2), len(values) - 1)
