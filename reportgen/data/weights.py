"""How many people each row of a tally stands for."""

import numpy as np

from reportgen.core import MAX_CELL
from reportgen.core.arrays import Integers
from reportgen.data.dataset import Dataset
from reportgen.sources.tally import Tally


def people_in(dataset: Dataset, tally: Tally) -> Integers:
    if not dataset.options.weight:
        return tally.rows
    # Missing codes do not apply: with `missing: [9]`, a weight of 9 is still nine people.
    cells = dataset.coder(tally, dataset.options.weight, study_codes=False)
    cells.refuse_ambiguous(cells.present)
    weights = cells.column.rounded
    good = cells.known & (weights >= 0) & (weights <= MAX_CELL) & (weights == np.floor(weights))
    cells.refuse(
        ~good,
        f"a weight is a count of people and cannot be missing, negative, fractional or above {MAX_CELL:,}; "
        "correct it (survey weights are not supported)",
    )
    each = weights[cells.codes].astype(np.int64)
    if float(each.astype(np.float64) @ tally.rows) > 4 * MAX_CELL:
        raise dataset.source.error(None, f"the weights add up to more than {4 * MAX_CELL:,} people; check them")
    people: Integers = each * tally.rows
    return people
