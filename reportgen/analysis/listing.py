"""The rows that an exposure's comparisons give: of all their methods, the one that the report uses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.analysis.comparisons import Comparison, ExposureResult, Stratified
from reportgen.analysis.estimates import (
    ADJUSTED,
    MATCHED,
    STRATIFIED,
    UNADJUSTED,
    Estimate,
    Place,
    Test,
    figures_of,
    tested,
)
from reportgen.analysis.levels import count_analyses, trend_from_counts
from reportgen.analysis.measures import ODDS_RATIO, RISK, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY, stratified_method
from reportgen.core import Interval, Measure, Significance, Table, association_test, risk_ratio
from reportgen.core.tables.risks import wilson_limits
from reportgen.core.values import undefined_interval
from reportgen.data.counts import People, Stratum, against_reference, pooled


def everyone(levels: Sequence[People]) -> People:
    return People(sum(level.cases for level in levels), sum(level.noncases for level in levels))


def estimate_row(
    place: Place, measure: str, method: str, interval: Interval, people: People, table: Table | None = None
) -> Estimate:
    figures = figures_of(interval)
    return Estimate(
        **place.coordinates, **figures, measure=measure, method=method, n=people.total, cases=people.cases, table=table
    )


def risk_row(place: Place, people: People, level: float) -> Estimate:
    interval = undefined_interval("the group is empty")
    if people.total:
        limits = wilson_limits(people.cases, people.noncases, level)
        interval = Interval(estimate=people.cases / people.total, p=None, **vars(limits))
    return estimate_row(place, RISK, "wilson", interval, people)


def comparison_rows(place: Place, exposure: ExposureResult, primary: str) -> Iterator[Estimate | Test]:
    for index, comparison in enumerate(exposure.comparisons, 1):
        own = replace(place, level=comparison.level)
        leading = UNADJUSTED if comparison.headline.analysis == "crude" else comparison.headline.analysis
        for row in _rows(own, exposure, index, primary):
            if isinstance(row, Estimate) and (row.model, row.measure, row.subgroup) == (leading, ODDS_RATIO, None):
                row = replace(row, leading=True)
            yield row
    if exposure.counts.scores is not None:
        for own, within_strata in count_analyses(place, exposure.counts):
            method = "mantel" if within_strata else "cochran-armitage"
            yield tested(own, "trend", method, *trend_from_counts(exposure.counts, within_strata))


def stratum_risk_ratios(place: Place, exposure: ExposureResult, level: float) -> Iterator[Estimate]:
    if exposure.counts.matched:
        return
    for index, comparison in enumerate(exposure.comparisons, 1):
        for stratum in exposure.counts.strata or ():
            table = against_reference(stratum.levels, index)
            own = replace(place, level=comparison.level, subgroup=_stratifier(exposure), subgroup_level=stratum.label)
            method, interval = _first_method(risk_ratio(table, level), association_test(table, "pearson"))
            yield estimate_row(own, RISK_RATIO, method, interval, everyone(stratum.levels), table)


def _stratifier(exposure: ExposureResult) -> str:
    return ", ".join(exposure.stratifier_columns or exposure.stratified_by or ["stratum"])


def _rows(place: Place, exposure: ExposureResult, index: int, primary: str) -> Iterator[Estimate | Test]:
    comparison = exposure.comparisons[index - 1]
    yield from _unadjusted(replace(place, model=UNADJUSTED), comparison, everyone(exposure.counts.levels), primary)
    if common := comparison.stratified:
        strata = exposure.counts.strata or ()
        own = replace(place, model=MATCHED if common.matched else STRATIFIED)
        yield from _common(own, common, strata, index, stratified_method(primary))
        if not common.matched:
            yield from _strata(replace(own, subgroup=_stratifier(exposure)), common, strata, primary)
    if model := comparison.adjusted:
        people = People(model.cases, model.n - model.cases)
        yield estimate_row(replace(place, model=ADJUSTED), ODDS_RATIO, "profile", model.intervals["profile"], people)


def _first_method(measure: Measure, test: Significance | None = None) -> tuple[str, Interval]:
    method, limits = next(iter(measure.intervals.items()))
    p, log10_p = (test.p, test.log10_p) if test and limits.lower is not None else (None, None)
    return method, Interval(estimate=measure.estimate, p=p, log10_p=log10_p, **vars(limits))


def _unadjusted(place: Place, comparison: Comparison, people: People, primary: str) -> Iterator[Estimate]:
    table = comparison.table
    yield estimate_row(place, ODDS_RATIO, primary, comparison.intervals[primary], people, table)
    # At no difference, the two score intervals invert these tests.
    for name, measure, test in (
        (RISK_RATIO, comparison.risk_ratio, "pearson"),
        (RISK_DIFFERENCE, comparison.risk_difference, "n-1"),
    ):
        if measure:
            yield estimate_row(place, name, *_first_method(measure, comparison.tests[test]), people, table)


def _common(place: Place, common: Stratified, strata: Sequence[Stratum], index: int, method: str) -> Iterator[Estimate]:
    levels = pooled(strata)
    people, table = everyone(levels), against_reference(levels, index) if levels else None
    yield estimate_row(place, ODDS_RATIO, method, common.intervals[method], people, table)
    for name, measure in ((RISK_RATIO, common.risk_ratio), (RISK_DIFFERENCE, common.risk_difference)):
        if measure:
            yield estimate_row(place, name, *_first_method(measure), people, table)


def _strata(place: Place, common: Stratified, strata: Sequence[Stratum], primary: str) -> Iterator[Estimate | Test]:
    for result, stratum in zip(common.strata, strata, strict=True):
        if result.interval:
            own = replace(place, model=UNADJUSTED, subgroup_level=result.label)
            yield estimate_row(own, ODDS_RATIO, primary, result.interval, everyone(stratum.levels), result.table)
    method = CONDITIONAL_HOMOGENEITY if CONDITIONAL_HOMOGENEITY in common.tests else "tarone"
    yield tested(place, "homogeneity", method, common.tests[method])
