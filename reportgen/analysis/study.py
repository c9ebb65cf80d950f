"""Assembling the results of a whole study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.analysis import levels
from reportgen.analysis.adjusted import Regression, regression
from reportgen.analysis.comparing import Settings, compared
from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.confounding import is_common
from reportgen.analysis.estimates import ADJUSTED, SAME_PEOPLE, UNADJUSTED, Estimate, Place, Test
from reportgen.analysis.listing import comparison_rows, estimate_row, everyone, risk_row, stratum_risk_ratios
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.analysis.results import REVISION, Results
from reportgen.analysis.stratified import without_strata
from reportgen.data.counts import ExposureData, StudyData, against_reference, pooled
from reportgen.spec import Study
from reportgen.spec.exposures import Exposure


def analyse(study: Study, data: StudyData) -> Results:
    pairs = list(zip(study.exposures, data.exposures, strict=True))
    described = Results(
        title=study.title,
        design=study.design,
        outcome=study.outcome.name,
        outcome_id=study.outcome.key,
        confidence_level=study.confidence_level,
        primary_method=study.methods[0],
        methods=study.methods,
        flow=data.flow,
        coding=data.coding,
        characteristics=data.characteristics,
        exposures=tuple(_described(*pair) for pair in pairs),
    )
    return _computed(described, [_regression(study, *pair) for pair in pairs], study.coverage)


def recompute(stored: Results) -> Results:
    """The statistics again, from the recorded counts. Regressions need the data, so they are carried over."""
    with_coverage = any(comparison.coverage for _, comparison in stored.comparisons())
    return _computed(stored, [_recorded(stored, exposure) for exposure in stored.exposures], with_coverage)


def has_common_outcome(results: Results) -> bool:
    """Of typed tables that count different people, the largest decides."""
    largest = max((everyone(exposure.counts.levels) for exposure in results.exposures), key=lambda group: group.total)
    return is_common(results.design, results.participants or largest)


def _place(outcome: str | None, exposure: str | None, model: str = UNADJUSTED) -> Place:
    return Place(outcome=outcome or "outcome", exposure=exposure, model=model)


def _described(exposure: Exposure, found: ExposureData) -> ExposureResult:
    names = (exposure.strata_label,) if exposure.strata_label else tuple(v.name for v in exposure.stratify_by)
    return ExposureResult(
        id=exposure.key,
        label=exposure.name,
        missing=found.missing,
        exposed_label=exposure.exposed_label,
        unexposed_label=exposure.unexposed_label,
        stratified_by=names or None,
        stratifier_columns=tuple(variable.column for variable in exposure.stratify_by) or None,
        counts=found.counts,
        comparisons=(),
    )


def _regression(study: Study, exposure: Exposure, found: ExposureData) -> Regression:
    if not found.model:
        return Regression(())
    firth = study.firth if exposure.firth is None else exposure.firth
    place = _place(study.outcome.key, exposure.key, ADJUSTED)
    return regression(place, exposure.name, found.counts, found.model, firth, 1 - study.confidence_level)


def _recorded(stored: Results, exposure: ExposureResult) -> Regression:
    def needs_data(row: Estimate | Test) -> bool:
        # A level's adjusted row is listed afresh from its comparison, which shows that the two copies agree.
        return (row.model, row.level) == (ADJUSTED, None) or (row.model, row.method) == (SAME_PEOPLE, "profile")

    return Regression(
        tuple(comparison.adjusted for comparison in exposure.comparisons if comparison.adjusted),
        next((model for model in stored.models or () if model.exposure == exposure.id), None),
        tuple(row for row in stored.rows() if row.exposure == exposure.id and needs_data(row)),
    )


def _computed(results: Results, regressions: Sequence[Regression], coverage: bool) -> Results:
    level = results.confidence_level
    settings = Settings(results.design, level, results.methods, coverage, has_common_outcome(results))
    exposures, rows = [], list[Estimate | Test]()
    if results.design != "case-control" and results.participants:
        rows.append(risk_row(_place(results.outcome_id, None), results.participants, level))
    for described, fitted in zip(results.exposures, regressions, strict=True):
        exposure = compared(described, settings, fitted.levels)
        exposures.append(exposure)
        rows += [*_rows_from_counts(_place(results.outcome_id, exposure.id), exposure, settings), *fitted.rows]
    computed = replace(
        results,
        revision=REVISION,
        primary_method=results.methods[0],
        exposures=tuple(exposures),
        models=tuple(fitted.model for fitted in regressions if fitted.model),
    )
    return with_rows(computed, rows)


def with_rows(results: Results, rows: Sequence[Estimate | Test]) -> Results:
    estimates = tuple(row for row in rows if isinstance(row, Estimate))
    return replace(results, estimates=estimates, tests=tuple(row for row in rows if isinstance(row, Test)))


def _rows_from_counts(place: Place, exposure: ExposureResult, settings: Settings) -> Iterator[Estimate | Test]:
    counts, alpha = exposure.counts, 1 - settings.level
    yield from comparison_rows(place, exposure, settings.methods[0])
    if settings.design != "case-control":
        for label, people in zip(counts.level_labels or ("unexposed", "exposed"), counts.levels, strict=True):
            yield risk_row(replace(place, level=label), people, settings.level)
        yield from stratum_risk_ratios(place, exposure, settings.level)
    in_strata = pooled(counts.strata or ())
    for index, comparison in enumerate(exposure.comparisons, 1):
        if comparison.stratified and comparison.headline.analysis == "stratified" and in_strata:
            table, method = against_reference(in_strata, index), comparison.headline.method
            interval = without_strata(table, method, alpha, comparison.stratified.exact_moments)
            own = replace(place, level=comparison.level, model=SAME_PEOPLE)
            yield estimate_row(own, ODDS_RATIO, method, interval, everyone(in_strata), table)
    yield from levels.rows_from_counts(place, counts, alpha)
