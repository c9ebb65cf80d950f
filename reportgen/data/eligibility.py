"""Who is in the study, and whether each is a case."""

from dataclasses import dataclass

from reportgen.core.arrays import Flags, Integers
from reportgen.data.cells import Cells
from reportgen.data.coding import Coded
from reportgen.data.counts import Exclusion
from reportgen.data.dataset import Dataset
from reportgen.data.selecting import certainly_outside, describe, in_ranges, listed, refuse_censored
from reportgen.data.weights import people_in
from reportgen.errors import InputError, quoted
from reportgen.sources.tally import Tally
from reportgen.spec.selectors import Selector


@dataclass(frozen=True)
class Eligible:
    """The eligible part of one tally, with the people and the outcome of each row."""

    tally: Tally
    people: Integers
    outcome: Coded
    exclusions: tuple[Exclusion, ...]


def eligible_for(dataset: Dataset, names: list[str]) -> Eligible:
    """The eligible people, counted by these columns."""
    tally = dataset.tally(names)
    people, exclusions = people_in(dataset, tally), []
    for name, selector in dataset.options.include.items():
        coder = dataset.coder(tally, name)
        keep = _included(dataset, coder, selector)[coder.codes]
        missing = int(people[~keep & coder.missing[coder.codes]].sum())
        exclusions.append(Exclusion(name, describe(selector), int(people[~keep].sum()) - missing, missing))
        if not keep.all():
            tally, people = tally.where(keep), people[keep]
    if not people.any():
        cause = "no one meets the include rules; check their values" if exclusions else "every weight is 0"
        raise InputError(dataset.spec.problem(("data", "include"), cause))
    return Eligible(tally, people, _outcome(dataset, tally), tuple(exclusions))


def _included(dataset: Dataset, cells: Cells, selector: Selector) -> Flags:
    named = listed(cells, selector)
    others = cells.known & ~named
    cells.refuse_ditto_marks(others)
    for word in selector.words:
        if not cells.named([word]).any():
            cells.warn(f"column {quoted(cells.column.name)} never holds {quoted(word)}, which data.include lists")
    if not selector.ranges:
        return named
    others &= ~certainly_outside(cells, selector)
    refuse_censored(cells, others)
    cells.required(selector.ranges[0].scale, others, "add it to data.missing, or correct the data")
    dataset.screen_numbers(cells)
    return named | in_ranges(cells, selector, others)


def _outcome(dataset: Dataset, tally: Tally) -> Coded:
    outcome = dataset.study.outcome
    coder = dataset.coder(tally, outcome.column or "", outcome.missing)
    if outcome.cases and outcome.noncases:
        return coder.by_selectors([("noncases", outcome.noncases), ("cases", outcome.cases)])
    return coder.yes_or_no("noncases", "cases")
