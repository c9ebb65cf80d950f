"""`contains`: looking for an item in cells that hold lists."""

import re

import numpy as np

from reportgen.core.arrays import Flags, Floats
from reportgen.data.derive.comparing import as_truth
from reportgen.data.derive.doubts import note_non_answers
from reportgen.data.derive.operands import Operand
from reportgen.data.derive.terms import Read, Stated, refuse
from reportgen.errors import quoted
from reportgen.sources.values import fold

_SEPARATORS = re.compile("[,;|]")
_BRACKETED = re.compile(r"\([^()]*\)")


def contains(operand: Operand, item: str) -> Floats:
    result, wanted = np.full(operand.size, np.nan), fold(item)
    for term, rows in operand.pieces.items():
        if isinstance(term, Read):
            holds = _column_contains(term, rows, wanted)
        elif isinstance(term, Stated):
            holds = np.full(operand.size, _holds(fold(term.text), wanted, bool(_SEPARATORS.search(term.text))))
        else:
            refuse(rows & ~term.missing(), "looks for an item in a computed value; give it a column")
            continue
        np.copyto(result, as_truth(holds, term.missing()), where=rows)
    return result


def _holds(text: str, wanted: str, separated: bool) -> bool:
    """An item that has commas of its own is split as the cell is, and found as a run of its parts."""
    return _joined(wanted) in _joined(text) if separated else wanted in (text, *text.split())


def _joined(text: str) -> str:
    return f"|{'|'.join(part.strip() for part in _SEPARATORS.split(text))}|"


def _column_contains(read: Read, rows: Flags, wanted: str) -> Flags:
    column, cells = read.column, read.cells
    cells.refuse_ditto_marks(read.used(rows), rows)
    note_non_answers(read, rows)
    texts = {index: fold(value.text) for index, value in enumerate(column.values) if not cells.missing[index]}
    separated = any(_SEPARATORS.search(text) for text in texts.values())
    holding = column.flags(index for index, text in texts.items() if _holds(text, wanted, separated))
    marks = "commas, semicolons and bars" if separated else "spaces"
    passed_over = _mentioning(read, texts, wanted) & ~holding & ~column.matching([wanted, *read.tested_for])
    cells.doubt(
        passed_over & read.used(rows),
        f"it is split at {marks}, so {quoted(wanted)} among other words did not count; if it should, put commas "
        "between the items throughout the column, or name those cells in the formula with 'in [...]'",
    )
    if separated and "(" not in wanted:
        outside = column.flags(i for i, text in texts.items() if _holds(_BRACKETED.sub("", text), wanted, True))
        cause = f"{quoted(wanted)} counted there, though only inside brackets; if it should not, rename that item"
        cells.doubt(holding & ~outside, cause)
    holding |= column.matching([wanted]) & ~cells.missing
    if not holding.any():
        cells.warn(f"column {quoted(column.name)}, split at {marks}, never holds the item {quoted(wanted)}")
    return holding[cells.codes]


def _mentioning(read: Read, texts: dict[int, str], wanted: str) -> Flags:
    """The cells that have the item as whole words, other than in a longer item that some formula names."""
    as_words = re.compile(rf"(?<!\w){re.escape(wanted)}(?!\w)")
    named = {fold(value) for value in read.tested_for}

    def unnamed(text: str) -> str:
        return ",".join(part for part in _SEPARATORS.split(text) if part.strip() not in named)

    return read.column.flags(i for i, text in texts.items() if wanted in text and as_words.search(unnamed(text)))
