"""One variable among several groups: its standardised difference, or the test that suits it and the design."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.descriptive import balance, design_tests, fisher, tests
from reportgen.core.descriptive.summaries import mean_and_variance, mid_ranks
from reportgen.core.models.sampling import Sampling

Summary = Literal["mean", "median", "categories"]
Method = Literal[
    "welch", "rank", "pearson", "fisher", "fisher-simulated",
    "design-wald", "design-rank", "rao-scott",
    "matched-score", "matched-rank", "matched-categories",
]  # fmt: skip

_TOO_FEW = "a group has too few values"
_NO_UNITS = "there is too little variation between clusters or sampling units to estimate a variance"
_NO_VARIANCE: dict[Method, str] = {
    "welch": "the values within a group are all the same",
    "fisher-simulated": "the table is too sparse for χ² and too large for an exact test",
    "design-wald": _NO_UNITS,
    "design-rank": _NO_UNITS,
    "rao-scott": _NO_UNITS,
}


@dataclass(frozen=True)
class Difference:
    """`reason` says why there is neither a standardised difference nor a test."""

    smd: float | None = None
    method: Method | None = None
    test: tests.GroupTest | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Observed:
    """The rows that have a value and a group, each with at least one person."""

    summary: Summary
    values: Floats  # the numbers, or each category's place
    groups: Integers  # numbered from 0
    group_count: int
    people: Integers
    sampling: Sampling | None = None
    sets: Integers | None = None  # negative for someone in no matched set

    @cached_property
    def mass(self) -> Floats:
        weights = self.sampling.weights if self.sampling else None
        return self.people.astype(np.float64) if weights is None else self.people * weights

    @cached_property
    def sizes(self) -> list[int]:
        return [int(size) for size in np.bincount(self.groups, self.people, self.group_count)]

    @cached_property
    def categories(self) -> Integers:
        """Renumbered, without those that no one here has."""
        return np.unique(self.values, return_inverse=True)[1]

    def table(self) -> Floats:
        width = int(self.categories.max()) + 1
        totals = np.bincount(self.groups * width + self.categories, self.mass, self.group_count * width)
        return totals.reshape(-1, width).astype(np.float64)

    def moments(self) -> list[tuple[float, float]]:
        members: list[Flags] = [self.groups == group for group in range(self.group_count)]
        return [mean_and_variance(self.values[m], self.mass[m], n) for m, n in zip(members, self.sizes, strict=True)]

    @property
    def too_few(self) -> bool:
        return min(self.sizes) < (1 if self.summary == "categories" else 2)


def standardised_difference(observed: Observed) -> Difference:
    if observed.too_few:
        return Difference(reason=_TOO_FEW)
    if observed.summary == "categories":
        smd = balance.difference_of_shares(observed.table())
    else:
        smd = balance.difference_of_means(observed.moments())
    return Difference(reason="two groups have no value in common") if smd is None else Difference(smd)


def significance(observed: Observed) -> Difference:
    if observed.too_few:
        return Difference(reason=_TOO_FEW)
    if observed.values.min() == observed.values.max():
        return Difference(reason="every value is the same")
    if observed.sets is not None:
        method, test = _matched(observed, observed.sets)
    elif observed.sampling:
        method, test = _design_based(observed, observed.sampling)
    else:
        method, test = _independent(observed)
    if test is None:
        return Difference(reason=_NO_VARIANCE.get(method, "there was no variation between groups within matched sets"))
    return Difference(method=method, test=test)


def _independent(observed: Observed) -> tuple[Method, tests.GroupTest | None]:
    if observed.summary == "mean":
        return "welch", tests.welch(observed.moments(), observed.sizes)
    if observed.summary == "median":
        ranks, one_set = mid_ranks(observed.values, observed.mass), np.zeros_like(observed.groups)
        return "rank", tests.within_sets(ranks[:, None], observed.groups, observed.people, one_set)
    table = observed.table()
    if not tests.is_sparse(table):
        return "pearson", tests.pearson(table)
    if (p := fisher.exact_p(table.astype(np.int64))) is not None:
        return "fisher", tests.GroupTest(p)
    p = fisher.simulated_p(table.astype(np.int64))
    return "fisher-simulated", None if p is None else tests.GroupTest(p)


def _design_based(observed: Observed, sampling: Sampling) -> tuple[Method, tests.GroupTest | None]:
    rest = observed.groups, observed.people, sampling
    if observed.summary == "mean":
        return "design-wald", design_tests.wald(observed.values, *rest)
    if observed.summary == "median":
        return "design-rank", design_tests.wald(mid_ranks(observed.values, observed.mass), *rest)
    return "rao-scott", design_tests.rao_scott(observed.categories, *rest)


def _matched(observed: Observed, sets: Integers) -> tuple[Method, tests.GroupTest | None]:
    rows = sets >= 0
    method: Method
    if observed.summary == "mean":
        method, scores = "matched-score", observed.values[rows, None]
    elif observed.summary == "median":
        method, scores = "matched-rank", mid_ranks(observed.values[rows], observed.mass[rows])[:, None]
    else:
        method, scores = "matched-categories", np.eye(observed.categories.max() + 1)[observed.categories[rows], 1:]
    if len(np.unique(observed.groups[rows])) < 2:
        return method, None
    return method, tests.within_sets(scores, observed.groups[rows], observed.people[rows], sets[rows])
