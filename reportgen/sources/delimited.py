"""CSV and TSV, plain or gzipped.

Python's csv module defines how a file reads, and words every error. Arrow takes over a block of a large file only
when each line in it is exactly one well-formed row, so that line numbers stay exact.
"""

import codecs
import contextlib
import csv
import gzip
import io
import itertools
import re
import zlib
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from reportgen.sources.code_pages import choose_code_page
from reportgen.sources.headers import HEADER_SEARCH_ROWS, choose_header, header_score, qualtrics_rows, whole_header
from reportgen.sources.records import reader, records
from reportgen.sources.row_source import TAIL_ROWS, NumberedRow, RowSource, chunks_of, is_blank, no_progress
from reportgen.sources.source import EMPTY_FILE, Progress
from reportgen.sources.tally import Chunk
from reportgen.spec.source import FileOptions
from reportgen.textfiles import marked_encoding

BLOCK_CHARACTERS = 1 << 20
ARROW_FROM_CHARACTERS = 200_000
ENCODING_SAMPLE_BYTES = 200_000
TAIL_CHARACTERS = 20_000
MAX_LINE = 4_000_000


class DelimitedFile(RowSource):
    may_read_ahead = True

    def __init__(self, path: Path, options: FileOptions, wanted: Sequence[str], spec_words: Sequence[str]) -> None:
        super().__init__(path, options)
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
        present = [delimiter for delimiter in choices if any(delimiter in line for line in lines)]

        def attempt(delimiter: str) -> tuple[int, int, NumberedRow | None]:
            # Line by line, so that a stray quote in a title cannot swallow the header.
            rows = [(n, next(reader(lines[n - 1 : n + 4], delimiter), [])) for n in range(1, len(lines) + 1)]
            header = choose_header(rows[bool(declared) :], wanted, options.header_row)
            if header is None:
                return 0, 0, None
            alike = sum(len(cells) == len(header[1]) > 1 for _, cells in rows)
            return header_score(whole_header(rows, header[0], wanted)[0], wanted), alike * len(header[1]), header

        try:
            attempts = {delimiter: attempt(delimiter) for delimiter in present or choices[0]}
        except csv.Error:
            raise self.error(1, "a field near the top is longer than 131,072 characters; check the file") from None
        self._delimiter = max(attempts, key=lambda delimiter: attempts[delimiter][:2])
        header = attempts[self._delimiter][2]
        if header is None:
            cause = f"row {options.header_row} is empty; correct data.header_row" if options.header_row else None
            raise self.error(1, cause or EMPTY_FILE)
        self._settle_header(lines, header[0], bool(declared), wanted)
        self._least_fields = max(index for index, name in enumerate(self.headers, 1) if name or index == 1)
        self.point_is_usual = self._delimiter != ";"

    def _settle_header(self, lines: list[str], line: int, has_sep_line: bool, wanted: Sequence[str]) -> None:
        """From the line that the header starts on, to its names and the place where the data begin."""
        # A spreadsheet hides a sep= line, and shows a title with line breaks as one row.
        titles = list(records(lines[has_sep_line : line - 1], iter(()), self._delimiter, 0))
        self.header_row = 1 + len(titles)
        above = [(self.header_row - 1, titles[-1].cells or [])] if titles else []
        rows, last_lines = list[NumberedRow](), {}
        with self._text() as (text, _):
            parser = reader(itertools.islice(self._lines(text), line - 1, None), self._delimiter)
            with contextlib.suppress(csv.Error):  # reported with its row, once the data are read
                for number, cells in enumerate(itertools.islice(parser, 22), self.header_row):
                    rows.append((number, cells))
                    last_lines[number] = line - 1 + parser.line_num
        if not rows:
            raise self.error(line, "a quotation mark in the header is never closed; close or delete it")
        self.headers, self.header_end = whole_header([*above, *rows], self.header_row, wanted)
        last, self.questions = qualtrics_rows(self.headers, [row for row in rows if row[0] > self.header_end])
        self.header_end = last or self.header_end
        self._header_lines = last_lines[self.header_end]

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

    def _blocks(self, characters: int, progress: Progress) -> Iterator[tuple[str, Iterator[str]]]:
        """Whole lines under the header, each time with those that follow."""
        size = self._path.stat().st_size
        with self._text() as (text, raw):
            following = self._lines(text)
            self._line, self._row = sum(1 for _ in itertools.islice(following, self._header_lines)), self.header_end
            while block := text.read(characters) + next(following, ""):
                yield block, following
                progress(raw.tell() / size)

    def head(self) -> list[NumberedRow]:
        rows = (row for block in self._blocks(1 << 16, no_progress) for row in self._rows(*block))
        return list(itertools.islice(rows, self.head_size))

    def chunks(self, columns: Sequence[str], progress: Progress, size: int | None = None) -> Iterator[Chunk]:
        tail: deque[NumberedRow] = deque(maxlen=TAIL_ROWS)

        def noted(rows: Iterator[NumberedRow]) -> Iterator[NumberedRow]:
            for row in rows:
                tail.append(row)
                yield row

        for block, following in self._blocks(BLOCK_CHARACTERS, progress):
            if len(block) >= ARROW_FROM_CHARACTERS and (chunk := self._arrow_chunk(block, columns, tail)):
                yield chunk
            else:
                yield from chunks_of(noted(self._rows(block, following)), self.headers, columns, size)
        self.tail = list(tail)

    def _rows(self, block: str, following: Iterator[str]) -> Iterator[NumberedRow]:
        """The rows that start in the block and are not blank."""
        width, section = len(self.headers), self.options.section
        for cells, lines, swallows_rows in records(io.StringIO(block), following, self._delimiter, width):
            line, number = self._line + 1, self._row + 1
            self._line, self._row = self._line + lines, number
            if cells is not None and (is_blank(cells) or cells == ["\x1a"]):
                continue
            if swallows_rows:
                cause = f"quotation marks make one row of lines {line} to {self._line}, though each looks like a row"
                self.warn(f"{cause}; if they are separate people, delete the stray quotation marks", line)
            if cells is None or len(cells) < self._least_fields or (len(cells) > width and not is_blank(cells[width:])):
                if self.options.skips(number) or (self.pads_short_rows and cells):
                    cells = [*(cells or ['"']), *[""] * width]
                elif cells is None:
                    raise self.error(line, "a quotation mark in this row is never closed; close or delete it")
                else:
                    raise self.error(
                        line,
                        f"row {number} is ragged: it has {len(cells)} fields and the header has {width}; complete it, "
                        f"and put quotes around values that hold {self._delimiter!r}, or if it is not a person "
                        f"leave it out with {section}.skip_rows or last_row",
                    )
            yield number, cells

    def _arrow_chunk(self, block: str, columns: Sequence[str], tail: deque[NumberedRow]) -> Chunk | None:
        from reportgen.sources.arrow_blocks import read_block

        positions = {name: self.headers.index(name) for name in columns}
        chunk = read_block(block, self._delimiter, len(self.headers), positions, self._row + 1)
        if chunk:
            count = block.count("\n") + (not block.endswith("\n"))
            self._line, self._row = self._line + count, self._row + count
            lines = block[-TAIL_CHARACTERS:].removesuffix("\n").split("\n")[1:][-TAIL_ROWS:]
            last_rows = enumerate(reader(lines, self._delimiter), self._row - len(lines) + 1)
            tail.extend(row for row in last_rows if not is_blank(row[1]))
        return chunk
