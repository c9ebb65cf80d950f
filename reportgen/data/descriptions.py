"""Table 1 and the epidemic curve, as results.json records them."""

from dataclasses import dataclass
from typing import Literal

from reportgen.core.descriptive.comparing import Difference, Summary
from reportgen.core.descriptive.epidemic import Unit


@dataclass(frozen=True)
class Distribution:
    """One variable in one group. Counts are of people; in a survey, the rest is weighted."""

    n: int  # with a value
    missing: int
    counts: tuple[int, ...] | None = None
    shares: tuple[float, ...] | None = None
    quartiles: tuple[float, float, float] | None = None
    mean: float | None = None
    sd: float | None = None


@dataclass(frozen=True, kw_only=True)
class Described:
    label: str
    unit: str | None = None
    summary: Summary
    categories: tuple[str, ...] | None = None
    yes: int | None = None  # for a yes/no variable, which of its categories is yes
    calendar_year: bool | None = None
    everyone: Distribution
    groups: tuple[Distribution, ...]
    difference: Difference | None = None


@dataclass(frozen=True)
class Group:
    label: str
    n: int


@dataclass(frozen=True, kw_only=True)
class TableOne:
    by: Literal["exposure", "outcome", "none"]
    exposure: str | None = None  # its id
    compare: Literal["smd", "p"] | None = None
    n: int
    left_out: int = 0  # for want of the exposure
    groups: tuple[Group, ...]
    empty_groups: tuple[str, ...] | None = None
    unsplit: Literal["one-person", "one-group"] | None = None  # why there are no groups, in spite of `by`
    variables: tuple[Described, ...]


@dataclass(frozen=True)
class Onsets:
    """So many cases, from the first to the last, as ISO dates or dates with times."""

    cases: int
    first: str
    last: str


@dataclass(frozen=True)
class Bins:
    unit: Unit
    width: int
    edges: tuple[str, ...]  # one more than the counts; an interval holds its start but not its end
    counts: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class EpidemicCurve:
    """cases = drawn + early + late + undated."""

    column: str
    cases: int
    undated: int
    untimed: int | None = None  # those with only a date, where that ruled out intervals of hours
    drawn: Onsets | None = None
    early: Onsets | None = None  # too far from the rest to draw
    late: Onsets | None = None
    bins: Bins | None = None
