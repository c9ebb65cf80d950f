"""Estimates and intervals that need no iteration. Each needs a table with no empty margin."""

import math

from reportgen.core.tables.conditional import half_corrected_logit, log_ratio
from reportgen.core.tables.significance import yates
from reportgen.core.tables.table import Table
from reportgen.core.values import (
    Interval,
    chi_square_test,
    critical_z,
    log_symmetric,
    quotient,
    tested_interval,
    undefined_interval,
)

ZERO_CELL = "a cell is zero"
NO_TEST = "this interval has no test of its own"


def sample_odds_ratio(table: Table) -> float:
    a, b, c, d = table.cells
    return quotient(a * d, b * c)


def half_corrected_odds_ratio(table: Table) -> float:
    a, b, c, d = table.cells
    return (2 * a + 1) * (2 * d + 1) / ((2 * b + 1) * (2 * c + 1))


def log_standard_error(table: Table) -> float:
    """S₀, for a table with no zero cell."""
    return math.sqrt(sum(1 / cell for cell in table.cells))


def wald_interval(estimate: float, logit: float, standard_error: float, alpha: float) -> Interval:
    limits = log_symmetric(logit, critical_z(alpha) * standard_error)
    return tested_interval(estimate, limits, chi_square_test((logit / standard_error) ** 2), alpha)


def woolf(table: Table, alpha: float) -> Interval:
    a, b, c, d = table.cells
    if 0 in table.cells:
        return undefined_interval(ZERO_CELL, sample_odds_ratio(table))
    return wald_interval(sample_odds_ratio(table), log_ratio(a * d, b * c), log_standard_error(table), alpha)


def gart(table: Table, alpha: float) -> Interval:
    return wald_interval(half_corrected_odds_ratio(table), *half_corrected_logit(table.cells), alpha)


def logit_mixed(table: Table, alpha: float) -> Interval:
    estimate = half_corrected_odds_ratio(table)
    if 0 in table.cells:
        return undefined_interval(ZERO_CELL, estimate)
    return wald_interval(estimate, half_corrected_logit(table.cells)[0], log_standard_error(table), alpha)


def miettinen_test_based(table: Table, alpha: float) -> Interval:
    estimate, test = half_corrected_odds_ratio(table), yates(table)
    if not test.statistic:
        return undefined_interval("the corrected chi-square statistic is zero", estimate)
    logit = half_corrected_logit(table.cells)[0]
    half_width = abs(logit) * critical_z(alpha) / math.sqrt(test.statistic)
    return tested_interval(estimate, log_symmetric(logit, half_width), test, alpha)


def linear(table: Table, alpha: float) -> Interval:
    estimate = half_corrected_odds_ratio(table)
    spread = critical_z(alpha) * half_corrected_logit(table.cells)[1]
    lower, upper = estimate * (1 - spread), estimate * (1 + spread)
    return Interval(estimate=estimate, lower=lower, upper=upper, p=None, reason=NO_TEST)


def linear_reciprocal(table: Table, alpha: float) -> Interval:
    estimate = half_corrected_odds_ratio(table)
    spread = critical_z(alpha) * half_corrected_logit(table.cells)[1]
    lower, upper = estimate / (1 + spread), quotient(estimate, max(0.0, 1 - spread))
    return Interval(estimate=estimate, lower=lower, upper=upper, p=None, reason=NO_TEST)
