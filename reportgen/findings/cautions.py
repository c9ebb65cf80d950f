"""What a reader should know before trusting a comparison."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import Model
from reportgen.core import INTERVAL_METHODS
from reportgen.findings.heterogeneity import SMALL_EXPECTED

EVENTS_PER_TERM = 10
MOST_BIAS = 0.3  # in standard errors, which costs a 95% interval one point of coverage


class Concern(Enum):
    SMALL_EXPECTED = auto()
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
    STRATIFIER_OMITTED = auto()


# Those which say that the leading interval may cover less often than it claims.
ABOUT_COVERAGE = frozenset({Concern.SMALL_EXPECTED, Concern.TEST_BASED, Concern.FEW_EVENTS, Concern.MANY_TERMS})


@dataclass(frozen=True)
class Caution:
    concern: Concern
    names: tuple[str, ...] = ()  # the methods or variables that it is about


def cautions(
    exposure: ExposureResult, comparison: Comparison, model: Model | None, primary: str, common_outcome: bool
) -> Iterator[Caution]:
    table, headline = comparison.table, comparison.headline
    if table.empty_margin:
        return
    a, b, c, d = table.cells
    if table.smallest_expected < SMALL_EXPECTED:
        yield Caution(Concern.SMALL_EXPECTED)
    if headline.method == "test-based":
        yield Caution(Concern.TEST_BASED)
    if headline.direction is None and headline.estimate is not None and headline.analysis != "adjusted":
        yield Caution(Concern.UNDEFINED_INTERVAL)
    if 0 in table.cells and INTERVAL_METHODS[primary].estimate == "half_corrected":
        yield Caution(Concern.HALF_ADDED)
    for method, interval in comparison.intervals.items():
        if interval.gap_at_one:
            yield Caution(Concern.GAP_AT_ONE, (method,))
    if common_outcome and a and c and a * d != b * c:
        yield Caution(Concern.COMMON_OUTCOME)
    if comparison.stratified and comparison.stratified.n != table.total:
        yield Caution(Concern.STRATUM_MISSING)
    if comparison.adjusted and comparison.adjusted.failure == "separation":
        yield Caution(Concern.SEPARATION)
    if model and headline.analysis == "adjusted":
        yield from _model_cautions(exposure, comparison, model)


def _model_cautions(exposure: ExposureResult, comparison: Comparison, model: Model) -> Iterator[Caution]:
    if model.incomplete or model.unmatched or model.predicted:
        yield Caution(Concern.MODEL_PEOPLE)
    events = min(model.cases, model.n - model.cases)
    if events < EVENTS_PER_TERM * model.parameters:
        yield Caution(Concern.FEW_EVENTS)
    elif _bias_in_errors(comparison, model, events) > MOST_BIAS:
        yield Caution(Concern.MANY_TERMS)
    adjusted_for = [term.name for term in model.terms]
    if omitted := tuple(name for name in exposure.stratified_by or () if name not in adjusted_for):
        yield Caution(Concern.STRATIFIER_OMITTED, omitted)


def _bias_in_errors(comparison: Comparison, model: Model, events: int) -> float:
    """Roughly. Each further term inflates a log odds ratio by about one part in twice the number of events."""
    wald = comparison.adjusted.intervals["wald"] if comparison.adjusted else None
    if model.firth or wald is None or not wald.log10_p:
        return 0.0
    z = math.sqrt(-2 * math.log(10) * wald.log10_p)  # from the normal tail's leading term
    return z * (model.parameters - 1) / (2 * events)
