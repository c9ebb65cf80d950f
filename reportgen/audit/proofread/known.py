"""The author's list of figures that are not from this study: one to a line, as the manuscript prints it."""

from dataclasses import dataclass
from pathlib import Path

from reportgen.audit.proofread.figures import identity
from reportgen.audit.proofread.passages import Passage, tidied
from reportgen.audit.proofread.scanning import figures_in
from reportgen.errors import InputError, Problem, quoted
from reportgen.textfiles import decode, read_limited


@dataclass(frozen=True)
class Known:
    text: str
    identity: tuple[float | None, ...]


def read_known(path: Path) -> list[Known]:
    entries, problems = list[Known](), []
    for number, line in enumerate(decode(read_limited(path), path).split("\n"), 1):
        if text := line.partition("#")[0].strip():
            # Taken out of its table, a cell has no heading to show that it holds an interval.
            figures = figures_in([Passage(tidied(text), "", column="CI", loose=True)], path)
            entries += (Known(text, identity(figure)) for figure in figures)
            if not figures:
                remedy = "copy it whole, as in OR 1.5 (1.1 to 2.0), or start a comment with #"
                problems.append(Problem(path, number, f"{quoted(text)} holds no figure; {remedy}"))
    if problems:
        raise InputError(*problems)
    return entries
