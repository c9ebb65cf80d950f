"""Table 1: each characteristic in each group, and how the groups differ."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.descriptive.comparing import Difference, Observed, Summary, significance, standardised_difference
from reportgen.core.descriptive.summaries import mean_and_variance, quartiles, weighted_quartiles
from reportgen.data.coding import MISSING, Coded
from reportgen.data.dataset import Dataset
from reportgen.data.descriptions import Described, Distribution, TableOne
from reportgen.data.eligibility import Eligible, eligible_for
from reportgen.data.splitting import Split, answer, split
from reportgen.data.uses import beside_characteristics
from reportgen.data.variables import code_matched_sets
from reportgen.dates import FIRST_YEAR, LAST_YEAR
from reportgen.sources.tally import sum_by
from reportgen.spec.describing import described_by
from reportgen.spec.exposures import Exposure, Variable


def table_one(dataset: Dataset, variables: Sequence[Described]) -> TableOne:
    by, eligible = described_by(dataset.study), eligible_for(dataset, beside_characteristics(dataset.study))
    found = split(dataset, eligible)
    described = int(eligible.people[found.places != MISSING].sum())
    return TableOne(
        by="exposure" if isinstance(by, Exposure) else by,
        exposure=by.key if isinstance(by, Exposure) else None,
        compare=dataset.study.characteristics_compare if found.groups else None,
        n=described,
        left_out=int(eligible.people[eligible.outcome.groups != MISSING].sum()) - described,
        groups=found.groups,
        empty_groups=found.empty or None,
        unsplit=found.unsplit,
        variables=tuple(variables),
    )


def describe(dataset: Dataset, eligible: Eligible, variable: Variable, coded: Coded) -> Described:
    found = split(dataset, eligible)
    rows = np.flatnonzero((found.places != MISSING) & (coded.groups != MISSING))
    codes = coded.groups[rows]
    summary: Summary = "categories" if coded.numbers is None else variable.summary or "median"
    observed = Observed(
        summary,
        codes.astype(np.float64) if coded.numbers is None else coded.numbers[codes],
        found.places[rows],
        len(found.groups),
        eligible.people[rows],
        eligible.sampling and eligible.sampling.where(rows),
    )

    def among(members: Integers | slice, size: int) -> Distribution:
        return _distribution(observed, members, size, len(coded.labels))

    return Described(
        label=variable.name,
        unit=variable.unit,
        summary=summary,
        categories=coded.labels if coded.numbers is None else None,
        yes=_yes(variable, coded.labels),
        calendar_year=_are_years(variable, observed.values) or None,
        everyone=among(slice(None), int(eligible.people[found.places != MISSING].sum())),
        groups=tuple(among(np.flatnonzero(observed.groups == i), group.n) for i, group in enumerate(found.groups)),
        difference=_difference(dataset, eligible, variable, found, observed, rows),
    )


def _distribution(observed: Observed, members: Integers | slice, size: int, categories: int) -> Distribution:
    values, people = observed.values[members], observed.people[members]
    n = int(people.sum())
    counted = Distribution(n, size - n)
    if observed.summary == "categories":
        codes = values.astype(np.int64)
        totals = np.bincount(codes, observed.mass[members], categories)
        shares = tuple((totals / totals.sum()).tolist()) if n else None
        return replace(counted, counts=tuple(sum_by(codes, people, categories).tolist()), shares=shares)
    if n < 2:  # a summary of one person would be that person's value
        return counted
    if observed.summary == "mean":
        mean, variance = mean_and_variance(values, observed.mass[members], n)
        return replace(counted, mean=mean, sd=math.sqrt(variance))
    if observed.sampling and observed.sampling.weights is not None:
        return replace(counted, quartiles=weighted_quartiles(values, observed.mass[members]))
    return replace(counted, quartiles=quartiles(values, people))


def _difference(
    dataset: Dataset, eligible: Eligible, variable: Variable, found: Split, observed: Observed, rows: Integers
) -> Difference | None:
    study, by = dataset.study, described_by(dataset.study)
    if not (study.characteristics_compare and found.groups):
        return None
    defining = by.column if isinstance(by, Exposure) else study.outcome.column
    if variable.column.casefold() == (defining or "").casefold():
        return Difference(reason="that is what defines them")
    if study.characteristics_compare == "smd":
        return standardised_difference(observed)
    if study.matched_by:
        observed = replace(observed, sets=code_matched_sets(dataset, eligible, study.matched_by).groups[rows])
    return significance(observed)


def _yes(variable: Variable, labels: tuple[str, ...]) -> int | None:
    meanings = [answer(label, variable.name) for label in labels]
    return meanings.index(True) if meanings in ([False, True], [True, False]) and not variable.categorical else None


def _are_years(variable: Variable, values: Floats) -> bool:
    if not len(values) or not (variable.unit or "year").casefold().endswith(("year", "years")):
        return False
    return bool(values.min() >= FIRST_YEAR and values.max() <= LAST_YEAR and not (values % 1).any())
