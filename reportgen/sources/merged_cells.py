"""Merged cells. A sheet stores the value in the first cell of the range, and leaves the others empty."""

from collections.abc import Iterable, Sequence
from typing import Any

from reportgen.sources.row_source import is_blank
from reportgen.sources.sheet_markup import Position

Range = tuple[Position, Position]


def header_bottom(merged: Iterable[Range], row: int, cells: Sequence[object]) -> int:
    """The last row, from 0, that headings merged through the header's `row` reach."""
    first = next(column for column, cell in enumerate(cells) if not is_blank([cell]))
    tall = {left: bottom for (top, left), (bottom, _) in merged if top <= row < bottom <= top + 2}
    # One tall cell off to the side is a remark, and the rows beside it are people.
    return min(tall.values()) if first in tall or len(tall) > 1 else row


def spread(rows: list[list[Any]], merged: Iterable[Range], start: int) -> tuple[dict[int, set[int]], list[Position]]:
    """Give each cell of a range its value, in the rows from `start` that are not blank.

    Returns the rows in each column that took a value from above, and the cells left empty: a value merged across
    columns may be a remark ("not interviewed"), so it goes only into columns that hold it elsewhere.
    """
    from_above, left_empty, known = dict[int, set[int]](), list[Position](), dict[int, set[object]]()
    for (top, left), (bottom, right) in merged:
        if not start <= top < len(rows) or left >= len(rows[top]) or is_blank([value := rows[top][left]]):
            continue
        for row in range(top, min(bottom + 1, len(rows))):
            # A lone value is a title or a note, and a row with none is no one.
            if is_blank(rows[row][:left] + rows[row][left + 1 :]):
                continue
            for column in range(left, min(right + 1, len(rows[row]))):
                if column > left and column not in known:
                    known[column] = {cells[column] for cells in rows[start:]}
                if column > left and value not in known[column]:
                    left_empty.append((row, column))
                    continue
                rows[row][column] = value
                if row > top:
                    from_above.setdefault(column, set()).add(row)
    return from_above, left_empty
