"""Who is in the study, and whether each is a case."""

from dataclasses import dataclass

from reportgen.core.arrays import Integers
from reportgen.data.coding import Coded, describe
from reportgen.data.counts import Exclusion
from reportgen.data.dataset import Dataset
from reportgen.data.screening import note_masked_numbers
from reportgen.data.weights import people_in
from reportgen.errors import InputError, quoted
from reportgen.sources.tally import Tally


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
        if selector.is_range:
            coder.refuse_text(coder.present - coder.missing, "add it to data.missing, or correct the data")
            note_masked_numbers(dataset, coder)
        for word in selector.values:
            if not coder.column.matching([word]):
                dataset.notes.warn(f"column {quoted(name)} never holds {quoted(word)}, which data.include lists")
        keep = coder.rows_in(coder.selected(selector))
        missing = int(people[~keep & coder.rows_in(coder.missing)].sum())
        exclusions.append(Exclusion(name, describe(selector), int(people[~keep].sum()) - missing, missing))
        tally, people = tally.where(keep), people[keep]
    if not people.any():
        cause = "no one meets the include rules; check their values" if exclusions else "every weight is 0"
        raise InputError(dataset.spec.problem(("data", "include"), cause))
    return Eligible(tally, people, _outcome(dataset, tally), tuple(exclusions))


def _outcome(dataset: Dataset, tally: Tally) -> Coded:
    outcome = dataset.study.outcome
    coder = dataset.coder(tally, outcome.column or "", outcome.missing)
    if outcome.cases and outcome.noncases:
        return coder.by_selectors([("noncases", outcome.noncases), ("cases", outcome.cases)])
    return coder.yes_or_no("noncases", "cases")
