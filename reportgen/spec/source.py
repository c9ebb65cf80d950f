"""The `data` section: where the rows come from, and how to read them."""

import codecs
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from reportgen.errors import quoted
from reportgen.spec.base import KeyedError, Section
from reportgen.spec.exposures import Selector
from reportgen.spec.scalars import (
    Codes,
    Count,
    Label,
    VariableName,
    one_of,
)


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"{quoted(name)} is not a text encoding; use a name such as utf-8, cp1252 or cp1251") from None
    return codecs.lookup(name).name


def _delimiter(value: Any) -> str:
    named = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
    delimiter = named.get(value, value) if isinstance(value, str) else ""
    if len(delimiter) != 1 or delimiter in '"\r\n\0' or not delimiter.isascii():
        raise ValueError('must be one character in quotes, such as ";", or the word tab')
    return delimiter


class Database(Section):
    example = "{url_env: STUDY_DB, table: visits}"

    url_env: VariableName
    table: Label
    namespace: Label | None = Field(None, alias="schema")


class Data(Section):
    shorthand = "file"

    file: Label | None = None
    database: Database | None = None
    weight: Label | None = None
    missing: Codes = ()
    include: dict[Label, Selector] = Field(default_factory=dict)
    sheet: Label | None = None
    encoding: Annotated[Label, AfterValidator(_encoding)] | None = None
    delimiter: Annotated[str, BeforeValidator(_delimiter)] | None = None
    decimal: Annotated[Literal[".", ","], one_of(".", ",")] | None = None
    date_order: Annotated[Literal["dmy", "mdy"], one_of("dmy", "mdy")] | None = None
    header_row: Count | None = None
    catalog: Label | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.file is None) == (self.database is None):
            raise ValueError("needs exactly one of 'file' and 'database'")
        if self.header_row is not None and not 1 <= self.header_row <= 1000:
            raise KeyedError("header_row", "must be between 1 and 1,000; the first row is 1")
        return self
