"""Fisher's exact test for a table of any shape: the chance, given its margins, of one no more likely than it.

Tables are filled a cell at a time, all at once, and each is known by the sum of its cells' log factorials.
"""

import numpy as np
import scipy

from reportgen.core.arrays import Floats, Integers

MOST_CELLS_HELD = 1_500_000
SIMULATED_TABLES = 50_000
MOST_PEOPLE_SIMULATED = 10**9 - 1  # NumPy's limit


def _margins(table: Integers) -> tuple[Integers, Integers]:
    """The longer margin first, each rising, since the last row and column are not free."""
    rows, columns = sorted((sorted(table.sum(axis=axis).tolist()) for axis in (0, 1)), key=lambda m: (-len(m), m))
    return np.array(rows), np.array(columns)


def _as_unlikely(scores: Floats, table: Integers) -> np.ndarray:
    own = float(scipy.special.gammaln(table + 1).sum())
    return scores >= own - max(1e-7, 1e-14 * own)


def exact_p(table: Integers) -> float | None:
    """None if there are too many tables to list."""
    rows, columns = _margins(table)
    room, scores = columns[None, :], np.zeros(1)
    for total in rows[:-1]:
        left = np.full(len(room), total)
        for column in range(len(columns)):
            least = np.maximum(0, left - room[:, column + 1 :].sum(axis=1))
            choices = np.minimum(left, room[:, column]) - least + 1
            if choices.sum() * len(columns) > MOST_CELLS_HELD:
                return None
            parent = np.repeat(np.arange(len(room)), choices)
            cell = least[parent] + np.arange(len(parent)) - (choices.cumsum() - choices)[parent]
            room, left, scores = room[parent], left[parent] - cell, scores[parent] + scipy.special.gammaln(cell + 1)
            room[:, column] -= cell
    scores = scores + scipy.special.gammaln(room + 1).sum(axis=1)
    chances = np.exp(scores.min() - scores)
    return min(1.0, float(chances[_as_unlikely(scores, table)].sum() / chances.sum()))


def simulated_p(table: Integers) -> float | None:
    """From random tables, with a fixed seed so that a report can be built again. None if the table is too large."""
    if table.sum() > MOST_PEOPLE_SIMULATED:
        return None
    rows, columns = _margins(table)
    generator = np.random.RandomState(0)  # unlike a Generator's, its stream is the same in every NumPy
    room, scores = np.tile(columns, (SIMULATED_TABLES, 1)), np.zeros(SIMULATED_TABLES)
    for total in rows[:-1]:
        left, beyond = np.full(SIMULATED_TABLES, total), room.sum(axis=1)
        for column in range(len(columns)):
            beyond -= room[:, column]
            cell, drawing = np.zeros_like(left), left > 0
            cell[drawing] = generator.hypergeometric(room[drawing, column], beyond[drawing], left[drawing])
            room[:, column] -= cell
            left -= cell
            scores += scipy.special.gammaln(cell + 1)
    scores += scipy.special.gammaln(room + 1).sum(axis=1)
    return (int(_as_unlikely(scores, table).sum()) + 1) / (SIMULATED_TABLES + 1)
