"""The parts of a spec that describe variables: typed counts, or columns and how to code them."""

import re
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reportgen.spec.base import KeyedError, Section
from reportgen.spec.scalars import Codes, Count, Flag, Identifier, Label, Limit, Number, Total, as_list, one_of
from reportgen.spec.selectors import Selector, check_one_scale, rises

MAX_LEVELS = 30
MAX_STRATA = 2000


def _check_total(total: int | None, actual: int) -> None:
    if total is not None and total != actual:
        raise KeyedError("total", f"is {total:,} but the counts add up to {actual:,}; correct the total or a count")


def _check_unique_labels(key: str, labels: list[str]) -> None:
    if len({label.casefold() for label in labels}) < len(labels):
        raise KeyedError(key, "two of them have the same label; give each its own")


class Row(Section):
    example = "{cases: 20, noncases: 10}"

    cases: Count
    noncases: Count
    total: Total | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_total(self.total, self.cases + self.noncases)
        return self


class TypedTable(Section):
    example = "{exposed: {cases: 20, noncases: 10}, unexposed: {cases: 30, noncases: 40}}"

    exposed: Row
    unexposed: Row
    total: Total | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_total(self.total, sum(row.cases + row.noncases for row in (self.exposed, self.unexposed)))
        return self


class Pairs(Section):
    example = "{both_exposed: 8, case_only: 8, control_only: 3, neither_exposed: 8}"

    both_exposed: Count
    case_only: Count
    control_only: Count
    neither_exposed: Count
    total: Total | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_total(self.total, self.both_exposed + self.case_only + self.control_only + self.neither_exposed)
        return self


class Level(Section):
    """One level of a variable: typed counts, or the values of a column that belong to it."""

    example = "{label: none, cases: 29, controls: 386} or {label: none, values: [0]}"

    label: Label
    score: Number | None = None
    cases: Count | None = None
    noncases: Count | None = None
    total: Total | None = None
    values: Selector | None = None
    start: Limit | None = Field(None, alias="from")
    below: Limit | None = None

    @property
    def selector(self) -> Selector:
        return self.values or Selector.model_construct(start=self.start, below=self.below)

    @model_validator(mode="after")
    def _check(self) -> Self:
        counts = [count for count in (self.cases, self.noncases) if count is not None]
        ways = bool(counts) + (self.values is not None) + (self.start is not None or self.below is not None)
        if ways != 1 or len(counts) == 1:
            raise ValueError(f"needs either both counts, or values, or a range, as in {self.example}")
        check_one_scale([self.start, self.below])
        _check_total(self.total, sum(counts))
        return self


Levels = Annotated[tuple[Level, ...], Field(min_length=2, max_length=MAX_LEVELS)]


class TypedStratum(Section):
    example = "{label: men, exposed: {cases: 20, controls: 10}, unexposed: {cases: 30, controls: 40}}"

    label: Label
    exposed: Row | None = None
    unexposed: Row | None = None
    levels: Levels | None = None
    total: Total | None = None

    @property
    def rows(self) -> list[Row | Level]:
        """The reference first."""
        return list(self.levels or ()) or [row for row in (self.unexposed, self.exposed) if row]

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = (self.exposed is not None, self.unexposed is not None, self.levels is not None)
        if given not in ((True, True, False), (False, False, True)) or any(row.cases is None for row in self.rows):
            raise ValueError(f"needs both rows of counts, or 'levels' with counts, as in {self.example}")
        _check_total(self.total, sum((row.cases or 0) + (row.noncases or 0) for row in self.rows))
        return self


Numbers = Annotated[tuple[Number, ...], BeforeValidator(as_list), Field(max_length=MAX_LEVELS)]


class Measured(Section):
    """What can be said of a column of numbers."""

    unit: Label | None = None
    spline: Count | None = None  # the number of knots
    knots: Numbers = ()

    @property
    def knot_count(self) -> int:
        return len(self.knots) or self.spline or 0

    @model_validator(mode="after")
    def _check_spline(self) -> Self:
        if (self.knots or self.spline is not None) and not 3 <= self.knot_count <= 7:
            raise KeyedError("knots" if self.knots else "spline", "a spline takes from 3 to 7 knots")
        if self.knots and self.spline not in (None, len(self.knots)):
            raise KeyedError("spline", "is not the number of 'knots'; keep one of the two")
        if not rises(self.knots):
            raise KeyedError("knots", "must rise from first to last; reorder them, and write numbers without commas")
        return self


class Variable(Measured):
    """A column to stratify by, adjust for or describe."""

    shorthand = "column"
    example = "age or {column: age, cuts: [40, 60]}"

    column: Label
    label: Label | None = None
    categorical: Flag | None = None
    cuts: Annotated[tuple[Limit, ...], BeforeValidator(as_list), Field(max_length=MAX_LEVELS)] = ()
    levels: Levels | None = None
    missing: Codes = ()
    summary: Annotated[Literal["mean", "median"], one_of("mean", "median")] | None = None

    @property
    def name(self) -> str:
        return self.label or self.column

    @property
    def unit_of_groups(self) -> str | None:
        return None if self.levels else self.unit

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_one_scale(self.cuts)
        if not rises(self.cuts):
            raise KeyedError("cuts", "must rise from first to last; reorder them, and write numbers without commas")
        if bool(self.cuts) + bool(self.levels) + (self.categorical is False) > 1:
            raise ValueError("may have only one of 'cuts', 'levels' and 'categorical: false'; keep one")
        if (self.knot_count or self.summary) and (self.cuts or self.levels or self.categorical):
            raise ValueError("cannot be both grouped and kept as numbers for a spline or a summary; keep one")
        if any(level.cases is not None for level in self.levels or ()):
            raise KeyedError("levels", "take their counts from the data; give each 'values' or a range")
        _check_unique_labels("levels", [level.label for level in self.levels or ()])
        return self


