"""The parts of a spec that ask for further analyses, or describe the sampling."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.spec.base import KeyedError, Section
from reportgen.spec.exposures import Outcome, Variables, default_id
from reportgen.spec.scalars import Flag, Identifier, Label, Names, one_of
from reportgen.spec.selectors import Selector

RESERVED_MODELS = ("unadjusted", "stratified", "matched", "same-people", "same_people", "crude", "stratum")


class ModelSpec(Section):
    example = "{id: full, adjust_for: [age, sex]}"

    id: Identifier | None = None
    label: Label | None = None
    adjust_for: Variables = ()
    mutual: Flag = False

    @property
    def key(self) -> str:
        return self.id or "adjusted"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.key.casefold() in RESERVED_MODELS:
            raise KeyedError("id", "is the name of a built-in analysis; choose another")
        if not (self.adjust_for or self.mutual):
            raise ValueError("adjusts for nothing, and unadjusted estimates are always given; add 'adjust_for'")
        return self


class Survey(Section):
    shorthand = "weight"
    example = "{weight: wt, strata: stratum, psu: psu}"

    weight: Label
    strata: Names = ()
    psu: Names = ()
    single_psu: Annotated[Literal["centre", "center"], one_of("centre", "center")] | None = None


class Sensitivity(Section):
    example = "{id: adults, label: adults only, include: {age: {from: 18}}}"

    id: Identifier | None = None
    label: Label | None = None
    include: dict[Label, Selector] = Field(default_factory=dict)
    outcome: Outcome | None = None
    adjust_for: Variables | None = None

    @property
    def name(self) -> str:
        return self.label or self.id or ""

    @property
    def key(self) -> str:
        return self.id or default_id(self.name)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.name:
            raise ValueError("has no name; add 'id' or 'label'")
        if not self.include and self.outcome is None and self.adjust_for is None:
            raise ValueError("changes nothing; add 'include', 'outcome' or 'adjust_for'")
        if self.outcome and not self.outcome.column:
            raise KeyedError("outcome", "needs its column, as in {column: pcr}")
        return self


Noun = Annotated[Names, Field(min_length=1, max_length=2)]  # the singular, and an irregular plural


class Nouns(Section):
    shorthand = "participant"
    example = "{participant: eye, cluster: patient}"

    participant: Noun | None = None
    cluster: Noun | None = None
