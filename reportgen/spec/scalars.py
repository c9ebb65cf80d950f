"""The spec's scalar types: how each is read, and what the JSON Schema says of it."""

from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator, WithJsonSchema

from reportgen.core import INTERVAL_METHODS, MAX_CELL
from reportgen.dates import Moment, stated_moment
from reportgen.errors import quoted
from reportgen.spec import parsing


def one_of(*choices: str) -> BeforeValidator:
    return BeforeValidator(lambda value: parsing.choose(value, choices))


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | dict) else value


def parse_limit(value: Any) -> Decimal | Moment:
    text = parsing.parse_text(value, "a number or a date")
    try:
        moment = stated_moment(text)
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}") from None
    try:
        return moment or parsing.parse_number(text)
    except ValueError as error:
        raise ValueError(f"{error}, or give a date such as 2024-06-01") from None


def _accepts(*kinds: str) -> WithJsonSchema:
    """Editors read YAML in the ordinary way, so the schema allows whatever they may make of a scalar."""
    return WithJsonSchema({"type": list(kinds)})


_ANY_SCALAR = _accepts("string", "number", "boolean")
_COUNT_SCHEMA = WithJsonSchema({"type": ["integer", "string"], "minimum": 0})
Label = Annotated[str, BeforeValidator(parsing.parse_label), _ANY_SCALAR]
Prose = Annotated[str, BeforeValidator(parsing.parse_prose), _ANY_SCALAR]
Code = Annotated[str, BeforeValidator(lambda value: parsing.parse_text(value, "a value")), _ANY_SCALAR]
Identifier = Annotated[str, BeforeValidator(parsing.parse_identifier), _ANY_SCALAR]
VariableName = Annotated[str, BeforeValidator(parsing.parse_variable_name)]
Count = Annotated[int, BeforeValidator(lambda value: parsing.parse_count(value)), _COUNT_SCHEMA]
Total = Annotated[int, BeforeValidator(lambda value: parsing.parse_count(value, 4 * MAX_CELL)), _COUNT_SCHEMA]
Number = Annotated[Decimal, BeforeValidator(parsing.parse_number), _accepts("number", "string")]
Limit = Annotated[Decimal | Moment, PlainValidator(parse_limit), _accepts("number", "string")]
Level = Annotated[float, BeforeValidator(parsing.parse_level), _accepts("number", "string")]
Flag = Annotated[bool, BeforeValidator(parsing.parse_flag)]
Version = Annotated[int, BeforeValidator(parsing.parse_version), WithJsonSchema({"const": parsing.SPEC_VERSION})]
Method = Annotated[str, one_of(*INTERVAL_METHODS, "all"), WithJsonSchema({"enum": [*INTERVAL_METHODS, "all"]})]
Names = Annotated[tuple[Label, ...], BeforeValidator(as_list, json_schema_input_type=list[Label] | Label)]
Codes = Annotated[tuple[Code, ...], BeforeValidator(as_list, json_schema_input_type=list[Code] | Code)]
