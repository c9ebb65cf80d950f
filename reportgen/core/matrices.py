"""Matrices with a row for each person and few columns. They are stored by column, which is how they are worked on."""

from collections.abc import Iterator, Sequence

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers

# A block's arrays fit a core's cache. The size is fixed, so that sums are taken in the same order on every machine.
BLOCK_ROWS = 8192
_WELL_CONDITIONED = 1e-5


def blocks(count: int, size: int = BLOCK_ROWS) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, count, size))


def side_by_side(parts: Sequence[Floats | Integers | Flags]) -> Floats:
    """Columns and matrices as one matrix."""
    rows = [np.atleast_2d(part.T) for part in parts]
    whole = np.empty((sum(map(len, rows)), rows[0].shape[1]))
    return np.concatenate(rows, out=whole).T


def rows_where(matrix: Floats, keep: Flags | Integers) -> Floats:
    """Not a copy, if the flags keep every row."""
    if keep.dtype != np.bool_:
        return matrix.T.take(keep, axis=1).T
    return matrix if keep.all() else matrix.T.compress(keep, axis=1).T


def weighted_gram(matrix: Floats, weights: Floats) -> Floats:
    """The sum of each row's outer product with itself, times its weight."""
    gram = np.zeros((matrix.shape[1],) * 2)
    for rows in blocks(len(matrix)):
        gram += (matrix[rows].T * weights[rows]) @ matrix[rows]
    return gram


def whitener(gram: Floats) -> Floats | None:
    """A triangular W for which W·gram·Wᵀ is the identity. None where rounding in `gram` would spoil it."""
    lengths = np.sqrt(gram.diagonal())
    if not (np.isfinite(gram).all() and lengths.min() > 1e-100):
        return None
    correlations = gram / np.outer(lengths, lengths)
    if np.linalg.eigvalsh(correlations)[0] < _WELL_CONDITIONED:
        return None
    inverse: Floats = np.linalg.inv(np.linalg.cholesky(correlations)) / lengths
    return inverse
