"""One file's rows, without those that the spec skips, and with a warning for others that may not be people."""

import contextlib
import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from reportgen.errors import InputError
from reportgen.sources.not_people import Sample, Suspects, sounds_like_no_person, suspects
from reportgen.sources.numerals import other_cells
from reportgen.sources.row_source import RowSource, cells_of, row_list, rows_of
from reportgen.sources.source import Progress
from reportgen.sources.tally import Chunk, Encoded
from reportgen.sources.values import fold, read_number, value_of

_WHOLE = re.compile(r"([0-9]{1,18})(?:[.,]00?)?")


class KeptRows:
    def __init__(self, source: RowSource) -> None:
        self.source, self.rows, self.skipped, self.last_kept = source, 0, 0, 0
        self.skipped_weight: int | None = 0
        self.suspects: list[Suspects] = []
        self._repeated_headers: list[int] = []
        self._first_kept = 0
        options, header = source.options, source.header_row or 0
        if header in options.skip_rows or (options.last_row or np.inf) <= source.header_end:
            key = "skip_rows" if header in options.skip_rows else "last_row"
            cause = f"{options.section}.{key} leaves out the header or all that is under it"
            raise source.error(header, f"{cause}; number rows as a spreadsheet does, where the header is row {header}")

    def chunks(self, columns: Sequence[str], progress: Progress, checked: bool = True) -> Iterator[Chunk]:
        source, options = self.source, self.source.options
        if checked:
            source.check(columns)
        headers, last = self._repeated_headers, source.header_end
        weight = source.find(source.weight) if source.weight else None
        empty = list[int]()
        for chunk in source.chunks(columns, progress):
            skipped = source.skipped(chunk.row_numbers)
            repeated = _repeated_headers(chunk, source) & ~skipped
            headers += chunk.row_numbers[repeated].tolist()
            if weight and weight in chunk.columns and skipped.any() and self.skipped_weight is not None:
                more = _sum_of_weights(chunk.columns[weight], skipped)
                self.skipped_weight = None if more is None else self.skipped_weight + more
            dropped = skipped | repeated
            self.rows, self.skipped = self.rows + len(dropped), self.skipped + int(dropped.sum())
            empty += _gaps(last, chunk.row_numbers)
            last = int(chunk.row_numbers.max(initial=last))
            kept = rows_of(chunk, ~dropped) if dropped.any() else chunk
            if len(kept.row_numbers):
                self._first_kept = self._first_kept or int(kept.row_numbers[0])
                self.last_kept = int(kept.row_numbers[-1])
                yield kept
        if headers:
            cause = f"the header is repeated in {row_list(headers)}, which is not counted"
            source.warn(f"{cause}; to confirm that, list it in {options.section}.skip_rows", headers[0])
        self._warn_of_empty(empty)
        if beyond := [row for row in options.skip_rows if row > last]:
            source.warn(f"{options.section}.skip_rows lists {row_list(beyond)}, but the last row is {last}; correct it")

    def _warn_of_empty(self, gaps: list[int]) -> None:
        """Between rows of data, they may be people of whom nothing was recorded. A file may also be double-spaced."""
        source, options = self.source, self.source.options
        rows = [row for row in gaps if self._first_kept < row < self.last_kept and not options.skips(row)]
        if rows and not (len(rows) > 1 and rows == list(range(self._first_kept + 1, self.last_kept, 2))):
            cause = f"{row_list(rows)} {'is' if len(rows) == 1 else 'are'} empty, and not counted"
            remedy = "put an identifier in any that stands for a person, and list the others in"
            source.warn(f"{cause}; {remedy} {options.section}.skip_rows", rows[0])

    def inspect(self, weight: str | None, settled: Collection[str], named: Collection[str]) -> None:
        """Look at the first and last rows, with all their columns. Call this once the file has been read."""
        source, rows = self.source, dict(self.source.tail)
        # Faults in columns that the study does not use are of no concern, and the others have been met already.
        warned = len(source.warnings)
        with contextlib.suppress(InputError):
            rows |= source.head()
        del source.warnings[warned:]
        kept = [(n, rows[n]) for n in sorted(rows) if not source.options.skips(n) and n not in self._repeated_headers]
        positions = {name: position for position, name in reversed(list(enumerate(source.headers)))}
        self.suspects = suspects(
            Sample(kept, len(source.headers)),
            positions.get(weight) if weight else None,
            [positions[name] for name in settled if name in positions],
            {fold(word) for word in named},
        )
        for found in self.suspects:
            at_end = found.rows == [number for number, _ in kept[-len(found.rows) :]] and len(kept) > len(found.rows)
            key = source.options.section
            remedy = f"set {key}.last_row to {kept[-len(found.rows) - 1][0]}" if at_end else f"use {key}.skip_rows"
            verb = "looks" if len(found.rows) == 1 else "each look"
            cause = f"{row_list(found.rows, 12)} {verb} like {found.looks_like}, yet would count as data"
            source.warn(f"{cause}; if so, {remedy}", found.rows[0])

    def advice(self, row: int, text: str) -> str:
        key = self.source.options.section
        for found in self.suspects:
            if row in found.rows:
                return f"; row {row} looks like {found.looks_like}, and {key}.skip_rows or last_row would leave it out"
        if row == self.last_kept and self.source.header_row:
            return f"; if row {row} is not a person, leave it out with {key}.last_row"
        if sounds_like_no_person(text) and self.source.header_row:
            return f"; if row {row} is a total or a note, leave it out with {key}.skip_rows"
        return ""


def _gaps(before: int, rows: np.ndarray) -> list[int]:
    """The numbers that these rows pass over."""
    numbers = np.concatenate([[before], rows])
    return [row for at in np.flatnonzero(np.diff(numbers) > 1) for row in range(numbers[at] + 1, numbers[at + 1])]


def _sum_of_weights(column: Encoded, rows: np.ndarray) -> int | None:
    """A note or a heading counts no one. A number that is not plainly whole leaves the sum unknown."""
    codes, cells, total = column[0], cells_of(column[1]), 0
    for code, times in zip(*np.unique(codes[rows], return_counts=True), strict=True):
        text = value_of(cells[code]).text
        if whole := _WHOLE.fullmatch(text):
            total += int(whole[1]) * int(times)
        elif any(read_number(text, mark) is not None for mark in ".,"):
            return None
    return total


def _repeated_headers(chunk: Chunk, source: RowSource) -> np.ndarray:
    """Rows in which every column in use holds its own name, as where files were pasted together."""
    rows = np.arange(len(chunk.row_numbers) if len(chunk.columns) > 1 and source.header_row else 0)
    for name, (codes, cells) in sorted(chunk.columns.items(), key=lambda item: len(item[1][1])):
        own = [index for index, cell in other_cells(cells) if fold(str(cell)) == fold(name)] if len(rows) else []
        rows = rows[np.isin(codes[rows], own)] if own else rows[:0]
    found = np.zeros(len(chunk.row_numbers), dtype=np.bool_)
    found[rows] = True
    return found
