"""What a reader should know before trusting a comparison."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import COUNTED, MATCHED, STRATIFIED, UNADJUSTED, Estimate, Model
from reportgen.analysis.measures import ODDS_RATIO
from reportgen.core import INTERVAL_METHODS
from reportgen.findings.heterogeneity import SMALL_EXPECTED

EVENTS_PER_TERM = 10
ENOUGH_CLUSTERS = 30
FEWEST_PEOPLE = 2
MOST_BIAS = 0.3  # in standard errors, which costs a 95% interval one point of coverage
_EXACT = ("exact", "baptista-pike", "blaker")


class Concern(Enum):
    SMALL_EXPECTED = auto()
    SMALL_EXPECTED_ELSEWHERE = auto()  # it bears only on the comparison of methods
    TINY_CELL = auto()  # under an adjusted estimate
    SPARSE_STRATA = auto()  # which the crude table does not show
    TEST_BASED = auto()
    UNDEFINED_INTERVAL = auto()
    HALF_ADDED = auto()
    GAP_AT_ONE = auto()
    COMMON_OUTCOME = auto()
    STRATUM_MISSING = auto()
    SEPARATION = auto()
    MODEL_PEOPLE = auto()
    FEW_EVENTS = auto()
    MANY_TERMS = auto()
    FEW_CLUSTERS = auto()
    STRATIFIER_OMITTED = auto()


# Those which say that the leading interval may cover less often than it claims.
ABOUT_COVERAGE = frozenset(
    {Concern.SMALL_EXPECTED, Concern.TEST_BASED, Concern.FEW_EVENTS, Concern.MANY_TERMS, Concern.FEW_CLUSTERS}
)
UNSTABLE = frozenset({Concern.TINY_CELL, Concern.SPARSE_STRATA})
IN_THE_PAPER = ABOUT_COVERAGE | UNSTABLE | {Concern.STRATIFIER_OMITTED}


@dataclass(frozen=True)
class Caution:
    concern: Concern
    names: tuple[str, ...] = ()  # the methods or variables that it is about


def rests_on_a_handful(row: Estimate) -> bool:
    """A risk can be estimated without non-cases, but odds cannot."""
    cells = row.table.cells if row.table else ()
    if row.table and 0 in cells and row.table.smallest_expected < SMALL_EXPECTED:  # a risk of 100% has no variance
        return True
    return any(count <= FEWEST_PEOPLE for count in (cells if row.measure == ODDS_RATIO else cells[::2]))


def _rests_on_few(comparison: Comparison) -> bool:
    """Whether moving one or two people within their strata would make the common odds ratio 0 or infinite."""
    strata = comparison.stratified.strata if comparison.stratified else ()
    above = sum(each.copies * min(each.table.cells[1:3]) for each in strata)
    below = sum(each.copies * min(each.table.cells[::3]) for each in strata)
    return 0 < min(above, below) <= FEWEST_PEOPLE < min(comparison.table.cells)


def table_cautions(comparison: Comparison, leading: Estimate, primary: str, common_outcome: bool) -> Iterator[Caution]:
    table = comparison.table
    if table.empty_margin:
        return
    a, _, c, _ = table.cells
    used = leading.table or table  # without those who lack a covariate
    is_fragile = leading.model not in COUNTED and min(used.cells) == 1
    if is_fragile and (leading.measure == ODDS_RATIO or 1 in used.cells[::2]):
        yield Caution(Concern.TINY_CELL)
    if table.smallest_expected < SMALL_EXPECTED and leading.method not in _EXACT:
        yield Caution(Concern.SMALL_EXPECTED)
    elif table.smallest_expected < SMALL_EXPECTED:
        yield Caution(Concern.SMALL_EXPECTED_ELSEWHERE)
    if leading.model in (STRATIFIED, MATCHED) and leading.measure == ODDS_RATIO and _rests_on_few(comparison):
        yield Caution(Concern.SPARSE_STRATA)
    if leading.method == "test-based":
        yield Caution(Concern.TEST_BASED)
    from_counts = bool(comparison.intervals) and leading.model in COUNTED and leading.measure == ODDS_RATIO
    if from_counts and leading.direction is None and leading.estimate is not None:
        yield Caution(Concern.UNDEFINED_INTERVAL)
    if comparison.intervals and 0 in table.cells and INTERVAL_METHODS[primary].estimate == "half_corrected":
        yield Caution(Concern.HALF_ADDED)
    for method, interval in comparison.intervals.items():
        if interval.gap_at_one:
            yield Caution(Concern.GAP_AT_ONE, (method,))
    if common_outcome and leading.measure == ODDS_RATIO and a and c:
        yield Caution(Concern.COMMON_OUTCOME)
    if comparison.stratified and comparison.stratified.n != table.total:
        yield Caution(Concern.STRATUM_MISSING)
    could_use_firth = bool(comparison.intervals) and leading.measure == ODDS_RATIO
    if could_use_firth and comparison.adjusted and comparison.adjusted.failure == "separation":
        yield Caution(Concern.SEPARATION)


def model_cautions(exposure: ExposureResult, leading: Estimate, model: Model, clustered: bool) -> Iterator[Caution]:
    """For a regression that leads."""
    if leading.estimate is None:
        return
    if model.model != UNADJUSTED and (model.incomplete or model.unmatched or model.predicted):
        yield Caution(Concern.MODEL_PEOPLE)
    events = min(model.cases, model.n - model.cases)
    if events < EVENTS_PER_TERM * model.parameters:
        yield Caution(Concern.FEW_EVENTS)
    elif _bias_in_errors(leading, model, events) > MOST_BIAS:
        yield Caution(Concern.MANY_TERMS)
    if clustered and (model.clusters or 0) < ENOUGH_CLUSTERS:
        yield Caution(Concern.FEW_CLUSTERS)
    adjusted_for = [term.name for term in model.terms]
    if omitted := tuple(name for name in exposure.stratified_by or () if name not in adjusted_for):
        yield Caution(Concern.STRATIFIER_OMITTED, omitted)


def _bias_in_errors(leading: Estimate, model: Model, events: int) -> float:
    """Roughly. Each further term inflates a log odds ratio by about one part in twice the number of events."""
    if model.firth or leading.method not in ("profile", "robust-wald", "wald") or not leading.log10_p:
        return 0.0
    z = math.sqrt(-2 * math.log(10) * leading.log10_p)  # from the normal tail's leading term
    return z * (model.parameters - 1) / (2 * events)
