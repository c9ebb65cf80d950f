"""Inline text as Word's runs, with the fields that keep captions and cross-references in step."""

import zlib
from collections.abc import Collection
from xml.sax.saxutils import escape

from reportgen.document.model.text import BOLD, CODE, ITALIC, LINE_BREAK, LINK, SUPER, UNBROKEN, bold, spans

_PROPERTIES = {  # in the order that the schema requires
    CODE: '<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>',
    BOLD: "<w:b/>",
    ITALIC: "<w:i/>",
}


def field(instruction: str, shown: str) -> str:
    """`shown` is the runs that stand until Word updates the field."""
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>' for kind in ("begin", "separate", "end"))
    return f'{begin}<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>{separate}{shown}{end}'


def _bookmark_id(number: str) -> int:
    """It follows from the number alone, so that a reference can be written before its caption."""
    return zlib.crc32(number.encode()) % 10**9


def runs(text: str, captions: Collection[str] = (), half_points: int | None = None) -> str:
    """A reference to one of `captions` becomes a field. One to another file stays text, safe from updates."""
    parts = []
    for span in spans(text):
        properties = [xml for mark, xml in _PROPERTIES.items() if mark in span.marks]
        if half_points:
            properties.append(f'<w:sz w:val="{half_points}"/>')
        if SUPER in span.marks:
            properties.append('<w:vertAlign w:val="superscript"/>')
        content = span.text.replace(" ", "\u00a0") if UNBROKEN in span.marks else span.text
        lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in content.split(LINE_BREAK))
        run = f"<w:r><w:rPr>{''.join(properties)}</w:rPr>{'<w:br/>'.join(lines)}</w:r>"
        if LINK in span.marks and span.text in captions:
            run = field(rf"REF _Ref{_bookmark_id(span.text):09} \h \* MERGEFORMAT", run)
        parts.append(run)
    return "".join(parts)


def caption_label(number: str) -> str:
    """A caption's number under a bookmark. The supplement counts apart, as the label Table S does in Word."""
    label = number.rstrip("0123456789")
    sequence = label.strip().replace(" ", "_")
    counter = field(rf"SEQ {sequence} \* ARABIC", runs(bold(number.removeprefix(label))))
    key = _bookmark_id(number)
    start, end = f'<w:bookmarkStart w:id="{key}" w:name="_Ref{key:09}"/>', f'<w:bookmarkEnd w:id="{key}"/>'
    return start + runs(bold(label)) + counter + end
