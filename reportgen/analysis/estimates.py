"""The flat lists of results: every estimate and test as one row that says whom and what it is about."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Generic, Literal, TypeVar

from reportgen.analysis.measures import MEASURES
from reportgen.core import Interval, Significance, Table
from reportgen.data.counts import People, Term

UNADJUSTED, STRATIFIED, MATCHED, ADJUSTED = "unadjusted", "stratified", "matched", "adjusted"
# The leading analysis, on its own people and by its own estimator, without its covariates or stratifiers.
SAME_PEOPLE = "same-people"
# Within strata or sets, one conditional regression on every level, where the main estimates take two at a time.
ALL_LEVELS = "all-levels"
STANDARDISED = "standardised"  # the method of figures that average a logistic model's fitted risks
TestKind = Literal["overall", "trend", "non-linearity", "homogeneity", "interaction"]
Point = tuple[float, float, float, float]  # a value, its fitted ratio, and the limits
NOT_STORED = {"serialised": False}
COUNTED = (UNADJUSTED, STRATIFIED, MATCHED)  # the models that have no covariates


@dataclass(frozen=True, kw_only=True)
class Place:
    """The coordinates of a row. One that does not apply is None."""

    outcome: str
    exposure: str | None = None
    level: str | None = None
    model: str
    subgroup: str | None = None
    subgroup_level: str | None = None
    sensitivity: str | None = None

    @property
    def coordinates(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _COORDINATES}


_COORDINATES, _FIGURES = ([each.name for each in fields(kind)] for kind in (Place, Interval))


@dataclass(frozen=True, kw_only=True)
class Estimate(Interval, Place):
    p: float | None = None
    measure: str
    per: float | None = None  # for a slope, which has no level
    method: str
    p_adjusted: float | None = None  # for multiplicity
    leading: bool = False
    n: int  # everyone in the analysis, at whatever level
    cases: int
    table: Table | None = None  # those of them at this level and at the reference

    def __post_init__(self) -> None:
        if self.measure not in MEASURES:
            raise ValueError("unknown measure")

    @property
    def key(self) -> tuple[str | None, ...]:
        return (*self.coordinates.values(), self.measure)

    @property
    def direction(self) -> int | None:
        """1 if the interval is wholly above no difference, -1 if wholly below, 0 if it includes it."""
        null = MEASURES[self.measure].null
        if self.lower is None or self.upper is None or null is None:
            return None
        return (self.lower > null) - (self.upper < null)

    @property
    def side(self) -> int | None:
        """The same for the estimate alone."""
        null = MEASURES[self.measure].null
        return None if self.estimate is None or null is None else (self.estimate > null) - (self.estimate < null)


@dataclass(frozen=True, kw_only=True)
class Test(Place):
    kind: TestKind
    method: str
    statistic: float | None
    df: int | None = None
    p: float | None
    log10_p: float | None
    direction: int | None = None  # of a trend, as the scores rise
    reason: str | None = None

    @property
    def key(self) -> tuple[str | None, ...]:
        return (*self.coordinates.values(), self.kind)


@dataclass(frozen=True, kw_only=True)
class Model(Place):
    """A regression, which the rows at the same place come from."""

    label: str | None = None
    mutual: bool | None = None
    terms: tuple[Term, ...]
    conditional: bool
    firth: bool
    n: int
    cases: int
    parameters: int
    clusters: int | None = None
    curve: tuple[Point, ...] = field(default=(), metadata=NOT_STORED)
    curve_covariance: tuple[tuple[float, ...], ...] = field(default=(), metadata=NOT_STORED)  # of its log ratios
    incomplete: int = 0  # people who have the exposure and outcome but lack a covariate or a set
    unmatched: int = 0  # people whose set then lacks a case or a non-case
    predicted: int = 0  # people left out because their outcome was predicted perfectly
    predicted_by: tuple[str, ...] = ()
    complete: tuple[People, ...] | None = None  # at each level before those were left out, if any were

    @property
    def key(self) -> tuple[str | None, ...]:
        return tuple(self.coordinates.values())


def figures_of(interval: Interval) -> dict[str, Any]:
    return {name: getattr(interval, name) for name in _FIGURES}


def estimate_row(
    place: Place, measure: str, method: str, interval: Interval, people: People, table: Table | None = None
) -> Estimate:
    size: dict[str, Any] = {"n": people.total, "cases": people.cases}
    return Estimate(**place.coordinates, **figures_of(interval), **size, measure=measure, method=method, table=table)


def tested(place: Place, kind: TestKind, method: str, result: Significance, direction: int | None = None) -> Test:
    return Test(**place.coordinates, kind=kind, method=method, direction=direction, **vars(result))


Row = TypeVar("Row", Estimate, Test, Model)


class Rows(Generic[Row]):
    """Look-up among the rows of one outcome, leaving aside sensitivity analyses."""

    def __init__(self, rows: Iterable[Row], outcome: str | None) -> None:
        self._rows: dict[str | None, list[Row]] = {}
        self._whole: dict[str | None, list[Row]] = {}
        for row in (row for row in rows if row.outcome == outcome and row.sensitivity is None):
            self._rows.setdefault(row.exposure, []).append(row)
            if row.subgroup is None:
                self._whole.setdefault(row.exposure, []).append(row)

    @staticmethod
    def _matching(rows: Iterable[Row], where: dict[str, object]) -> list[Row]:
        return [row for row in rows if all(getattr(row, name) == value for name, value in where.items())]

    def all(self, exposure: str | None, **where: object) -> list[Row]:
        """Those about the whole study."""
        return self._matching(self._whole.get(exposure, ()), where)

    def one(self, exposure: str | None, **where: object) -> Row | None:
        return next(iter(self.all(exposure, **where)), None)

    def in_subgroups(self, exposure: str | None, **where: object) -> list[Row]:
        return [row for row in self._matching(self._rows.get(exposure, ()), where) if row.subgroup is not None]
