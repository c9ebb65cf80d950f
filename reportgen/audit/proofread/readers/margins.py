"""Taking out what a PDF prints in its margins, which would break a figure that runs over a line or a page."""

import re
from collections import Counter
from collections.abc import Iterator

from reportgen.audit.proofread.passages import raised

_MARGIN_LINES = 3
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


def without_running_heads(pages: list[list[str]]) -> Iterator[list[str]]:
    def shape(line: str) -> str:
        return re.sub("[0-9]+", "0", line)

    margins = Counter(s for lines in pages for s in set(map(shape, lines[:_MARGIN_LINES] + lines[-_MARGIN_LINES:])))
    running = {
        s for s, count in margins.items() if count > max(1, len(pages) / 2) and not re.search("0[.·,/]0|%|CI", s)
    }
    for lines in pages:
        inner = range(_MARGIN_LINES, len(lines) - _MARGIN_LINES)
        yield [line for index, line in enumerate(lines) if index in inner or shape(line) not in running]


def unnumbered(lines: list[str]) -> list[str]:
    """Without the line numbers of a submitted manuscript, which may be drawn before or after each line."""
    for numbers_of in (_opening, _closing):
        possible = [set(), *map(numbers_of, lines), set()]
        # A number is the line's own if the line before or after counts on from it.
        found = [
            max((n for n in possible[index + 1] if n - 1 in possible[index] or n + 1 in possible[index + 2]), default=0)
            for index in range(len(lines))
        ]
        if sum(map(bool, found)) >= max(3, len(lines) / 4):
            cut = (_without(line, number, numbers_of is _opening) for line, number in zip(lines, found, strict=True))
            return list(filter(None, cut))
    return lines


def _opening(line: str) -> set[int]:
    found = re.match("[0-9]{1,5}(?= |$)", line)
    return {int(found[0])} if found else set()


def _closing(line: str) -> set[int]:
    """It may touch the line's own last digits, so each ending is a possible number."""
    found = re.search("[0-9]+$", line[-5:].translate(_LOWERED))
    return {int(found[0][start:]) for start in range(len(found[0]))} if found else set()


def _without(line: str, number: int, opening: bool) -> str:
    if not number:
        return line
    if opening:
        return line.removeprefix(str(number)).strip()
    return line.removesuffix(str(number) if line.endswith(str(number)) else raised(str(number))).strip()
