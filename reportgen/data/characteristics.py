"""The descriptive table: counts or quartiles, for everyone and by outcome."""

import numpy as np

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


def summarise(dataset: Dataset, variable: Variable) -> Characteristic:
    eligible = eligible_for(dataset, [variable.column])
    coded = code_variable(dataset, eligible, variable, "characteristic", QUARTILES_FROM_VALUES)
    if len(coded.labels) > MAX_CATEGORIES:
        message = f"column {quoted(variable.column)} has more than {MAX_CATEGORIES} categories to describe"
        raise dataset.source.error(None, f"{message}; group them with 'levels' or 'cuts'")

    size = len(coded.labels if coded.numbers is None else coded.numbers)

    def summary(members: np.ndarray) -> GroupSummary:
        known = members & (coded.groups != MISSING)
        missing = int(eligible.people[members & ~known].sum())
        counts = sum_by(coded.groups[known], eligible.people[known], size)
        if coded.numbers is None:
            return GroupSummary(missing, counts=tuple(counts.tolist()))
        if not counts.any():
            return GroupSummary(missing)
        # Hyndman and Fan's type 2: the inverse of the distribution function, averaged at its steps.
        cumulative, numbers = 4 * counts.cumsum(), coded.numbers
        targets = np.array([1, 2, 3]) * counts.sum()
        below, above = numbers[cumulative.searchsorted(targets)], numbers[cumulative.searchsorted(targets, "right")]
        return GroupSummary(missing, quartiles=tuple(((below + above) / 2).tolist()))

    outcome = eligible.outcome.groups
    everyone, categories = summary(outcome != MISSING), coded.labels if coded.numbers is None else None
    if any(eligible.people[outcome == side].sum() == 1 for side in (0, 1)):
        return Characteristic(variable.name, everyone, categories=categories)
    return Characteristic(variable.name, everyone, summary(outcome == 1), summary(outcome == 0), categories)
