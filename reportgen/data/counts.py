"""What the data layer hands to the analysis. All but ModelData is also recorded in results.json."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from reportgen.core import Table
from reportgen.core.arrays import Flags, Floats, Integers
from reportgen.core.matrices import rows_where
from reportgen.core.models.sampling import Sampling
from reportgen.data.descriptions import EpidemicCurve, TableOne
from reportgen.dates import DateReading
from reportgen.sources.preparation import Preparation
from reportgen.sources.tally import combinations, sum_by
from reportgen.spec import Study
from reportgen.spec.variants import Variant


@dataclass(frozen=True, order=True)
class People:
    cases: int
    noncases: int

    @property
    def total(self) -> int:
        return self.cases + self.noncases


def everyone(levels: Iterable[People]) -> People:
    levels = list(levels)
    return People(sum(level.cases for level in levels), sum(level.noncases for level in levels))


def against_reference(levels: tuple[People, ...], index: int) -> Table:
    return Table(levels[index].cases, levels[index].noncases, levels[0].cases, levels[0].noncases)


@dataclass(frozen=True)
class Stratum:
    """A labelled stratum, or a pattern that `copies` matched sets share."""

    levels: tuple[People, ...]
    copies: int = 1
    label: str | None = None


def pooled(strata: Iterable[Stratum]) -> tuple[People, ...]:
    rows = [[(level.cases * s.copies, level.noncases * s.copies) for level in s.levels] for s in strata]
    return tuple(People(*map(sum, zip(*level, strict=True))) for level in zip(*rows, strict=True))


@dataclass(frozen=True)
class Counts:
    """Everything that one exposure's statistics follow from, a regression aside. The reference level is first."""

    levels: tuple[People, ...]
    level_labels: tuple[str, ...] | None = None  # absent for an exposure with two groups
    scores: tuple[float, ...] | None = None  # ordered levels only
    strata: tuple[Stratum, ...] | None = None
    matched: bool = False
    weighted: tuple[tuple[float, float], ...] | None = None  # a survey's total weight of cases and of non-cases

    def __post_init__(self) -> None:
        in_strata = sum(stratum.copies * level.total for stratum in self.strata or () for level in stratum.levels)
        if in_strata > self.total or any(stratum.copies < 1 for stratum in self.strata or ()):
            raise ValueError("the strata do not fit in the table")

    @property
    def cases(self) -> int:
        return sum(level.cases for level in self.levels)

    @property
    def noncases(self) -> int:
        return sum(level.noncases for level in self.levels)

    @property
    def total(self) -> int:
        return self.cases + self.noncases


@dataclass(frozen=True)
class Term:
    name: str
    categories: tuple[str, ...] | None = None  # absent for a linear term
    knots: tuple[float, ...] | None = None  # of a spline


@dataclass(frozen=True)
class Continuous:
    """How an exposure of numbers enters a model: as a line `per` so many units, or as a spline."""

    per: float | None = None
    unit: str | None = None
    knots: tuple[float, ...] | None = None
    reference: float | None = None
    at: tuple[float, ...] | None = None
    span: tuple[float, float] | None = None  # over which the curve is drawn
    extrapolated: tuple[float, ...] = field(default=(), metadata={"serialised": False})  # of `reference` and `at`


@dataclass(frozen=True)
class ModelData:
    """The distinct covariate patterns of people with no missing value."""

    terms: tuple[Term, ...]
    covariates: Floats
    column_terms: tuple[str, ...]
    levels: Integers
    cases: Integers
    noncases: Integers
    sets: Integers | None
    values: Floats | None = None  # of a continuous exposure, whose `levels` are all 0
    groups: Integers | None = None  # of a subgroup variable
    sampling: Sampling | None = None
    fault: str | None = None  # why these people cannot support one of the model's splines

    def where(self, keep: Flags | Integers) -> "ModelData":
        return replace(
            self,
            covariates=rows_where(self.covariates, keep),
            levels=self.levels[keep],
            cases=self.cases[keep],
            noncases=self.noncases[keep],
            sets=None if self.sets is None else self.sets[keep],
            values=None if self.values is None else self.values[keep],
            groups=None if self.groups is None else self.groups[keep],
            sampling=self.sampling and self.sampling.where(keep),
        )

    def without_covariates(self) -> "ModelData":
        """With the rows that only the covariates told apart merged, unless numbers keep them apart anyway."""
        data, sampling = replace(self, covariates=self.covariates[:, :0], column_terms=()), self.sampling or Sampling()
        if self.values is not None or sampling.weights is not None:
            return data
        codes = self.sets, self.levels, self.groups, sampling.clusters, sampling.strata
        examples, key = combinations([column for column in codes if column is not None])
        cases, noncases = (sum_by(key, people, len(examples)) for people in (self.cases, self.noncases))
        return replace(data.where(examples), cases=cases, noncases=noncases)


