"""Odds ratios from one logistic model that holds every level of the exposure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.comparisons import Adjusted
from reportgen.analysis.estimates import SAME_PEOPLE, Estimate, Model, Place, Test, figures_of, tested
from reportgen.analysis.levels import LIKELIHOOD_RATIO, level_tests, slope_row
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.core import Interval, Table
from reportgen.core.arrays import Flags, Floats
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.core.values import undefined_interval, undefined_test
from reportgen.data.counts import Counts, ModelData, People
from reportgen.sources.tally import sum_by

MAX_SET_SIZE = 500


@dataclass(frozen=True)
class Regression:
    """What needs the rows of data, and so cannot be recomputed from results.json."""

    levels: tuple[Adjusted, ...]  # one for each level but the reference
    model: Model | None = None
    rows: tuple[Estimate | Test, ...] = ()


@dataclass(frozen=True)
class _Failure:
    kind: str
    reason: str


@dataclass(frozen=True)
class _Sample:
    """The covariate patterns that a model is fitted to."""

    data: ModelData
    exposure: str
    firth: bool

    def where(self, keep: Flags) -> "_Sample":
        data = self.data
        sets = None if data.sets is None else data.sets[keep]
        kept = {name: getattr(data, name)[keep] for name in ("covariates", "levels", "cases", "noncases")}
        return replace(self, data=replace(data, sets=sets, **kept))

    def without_covariates(self) -> "_Sample":
        return replace(self, data=replace(self.data, covariates=self.data.covariates[:, :0], column_terms=()))

    @property
    def people(self) -> People:
        return People(int(self.data.cases.sum()), int(self.data.noncases.sum()))

    @property
    def present(self) -> list[int]:
        return [int(level) for level in np.unique(self.data.levels)]

    def table(self, level: int) -> Table:
        data = self.data
        return Table(
            *(int(count[data.levels == at].sum()) for at in (level, 0) for count in (data.cases, data.noncases))
        )

    def fit(self, by_level: Floats) -> LogisticFit:
        data = self.data
        terms = [self.exposure] * by_level.shape[1] + list(data.column_terms)
        design = np.column_stack([by_level[data.levels], data.covariates])
        return LogisticFit(design, terms, data.cases, data.noncases, data.sets, self.firth)

    def fit_levels(self) -> LogisticFit:
        return self.fit(np.eye(self.present[-1] + 1)[:, self.present[1:]])

    def explain(self, error: FitError) -> _Failure:
        terms = " and ".join(error.terms)
        among = "among those analysed" if self.data.sets is None else "within matched sets"
        reasons = {
            "constant": f"{terms} did not vary {among}",
            "collinearity": f"of collinearity between {terms}",
            "separation": f"of separation: {terms} predicted the outcome perfectly for some or all participants",
            "non-convergence": "the fit did not converge",
        }
        return _Failure(error.kind, reasons[error.kind])


def _in_usable_sets(sample: _Sample) -> tuple[_Sample, int]:
    """Without the sets that lack a case or a non-case, and with the size of the largest that remains."""
    data = sample.data
    if data.sets is None:
        return sample, 0
    bound = int(data.sets.max(initial=0)) + 1
    cases, noncases = sum_by(data.sets, data.cases, bound), sum_by(data.sets, data.noncases, bound)
    usable = (cases > 0) & (noncases > 0)
    return sample.where(usable[data.sets]), int((cases + noncases)[usable].max(initial=0))


def _fit(sample: _Sample, largest_set: int) -> LogisticFit | _Failure:
    people, present = sample.people, sample.present
    if not (people.cases and people.noncases and len(present) > 1 and present[0] == 0):
        return _Failure("empty", "those with complete data did not include both outcomes and both exposure groups")
    if largest_set > MAX_SET_SIZE:
        return _Failure("size", f"a matched set held more than {MAX_SET_SIZE} people, the limit for this model")
    try:
        return sample.fit_levels()
    except FitError as error:
        return sample.explain(error)


def _intervals(
    sample: _Sample, fit: LogisticFit | _Failure, level: int, alpha: float
) -> dict[str, Interval] | _Failure:
    if isinstance(fit, _Failure):
        return fit
    if level not in sample.present:
        return _Failure("empty", "the model held no one at this level")
    try:
        return fit.intervals(sample.present.index(level) - 1, alpha)
    except FitError as error:
        return sample.explain(error)


def regression(place: Place, name: str, counts: Counts, data: ModelData, firth: bool, alpha: float) -> Regression:
    complete = _Sample(data, name, firth)
    sample, largest_set = _in_usable_sets(complete)
    fit = _fit(sample, largest_set)
    results = {level: _intervals(sample, fit, level, alpha) for level in range(1, len(counts.levels))}
    estimable = [level for level, result in results.items() if not isinstance(result, _Failure)]

    used, predicted_by, parameters = sample, tuple[str, ...](), len(sample.present[1:]) + len(data.column_terms)
    if estimable and isinstance(fit, LogisticFit):
        used, predicted_by, parameters = sample.where(fit.kept), fit.separating_terms(), len(fit.columns)
    model = Model(
        **place.coordinates,
        terms=data.terms,
        conditional=data.sets is not None,
        firth=firth,
        n=used.people.total,
        cases=used.people.cases,
        parameters=parameters,
        incomplete=counts.total - complete.people.total,
        unmatched=complete.people.total - sample.people.total,
        predicted=sample.people.total - used.people.total,
        predicted_by=predicted_by,
        complete=tuple(sample.where(sample.data.levels == at).people for at in range(len(counts.levels)))
        if predicted_by
        else None,
    )
    rows: list[Estimate | Test] = list(_same_people(place, used, counts, estimable, alpha))
    if isinstance(fit, LogisticFit):
        rows += level_tests(place, sample.fit, len(counts.levels), sample.present, counts.scores)
        if counts.scores is not None:
            rows += _trend(place, sample, counts.scores, alpha)
    return Regression(tuple(_adjusted(model, result) for result in results.values()), model, tuple(rows))


def _adjusted(model: Model, result: dict[str, Interval] | _Failure) -> Adjusted:
    shared = model.n, model.cases, model.parameters, model.conditional, model.firth, model.terms
    if isinstance(result, _Failure):
        intervals = dict.fromkeys(("profile", "wald"), undefined_interval(result.reason))
        return Adjusted(*shared, None, intervals, result.kind, result.reason)
    return Adjusted(*shared, result["profile"].estimate, result)


def _same_people(place: Place, used: _Sample, counts: Counts, levels: list[int], alpha: float) -> Iterator[Estimate]:
    if not levels:
        return
    sample = used.without_covariates()
    fit = _fit(sample, 0)
    for level in levels:
        result = _intervals(sample, fit, level, alpha)
        interval = undefined_interval(result.reason) if isinstance(result, _Failure) else result["profile"]
        label = counts.level_labels[level] if counts.level_labels else "exposed"
        yield Estimate(
            **replace(place, model=SAME_PEOPLE, level=label).coordinates,
            **figures_of(interval),
            measure=ODDS_RATIO,
            method="profile",
            n=sample.people.total,
            cases=sample.people.cases,
            table=sample.table(level),
        )


def _trend(place: Place, sample: _Sample, scores: tuple[float, ...], alpha: float) -> Iterator[Estimate | Test]:
    try:
        fit = sample.fit(np.array(scores)[:, None])
        interval, test = fit.intervals(0, alpha)["profile"], fit.test([0])
        row = slope_row(place, interval, sample.where(fit.kept).people)
    except FitError as error:
        reason = sample.explain(error).reason
        row, test = slope_row(place, undefined_interval(reason), sample.people), undefined_test(reason)
    yield row
    yield tested(place, "trend", LIKELIHOOD_RATIO, test, row.side)
