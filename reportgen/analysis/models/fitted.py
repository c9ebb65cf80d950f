"""One model of one exposure, on each scale that the study needs."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.analysis.estimates import STANDARDISED, UNADJUSTED, Estimate, Place, Point, Test, estimate_row, tested
from reportgen.analysis.levels import level_tests
from reportgen.analysis.measures import FREQUENT_OUTCOME, ODDS_RATIO, RISK, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.models import risks
from reportgen.analysis.models.forms import Form, Positions, Target
from reportgen.analysis.models.sample import Failure, Sample
from reportgen.analysis.settings import Settings
from reportgen.core import Interval
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.core.values import exp_or_inf, undefined_interval, undefined_test

CURVE_POINTS = 81


def interval_or_reason(result: dict[str, Interval] | Interval | Failure) -> Interval:
    if isinstance(result, Failure):
        return undefined_interval(result.reason)
    return next(iter(result.values())) if isinstance(result, dict) else result


def needs_a_risk_ratio(form: Form, sample: Sample, settings: Settings) -> bool:
    """Beside an odds ratio, which is no guide to it where the outcome is common.

    A fit within matched sets gives no risks, and Firth's penalty draws them towards a half.
    """
    if settings.models_risks or not settings.has_risks or sample.firth or sample.data.sets is not None:
        return False
    return any(level.cases > FREQUENT_OUTCOME * level.total for level in form.counts.levels)


def standardises(measure: str, place: Place, form: Form, settings: Settings) -> bool:
    """A risk ratio that only accompanies a model's odds ratio comes from the same fit, so the two cannot conflict."""
    accompanies = not settings.models_risks and (place.model != UNADJUSTED or form.continuous is not None)
    return measure == RISK_DIFFERENCE or (measure == RISK_RATIO and accompanies)


