"""What the data layer hands to the analysis. All but ModelData is also recorded in results.json."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from reportgen.core import Table
from reportgen.core.arrays import Floats, Integers
from reportgen.sources.preparation import Preparation
from reportgen.spec import Study


@dataclass(frozen=True, order=True)
class People:
    cases: int
    noncases: int

    @property
    def total(self) -> int:
        return self.cases + self.noncases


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
    model: ModelData | None = None
    value_labels: tuple[str | None, ...] | None = None  # the file's own label for each level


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
