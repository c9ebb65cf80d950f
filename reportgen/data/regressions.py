"""The people of each of one exposure's regressions: its models, and its subgroups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.data.coding import MISSING, Coded, ranked
from reportgen.data.counts import Continuous, NamedModel, SubgroupData, Subgroups
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import Eligible
from reportgen.data.knots import Knots, knots_for, spline_of
from reportgen.data.patterns import Covariate, Patterns, complete, frequencies, patterns_of
from reportgen.data.variables import code_exposure, code_variable
from reportgen.errors import quoted
from reportgen.sources.tally import combinations
from reportgen.spec.exposures import MAX_LEVELS, Exposure, Variable


@dataclass(frozen=True)
class Regressions:
    dataset: Dataset
    eligible: Eligible
    exposure: Exposure
    coded: Coded
    known: Flags  # those with the exposure and the outcome
    sets: Coded | None

    def _covariate(self, variable: Variable | Exposure) -> Covariate:
        def code() -> Coded:
            if isinstance(variable, Variable):
                return ranked(code_variable(self.dataset, self.eligible, variable, "covariate", 1))
            coder = self.dataset.coder(self.eligible.tally, variable.column or "", variable.missing)
            return code_exposure(self.dataset, self.eligible, variable, coder)

        return Covariate(variable, self.eligible.variables.get(("covariate", variable), code))

    @cached_property
    def _covariates(self) -> list[list[Covariate]]:
        study = self.dataset.study
        listed = [study.covariates_of(self.exposure, model) for model in study.models_of(self.exposure)]
        return [list(map(self._covariate, variables)) for variables in listed]

    @cached_property
    def _complete(self) -> Flags:
        """Models that stand side by side are fitted to the same people."""
        return complete(self.known, [covariate.coded for model in self._covariates for covariate in model])

    def _data(
        self, among: Flags, covariates: Sequence[Covariate] = (), sets: Coded | None = None, groups: Coded | None = None
    ) -> Patterns:
        data = patterns_of(self.dataset, self.eligible, among, self.coded, covariates, sets, groups)
        return replace(data, fault=self._knots.fault) if self._knots and self._knots.fault else data

    def everyone(self) -> Patterns:
        return self._data(self.known)

    def within_sets(self) -> Patterns:
        return self._data(self.known, sets=self.sets)

    def models(self) -> tuple[NamedModel, ...]:
        return tuple(
            NamedModel(model.key, model.label, model.mutual, self._data(self._complete, covariates, self.sets))
            for model, covariates in zip(self.dataset.study.models_of(self.exposure), self._covariates, strict=True)
        )

    def subgroup(self, variable: Variable, strata: Coded | None) -> SubgroupData:
        code = partial(code_variable, self.dataset, self.eligible, variable, "subgroup", None)
        coded = self.eligible.variables.get(("subgroup", variable), code)
        if len(coded.labels) > MAX_LEVELS:
            message = f"column {quoted(variable.column)} has more than {MAX_LEVELS} subgroups"
            raise self.dataset.source.error(None, f"{message}; group them with 'cuts' or 'levels'")
        leading = self._covariates[-1] if self._covariates else []
        same_column = [
            each for each in leading if (each.variable.column or "").casefold() == variable.column.casefold()
        ]
        finer = [each for each in same_column if self._varies_within(each.coded, coded)]
        covariates = [each for each in leading if not any(each is other for other in same_column)] + finer
        sets = self.sets or (None if self._covariates else strata)
        among = complete(self._complete, [sets] if sets else [])
        missing = int(self.eligible.people[among & (coded.groups == MISSING)].sum())
        data = self._data(among, covariates, sets, coded)
        subgroups = Subgroups(variable.column, variable.name, coded.labels, missing, variable.unit_of_groups)
        return SubgroupData(subgroups, data, bool(finer))

    def _varies_within(self, covariate: Coded, subgroups: Coded) -> bool:
        rows = complete(self._complete, [subgroups])
        pairs = combinations([subgroups.groups[rows], covariate.groups[rows]])[0]
        return len(np.unique(subgroups.groups[rows][pairs])) < len(pairs)

    @cached_property
    def _measured(self) -> tuple[Floats, Integers]:
        """A continuous exposure's values among the models' people, and how many have each."""
        rows = self._complete if self._complete.any() else self.known
        return frequencies(self.coded, rows, self.eligible.people[rows])

    @cached_property
    def _knots(self) -> Knots | None:
        return knots_for(self.dataset, self.exposure, *self._measured) if self.exposure.knot_count else None

    def continuous(self) -> Continuous | None:
        exposure = self.exposure
        if self._knots:
            return spline_of(self.dataset, exposure, self._knots, *self._measured)
        return None if exposure.per is None else Continuous(per=float(exposure.per), unit=exposure.unit)
