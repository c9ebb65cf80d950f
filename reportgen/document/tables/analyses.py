"""Which analyses stand side by side, in the main table and its plot."""

from dataclasses import dataclass

from reportgen.analysis.estimates import ADJUSTED, COUNTED, MATCHED, STRATIFIED, UNADJUSTED, Estimate
from reportgen.document.context import Context, Subject
from reportgen.document.model.text import capitalised
from reportgen.findings.exposure import ExposureFindings


@dataclass(frozen=True)
class Analysis:
    column: str  # exposures whose analyses share this share a column
    title: str
    model: str


def analyses_of(context: Context, found: ExposureFindings) -> list[Analysis]:
    """Where all is matched, the estimate that ignores the matching is left to the supplement."""
    first = (
        Analysis(MATCHED, "Matched", MATCHED) if context.all_matched else Analysis(UNADJUSTED, "Unadjusted", UNADJUSTED)
    )
    models = [model for model in context.models.all(found.exposure.id) if model.model not in COUNTED]
    several = len({model.model for model in context.results.models or () if not model.sensitivity} - {*COUNTED}) > 1
    others = [
        Analysis(
            model.model,
            capitalised(model.label or (model.model.replace("_", " ") if several else ADJUSTED)),
            model.model,
        )
        for model in models
    ]
    if found.model in (STRATIFIED, MATCHED) and found.model != first.model:
        # It stands in for a regression that gave nothing.
        others = [each for each in others if each.column != ADJUSTED]
        others.append(Analysis(ADJUSTED, "Adjusted", found.model))
    return [first, *others]


def columns_of(context: Context) -> list[Analysis]:
    """Over every outcome and exposure."""
    every = [
        each
        for outcome in context.outcomes
        for found in outcome.findings.exposures
        for each in analyses_of(outcome, found)
    ]
    columns = {each.column: each for each in every}
    if {each.model for each in every if each.column == ADJUSTED} == {STRATIFIED}:
        columns[ADJUSTED] = Analysis(ADJUSTED, "Stratified", STRATIFIED)
    return list(columns.values())


def row_of(context: Context, subject: Subject, model: str) -> Estimate | None:
    return context.estimates.one(
        subject.exposure.id, level=subject.contrast.row.level, model=model, measure=context.measure
    )
