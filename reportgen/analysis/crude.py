"""Everything that follows from one 2×2 table."""

import math
from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis.comparisons import Coverage, JudgedInterval, MethodCoverage, Risks
from reportgen.core import (
    TESTS,
    Significance,
    Table,
    actual_level,
    agrees_with_chi_square,
    association_test,
    odds_ratio_interval,
    risk_difference,
    risk_ratio,
)
from reportgen.core.tables import cornfield
from reportgen.core.tables.coverage import MAX_TABLES, coverage_curves, p_value_function
from reportgen.core.tables.risks import group
from reportgen.core.values import rejects


def _without_residue(iteration: cornfield.Iteration) -> cornfield.Iteration:
    """F ends as the rounding error of two terms the size of 1/W, which would differ between processors."""
    steps = (replace(s, f=round(s.f, max(4, 7 + min(0, round(math.log10(s.w)))))) for s in iteration.steps)
    return replace(iteration, steps=tuple(steps))


def judged_interval(table: Table, method: str, level: float) -> JudgedInterval:
    interval = odds_ratio_interval(table, method, level)
    has_gap = interval.direction == 0 and interval.p is not None and rejects(interval.p, 1 - level)
    worked = method == "cornfield" and not table.empty_margin
    return JudgedInterval(
        **vars(interval),
        actual_level=actual_level(table, interval),
        agrees_with_chi_square=agrees_with_chi_square(table, interval, level),
        gap_at_one=has_gap or None,
        iterations=tuple(map(_without_residue, cornfield.iterations(table, 1 - level))) if worked else None,
    )


def all_tests(table: Table) -> dict[str, Significance]:
    return {test: association_test(table, test) for test in TESTS}


def risks(table: Table, level: float) -> Risks:
    a, b, c, d = table.cells
    return Risks(group(a, b), group(c, d), risk_ratio(table, level), risk_difference(table, level))


def coverage(table: Table, methods: Sequence[str], level: float) -> Coverage:
    if table.empty_margin:
        return Coverage(None, table.empty_margin)
    function = p_value_function(table, methods[0], (1 - level) / 20)
    curves = coverage_curves(table, methods, level)
    if curves is None:
        return Coverage(None, f"the margins allow more than {MAX_TABLES:,} tables of appreciable probability", function)
    summaries = {
        method: MethodCoverage(curve.minimum, curve.mean, tuple(zip(curve.odds_ratios, curve.coverage, strict=True)))
        for method, curve in curves.items()
    }
    return Coverage(summaries, p_value_function=function)
