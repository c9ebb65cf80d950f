"""Inline text: a string in which control characters switch formatting on and off.

Spec and data text can hold no control character, so it can be put into a sentence without escaping, and can never
become markup.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

ITALIC, BOLD, SUPER, CODE, UNBROKEN, CITATION, CROSS_REFERENCE = "\x01\x02\x03\x04\x05\x06\x07"
LINK = "\x08"  # encloses a cross-reference once it has its number, such as "Table 2"
SHOWN_AS = "\x0e"  # within a link, before the part of its number that is printed: the 2 of "Tables 1 and 2"
LINE_BREAK = "\x0b"  # only in the cells of a table that has been laid out
_MARKS = re.compile("([\x01-\x05\x08])")
_RAISED = str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Span(NamedTuple):
    text: str
    marks: frozenset[str]
    target: str = ""  # the whole number of the table or figure that a link leads to


def italic(text: str) -> str:
    return ITALIC + text + ITALIC


def bold(text: str) -> str:
    return BOLD + text + BOLD


def raised(text: str) -> str:
    return SUPER + text + SUPER


def code(text: str) -> str:
    return CODE + text + CODE


def unbroken(text: str) -> str:
    return UNBROKEN + text.replace(UNBROKEN, "") + UNBROKEN


def cite(*keys: str) -> str:
    """Numbered when the document is finished, like `refer`."""
    return CITATION + ",".join(keys) + CITATION


def refer(*anchors: str) -> str:
    """Several become "Tables 1 and 2; Figure 1"."""
    return CROSS_REFERENCE + ",".join(anchors) + CROSS_REFERENCE if anchors else ""


def anchors_cited(text: str) -> list[str]:
    """In order, before they are numbered."""
    return [anchor for run in text.split(CROSS_REFERENCE)[1::2] for anchor in run.split(",")]


def spans(text: str) -> Iterator[Span]:
    marks: frozenset[str] = frozenset()
    for index, piece in enumerate(_MARKS.split(text)):
        if index % 2:
            marks ^= {piece}
        elif piece and LINK in marks:
            target, _, shown = piece.partition(SHOWN_AS)
            yield Span(shown or target, marks, target)
        elif piece:
            yield Span(piece, marks)


def without_links(text: str) -> str:
    return re.sub(f"{LINK}[^{LINK}]*{SHOWN_AS}|{LINK}", "", text)


def plain(text: str) -> str:
    return "".join(span.text.translate(_RAISED) if SUPER in span.marks else span.text for span in spans(text))


def capitalised(label: str) -> str:
    """For the start of a line. Labels such as mRNA, p53 and β-carotene stay as typed."""
    return label[0].upper() + label[1:] if re.match(r"[a-zà-öø-ÿ]{2,}([ ,:/’'-]|$)|a ", label) else label


def listed(items: Sequence[str]) -> str:
    if len(items) < 2:
        return "".join(items)
    if any(", " in item for item in items):
        return "; ".join(items[:-1]) + "; and " + items[-1]
    return ", ".join(items[:-1]) + " and " + items[-1]


def spelled(number: int) -> str:
    return _SMALL_NUMBERS[number] if number < 10 else f"{number:,}"


def sentences(*parts: str | None) -> str:
    return " ".join(part for part in parts if part)


def with_aside(text: str, aside: str) -> str:
    """In brackets, which it shares with any that the text ends in."""
    return f"{text[:-1]}; {aside})" if text.endswith(")") else f"{text} ({aside})"
