"""Whether those left out for missing values had the outcome as often as the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.core import Table
from reportgen.core.values import chi_square_test
from reportgen.data.counts import Flow
from reportgen.findings.exposure import ExposureFindings
from reportgen.findings.heterogeneity import SMALL_EXPECTED

LEAST_SHARE, FIRM, LEAST_ODDS_RATIO = 0.05, 0.01, 1.5


@dataclass(frozen=True)
class UnevenLoss:
    found: ExposureFindings
    table: Table  # those left out are its exposed
    is_shared: bool  # every exposure's analysis lost as many cases and non-cases


def _lost(found: ExposureFindings, flow: Flow) -> Table | None:
    if not found.contrasts or found.exposure.counts.matched:
        return None
    row, model = found.contrasts[0].row, found.contrasts[0].model
    cases, noncases = flow.cases - row.cases, flow.analysed - flow.cases - (row.n - row.cases)
    if min(cases, noncases) < 0 or row.estimate is None or (model and model.predicted):
        return None
    return Table(cases, noncases, row.cases, row.n - row.cases)


def _statistic(table: Table) -> float:
    """Pearson's, or 0 where the loss or the difference is too small to matter."""
    (a, b, c, d), (lost, kept, cases, noncases) = table.cells, table.margins
    if table.empty_margin or table.smallest_expected < SMALL_EXPECTED or lost < LEAST_SHARE * table.total:
        return 0
    is_large = max(a * d, b * c) >= LEAST_ODDS_RATIO * min(a * d, b * c)
    return table.total * (a * d - b * c) ** 2 / (lost * kept * cases * noncases) if is_large else 0


def uneven_loss(exposures: Sequence[ExposureFindings], flow: Flow) -> UnevenLoss | None:
    """The clearest, if any is firm."""
    tables = {found: table for found in exposures if (table := _lost(found, flow))}
    if not tables:
        return None
    found = max(tables, key=lambda each: _statistic(tables[each]))
    if (chi_square_test(_statistic(tables[found])).p or 0) >= FIRM:
        return None
    return UnevenLoss(found, tables[found], len(tables) == len(exposures) and len(set(tables.values())) == 1)
