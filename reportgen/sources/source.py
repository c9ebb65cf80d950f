"""What every kind of source provides."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from reportgen.core.arrays import Integers
from reportgen.errors import InputError, Problem, quoted
from reportgen.sources.preparation import Preparation
from reportgen.sources.tally import Question, Tallies
from reportgen.sources.values import fold, tidy

CHUNK_ROWS = 50_000
EMPTY_FILE = "the file is empty; it needs a header row and a row for each person"
Progress = Callable[[float], None]  # told the share of the work done so far, such as of the source read


def in_steps(progress: Progress, count: int) -> Callable[[], None]:
    """To be called as each of so many steps begins."""
    done = itertools.count()
    return lambda: progress(next(done) / count)


class Rules(NamedTuple):
    """`data.include`, by which a source can choose among one person's rows."""

    columns: Question
    met: Callable[[Tallies], Integers]  # for each row of their one tally, how many it meets before one fails


@lru_cache(maxsize=32)
def _by_folded_name(headers: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for header in headers:
        found.setdefault(fold(header), []).append(header)
    return found


class Source(ABC):
    name: str | Path
    headers: list[str]
    header_row: int | None = None
    point_is_usual = True  # whether 1.234 may be read as a decimal without other evidence
    guessed_encoding: str | None = None
    preparation: Preparation | None = None  # known once the rows are counted
    rules: Rules | None = None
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
        self.refuse_if_empty(tallies)
        return tallies

    def refuse_if_empty(self, tallies: Tallies) -> None:
        if not tallies.tally(tallies.questions[0]).rows.any():
            raise self.error(self.header_row, "there are no rows of data, so the table is empty; add them")

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(Problem(self.name, line, message))

    def warn(self, message: str, line: int | None = None) -> None:
        if (text := str(Problem(self.name, line, message))) not in self.warnings:
            self.warnings.append(text)

    def origin(self, header: str) -> "Source":
        """The file that a column comes from, which may be a joined one."""
        return self

    def locate(self, header: str, row: int) -> tuple[str | Path, int]:
        """The file and row of a person's cell. After a join, or with rows combined, these differ by column."""
        return self.name, row

    def period_note(self, header: str) -> str | None:
        """What a column's numbers count and how to use them, if its file shows them as months or the like."""
        return None

    def advice(self, row: int, text: str) -> str:
        """An ending for an error about this row and a cell's text, if it may not be a person at all."""
        return ""

    @contextmanager
    def reading(self, failure: type[Exception] | tuple[type[Exception], ...], kind: str) -> Iterator[None]:
        """Turn a library's refusal into a message."""
        try:
            yield
        except failure as error:
            raise self.error(None, f"cannot be read as {kind} ({tidy(str(error))[:200]}); save it again") from None

    def find(self, wanted: str) -> str | None:
        """The header that the spec means, whatever its letter case and spacing."""
        matches = _by_folded_name(tuple(self.headers)).get(fold(wanted), [])
        # Where a program wrote the names, `d` and `D` may well be two variables.
        if self.header_row is None and matches.count(wanted) == 1:
            return wanted
        if len(matches) > 1:
            message = f"the header {quoted(matches[0])} is repeated ({len(matches)} columns); give each its own name"
            if len(set(matches)) > 1:
                message += ", since letter case and spacing do not tell headers apart"
            raise self.error(self.header_row, message)
        return matches[0] if matches else None
