"""Finding each "n of N (%)", in any of its orders."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from reportgen.audit.proofread.context import Context
from reportgen.audit.proofread.figures import PrintedCount
from reportgen.audit.proofread.numerals import Numeral

_WORD = r"[^\W\d][\w’'-]{0,24}"
_OF = rf"(?:\s?/\s?|(?:\s{_WORD}){{0,2}}?\s(?:out\s)?of\s(?:(?:the|all|these|those)\s)?)"
_PERCENT = r"\s?(?:%|per\s?cent)"
_OPEN = r"\s{0,2}[(\[]<?"
_FIRST_PERCENT = rf"{_PERCENT}(?:(?:\s{_WORD}){{0,4}}{_OPEN}|[,;]\s)(?:n\s?=\s?)?"
_LAST_PERCENT = rf"{_PERCENT}(?!\s?(?:CI|confidence|\([0-9]+/))"  # not a level, nor the start of the next figure


class _Order(NamedTuple):
    """The text before, between and after three numerals, and which of them is the part, whole and percentage."""

    before: str
    first: str
    second: str
    after: str
    roles: tuple[int, int, int]
    sure: bool = True


_ORDERS = (
    # 30 of 74 women (40.5%), and 30/74, 40.5%
    _Order("", _OF, rf"(?:\s{_WORD}){{0,5}}{_OPEN}|\s?[,;=]\s?", _LAST_PERCENT, (0, 1, 2)),
    _Order("", _OF, _OPEN, r"[)\]]", (0, 1, 2), sure=False),  # a cell: 30/74 (40.5)
    _Order("", rf"(?:\s{_WORD}){{0,2}}{_OPEN}", rf"{_PERCENT}[)\]]{_OF}", "", (0, 2, 1)),  # 30 (41%) of 74
    # 40.5% (30 of 74)
    _Order("", _FIRST_PERCENT, _OF, rf"(?:\s{_WORD}){{0,5}}[)\];,]", (1, 2, 0)),
    _Order("", _OPEN, r"\s?/\s?", r"[)\]]", (1, 2, 0), sure=False),  # a cell: 40.5 (30/74)
    # Of 74 smokers, 30 (40.5%)
    _Order(
        r"\b(?:[Oo]f|[Aa]mong)\s(?:(?:the|all|these)\s)?", rf"(?:\s{_WORD}){{0,6}},(?:\sthere\swere)?\s",
        rf"(?:\s{_WORD}){{0,7}}{_OPEN}", _PERCENT, (1, 0, 2), sure=False,
    ),
)  # fmt: skip
_PATTERNS = [
    (order, re.compile(f"{order.before}$"), re.compile(order.first), re.compile(order.second), re.compile(order.after))
    for order in _ORDERS
]


def proportions(context: Context, numerals: Sequence[Numeral]) -> Iterator[PrintedCount]:
    index = 0
    while index < len(numerals) - 2:
        figure = _proportion(context, numerals[index : index + 3])
        # A doubtful reading gives way to a plain one that overlaps it.
        if figure and not figure.sure and index + 3 < len(numerals):
            following = _proportion(context, numerals[index + 1 : index + 4])
            figure = None if following and following.sure else figure
        if figure:
            yield figure
        index += 3 if figure else 1


def _proportion(context: Context, three: Sequence[Numeral]) -> PrintedCount | None:
    text, (a, b, c) = context.text, three
    if c.start - a.end > 200:
        return None
    for order, before, first, second, after in _PATTERNS:
        part, whole, percent = (three[role] for role in order.roles)
        if not (_is_count(part) and _is_count(whole) and whole.value):
            continue
        if not (first.fullmatch(text, a.end, b.start) and second.fullmatch(text, b.end, c.start)):
            continue
        opening, closing = before.search(text, max(0, a.start - 16), a.start), after.match(text, c.end)
        if not (opening and closing) or text[a.start - 1 : a.start] == "/":
            continue
        if part.value > whole.value and " " in text[part.start : part.end]:
            part = replace(part, text=part.text[-3:], value=float(part.text[-3:]))  # the rest ends the row's label
        percent = percent.qualified("<" if text[percent.start - 1 : percent.start] == "<" else "")
        return PrintedCount(
            text=text[opening.start() : closing.end()].rstrip(";,"),
            place=context.passage.place_of(a.start),
            offset=a.start,
            cited=context.is_cited(a.start),
            sure=order.sure or percent.fits(100 * part.value / whole.value),
            numbers=(part, whole, percent),
        )
    return None


def _is_count(number: Numeral) -> bool:
    return number.decimals == 0 and number.value < 1e15
