"""The seven two-sided tests of ω = 1. Each needs a table with no empty margin."""

import math

import numpy as np

from reportgen.core.roots import last_true
from reportgen.core.tables.conditional import Cells, shifted
from reportgen.core.tables.null_distribution import flipped, log_at_least, log_probability, log_upper_tail, mode_offset
from reportgen.core.tables.table import Table
from reportgen.core.values import LN_2, Significance, chi_square_test, exact_test

LOG_TIE = math.log1p(1e-7)


def pearson(table: Table) -> Significance:
    a, b, c, d = table.cells
    return chi_square_test(table.total * (a * d - b * c) ** 2 / math.prod(table.margins))


def yates(table: Table) -> Significance:
    a, b, c, d = table.cells
    doubled = max(0, 2 * abs(a * d - b * c) - table.total)
    return chi_square_test(table.total * doubled**2 / (4 * math.prod(table.margins)))


def n_minus_one(table: Table) -> Significance:
    a, b, c, d = table.cells
    return chi_square_test((table.total - 1) * (a * d - b * c) ** 2 / math.prod(table.margins))


def log_smaller_tail(log_outer_tail: float, log_observed: float, observed_share: float) -> float:
    """The smaller of one tail and its opposite, each of which counts `observed_share` of the observed table."""
    if log_outer_tail < -LN_2:
        return log_outer_tail
    opposite = -math.expm1(log_outer_tail) + (2 * observed_share - 1) * math.exp(log_observed)
    return min(log_outer_tail, math.log(opposite))


def _doubled_tail(table: Table, observed_share: float) -> Significance:
    cells = table.cells if mode_offset(table.cells) <= 0 else flipped(table.cells)
    outer = log_upper_tail(cells, observed_share)
    if outer >= -LN_2:
        outer = log_smaller_tail(outer, log_probability(cells), observed_share)
    return exact_test(LN_2 + outer)


def fisher_central(table: Table) -> Significance:
    return _doubled_tail(table, 1.0)


def mid_p(table: Table) -> Significance:
    return _doubled_tail(table, 0.5)


def _first_as_improbable(cells: Cells, log_threshold: float) -> int:
    """The first offset above the mode whose probability is at most the threshold."""
    mode = mode_offset(cells)
    return 1 + last_true(
        lambda offset: log_probability(shifted(cells, offset)) > log_threshold,
        mode + 1,
        min(cells[1], cells[2]),
        guess=mode + abs(mode),
    )


def fisher(table: Table) -> Significance:
    cells = table.cells
    threshold = log_probability(cells) + LOG_TIE
    if log_probability(shifted(cells, mode_offset(cells))) <= threshold:
        return exact_test(0.0)
    upper, lower = (log_at_least(side, _first_as_improbable(side, threshold)) for side in (cells, flipped(cells)))
    return exact_test(float(np.logaddexp(upper, lower)))


def blaker(table: Table) -> Significance:
    log_tail, cells = min((log_at_least(side), side) for side in (table.cells, flipped(table.cells)))
    opposite = flipped(cells)
    first = 1 + last_true(
        lambda offset: log_at_least(opposite, offset) > log_tail + LOG_TIE,
        1,
        min(opposite[1], opposite[2]),
        guess=_first_as_improbable(opposite, log_probability(cells)),
    )
    return exact_test(float(np.logaddexp(log_tail, log_at_least(opposite, first))))
