"""Every figure of a manuscript, in reading order."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from reportgen.audit.proofread.context import Context
from reportgen.audit.proofread.figures import Printed
from reportgen.audit.proofread.intervals import Intervals
from reportgen.audit.proofread.numerals import numerals
from reportgen.audit.proofread.passages import Passage, too_much
from reportgen.audit.proofread.proportions import proportions

MAX_NUMBERS = 200_000


def figures_in(passages: Iterable[Passage], path: Path) -> list[Printed]:
    numbered, room = [], MAX_NUMBERS
    for passage in passages:
        found = []
        for numeral in numerals(passage.text):
            found.append(numeral)
            if (room := room - 1) < 0:
                raise too_much(path, f"{MAX_NUMBERS:,} numbers")
        if found:
            numbered.append((passage, found))
    figures: list[Printed] = []
    for passage, found in numbered:
        context = Context(passage)
        own: list[Printed] = [*Intervals(context, found), *proportions(context, found)]
        figures += (replace(each, text=_quotation(each.text)) for each in sorted(own, key=lambda each: each.offset))
    return figures


def _quotation(text: str) -> str:
    """On one line, with its brackets paired."""
    kept, closers = [], list[str]()
    for character in re.sub(r"\s+", " ", text):
        if character in "([":
            closers.append(")" if character == "(" else "]")
        elif character in ")]":
            if not closers:
                continue
            closers.pop()
        kept.append(character)
    return "".join([*kept, *reversed(closers)])
