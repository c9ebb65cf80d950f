"""Blocks into a Word file, one after another."""

import io
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Pt

from reportgen.document.model.blocks import (
    Document,
    Figure,
    Grid,
    Heading,
    Items,
    Paragraph,
    Sequential,
    starts_supplement,
)
from reportgen.document.model.text import bold
from reportgen.render import table_layout
from reportgen.render.word.blank import blank_file, section_xml
from reportgen.render.word.runs import caption_label, field, runs
from reportgen.render.word.tables import table_xml
from reportgen.spec.word_template import WordTemplate

_ROOM_FOR_CAPTION = 70.0
_SMALLEST_UPRIGHT_SCALE = 0.9


def _append(paragraph: Any, xml: str) -> None:
    paragraph._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{xml}</w:p>"))


class Writer:
    def __init__(
        self, document: Document, pngs: Mapping[str, bytes], template: WordTemplate | None, manuscript: bool = False
    ) -> None:
        self._document, self._pngs, self._captions = document, pngs, document.anchors_by_number()
        self._file, self._look = blank_file(document.paper, template, manuscript)
        self._manuscript, self._page_ends, self._usual_page = manuscript, False, self._look.page
        footer = self._file.sections[0].footer.paragraphs[0]
        footer._p.style, footer.alignment = self._look.style_ids["footer"], WD_ALIGN_PARAGRAPH.CENTER
        _append(footer, field("PAGE", "1"))
        properties = self._file.core_properties
        properties.title, properties.author = document.title[:255], ", ".join(document.authors)[:255]
        properties.comments = properties.last_modified_by = ""
        for date in properties._element.xpath("dcterms:created | dcterms:modified"):
            date.getparent().remove(date)

    def new_page(self, for_table: Grid | None = None) -> None:
        """The next paragraph starts one, since a break of its own could leave a page empty.

        The page lies on its side if the table would otherwise need small type.
        """
        page = self._usual_page
        if for_table and page.width < page.height:
            layout = table_layout.lay_out(for_table, page.text_width / 20, self._look.table_type)
            if layout.scale < _SMALLEST_UPRIGHT_SCALE:
                page = replace(page, width=page.height, height=page.width)
        if page == self._look.page:
            self._page_ends = True
            return
        # A section is described by its last paragraph, and the last section by the body.
        body = self._file.element.body
        ended = body.sectPr
        body.replace(ended, section_xml(page, line_numbers=self._manuscript))
        body.p_lst[-1].set_sectPr(ended)
        self._look = replace(self._look, page=page)

    def paragraph(self, text: str, style: str = "Normal", keep: bool = False, before: str = "") -> Any:
        paragraph = self._file.add_paragraph()
        paragraph._p.style = self._look.style_ids[style]  # by id; looking a style up by name is slow
        _append(paragraph, before + runs(text, self._captions))
        if keep:
            paragraph.paragraph_format.keep_with_next = True
        if self._page_ends:
            paragraph.paragraph_format.page_break_before, self._page_ends = True, False
        return paragraph

    def title(self) -> None:
        self.paragraph(self._document.title, "Title")
        for line in self._document.lines_under_title:
            self.paragraph(line, "Subtitle")

    def caption(self, block: Grid | Figure, keep: bool) -> None:
        if block.caption:
            self.paragraph(f"{bold('.')} {block.caption}", "caption", keep, caption_label(block.number))

    def legend(self, figure: Figure) -> None:
        """The caption and note as one paragraph, for a figure that is sent as a file."""
        note = f" {figure.note}" if figure.note else ""
        self.paragraph(f"{bold('.')} {figure.caption}.{note}", "caption", before=caption_label(figure.number))

    def _table(self, grid: Grid) -> None:
        self.caption(grid, keep=True)
        self._file.element.body.sectPr.addprevious(parse_xml(table_xml(grid, self._look, self._captions)))
        self.paragraph(grid.note, "Table Note")

    def _figure(self, figure: Figure) -> None:
        drawing, page = figure.drawing, self._look.page
        room = page.text_width / 20, page.text_height / 20 - _ROOM_FOR_CAPTION
        scale = min(1, room[0] / drawing.width, room[1] / drawing.height)
        # In the style of table text, since a template's fixed line height would crop a picture in any other.
        run = self.paragraph("", "Table Text", keep=True).add_run()
        picture = run.add_picture(io.BytesIO(self._pngs[figure.anchor]), width=Pt(scale * drawing.width))
        picture._inline.attrib.update({"distL": "0", "distR": "0"})
        picture._inline.docPr.set("descr", figure.description)
        self.caption(figure, keep=bool(figure.note))
        if figure.note:
            self.paragraph(figure.note, "Table Note")

    def _items(self, block: Items) -> None:
        for number, item in enumerate(block.items, block.first_number or 0):
            if block.first_number is None:
                self.paragraph(item, "List Bullet")
                continue
            style = "Bibliography" if block.role == "references" else "Normal"
            spacing = self.paragraph(item, style, before=runs(f"{number}.") + "<w:r><w:tab/></w:r>").paragraph_format
            spacing.left_indent, spacing.first_line_indent = Pt(22), Pt(-22)

    def add(self, block: Sequential) -> None:
        if isinstance(block, Heading):
            self.paragraph(block.text, f"heading {block.level}")
        elif isinstance(block, Paragraph):
            paragraph = self.paragraph(block.text, keep=block.role == "lead-in" and not self._manuscript)
            paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER if block.role == "equation" else None
        elif isinstance(block, Items):
            self._items(block)
        elif isinstance(block, Grid):
            self._table(block)
        else:
            self._figure(block)

    def finish(self) -> bytes:
        saved, repacked = io.BytesIO(), io.BytesIO()
        self._file.save(saved)
        # Entries made from a bare name carry a fixed date, where python-docx's carry the clock's.
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(repacked, "w") as target:
            for name in source.namelist():
                target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
        return repacked.getvalue()


def render(document: Document, pngs: Mapping[str, bytes], template: WordTemplate | None = None) -> bytes:
    writer = Writer(document, pngs, template)
    writer.title()
    for position, block in enumerate(document.in_sequence()):
        if position and starts_supplement(block):
            writer.new_page()
        writer.add(block)
    return writer.finish()
