"""The leading analysis within each subgroup, and the test that they differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.analysis.estimates import (
    MATCHED,
    STANDARDISED,
    STRATIFIED,
    UNADJUSTED,
    Estimate,
    Place,
    Test,
    estimate_row,
    tested,
)
from reportgen.analysis.measures import ODDS_RATIO, RISK_DIFFERENCE, RISK_RATIO
from reportgen.analysis.models import risks, subgroup_tables
from reportgen.analysis.models.additive import additive_rows
from reportgen.analysis.models.fitted import interval_or_reason, needs_a_risk_ratio, standardises
from reportgen.analysis.models.forms import Form, Target
from reportgen.analysis.models.sample import Failure, Sample
from reportgen.analysis.settings import Settings
from reportgen.core import Interval, Significance
from reportgen.core.arrays import Flags, Floats
from reportgen.core.matrices import side_by_side
from reportgen.core.models.rank import aliased_columns, independent_columns, variation
from reportgen.core.models.regression import LogisticFit
from reportgen.core.values import undefined_test
from reportgen.data.counts import SubgroupData

_TOO_FEW = "fewer than two subgroups had enough data"


def subgroup_rows(
    place: Place, form: Form, sample: Sample, found: SubgroupData, settings: Settings
) -> Iterator[Estimate | Test]:
    place, labels = replace(place, subgroup=found.subgroups.column), found.subgroups.levels
    is_plain = place.model == UNADJUSTED and settings.independent and form.continuous is None
    if is_plain and sample.data.sets is not None:
        yield from subgroup_tables.within_strata(replace(place, model=STRATIFIED), form, sample, labels, settings)
        return
    model = _Interaction(form, sample.in_usable_sets(), found.subgroups.label, len(labels), settings)
    if is_plain:
        yield from subgroup_tables.own_tables(place, form, sample, labels, settings)
    else:
        measures = [settings.ratio, *([RISK_DIFFERENCE] if settings.measure == RISK_DIFFERENCE else [])]
        if standardises(RISK_RATIO, place, form, settings) and needs_a_risk_ratio(form, sample, settings):
            measures.append(RISK_RATIO)
        # As in the whole study's row, a matched estimate counts even the sets that do not inform it.
        counted = sample if place.model == MATCHED else model.everyone
        for measure in measures:
            for group, label in enumerate(labels):
                yield from model.rows(replace(place, subgroup_level=label), group, measure, counted)
    method = "wald" if settings.measure == RISK_DIFFERENCE else sample.test_method(settings.ratio)
    yield tested(place, "interaction", method, model.test())
    if len(labels) == 2 and form.continuous is None and form.width == 1:
        yield from additive_rows(place, form, sample.in_usable_sets(), found, settings)


@dataclass(frozen=True)
class _Interaction:
    """One model, in which each subgroup has its own copy of the exposure's columns."""

    form: Form
    everyone: Sample
    name: str
    count: int
    settings: Settings

    def _members(self, sample: Sample, group: int) -> Flags:
        members: Flags = np.asarray(sample.data.groups) == group
        return members

    def _unusable(self, group: int) -> str | None:
        people = self.everyone.where(self._members(self.everyone, group)).people
        if not people.total:
            return "no one in the analysis was in this subgroup"
        if not (people.cases and people.noncases):
            return f"this subgroup had no {'non-cases' if people.cases else 'cases'}"
        return None

    @cached_property
    def _usable(self) -> list[int]:
        return [group for group in range(self.count) if not self._unusable(group)]

    @cached_property
    def sample(self) -> Sample:
        """With the subgroups' own effects among the covariates, except any that sets or covariates absorb."""
        sample = self.everyone.where(np.isin(np.asarray(self.everyone.data.groups), self._usable)).in_usable_sets()
        data = sample.data
        if not len(data.levels):
            return sample
        columns = side_by_side([data.covariates, *(self._members(sample, group) for group in self._usable[1:])])
        names = [*data.column_terms, *[self.name] * len(self._usable[1:])]
        kept = independent_columns(variation(columns, data.sets))
        return sample.with_covariates(columns[:, kept], [names[column] for column in kept])

    def _products(self, groups: Sequence[int]) -> Floats:
        columns = self.form.columns(self.sample)
        return side_by_side([columns[:, :0], *(columns * self._members(self.sample, g)[:, None] for g in groups)])

    def _informative(self, columns: Floats) -> tuple[list[int], list[int]]:
        """The columns to fit beside the covariates, and those among them that have a meaning alone."""
        data, offset = self.sample.data, len(self.sample.data.column_terms)
        if not len(data.levels):
            return [], []
        varying = variation(side_by_side([data.covariates, columns]), data.sets)
        fitted = [column - offset for column in independent_columns(varying) if column >= offset]
        aliased = aliased_columns(varying)
        return fitted, [column for column in fitted if column + offset not in aliased]

    @cached_property
    def _columns(self) -> tuple[list[int], list[int]]:
        return self._informative(self._products(self._usable))

    @cached_property
    def _fits(self) -> dict[str, LogisticFit | Failure]:
        ratios = {self.settings.ratio, *([ODDS_RATIO] if self.settings.measure == RISK_DIFFERENCE else [])}
        return {
            ratio: self.sample.attempt(self._products(self._usable)[:, self._columns[0]], ratio) for ratio in ratios
        }

    def _positions(self, group: int) -> list[int | None]:
        (fitted, meaningful), start = self._columns, self._usable.index(group) * self.form.width
        return [fitted.index(c) if c in meaningful else None for c in range(start, start + self.form.width)]

    def _interval(
        self, group: int, target: Target, measure: str, is_standardised: bool
    ) -> dict[str, Interval] | Interval | Failure:
        if reason := self._unusable(group):
            return Failure("empty", reason)
        fit, positions = self._fits[ODDS_RATIO if is_standardised else measure], self._positions(group)
        found = self.form.intervals(target, self.sample, fit, positions, self.settings.alpha)
        if isinstance(found, Failure) and found.kind == "empty":
            return Failure("empty", "this subgroup did not hold both of the groups compared")
        if not is_standardised or isinstance(found, Failure) or isinstance(fit, Failure):
            return found
        scenarios, among = (
            self.form.scenarios(target, positions, len(self._columns[0])),
            self._members(self.sample, group),
        )
        return risks.contrast_interval(
            measure, self.sample, fit, scenarios, bool(target.per), among, self.settings.alpha
        )

    def rows(self, place: Place, group: int, measure: str, counted: Sample) -> Iterator[Estimate]:
        own = counted.where(self._members(counted, group))
        is_standardised = standardises(measure, place, self.form, self.settings)
        method = STANDARDISED if is_standardised else self.form.method(self.everyone, measure)
        for target in self.form.targets:
            interval = interval_or_reason(self._interval(group, target, measure, is_standardised))
            table = own.table(target.index) if target.index else None
            row = estimate_row(replace(place, level=target.level), measure, method, interval, own.people, table)
            yield replace(row, per=target.per)

    def test(self) -> Significance:
        if self.everyone.data.fault:
            return undefined_test(self.everyone.data.fault)
        if len(self._usable) < 2:
            return undefined_test(_TOO_FEW)
        if self.settings.measure == RISK_DIFFERENCE:
            return self._test_of_differences()
        # The same model, written as the exposure and each further subgroup's departure from it.
        columns = side_by_side([self.form.columns(self.sample), self._products(self._usable[1:])])
        fitted = self._informative(columns)[0]
        departures = [position for position, column in enumerate(fitted) if column >= self.form.width]
        if not departures:
            return undefined_test(_TOO_FEW)
        return self.sample.test(self.sample.attempt(columns[:, fitted], self.settings.ratio), departures)

    def _test_of_differences(self) -> Significance:
        fit = self._fits[ODDS_RATIO]
        if isinstance(fit, Failure):
            return undefined_test(fit.reason)
        cells = [
            (target.index, self._positions(group)[(target.index or 0) - 1] or 0, self._members(self.sample, group))
            for target in self.form.targets
            for group in self._usable
            if not isinstance(self._interval(group, target, RISK_DIFFERENCE, is_standardised=True), Failure)
        ]
        steps = [index for index in range(1, len(cells)) if cells[index][0] == cells[index - 1][0]]
        if not steps:
            return undefined_test(_TOO_FEW)
        found = risks.differences(fit, len(self._columns[0]), [cell[1] for cell in cells], [cell[2] for cell in cells])
        return found.combined(np.diff(np.eye(len(cells)), axis=0)[np.array(steps) - 1]).test()
