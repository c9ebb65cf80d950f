"""Lines of delimited text to records, with care for quotation marks that were not meant as such."""

import _csv
import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

_AFTER_THE_END = "\r\n"  # no real line is this, as line endings have been translated


class Record(NamedTuple):
    cells: list[str] | None  # None if it opens a quotation that never closes
    lines: int
    swallows_rows: bool = False  # its quotation runs over lines that each look like a whole row


def reader(lines: Iterable[str], delimiter: str) -> "_csv.Reader":
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def records(lines: Iterable[str], following: Iterator[str], delimiter: str, width: int) -> Iterator[Record]:
    """The records that start in `lines`. A quoted field may run on into the `following` lines."""
    pending, taken = deque(lines), list[str]()

    def feed() -> Iterator[str]:
        while line := pending.popleft() if pending else next(following, ""):
            taken.append(line)
            yield line
        # The extra line makes a quote that is still open at the end of the file look like any other.
        taken.append(_AFTER_THE_END)
        yield _AFTER_THE_END

    parser = reader(feed(), delimiter)
    while pending:
        taken.clear()
        cells: list[str] | None
        try:
            cells = next(parser)
            if len(taken) > 1:
                next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            cells = None
        if cells is not None and len(taken) == 1:
            yield Record(_with_dittos(taken[0], delimiter, width) or cells if len(cells) < width else cells, 1)
            continue
        literal = _with_dittos(taken[0], delimiter, width)
        if cells is not None and not (literal and _is_whole_row(taken[1], delimiter, width)):
            yield Record(cells, len(taken), _look_like_rows(taken, delimiter, width))
            continue
        pending.extendleft(line for line in reversed(taken[1:]) if line != _AFTER_THE_END)
        parser = reader(feed(), delimiter)
        yield Record(literal, 1)


def _look_like_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Prose may hold the right number of commas by chance, but has a space after each."""
    spaced = f"{delimiter} " in lines[0].partition('"')[0]
    return width > 1 and all(
        line.count(delimiter) == width - 1 and (spaced or index == 0 or line.count(f"{delimiter} ") < width - 1)
        for index, line in enumerate(lines)
        if line.strip()
    )


def _with_dittos(line: str, delimiter: str, width: int) -> list[str] | None:
    """The line's fields, if it is a whole row once each lone quotation mark is taken as a ditto mark."""
    edge = re.escape(delimiter)
    escaped, found = re.subn(rf'(?:^|(?<={edge})) *" *(?={edge}|$)', '""""', line)
    if not found or escaped.count('"') % 2:
        return None
    try:
        cells = next(reader([escaped], delimiter))
    except csv.Error:
        return None
    return cells if len(cells) == width else None


def _is_whole_row(line: str, delimiter: str, width: int) -> bool:
    if not line.replace(delimiter, "").strip() or _with_dittos(line, delimiter, width):
        return True
    return line.count('"') % 2 == 0 and len(next(reader([line], delimiter))) == width
