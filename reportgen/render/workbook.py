"""tables.xlsx: the paper's tables as they are printed, and every estimate as a number."""

import datetime
import functools
import io
import math
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from reportgen.analysis.tidy import TidyRow
from reportgen.document.model.blocks import Document, Grid
from reportgen.document.model.text import plain
from reportgen.render import table_layout

_Cell = tuple[str, int, dict[str, Any]]  # its text, span and format
_ALIGNMENT = {"text": "left", "number": "right", "centre": "center"}
_LINE_HEIGHT = 15.0
_NARROWEST, _WIDEST = 9, 48  # columns, in characters
_PAPER = {"letter": 1, "a4": 9}


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if not text:
        sheet.write_blank(row, column, None, style)
    else:
        sheet.write_string(row, column, text, style)


def _column_widths(grid: Grid) -> list[float]:
    widths: list[float] = []
    for index, column in enumerate(grid.columns):
        cells = [row.cells[index] for row in grid.rows if index < len(row.cells) - table_layout.spans_rest(grid, row)]
        words = f"{column.group} {column.title}".split(" ")
        longest = max(min(len(plain(column.title)), 20), *(len(plain(text)) for text in (*words, *cells)))
        widths.append(min(_WIDEST, max(_NARROWEST, longest + 3)))
    return widths


class _Book:
    def __init__(self, file: io.BytesIO, document: Document) -> None:
        self.book = xlsxwriter.Workbook(file, {"in_memory": True})
        created = datetime.datetime(1980, 1, 1, tzinfo=datetime.UTC)  # or it would be the clock's time
        self.book.set_properties({"title": document.title, "author": ", ".join(document.authors), "created": created})
        self._paper = _PAPER[document.paper]
        # With the quote prefix, a label such as =A1 stays text even after someone edits its cell.
        self._text_style = functools.cache(lambda **keys: self.book.add_format({"quote_prefix": True, **keys}))

    def _line(self, sheet: Any, row: int, widths: list[float], cells: list[_Cell]) -> None:
        """The row's height is set, since a spreadsheet does not fit it to merged cells."""
        start, lines = 0, 1
        for text, span, keys in cells:
            style = self._text_style(**{"text_wrap": True, "valign": "top", **keys})
            if span > 1:
                sheet.merge_range(row, start, row, start + span - 1, "", style)
            _write_text(sheet, row, start, plain(text), style)
            lines = max(lines, math.ceil((len(plain(text)) + 2) / sum(widths[start : start + span])))
            start += span
        sheet.set_row(row, min(409, _LINE_HEIGHT * lines))

    def table(self, grid: Grid) -> None:
        sheet, widths, count = self.book.add_worksheet(grid.number), _column_widths(grid), len(grid.columns)
        lines: list[list[_Cell]] = [[(f"{grid.number}. {grid.caption}", count, {"bold": True})]]
        heading = {"bold": True, "valign": "bottom", "top": 1, "bottom": 1}
        if groups := table_layout.column_groups(grid):
            lines.append([(t, span, heading | {"align": "center", "bottom": int(bool(t))}) for t, span in groups])
            heading["top"] = 0
        lines.append([(column.title, 1, heading | {"align": _ALIGNMENT[column.align]}) for column in grid.columns])
        sheet.freeze_panes(len(lines), 0)
        sheet.repeat_rows(1, len(lines) - 1)
        for number, row in enumerate(grid.rows, 1):
            rules = {"top": int(row.kind == "total"), "bottom": int(number == len(grid.rows))}
            keys: dict[str, Any] = {"bold": row.kind in ("group", "primary"), **rules}
            aligned = zip(row.cells, grid.columns, strict=False)
            cells = [(text, 1, keys | {"align": _ALIGNMENT[column.align]}) for text, column in aligned]
            if table_layout.spans_rest(grid, row):
                cells[-1] = (row.cells[-1], count - len(cells) + 1, keys | {"align": "left"})
            if row.kind == "member":
                cells[0][2]["indent"] = 1
            lines.append(cells)
        if grid.note:
            lines.append([(grid.note, count, {"font_size": 9})])
        for index, cells in enumerate(lines):
            self._line(sheet, index, widths, cells)
        for index, width in enumerate(widths):
            sheet.set_column(index, index, width)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._fit_to_page(sheet, landscape=sum(widths) > 100)

    def estimates(self, rows: Sequence[TidyRow]) -> None:
        sheet, text = self.book.add_worksheet("Estimates"), self._text_style()
        sheet.write_row(0, 0, TidyRow._fields, self._text_style(bold=True, bottom=1))
        for index, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                if isinstance(value, bool):
                    sheet.write_boolean(index, column, value)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(index, column, value)
                elif value is not None:  # a spreadsheet has no number for infinity
                    _write_text(sheet, index, column, str(value), text)
        for column, name in enumerate(TidyRow._fields):
            labels = [value for row in rows if isinstance(value := row[column], str)]
            sheet.set_column(column, column, min(_WIDEST, max(12, len(name) + 4, *(len(each) + 1 for each in labels))))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(rows), len(TidyRow._fields) - 1)
        self._fit_to_page(sheet, landscape=True)

    def _fit_to_page(self, sheet: Any, landscape: bool) -> None:
        sheet.set_paper(self._paper)
        sheet.fit_to_pages(1, 0)
        if landscape:
            sheet.set_landscape()


def render(document: Document, rows: Sequence[TidyRow]) -> bytes:
    file = io.BytesIO()
    workbook = _Book(file, document)
    for block in document.without_supplement().in_sequence():
        if isinstance(block, Grid) and block.number:
            workbook.table(block)
    workbook.estimates(rows)
    workbook.book.close()
    return file.getvalue()
