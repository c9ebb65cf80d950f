"""One exposure's tables, strata and covariate patterns, from the data."""

from collections import Counter

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.data.coding import MISSING, Coded, ranked
from reportgen.data.counts import Counts, ExposureData, ModelData, People, Stratum, Term
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import Eligible, eligible_for
from reportgen.data.screening import note_empty_groups
from reportgen.data.typed import labels_and_scores
from reportgen.data.uses import columns_of
from reportgen.data.variables import code_exposure, code_matched_sets, code_variable
from reportgen.errors import quoted
from reportgen.sources.tally import group, sum_by
from reportgen.spec.exposures import MAX_STRATA, Exposure

MAX_MODEL_COLUMNS = 100


def tabulate(dataset: Dataset, exposure: Exposure) -> ExposureData:
    eligible = eligible_for(dataset, columns_of(dataset.study, exposure))
    coder = dataset.coder(eligible.tally, exposure.column or "", exposure.missing)
    coded = code_exposure(dataset, eligible, exposure, coder)
    known = (eligible.people > 0) & (eligible.outcome.groups != MISSING) & (coded.groups != MISSING)
    stratifiers = [code_variable(dataset, eligible, variable, "stratifier", None) for variable in exposure.stratify_by]
    sets, strata = None, None
    if dataset.study.matched_by:
        sets = code_matched_sets(dataset, eligible, dataset.study.matched_by)
        patterns = Counter(levels for _, levels in _cross(eligible, coded, known, [sets]))
        strata = tuple(Stratum(levels, copies) for levels, copies in sorted(patterns.items()))
    elif stratifiers:
        strata = tuple(
            Stratum(levels, label=_stratum_label(exposure, stratifiers, row))
            for row, levels in _cross(eligible, coded, known, stratifiers)
        )
        if len(strata) > MAX_STRATA:
            message = f"{quoted(exposure.name)} has {len(strata):,} strata and the limit is {MAX_STRATA:,}"
            raise dataset.source.error(None, f"{message}; use 'cuts', or 'matched_by' for matched sets")
    crude = _cross(eligible, coded, known, [Coded(np.zeros_like(coded.groups), ())])
    levels = crude[0][1] if crude else (People(0, 0),) * len(coded.labels)
    counts = Counts(levels, *labels_and_scores(exposure), strata, matched=sets is not None)
    note_empty_groups(coder, dataset.study.outcome.column or "", counts)
    model = _model(dataset, eligible, exposure, coded, known, sets) if exposure.adjust_for else None
    return ExposureData(counts, int(eligible.people.sum()) - counts.total, model, coded.value_labels or None)


def _stratum_label(exposure: Exposure, stratifiers: list[Coded], row: int) -> str:
    values = [coded.labels[int(coded.groups[row])] for coded in stratifiers]
    if len(values) == 1:
        return values[0]
    return ", ".join(f"{variable.name} {value}" for variable, value in zip(exposure.stratify_by, values, strict=True))


def _complete(known: np.ndarray, variables: list[Coded]) -> Integers:
    return np.flatnonzero(np.logical_and.reduce([known, *(coded.groups != MISSING for coded in variables)]))


def _patterns(rows: Integers, variables: list[Coded]) -> tuple[Integers, Integers]:
    """One tally row for each combination of the variables, in their order, and each row's combination."""
    _, first, key = np.unique(group([v.groups[rows] for v in variables])[0], return_index=True, return_inverse=True)
    return rows[first], key.astype(np.int64)


def _cross(
    eligible: Eligible, exposure: Coded, known: np.ndarray, by: list[Coded]
) -> list[tuple[int, tuple[People, ...]]]:
    """For each combination of `by` that occurs: a tally row that has it, and its people at each exposure level."""
    rows = _complete(known, by)
    examples, key = _patterns(rows, by)
    size = len(exposure.labels)
    cells = (key * size + exposure.groups[rows]) * 2 + eligible.outcome.groups[rows]
    tables = sum_by(cells, eligible.people[rows], len(examples) * size * 2).reshape(-1, size, 2).tolist()
    return [
        (row, tuple(People(cases, noncases) for noncases, cases in table))
        for row, table in zip(examples.tolist(), tables, strict=True)
    ]


def _model(
    dataset: Dataset,
    eligible: Eligible,
    exposure: Exposure,
    coded: Coded,
    known: np.ndarray,
    sets: Coded | None,
) -> ModelData:
    covariates = [
        ranked(code_variable(dataset, eligible, variable, "covariate", 1)) for variable in exposure.adjust_for
    ]
    variables = [*([sets] if sets else []), coded, *covariates]
    rows = _complete(known, variables)
    examples, key = _patterns(rows, variables)
    people, is_case = eligible.people[rows], eligible.outcome.groups[rows]
    columns: list[Floats] = []
    names, terms = [], []
    for variable, covariate in zip(exposure.adjust_for, covariates, strict=True):
        groups = covariate.groups[examples]
        if covariate.numbers is not None:
            two_valued = tuple(f"{number:g}" for number in covariate.numbers) if len(covariate.numbers) == 2 else None
            terms.append(Term(variable.name, two_valued))
            added = [covariate.numbers[groups]]
        else:
            present = np.unique(groups).tolist()
            if len(columns) + len(present) > MAX_MODEL_COLUMNS:
                message = f"adjusting for {quoted(variable.column)} takes the model past {MAX_MODEL_COLUMNS} terms"
                raise dataset.source.error(None, f"{message}; merge categories with 'levels' or 'cuts'")
            terms.append(Term(variable.name, tuple(covariate.labels[index] for index in present)))
            # A single category gives a constant column, which the fit then names.
            added = [(groups == index).astype(np.float64) for index in present[1:] or [MISSING]]
        columns += added
        names += [variable.name] * len(added)
    return ModelData(
        tuple(terms),
        np.column_stack(columns),
        tuple(names),
        coded.groups[examples],
        sum_by(key, people * is_case, len(examples)),
        sum_by(key, people * (1 - is_case), len(examples)),
        sets.groups[examples] if sets else None,
    )
