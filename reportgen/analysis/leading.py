"""Choosing the estimate that the report leads with, for each comparison."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import COUNTED, MATCHED, SAME_PEOPLE, STRATIFIED, UNADJUSTED, Estimate, Model, Test
from reportgen.core.multiplicity import adjusted_p_values


def intended_model(exposure: ExposureResult, models: Sequence[Model]) -> str:
    """The fullest analysis that was asked for."""
    asked = [model.model for model in models if model.model not in COUNTED]
    return asked[-1] if asked else plainest_model(exposure)


def plainest_model(exposure: ExposureResult) -> str:
    """The fullest one that has no covariates."""
    if exposure.counts.strata is None:
        return UNADJUSTED
    return MATCHED if exposure.counts.matched else STRATIFIED


def marked(
    rows: Sequence[Estimate | Test], exposure: ExposureResult, models: Sequence[Model], measure: str
) -> Iterator[Estimate | Test]:
    """Where a regression gives no estimate, the analysis without it leads, and `same-people` has nothing to show."""

    def is_candidate(row: Estimate) -> bool:
        is_trend = row.per is not None and exposure.continuous is None
        return row.measure == measure and row.subgroup is None and not is_trend

    intended = intended_model(exposure, models)
    candidates = [row for row in rows if isinstance(row, Estimate) and is_candidate(row)]
    estimated = {row.level for row in candidates if row.model == intended and row.estimate is not None}
    for row in rows:
        if isinstance(row, Test):
            yield row
        elif row.model != SAME_PEOPLE or row.level in estimated:
            model = intended if row.level in estimated else plainest_model(exposure)
            yield replace(row, leading=True) if row.model == model and is_candidate(row) else row


def with_adjusted_p(rows: Sequence[Estimate | Test], method: str | None) -> list[Estimate | Test]:
    tested = {row.key: row.p for row in rows if isinstance(row, Estimate) and row.leading and row.p is not None}
    if not (method and tested):
        return list(rows)
    adjusted = dict(zip(tested, adjusted_p_values(list(tested.values()), method), strict=True))
    return [replace(row, p_adjusted=adjusted.get(row.key)) if isinstance(row, Estimate) else row for row in rows]
