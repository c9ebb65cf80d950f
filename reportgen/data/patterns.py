"""The distinct patterns of people that a regression is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.models.splines import spline_basis
from reportgen.data.coding import MISSING, Coded
from reportgen.data.counts import ModelData, Term
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import Eligible
from reportgen.data.knots import knots_for
from reportgen.errors import quoted
from reportgen.sources.tally import group, sum_by
from reportgen.spec.exposures import Exposure, Variable

MAX_MODEL_COLUMNS = 100


@dataclass(frozen=True)
class Covariate:
    variable: Variable | Exposure
    coded: Coded


def complete(known: Flags, variables: Sequence[Coded]) -> Flags:
    rows: Flags = np.logical_and.reduce([known, *(coded.groups != MISSING for coded in variables)])
    return rows


def combinations(rows: Integers, codes: Sequence[Integers]) -> tuple[Integers, Integers]:
    """One tally row for each combination of the codes, in their order, and each row's combination."""
    _, first, key = np.unique(group([column[rows] for column in codes])[0], return_index=True, return_inverse=True)
    return rows[first], key.astype(np.int64)


def _term(dataset: Dataset, covariate: Covariate, rows: Integers, people: Integers) -> tuple[Term, Floats, str | None]:
    """With its columns, and why they cannot be fitted if so."""
    variable, coded = covariate.variable, covariate.coded
    groups = coded.groups[rows]
    if coded.numbers is None:
        present = np.unique(groups).tolist()
        if len(present) > MAX_MODEL_COLUMNS:
            raise _too_many(dataset, variable)
        # A single category gives a constant column, which the fit then names.
        indicators = groups[:, None] == np.array(present[1:] or [MISSING])
        return Term(variable.name, tuple(coded.labels[index] for index in present)), indicators.astype(np.float64), None
    values = coded.numbers[groups]
    if variable.knot_count and len(values):
        knots, fault = knots_for(dataset, variable, values, people)
        return Term(variable.name, knots=knots), spline_basis(values, knots), fault
    two_valued = tuple(f"{number:g}" for number in coded.numbers) if len(coded.numbers) == 2 else None
    return Term(variable.name, two_valued), values[:, None], None


def _too_many(dataset: Dataset, variable: Variable | Exposure) -> Exception:
    message = f"adjusting for {quoted(variable.column or '')} takes the model past {MAX_MODEL_COLUMNS} terms"
    return dataset.source.error(None, f"{message}; merge categories with 'levels' or 'cuts'")


def _sampling_codes(eligible: Eligible) -> list[Integers]:
    sampling = eligible.sampling
    if sampling is None:
        return []
    weights = None if sampling.weights is None else np.unique(sampling.weights, return_inverse=True)[1]
    return [np.maximum(codes, 0) for codes in (sampling.clusters, sampling.strata, weights) if codes is not None]


def model_data(
    dataset: Dataset,
    eligible: Eligible,
    among: Flags,
    exposure: Coded,
    covariates: Sequence[Covariate] = (),
    sets: Coded | None = None,
    subgroups: Coded | None = None,
) -> ModelData:
    variables = [coded for coded in (sets, exposure, *(each.coded for each in covariates), subgroups) if coded]
    rows = np.flatnonzero(complete(among, variables))
    examples, key = combinations(rows, [*(coded.groups for coded in variables), *_sampling_codes(eligible)])
    people, is_case = eligible.people[rows], eligible.outcome.groups[rows]
    cases, noncases = (sum_by(key, people * side, len(examples)) for side in (is_case, 1 - is_case))
    terms, columns, names, reason = [], [np.zeros((len(examples), 0))], list[str](), None
    for covariate in covariates:
        # An analysis of women alone has controlled for sex, and is the same model without that term.
        if dataset.study.is_variant and len(np.unique(covariate.coded.groups[examples])) == 1:
            continue
        term, added, fault = _term(dataset, covariate, examples, cases + noncases)
        reason = reason or fault
        terms.append(term)
        columns.append(added)
        names += [term.name] * added.shape[1]
        if term.categories and len(names) >= MAX_MODEL_COLUMNS and covariate.coded.numbers is None:
            raise _too_many(dataset, covariate.variable)
    codes = exposure.groups[examples]
    return ModelData(
        tuple(terms),
        np.column_stack(columns),
        tuple(names),
        codes if exposure.numbers is None else np.zeros_like(codes),
        cases,
        noncases,
        sets.groups[examples] if sets else None,
        values=None if exposure.numbers is None else exposure.numbers[codes],
        groups=subgroups.groups[examples] if subgroups else None,
        sampling=eligible.sampling and eligible.sampling.where(examples),
        fault=reason,
    )
