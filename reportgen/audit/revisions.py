"""Comparing results that different releases wrote. New keys, wording and default labels are no difference."""

from dataclasses import dataclass, replace
from typing import Any

from reportgen.analysis.comparisons import Comparison
from reportgen.analysis.estimates import UNADJUSTED, Estimate, Place, Test
from reportgen.analysis.listing import comparison_rows
from reportgen.analysis.results import Results
from reportgen.analysis.stratified import CONDITIONAL_HOMOGENEITY
from reportgen.analysis.study import with_rows
from reportgen.audit.compare import FLAT_LISTS, Difference, differences
from reportgen.audit.corrections import corrected

# Text that says which result this is, as against what it is called.
_MEANINGFUL = ("design", "methods", "primary_method", "method", "analysis", "level", "reference", "failure", "order")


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


def _as_first_revision(results: Results) -> Results:
    """Only what a file of revision 1 holds, with the rows that follow from it."""
    exposures, rows = [], list[Estimate | Test]()
    for exposure in results.exposures:
        comparisons = tuple(map(_without_additions, exposure.comparisons))
        exposures.append(replace(exposure, stratifier_columns=None, comparisons=comparisons))
        place = Place(outcome="outcome", exposure=exposure.id, model=UNADJUSTED)
        rows += comparison_rows(place, exposures[-1], results.primary_method)
    return with_rows(replace(results, outcome_id=None, exposures=tuple(exposures), models=None), rows)


def _is_text(value: Any) -> bool:
    if isinstance(value, list):
        return all(map(_is_text, value))
    return isinstance(value, str) and value not in ("inf", "-inf")


def _is_label(difference: Difference) -> bool:
    if difference.path[-1] in _MEANINGFUL:
        return False
    return _is_text(difference.old) and _is_text(difference.new)


def compare(old: Results, new: Results) -> Compared:
    old_is_first, new_is_first = _is_first_revision(old), _is_first_revision(new)
    if not (old_is_first or new_is_first):
        return Compared(old, new, differences(old, new), [])
    corrections: list[str] = []
    if not new_is_first:
        old, corrections = corrected(old, new)
    elif not old_is_first:
        new, corrections = corrected(new, old)
    old, new = _as_first_revision(old), _as_first_revision(new)
    found = differences(old, new)
    if old_is_first != new_is_first:
        found = [difference for difference in found if not _is_label(difference)]
        # A row is named by labels too, so it has changed only if its exposure has.
        changed = {difference.path[1] for difference in found if difference.path[0] == "exposures"}
        found = [
            d for d in found if d.path[:1] not in FLAT_LISTS or (d.path[1:2] and d.path[1].split("/")[1] in changed)
        ]
    return Compared(old, new, found, corrections)
