"""Each exposure in full: its tables, with every method that was applied to them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from reportgen.analysis.estimates import NOT_STORED
from reportgen.core import Interval, Measure, OddsRatios, Significance, Table
from reportgen.core.tables.cornfield import Iteration
from reportgen.core.tables.risks import Group
from reportgen.data.counts import Continuous, Counts, People, Stratum, Subgroups, Term

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class JudgedInterval(Interval):
    actual_level: float | None
    agrees_with_chi_square: bool | None
    gap_at_one: bool | None = None  # the interval spans 1 although its own test rejects 1
    iterations: tuple[Iteration, ...] | None = None  # Cornfield's Newton steps: lower limit, then upper


@dataclass(frozen=True)
class Risks:
    exposed: Group
    unexposed: Group
    risk_ratio: Measure
    risk_difference: Measure


@dataclass(frozen=True)
class MethodCoverage:
    minimum: float
    mean: float
    curve: Points = field(default=(), metadata=NOT_STORED)


@dataclass(frozen=True)
class Coverage:
    methods: Mapping[str, MethodCoverage] | None
    reason: str | None = None
    p_value_function: Points = field(default=(), metadata=NOT_STORED)


@dataclass(frozen=True)
class StratumResult:
    table: Table
    copies: int
    label: str | None = None
    interval: Interval | None = None  # by the primary method; not for matched sets


@dataclass(frozen=True)
class Stratified:
    matched: bool
    n: int
    informative: int
    uninformative: int
    exact_moments: bool  # whether `cornfield` uses the conditional mean and variance in place of Gart's
    mantel_haenszel: float | None
    conditional_mle: float | None
    intervals: Mapping[str, Interval]
    tests: Mapping[str, Significance]
    strata: tuple[StratumResult, ...]
    pairs: Mapping[str, int] | None = None
    risk_ratio: Measure | None = None
    risk_difference: Measure | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Adjusted:
    n: int
    cases: int
    parameters: int
    conditional: bool
    firth: bool
    terms: tuple[Term, ...]
    estimate: float | None
    intervals: Mapping[str, Interval]
    failure: str | None = None
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Headline(Interval):
    """The result that the report leads with: the most fully adjusted one."""

    analysis: Literal["crude", "stratified", "matched", "adjusted"]
    method: str


@dataclass(frozen=True)
class EValue:
    estimate: float
    limit: float
    common_outcome: bool  # judged once, for the whole study
    basis: Literal["risk-ratio", "odds-ratio", "root-odds-ratio"] | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison:
    level: str
    reference: str
    table: Table
    exposed: Group | None = None
    unexposed: Group | None = None
    odds_ratio: OddsRatios
    intervals: Mapping[str, JudgedInterval]
    tests: Mapping[str, Significance]
    risk_ratio: Measure | None = None
    risk_difference: Measure | None = None
    other_way_round: Risks | None = None
    coverage: Coverage | None = None
    stratified: Stratified | None = None
    adjusted: Adjusted | None = None
    headline: Headline
    e_value: EValue | None = None
    interpretation: str = ""
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class UnlistedStrata:
    """Strata that the analysis kept apart, and that are recorded only together."""

    count: int
    levels: tuple[People, ...]


@dataclass(frozen=True, kw_only=True)
class ExposureResult:
    id: str
    label: str
    missing: int
    exposed_label: str | None = None
    unexposed_label: str | None = None
    stratified_by: tuple[str, ...] | None = None
    stratifier_columns: tuple[str, ...] | None = None
    stratifier_units: tuple[str | None, ...] | None = None  # if any has one
    without_outcome: tuple[int, ...] | None = None  # of those `missing`, how many were at each level
    matched_sets: int | None = None  # in the data, with any in which no one has this exposure
    counts: Counts
    unlisted_strata: UnlistedStrata | None = None  # these are not among `counts.strata`
    continuous: Continuous | None = None  # such an exposure has one level, and no comparisons
    subgroups: tuple[Subgroups, ...] | None = None
    trend: Significance | None = None  # stratified where there are strata
    crude_trend: Significance | None = None
    comparisons: tuple[Comparison, ...]

    @property
    def all_strata(self) -> tuple[Stratum, ...]:
        """With any unlisted ones as one, so only their totals mean anything."""
        unlisted = (Stratum(self.unlisted_strata.levels),) if self.unlisted_strata else ()
        return (*(self.counts.strata or ()), *unlisted)

    def name_of(self, comparison: Comparison) -> str:
        if self.counts.level_labels:
            return f"{self.label}, {comparison.level} versus {comparison.reference}"
        return self.label
