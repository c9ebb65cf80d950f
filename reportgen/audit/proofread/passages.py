"""A manuscript as pieces of plain text, whatever its format."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from reportgen.errors import InputError, Problem

MAX_FILE_BYTES = 100_000_000
MAX_CHARACTERS = 5_000_000
NOTE_MARK = "†"
CITATION = "¹"
_RAISED = str.maketrans("0123456789-−–,", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁻", " +")
_PLAIN = str.maketrans(
    {"\u00ad": "", "\u200b": "", "\u2060": "", "\ufeff": "", "ﬁ": "fi", "ﬂ": "fl", "ﬀ": "ff", "⩽": "≤", "⩾": "≥"}
    | dict.fromkeys("\u2007\u2009\u200a\u202f", "\u00a0")
    | dict.fromkeys("‐‑‒", "-")
    | dict.fromkeys("⋅∙‧", "·")
    | dict(zip("（）［］％＝＜＞，；：", "()[]%=<>,;:", strict=True))
)


@dataclass(frozen=True)
class Passage:
    """A paragraph, a table's cell, or all the pages of a PDF."""

    text: str
    place: str  # holds {} where the number of a line or page goes
    first: int | None = None  # the number of its first line or page
    breaks: tuple[int, ...] | None = None  # where each later page starts; by default, lines are counted
    row: str = ""  # of a cell: its row's label, its column's heading and its table's caption
    column: str = ""
    caption: str = ""
    loose: bool = False  # tables have lost their cells, and run on as text

    @cached_property
    def _starts(self) -> tuple[int, ...]:
        return tuple(found.end() for found in re.finditer("\n", self.text)) if self.breaks is None else self.breaks

    def place_of(self, offset: int) -> str:
        if self.first is None:
            return self.place
        return self.place.replace("{}", str(self.first + bisect_right(self._starts, offset)), 1)


@dataclass(frozen=True)
class Manuscript:
    passages: tuple[Passage, ...]
    unread: tuple[str, ...] = ()  # parts that may hold figures


def tidied(text: str) -> str:
    """With one spelling for characters that look alike, and no runs of blanks."""
    return re.sub(r"[^\S\n]{2,}|[^\S\n\u00a0]", " ", text.translate(_PLAIN))


def raised(text: str) -> str:
    """A superscript, which must not run into the number before it."""
    if not text.strip():
        return text
    return text.translate(_RAISED) if re.fullmatch(r"[0-9,+\-−– ]+", text) else NOTE_MARK


def refusal(path: Path, cause: str, remedy: str) -> InputError:
    return InputError(Problem(path, None, f"{cause}; {remedy}"))


def too_much(path: Path, limit: str) -> InputError:
    return refusal(path, f"holds more than the limit of {limit}", "check that it is the right file, or split it")
