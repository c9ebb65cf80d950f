"""Results of revision 1 that this release computes differently. docs/upgrading.md lists them for users.

A stored value counts as corrected only if it is what the old method gives, so an altered one is still a difference.
"""

from collections.abc import Iterator
from dataclasses import replace

from reportgen.analysis.assembly import has_common_outcome
from reportgen.analysis.comparisons import Comparison, ExposureResult, Headline
from reportgen.analysis.confounding import e_value_of, from_odds_ratio
from reportgen.analysis.estimates import figures_of
from reportgen.analysis.results import Results
from reportgen.analysis.serialise import plain
from reportgen.audit.compare import differing_values
from reportgen.core import Interval
from reportgen.core.e_value import COMMON_OUTCOME
from reportgen.core.strata.exact import ConditionalStrata
from reportgen.core.strata.large_sample import Strata
from reportgen.document.model import text
from reportgen.document.model.numbers import Style

Corrected = tuple[Comparison, str | None]


def _agree(first: object, second: object) -> bool:
    return not any(differing_values(plain(first), plain(second)))


def _change(style: Style, old: Interval, new: Interval) -> str:
    crossed = None not in (old.direction, new.direction) and old.direction != new.direction
    conclusion = f"; the interval now {'excludes' if new.direction else 'includes'} 1" if crossed else ""
    return text.plain(f"{style.odds_ratio(old)} → {style.odds_ratio(new)}{conclusion}")


def _gart(comparison: Comparison, style: Style) -> Corrected:
    common = comparison.stratified
    if common is None or common.exact_moments or "cornfield" not in common.intervals:
        return comparison, None
    strata = Strata((row.table, row.copies) for row in common.strata)
    if not strata.count or (conditional := ConditionalStrata(strata)).suits_gart():
        return comparison, None
    old, new = (conditional.cornfield_interval(style.alpha, exact_moments) for exact_moments in (False, True))
    if not _agree(common.intervals["cornfield"], old):
        return comparison, None
    headline = comparison.headline
    if _agree(headline, Headline(analysis="stratified", method="cornfield", **figures_of(old))):
        headline = replace(headline, **figures_of(new))
    common = replace(common, exact_moments=True, intervals={**common.intervals, "cornfield": new})
    told = f"Gart’s stratified Cornfield interval was off centre for these strata: {_change(style, old, new)}"
    return replace(comparison, stratified=common, headline=headline), told


def _separation(comparison: Comparison, current: Comparison, style: Style) -> Corrected:
    """The refit needs the data, so it is taken from the current results."""
    old, new = comparison.adjusted, current.adjusted
    if not (old and new):
        return comparison, None
    if new.failure:  # a level that is itself separated; only the model's size has changed
        return replace(comparison, adjusted=new), None
    change = _change(style, old.intervals["profile"], new.intervals["profile"])
    told = f"separation in another term withheld an adjusted odds ratio that is finite: {change}"
    return replace(comparison, adjusted=new, headline=current.headline), told


def _risk_ratio(comparison: Comparison) -> Interval | None:
    """At the headline's adjustment."""
    ratio = comparison.stratified.risk_ratio if comparison.stratified else comparison.risk_ratio
    if ratio is None or comparison.headline.analysis == "adjusted":
        return None
    return Interval(estimate=ratio.estimate, p=None, **vars(next(iter(ratio.intervals.values()))))


def _e_value(comparison: Comparison, stored: Comparison, results: Results, style: Style) -> Corrected:
    table, old = stored.table, stored.e_value
    was_common = results.design != "case-control" and table.margins[2] > COMMON_OUTCOME * table.total
    by_old_rule = from_odds_ratio(stored, was_common)
    if not _agree(old, by_old_rule and replace(by_old_rule, basis=None)):
        return comparison, None
    new = e_value_of(comparison, _risk_ratio(comparison), has_common_outcome(results))
    before, after = ([value.estimate, value.limit] if value else None for value in (old, new))
    if _agree(before, after) or not (old and new):
        return replace(comparison, e_value=new), None
    cause = "follows the corrected estimate"
    if new.basis == "risk-ratio":
        cause = "now comes from the risk ratio, not the odds ratio"
    elif new.common_outcome != old.common_outcome:
        cause = "now judges once, for the whole study, whether the outcome is common"
    figures = [f"{style.ratio(value.estimate)} (limit {style.ratio(value.limit)})" for value in (old, new)]
    return replace(comparison, e_value=new), text.plain(f"the E-value {cause}: {' → '.join(figures)}")


def _comparisons(
    exposure: ExposureResult, stored: Results, current: Results
) -> Iterator[tuple[Comparison, list[str | None]]]:
    style = Style("default", stored.confidence_level)
    now = [c for e, c in current.comparisons() if e.id == exposure.id and e.counts.levels == exposure.counts.levels]
    withheld = any(old.adjusted and old.adjusted.failure == "separation" for old in exposure.comparisons)
    refitted = (
        withheld and len(now) == len(exposure.comparisons) and any(c.headline.analysis == "adjusted" for c in now)
    )
    for index, original in enumerate(exposure.comparisons):
        comparison, gart = _gart(original, style)
        comparison, separation = _separation(comparison, now[index], style) if refitted else (comparison, None)
        comparison, e_value = _e_value(comparison, original, stored, style)
        yield comparison, [gart, separation, e_value]


def corrected(stored: Results, current: Results) -> tuple[Results, list[str]]:
    """The stored results with the corrections made, and a line for each."""
    exposures, lines = [], []
    for exposure in stored.exposures:
        found = list(_comparisons(exposure, stored, current))
        exposures.append(replace(exposure, comparisons=tuple(comparison for comparison, _ in found)))
        lines += [f"{exposure.name_of(comparison)}: {line}" for comparison, told in found for line in told if line]
    return replace(stored, exposures=tuple(exposures)), lines
