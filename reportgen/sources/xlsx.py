"""The markup of an .xlsx or .xlsm file. Sheets are searched by pattern, as parsing them twice would be slow."""

import io
import re
import zipfile
from pathlib import PurePosixPath
from xml.etree import ElementTree

from reportgen.sources.sheet_markup import Markup, is_sparse, position_of, shows_percentage

_TRIM_FROM_AREA = 200_000
_BUILT_IN_PERCENTAGES = ("9", "10")
_START = rb"<(?:\w+:)?c (?=[^>]*?\br=\"([A-Z]{1,3})([0-9]{1,7})\")"
_FILLED = re.compile(_START + rb"[^>]*(?<!/)>(?!\s*</)")
_CELL = re.compile(_START + rb"([^>]*)(?<!/)>((?:[^<]++|<(?!/?(?:\w+:)?c[ >]))*+)</(?:\w+:)?c>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]*)")
_STYLE = re.compile(rb'\bs="([0-9]+)"')


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive, self._trimmed = archive, dict[str, bytes]()
        book = self._tree("xl/workbook.xml")
        targets = {link.get("Id"): link.get("Target", "") for link in self._tree("xl/_rels/workbook.xml.rels")}
        self._members = {
            sheet.get("name", ""): str("/xl" / PurePosixPath(targets.get(value, "")))[1:]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        self._awaits_calculation = any(c.get("fullCalcOnLoad") in ("1", "true") for c in book.iterfind("{*}calcPr"))

    def _read(self, member: str) -> bytes:
        if member in self._trimmed:
            return self._trimmed[member]
        return self._archive.read(member) if member in self._archive.namelist() else b""

    def _tree(self, member: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._read(member) or b"<none/>")

    def far_cell(self, sheet: str) -> tuple[int, int] | None:
        """The cell that makes a sheet too large to read. Cells that only hold spaces are first taken out."""
        member = self._members.get(sheet, "")
        xml = self._read(member)
        if _is_plainly_compact(xml):
            return None
        rows, columns, cells, corner = _extent(xml)
        if is_sparse(rows, columns, cells, _TRIM_FROM_AREA):
            strings = self._tree("xl/sharedStrings.xml")
            blank = {b"%d" % index for index, item in enumerate(strings) if not "".join(item.itertext()).strip()}

            def unless_blank(cell: re.Match[bytes]) -> bytes:
                text = re.sub(rb"<[^>]*>", b"", cell[4]).strip()
                return b"" if not text or (b't="s"' in cell[3] and text in blank) else cell[0]

            self._trimmed[member] = _CELL.sub(unless_blank, xml)
            rows, columns, cells, corner = _extent(self._trimmed[member])
        return corner if is_sparse(rows, columns, cells) else None

    def trimmed(self) -> io.BytesIO | None:
        """A copy of the file without the blank cells that `far_cell` took out, if it took any."""
        if not self._trimmed:
            return None
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for member in dict.fromkeys(self._archive.namelist()):
                archive.writestr(member, self._read(member))
        copy.seek(0)
        return copy

    def _percentage_styles(self) -> set[bytes]:
        styles = self._tree("xl/styles.xml")
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        formats = {
            *_BUILT_IN_PERCENTAGES,
            *(f.get("numFmtId") for f in own if shows_percentage(f.get("formatCode", ""))),
        }
        cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return {b"%d" % index for index, style in cell_styles if style.get("numFmtId") in formats}

    def markup(self, sheet: str) -> Markup:
        xml, markup, percentages = self._read(self._members.get(sheet, "")), Markup(), self._percentage_styles()
        if not percentages and not _FORMULA.search(xml):
            return markup
        all_zero = self._awaits_calculation
        for cell in _CELL.finditer(xml):
            style = _STYLE.search(cell[3]) if percentages else None
            is_percentage, is_formula = style and style[1] in percentages, _FORMULA.search(cell[4])
            if not (is_percentage or is_formula):
                continue
            row, column = position_of((cell[1] + cell[2]).decode())
            if is_percentage:
                markup.percentages.setdefault(column, set()).add(row)
            if is_formula:
                stored = _VALUE.search(cell[4])
                value = stored[1].strip() if stored else b""
                if value == b"0":
                    markup.placeholder_zeros.append((row, column))
                elif value:
                    all_zero = False
                elif b't="str"' not in cell[3] or not re.search(rb"<(?:\w+:)?v[ />]", cell[4]):  # "" is a value
                    markup.without_value.append((row, column))
        if not all_zero:
            markup.placeholder_zeros.clear()
        return markup


def _is_plainly_compact(xml: bytes) -> bool:
    """A quick bound, which spares most sheets a visit to every cell."""
    last = re.match(rb' r="[A-Z]*([0-9]{1,7})"', xml[max(xml.rfind(b' r="'), 0) :][:30])
    if not last or re.search(rb' r="[A-Z]{3}', xml):
        return False
    columns = 26 * 27 if re.search(rb' r="[A-Z]{2}', xml) else 26
    return not is_sparse(int(last[1]), columns, xml.count(b"<v>") + xml.count(b"<is>"), _TRIM_FROM_AREA)


def _extent(xml: bytes) -> tuple[int, int, int, tuple[int, int]]:
    """The rows and columns spanned, the number of filled cells, and the one that lies farthest out."""
    last_rows, cells = dict[bytes, bytes](), 0
    for cell in _FILLED.finditer(xml):
        last_rows[cell[1]] = cell[2]
        cells += 1
    ends = [position_of((letters + row).decode()) for letters, row in last_rows.items()] or [(0, 0)]
    lowest, rightmost = max(ends), max(ends, key=lambda end: end[1])
    corner = lowest if lowest[0] >= cells else rightmost
    return lowest[0] + 1, rightmost[1] + 1, cells, corner
