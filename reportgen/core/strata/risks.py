"""Whether strata share a risk ratio or a risk difference."""

import math

import numpy as np

from reportgen.core.strata.large_sample import Strata
from reportgen.core.values import Significance, chi_square_test, undefined_test

_TOO_FEW = "fewer than two strata had an estimate with a variance"


def ratio_homogeneity(strata: Strata, common: float | None) -> Significance:
    """Σ (ln RR − ln common)²/variance, over the strata with cases in both groups."""
    usable = [(*t.cells, n) for t, n in strata.informative if t.exposed_cases and t.unexposed_cases]
    if sum(row[-1] for row in usable) < 2 or not common or math.isinf(common):
        return undefined_test(_TOO_FEW)
    a, b, c, d, copies = np.array(usable, dtype=np.float64).T
    gaps = np.log(a * (c + d) / (c * (a + b) * common))
    variances = b / (a * (a + b)) + d / (c * (c + d))
    return chi_square_test(float(copies @ (gaps**2 / variances)), int(copies.sum()) - 1)


def difference_homogeneity(strata: Strata, common: float | None) -> Significance:
    """The same for differences. In a stratum with a zero cell, the variance has one person added to each cell."""
    usable = [(*table.cells, copies) for table, copies in strata.every if all(table.margins[:2])]
    if sum(row[-1] for row in usable) < 2 or common is None:
        return undefined_test(_TOO_FEW)
    *cells, copies = np.array(usable, dtype=np.float64).T
    a, b, c, d = cells
    gaps = a / (a + b) - c / (c + d) - common
    a, b, c, d = np.array(cells) + (a * b * c * d == 0)
    variances = a * b / (a + b) ** 3 + c * d / (c + d) ** 3
    return chi_square_test(float(copies @ (gaps**2 / variances)), int(copies.sum()) - 1)
