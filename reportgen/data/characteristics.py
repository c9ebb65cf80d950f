"""The descriptive table: counts or quartiles, for everyone and by outcome."""

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.data.coding import MISSING
from reportgen.data.counts import Characteristic, GroupSummary
from reportgen.data.dataset import Dataset
from reportgen.data.eligibility import eligible_for
from reportgen.data.variables import code_variable
from reportgen.errors import quoted
from reportgen.sources.tally import sum_by
from reportgen.spec.exposures import Variable

MAX_CATEGORIES = 50
QUARTILES_FROM_VALUES = 7


def _quartiles(numbers: Floats, people: Integers) -> tuple[float, float, float]:
    """Hyndman and Fan's type 2: the inverse of the distribution function, averaged at its steps."""
    total = int(people.sum())
    quarters = np.array([1, 2, 3]) * total
    places = np.stack([(quarters - 1) // 4, quarters // 4])  # in a line of everyone, the two people to average
    if total <= 2 * len(people):  # then the line itself is quicker than sorting
        line = np.repeat(numbers, people)
        line.partition(np.unique(places))
        below, above = line[places]
    else:
        order = np.argsort(numbers)
        below, above = numbers[order[people[order].cumsum().searchsorted(places, "right")]]
    first, median, third = ((below + above) / 2).tolist()
    return first, median, third


def summarise(dataset: Dataset, variable: Variable) -> Characteristic:
    eligible = eligible_for(dataset, [variable.column])
    coded = code_variable(dataset, eligible, variable, "characteristic", QUARTILES_FROM_VALUES)
    if len(coded.labels) > MAX_CATEGORIES:
        message = f"column {quoted(variable.column)} has more than {MAX_CATEGORIES} categories to describe"
        raise dataset.source.error(None, f"{message}; group them with 'levels' or 'cuts'")

    outcome, known = eligible.outcome.groups, coded.groups != MISSING

    def summary(members: Flags) -> GroupSummary:
        missing = int(eligible.people[members & ~known].sum())
        rows = np.flatnonzero(members & known)
        groups, people = coded.groups[rows], eligible.people[rows]
        if coded.numbers is None:
            return GroupSummary(missing, counts=tuple(sum_by(groups, people, len(coded.labels)).tolist()))
        return GroupSummary(missing, quartiles=_quartiles(coded.numbers[groups], people) if people.any() else None)

    everyone, categories = summary(outcome != MISSING), coded.labels if coded.numbers is None else None
    if any(eligible.people @ (outcome == side) == 1 for side in (0, 1)):
        return Characteristic(variable.name, everyone, categories=categories)
    return Characteristic(variable.name, everyone, summary(outcome == 1), summary(outcome == 0), categories)
