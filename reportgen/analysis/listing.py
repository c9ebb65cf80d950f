"""The rows that follow from an exposure's counts: of all the methods, the one that the report uses."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.analysis.comparisons import ExposureResult, Stratified
from reportgen.analysis.estimates import MATCHED, SAME_PEOPLE, STRATIFIED, Estimate, Place, Test, estimate_row, tested
from reportgen.analysis.fractions import fraction_rows
from reportgen.analysis.levels import count_analyses, rows_from_counts, trend_from_counts
from reportgen.analysis.measures import ODDS_RATIO, RISK, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.settings import Settings
from reportgen.analysis.stratified import homogeneity_of, stratified_method, without_strata
from reportgen.core import Interval, Measure, Table, association_test, odds_ratio_interval, risk_difference, risk_ratio
from reportgen.core.strata.large_sample import Strata, mantel_haenszel_risks
from reportgen.core.tables.risks import wilson_limits
from reportgen.core.values import chi_square_test, critical_z, undefined_interval
from reportgen.data.counts import People, Stratum, against_reference, everyone, pooled


def risk_row(place: Place, people: People, level: float) -> Estimate:
    interval = undefined_interval("the group is empty")
    if people.total:
        limits = wilson_limits(people.cases, people.noncases, level)
        interval = Interval(estimate=people.cases / people.total, p=None, **vars(limits))
    return estimate_row(place, RISK, "wilson", interval, people)


def table_rows(
    place: Place, table: Table, people: People, settings: Settings, differences: bool = True
) -> Iterator[Estimate]:
    primary = settings.methods[0]
    yield estimate_row(place, ODDS_RATIO, primary, odds_ratio_interval(table, primary, settings.level), people, table)
    # At no difference, the two score intervals invert these tests.
    scores = [(RISK_RATIO, risk_ratio, "pearson"), (RISK_DIFFERENCE, risk_difference, "n-1")]
    for name, compute, test_name in scores[: 1 + differences] if settings.has_risks else ():
        measure, test = compute(table, settings.level), association_test(table, test_name)
        method, limits = next(iter(measure.intervals.items()))
        interval = Interval(estimate=measure.estimate, p=test.p, log10_p=test.log10_p, **vars(limits))
        yield estimate_row(place, name, method, interval, people, table)


def _with_z_test(name: str, measure: Measure, alpha: float) -> Interval:
    """A Mantel–Haenszel interval is symmetric, so its width gives its own test."""
    limits, value = measure.intervals["mantel-haenszel"], measure.estimate
    if value is None or limits.upper is None or math.isinf(limits.upper):
        return Interval(estimate=value, p=None, **vars(limits))
    centre, reach = (
        (math.log(value), math.log(limits.upper / value)) if name == RISK_RATIO else (value, limits.upper - value)
    )
    test = chi_square_test((critical_z(alpha) * centre / reach) ** 2)
    interval = Interval(estimate=value, p=test.p, log10_p=test.log10_p, **vars(limits))
    # In a small study the limits of a difference can pass what is possible.
    return (
        interval if name == RISK_RATIO else replace(interval, lower=max(value - reach, -1), upper=min(limits.upper, 1))
    )


def _pooled_risks(
    place: Place, measures: Sequence[Measure | None], people: People, table: Table | None, alpha: float
) -> Iterator[Estimate]:
    for name, measure in zip((RISK_RATIO, RISK_DIFFERENCE), measures, strict=True):
        if measure:
            yield estimate_row(place, name, "mantel-haenszel", _with_z_test(name, measure, alpha), people, table)


def common_rows(
    place: Place, common: Stratified, strata: Sequence[Stratum], index: int, settings: Settings
) -> Iterator[Estimate]:
    levels, method = pooled(strata), stratified_method(settings.methods[0])
    people, table = everyone(levels), against_reference(levels, index) if levels else None
    yield estimate_row(place, ODDS_RATIO, method, common.intervals[method], people, table)
    yield from _pooled_risks(place, (common.risk_ratio, common.risk_difference), people, table, settings.alpha)


def counted_rows(place: Place, exposure: ExposureResult, settings: Settings) -> Iterator[Estimate | Test]:
    counts = exposure.counts
    for index, comparison in enumerate(exposure.comparisons, 1):
        own = replace(place, level=comparison.level)
        rows = list(table_rows(own, comparison.table, everyone(counts.levels), settings))
        if common := comparison.stratified:
            within = replace(own, model=MATCHED if common.matched else STRATIFIED)
            rows += common_rows(within, common, exposure.all_strata, index, settings)
        yield from rows
        for row in rows if settings.attributable else ():
            yield from fraction_rows(
                row, row.table.exposed_cases / row.cases if row.table and row.cases else 0, settings
            )
        if common and not common.matched:
            yield from _strata(replace(own, subgroup=stratifier_name(exposure)), exposure, common, index, settings)
    if settings.has_risks:
        for label, people in zip(counts.level_labels or ("unexposed", "exposed"), counts.levels, strict=True):
            yield risk_row(replace(place, level=label), people, settings.level)
    for own, within_strata in count_analyses(place, counts) if counts.scores is not None else ():
        yield tested(
            own, "trend", "mantel" if within_strata else "cochran-armitage", *trend_from_counts(counts, within_strata)
        )
    yield from rows_from_counts(place, counts, settings)


def stratifier_name(exposure: ExposureResult) -> str:
    return ", ".join(exposure.stratifier_columns or exposure.stratified_by or ["stratum"])


def _strata(
    place: Place, exposure: ExposureResult, common: Stratified, index: int, settings: Settings
) -> Iterator[Estimate | Test]:
    for stratum in exposure.counts.strata or ():
        own, table = replace(place, subgroup_level=stratum.label), against_reference(stratum.levels, index)
        yield from table_rows(own, table, everyone(stratum.levels), settings, settings.measure == RISK_DIFFERENCE)
    yield tested(replace(place, model=STRATIFIED), "homogeneity", *homogeneity_of(common, settings.scale))


def rows_without_strata(place: Place, exposure: ExposureResult, index: int, settings: Settings) -> Iterator[Estimate]:
    """The stratified estimators, on everyone in the strata as one table."""
    comparison, levels = exposure.comparisons[index - 1], pooled(exposure.all_strata)
    if not (comparison.stratified and levels):
        return
    place, people = replace(place, level=comparison.level, model=SAME_PEOPLE), everyone(levels)
    table, method = against_reference(levels, index), stratified_method(settings.methods[0])
    interval = without_strata(table, method, settings.alpha, comparison.stratified.exact_moments)
    yield estimate_row(place, ODDS_RATIO, method, interval, people, table)
    if settings.models_risks:
        measures = mantel_haenszel_risks(Strata([(table, 1)]), settings.alpha)
        yield from _pooled_risks(place, measures, people, table, settings.alpha)
