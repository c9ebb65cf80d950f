"""Changes to the page that only WeasyPrint needs."""

import re
import unicodedata
from dataclasses import replace
from html import escape

from reportgen.document.model.drawing import Drawing, Label
from reportgen.render.svg import FONT_STACK, svg

_SPACE_BEFORE_TAG = re.compile(r"(?<=[^\s>]) (?=<(?:span|a|b|i|code|sup)[ >]|</(?:b|i|code)>)")
_TABLE_ANCHOR = re.compile(r'(<div class="table[^"]*")( id="[^"]*")(>\s*<div[^>]*>\s*<table[^>]*>\s*<caption)')
_OWN_STYLE = re.compile(r'<(table|t[hd]|div)(?: class="([^"]*)")?([^<>]*?) style="([^";]*)"')
_EMPTY_ELEMENT = re.compile(r"<(?:meta|col|br)(?: [^<>]*)?(?=>)")
XML_DECLARATION = '<?xml version="1.0"?>'
_BASELINE = 0.84  # of the bundled sans, from the top of a line one em high


def with_spaces_apart(source: str) -> str:
    """Gives a box of its own to the space that ends a run of text.

    Where that space alone overflows the line, WeasyPrint breaks the run after its first word.
    """
    return _SPACE_BEFORE_TAG.sub("<span> </span>", source)


def with_styles_shared(source: str) -> str:
    """Takes ids and inline styles off the tables, which saves a tenth of the layout.

    WeasyPrint works out one style for all like elements, except within one that has either.
    """
    classes: dict[str, str] = {}

    def as_class(found: re.Match[str]) -> str:
        tag, own, attributes, style = found.groups(default="")
        name = classes.setdefault(style, f"own-{len(classes)}")
        return f'<{tag} class="{own} {name}"{attributes}'

    source = _OWN_STYLE.sub(as_class, _TABLE_ANCHOR.sub(r"\1\3\2", source))
    rules = "".join(f".{name} {{ {style} !important }}" for style, name in classes.items())
    return source.replace("</style>", f"{rules}</style>", 1)


def as_xml(source: str) -> str:
    """The page of our own templates as XML, which is quicker to read. It is still HTML too."""
    source = source.replace("<style>", "<style>/*<![CDATA[*/", 1).replace("</style>", "/*]]>*/</style>", 1)
    source = source.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ')
    return XML_DECLARATION + _EMPTY_ELEMENT.sub(r"\g<0>/", source)


def _needs_shaping(text: str) -> bool:
    """Whether letters run from right to left, join or combine."""
    return any(unicodedata.bidirectional(c) in ("R", "AL") or unicodedata.category(c).startswith("M") for c in text)


def _as_html(label: Label, width: float) -> str:
    left, align = {
        "start": (label.x, "left"),
        "middle": (label.x - width / 2, "center"),
        "end": (label.x - width, "right"),
    }[label.anchor]
    place = f"position: absolute; left: {left:.2f}pt; top: {label.y - _BASELINE * label.size:.2f}pt; width: {width:g}pt"
    font = f"font: {'bold' if label.bold else 'normal'} {label.size}pt/1 {FONT_STACK}; color: {label.colour}"
    return f'<div style="{place}; {font}; text-align: {align}; white-space: nowrap">{escape(label.text)}</div>'


def with_shaped_labels(drawing: Drawing, description: str) -> str | None:
    """The drawing with some labels laid over it as HTML, or None if it has none that needs to be.

    WeasyPrint sets an SVG's text one letter at a time from the left, which reverses Hebrew and unjoins Arabic.
    """
    shaped = [mark for mark in drawing.marks if isinstance(mark, Label) and _needs_shaping(mark.text)]
    if not shaped:
        return None
    rest = replace(drawing, marks=tuple(mark for mark in drawing.marks if mark not in shaped))
    labels = "".join(_as_html(label, drawing.width) for label in shaped)
    return f'<div style="position: relative">{svg(rest, description)}{labels}</div>'
