"""One exposure's comparisons, each level against the reference by every method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from reportgen.analysis import crude
from reportgen.analysis.comparisons import Adjusted, Comparison, ExposureResult, Headline, Stratified
from reportgen.analysis.estimates import Estimate, figures_of
from reportgen.analysis.levels import trend_from_counts
from reportgen.analysis.settings import Settings
from reportgen.analysis.stratified import stratified, stratified_method
from reportgen.core import Interval, OddsRatios, odds_ratios
from reportgen.data.counts import against_reference, pooled


def compared(exposure: ExposureResult, settings: Settings, models: Sequence[Adjusted]) -> ExposureResult:
    counts = exposure.counts
    comparisons = tuple(
        _comparison(exposure, index, settings, models[index - 1] if models else None)
        for index in range(1, len(counts.levels))
    )
    trend, crude_trend = None, None
    if counts.scores is not None:
        trend = trend_from_counts(counts, within_strata=False)[0]
        if counts.strata is not None:
            trend, crude_trend = trend_from_counts(counts, within_strata=True)[0], trend
        if exposure.unlisted_strata:
            trend = exposure.trend
    return replace(exposure, comparisons=comparisons, trend=trend, crude_trend=crude_trend)


def compared_by_model(
    exposure: ExposureResult, unadjusted: Sequence[Estimate], models: Sequence[Adjusted]
) -> ExposureResult:
    """With clusters or a survey there are no methods to compare, since they all assume independent people."""
    counts, comparisons = exposure.counts, []
    for index, row in enumerate(unadjusted, 1):
        model, labels = models[index - 1] if models else None, counts.level_labels or ("unexposed", "exposed")
        comparisons.append(
            Comparison(
                level=labels[index],
                reference=labels[0],
                table=against_reference(counts.levels, index),
                odds_ratio=OddsRatios(row.estimate, None, None, reason="the others assume independent people"),
                intervals={},
                tests={},
                adjusted=model,
                headline=_headline(row.method, row, None, model),
            )
        )
    return replace(exposure, comparisons=tuple(comparisons))


def _comparison(exposure: ExposureResult, index: int, settings: Settings, model: Adjusted | None) -> Comparison:
    counts = exposure.counts
    table, level, primary = against_reference(counts.levels, index), settings.level, settings.methods[0]
    labels = counts.level_labels or ("unexposed", "exposed")
    risks = None if settings.design == "case-control" else crude.risks(table, level)
    intervals = {method: crude.judged_interval(table, method, level) for method in settings.methods}
    common = None
    if counts.strata is not None:
        common = stratified(counts.strata, index, counts.matched, primary, level, with_risks=risks is not None)
        if exposure.unlisted_strata and (stored := exposure.comparisons[index - 1].stratified):
            # Of stored results, only the listed strata and the number of people can be worked out again.
            people = against_reference(pooled(exposure.all_strata), index).total
            common = replace(stored, strata=common.strata, n=people)
    headline = _headline(primary, intervals[primary], common, model)
    return Comparison(
        level=labels[index],
        reference=labels[0],
        table=table,
        exposed=risks.exposed if risks else None,
        unexposed=risks.unexposed if risks else None,
        odds_ratio=odds_ratios(table),
        intervals=intervals,
        tests=crude.all_tests(table),
        risk_ratio=risks.risk_ratio if risks else None,
        risk_difference=risks.risk_difference if risks else None,
        other_way_round=crude.risks(table.transposed(), level) if settings.design == "cross-sectional" else None,
        coverage=crude.coverage(table, settings.methods, level) if settings.coverage else None,
        stratified=common,
        adjusted=model,
        headline=headline,
    )


def _headline(primary: str, interval: Interval, common: Stratified | None, model: Adjusted | None) -> Headline:
    if model and not model.failure:
        method, leading = next(iter(model.intervals.items()))
        return Headline(analysis="adjusted", method=method, **figures_of(leading))
    if common:
        method = stratified_method(primary)
        analysis: Literal["matched", "stratified"] = "matched" if common.matched else "stratified"
        return Headline(analysis=analysis, method=method, **figures_of(common.intervals[method]))
    return Headline(analysis="crude", method=primary, **figures_of(interval))
