"""p-values adjusted for the number of tests."""

from collections.abc import Sequence

import numpy as np


def adjusted_p_values(p_values: Sequence[float], method: str) -> list[float]:
    """By Holm's step-down method, or for `fdr` by Benjamini and Hochberg's."""
    order, count = np.argsort(p_values, kind="stable"), len(p_values)
    ranked = np.array(p_values, dtype=np.float64)[order]
    if method == "holm":
        steps = np.maximum.accumulate(ranked * np.arange(count, 0, -1))
    else:
        steps = np.minimum.accumulate((ranked * count / np.arange(1, count + 1))[::-1])[::-1]
    return [min(1.0, float(steps[rank])) for rank in np.argsort(order)]
