"""CSV and TSV, plain or gzipped.

Python's csv module defines how a file reads, and words every error. Arrow takes over a block of a large file only
when each line in it is exactly one well-formed row, so that line numbers stay exact.
"""

import _csv
import codecs
import csv
import gzip
import io
import itertools
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from reportgen.sources.code_pages import choose_code_page
from reportgen.sources.source import (
    EMPTY_FILE,
    HEADER_SEARCH_ROWS,
    NumberedRow,
    Progress,
    Source,
    choose_header,
    chunks_of,
    header_score,
    is_blank,
)
from reportgen.sources.tally import Chunk, Tallies
from reportgen.sources.values import tidy
from reportgen.spec.source import Data
from reportgen.textfiles import marked_encoding

BLOCK_CHARACTERS = 1 << 20
ARROW_FROM_CHARACTERS = 200_000
ENCODING_SAMPLE_BYTES = 200_000
MAX_LINE = 4_000_000


class DelimitedFile(Source):
    def __init__(self, path: Path, options: Data, wanted: Sequence[str], spec_words: Sequence[str]) -> None:
        super().__init__(path)
        self._path = path
        with self._bytes() as (stream, _):
            start = stream.read(4096)
        self._encoding = marked_encoding(start) or options.encoding or self._detect_encoding(spec_words)
        with self._text() as (text, _):
            lines = list(itertools.islice(self._lines(text), (options.header_row or 0) + HEADER_SEARCH_ROWS))
        if binary := next((number for number, line in enumerate(lines, 1) if "\0" in line), None):
            remedy = "give it the extension of its real format, or set data.encoding"
            raise self.error(binary, f"this line holds a zero byte, so this is not a text file; {remedy}")
        declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0]) if lines else None
        choices = options.delimiter or (declared[1] if declared else ",;\t|")

        def attempt(delimiter: str) -> tuple[int, int, NumberedRow | None]:
            # Line by line, so that a stray quote in a title cannot swallow the header.
            rows = [(n, next(_reader(lines[n - 1 : n + 4], delimiter), [])) for n in range(1, len(lines) + 1)]
            header = choose_header(rows[bool(declared) :], wanted, options.header_row)
            if header is None:
                return 0, 0, None
            alike = sum(len(cells) == len(header[1]) > 1 for _, cells in rows)
            return header_score(header[1], wanted), alike * len(header[1]), header

        try:
            attempts = {delimiter: attempt(delimiter) for delimiter in choices}
        except csv.Error:
            raise self.error(1, "a field near the top is longer than 131,072 characters; check the file") from None
        self._delimiter = max(attempts, key=lambda delimiter: attempts[delimiter][:2])
        header = attempts[self._delimiter][2]
        if header is None:
            cause = f"row {options.header_row} is empty; correct data.header_row" if options.header_row else None
            raise self.error(1, cause or EMPTY_FILE)
        self.header_row, self.headers = header[0], [tidy(str(cell)) for cell in header[1]]
        self._least_fields = max(index for index, name in enumerate(self.headers, 1) if name or index == 1)
        self.point_is_usual = self._delimiter != ";"

    @contextmanager
    def _bytes(self) -> Iterator[tuple[IO[bytes] | gzip.GzipFile, IO[bytes]]]:
        with self._path.open("rb") as raw:
            try:
                yield (gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw), raw
            except (EOFError, zlib.error, gzip.BadGzipFile):
                raise self.error(None, "the gzip file is damaged or cut short; copy or compress it again") from None

    @contextmanager
    def _text(self) -> Iterator[tuple[IO[str], IO[bytes]]]:
        with self._bytes() as (stream, raw), io.TextIOWrapper(stream, self._encoding, "replace") as text:
            yield text, raw

    def _detect_encoding(self, spec_words: Sequence[str]) -> str:
        sample, legacy = b"", False
        with self._bytes() as (stream, _):
            while block := stream.read(BLOCK_CHARACTERS) + stream.readline(MAX_LINE):
                if block.isascii():
                    continue
                try:
                    codecs.getincrementaldecoder("utf-8")().decode(block)
                except UnicodeDecodeError:
                    legacy = True
                if legacy or not sample:
                    sample += b"\n".join(line for line in block.splitlines() if not line.isascii()) + b"\n"
                if legacy and len(sample) > ENCODING_SAMPLE_BYTES:
                    break
        if not legacy:
            return "utf-8"
        page, confirmed = choose_code_page(sample, spec_words)
        self.guessed_encoding = None if confirmed else page
        return page

    def _lines(self, text: IO[str]) -> Iterator[str]:
        while line := text.readline(MAX_LINE):
            if len(line) == MAX_LINE:
                raise self.error(None, f"a line is longer than {MAX_LINE:,} characters; check that this is a table")
            yield line

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        size = self._path.stat().st_size
        with self._text() as (text, raw):
            following = self._lines(text)
            self._line = sum(1 for _ in itertools.islice(following, (self.header_row or 1) - 1))
            header = _reader(following, self._delimiter)
            next(header)
            self._line += header.line_num
            while block := text.read(BLOCK_CHARACTERS) + next(following, ""):
                chunk = self._arrow_chunk(block, tallies.columns) if len(block) >= ARROW_FROM_CHARACTERS else None
                for part in (
                    [chunk] if chunk else chunks_of(self._rows(block, following), self.headers, tallies.columns)
                ):
                    tallies.add(part)
                progress(raw.tell() / size)

    def _rows(self, block: str, following: Iterator[str]) -> Iterator[NumberedRow]:
        """The rows that start in the block. A quoted field may run on into the following lines."""
        lines, taken, width = io.StringIO(block).readlines(), [], len(self.headers)
        last_line = self._line + len(lines)

        def feed() -> Iterator[str]:
            # The extra line makes a quote that is still open at the end of the file look like any other.
            for line in itertools.chain(lines, following, ["\n"]):
                taken.append(line)
                yield line

        reader = _reader(feed(), self._delimiter)
        while self._line < last_line:
            number = self._line + 1
            try:
                cells = next(reader)
                if len(taken) > 1:
                    next(csv.reader(taken, delimiter=self._delimiter, skipinitialspace=True, strict=True))
            except csv.Error:
                raise self.error(number, "a quotation mark in this row is never closed; close or delete it") from None
            self._line += len(taken)
            taken.clear()
            if len(cells) != width or not self.headers[-1]:
                if is_blank(cells) or cells == ["\x1a"]:
                    continue
                if len(cells) < self._least_fields or not is_blank(cells[width:]):
                    raise self.error(
                        number,
                        f"row {number} is ragged: it has {len(cells)} fields and the header has {width}; "
                        f"complete or delete it, and put quotes around values that hold {self._delimiter!r}",
                    )
            yield number, cells

    def _arrow_chunk(self, block: str, columns: Sequence[str]) -> Chunk | None:
        import pyarrow as pa
        from pyarrow import csv as arrow_csv

        from reportgen.sources.parquet import encode_arrow

        names = [str(position) for position in range(len(self.headers))]
        if len(names) < 2 or self._delimiter == " " or ('"' in block and f'{self._delimiter} "' in block):
            return None
        # A last row of bare delimiters survives only if no quote is left open.
        content = (block.removesuffix("\n") + "\n" + self._delimiter * (len(names) - 1) + "\n").encode()
        used = [names[self.headers.index(name)] for name in columns]
        try:
            table = arrow_csv.read_csv(
                pa.py_buffer(content),
                arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(content) + 1),
                arrow_csv.ParseOptions(delimiter=self._delimiter, newlines_in_values=True),
                arrow_csv.ConvertOptions(
                    include_columns=used, column_types=dict.fromkeys(used, pa.string()), check_utf8=False
                ),
            )
        except pa.ArrowInvalid:
            return None
        count = table.num_rows - 1
        if count + 1 != content.count(b"\n"):
            return None
        encoded = {name: encode_arrow(column[:count]) for name, column in zip(columns, table.columns, strict=True)}
        blank = np.ones(count, dtype=np.bool_)
        for codes, cells in encoded.values():
            if any(str(cell).lstrip(" ").startswith('"') for cell in cells):
                return None
            empty = np.array([is_blank([cell]) for cell in cells])
            blank &= empty[codes] if empty.any() else False
        keep = np.ones(count, dtype=np.bool_)
        if blank.any():  # only the unused columns can tell an empty row from a person with nothing recorded
            lines, rows = block.split("\n"), np.flatnonzero(blank)
            keep[rows] = [not is_blank(cells) for cells in _reader((lines[row] for row in rows), self._delimiter)]
            encoded = {name: (codes[keep], cells) for name, (codes, cells) in encoded.items()}
        numbers = np.flatnonzero(keep) + self._line + 1
        self._line += count
        return Chunk(encoded, numbers)


def _reader(lines: Iterable[str], delimiter: str) -> "_csv.Reader":
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
