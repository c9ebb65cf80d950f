"""The `derive` section: new columns, each defined by a formula."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainValidator, WithJsonSchema

from reportgen.formulas.parse import parse
from reportgen.formulas.tree import Formula
from reportgen.spec.base import KeyedError
from reportgen.spec.parsing import parse_prose
from reportgen.spec.scalars import Label

MAX_DEFINITIONS = 200
_EXAMPLE = "case: diarrhoea or vomiting"


def _formula(value: Any) -> Formula:
    if not isinstance(value, str):
        raise ValueError(f"needs one formula, as in '{_EXAMPLE}'; put quotes around one that starts with a bracket")
    return parse(parse_prose(value))


def _section(value: Any) -> Any:
    if not isinstance(value, dict):
        raise ValueError(f"must pair each new name with its formula, on a line of its own, as in '{_EXAMPLE}'")
    if len(value) > MAX_DEFINITIONS:
        raise ValueError(f"has more than {MAX_DEFINITIONS} definitions; delete those that are not used")
    return value


def _check_order(definitions: dict[str, Formula]) -> dict[str, Formula]:
    """A formula may use only the names above it, so that there can be no circle."""
    every, above = {name.casefold() for name in definitions}, set[str]()
    for name, formula in definitions.items():
        if name.casefold() in above:
            raise KeyedError(name, "differs from an earlier name only in letter case; give it a name of its own")
        for used in formula.names:
            if used.name.casefold() == name.casefold():
                cause = (
                    "it uses its own name, whatever the letter case; a formula cannot replace a column, so rename it"
                )
            elif used.name.casefold() in every - above:
                cause = f"{used.source} is defined further down; move that definition above this one"
            else:
                continue
            raise KeyedError(name, f"at character {used.position}, {cause}")
        above.add(name.casefold())
    return definitions


_Formula = Annotated[Formula, PlainValidator(_formula), WithJsonSchema({"type": ["string", "number", "boolean"]})]
Definitions = Annotated[dict[Label, _Formula], BeforeValidator(_section), AfterValidator(_check_order)]
