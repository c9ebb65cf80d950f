"""The results model. results.json is this, serialised; a field that defaults to None is left out when it is None."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from reportgen.analysis.comparisons import Comparison, ExposureResult
from reportgen.analysis.estimates import NOT_STORED, Estimate, Model, Test
from reportgen.analysis.privacy.record import Withheld
from reportgen.analysis.tidy import TidyRow, tidy_rows
from reportgen.core import INTERVAL_METHODS
from reportgen.data.counts import Characteristic, Coding, Flow, People, SamplingDesign
from reportgen.data.descriptions import EpidemicCurve, TableOne
from reportgen.spec.study import Design

if TYPE_CHECKING:
    import pandas

SCHEMA_VERSION = 1
REVISION = 4  # rises with each release that corrects a result, adds results or changes a default label


@dataclass(frozen=True, kw_only=True)
class Further:
    """A further outcome, or a sensitivity analysis. Its rows are in the study's flat lists."""

    id: str
    label: str
    flow: Flow | None = None  # None if it left no one
    outcome: str | None = None  # the outcome that a sensitivity analysis takes instead
    results: "Results | None" = field(default=None, metadata=NOT_STORED)  # as a study of its own


@dataclass(frozen=True, kw_only=True)
class Results:
    schema_version: int = SCHEMA_VERSION
    revision: int | None = None  # absent from files of revision 1, as are the flat lists
    title: str
    design: Design
    outcome: str
    outcome_id: str | None = None
    outcome_verb: str | None = None
    outcome_is_desirable: bool | None = field(default=None, metadata=NOT_STORED)
    participant_noun: tuple[str, ...] | None = field(default=None, metadata=NOT_STORED)
    cluster_noun: tuple[str, ...] | None = field(default=None, metadata=NOT_STORED)
    measure: str | None = None
    confidence_level: float
    primary_method: str
    methods: tuple[str, ...]
    multiplicity: str | None = None
    attributable: bool | None = None
    sort: str | None = None
    sampling: SamplingDesign | None = None
    flow: Flow | None = None
    coding: tuple[Coding, ...] | None = None
    characteristics: tuple[Characteristic, ...] | None = None
    table_one: TableOne | None = None
    epidemic_curve: EpidemicCurve | None = None
    exposures: tuple[ExposureResult, ...]
    further_outcomes: tuple[Further, ...] | None = None
    sensitivity: tuple[Further, ...] | None = None
    models: tuple[Model, ...] | None = None
    estimates: tuple[Estimate, ...] | None = None
    tests: tuple[Test, ...] | None = None
    withheld: tuple[Withheld, ...] | None = None

    def __post_init__(self) -> None:
        if not (0 < self.confidence_level < 1 and self.methods and set(self.methods) <= INTERVAL_METHODS.keys()):
            raise ValueError("the confidence level or the methods are not valid")

    def comparisons(self) -> Iterator[tuple[ExposureResult, Comparison]]:
        return ((exposure, comparison) for exposure in self.exposures for comparison in exposure.comparisons)

    @property
    def participants(self) -> People | None:
        """Everyone analysed, if the study has one such group: typed tables may each count different people."""
        if self.flow:
            return People(self.flow.cases, self.flow.analysed - self.flow.cases)
        totals = {People(exposure.counts.cases, exposure.counts.noncases) for exposure in self.exposures}
        return totals.pop() if len(totals) == 1 else None

    def rows(self) -> list[Estimate | Test]:
        return [*(self.estimates or ()), *(self.tests or ())]

    def tidy_rows(self) -> Iterator[TidyRow]:
        return tidy_rows(self.rows(), self.exposures, self.outcome_id, self.confidence_level)

    def to_frame(self) -> "pandas.DataFrame":
        """One estimate or test to a row, as in results.csv."""
        import pandas

        return pandas.DataFrame(list(self.tidy_rows()), columns=list(TidyRow._fields))
