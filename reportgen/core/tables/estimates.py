"""The three point estimates of the odds ratio."""

from dataclasses import dataclass

from reportgen.core.tables import closed_form
from reportgen.core.tables.conditional import half_corrected_logit
from reportgen.core.tables.exact import conditional_mle
from reportgen.core.tables.table import Table


@dataclass(frozen=True)
class OddsRatios:
    sample: float | None
    half_corrected: float | None
    conditional_mle: float | None
    log_standard_error: float | None = None  # S₀, absent with a zero cell
    half_corrected_log_standard_error: float | None = None  # S
    reason: str | None = None


def odds_ratios(table: Table) -> OddsRatios:
    if table.empty_margin:
        return OddsRatios(None, None, None, reason=table.empty_margin)
    return OddsRatios(
        closed_form.sample_odds_ratio(table),
        closed_form.half_corrected_odds_ratio(table),
        conditional_mle(table),
        None if 0 in table.cells else closed_form.log_standard_error(table),
        half_corrected_logit(table.cells)[1],
    )
