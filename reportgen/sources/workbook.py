"""Excel and OpenDocument workbooks."""

import zipfile
import zlib
from collections.abc import Iterator, Sequence, Set
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple, cast
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from reportgen.errors import quoted, suggestion
from reportgen.sources import merged_cells, ods
from reportgen.sources.headers import HEADER_SEARCH_ROWS, choose_header, header_score, qualtrics_rows, whole_header
from reportgen.sources.row_source import TAIL_ROWS, NumberedRow, RowSource, chunks_of, is_blank, row_list
from reportgen.sources.sheet_markup import Markup, Position, address_of
from reportgen.sources.source import Progress
from reportgen.sources.tally import Chunk
from reportgen.sources.values import fold
from reportgen.sources.xlsx import Xlsx
from reportgen.spec.source import FileOptions

MAX_UNPACKED_BYTES = 2_000_000_000
_FAILURES = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, EOFError, NotImplementedError)
_RECALCULATE = "open the workbook in a spreadsheet program, recalculate it and save it"


class Header(NamedTuple):
    row: int
    last_row: int
    names: list[str]


class Workbook(RowSource):
    def __init__(self, path: Path, options: FileOptions, wanted: Sequence[str]) -> None:
        super().__init__(path, options)
        with self.reading(_FAILURES, "a workbook"):
            sheet, header, self._markup = self._open(path, wanted)
        self.header_row, self.header_end, self.headers = header
        cells: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        self._from_above, self._left_empty = merged_cells.spread(cells, self._markup.merged, self.header_end)
        self._rows: list[NumberedRow] = [
            (number, row) for number, row in enumerate(cells, 1) if number > self.header_end and not is_blank(row)
        ]
        last, self.questions = qualtrics_rows(self.headers, self._rows)
        if last:
            self.header_end, self._rows = last, [row for row in self._rows if row[0] > last]
        self.tail = self._rows[-TAIL_ROWS:]

    def _open(self, path: Path, wanted: Sequence[str]) -> tuple[CalamineSheet, Header, Markup]:
        with path.open("rb") as file, ExitStack() as stack:
            # The format is told by content, so an .xlsx that was renamed .xls still opens.
            archive = stack.enter_context(zipfile.ZipFile(path)) if file.peek(2).startswith(b"PK") else None
            members = {member.filename: member.file_size for member in archive.infolist()} if archive else {}
            if sum(members.values()) > MAX_UNPACKED_BYTES:
                raise self.error(None, "the workbook unpacks to more than the limit of 2 GB; save its data as CSV")
            xlsx = Xlsx(archive) if archive and "xl/workbook.xml" in members else None
            markups = ods.sheet_markups(archive) if archive and "content.xml" in members else {}
            for name, markup in markups.items():  # an OpenDocument file is loaded whole
                self._refuse_far_cell(name, markup.far_cell)
            book = CalamineWorkbook.from_filelike(file)
            names = self._sheet_names(book)
            if xlsx:
                for name in names:
                    self._refuse_far_cell(name, xlsx.far_cell(name))
                if trimmed := xlsx.trimmed():
                    book = CalamineWorkbook.from_filelike(trimmed)
            sheets = {name: book.get_sheet_by_name(name) for name in names}
            merged = {n: markups[n].merged if n in markups else sheets[n].merged_cell_ranges or [] for n in names}
            headers = {name: self._header(sheets[name], merged[name], wanted) for name in names}
            name, header = self._choose({name: header for name, header in headers.items() if header}, wanted)
            markup = xlsx.markup(name) if xlsx else markups.get(name, Markup())
            markup.merged = merged[name]
            return sheets[name], header, markup

    def _sheet_names(self, book: CalamineWorkbook) -> list[str]:
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if not (asked := self.options.sheet):
            return names
        if chosen := [name for name in names if fold(name) == fold(asked)]:
            return chosen
        raise self.error(None, f"there is no sheet {quoted(asked)}; {suggestion(asked, names)}")

    def _refuse_far_cell(self, sheet: str, cell: Position | None) -> None:
        if cell:
            cause = f"cell {address_of(cell)} of sheet {quoted(sheet)} lies far outside the table"
            raise self.error(None, f"{cause}, which makes the sheet too large to read; delete that cell")

    def _header(self, sheet: CalamineSheet, merged: list[merged_cells.Range], wanted: Sequence[str]) -> Header | None:
        depth = (self.options.header_row or 0) + HEADER_SEARCH_ROWS
        top: list[NumberedRow] = list(enumerate(sheet.to_python(skip_empty_area=False, nrows=depth), 1))
        chosen = choose_header(top, wanted, self.options.header_row)
        if chosen is None:
            return None
        bottom = merged_cells.header_bottom(merged, chosen[0] - 1, chosen[1]) + 1
        names, last_row = whole_header(top, chosen[0], wanted, merged_down=bottom > chosen[0])
        return Header(chosen[0], max(last_row, bottom), names)

    def _choose(self, headers: dict[str, Header], wanted: Sequence[str]) -> tuple[str, Header]:
        if not headers:
            key = self.options.section
            raise self.error(1, f"the workbook is empty where its header should be; check {key}.sheet and header_row")
        scores = {name: header_score(header.names, wanted) for name, header in headers.items()}
        fitting = [name for name, score in scores.items() if score == max(scores.values())]
        if len(fitting) > 1 and (scores[fitting[0]] or not wanted):
            cause = f"the sheets {', '.join(map(quoted, fitting))} could each be the data"
            raise self.error(None, f"{cause}; choose one with {self.options.section}.sheet (for init, --sheet)")
        return fitting[0], headers[fitting[0]]

    def head(self) -> list[NumberedRow]:
        return self._rows[: self.head_size]

    def chunks(self, columns: Sequence[str], progress: Progress, size: int | None = None) -> Iterator[Chunk]:
        for chunk in chunks_of(self._rows, self.headers, columns, size):
            yield chunk
            progress(int(chunk.row_numbers[-1]) / self._rows[-1][0])

    def check(self, columns: Sequence[str]) -> None:
        used = {self.headers.index(name): name for name in columns}
        people = {number - 1: cells for number, cells in self._rows if not self.options.skips(number)}

        def among_used(positions: list[Position]) -> list[Position]:
            return [(row, column) for row, column in positions if column in used and row in people]

        def place(positions: list[Position]) -> str:
            more = f" and {len(positions) - 1:,} more" if len(positions) > 1 else ""
            return f"column {quoted(used[positions[0][1]])} (cell {address_of(positions[0])}{more})"

        if found := among_used(self._markup.without_value):
            raise self.error(found[0][0] + 1, f"formulas in {place(found)} were never calculated; {_RECALCULATE}")
        if found := among_used(self._markup.placeholder_zeros):
            cause = f"formulas in {place(found)} store 0, as they do until they are first calculated"
            self.warn(f"{cause}; {_RECALCULATE}", found[0][0] + 1)
        if found := among_used(self._left_empty):
            cause = f"a cell to the left is merged across {place(found)}, which is read as missing there"
            self.warn(f"{cause}; if its value applies, unmerge it and fill in each cell", found[0][0] + 1)
        self._check_merged_people(used, people.keys())
        for column, name in used.items():
            rows = self._markup.percentages.get(column, set())
            numbers = {row: cells[column] for row, cells in people.items() if rows and type(cells[column]) is float}
            if rows & numbers.keys():
                self.percentages[name] = any(row not in rows and cast(float, cell) > 1 for row, cell in numbers.items())

    def _check_merged_people(self, used: dict[int, str], people: Set[int]) -> None:
        """A person whose entry takes two rows would be counted twice."""
        continued = [self._from_above.get(column, set()) & people for column in used]
        for name, rows in zip(used.values(), continued, strict=True):
            if rows and fold(name) == fold(self.weight or ""):
                cause = f"the weight in column {quoted(name)} is merged over several rows"
                raise self.error(min(rows) + 1, f"{cause}; unmerge it and give each row its own count")
        if not self.has_id and (rows := set.intersection(*continued)):
            numbers = sorted(row + 1 for row in rows)
            self.warn(
                f"in {row_list(numbers)} every column in use is merged with the row above, and each row counts as a "
                "person; if one person takes several rows, set data.id and data.repeats",
                numbers[0],
            )
