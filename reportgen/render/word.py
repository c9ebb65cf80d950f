"""The document as DOCX, with real styles, editable tables and embedded figures."""

import io
import zipfile
from collections.abc import Mapping
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

from reportgen.document.model.blocks import Document, Figure, Grid, Heading, Items, Paragraph
from reportgen.document.model.drawing import ACCENT, INK, MUTED, PAGE_WIDTH
from reportgen.document.model.text import BOLD, CODE, ITALIC, SUPER, UNBROKEN, bold, spans
from reportgen.render import table_layout

_PAPER = {"a4": (Mm(210), Mm(297)), "letter": (Pt(612), Pt(792))}
_ALIGNMENT = {"text": "left", "number": "right", "centre": "center"}
_RUN_PROPERTIES = {  # in the order that the schema requires
    CODE: '<w:rFonts w:ascii="Consolas" w:hAnsi="Consolas"/>',
    BOLD: "<w:b/>",
    ITALIC: "<w:i/>",
}
# Name: font, size, bold, colour, space before and after.
_STYLES = {
    "Normal": ("Cambria", 10.5, False, INK, 0, 6),
    "Title": ("Cambria", 21, True, INK, 0, 4),
    "Subtitle": ("Calibri", 11, False, MUTED, 0, 4),
    "Heading 1": ("Calibri", 14, True, ACCENT, 16, 4),
    "Heading 2": ("Calibri", 11.5, True, INK, 11, 3),
    "Heading 3": ("Calibri", 10.5, True, MUTED, 8, 2),
    "Caption": ("Calibri", 9.5, False, INK, 8, 4),
    "Table Text": ("Calibri", 8.5, False, INK, 1, 1),
    "Table Note": ("Calibri", 8.5, False, MUTED, 3, 8),
    "Bibliography": ("Cambria", 9, False, INK, 0, 2),
}


def _runs(text: str, half_points: int | None = None) -> str:
    runs = []
    for span in spans(text):
        properties = "".join(xml for mark, xml in _RUN_PROPERTIES.items() if mark in span.marks)
        properties += f'<w:sz w:val="{half_points}"/>' if half_points else ""
        properties += '<w:vertAlign w:val="superscript"/>' * (SUPER in span.marks)
        content = span.text.replace(" ", "\u00a0") if UNBROKEN in span.marks else span.text
        runs.append(f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(content)}</w:t></w:r>')
    return "".join(runs)


def _field(instruction: str, shown: str) -> str:
    return f'<w:fldSimple w:instr="{instruction}">{_runs(shown)}</w:fldSimple>'


def _rule(side: str, eighths: int) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>'


def _table_xml(grid: Grid) -> str:
    """Written as XML because python-docx has no call for rules, repeated headers or unbroken rows."""
    layout = table_layout.lay_out(grid)
    twips = [round(20 * width) for width in layout.widths]
    size = int(2 * table_layout.FONT_SIZE * layout.scale) if layout.scale < 1 else None

    def row(cells: list[tuple[str, str, int, str]], header: bool, keep: bool, indent: bool = False) -> str:
        """Each cell is its text, alignment, span and borders."""
        xml, start = f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * header}</w:trPr>", 0
        for text, align, span, borders in cells:
            width = f'<w:tcW w:w="{sum(twips[start : start + span])}" w:type="dxa"/>'
            merged = f'<w:gridSpan w:val="{span}"/>' * (span > 1)
            bottom = '<w:vAlign w:val="bottom"/>' * header
            inset = '<w:ind w:left="160"/>' * (indent and start == 0)
            xml += f"<w:tc><w:tcPr>{width}{merged}<w:tcBorders>{borders}</w:tcBorders>{bottom}</w:tcPr><w:p><w:pPr>"
            xml += f'<w:pStyle w:val="TableText"/>{"<w:keepNext/>" * keep}{inset}<w:jc w:val="{_ALIGNMENT[align]}"/>'
            xml += f"</w:pPr>{_runs(text, size)}</w:p></w:tc>"
            start += span
        return xml + "</w:tr>"

    rows, under = [], _rule("bottom", 4)
    if groups := table_layout.column_groups(grid):
        rows.append(row([(bold(title), "centre", span, under * bool(title)) for title, span in groups], True, True))
    rows.append(row([(bold(column.title), column.align, 1, under) for column in grid.columns], True, True))
    short = table_layout.is_short(grid)
    for number, line in enumerate(grid.rows, 1):
        above = _rule("top", 2) * (line.kind == "total")
        cells = [(text, str(c.align), 1, above) for text, c in zip(line.styled_cells, grid.columns, strict=False)]
        if table_layout.spans_rest(grid, line):
            cells[-1] = (cells[-1][0], "text", len(grid.columns) - len(cells) + 1, above)
        keep = bool(grid.note) if number == len(grid.rows) else short or line.kind == "group"
        rows.append(row(cells, False, keep, line.kind == "member"))
    margins = "".join(f'<w:{side} w:w="60" w:type="dxa"/>' for side in ("left", "right"))
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f'<w:tblBorders>{_rule("top", 8)}{_rule("bottom", 8)}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


