"""Rows that follow from a ratio: effectiveness, and the attributable or prevented fractions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from reportgen.analysis.estimates import Estimate, Test, figures_of
from reportgen.analysis.measures import ATTRIBUTABLE, EFFECTIVENESS, ODDS_RATIO, PREVENTED, RISK_RATIO
from reportgen.analysis.settings import Settings
from reportgen.core.attributable import among_exposed, one_minus, population_ratio
from reportgen.core.values import undefined_interval


def with_effectiveness(rows: Iterable[Estimate | Test], settings: Settings) -> Iterator[Estimate | Test]:
    for row in rows:
        yield row
        if settings.measure == EFFECTIVENESS and isinstance(row, Estimate) and row.measure == settings.ratio:
            yield replace(row, measure=EFFECTIVENESS, **figures_of(one_minus(row)))


def _risks(row: Estimate) -> tuple[float, float]:
    if row.measure != RISK_RATIO or row.table is None or not all(row.table.margins[:2]):
        return 0, 0
    return row.table.exposed_cases / row.table.margins[0], row.table.unexposed_cases / row.table.margins[1]


def fraction_rows(row: Estimate, share_of_cases: float, settings: Settings) -> Iterator[Estimate]:
    """`share_of_cases` is the share that are at this level. A case-control study's odds ratio stands in for risks."""
    if row.measure != (RISK_RATIO if settings.has_risks else ODDS_RATIO):
        return
    overall = population_ratio(row, share_of_cases, row.cases, _risks(row), settings.alpha)
    if not settings.independent and overall.estimate is not None:
        overall = undefined_interval("its variance would assume independent people", overall.estimate)
    measure, convert = (PREVENTED, one_minus) if row.side == -1 else (ATTRIBUTABLE, among_exposed)
    yield replace(row, measure=measure, **figures_of(replace(convert(row), p=None, log10_p=None)))
    yield replace(row, measure=f"population-{measure}", method="delta", **figures_of(convert(overall)))
