"""A source whose rows can be read in order: any file, or a DataFrame."""

import itertools
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from reportgen.sources.source import CHUNK_ROWS, Progress, Source
from reportgen.sources.tally import Chunk, Encoded, Tallies, encode
from reportgen.spec.source import FileOptions

NumberedRow = tuple[int, Sequence[Hashable]]
HEAD_ROWS, HEAD_CELLS, TAIL_ROWS = 2000, 30_000, 50


def no_progress(share: float) -> None:
    """For a read too short to show."""


class RowSource(Source):
    """Rows are numbered as a spreadsheet shows them. Where the header is not a row, the first record is 1."""

    may_read_ahead = False  # whether another thread may take its chunks

    def __init__(self, name: str | Path, options: FileOptions) -> None:
        super().__init__(name)
        self.options = options
        self.header_end = 0  # the last row of a header, which may take several
        self.questions: dict[str, str] = {}  # the wording behind a survey tool's column names
        self.tail: list[NumberedRow] = []  # the last rows of a text file or sheet, once it has been read
        self.percentages: dict[str, bool] = {}  # columns shown as percentages, and whether plain numbers are mixed in
        self.case_weight: str | None = None  # the column that the file itself names as its weight
        # What the study says, which decides whether some oddities deserve a word.
        self.missing_codes: Sequence[str] = ()
        self.weight: str | None = None
        self.has_id = False
        self.pads_short_rows = False  # for a first look, which has to get past footnotes

    @abstractmethod
    def chunks(self, columns: Sequence[str], progress: Progress, size: int | None = None) -> Iterator[Chunk]:
        """The rows that are not blank, skipped ones included. `size` asks for chunks of about that many rows."""

    def check(self, columns: Sequence[str]) -> None:
        """Refuse, or warn of, whatever in the file's own format makes these columns doubtful."""

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        for chunk in self.chunks(tallies.columns, progress):
            tallies.add(chunk)

    def skipped(self, rows: np.ndarray) -> np.ndarray:
        """Which of these rows `skip_rows` and `last_row` leave out."""
        beyond = rows > (self.options.last_row or np.iinfo(np.int64).max)
        return beyond | np.isin(rows, self.options.skip_rows) if self.options.skip_rows else beyond

    @property
    def head_size(self) -> int:
        return max(100, min(HEAD_ROWS, HEAD_CELLS // max(len(self.headers), 1)))

    def head(self) -> list[NumberedRow]:
        """The first rows, with every column."""
        chunk = next(self.chunks(list(dict.fromkeys(self.headers)), no_progress, self.head_size), None)
        if chunk is None:
            return []
        columns = {name: decoded(codes, cells) for name, (codes, cells) in chunk.columns.items()}
        rows = zip(*(columns[name] for name in self.headers), strict=True)
        return list(zip(chunk.row_numbers.tolist(), rows, strict=True))


def read_ahead(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """The same chunks, each read by a second thread while the one before is in use."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, chunks, None)
        while chunk := coming.result():
            coming = reader.submit(next, chunks, None)
            yield chunk


def cells_of(cells: Sequence[object]) -> list[object]:
    """A chunk's distinct cells as Python's own values."""
    return cells.tolist() if isinstance(cells, np.ndarray) else list(cells)


def decoded(codes: np.ndarray, cells: Sequence[object]) -> list[object]:
    distinct = cells_of(cells)
    return [distinct[code] for code in codes.tolist()]


def compacted(codes: np.ndarray, cells: Sequence[object]) -> Encoded:
    """Without the cells that no row holds, which would sway how the column's numbers and dates are read."""
    present, codes = np.unique(codes, return_inverse=True)
    if isinstance(cells, np.ndarray):
        return codes, cells[present]
    known = cells if isinstance(cells, list) else cells_of(cells)
    return codes, [known[index] for index in present.tolist()]


def rows_of(chunk: Chunk, keep: np.ndarray) -> Chunk:
    columns = {name: compacted(codes[keep], cells) for name, (codes, cells) in chunk.columns.items()}
    return Chunk(columns, chunk.row_numbers[keep])


def is_blank(cells: Sequence[object]) -> bool:
    return not any(cell.strip() if isinstance(cell, str) else cell is not None for cell in cells)


def chunks_of(
    rows: Iterable[NumberedRow], headers: Sequence[str], columns: Sequence[str], size: int | None = None
) -> Iterator[Chunk]:
    positions = [headers.index(name) for name in columns]
    used = ((number, *(cells[position] for position in positions)) for number, cells in rows)
    while batch := list(itertools.islice(used, size or CHUNK_ROWS)):
        numbers, *cells = zip(*batch, strict=True)
        yield Chunk(dict(zip(columns, map(encode, cells), strict=True)), np.array(numbers, dtype=np.int64))


def row_list(numbers: Sequence[int], most: int = 6) -> str:
    """Rows by number, for a message: "row 4" or "rows 4, 9 and 12"."""
    names = [str(number) for number in numbers[:most]]
    if len(numbers) > most:
        names.append(f"{len(numbers) - most:,} more")
    return f"row {names[0]}" if len(names) == 1 else f"rows {', '.join(names[:-1])} and {names[-1]}"
