"""The people of each of one exposure's regressions: its models, and its subgroups."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.core.arrays import Flags
from reportgen.core.models.splines import quantiles
from reportgen.data.coding import MISSING, Coded, ranked
from reportgen.data.counts import Continuous, ModelData, NamedModel, SubgroupData, Subgroups
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import Eligible
from reportgen.data.patterns import Covariate, complete, knots_for, model_data
from reportgen.data.variables import code_exposure, code_variable
from reportgen.errors import quoted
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
        if isinstance(variable, Variable):
            return Covariate(variable, ranked(code_variable(self.dataset, self.eligible, variable, "covariate", 1)))
        coder = self.dataset.coder(self.eligible.tally, variable.column or "", variable.missing)
        return Covariate(variable, code_exposure(self.dataset, self.eligible, variable, coder))

    @cached_property
    def _covariates(self) -> list[list[Covariate]]:
        study = self.dataset.study
        listed = [study.covariates_of(self.exposure, model) for model in study.models_of(self.exposure)]
        return [list(map(self._covariate, variables)) for variables in listed]

    @cached_property
    def _complete(self) -> Flags:
        """Models that stand side by side are fitted to the same people."""
        return complete(self.known, [covariate.coded for model in self._covariates for covariate in model])

    def everyone(self) -> ModelData:
        return model_data(self.dataset, self.eligible, self.known, self.coded)

    def within_sets(self) -> ModelData:
        return model_data(self.dataset, self.eligible, self.known, self.coded, sets=self.sets)

    def models(self) -> tuple[NamedModel, ...]:
        return tuple(
            NamedModel(
                model.key,
                model.label,
                model.mutual,
                model_data(self.dataset, self.eligible, self._complete, self.coded, covariates, self.sets),
            )
            for model, covariates in zip(self.dataset.study.models_of(self.exposure), self._covariates, strict=True)
        )

    def subgroup(self, variable: Variable, strata: Coded | None) -> SubgroupData:
        coded = code_variable(self.dataset, self.eligible, variable, "subgroup", None)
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
        data = model_data(self.dataset, self.eligible, among, self.coded, covariates, sets, coded)
        return SubgroupData(Subgroups(variable.column, variable.name, coded.labels, missing), data, bool(finer))

    def _varies_within(self, covariate: Coded, subgroups: Coded) -> bool:
        rows = complete(self._complete, [subgroups])
        pairs = np.unique(np.stack([subgroups.groups[rows], covariate.groups[rows]]), axis=1)
        return len(np.unique(pairs[0])) < len(pairs[0])

    def continuous(self) -> Continuous | None:
        exposure, numbers = self.exposure, self.coded.numbers
        if numbers is None:
            return None
        rows = self._complete if self._complete.any() else self.known
        if exposure.per is not None or not rows.any():
            return Continuous(per=float(exposure.per or 1), unit=exposure.unit)
        values, people = numbers[self.coded.groups[rows]], self.eligible.people[rows]
        knots = knots_for(self.dataset, exposure, values, people)
        low, tenth, median, ninetieth, high = quantiles(values, people, (0.01, 0.1, 0.5, 0.9, 0.99))
        reference = median if exposure.reference is None else float(exposure.reference)
        usual = dict.fromkeys(float(f"{value:.3g}") for value in (tenth, ninetieth))
        at = tuple(map(float, exposure.at)) or tuple(value for value in usual if value != reference)
        if outside := [f"{value:.12g}" for value in (reference, *at) if not values.min() <= value <= values.max()]:
            column = quoted(exposure.column or "")
            self.dataset.notes.warn(
                f"{', '.join(outside)} lies outside the values of column {column}, so it is extrapolated"
            )
        span = min(low, reference, *at), max(high, reference, *at)
        return Continuous(unit=exposure.unit, knots=knots, reference=reference, at=at, span=span)
