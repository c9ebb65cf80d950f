"""Each characteristic: its unweighted counts or quartiles by outcome, and its part of Table 1."""

from collections.abc import Sequence

import numpy as np

from reportgen.core.arrays import Flags
from reportgen.core.descriptive.summaries import Quartiles, quartiles
from reportgen.data.coding import MISSING, Coded
from reportgen.data.counts import Characteristic, GroupSummary
from reportgen.data.dataset import Dataset
from reportgen.data.descriptions import Described
from reportgen.data.eligibility import Eligible, eligible_for
from reportgen.data.table_one import describe
from reportgen.data.uses import beside_characteristics
from reportgen.data.variables import code_variable
from reportgen.errors import quoted
from reportgen.sources.tally import sum_by
from reportgen.spec.describing import described_by
from reportgen.spec.exposures import Variable

MAX_CATEGORIES = 50
QUARTILES_FROM_VALUES = 7


def summarise(dataset: Dataset, variable: Variable) -> tuple[Characteristic, Described]:
    eligible = eligible_for(dataset, [variable.column, *beside_characteristics(dataset.study)])
    coded = code_variable(dataset, eligible, variable, "characteristic", QUARTILES_FROM_VALUES)
    if len(coded.labels) > MAX_CATEGORIES:
        message = f"column {quoted(variable.column)} has more than {MAX_CATEGORIES} categories to describe"
        raise dataset.source.error(None, f"{message}; group them with 'levels' or 'cuts'")
    described = describe(dataset, eligible, variable, coded)
    is_same_split = described_by(dataset.study) == "outcome" and described.groups and not dataset.study.survey
    found = [group.quartiles for group in (described.everyone, *described.groups)] if is_same_split else [None] * 3
    return _by_outcome(eligible, variable, coded, found), described


def _by_outcome(
    eligible: Eligible, variable: Variable, coded: Coded, found: Sequence[Quartiles | None]
) -> Characteristic:
    """`found` are the quartiles of everyone, the cases and the non-cases, where Table 1 has them already."""
    outcome, known = eligible.outcome.groups, coded.groups != MISSING

    def summary(members: Flags, ready: Quartiles | None) -> GroupSummary:
        missing = int(eligible.people[members & ~known].sum())
        if ready:
            return GroupSummary(missing, quartiles=ready)
        rows = np.flatnonzero(members & known)
        groups, people = coded.groups[rows], eligible.people[rows]
        if coded.numbers is None:
            return GroupSummary(missing, counts=tuple(sum_by(groups, people, len(coded.labels)).tolist()))
        return GroupSummary(missing, quartiles=quartiles(coded.numbers[groups], people) if people.any() else None)

    everyone, categories = summary(outcome != MISSING, found[0]), coded.labels if coded.numbers is None else None
    if any(eligible.people @ (outcome == side) == 1 for side in (0, 1)):
        return Characteristic(variable.name, everyone, categories=categories)
    cases, noncases = summary(outcome == 1, found[1]), summary(outcome == 0, found[2])
    return Characteristic(variable.name, everyone, cases, noncases, categories)
