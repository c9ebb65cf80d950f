"""The `data` section: where the rows come from, and how to read them."""

import codecs
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from reportgen.errors import quoted
from reportgen.spec.base import KeyedError, Section
from reportgen.spec.parsing import NOT_A_LIST, parse_row_number
from reportgen.spec.scalars import Codes, Count, Label, Names, VariableName, as_list, one_of
from reportgen.spec.selectors import Selector

MAX_JOINS = 20
MAX_SKIPPED_ROWS = 1000


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f"{quoted(name)} is not a text encoding; use a name such as utf-8, cp1252 or cp1251") from None
    return codecs.lookup(name).name


def _delimiter(value: Any) -> str:
    if isinstance(value, list):
        raise ValueError(f'{NOT_A_LIST}; give one character in quotes, such as ";"')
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


RowNumber = Annotated[
    int, BeforeValidator(parse_row_number), WithJsonSchema({"type": ["integer", "string"], "minimum": 1})
]


class FileOptions(Section):
    """How to read one file, be it the main one or a joined one."""

    shorthand = "file"
    section: ClassVar[str] = "data"  # how messages name these keys

    file: Label | None = None
    sheet: Label | None = None
    encoding: Annotated[Label, AfterValidator(_encoding)] | None = None
    delimiter: Annotated[str, BeforeValidator(_delimiter)] | None = None
    header_row: Count | None = None
    catalog: Label | None = None
    skip_rows: Annotated[
        tuple[RowNumber, ...],
        BeforeValidator(as_list, json_schema_input_type=list[RowNumber] | RowNumber),
        Field(max_length=MAX_SKIPPED_ROWS),
    ] = ()
    last_row: RowNumber | None = None
    repeats: Annotated[Literal["combine", "first", "last"], one_of("combine", "first", "last")] | None = None

    def skips(self, row: int) -> bool:
        return row in self.skip_rows or (self.last_row is not None and row > self.last_row)

    @model_validator(mode="after")
    def _check_header_row(self) -> Self:
        if self.header_row is not None and not 1 <= self.header_row <= 1000:
            raise KeyedError("header_row", "must be between 1 and 1,000; the first row is 1")
        return self


def _key_pairs(value: Any) -> Any:
    """One column or a list stands for columns that have the same name in both files."""
    names = [value] if isinstance(value, str) else value
    if isinstance(names, list) and all(isinstance(name, str) for name in names):
        return {name: name for name in names}
    if not isinstance(value, dict):
        raise ValueError("must be a column, a list of columns, or {its name here: its name in the joined file}")
    return value


class Join(FileOptions):
    """A file with more columns for the same people."""

    example = "{file: lab.csv, by: record_id}"
    section = "data.join"

    file: Label
    by: Annotated[
        dict[Label, Label], BeforeValidator(_key_pairs, json_schema_input_type=dict[Label, Label] | list[Label] | Label)
    ] = Field(default_factory=dict)
    prefix: Label | None = None

    def pairs(self, default: tuple[str, ...]) -> list[tuple[str, str]]:
        """Each key column's name in the data so far, and in this file."""
        return list(self.by.items()) or [(name, name) for name in default]


class Data(FileOptions):
    database: Database | None = None
    weight: Label | None = None
    missing: Codes = ()
    include: dict[Label, Selector] = Field(default_factory=dict)
    decimal: Annotated[Literal[".", ","], one_of(".", ",")] | None = None
    date_order: Annotated[Literal["dmy", "mdy"], one_of("dmy", "mdy")] | None = None
    id: Names = ()
    join: Annotated[
        tuple[Join, ...],
        BeforeValidator(as_list, json_schema_input_type=list[Join] | Join),
        Field(max_length=MAX_JOINS),
    ] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.file is None) == (self.database is None):
            raise ValueError("needs exactly one of 'file' and 'database'")
        for key in ("skip_rows", "last_row", "repeats", "join") if self.database else ():
            if getattr(self, key):
                raise KeyedError(key, "is for files; in a database, name a view that has one row for each person")
        if self.repeats and not self.id:
            raise KeyedError("repeats", "needs 'id', the column that says which rows are one person; add it")
        if self.repeats and self.weight:
            raise KeyedError("repeats", "is for rows that are single people, and 'weight' is for groups; keep one")
        if not self.id and not all(join.by for join in self.join):
            raise KeyedError("join", f"needs 'by', the column that both files share, as in {Join.example}")
        return self
