"""Inline text as Word's runs, with the fields that keep captions and cross-references in step."""

import zlib
from collections.abc import Collection
from xml.sax.saxutils import escape

from reportgen.document.model.text import BOLD, CODE, ITALIC, LINE_BREAK, SUPER, UNBROKEN, bold, spans

_PROPERTIES = {  # in the order that the schema requires
    CODE: '<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>',
    BOLD: "<w:b/>",
    ITALIC: "<w:i/>",
}


def field(instruction: str, shown: str, properties: str = "") -> str:
    """`shown` stands until the field is updated, when it takes the `properties` of the field's own runs."""
    begin, separate, end = (f'<w:fldChar w:fldCharType="{kind}"/>' for kind in ("begin", "separate", "end"))
    code = f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>'
    return "".join(_run(part, properties) for part in (begin, code, separate, _text(shown), end))


def _run(content: str, properties: str) -> str:
    return f"<w:r><w:rPr>{properties}</w:rPr>{content}</w:r>"


def _text(text: str) -> str:
    return "<w:br/>".join(f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in text.split(LINE_BREAK))


def _bookmark_id(number: str, counter_only: bool) -> int:
    """It follows from the number alone, so that a reference can be written before its caption."""
    return zlib.crc32(f"{number}{'#' * counter_only}".encode()) % 10**9


def _bookmarked(content: str, key: int) -> str:
    return f'<w:bookmarkStart w:id="{key}" w:name="_Ref{key:09}"/>{content}<w:bookmarkEnd w:id="{key}"/>'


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
        if span.target in captions:
            key = _bookmark_id(span.target, counter_only=span.text != span.target)
            instruction = rf"REF _Ref{key:09} \h \* MERGEFORMAT"
            parts.append(field(instruction, content, "".join(properties)))
        else:
            parts.append(_run(_text(content), "".join(properties)))
    return "".join(parts)


def caption_label(number: str) -> str:
    """A caption's number, bookmarked with and without its word. The supplement's labels count apart."""
    label, kind = number.rstrip("0123456789"), number.split()[0] + " "
    sequence = label.strip().replace(" ", "_")
    counter = field(rf"SEQ {sequence} \* ARABIC", number.removeprefix(label), _PROPERTIES[BOLD])
    short = _bookmarked(runs(bold(label.removeprefix(kind))) + counter, _bookmark_id(number, counter_only=True))
    return _bookmarked(runs(bold(kind)) + short, _bookmark_id(number, counter_only=False))
