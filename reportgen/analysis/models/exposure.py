"""Every regression of one exposure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.comparisons import Adjusted
from reportgen.analysis.estimates import MATCHED, SAME_PEOPLE, UNADJUSTED, Estimate, Model, Place, Test, estimate_row
from reportgen.analysis.fractions import fraction_rows
from reportgen.analysis.measures import ODDS_RATIO, RISK, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.models.fitted import Fitted, needs_a_risk_ratio
from reportgen.analysis.models.forms import Form
from reportgen.analysis.models.risks import sampled_risk
from reportgen.analysis.models.sample import Failure, Sample
from reportgen.analysis.models.subgroups import subgroup_rows
from reportgen.analysis.settings import Settings
from reportgen.core.values import undefined_interval
from reportgen.data.counts import ExposureData, ModelData


@dataclass(frozen=True)
class Regressions:
    """What needs the rows of data, and so cannot be recomputed from results.json."""

    leading: tuple[Adjusted, ...] = ()  # the last model's odds ratio for each level but the reference
    models: tuple[Model, ...] = ()
    rows: tuple[Estimate | Test, ...] = ()


def regressions(place: Place, name: str, found: ExposureData, firth: bool, settings: Settings) -> Regressions:
    form, models, rows = Form(found.counts, found.continuous), [], list[Estimate | Test]()
    plain = [
        (model, packed) for model, packed in ((UNADJUSTED, found.everyone), (MATCHED, found.within_sets)) if packed
    ]

    def fitted(model: str, data: ModelData) -> Fitted:
        return Fitted(replace(place, model=model), form, Sample(data, name, firth).in_usable_sets(), settings)

    for model, packed in plain:
        own = fitted(model, data := packed())
        models.append(_described(own, data))
        rows += _rows(own, with_risks=settings.models_risks or (settings.has_risks and form.continuous is None))
        if form.continuous and needs_a_risk_ratio(form, own.sample, settings):
            rows += own.rows(RISK_RATIO)
    for named in found.models:
        own = fitted(named.id, data := named.data())
        models.append(replace(_described(own, data), label=named.label, mutual=named.mutual or None))
        rows += _rows(own, settings.models_risks)
    if found.models:
        rows += _same_people(own)
    if found.models and needs_a_risk_ratio(form, own.sample, settings):
        rows += own.rows(RISK_RATIO)
    last = found.models[-1].id if found.models else MATCHED if found.counts.matched else UNADJUSTED
    for subgroup in found.subgroups:
        sample = Sample(subgroup.data(), name, firth)
        rows += subgroup_rows(replace(place, model=last), form, sample, subgroup, settings)
    if found.models and form.continuous is None:
        return Regressions(tuple(_in_full(own)), tuple(models), tuple(rows))
    return Regressions((), tuple(models), tuple(rows))


def _measures(fitted: Fitted, with_risks: bool) -> list[str]:
    if not with_risks:
        return [ODDS_RATIO]
    return [ODDS_RATIO, RISK_RATIO] if fitted.form.continuous else [ODDS_RATIO, RISK_RATIO, RISK_DIFFERENCE]


def _rows(fitted: Fitted, with_risks: bool) -> Iterator[Estimate | Test]:
    settings, sample = fitted.settings, fitted.sample
    for measure in _measures(fitted, with_risks):
        for target, row in zip(fitted.form.targets, fitted.rows(measure), strict=True):
            yield row
            if target.index and settings.attributable:
                yield from fraction_rows(row, _share_of_cases(fitted.used(measure), target.index), settings)
    if with_risks and fitted.form.continuous is None:
        if fitted.place.model != UNADJUSTED:
            yield from fitted.standardised_risks()
        else:
            for index, label in enumerate(fitted.form.labels):
                group = sample.where(sample.data.levels == index)
                interval = sampled_risk(group, settings.alpha)
                yield estimate_row(replace(fitted.place, level=label), RISK, "logit", interval, group.people)
    yield from fitted.across_levels()


def _share_of_cases(sample: Sample, level: int) -> float:
    data = sample.data
    cases = data.cases * (1 if data.sampling is None or data.sampling.weights is None else data.sampling.weights)
    return float(cases[data.levels == level].sum() / cases.sum()) if cases.any() else 0.0


def _same_people(leading: Fitted) -> Iterator[Estimate]:
    for measure in _measures(leading, leading.settings.models_risks):
        sample = leading.used(measure).without_covariates()
        yield from Fitted(replace(leading.place, model=SAME_PEOPLE), leading.form, sample, leading.settings).rows(
            measure
        )


def _parameters(fitted: Fitted, measure: str) -> int:
    fit, sample = fitted.fit(measure), fitted.sample
    if isinstance(fit, Failure) or fitted.used(measure) is sample:
        own = fitted.form.width if fitted.form.continuous else len(sample.present[1:])
        return own + len(sample.data.column_terms)
    return len(fit.columns)


def _described(fitted: Fitted, complete: ModelData) -> Model:
    """The fit that gives the leading measure."""
    measure = fitted.settings.scale
    fit, sample, used, counts = fitted.fit(measure), fitted.sample, fitted.used(measure), fitted.form.counts
    predicted, with_data = sample.people.total - used.people.total, int((complete.cases + complete.noncases).sum())
    clusters = used.data.sampling.clusters if used.data.sampling else None
    curve, covariance = fitted.curve()
    return Model(
        **fitted.place.coordinates,
        terms=complete.terms,
        conditional=complete.sets is not None,
        firth=sample.firth,
        n=used.people.total,
        cases=used.people.cases,
        parameters=_parameters(fitted, measure),
        clusters=None if clusters is None else int(np.count_nonzero(np.bincount(clusters))),
        curve=curve,
        curve_covariance=covariance,
        incomplete=counts.total - with_data,
        unmatched=with_data - sample.people.total,
        predicted=predicted,
        predicted_by=fit.separating_terms() if predicted and not isinstance(fit, Failure) else (),
        complete=tuple(map(sample.at_level, range(len(counts.levels)))) if predicted else None,
    )


def _in_full(fitted: Fitted) -> Iterator[Adjusted]:
    """Each level's odds ratio by every method."""
    data, people = fitted.sample.data, fitted.used(ODDS_RATIO).people
    size = people.total, people.cases, _parameters(fitted, ODDS_RATIO)
    shared = *size, data.sets is not None, fitted.sample.firth, data.terms
    for target in fitted.form.targets:
        result = fitted.intervals(ODDS_RATIO, target)
        if isinstance(result, Failure):
            methods = ("robust-wald",) if data.sampling else ("profile", "wald")
            intervals = dict.fromkeys(methods, undefined_interval(result.reason))
            yield Adjusted(*shared, None, intervals, result.kind, result.reason)
        else:
            yield Adjusted(*shared, next(iter(result.values())).estimate, result)
