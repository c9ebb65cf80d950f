"""The people that a model is fitted to, and why a fit to them can fail."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.analysis.measures import RISK_RATIO
from reportgen.core import Significance, Table
from reportgen.core.arrays import Flags, Floats
from reportgen.core.models.maximum import FitError
from reportgen.core.models.regression import LogisticFit
from reportgen.core.models.robust import RobustFit
from reportgen.core.models.sampling import Sampling
from reportgen.core.values import undefined_test
from reportgen.data.counts import ModelData, People
from reportgen.sources.tally import sum_by

MAX_SET_SIZE = 500


@dataclass(frozen=True)
class Failure:
    kind: str
    reason: str


@dataclass(frozen=True)
class Sample:
    data: ModelData
    exposure: str  # its name
    firth: bool

    def where(self, keep: Flags) -> "Sample":
        return self if keep.all() else replace(self, data=self.data.where(keep))

    def with_covariates(self, columns: Floats, names: Sequence[str]) -> "Sample":
        return replace(self, data=replace(self.data, covariates=columns, column_terms=tuple(names)))

    def without_covariates(self) -> "Sample":
        return replace(self, data=self.data.without_covariates())

    @cached_property
    def people(self) -> People:
        return People(int(self.data.cases.sum()), int(self.data.noncases.sum()))

    @cached_property
    def present(self) -> list[int]:
        return [int(level) for level in np.flatnonzero(np.bincount(self.data.levels))]

    def at_level(self, level: int) -> People:
        rows = self.data.levels == level
        return People(int(self.data.cases @ rows), int(self.data.noncases @ rows))

    def table(self, level: int) -> Table:
        exposed, unexposed = self.at_level(level), self.at_level(0)
        return Table(exposed.cases, exposed.noncases, unexposed.cases, unexposed.noncases)

    def _set_sizes(self) -> tuple[Flags, int]:
        data = self.data
        if data.sets is None:
            return np.ones(len(data.levels), dtype=np.bool_), 0
        bound = int(data.sets.max(initial=0)) + 1
        cases, noncases = sum_by(data.sets, data.cases, bound), sum_by(data.sets, data.noncases, bound)
        usable = (cases > 0) & (noncases > 0)
        return usable[data.sets], int((cases + noncases)[usable].max(initial=0))

    def in_usable_sets(self) -> "Sample":
        """Without the matched sets that lack a case or a non-case."""
        return self.where(self._set_sizes()[0])

    def method(self, ratio: str) -> str:
        if ratio == RISK_RATIO:
            return "modified-poisson"
        return "robust-wald" if self.data.sampling else "profile"

    def test_method(self, ratio: str) -> str:
        return "likelihood-ratio" if self.method(ratio) == "profile" else "wald"

    def fit(self, columns: Floats, ratio: str) -> LogisticFit:
        """The exposure's `columns` come first, then the covariates. Raises FitError."""
        data = self.data
        terms = [self.exposure] * columns.shape[1] + list(data.column_terms)
        design = columns, data.covariates
        if self.method(ratio) == "profile":
            return LogisticFit(design, terms, data.cases, data.noncases, data.sets, self.firth)
        return RobustFit(design, terms, data.cases, data.noncases, data.sampling or Sampling(), ratio == RISK_RATIO)

    def attempt(self, columns: Floats, ratio: str) -> LogisticFit | Failure:
        if not (self.people.cases and self.people.noncases):
            return Failure("empty", "those analysed did not include both outcomes")
        if not columns.shape[1]:
            return Failure("empty", "those analysed all had the same exposure")
        if self.data.fault:
            return Failure("knots", self.data.fault)
        if self._set_sizes()[1] > MAX_SET_SIZE:
            return Failure("size", f"a matched set held more than {MAX_SET_SIZE} people, the limit for this model")
        try:
            return self.fit(columns, ratio)
        except FitError as error:
            return self.explain(error)

    def test(self, fit: LogisticFit | Failure, columns: Collection[int]) -> Significance:
        try:
            return undefined_test(fit.reason) if isinstance(fit, Failure) else fit.test(columns)
        except FitError as error:
            return undefined_test(self.explain(error).reason)

    def explain(self, error: FitError) -> Failure:
        terms = " and ".join(error.terms)
        among = "among those analysed" if self.data.sets is None else "within matched sets"
        reasons = {
            "constant": f"{terms} did not vary {among}",
            "collinearity": f"of collinearity between {terms}",
            "separation": f"of separation: {terms} predicted the outcome perfectly for some or all participants",
            "non-convergence": "the fit did not converge",
        }
        if error.kind == "collinearity" and len(error.terms) == 1:
            return Failure(error.kind, f"the terms for {terms} cannot be told apart {among}")
        return Failure(error.kind, reasons[error.kind])
