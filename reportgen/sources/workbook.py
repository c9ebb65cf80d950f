"""Excel and OpenDocument workbooks."""

from collections.abc import Sequence
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from reportgen.errors import quoted, suggestion
from reportgen.sources.source import (
    HEADER_SEARCH_ROWS,
    NumberedRow,
    Progress,
    Source,
    choose_header,
    chunks_of,
    header_score,
)
from reportgen.sources.tally import Tallies
from reportgen.sources.values import fold, value_of
from reportgen.spec.source import Data


class Workbook(Source):
    def __init__(self, path: Path, options: Data, wanted: Sequence[str]) -> None:
        super().__init__(path)
        # From a file object the format is told by content, so an .xlsx that was renamed .xls still opens.
        with self.reading(CalamineError, "a workbook"), path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
            names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            if options.sheet:
                chosen = [name for name in names if fold(name) == fold(options.sheet)]
                if not chosen:
                    raise self.error(
                        None, f"there is no sheet {quoted(options.sheet)}; {suggestion(options.sheet, names)}"
                    )
                names = chosen
            sheets = {name: book.get_sheet_by_name(name) for name in names}

        found = {}
        for name, sheet in sheets.items():
            top = sheet.to_python(skip_empty_area=False, nrows=(options.header_row or 0) + HEADER_SEARCH_ROWS)
            if header := choose_header(list(enumerate(top, 1)), wanted, options.header_row):
                found[name] = header
        if not found:
            raise self.error(
                1, "the workbook is empty where its header should be; check data.sheet and data.header_row"
            )
        best = max(header_score(cells, wanted) for _, cells in found.values())
        fitting = [name for name, (_, cells) in found.items() if header_score(cells, wanted) == best]
        if len(fitting) > 1 and best == len({fold(name) for name in wanted}):
            sheet_names = ", ".join(map(quoted, fitting))
            raise self.error(
                None, f"the sheets {sheet_names} could each be the data; choose one with data.sheet (for init, --sheet)"
            )
        self._sheet = sheets[fitting[0]]
        self.header_row, cells = found[fitting[0]]
        self.headers = [value_of(cell).text for cell in cells]

    def fill(self, tallies: Tallies, progress: Progress) -> None:
        rows: list[NumberedRow] = list(enumerate(self._sheet.to_python(skip_empty_area=False), 1))
        for chunk in chunks_of(rows[self.header_row :], self.headers, tallies.columns):
            tallies.add(chunk)
            progress(int(chunk.row_numbers[-1]) / len(rows))
