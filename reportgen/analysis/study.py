"""A study and its counts to results: the primary outcome, then further outcomes and sensitivity analyses."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from reportgen.analysis.assembly import Row, assembled, place_of, settings_of, with_rows
from reportgen.analysis.comparisons import ExposureResult
from reportgen.analysis.estimates import Estimate, Model, Test, estimate_row, figures_of
from reportgen.analysis.leading import intended_model, with_adjusted_p
from reportgen.analysis.measures import RISK
from reportgen.analysis.models.exposure import regressions
from reportgen.analysis.models.risks import sampled_risk
from reportgen.analysis.models.sample import Sample
from reportgen.analysis.results import Further, Results
from reportgen.core.threads import one_blas_thread
from reportgen.core.values import undefined_interval
from reportgen.data.counts import ExposureData, StudyData, VariantData
from reportgen.sources.row_source import no_progress
from reportgen.sources.source import Progress, in_steps
from reportgen.spec import Study
from reportgen.spec.exposures import Exposure

NO_ONE = "no one met its rules"


@one_blas_thread()
def analyse(study: Study, data: StudyData, progress: Progress = no_progress) -> Results:
    parts = [data, *(found.data for found in data.variants if found.data)]
    step = in_steps(progress, sum(len(part.exposures) for part in parts))
    primary = _one_outcome(study, data, step)
    rows, models, outcomes, sensitivity = primary.rows(), list(primary.models or ()), [], []
    for found in data.variants:
        change, outcome = found.variant.sensitivity, found.variant.study.outcome
        results = _one_outcome(found.data.study, found.data, step) if found.data else None
        flow = results.flow if results else None
        if change:
            other = outcome.name if change.outcome else None
            sensitivity.append(Further(id=change.key, label=change.name, flow=flow, outcome=other, results=results))
            rows += _sensitivity_rows(change.key, results) if results else _empty_rows(found, primary)
            models += _sensitivity_models(change.key, results) if results else ()
        elif results:
            outcomes.append(Further(id=outcome.key, label=outcome.name, flow=flow, results=results))
            rows += results.rows()
            models += results.models or ()
    whole = replace(
        primary, models=tuple(models), further_outcomes=tuple(outcomes) or None, sensitivity=tuple(sensitivity) or None
    )
    return with_rows(whole, with_adjusted_p(rows, study.multiplicity))


def _one_outcome(study: Study, data: StudyData, step: Callable[[], None]) -> Results:
    pairs = list(zip(study.exposures, data.exposures, strict=True))
    described = Results(
        title=study.title,
        design=study.design,
        outcome=study.outcome.name,
        outcome_id=study.outcome.key,
        outcome_verb=study.outcome.verb,
        outcome_is_desirable=study.outcome.desirable,
        participant_noun=study.nouns.participant,
        cluster_noun=study.nouns.cluster,
        measure=study.measure,
        confidence_level=study.confidence_level,
        primary_method=study.methods[0],
        methods=study.methods,
        multiplicity=study.multiplicity,
        attributable=study.attributable or None,
        sort=study.sort,
        sampling=data.sampling,
        flow=data.flow,
        coding=data.coding,
        characteristics=data.characteristics,
        table_one=data.table_one,
        epidemic_curve=data.epidemic_curve,
        exposures=tuple(_described(*pair) for pair in pairs),
    )
    settings, overall = settings_of(described, study.coverage), None
    if data.everyone and settings.has_risks:
        sample = Sample(data.everyone, "", firth=False)
        overall = estimate_row(
            place_of(described, None), RISK, "logit", sampled_risk(sample, settings.alpha), sample.people
        )
    fitted = []
    for exposure, found in pairs:
        step()
        place = place_of(described, exposure.key)
        fitted.append(regressions(place, exposure.name, found, study.firth_for(exposure), settings))
    return assembled(described, fitted, overall, settings)


def _described(exposure: Exposure, found: ExposureData) -> ExposureResult:
    names = (exposure.strata_label,) if exposure.strata_label else tuple(v.name for v in exposure.stratify_by)
    units = tuple(variable.unit_of_groups for variable in exposure.stratify_by)
    return ExposureResult(
        id=exposure.key,
        label=exposure.name,
        missing=found.missing,
        exposed_label=exposure.exposed_label,
        unexposed_label=exposure.unexposed_label,
        stratified_by=names or None,
        stratifier_columns=tuple(variable.column for variable in exposure.stratify_by) or None,
        stratifier_units=units if any(units) else None,
        without_outcome=found.without_outcome,
        matched_sets=found.matched_sets,
        counts=found.counts,
        continuous=found.continuous,
        subgroups=tuple(subgroup.subgroups for subgroup in found.subgroups) or None,
        comparisons=(),
    )


def _intended(results: Results) -> dict[str | None, str]:
    models = results.models or ()
    return {e.id: intended_model(e, [model for model in models if model.exposure == e.id]) for e in results.exposures}


def _sensitivity_rows(name: str, results: Results) -> Iterator[Row]:
    """Only the analysis that was asked for: a failed one keeps its reason, and no other stands in for it."""
    intended = _intended(results)
    for row in results.rows():
        is_homogeneity = isinstance(row, Test) and row.kind == "homogeneity"
        if is_homogeneity or (row.model == intended.get(row.exposure) and row.subgroup is None):
            yield (
                replace(row, sensitivity=name, leading=False)
                if isinstance(row, Estimate)
                else replace(row, sensitivity=name)
            )


def _sensitivity_models(name: str, results: Results) -> Iterator[Model]:
    intended = _intended(results)
    return (
        replace(model, sensitivity=name) for model in results.models or () if model.model == intended[model.exposure]
    )


def _empty_rows(found: VariantData, primary: Results) -> Iterator[Estimate]:
    assert found.variant.sensitivity
    exposures, nothing = [exposure.key for exposure in found.variant.study.exposures], undefined_interval(NO_ONE)
    for row in primary.estimates or ():
        if row.leading and row.exposure in exposures:
            emptied = replace(row, leading=False, n=0, cases=0, table=None, **figures_of(nothing))
            yield replace(emptied, sensitivity=found.variant.sensitivity.key)
