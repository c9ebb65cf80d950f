"""Counts in, numbers out."""

from reportgen.core.tables.catalogue import INTERVAL_METHODS, TESTS, association_test, odds_ratio_interval
from reportgen.core.tables.estimates import OddsRatios, odds_ratios
from reportgen.core.tables.judging import actual_level, agrees_with_chi_square
from reportgen.core.tables.risks import Measure, risk_difference, risk_ratio
from reportgen.core.tables.table import MAX_CELL, Table
from reportgen.core.values import Interval, Limits, Significance

__all__ = [
    "INTERVAL_METHODS",
    "MAX_CELL",
    "TESTS",
    "Interval",
    "Limits",
    "Measure",
    "OddsRatios",
    "Significance",
    "Table",
    "actual_level",
    "agrees_with_chi_square",
    "association_test",
    "odds_ratio_interval",
    "odds_ratios",
    "risk_difference",
    "risk_ratio",
]
