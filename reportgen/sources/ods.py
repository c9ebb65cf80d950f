"""The markup of an OpenDocument spreadsheet."""

import zipfile
from xml.etree import ElementTree

from reportgen.sources.sheet_markup import Markup, is_sparse

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_MOST_REPEATS = 1 << 20


def _count(element: ElementTree.Element, name: str) -> int:
    text = element.get(_TABLE + name, "1")
    return min(int(text), _MOST_REPEATS) if text.isdecimal() else 1


def sheet_markups(archive: zipfile.ZipFile) -> dict[str, Markup]:
    markups, markup, row, cells, corner, width = {}, Markup(), 0, 0, (0, 0), 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == _TABLE + "table-row":
                down, column = _count(element, "number-rows-repeated"), 0
                for cell in element:
                    across = _count(cell, "number-columns-repeated")
                    _note(markup, cell, row, column, down, across)
                    column += across
                    if cell.get(_VALUE_TYPE):
                        cells, width = cells + 1, max(width, column)
                        corner = max(corner, (row + down - 1, column - 1), key=lambda at: (at[0] + 1) * (at[1] + 1))
                        height = row + down
                row += down
                element.clear()
            elif element.tag == _TABLE + "table":
                if cells and is_sparse(height, width, cells):
                    markup.far_cell = corner
                markups[element.get(_TABLE + "name", "")] = markup
                markup, row, cells, corner, width = Markup(), 0, 0, (0, 0), 0
    return markups


def _note(markup: Markup, cell: ElementTree.Element, row: int, column: int, down: int, across: int) -> None:
    rows, columns = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
    if rows * columns > 1:
        markup.merged.append(((row, column), (row + rows - 1, column + columns - 1)))
    if cell.get(_VALUE_TYPE) == "percentage" and down * across <= _MOST_REPEATS:
        for position in range(column, column + across):
            markup.percentages.setdefault(position, set()).update(range(row, row + down))
    elif cell.get(_TABLE + "formula") and not cell.get(_VALUE_TYPE) and len(cell) == 0:
        markup.without_value.append((row, column))
