"""Large-sample methods for a set of 2×2 tables. Matched sets are strata too."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from reportgen.core.arrays import Floats
from reportgen.core.tables.closed_form import wald_interval
from reportgen.core.tables.cornfield import fitted_shift
from reportgen.core.tables.risks import Measure, undefined_measure
from reportgen.core.tables.table import Table
from reportgen.core.values import (
    Interval,
    Limits,
    Significance,
    chi_square_test,
    critical_z,
    log_symmetric,
    quotient,
    undefined_interval,
    undefined_test,
)

MOST_SPARSE_STRATA = 5


class Strata:
    """Tables with the number of times each occurs. Sums run over those with no empty margin."""

    def __init__(self, tables: Iterable[tuple[Table, int]]) -> None:
        counts: Counter[Table] = Counter()
        for table, copies in tables:
            counts[table] += copies
        self.every = sorted(counts.items(), key=lambda item: item[0].cells)
        self.informative = [(table, copies) for table, copies in self.every if not table.empty_margin]
        self.copies: Floats = np.array([copies for _, copies in self.informative], dtype=np.float64)
        self.cells: Floats = np.array([t.cells for t, _ in self.informative], dtype=np.float64).reshape(-1, 4).T
        self.count = sum(copies for _, copies in self.informative)

    def total(self, values: Floats) -> float:
        return float(self.copies.dot(values))

    def at_edge(self, side: int) -> bool:
        """Whether every table has as few (side -1) or as many (side 1) exposed cases as its margins allow."""
        a, b, c, d = self.cells
        return not (b * c if side > 0 else a * d).any()

    def excess(self) -> float:
        """Observed minus expected exposed cases at ω = 1."""
        terms = [n * (t.cells[0] * t.cells[3] - t.cells[1] * t.cells[2]) / t.total for t, n in self.informative]
        excess = math.fsum(terms)
        return excess if abs(excess) > 1e-15 * math.fsum(map(abs, terms)) else 0.0

    def fitted(self, omega: float) -> tuple[Floats, Floats]:
        """Each table's x(ω) − a and 1/W."""
        a, b, c, d = self.cells
        shift = fitted_shift(a, b, c, d, omega)
        return shift, 1 / (1 / np.maximum([a + shift, b - shift, c - shift, d + shift], 1e-100)).sum(axis=0)


def mantel_haenszel_estimate(strata: Strata) -> float:
    a, b, c, d = strata.cells
    n = a + b + c + d
    return quotient(strata.total(a * d / n), strata.total(b * c / n)) if strata.excess() else 1.0


def mantel_haenszel(strata: Strata, alpha: float) -> Interval:
    """With the Robins–Breslow–Greenland variance, and the z test from that variance."""
    estimate = mantel_haenszel_estimate(strata)
    if estimate in (0, math.inf):
        return undefined_interval("the Mantel–Haenszel estimate is zero or infinite", estimate)
    a, b, c, d = strata.cells
    n = a + b + c + d
    r, s, p, q = a * d / n, b * c / n, (a + d) / n, (b + c) / n
    sum_r, sum_s = strata.total(r), strata.total(s)
    variance = strata.total(p * r / sum_r**2 + (p * s + q * r) / (sum_r * sum_s) + q * s / sum_s**2) / 2
    return wald_interval(estimate, math.log(estimate), math.sqrt(variance), alpha)


def cochran_mantel_haenszel(strata: Strata, correction: float, lost_df: int = 1) -> Significance:
    """With `lost_df` 0 the variance is Σ 1/W, which makes this the test that Gart's interval inverts."""
    a, b, c, d = strata.cells
    n = a + b + c + d
    variance = strata.total((a + b) * (c + d) * (a + c) * (b + d) / (n * n * (n - lost_df)))
    return chi_square_test(max(0.0, abs(strata.excess()) - correction) ** 2 / variance)


def homogeneity(strata: Strata) -> tuple[Significance, Significance]:
    """The Breslow–Day test, and the same with Tarone's correction."""
    if strata.count < 2:
        return (undefined_test("fewer than two strata carried information"),) * 2
    estimate = mantel_haenszel_estimate(strata)
    if estimate in (0, math.inf):
        return (undefined_test("the common odds ratio was zero or infinite"),) * 2
    shift, variance = strata.fitted(estimate)
    statistic = strata.total(shift * shift / variance)
    tarone = max(0.0, statistic - strata.total(shift) ** 2 / strata.total(variance))
    return chi_square_test(statistic, strata.count - 1), chi_square_test(tarone, strata.count - 1)


def suits_breslow_day(strata: Strata) -> bool:
    """Each stratum of n people adds about 1/(n − 1) too much to the statistic, and sparse ones fatten its tail."""
    excess = strata.total(1 / (strata.cells.sum(axis=0) - 1))
    sparse = sum(copies for table, copies in strata.informative if table.smallest_expected < 5)
    return excess <= 0.1 * math.sqrt(2 * strata.count) and sparse <= MOST_SPARSE_STRATA


def mantel_haenszel_risks(strata: Strata, alpha: float) -> tuple[Measure, Measure]:
    """The risk ratio (Greenland–Robins variance) and difference (Sato's).

    A stratum in which everyone or no one is a case still informs these, so only those lacking a group are left out.
    """
    usable = [(*table.cells, copies) for table, copies in strata.every if all(table.margins[:2])]
    if not usable:
        return (undefined_measure("no stratum holds both groups", "mantel-haenszel"),) * 2
    a, b, c, d, copies = np.array(usable, dtype=np.float64).T
    exposed, unexposed, n, z = a + b, c + d, a + b + c + d, critical_z(alpha)
    no_variance = Limits(lower=None, upper=None, reason="its variance cannot be estimated from these counts")

    above, below = float(copies.dot(a * unexposed / n)), float(copies.dot(c * exposed / n))
    spread = float(copies.dot((a * d * exposed + b * c * unexposed) / n**2))
    limits = no_variance
    if above and below and spread:
        lower, upper = log_symmetric(math.log(above / below), z * math.sqrt(spread / (above * below)))
        limits = Limits(lower=lower, upper=upper)
    ratio = undefined_measure("there were no cases", "mantel-haenszel")
    if above or below:
        ratio = Measure(quotient(above, below), {"mantel-haenszel": limits})

    weight = float(copies.dot(exposed * unexposed / n))
    difference = strata.excess() / weight
    p = copies.dot((exposed**2 * c - unexposed**2 * a + exposed * unexposed * (unexposed - exposed) / 2) / n**2)
    q = copies.dot((a * d + b * c) / (2 * n))
    spread = float(difference * p + q)
    limits = no_variance
    if spread > 1e-14 * q:
        half_width = z * math.sqrt(spread) / weight
        limits = Limits(lower=difference - half_width, upper=difference + half_width)
    return ratio, Measure(difference, {"mantel-haenszel": limits})
