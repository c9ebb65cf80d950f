"""What every kind of source provides, and the header search that text files and workbooks share."""

import itertools
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.preparation import Preparation
from reportgen.sources.tally import Chunk, Question, Tallies, encode
from reportgen.sources.values import fold, read_number, tidy, value_of

HEADER_SEARCH_ROWS = 100
CHUNK_ROWS = 50_000
EMPTY_FILE = "the file is empty; it needs a header row and a row for each person"
Progress = Callable[[float], None]  # told the share of the source read so far
NumberedRow = tuple[int, Sequence[Hashable]]


class Source(ABC):
    name: str | Path
    headers: list[str]
    header_row: int | None = None
    point_is_usual = True  # whether 1.234 may be read as a decimal without other evidence
    guessed_encoding: str | None = None
    preparation: Preparation | None = None  # known once the rows are counted
    content_sha256: str | None = None  # of a DataFrame, which has no file to hash

    def __init__(self, name: str | Path) -> None:
        self.name = name
        self.files: list[tuple[Path, tuple[int, int]]] = []  # each with its size and time as read
        self.warnings: list[str] = []  # whole messages, each starting with its file's name
        self.variable_labels: Mapping[str, str] = {}

    @abstractmethod
    def fill(self, tallies: Tallies, progress: Progress) -> None:
        """Count the rows. The tallies' columns are headers, spelled as in `headers`."""

    def count(self, questions: Iterable[Question], progress: Progress) -> Tallies:
        tallies = Tallies(questions)
        self.fill(tallies, progress)
        if not tallies.tally(tallies.questions[0]).rows.any():
            raise self.error(self.header_row, "there are no rows of data, so the table is empty; add them")
        return tallies

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(Problem(self.name, line, message))

    @contextmanager
    def reading(self, failure: type[Exception] | tuple[type[Exception], ...], kind: str) -> Iterator[None]:
        """Turn a library's refusal into a message."""
        try:
            yield
        except failure as error:
            raise self.error(None, f"cannot be read as {kind} ({tidy(str(error))[:200]}); save it again") from None

    def find(self, wanted: str) -> str | None:
        """The header that the spec means, whatever its letter case and spacing."""
        matches = [header for header in self.headers if fold(header) == fold(wanted)]
        # Where a program wrote the names, `d` and `D` may well be two variables.
        if self.header_row is None and matches.count(wanted) == 1:
            return wanted
        if len(matches) > 1:
            message = f"the header {quoted(matches[0])} is repeated ({len(matches)} columns); give each its own name"
            raise self.error(self.header_row, message)
        return matches[0] if matches else None


def header_score(cells: Sequence[object], wanted: Sequence[str]) -> int:
    return len({fold(value_of(cell).text) for cell in cells} & {fold(name) for name in wanted})


def choose_header(rows: Sequence[NumberedRow], wanted: Sequence[str], declared: int | None) -> NumberedRow | None:
    """The declared row; else the first with most of the wanted names; else the first that looks like a header."""
    filled = [(number, cells) for number, cells in rows if not is_blank(cells)]
    if declared or not filled:
        return next((row for row in filled if row[0] == declared), None)
    best = max(filled, key=lambda row: header_score(row[1], wanted))
    if header_score(best[1], wanted):
        return best
    texts = [[text for cell in cells if (text := value_of(cell).text)] for _, cells in filled]
    usual = max(Counter(map(len, texts)).items(), key=lambda item: (item[1], item[0]))[0]
    wide = [
        (row, words)
        for row, words in zip(filled, texts, strict=True)
        if len(words) >= usual - 1 and (len(words) > 1 or usual == 1)
    ]
    return next((row for row, words in wide[:3] if all(read_number(word) is None for word in words)), wide[0][0])


def is_blank(cells: Sequence[object]) -> bool:
    return not any(cell.strip() if isinstance(cell, str) else cell is not None for cell in cells)


def chunks_of(rows: Iterable[NumberedRow], headers: Sequence[str], columns: Sequence[str]) -> Iterator[Chunk]:
    positions = [headers.index(name) for name in columns]
    used = ((number, *(cells[position] for position in positions)) for number, cells in rows if not is_blank(cells))
    while batch := list(itertools.islice(used, CHUNK_ROWS)):
        numbers, *cells = zip(*batch, strict=True)
        yield Chunk(dict(zip(columns, map(encode, cells), strict=True)), np.array(numbers, dtype=np.int64))
