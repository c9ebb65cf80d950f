"""results.csv: the flat lists, and after them whatever else the comparison of methods holds."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import (
    ALL_LEVELS,
    MATCHED,
    SAME_PEOPLE,
    STRATIFIED,
    UNADJUSTED,
    Estimate,
    Test,
    figures_of,
)
from reportgen.core import Interval, Measure, Significance, Table


class TidyRow(NamedTuple):
    exposure: str
    label: str
    level: str | None = None
    reference: str | None = None
    analysis: str = "crude"
    stratum: str | None = None
    measure: str = "odds_ratio"
    method: str = ""
    headline: bool = False
    estimate: float | None = None
    lower: float | None = None
    upper: float | None = None
    confidence_level: float | None = None
    statistic: float | None = None
    p: float | None = None
    log10_p: float | None = None
    n: int | None = None
    exposed_cases: int | None = None
    exposed_noncases: int | None = None
    unexposed_cases: int | None = None
    unexposed_noncases: int | None = None
    reason: str | None = None
    outcome: str | None = None
    model: str | None = None  # only on the rows of the flat lists
    subgroup: str | None = None
    sensitivity: str | None = None
    per: float | None = None
    p_adjusted: float | None = None
    cases: int | None = None
    df: int | None = None


_ANALYSES = {
    UNADJUSTED: "crude",
    SAME_PEOPLE: "same_people",
    ALL_LEVELS: "all_levels",
    STRATIFIED: STRATIFIED,
    MATCHED: MATCHED,
}


def tidy_rows(
    rows: Iterable[Estimate | Test], exposures: Sequence[ExposureResult], outcome: str | None, confidence_level: float
) -> Iterator[TidyRow]:
    own: defaultdict[str | None, list[Estimate | Test]] = defaultdict(list)
    for row in rows:
        own[row.exposure].append(row)
    study = TidyRow("", "", outcome=outcome, confidence_level=confidence_level)
    for exposure in exposures:
        base = study._replace(exposure=exposure.id, label=exposure.label)
        listed = [_listed(base, row, exposure) for row in own[exposure.id]]
        yield from listed
        primary = (row for row in listed if row.outcome == outcome and not (row.sensitivity or row.stratum))
        given = {(row.level, row.analysis, row.measure, row.method) for row in primary}
        for comparison in exposure.comparisons:
            others = _every_method(base._replace(level=comparison.level, reference=comparison.reference), comparison)
            yield from (row for row in others if (row.level, row.analysis, row.measure, row.method) not in given)
    yield from (_listed(study, row, None) for row in own[None])


def _listed(base: TidyRow, row: Estimate | Test, exposure: ExposureResult | None) -> TidyRow:
    comparison = next((c for c in exposure.comparisons if c.level == row.level), None) if exposure else None
    tidy = base._replace(
        outcome=row.outcome,
        level=row.level,
        reference=comparison.reference if comparison else None,
        analysis="stratum" if row.subgroup_level else _ANALYSES.get(row.model, "adjusted"),
        sensitivity=row.sensitivity,
        model=row.model,
        subgroup=row.subgroup,
        stratum=row.subgroup_level,
        method=row.method,
        p=row.p,
        log10_p=row.log10_p,
        reason=row.reason,
    )
    if isinstance(row, Test):
        within = comparison.stratified if comparison else None
        measure = "test" if row.kind == "homogeneity" else row.kind.replace("-", "_")
        n = within.n if within else None
        return tidy._replace(measure=measure, confidence_level=None, statistic=row.statistic, df=row.df, n=n)
    measure = row.measure.replace("-", "_") + ("_slope" if row.per else "")
    tidy = tidy._replace(measure=measure, headline=row.leading, per=row.per, n=row.n, cases=row.cases)
    tidy = tidy._replace(estimate=row.estimate, lower=row.lower, upper=row.upper, p_adjusted=row.p_adjusted)
    if row.table is None or (row.model not in _ANALYSES and not row.subgroup):
        return tidy
    # Here n counts the two levels compared, as it does on the other methods' rows.
    counted = _with_counts(tidy, row.table) if row.model == UNADJUSTED else tidy._replace(n=row.table.total)
    return counted._replace(cases=row.table.margins[2])


def _every_method(base: TidyRow, comparison: Comparison) -> Iterator[TidyRow]:
    crude = _with_counts(base, comparison.table)
    yield from _intervals(crude, comparison.intervals)
    yield from _risks(crude, comparison.risk_ratio, comparison.risk_difference)
    yield from _tests(crude, comparison.tests)
    if turned := comparison.other_way_round:
        yield from _risks(crude._replace(analysis="other_way_round"), turned.risk_ratio, turned.risk_difference)
    if common := comparison.stratified:
        row = base._replace(analysis="matched" if common.matched else "stratified", n=common.n)
        yield from _intervals(row, common.intervals)
        yield from _tests(row, common.tests)
    if model := comparison.adjusted:
        yield from _intervals(base._replace(analysis="adjusted", n=model.n), model.intervals)
    if e_value := comparison.e_value:
        row = base._replace(analysis=comparison.headline.analysis, measure="e_value")
        yield row._replace(method="estimate", estimate=e_value.estimate, confidence_level=None)
        yield row._replace(method="limit", estimate=e_value.limit)


def _intervals(row: TidyRow, intervals: Mapping[str, Interval]) -> Iterator[TidyRow]:
    return (row._replace(method=method, **figures_of(interval)) for method, interval in intervals.items())


def _with_counts(row: TidyRow, table: Table) -> TidyRow:
    return row._replace(n=table.total, **vars(table))


def _risks(row: TidyRow, ratio: Measure | None, difference: Measure | None) -> Iterator[TidyRow]:
    for name, measure in (("risk_ratio", ratio), ("risk_difference", difference)):
        if measure:
            for method, limits in measure.intervals.items():
                yield row._replace(measure=name, method=method, estimate=measure.estimate, **vars(limits))


def _tests(row: TidyRow, tests: Mapping[str, Significance]) -> Iterator[TidyRow]:
    for method, test in tests.items():
        named = row._replace(measure="test", method=method, confidence_level=None, reason=test.reason)
        yield named._replace(statistic=test.statistic, df=test.df, p=test.p, log10_p=test.log10_p)
