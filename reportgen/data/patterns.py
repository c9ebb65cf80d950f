"""The distinct patterns of people that a regression is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.matrices import side_by_side
from reportgen.core.models.sampling import Sampling
from reportgen.core.models.splines import spline_basis
from reportgen.data.coding import MISSING, Coded
from reportgen.data.counts import ModelData, Term
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import Eligible
from reportgen.data.knots import knots_for
from reportgen.errors import quoted
from reportgen.sources.tally import combinations, narrowed, sum_by
from reportgen.spec.exposures import Exposure, Variable

MAX_MODEL_COLUMNS = 100


@dataclass(frozen=True)
class Covariate:
    variable: Variable | Exposure
    coded: Coded


def complete(known: Flags, variables: Sequence[Coded]) -> Flags:
    rows: Flags = np.logical_and.reduce([known, *(coded.groups != MISSING for coded in variables)])
    return rows


class _Columns(NamedTuple):
    """How one covariate becomes columns of a design."""

    term: Term
    coded: Coded
    indicated: tuple[int, ...] = ()  # the categories that have a column

    @property
    def width(self) -> int:
        return len(self.term.knots) - 1 if self.term.knots else len(self.indicated) or 1

    def at(self, rows: Integers) -> Floats | Flags:
        groups = self.coded.groups.take(rows)
        if self.coded.numbers is None:
            return np.equal.outer(self.indicated, groups).T
        values = self.coded.numbers.take(groups)
        return spline_basis(values, self.term.knots) if self.term.knots else values


@dataclass(frozen=True)
class Patterns:
    """A model's data in a few bytes a row, since the covariates are those of a tally that other models share."""

    columns: tuple[_Columns, ...]
    examples: Integers  # a row of the tally for each pattern
    cases: Integers
    noncases: Integers
    exposure: Integers
    numbers: Floats | None  # of a continuous exposure
    sets: Integers | None
    groups: Integers | None
    sampling: Sampling | None  # for the tally's rows
    fault: str | None

    def __call__(self) -> ModelData:
        examples, codes = self.examples.astype(np.int64), self.exposure.astype(np.int64)
        return ModelData(
            tuple(columns.term for columns in self.columns),
            side_by_side([np.zeros((len(examples), 0)), *(columns.at(examples) for columns in self.columns)]),
            tuple(columns.term.name for columns in self.columns for _ in range(columns.width)),
            codes if self.numbers is None else np.zeros_like(codes),
            self.cases.astype(np.int64),
            self.noncases.astype(np.int64),
            None if self.sets is None else self.sets.astype(np.int64),
            values=None if self.numbers is None else self.numbers[codes],
            groups=None if self.groups is None else self.groups.astype(np.int64),
            sampling=self.sampling and self.sampling.where(examples),
            fault=self.fault,
        )


def _columns(dataset: Dataset, covariate: Covariate, rows: Integers, people: Integers) -> tuple[_Columns, str | None]:
    """With why they cannot be fitted, if so."""
    variable, coded = covariate.variable, covariate.coded
    if coded.numbers is None:
        present = np.flatnonzero(np.bincount(coded.groups[rows])).tolist()
        if len(present) > MAX_MODEL_COLUMNS:
            raise _too_many(dataset, variable)
        term = Term(variable.name, tuple(coded.labels[index] for index in present))
        # A single category gives a constant column, which the fit then names.
        return _Columns(term, coded, tuple(present[1:] or [MISSING])), None
    if variable.knot_count and len(rows):
        knots, fault = knots_for(dataset, variable, *frequencies(coded, rows, people))
        return _Columns(Term(variable.name, knots=knots), coded), fault
    two_valued = tuple(f"{number:g}" for number in coded.numbers) if len(coded.numbers) == 2 else None
    return _Columns(Term(variable.name, two_valued), coded), None


def frequencies(coded: Coded, rows: Integers | Flags, people: Integers) -> tuple[Floats, Integers]:
    """A ranked variable's numbers in these rows, in order, and how many of their `people` have each."""
    assert coded.numbers is not None
    counts = sum_by(coded.groups[rows], people, len(coded.numbers))
    return coded.numbers[counts > 0], counts[counts > 0]


def _too_many(dataset: Dataset, variable: Variable | Exposure) -> Exception:
    message = f"adjusting for {quoted(variable.column or '')} takes the model past {MAX_MODEL_COLUMNS} terms"
    return dataset.source.error(None, f"{message}; merge categories with 'levels' or 'cuts'")


def _sampling_codes(eligible: Eligible) -> list[Integers]:
    sampling = eligible.sampling
    if sampling is None:
        return []
    weights = None if sampling.weights is None else np.unique(sampling.weights, return_inverse=True)[1]
    return [np.maximum(codes, 0) for codes in (sampling.clusters, sampling.strata, weights) if codes is not None]


def _background(eligible: Eligible, variables: Sequence[Coded]) -> Integers:
    """Each row's combination of these variables and its sampling, in their order. Exposures share it."""

    def numbered() -> Integers:
        codes = [*(coded.groups - MISSING for coded in variables), *_sampling_codes(eligible)]
        return narrowed(combinations(codes or [np.zeros_like(eligible.people)])[1])

    return eligible.patterns.get(tuple(variables), numbered)


def patterns_of(
    dataset: Dataset,
    eligible: Eligible,
    among: Flags,
    exposure: Coded,
    covariates: Sequence[Covariate] = (),
    sets: Coded | None = None,
    subgroups: Coded | None = None,
) -> Patterns:
    """They are sorted, so that no digit of a fit depends on the order of the rows or on how they were tallied."""
    leading = [coded for coded in (sets, exposure) if coded]
    others = [coded for coded in (*(each.coded for each in covariates), subgroups) if coded]
    rows = np.flatnonzero(complete(among, [*leading, *others]))
    places, key = combinations([*(coded.groups[rows] for coded in leading), _background(eligible, others)[rows]])
    examples, everyone = rows[places], eligible.people[rows]
    people, cases = (sum_by(key, count, len(places)) for count in (everyone, everyone * eligible.outcome.groups[rows]))
    terms, reason = list[_Columns](), None
    for covariate in covariates:
        # An analysis of women alone has controlled for sex, and is the same model without that term.
        if dataset.study.is_variant and len(rows) and not np.ptp(covariate.coded.groups[rows]):
            continue
        columns, fault = _columns(dataset, covariate, rows, everyone)
        terms.append(columns)
        reason = reason or fault
        if columns.indicated and columns.term.categories and sum(term.width for term in terms) >= MAX_MODEL_COLUMNS:
            raise _too_many(dataset, covariate.variable)
    return Patterns(
        tuple(terms),
        narrowed(examples),
        narrowed(cases),
        narrowed(people - cases),
        narrowed(exposure.groups[examples]),
        exposure.numbers,
        narrowed(sets.groups[examples]) if sets else None,
        narrowed(subgroups.groups[examples]) if subgroups else None,
        eligible.sampling,
        reason,
    )
