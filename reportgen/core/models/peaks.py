"""Where else a penalised likelihood may have a peak.

Firth's penalty rewards a fit under which an outlying row stays informative, so there can be one peak with that row's
logit near 0 and another with it far away. That takes a logit whose variance, from the other rows, is over about 7.
"""

from collections.abc import Iterator

import numpy as np

from reportgen.core.arrays import Floats, Integers
from reportgen.core.matrices import blocks

_LOOSE_VARIANCE = 1.0  # with the row's own information, which lowers 7 to no less than 2.5
_FIRM_VARIANCE = 0.05  # five standard errors then change no weight by more than about e
_MOST_ROWS = 6
_INFORMATIVE_LOGIT, _FAR_LOGIT = 4, 12


def _variances(rows: Floats, covariance: Floats, free: Integers) -> Floats:
    parts = (rows[block][:, free] for block in blocks(len(rows)))
    return np.concatenate([((part @ covariance) * part).sum(axis=1) for part in parts])


def is_firm(rows: Floats, covariance: Floats) -> bool:
    """Whether every logit is so well determined that none is loose anywhere within a profile interval."""
    return bool(_variances(rows, covariance, np.arange(len(covariance))).max() < _FIRM_VARIANCE)


def other_starts(rows: Floats, beta: Floats, information: Floats, free: Integers) -> Iterator[Floats]:
    """`beta`, with the logit of one loosely determined row moved at the least cost. Only `free` coefficients move."""
    try:
        covariance = np.linalg.inv(information[np.ix_(free, free)]).astype(np.float64)
    except np.linalg.LinAlgError:
        return
    variances = _variances(rows, covariance, free)
    loose = np.flatnonzero(np.isfinite(variances) & (variances > _LOOSE_VARIANCE))
    tried: list[Floats] = []
    for index in loose[np.argsort(-variances[loose], kind="stable")][: 20 * _MOST_ROWS]:
        row, spread = rows[index, free], np.sqrt(variances[index])
        shift = covariance @ row / spread
        if any(abs(row @ other) > 0.99 * spread for other in tried):  # it would move with a row that has been tried
            continue
        tried.append(shift)
        logit = float(rows[index] @ beta)
        for target in (0, -_FAR_LOGIT, _FAR_LOGIT):
            if abs(target - logit) > _INFORMATIVE_LOGIT / 2 and (not target or abs(logit) < _INFORMATIVE_LOGIT):
                start = beta.copy()
                start[free] += (target - logit) * shift / spread
                yield start
        if len(tried) == _MOST_ROWS:
            return