class _Writer:
    def __init__(self, document: Document) -> None:
        self.file = docx.Document()
        section = self.file.sections[0]
        width, section.page_height = _PAPER[document.paper]
        section.page_width = width
        section.left_margin = section.right_margin = Pt((width.pt - PAGE_WIDTH) / 2)
        section.top_margin = section.bottom_margin = Mm(22)
        footer = section.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
        self._append(footer, _field("PAGE", "1"))
        for name, (family, size, strong, colour, before, after) in _STYLES.items():
            styles = self.file.styles
            style: Any = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            for themed in style.element.xpath(".//w:rFonts | .//w:pBdr | w:rPr/w:spacing"):
                themed.getparent().remove(themed)
            style.font.name, style.font.size, style.font.bold, style.font.italic = family, Pt(size), strong, False
            style.font.color.rgb = RGBColor.from_string(colour[1:].upper())
            spacing = style.paragraph_format
            spacing.space_before, spacing.space_after = Pt(before), Pt(after)
            spacing.line_spacing = 1.12 if name == "Normal" else 1
        properties = self.file.core_properties
        properties.title, properties.author = document.title[:255], ", ".join(document.authors)[:255]
        properties.comments = properties.last_modified_by = ""
        for date in properties._element.xpath("dcterms:created | dcterms:modified"):
            date.getparent().remove(date)

    @staticmethod
    def _append(paragraph: Any, runs: str) -> None:
        paragraph._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{runs}</w:p>"))

    def paragraph(self, text: str, style: str = "Normal", keep: bool = False, before: str = "") -> Any:
        paragraph = self.file.add_paragraph()
        paragraph._p.style = style.replace(" ", "")  # by id; looking a style up by name is slow
        self._append(paragraph, before + _runs(text))
        if keep:
            paragraph.paragraph_format.keep_with_next = True
        return paragraph

    def caption(self, block: Grid | Figure, keep: bool) -> None:
        if block.caption:
            kind, number = block.number.split()
            label = _runs(bold(f"{kind} ")) + _field(f"SEQ {kind} \\* ARABIC", bold(number))
            self.paragraph(f"{bold('.')} {block.caption}", "Caption", keep, label)

    def table(self, grid: Grid) -> None:
        self.caption(grid, keep=True)
        self.file.element.body.find(qn("w:sectPr")).addprevious(parse_xml(_table_xml(grid)))
        self.paragraph(grid.note, "Table Note")

    def figure(self, figure: Figure, png: bytes) -> None:
        run = self.paragraph("", keep=True).add_run()
        picture = run.add_picture(io.BytesIO(png), width=Pt(figure.drawing.width))
        picture._inline.attrib.update({"distL": "0", "distR": "0"})
        picture._inline.docPr.set("descr", figure.description)
        self.caption(figure, keep=bool(figure.note))
        if figure.note:
            self.paragraph(figure.note, "Table Note")

    def items(self, block: Items) -> None:
        for number, item in enumerate(block.items, block.first_number or 0):
            if block.first_number is None:
                self.paragraph(item, "List Bullet")
                continue
            style = "Bibliography" if block.role == "references" else "Normal"
            spacing = self.paragraph(item, style, before=_runs(f"{number}.") + "<w:r><w:tab/></w:r>").paragraph_format
            spacing.left_indent, spacing.first_line_indent = Pt(20), Pt(-20)


def render(document: Document, pngs: Mapping[str, bytes]) -> bytes:
    writer = _Writer(document)
    writer.paragraph(document.title, "Title")
    for line in document.lines_under_title:
        writer.paragraph(line, "Subtitle")
    for block in document.in_sequence():
        if isinstance(block, Heading):
            writer.paragraph(block.text, f"Heading {block.level}")
        elif isinstance(block, Paragraph):
            paragraph = writer.paragraph(block.text, keep=block.role == "lead-in")
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER if block.role == "equation" else None
        elif isinstance(block, Items):
            writer.items(block)
        elif isinstance(block, Grid):
            writer.table(block)
        else:
            writer.figure(block, pngs[block.anchor])
    saved, repacked = io.BytesIO(), io.BytesIO()
    writer.file.save(saved)
    # Entries made from a bare name carry a fixed date, where python-docx's carry the clock's.
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(repacked, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return repacked.getvalue()
