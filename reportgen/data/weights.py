"""How many people each row of a tally stands for."""

import numpy as np

from reportgen.core import MAX_CELL
from reportgen.core.arrays import Integers
from reportgen.data.coding import Coder
from reportgen.data.dataset import Dataset
from reportgen.sources.tally import Tally


def people_in(dataset: Dataset, tally: Tally) -> Integers:
    if not dataset.options.weight:
        return tally.rows
    # Missing codes do not apply: with `missing: [9]`, a weight of 9 is still nine people.
    column = dataset.columns[dataset.headers[dataset.options.weight]]
    coder = Coder(dataset.source, column, tally, ())
    coder.refuse_ambiguous(coder.present)
    weights = {index: column.numbers[index] for index in coder.present - coder.missing}
    good = {i: int(w) for i, w in weights.items() if w is not None and 0 <= w <= MAX_CELL and w % 1 == 0}
    coder.refuse(
        coder.present - set(good),
        f"a weight is a count of people and cannot be missing, negative, fractional or above {MAX_CELL:,}; "
        "correct it (survey weights are not supported)",
    )
    each = np.array([good.get(index, 0) for index in range(len(column.values))])[tally.codes[column.name]]
    if float(each.astype(np.float64) @ tally.rows) > 4 * MAX_CELL:
        raise dataset.source.error(None, f"the weights add up to more than {4 * MAX_CELL:,} people; check them")
    people: Integers = each * tally.rows
    return people
