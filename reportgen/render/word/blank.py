"""An empty Word file, ready to write in: its styles, page and settings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

from reportgen.document.model.drawing import PAGE_WIDTH
from reportgen.render import type_metrics
from reportgen.render.type_metrics import Metrics
from reportgen.render.word import house_style
from reportgen.render.word.styles import complete_styles, space_for_review, style_with_id
from reportgen.spec.word_template import PageSetup, WordTemplate

LANGUAGE = "en-GB"
_PAPER = {"a4": (11906, 16838), "letter": (12240, 15840)}
_W = nsdecls("w")


@dataclass(frozen=True)
class Look:
    style_ids: Mapping[str, str]
    page: PageSetup
    table_type: Metrics


def _set_language(file: Any, ids: Mapping[str, str]) -> None:
    """The text is British, whatever a template's own is."""
    styles = file.styles.element
    if not styles.xpath("w:docDefaults//w:lang"):
        normal = style_with_id(styles, ids["Normal"]).get_or_add_rPr()
        if not normal.xpath("w:lang"):
            later = ("w:eastAsianLayout", "w:specVanish", "w:oMath", "w:rPrChange")
            normal.insert_element_before(parse_xml(f"<w:lang {_W}/>"), *later)
    for language in (*styles.xpath(".//w:lang"), *file.settings.element.xpath("w:themeFontLang")):
        language.set(qn("w:val"), LANGUAGE)
    file.core_properties.language = LANGUAGE


def section_xml(page: PageSetup, line_numbers: bool) -> Any:
    orientation = "landscape" if page.width > page.height else "portrait"
    sides = ("top", "right", "bottom", "left", "header", "footer", "gutter")
    margins = " ".join(f'w:{side}="{getattr(page, side)}"' for side in sides)
    numbers = '<w:lnNumType w:countBy="1" w:restart="continuous"/>' if line_numbers else ""
    size = f'<w:pgSz w:w="{page.width}" w:h="{page.height}" w:orient="{orientation}"/>'
    return parse_xml(f"<w:sectPr {_W}>{size}<w:pgMar {margins}/>{numbers}</w:sectPr>")


def _own_page(paper: str, manuscript: bool) -> PageSetup:
    width, height = _PAPER[paper]
    side, end = (1440, 1440) if manuscript else (round(width - 20 * PAGE_WIDTH) // 2, 1247)
    return PageSetup(width, height, end, side, end, side)


def _bring_up_to_date(file: Any) -> None:
    """python-docx starts from a file of Word 2010's, with its second copy of the styles and its thumbnail."""
    for mode in file.settings.element.xpath('w:compat/w:compatSetting[@w:name="compatibilityMode"]'):
        mode.set(qn("w:val"), "15")
    for links in (file.part.rels, file.part.package.rels):
        for key, link in list(links.items()):
            if link.reltype.endswith(("/stylesWithEffects", "/thumbnail", "/customXml")):
                del links[key]


def blank_file(paper: str, template: WordTemplate | None, manuscript: bool) -> tuple[Any, Look]:
    """A `manuscript` is double-spaced and has line numbers, with or without a template."""
    file = docx.Document()
    _bring_up_to_date(file)
    if template:
        house_style.adopt(file, template)
    ids = complete_styles(file, manuscript, template is not None)
    if manuscript:
        space_for_review(file.styles.element, ids)
    _set_language(file, ids)
    page = template.page if template and template.page else _own_page(paper, manuscript)
    file.element.body.replace(file.element.body.sectPr, section_xml(page, line_numbers=manuscript))
    table_type = type_metrics.word_processor(house_style.type_size(file.styles.element, ids["Table Text"]))
    return file, Look(ids, page, table_type)
