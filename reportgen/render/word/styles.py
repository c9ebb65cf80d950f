"""The paragraph styles of the Word files."""

from collections.abc import Mapping
from typing import Any, NamedTuple
from xml.sax.saxutils import quoteattr

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

from reportgen.document.model.drawing import ACCENT, INK, MUTED

_SERIF, _SANS = "Times New Roman", "Arial"  # every word processor has these, or twins of the same widths
_SINGLE, _DOUBLE = 240, 480
_W = nsdecls("w")


class _Style(NamedTuple):
    family: str
    size: float
    before: int
    after: int
    colour: str = INK
    bold: bool = False
    manuscript_size: float = 12


# By the names that Word stores, which are the same in every language.
_STYLES = {
    "Normal": _Style(_SERIF, 11, 0, 6),
    "Title": _Style(_SERIF, 21, 0, 6, bold=True, manuscript_size=16),
    "Subtitle": _Style(_SANS, 10, 0, 4, MUTED),
    "heading 1": _Style(_SANS, 13, 16, 4, ACCENT, bold=True, manuscript_size=14),
    "heading 2": _Style(_SANS, 10.5, 11, 3, bold=True),
    "heading 3": _Style(_SANS, 10, 8, 2, MUTED, bold=True),
    "caption": _Style(_SANS, 9, 8, 4),
    "List Bullet": _Style(_SERIF, 11, 0, 3),
    "Bibliography": _Style(_SERIF, 9.5, 0, 2),
    "Table Text": _Style(_SANS, 8, 1, 1, manuscript_size=9),
    "Table Note": _Style(_SANS, 8, 3, 8, MUTED, manuscript_size=9),
    "footer": _Style(_SANS, 9, 0, 0, MUTED, manuscript_size=10),
}
_ALWAYS_SINGLE = ("Table Text", "Table Note", "footer")


def _new_bullets(numbering: Any) -> int:
    """Adds a list with bullets, and returns its number."""
    taken = numbering.xpath("w:abstractNum/@w:abstractNumId | w:num/@w:numId")
    key = 1 + max((int(number) for number in taken if number.isdecimal()), default=0)
    level = '<w:numFmt w:val="bullet"/><w:lvlText w:val="•"/><w:pPr><w:ind w:left="360" w:hanging="360"/></w:pPr>'
    abstract = f'<w:abstractNum {_W} w:abstractNumId="{key}"><w:lvl w:ilvl="0">{level}</w:lvl></w:abstractNum>'
    place = len(numbering.findall(qn("w:abstractNum")))  # the schema puts every abstractNum before the first num
    numbering.insert(place, parse_xml(f'<w:num {_W} w:numId="{key}"><w:abstractNumId w:val="{key}"/></w:num>'))
    numbering.insert(place, parse_xml(abstract))
    return key


def _paragraph_format(file: Any, name: str) -> str:
    style = _STYLES[name]
    line = 264 if name in ("Normal", "List Bullet") else _SINGLE
    before, after = 20 * style.before, 20 * style.after
    spacing = f'<w:spacing w:before="{before}" w:after="{after}" w:line="{line}" w:lineRule="auto"/>'
    if name.startswith("heading"):
        return f'<w:keepNext/><w:keepLines/>{spacing}<w:outlineLvl w:val="{int(name[-1]) - 1}"/>'
    if name == "List Bullet":
        return f'<w:numPr><w:numId w:val="{_new_bullets(file.part.numbering_part.element)}"/></w:numPr>{spacing}'
    if name in _ALWAYS_SINGLE:  # these must not inherit the indents of a template's paragraphs
        whole = "<w:keepLines/><w:suppressLineNumbers/>" if name == "Table Note" else ""
        return f'{whole}<w:suppressAutoHyphens/>{spacing}<w:ind w:left="0" w:right="0" w:firstLine="0"/>'
    return f"<w:widowControl/>{spacing}"


def _run_format(name: str, manuscript: bool, inherits: bool) -> str:
    """Beside a template's own styles, ours inherit its family and colour."""
    style = _STYLES[name]
    family, colour = (_SERIF, "000000") if manuscript else (style.family, style.colour[1:].upper())
    weight = "<w:b/>" if style.bold else ""
    size = f'<w:sz w:val="{round(2 * (style.manuscript_size if manuscript else style.size))}"/>'
    if inherits:
        return weight if name in ("Normal", "List Bullet") else weight + size
    fonts = f'<w:rFonts w:ascii="{family}" w:hAnsi="{family}" w:cs="{family}"/>'
    return f'{fonts}{weight}<w:color w:val="{colour}"/>{size}'


def complete_styles(file: Any, manuscript: bool, from_template: bool) -> dict[str, str]:
    """Defines each style that the report uses, unless the template does. Returns their ids."""
    styles, ids = file.styles.element, dict[str, str]()
    present = {"".join(s.xpath("w:name/@w:val")).lower(): s for s in styles.xpath("w:style[@w:styleId]")}
    for name in _STYLES:
        existing = present.get(name.lower())
        if existing is not None and from_template and existing.get(qn("w:type"), "paragraph") == "paragraph":
            ids[name] = existing.get(qn("w:styleId"))
            continue
        if existing is not None:
            styles.remove(existing)
        ids[name] = name.title().replace(" ", "")
        while ids[name] in styles.xpath("w:style/@w:styleId"):
            ids[name] += "1"
        if name == "Normal":
            default, links = ' w:default="1"', ""
        else:
            normal = quoteattr(ids["Normal"])
            default, links = "", f"<w:basedOn w:val={normal}/>"
            links += f"<w:next w:val={normal}/>" if _STYLES[name].bold else ""
        xml = (
            f'<w:style {_W} w:type="paragraph"{default} w:styleId="{ids[name]}"><w:name w:val="{name}"/>{links}'
            f"<w:qFormat/><w:pPr>{_paragraph_format(file, name)}</w:pPr>"
            f"<w:rPr>{_run_format(name, manuscript, from_template)}</w:rPr></w:style>"
        )
        styles.append(parse_xml(xml))
    return ids


def style_with_id(styles: Any, style_id: str) -> Any:
    return next(style for style in styles.findall(qn("w:style")) if style.get(qn("w:styleId")) == style_id)


def space_for_review(styles: Any, ids: Mapping[str, str]) -> None:
    for name, style_id in ids.items():
        spacing = style_with_id(styles, style_id).get_or_add_pPr().get_or_add_spacing()
        spacing.set(qn("w:line"), str(_SINGLE if name in _ALWAYS_SINGLE else _DOUBLE))
        spacing.set(qn("w:lineRule"), "auto")
