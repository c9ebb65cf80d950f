"""Which coefficients of a design the data can tell apart. Columns are assumed to have a range of about 1."""

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.matrices import weighted_gram

_NEGLIGIBLE = 1e-11


def variation(design: Floats, sets: Integers | None) -> Floats:
    """The columns less what an intercept, or one for each set, absorbs."""
    if sets is None:
        centred: Floats = design - design.mean(axis=0)
        return centred
    _, first, member_of = np.unique(sets, return_index=True, return_inverse=True)
    differences: Floats = design - design.T.take(first[member_of], axis=1).T
    return differences


def constant_columns(varying: Floats) -> list[int]:
    largest = np.maximum(varying.max(axis=0), -varying.min(axis=0))
    return [int(column) for column in np.flatnonzero(largest < 1e-12)]


def _correlations(varying: Floats) -> Floats:
    gram = weighted_gram(varying, np.ones(len(varying)))
    lengths = np.sqrt(gram.diagonal())
    lengths[constant_columns(varying)] = np.inf
    correlations: Floats = gram / np.outer(lengths, lengths)
    return correlations


def aliased_columns(varying: Floats) -> list[int]:
    """Every column that is constant or a combination of the others."""
    values, vectors = np.linalg.eigh(_correlations(varying))
    involved = (np.abs(vectors[:, values < _NEGLIGIBLE]) > 1e-4).any(axis=1)
    return [int(column) for column in np.flatnonzero(involved)]


def independent_columns(varying: Floats) -> list[int]:
    """Columns that span all of them, the earlier ones for preference."""
    correlations = _correlations(varying)
    chosen: list[int] = []
    for column in range(len(correlations)):
        trial = [*chosen, column]
        if np.linalg.eigvalsh(correlations[np.ix_(trial, trial)])[0] >= _NEGLIGIBLE:
            chosen = trial
    return chosen
