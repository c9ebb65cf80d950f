"""A table as Word's XML, because python-docx has no call for rules, repeated headers or unbroken rows."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from docx.oxml.ns import nsdecls

from reportgen.document.model.blocks import Grid, Row
from reportgen.document.model.text import bold, plain
from reportgen.render import table_layout
from reportgen.render.word.blank import Look
from reportgen.render.word.runs import runs

_ALIGNMENT = {"text": "left", "number": "right", "centre": "center"}
_CELL_MARGIN = 60  # twips


class _Cell(NamedTuple):
    text: str
    align: str
    span: int = 1
    borders: str = ""
    left: float = 0  # indents, in points
    right: float = 0
    underlined: bool = False  # inside the margins, so that the rules of two groups do not meet


def _rule(side: str, eighths: int) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>'


@dataclass(frozen=True)
class _RowWriter:
    look: Look
    captions: Collection[str]
    twips: list[int]
    scale: float

    def _paragraph(self, cell: _Cell, keep: bool) -> str:
        style = f"<w:pStyle w:val={quoteattr(self.look.style_ids['Table Text'])}/>"
        left, right = (round(20 * self.scale * indent) for indent in (cell.left, cell.right))
        indents = f'<w:ind w:left="{left}" w:right="{right}"/>' if left or right else ""
        kept = "<w:keepNext/>" if keep else ""
        rule = f"<w:pBdr>{_rule('bottom', 4)}</w:pBdr>" if cell.underlined else ""
        properties = f'{style}{kept}{rule}{indents}<w:jc w:val="{_ALIGNMENT[cell.align]}"/>'
        half_points = max(2, int(2 * self.look.table_type.size * self.scale)) if self.scale < 1 else None
        return f"<w:p><w:pPr>{properties}</w:pPr>{runs(cell.text, self.captions, half_points)}</w:p>"

    def row(self, cells: list[_Cell], keep: bool, header: bool = False) -> str:
        parts, start = [f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if header else ''}</w:trPr>"], 0
        for cell in cells:
            width = f'<w:tcW w:w="{sum(self.twips[start : start + cell.span])}" w:type="dxa"/>'
            merged = f'<w:gridSpan w:val="{cell.span}"/>' if cell.span > 1 else ""
            borders = f"<w:tcBorders>{cell.borders}</w:tcBorders>" if cell.borders else ""
            bottom = '<w:vAlign w:val="bottom"/>' if header else ""
            parts.append(f"<w:tc><w:tcPr>{width}{merged}{borders}{bottom}</w:tcPr>{self._paragraph(cell, keep)}</w:tc>")
            start += cell.span
        return "".join(parts) + "</w:tr>"


def _header_rows(grid: Grid) -> Iterator[list[_Cell]]:
    if groups := table_layout.column_groups(grid):
        yield [_Cell(bold(title), "centre", span, underlined=bool(title)) for title, span in groups]
    yield [_Cell(bold(column.title), column.align, 1, _rule("bottom", 4)) for column in grid.columns]


def _body_row(grid: Grid, row: Row, decimal_padding: list[float]) -> list[_Cell]:
    above = _rule("top", 2) if row.kind == "total" else ""
    cells = [
        _Cell(text, column.align, 1, above, right=padding if column.align == "number" else 0)
        for text, column, padding in zip(row.styled_cells, grid.columns, decimal_padding, strict=False)
    ]
    if table_layout.spans_rest(grid, row):
        cells[-1] = _Cell(cells[-1].text, "text", len(grid.columns) - len(cells) + 1, above)
    if row.kind == "member":
        cells[0] = cells[0]._replace(left=table_layout.INDENT)
    return cells


def table_xml(grid: Grid, look: Look, captions: Collection[str]) -> str:
    layout = table_layout.lay_out(grid, look.page.text_width / 20, look.table_type)
    twips = [int(20 * width) for width in layout.widths]
    writer = _RowWriter(look, captions, twips, layout.scale)
    rows = [writer.row(cells, keep=True, header=True) for cells in _header_rows(grid)]
    ems = zip(*(table_layout.decimal_padding(grid, i, look.table_type) for i in range(len(twips))), strict=True)
    for number, (row, padding) in enumerate(zip(layout.rows, ems, strict=True), 1):
        keep = bool(grid.note) if number == len(layout.rows) else layout.keeps_with_next(number)
        rows.append(writer.row(_body_row(grid, row, [look.table_type.size * each for each in padding]), keep))
    margin = int(_CELL_MARGIN * layout.scale)
    margins = "".join(f'<w:{side} w:w="{margin}" w:type="dxa"/>' for side in ("left", "right"))
    title = f"<w:tblCaption w:val={quoteattr(plain(grid.caption)[:255])}/>" if grid.caption else ""
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f'<w:tblBorders>{_rule("top", 8)}{_rule("bottom", 8)}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar>{title}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
