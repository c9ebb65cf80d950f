"""The forms that a formula can take. There are no others, so none can reach beyond the data."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Node:
    source: str  # as it was typed


@dataclass(frozen=True)
class Name(Node):
    name: str
    position: int  # of its first character, from 1


@dataclass(frozen=True)
class Number(Node):
    digits: str


@dataclass(frozen=True)
class Text(Node):
    text: str


@dataclass(frozen=True)
class Answer(Node):
    """True, False, or None for missing."""

    value: bool | None


@dataclass(frozen=True)
class Not(Node):
    test: Node


@dataclass(frozen=True)
class Logic(Node):
    operator: str  # and, or
    tests: tuple[Node, ...]


@dataclass(frozen=True)
class Negative(Node):
    operand: Node


@dataclass(frozen=True)
class Arithmetic(Node):
    operator: str
    left: Node
    right: Node


@dataclass(frozen=True)
class Comparison(Node):
    """One operator, or a chain such as 18 <= age < 65."""

    operators: tuple[str, ...]
    operands: tuple[Node, ...]


@dataclass(frozen=True)
class Membership(Node):
    subject: Node
    items: tuple[Node, ...]
    negated: bool


@dataclass(frozen=True)
class Choice(Node):
    test: Node
    then: Node
    otherwise: Node


@dataclass(frozen=True)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]


class Signature(NamedTuple):
    fewest: int
    most: int | None
    example: str


FUNCTIONS = {
    "missing": Signature(1, 1, "missing(onset)"),
    "coalesce": Signature(2, None, "coalesce(pcr, culture)"),
    "count": Signature(1, None, "count(fever, cough, age >= 65)"),
    "contains": Signature(2, 2, 'contains(foods, "rice")'),
    "days": Signature(2, 2, "days(meal, onset)"),
    "years": Signature(2, 2, "years(birth, interview)"),
    "log": Signature(1, 1, "log(dose)"),
    "abs": Signature(1, 1, "abs(change)"),
    "min": Signature(2, None, "min(left, right)"),
    "max": Signature(2, None, "max(left, right)"),
}


@dataclass(frozen=True)
class Formula:
    tree: Node
    names: tuple[Name, ...]  # the first mention of each
