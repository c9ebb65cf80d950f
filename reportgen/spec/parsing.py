"""Reading the spec's scalars, which the command line shares. Each refusal carries its remedy."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from reportgen.core import INTERVAL_METHODS, MAX_CELL
from reportgen.errors import quoted, suggestion
from reportgen.textfiles import UNPRINTABLE

SPEC_VERSION = 1
MAX_LABEL = 1000
NOT_A_LIST = "takes one value, not a list"
TRUE_WORDS = ("true", "yes", "on")
_WHOLE = re.compile(r"\+?([0-9]+|[0-9]{1,3}([,_'\s][0-9]{3})+)(\.00?)?")
NUMBER = re.compile(r"[-+]?([0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})([eE][-+]?[0-9]{1,2})?")


def parse_text(value: Any, wanted: str) -> str:
    if value is None:
        raise ValueError(f"has no value; give {wanted}")
    if isinstance(value, list):
        raise ValueError(f"{NOT_A_LIST}; give {wanted}, in quotes if it starts with a bracket")
    if not isinstance(value, str):
        raise ValueError(f"must be {wanted}, not a mapping; put quotes around text that holds ': ' or starts with '{{'")
    if found := UNPRINTABLE.search(value):
        raise ValueError(f"holds the control character U+{ord(found[0]):04X}; delete it")
    return value.strip()


def parse_prose(value: Any) -> str:
    text = parse_text(value, "some text")
    if not text:
        raise ValueError("is empty; give some text, or leave the key out")
    return text


def parse_label(value: Any) -> str:
    text = re.sub(r"[ \t\r\n\u2028\u2029]+", " ", parse_prose(value))
    if len(text) > MAX_LABEL:
        raise ValueError(f"is longer than {MAX_LABEL:,} characters; shorten it")
    return text


def parse_count(value: Any, largest: int = MAX_CELL) -> int:
    text = parse_text(value, "a whole number of people")
    if not _WHOLE.fullmatch(text):
        cause = "is negative" if re.match(r"[-−][0-9]", text) else "is not a whole number"
        raise ValueError(f"{quoted(text)} {cause}; give a count of people in digits, such as 0 or 13525")
    digits = re.sub(r"[^0-9]", "", text.partition(".")[0])
    if len(digits) > 20 or int(digits) > largest:
        raise ValueError(f"{quoted(text)} is above the limit of {largest:,}; check the count")
    return int(digits)


def parse_row_number(value: Any) -> int:
    text = parse_text(value, "a row's number")
    if not re.fullmatch(r"[1-9][0-9]{0,11}", text):
        raise ValueError(f"{quoted(text)} is not a row's number; list each row, counting from 1")
    return int(text)


def parse_number(value: Any) -> Decimal:
    text = parse_text(value, "a number").replace("−", "-")
    if not NUMBER.fullmatch(text):
        raise ValueError(f"{quoted(text)} is not a number; write it in digits with a decimal point, such as 18.5")
    return Decimal(text)


def parse_level(value: Any) -> float:
    text = parse_text(value, "a level such as 0.95")
    number = parse_number(text.removesuffix("%"))
    level = number / 100 if text.endswith("%") or number > 1 else number
    if not Decimal("0.5") <= level <= Decimal("0.999999"):
        raise ValueError(f"{quoted(text)} is not between 50% and 99.9999%; for α = 0.05 write 0.95, 95 or 95%")
    return float(level)


def parse_flag(value: Any) -> bool:
    text = parse_text(value, "true or false")
    if text.lower() not in (*TRUE_WORDS, "false", "no", "off"):
        raise ValueError(f"{quoted(text)} is neither true nor false; write one of those")
    return text.lower() in TRUE_WORDS


def parse_version(value: Any) -> int:
    if parse_count(value) != SPEC_VERSION:
        raise ValueError(
            f"this reportgen reads version {SPEC_VERSION}, not {value}; upgrade reportgen for a newer spec"
        )
    return SPEC_VERSION


def parse_identifier(value: Any) -> str:
    text = parse_label(value)
    if not re.fullmatch(r"\w[\w.-]{0,79}", text):
        raise ValueError(f"{quoted(text)} cannot be an id; use up to 80 letters, digits, '_', '-' and '.'")
    return text


def parse_variable_name(value: Any) -> str:
    # The value is never echoed: a mistake here is usually the URL itself, password included.
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", text := parse_label(value)):
        raise ValueError("must be the name of an environment variable, such as STUDY_DB; put the URL in that variable")
    return text


def choose(value: Any, choices: Sequence[str]) -> str:
    text = parse_text(value, "one of " + ", ".join(choices))
    if text.lower() not in choices:
        raise ValueError(f"{quoted(text)} is unknown; {suggestion(text, choices)}")
    return text.lower()


def expand_methods(methods: tuple[str, ...]) -> tuple[str, ...]:
    """`all` stands for every method that is not named, in catalogue order."""
    if not methods:
        raise ValueError("is empty; name a method, or write all")
    if repeated := [method for method in methods if methods.count(method) > 1]:
        raise ValueError(f"{quoted(repeated[0])} is listed twice; keep one")
    rest = [method for method in INTERVAL_METHODS if method not in methods]
    expanded = tuple(method for listed in methods for method in (rest if listed == "all" else [listed]))
    if not INTERVAL_METHODS[expanded[0]].recommended:
        raise ValueError(
            f"{quoted(expanded[0])} is not recommended and cannot be primary; put cornfield or exact first"
        )
    return expanded
