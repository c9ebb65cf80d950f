"""How many people each row of a tally stands for."""

import re

import numpy as np

from reportgen.core import MAX_CELL
from reportgen.core.arrays import Integers
from reportgen.data.dataset import Dataset
from reportgen.errors import quoted
from reportgen.sources.tally import Tally

_SAMPLING_NAME = re.compile(r"sampl|survey|svy|^p_?w(eight|gt|t)?$|^[hm]?v005$", re.IGNORECASE)
_WEIGHT_NAME = re.compile(r"wt|wgt|weight|pond|peso|gewicht|^w$", re.IGNORECASE)
_COUNT_NAME = re.compile(r"freq|count(?!r?y)|^n$|^n_|^f_?w|number|people|persons", re.IGNORECASE)


def _looks_like_sampling_weight(name: str, weights: Integers, rows: Integers) -> bool:
    """Grouped data have few rows, or else some small groups. A survey has many rows, each standing for many."""
    if _COUNT_NAME.search(name) or rows.sum() < 100:
        return False
    if _SAMPLING_NAME.search(name):
        return bool(weights.max() > 1)
    small, large = rows[(weights > 0) & (weights < 10)].sum(), rows[weights >= 10].sum()
    # Counts are often called "weight" too, so that name needs the values' support.
    return bool(large > 9 * small if _WEIGHT_NAME.search(name) else large >= 500 and not small)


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
        "correct it, or if these are sampling weights, give the column as survey.weight instead",
    )
    each = weights[cells.codes].astype(np.int64)
    if float(each.astype(np.float64) @ tally.rows) > 4 * MAX_CELL:
        raise dataset.source.error(None, f"the weights add up to more than {4 * MAX_CELL:,} people; check them")
    people: Integers = each * tally.rows
    if not dataset.study.survey and _looks_like_sampling_weight(dataset.options.weight, each, tally.rows):
        dataset.notes.warn(
            f"column {quoted(dataset.options.weight)} looks like a sampling weight, but data.weight counts each row as "
            "that many people, which makes every interval far too narrow; if so, use 'survey' instead"
        )
    return people
