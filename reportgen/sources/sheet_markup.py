"""What a sheet's values do not show: merged cells, percentages, formulas never calculated, and its true extent."""

import re
from dataclasses import dataclass, field

Position = tuple[int, int]  # row and column, from 0
# The reader allots memory to the whole rectangle that a sheet's cells span.
MAX_SPARSE_AREA = 10_000_000


@dataclass
class Markup:
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    percentages: dict[int, set[int]] = field(default_factory=dict)  # the rows in each column
    without_value: list[Position] = field(default_factory=list)  # formulas
    placeholder_zeros: list[Position] = field(default_factory=list)  # formulas that store 0 until first opened
    far_cell: Position | None = None  # makes the sheet too large to read


def position_of(address: str) -> Position:
    letters = address.rstrip("0123456789")
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(address[len(letters) :] or 1) - 1, column - 1


def address_of(position: Position) -> str:
    letters, column = "", position[1] + 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return f"{letters}{position[0] + 1}"


def is_sparse(rows: int, columns: int, cells: int, least_area: int = MAX_SPARSE_AREA) -> bool:
    return rows * columns > max(least_area, 50 * cells)


def shows_percentage(number_format: str) -> bool:
    """A quoted or escaped % is only a suffix, and does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|\\.|_.', "", number_format)