# Every model's patterns are found before any is fitted, and are spelled out only for as long as it takes to fit them.
Packed = Callable[[], ModelData]


@dataclass(frozen=True)
class NamedModel:
    id: str
    label: str | None
    mutual: bool
    data: Packed


@dataclass(frozen=True)
class Subgroups:
    column: str
    label: str
    levels: tuple[str, ...]
    missing: int  # among the leading analysis's people
    unit: str | None = None  # of groups that are figures


@dataclass(frozen=True)
class SubgroupData:
    subgroups: Subgroups
    data: Packed  # the leading model's; without a model, any strata stand in `sets`
    also_a_covariate: bool  # in finer detail, which leaves the subgroup no effect of its own


@dataclass(frozen=True)
class SamplingDesign:
    """Clusters or a survey, as the report describes them."""

    kind: Literal["clusters", "survey"]
    columns: tuple[str, ...]  # those that identify the clusters, or the survey's weight
    units: int | None = None  # clusters, or primary sampling units
    strata: int | None = None
    lone_units: int | None = None
    df: int | None = None


@dataclass(frozen=True)
class Coding:
    """How one column was read. `missing` is counted among eligible people."""

    variable: str
    column: str
    role: str
    groups: tuple[tuple[str, str], ...]  # each group's name, and the values that went into it
    missing: int
    grouped_by_range: bool = False
    definition: str | None = None  # a derived variable's formula in words; `column` then lists what it uses
    missing_with_outcome: int | None = None  # of a covariate, where some of those `missing` lack the outcome too
    sizes: tuple[int, ...] = field(default=(), compare=False, metadata={"serialised": False})  # of the groups


@dataclass(frozen=True)
class Exclusion:
    column: str
    rule: str
    outside: int
    missing: int


@dataclass(frozen=True)
class Flow:
    """read = ineligible + missing + analysed, where `missing` is a missing outcome."""

    read: int
    ineligible: int
    missing: int
    analysed: int
    cases: int
    exclusions: tuple[Exclusion, ...]
    missing_codes: tuple[str, ...]
    weight: str | None = None
    preparation: Preparation | None = None  # what was done to the rows before they were counted as people
    dates: tuple[DateReading, ...] | None = None


@dataclass(frozen=True)
class GroupSummary:
    missing: int
    counts: tuple[int, ...] | None = None
    quartiles: tuple[float, float, float] | None = None


@dataclass(frozen=True)
class Characteristic:
    label: str
    everyone: GroupSummary
    cases: GroupSummary | None = None  # both are withheld when either group is one person
    noncases: GroupSummary | None = None
    categories: tuple[str, ...] | None = None


@dataclass(frozen=True)
class ExposureData:
    counts: Counts
    missing: int = 0
    models: tuple[NamedModel, ...] = ()  # the last leads
    everyone: Packed | None = None  # where even the unadjusted estimate needs a regression
    within_sets: Packed | None = None  # for a continuous exposure in matched sets
    continuous: Continuous | None = None
    subgroups: tuple[SubgroupData, ...] = ()
    value_labels: tuple[str | None, ...] | None = None  # the file's own label for each level
    without_outcome: tuple[int, ...] | None = None  # at each level, if there is anyone
    matched_sets: int | None = None  # among those with the outcome, whether or not they have the exposure


@dataclass(frozen=True)
class StudyData:
    study: Study  # as the report words it
    exposures: tuple[ExposureData, ...]
    flow: Flow | None = None
    coding: tuple[Coding, ...] | None = None
    characteristics: tuple[Characteristic, ...] | None = None
    warnings: tuple[str, ...] = ()
    files: tuple[tuple[Path, tuple[int, int]], ...] = ()  # each with its size and time as read
    tally_sha256: str | None = None
    frame_sha256: str | None = None
    sampling: SamplingDesign | None = None
    everyone: ModelData | None = None  # for the whole study's risk, with clusters or a survey
    variants: "tuple[VariantData, ...]" = ()
    table_one: TableOne | None = None
    epidemic_curve: EpidemicCurve | None = None


@dataclass(frozen=True)
class VariantData:
    variant: Variant
    data: StudyData | None  # None if it leaves no one
