"""Assembling the results of a whole study."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from reportgen.analysis import crude
from reportgen.analysis.adjusted import adjusted
from reportgen.analysis.results import Adjusted, Comparison, EValue, ExposureResult, Headline, Results, Stratified
from reportgen.analysis.stratified import STRATIFIED_METHODS, stratified
from reportgen.core import Interval, Significance, odds_ratios
from reportgen.core.e_value import COMMON_OUTCOME, e_value
from reportgen.core.strata.trend import trend_test
from reportgen.data.counts import Counts, Stratum, StudyData, against_reference
from reportgen.spec import Study


@dataclass(frozen=True)
class Settings:
    design: str
    level: float
    methods: tuple[str, ...]
    coverage: bool


def analyse(study: Study, data: StudyData) -> Results:
    settings = Settings(study.design, study.confidence_level, study.methods, study.coverage)
    exposures = []
    for exposure, found in zip(study.exposures, data.exposures, strict=True):
        models = None
        if found.model:
            firth = study.firth if exposure.firth is None else exposure.firth
            models = adjusted(found.model, exposure.name, len(found.counts.levels), firth, 1 - settings.level)
        names = (exposure.strata_label,) if exposure.strata_label else tuple(v.name for v in exposure.stratify_by)
        described = ExposureResult(
            id=exposure.key,
            label=exposure.name,
            missing=found.missing,
            exposed_label=exposure.exposed_label,
            unexposed_label=exposure.unexposed_label,
            stratified_by=names or None,
            counts=found.counts,
            comparisons=(),
        )
        exposures.append(_computed(described, settings, models))
    return Results(
        title=study.title,
        design=study.design,
        outcome=study.outcome.name,
        confidence_level=study.confidence_level,
        primary_method=study.methods[0],
        methods=study.methods,
        flow=data.flow,
        coding=data.coding,
        characteristics=data.characteristics,
        exposures=tuple(exposures),
    )


def recompute(stored: Results) -> Results:
    """The statistics again, from the recorded counts. Regressions need the data, so they are carried over."""
    with_coverage = any(comparison.coverage for _, comparison in stored.comparisons())
    settings = Settings(stored.design, stored.confidence_level, stored.methods, with_coverage)
    exposures = [
        _computed(exposure, settings, [c.adjusted for c in exposure.comparisons if c.adjusted] or None)
        for exposure in stored.exposures
    ]
    return replace(stored, primary_method=stored.methods[0], exposures=tuple(exposures))


def _computed(exposure: ExposureResult, settings: Settings, models: Sequence[Adjusted] | None) -> ExposureResult:
    counts = exposure.counts
    indices = range(1, len(counts.levels))
    comparisons = tuple(
        _comparison(counts, index, settings, models[index - 1] if models else None) for index in indices
    )

    def trend(strata: Sequence[Stratum] | None) -> Significance | None:
        if counts.scores is None:
            return None
        rows = [Stratum(counts.levels)] if strata is None else strata
        tables = [([(level.cases, level.noncases) for level in row.levels], row.copies) for row in rows]
        return trend_test(tables, counts.scores, stratified=strata is not None)

    crude_trend = None if counts.strata is None else trend(None)
    return replace(exposure, comparisons=comparisons, trend=trend(counts.strata), crude_trend=crude_trend)


def _comparison(counts: Counts, index: int, settings: Settings, model: Adjusted | None) -> Comparison:
    table, level, primary = against_reference(counts.levels, index), settings.level, settings.methods[0]
    labels = counts.level_labels or ("unexposed", "exposed")
    risks = None if settings.design == "case-control" else crude.risks(table, level)
    intervals = {method: crude.judged_interval(table, method, level) for method in settings.methods}
    common = None
    if counts.strata is not None:
        common = stratified(counts.strata, index, counts.matched, primary, level, with_risks=risks is not None)
    headline = _headline(primary, intervals[primary], common, model)
    common_outcome = risks is not None and table.margins[2] > COMMON_OUTCOME * table.total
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
        e_value=_e_value(headline, common_outcome),
    )


def stratified_method(primary: str) -> str:
    return primary if primary in STRATIFIED_METHODS else "mantel-haenszel"


def _headline(primary: str, interval: Interval, common: Stratified | None, model: Adjusted | None) -> Headline:
    def lead(found: Interval) -> dict[str, Any]:
        return {field.name: getattr(found, field.name) for field in fields(Interval)}

    if model and not model.failure:
        return Headline(analysis="adjusted", method="profile", **lead(model.intervals["profile"]))
    if common:
        method = stratified_method(primary)
        analysis: Literal["matched", "stratified"] = "matched" if common.matched else "stratified"
        return Headline(analysis=analysis, method=method, **lead(common.intervals[method]))
    return Headline(analysis="crude", method=primary, **lead(interval))


def _e_value(headline: Headline, common_outcome: bool) -> EValue | None:
    if headline.estimate is None or headline.lower is None or headline.upper is None:
        return None
    nearer = min(max(headline.lower, 1.0), headline.upper)
    return EValue(e_value(headline.estimate, common_outcome), e_value(nearer, common_outcome), common_outcome)