Variables = Annotated[
    tuple[Variable, ...],
    BeforeValidator(as_list, json_schema_input_type=list[Variable] | Variable),
    Field(max_length=100),
]


class Outcome(Section):
    shorthand = "label"

    id: Identifier | None = None
    label: Label | None = None
    verb: Label | None = None  # in the past tense, as in "412 died"
    desirable: Flag | None = None  # so that sentences say "probability" and not "risk"; guessed from the label
    column: Label | None = None
    onset: Label | None = None
    cases: Selector | None = None
    noncases: Selector | None = None
    missing: Codes = ()

    @property
    def name(self) -> str:
        return self.label or self.column or "the outcome"

    @property
    def key(self) -> str:
        return self.id or default_id(self.label or self.column or "outcome")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.cases is None) != (self.noncases is None):
            raise ValueError("needs both 'cases' and 'noncases', so that no value is coded by default; add the other")
        if self.cases and not self.column:
            raise ValueError("has selectors but no 'column'; name the column that holds the outcome")
        return self


class Exposure(Measured):
    example = "{label: smoking, table: …} or {column: smoke}"
    sources: ClassVar[tuple[str, ...]] = ("table", "strata", "pairs", "column")

    id: Identifier | None = None
    label: Label | None = None
    exposed_label: Label | None = None
    unexposed_label: Label | None = None
    table: TypedTable | None = None
    strata: Annotated[tuple[TypedStratum, ...], Field(min_length=1, max_length=MAX_STRATA)] | None = None
    strata_label: Label | None = None
    pairs: Pairs | None = None
    levels: Levels | None = None
    ordered: Flag = False
    column: Label | None = None
    exposed: Selector | None = None
    unexposed: Selector | None = None
    missing: Codes = ()
    stratify_by: Variables = ()
    adjust_for: Variables = ()
    firth: Flag | None = None
    per: Number | None = None
    reference: Number | None = None
    at: Numbers = ()

    @property
    def is_continuous(self) -> bool:
        return self.per is not None or bool(self.knot_count)

    @property
    def name(self) -> str:
        return self.label or self.column or self.id or ""

    @property
    def key(self) -> str:
        return self.id or default_id(self.name)

    @property
    def named_levels(self) -> tuple[Level, ...]:
        return self.levels or (self.strata and self.strata[0].levels) or ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        levels = self.named_levels
        _check_unique_labels("levels", [level.label for level in levels])
        _check_unique_labels("strata", [stratum.label for stratum in self.strata or ()])
        if any((level.cases is None) != bool(self.column) for level in self.levels or ()):
            raise KeyedError(
                "levels", "need 'values' or a range when there is a 'column', and counts when there is none"
            )
        if len({tuple((v.label, v.score) for v in stratum.levels or ()) for stratum in self.strata or ()}) > 1:
            raise KeyedError("strata", "differ in their levels; list the same levels in the same order in each")
        if self.ordered and not levels:
            raise KeyedError("ordered", "needs 'levels'; add them, or delete this key")
        scores = [level.score for level in levels if level.score is not None]
        if scores and not (self.ordered and len(set(scores)) == len(levels)):
            raise KeyedError(
                "levels", "may have a 'score' only with 'ordered: true' and a different one on every level"
            )
        if levels and (self.exposed_label or self.unexposed_label):
            raise KeyedError("levels", "carry their own labels; delete 'exposed_label' and 'unexposed_label'")
        return self

    @model_validator(mode="after")
    def _check_continuous(self) -> Self:
        key = "per" if self.per is not None else "knots" if self.knots else "spline"
        if self.per is not None and self.knot_count:
            raise KeyedError("per", "is for a straight line, and a spline is given 'at' chosen values; keep one")
        if self.per is not None and self.per <= 0:
            raise KeyedError("per", "must be above 0")
        if (self.at or self.reference is not None) and not self.knot_count:
            raise KeyedError("at" if self.at else "reference", "is for a spline; add 'spline' or 'knots'")
        if len(set(self.at)) < len(self.at) or self.reference in self.at:
            raise KeyedError("at", "repeats a value, or holds the reference itself; delete it")
        grouped = self.levels or self.exposed or self.exposed_label or self.unexposed_label or not self.column
        if self.is_continuous and grouped:
            raise KeyedError(key, "needs a 'column' of numbers, with no groups, levels or group labels")
        if self.is_continuous and self.stratify_by:
            raise KeyedError("stratify_by", "needs groups to tabulate; use 'adjust_for' or 'subgroups' instead")
        return self


def default_id(name: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", name.lower()))[:80] or "exposure"
