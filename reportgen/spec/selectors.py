"""Selectors: the values and ranges of a column that make up one group."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from reportgen.dates import Moment, Scale
from reportgen.errors import quoted, suggestion
from reportgen.spec.base import Section
from reportgen.spec.parsing import parse_text
from reportgen.spec.scalars import Code, Limit, as_list, parse_limit


def scale_of(limit: Decimal | Moment) -> Scale:
    return limit.scale if isinstance(limit, Moment) else "number"


def magnitude(limit: Decimal | Moment) -> float:
    return limit.seconds if isinstance(limit, Moment) else float(limit)


def check_one_scale(limits: Sequence[Decimal | Moment | None]) -> None:
    scales = sorted({scale_of(limit) for limit in limits if limit is not None})
    if len(scales) > 1:
        raise ValueError(f"mixes a {scales[0]} with a {scales[1]}; write every limit the same way")


def rises(limits: Sequence[Decimal | Moment | None]) -> bool:
    return all(low < high for low, high in pairwise(magnitude(limit) for limit in limits if limit is not None))


class Range(Section):
    """Numbers, dates or times. It includes `from` and stops short of `below`."""

    example = "{from: 40, below: 60}"

    start: Limit | None = Field(None, alias="from")
    below: Limit | None = None

    @property
    def scale(self) -> Scale:
        return next(scale_of(limit) for limit in (self.start, self.below) if limit is not None)

    @property
    def is_open(self) -> bool:
        return self.start is None and self.below is None

    def check(self) -> None:
        check_one_scale([self.start, self.below])
        if not rises([self.start, self.below]):
            raise ValueError("selects nothing; make 'from' smaller than 'below'")


def _entry(value: Any) -> str | Range:
    if not isinstance(value, dict):
        return parse_text(value, "a value")
    for key in value:
        if key not in Range.allowed_keys():
            raise ValueError(f"{quoted(key)} is not a key of a range; {suggestion(key, Range.allowed_keys())}")
    start, below = (None if value.get(key) is None else parse_limit(value[key]) for key in ("from", "below"))
    found = Range.model_construct(start=start, below=below)
    if found.is_open:
        raise ValueError(f"holds a range with no limit; write one as in {Range.example}")
    found.check()
    return found


Entry = Annotated[str | Range, PlainValidator(_entry, json_schema_input_type=Code | Range)]


class Selector(Range):
    """One value, one range, or a list of values and ranges."""

    shorthand = "values"
    example = "[a, b] or {from: 40, below: 60}"

    values: Annotated[
        tuple[Entry, ...], BeforeValidator(as_list, json_schema_input_type=list[Code | Range] | Code)
    ] = ()

    @property
    def entries(self) -> tuple[str | Range, ...]:
        return self.values or (self,)

    @property
    def words(self) -> list[str]:
        return [entry for entry in self.entries if isinstance(entry, str)]

    @property
    def ranges(self) -> list[Range]:
        return [entry for entry in self.entries if isinstance(entry, Range)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.values) != self.is_open:
            raise ValueError(f"needs either values or a range, as in {self.example}; a list may hold both")
        self.check()
        check_one_scale([limit for span in self.ranges for limit in (span.start, span.below)])
        return self
