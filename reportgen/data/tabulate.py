"""One exposure's tables and strata, from the data."""

from collections import Counter

import numpy as np

from reportgen.core.arrays import Flags
from reportgen.data.coding import MISSING, Coded
from reportgen.data.counts import Counts, ExposureData, People, Stratum
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import Eligible, eligible_for
from reportgen.data.patterns import complete
from reportgen.data.regressions import Regressions
from reportgen.data.screening import note_empty_groups
from reportgen.data.typed import labels_and_scores
from reportgen.data.uses import columns_of
from reportgen.data.variables import code_exposure, code_matched_sets, code_variable
from reportgen.errors import quoted
from reportgen.sources.tally import combinations, group, sum_by
from reportgen.spec.exposures import MAX_STRATA, Exposure


def tabulate(dataset: Dataset, exposure: Exposure) -> ExposureData:
    eligible = eligible_for(dataset, columns_of(dataset.study, exposure))
    coder = dataset.coder(eligible.tally, exposure.column or "", exposure.missing)
    measured = coded = code_exposure(dataset, eligible, exposure, coder)
    if exposure.is_continuous:  # for counting, everyone with a value is at one level
        coded = Coded(np.minimum(measured.groups, 0), (exposure.name,))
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
    levels, weighted = _crude(eligible, coded, known), _weighted(eligible, coded, known)
    counts = Counts(levels, *labels_and_scores(exposure), strata, matched=sets is not None, weighted=weighted)
    note_empty_groups(dataset.options, coder, dataset.study.outcome.column or "", counts)
    regressions = Regressions(dataset, eligible, exposure, measured, known, sets)
    subgroups = dataset.study.subgroups_of(exposure)
    one_code = _as_one_code(stratifiers) if stratifiers and subgroups else None
    return ExposureData(
        counts,
        missing=int(eligible.people.sum()) - counts.total,
        models=regressions.models(),
        everyone=regressions.everyone() if exposure.is_continuous or eligible.sampling else None,
        within_sets=regressions.within_sets() if exposure.is_continuous and sets else None,
        without_outcome=None if exposure.is_continuous else _without_outcome(eligible, coded),
        matched_sets=_count_sets(eligible, sets) if sets else None,
        continuous=regressions.continuous(),
        subgroups=tuple(regressions.subgroup(variable, one_code) for variable in subgroups),
        value_labels=coded.value_labels or None,
    )


def _as_one_code(stratifiers: list[Coded]) -> Coded:
    known = complete(np.ones(len(stratifiers[0].groups), dtype=np.bool_), stratifiers)
    codes = np.full(len(known), MISSING)
    codes[known] = group([coded.groups[known] for coded in stratifiers])[0]
    return Coded(codes, ())


def _crude(eligible: Eligible, exposure: Coded, known: Flags) -> tuple[People, ...]:
    cells = (exposure.groups * 2 + eligible.outcome.groups)[known]
    totals = sum_by(cells, eligible.people[known], 2 * len(exposure.labels))
    return tuple(People(cases, noncases) for noncases, cases in totals.reshape(-1, 2).tolist())


def _weighted(eligible: Eligible, exposure: Coded, known: Flags) -> tuple[tuple[float, float], ...] | None:
    if eligible.sampling is None or eligible.sampling.weights is None:
        return None
    cells = exposure.groups[known] * 2 + eligible.outcome.groups[known]
    totals = np.bincount(cells, (eligible.sampling.weights * eligible.people)[known], 2 * len(exposure.labels))
    return tuple((cases, noncases) for noncases, cases in totals.reshape(-1, 2).tolist())


def _without_outcome(eligible: Eligible, exposure: Coded) -> tuple[int, ...] | None:
    rows = (eligible.outcome.groups == MISSING) & (exposure.groups != MISSING)
    counts = sum_by(exposure.groups[rows], eligible.people[rows], len(exposure.labels))
    return tuple(counts.tolist()) if counts.any() else None


def _count_sets(eligible: Eligible, sets: Coded) -> int:
    analysed = (eligible.people > 0) & (eligible.outcome.groups != MISSING) & (sets.groups != MISSING)
    return int(np.count_nonzero(np.bincount(sets.groups[analysed])))


def _stratum_label(exposure: Exposure, stratifiers: list[Coded], row: int) -> str:
    values = [coded.labels[int(coded.groups[row])] for coded in stratifiers]
    if len(values) == 1:
        return values[0]
    return ", ".join(f"{variable.name} {value}" for variable, value in zip(exposure.stratify_by, values, strict=True))


def _cross(
    eligible: Eligible, exposure: Coded, known: np.ndarray, by: list[Coded]
) -> list[tuple[int, tuple[People, ...]]]:
    """For each combination of `by` that occurs: a tally row that has it, and its people at each exposure level."""
    rows = np.flatnonzero(complete(known, by))
    examples, key = combinations([coded.groups[rows] for coded in by])
    size = len(exposure.labels)
    cells = (key * size + exposure.groups[rows]) * 2 + eligible.outcome.groups[rows]
    tables = sum_by(cells, eligible.people[rows], len(examples) * size * 2).reshape(-1, size, 2).tolist()
    return [
        (row, tuple(People(cases, noncases) for noncases, cases in table))
        for row, table in zip(rows[examples].tolist(), tables, strict=True)
    ]