@dataclass(frozen=True)
class Fitted:
    place: Place
    form: Form
    sample: Sample
    settings: Settings
    _fits: dict[str, LogisticFit | Failure] = field(default_factory=dict, init=False)
    _intervals: dict[tuple[str, str | None], dict[str, Interval] | Failure] = field(default_factory=dict, init=False)

    @property
    def _positions(self) -> Positions:
        usable = self.form.usable(self.sample)
        return [usable.index(column) if column in usable else None for column in range(self.form.width)]

    def fit(self, measure: str) -> LogisticFit | Failure:
        """Risk differences come from the logistic fit."""
        ratio = RISK_RATIO if measure == RISK_RATIO else ODDS_RATIO
        if ratio not in self._fits:
            columns = self.form.columns(self.sample)[:, self.form.usable(self.sample)]
            self._fits[ratio] = self.sample.attempt(columns, ratio)
        return self._fits[ratio]

    def intervals(self, ratio: str, target: Target) -> dict[str, Interval] | Failure:
        if (ratio, target.level) not in self._intervals:
            found = self.form.intervals(target, self.sample, self.fit(ratio), self._positions, self.settings.alpha)
            self._intervals[ratio, target.level] = found
        return self._intervals[ratio, target.level]

    def used(self, measure: str) -> Sample:
        """Without those whose outcome the fit predicts perfectly, unless that leaves nothing to estimate."""
        fit, ratio = self.fit(measure), RISK_RATIO if measure == RISK_RATIO else ODDS_RATIO
        if isinstance(fit, Failure) or fit.kept.all():
            return self.sample
        estimable = any(not isinstance(self.intervals(ratio, target), Failure) for target in self.form.targets)
        return self.sample.where(fit.kept) if estimable else self.sample

    def _standardised(self, measure: str, target: Target) -> Interval | Failure:
        fit, ratio = self.fit(ODDS_RATIO), self.intervals(ODDS_RATIO, target)
        if isinstance(fit, Failure) or isinstance(ratio, Failure):
            return ratio if isinstance(ratio, Failure) else Failure("empty", "the model was not fitted")
        scenarios = self.form.scenarios(target, self._positions, len(self.form.usable(self.sample)))
        return risks.contrast_interval(
            measure, self.sample, fit, scenarios, bool(target.per), fit.kept, self.settings.alpha
        )

    def rows(self, measure: str) -> Iterator[Estimate]:
        """One for each level or value compared."""
        is_standardised = standardises(measure, self.place, self.form, self.settings)
        used = self.used(ODDS_RATIO if is_standardised else measure)
        for target in self.form.targets:
            if is_standardised:
                method, interval = STANDARDISED, interval_or_reason(self._standardised(measure, target))
            else:
                method, interval = (
                    self.form.method(self.sample, measure),
                    interval_or_reason(self.intervals(measure, target)),
                )
            table = used.table(target.index) if target.index else None
            row = estimate_row(replace(self.place, level=target.level), measure, method, interval, used.people, table)
            yield replace(row, per=target.per)

    def standardised_risks(self) -> Iterator[Estimate]:
        fit, used, width = self.fit(RISK), self.used(RISK), len(self.form.usable(self.sample))
        results = [self.intervals(ODDS_RATIO, target) for target in self.form.targets]
        # The reference has a risk if any level can be compared with it.
        results.insert(0, next((result for result in results if not isinstance(result, Failure)), results[0]))
        for index, (label, result) in enumerate(zip(self.form.labels, results, strict=True)):
            interval = interval_or_reason(result)
            if isinstance(fit, LogisticFit) and not isinstance(result, Failure):
                column = self._positions[index - 1] if index else None
                interval = interval_or_reason(risks.risk_interval(self.sample, fit, width, column, self.settings.alpha))
            yield estimate_row(replace(self.place, level=label), RISK, STANDARDISED, interval, used.people)

    def across_levels(self) -> Iterator[Estimate | Test]:
        """The tests of all the exposure's terms at once, and any slope over ordered levels."""
        ratio, sample, counts = self.settings.ratio_of_tests, self.sample, self.form.counts
        fit, method = self.fit(ratio), sample.test_method(ratio)
        if isinstance(fit, Failure):
            return
        if knots := self.form.knots:
            yield tested(self.place, "overall", method, sample.test(fit, range(len(knots) - 1)))
            yield tested(self.place, "non-linearity", method, sample.test(fit, range(1, len(knots) - 1)))
            return
        yield from level_tests(
            self.place, lambda rows: sample.fit(rows[sample.data.levels], ratio), method, counts, sample.present
        )
        if counts.scores is not None:
            yield from self._trend(counts.scores)

    def _trend(self, scores: tuple[float, ...]) -> tuple[Estimate, Test]:
        ratio, sample = self.settings.ratio_of_tests, self.sample
        try:
            fit = sample.fit(np.array(scores)[sample.data.levels, None], ratio)
            interval, test = interval_or_reason(fit.intervals(0, self.settings.alpha)), fit.test([0])
            people = sample.where(fit.kept).people
        except FitError as error:
            reason = sample.explain(error).reason
            interval, test, people = undefined_interval(reason), undefined_test(reason), sample.people
        slope = replace(estimate_row(self.place, ratio, sample.method(ratio), interval, people), per=1.0)
        return slope, tested(self.place, "trend", sample.test_method(ratio), test, slope.side)

    def curve(self) -> tuple[tuple[Point, ...], tuple[tuple[float, ...], ...]]:
        """A spline's ratio and its limits along the values, and the covariance of the logarithms."""
        fit, continuous = self.fit(self.settings.ratio), self.form.continuous
        if isinstance(fit, Failure) or not (continuous and continuous.knots and continuous.span):
            return (), ()
        grid = (float(f"{value:.12g}") for value in np.linspace(*continuous.span, CURVE_POINTS))
        values = sorted({*grid, continuous.reference or 0})
        try:
            ratios = fit.coefficients(self.form.usable(self.sample)).combined(self.form.against_reference(values))
        except FitError:
            return (), ()
        points = [
            (value, ratios.interval(index, self.settings.alpha, exp_or_inf)) for index, value in enumerate(values)
        ]
        if any(found.lower is None for value, found in points if value != continuous.reference):
            return (), ()
        drawn = tuple((value, found.estimate or 1, found.lower or 1, found.upper or 1) for value, found in points)
        return drawn, tuple(map(tuple, ratios.covariance.tolist()))
