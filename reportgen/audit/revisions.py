"""Comparing results that different releases wrote. New keys, wording and default labels are no difference."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from reportgen.analysis.assembly import with_rows
from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import ADJUSTED, ALL_LEVELS, UNADJUSTED, Estimate, Place, Test, estimate_row, tested
from reportgen.analysis.leading import plainest_model
from reportgen.analysis.measures import ODDS_RATIO, RISK_RATIO
from reportgen.analysis.privacy.withholding import withhold
from reportgen.analysis.results import Results
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY, stratified_method
from reportgen.audit.compare import ABSENT, FLAT_LISTS, Difference, differences
from reportgen.audit.corrections import corrected
from reportgen.core import Interval
from reportgen.data.counts import everyone

# Text that says which result this is, as against what it is called.
_MEANINGFUL = (
    "design",
    "measure",
    "multiplicity",
    "methods",
    "primary_method",
    "method",
    "analysis",
    "level",
    "reference",
    "failure",
    "order",
)
_NEW_KEYS = ("stratifier_units",), ("matched_sets",), ("without_outcome",)  # of an exposure, in revision 4


@dataclass(frozen=True)
class Compared:
    """Two results on the same footing."""

    old: Results
    new: Results
    differences: list[Difference]
    corrections: list[str]


def _is_first_revision(results: Results) -> bool:
    return results.revision is None and results.estimates is None and results.tests is None


def _without_additions(comparison: Comparison) -> Comparison:
    common, e_value = comparison.stratified, comparison.e_value
    if common:
        common = replace(common, tests={k: test for k, test in common.tests.items() if k != CONDITIONAL_HOMOGENEITY})
    return replace(comparison, stratified=common, e_value=e_value and replace(e_value, basis=None))


def _rows(exposure: ExposureResult, primary: str) -> Iterator[Estimate | Test]:
    """The odds ratios and the trend, as stored."""
    place = Place(outcome="outcome", exposure=exposure.id, model=UNADJUSTED)
    for comparison in exposure.comparisons:
        people, common, model = everyone(exposure.counts.levels), comparison.stratified, comparison.adjusted
        found: dict[str, tuple[str, Interval | None]] = {UNADJUSTED: (primary, comparison.intervals.get(primary))}
        if common:
            found[plainest_model(exposure)] = (
                stratified_method(primary),
                common.intervals.get(stratified_method(primary)),
            )
        if model:
            found[ADJUSTED] = "profile", model.intervals.get("profile")
        leading = UNADJUSTED if comparison.headline.analysis == "crude" else comparison.headline.analysis
        for name, (method, interval) in (found | {leading: (comparison.headline.method, comparison.headline)}).items():
            if interval:
                row = estimate_row(
                    replace(place, level=comparison.level, model=name), ODDS_RATIO, method, interval, people
                )
                yield replace(row, leading=name == leading)
    if exposure.trend:
        yield tested(replace(place, model=plainest_model(exposure)), "trend", "score", exposure.trend)


def _as_first_revision(results: Results) -> Results:
    """Only what a file of revision 1 can hold. A spec's new keys stay, since they do make a difference."""
    exposures = tuple(
        replace(
            exposure,
            stratifier_columns=None,
            stratifier_units=None,
            matched_sets=None,
            without_outcome=None,
            comparisons=tuple(map(_without_additions, exposure.comparisons)),
        )
        for exposure in results.exposures
    )
    bare = replace(
        results,
        outcome_id=None,
        measure=results.measure or ODDS_RATIO,
        exposures=exposures,
        coding=results.coding and tuple(replace(each, missing_with_outcome=None) for each in results.coding),
        models=None,
        table_one=None,
        withheld=None,
    )
    return with_rows(bare, [row for exposure in exposures for row in _rows(exposure, results.primary_method)])


def _is_text(value: Any) -> bool:
    if isinstance(value, list):
        return all(map(_is_text, value))
    return isinstance(value, str) and value not in ("inf", "-inf")


def _is_label(difference: Difference) -> bool:
    if difference.path[-1] in _MEANINGFUL:
        return False
    return _is_text(difference.old) and _is_text(difference.new)


def _came_with_revision_4(difference: Difference, old: Results, new: Results) -> bool:
    earlier, later = sorted(((old, difference.old), (new, difference.new)), key=lambda side: side[0].revision or 1)
    if not (earlier[0].revision or 1) < 4 <= (later[0].revision or 1) or earlier[1] != ABSENT:
        return False
    path, added = difference.path, later[1]
    if path[0] == "estimates" and len(path) == 2:
        only_accompanies = all(each.measure == ODDS_RATIO and not each.attributable for each in (old, new))
        return bool((only_accompanies and added["measure"] == RISK_RATIO) or added["model"] == ALL_LEVELS)
    if path[0] == "tests" and len(path) == 2:
        return added["kind"] == "homogeneity" and "sensitivity" in added
    if path[-1] == "missing_with_outcome":
        return True
    return path[0] == "exposures" and (path[2:] in _NEW_KEYS or path[2::2] == ("subgroups", "unit"))


def _equally_withheld(old: Results, new: Results) -> tuple[Results, Results]:
    """An earlier release listed what this one withholds. This release's own results have nothing more to lose."""
    # A file that was edited until its parts no longer fit together is compared as it stands.
    with contextlib.suppress(LookupError, ValueError):
        if new.withheld and not old.withheld:
            return withhold(old, like=new), new
        if old.withheld and not new.withheld:
            return old, withhold(new, like=old)
    return old, new


def compare(old: Results, new: Results) -> Compared:
    old_is_first, new_is_first = _is_first_revision(old), _is_first_revision(new)
    if not (old_is_first or new_is_first):
        old, new = _equally_withheld(old, new)
        return Compared(old, new, [d for d in differences(old, new) if not _came_with_revision_4(d, old, new)], [])
    corrections: list[str] = []
    if not new_is_first:
        old, corrections = corrected(old, new)
    elif not old_is_first:
        new, corrections = corrected(new, old)
    old, new = map(_as_first_revision, _equally_withheld(old, new))
    found = differences(old, new)
    if old_is_first != new_is_first:
        found = [difference for difference in found if not _is_label(difference)]
        # A row is named by labels too, so it has changed only if its exposure has.
        changed = {difference.path[1] for difference in found if difference.path[0] == "exposures"}
        found = [
            d for d in found if d.path[:1] not in FLAT_LISTS or (d.path[1:2] and d.path[1].split("/")[1] in changed)
        ]
    return Compared(old, new, found, corrections)
