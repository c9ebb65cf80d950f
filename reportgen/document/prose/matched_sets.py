"""How many matched sets there were, and how many could be used."""

from reportgen.analysis.comparisons import ExposureResult
from reportgen.data.counts import Stratum
from reportgen.document.context import Context
from reportgen.document.model.text import listed, spelled
from reportgen.document.prose.level_names import variable_name
from reportgen.document.prose.phrases import in_series, sentence

MOST_NAMED = 5


def _count_of_sets(exposure: ExposureResult) -> int:
    return exposure.matched_sets or sum(each.copies for each in exposure.counts.strata or ())


def in_sets(context: Context) -> str:
    """Where the sets hold everyone."""
    exposures, people = context.results.exposures, sum(context.participants or ())
    counts = {_count_of_sets(exposure) for exposure in exposures}
    unplaced = any(entry.role == "matched set" and entry.missing for entry in context.results.coding or ())
    if not context.all_matched or len(counts) > 1 or unplaced:
        return ""
    every = (each for exposure in exposures for each in exposure.counts.strata or ())
    are_pairs = 2 * min(counts) == people and all(sum(level.total for level in each.levels) <= 2 for each in every)
    return f" in {context.style.count(min(counts), 'matched pair' if are_pairs else 'matched set')}"


def _usable_sets(exposure: ExposureResult) -> list[Stratum]:
    every = exposure.counts.strata or ()
    return [s for s in every if any(level.cases for level in s.levels) and any(level.noncases for level in s.levels)]


def _usable(matched: list[ExposureResult]) -> dict[str, int]:
    return {variable_name(each.label): sum(s.copies for s in _usable_sets(each)) for each in matched}


def _people_in_usable_sets(exposure: ExposureResult) -> int:
    return sum(each.copies * level.total for each in _usable_sets(exposure) for level in each.levels)


def few_usable(context: Context) -> str | None:
    """For the key results, where a quarter of the sets or more could serve no comparison."""
    matched = [exposure for exposure in context.results.exposures if exposure.counts.matched]
    total, counts = max(map(_count_of_sets, matched), default=0), set(_usable(matched).values())
    if not (context.case_control and context.all_matched and counts and 4 * max(counts) <= 3 * total):
        return None
    some = f"{'At most' if len(counts) > 1 else 'Only'} {context.style.count(max(counts), 'matched set')}"
    return f"{some} held both a case and a control, and so could contribute."


def idle_sets(context: Context, before_adjustment: bool) -> str | None:
    """In a case-control study, a set is meant to hold both."""
    matched = [exposure for exposure in context.results.exposures if exposure.counts.matched]
    usable = _usable(matched)
    total, count = max(map(_count_of_sets, matched), default=0), context.style.count
    if not context.case_control or all(number == total for number in usable.values()):
        return None
    fewest, most, of_all = min(usable.values()), max(usable.values()), f"of the {count(total, 'matched set')}"
    if fewest == most and before_adjustment:  # the sentence before has said which sets can be used
        return f"The unadjusted matched analysis used {count(most)} {of_all}."
    if fewest == most:
        with_data = " with data" * any(exposure.missing for exposure in matched)
        lacked = f"{spelled(total - most)} lacked either a case or a control{with_data}, and so did not contribute"
        if len(left := {_people_in_usable_sets(exposure) for exposure in matched}) == 1:
            lacked += f", which left {context.people(min(left))}"
        return sentence("of the matched sets" if in_sets(context) else of_all, lacked)
    told = f"from {count(fewest)} to {count(most)} {of_all}, depending on the exposure"
    if len(usable) <= MOST_NAMED:
        first = min(usable, key=usable.__getitem__)
        alike: dict[int, list[str]] = {}
        for label in (label for label in usable if label != first):
            alike.setdefault(usable[label], []).append(label)
        others = [f"{'all ' * (n == total)}{count(n)} for {listed(labels)}" for n, labels in alike.items()]
        told = in_series([f"{count(fewest)} {of_all} for {first}", *others])
    if before_adjustment:
        return f"The unadjusted matched analyses used {told}."
    return f"Only sets with data for both a case and a control contributed: {told}."


def has_one_case_a_set(context: Context) -> bool:
    every = (each for exposure in context.results.exposures for each in exposure.counts.strata or ())
    return all(sum(level.cases for level in each.levels) <= 1 for each in every)
