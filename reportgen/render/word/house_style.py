"""Taking the styles of `word_template` into a new file."""

from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsmap, qn
from lxml import etree

from reportgen.spec.word_template import WordTemplate, unusable

# Pictures, as bullets or fills, lie in parts of the template that are left behind, or outside it.
_LEFT_BEHIND = etree.XPath(
    "//w:numPicBullet | //w:lvlPicBulletId | //*[@r:*][not(ancestor::w:numPicBullet)]", namespaces=nsmap
)

_PLAIN_SIZE = 10.0  # what Word takes when no style gives a size


def _self_contained(template: WordTemplate, part: bytes) -> Any:
    try:
        root = parse_xml(part)
    except etree.XMLSyntaxError:
        raise unusable(template.path, "it is damaged") from None
    for element in _LEFT_BEHIND(root):
        if element is not root:
            element.getparent().remove(element)
    return root


def adopt(file: Any, template: WordTemplate) -> None:
    """Replaces the styles, and the numbering and theme that they draw on."""
    file.part.part_related_by(RELATIONSHIP_TYPE.STYLES)._element = _self_contained(template, template.styles)
    if template.numbering:
        file.part.numbering_part._element = _self_contained(template, template.numbering)
    if template.theme:
        theme = _self_contained(template, template.theme)
        file.part.part_related_by(RELATIONSHIP_TYPE.THEME)._blob = etree.tostring(
            theme, encoding="UTF-8", standalone=True
        )


def type_size(styles: Any, style_id: str) -> float:
    """In points, as the style has or inherits it."""
    by_id = {style.get(qn("w:styleId")): style for style in styles.findall(qn("w:style"))}
    chain = []
    while (style := by_id.pop(style_id, None)) is not None:  # popped, so that a circle of styles ends
        chain += style.xpath("w:rPr")
        style_id = "".join(style.xpath("w:basedOn/@w:val"))
    chain += styles.xpath("w:docDefaults/w:rPrDefault/w:rPr")
    sizes = [found for properties in chain for found in properties.xpath("w:sz/@w:val")]
    return int(sizes[0]) / 2 if sizes and sizes[0].isdecimal() and int(sizes[0]) else _PLAIN_SIZE
