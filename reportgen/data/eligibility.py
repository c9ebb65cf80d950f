"""Who is in the study, and whether each is a case."""

from dataclasses import dataclass, field

import numpy as np

from reportgen.core.arrays import Flags, Integers
from reportgen.core.models.sampling import Sampling
from reportgen.data.cells import Cells
from reportgen.data.coding import Coded
from reportgen.data.counts import Exclusion
from reportgen.data.dataset import Dataset
from reportgen.data.memo import Memo
from reportgen.data.sampling import sampling_of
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
    sampling: Sampling | None
    # Exposures that share a tally mostly share their covariates too.
    variables: Memo[Coded] = field(default_factory=lambda: Memo(128), init=False)
    patterns: Memo[Integers] = field(default_factory=lambda: Memo(12), init=False)


class NoOneEligibleError(InputError):
    """A fault in a study, but only a reason in a sensitivity analysis."""


def eligible_for(dataset: Dataset, names: list[str]) -> Eligible:
    """The eligible people, counted by these columns."""
    whole = dataset.tally(names)
    eligible: Eligible = dataset.eligible.get(whole, lambda: _eligible_in(dataset, whole))
    return eligible


def _eligible_in(dataset: Dataset, whole: Tally) -> Eligible:
    tally = whole
    everyone = people = people_in(dataset, tally)
    rows, exclusions = np.arange(len(people)), []
    for name, selector in (*dataset.options.include.items(), *dataset.further_include.items()):
        coder = dataset.coder(tally, name)
        keep = included(dataset, coder, selector)[coder.codes]
        missing = int(people[~keep & coder.missing[coder.codes]].sum())
        exclusions.append(Exclusion(name, describe(selector), int(people[~keep].sum()) - missing, missing))
        if not keep.all():
            tally, people, rows = tally.where(keep), people[keep], rows[keep]
    if not people.any():
        cause = "no one meets the include rules; check their values" if exclusions else "every weight is 0"
        if dataset.options.repeats in ("first", "last"):
            cause += ", or remove data.repeats, which picks each person's row before those rules can"
        raise NoOneEligibleError(dataset.spec.problem(("data", "include"), cause))
    sampling = sampling_of(dataset, whole, everyone, np.bincount(rows, people, len(everyone)) > 0)
    sampling, survey = sampling and sampling.where(rows), dataset.study.survey
    if survey and sampling and sampling.weights is not None:
        keep = sampling.weights > 0
        if not people[keep].any():
            cause = "everyone eligible has a survey weight of 0; check the column"
            raise NoOneEligibleError(dataset.spec.problem(("survey", "weight"), cause))
        if weightless := int(people[~keep].sum()):
            exclusions.append(Exclusion(survey.weight, "above 0", weightless, 0))
        if not keep.all():
            tally, people, sampling = tally.where(keep), people[keep], sampling.where(keep)
    return Eligible(tally, people, _outcome(dataset, tally), tuple(exclusions), sampling)


def included(dataset: Dataset, cells: Cells, selector: Selector) -> Flags:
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
