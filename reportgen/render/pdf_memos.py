"""Wrappers that let WeasyPrint do once what it would do again for every like cell of a table.

Like cells share one style object, which holds what is known about them and ends with the document.
"""

import copy
from collections.abc import Callable
from typing import Any


def _known(style: Any, kind: str) -> dict[Any, Any]:
    known: dict[Any, Any] = vars(style).setdefault(f"known_{kind}", {})
    return known


def lines(split_first_line: Callable[..., Any]) -> Callable[..., Any]:
    def split(text: str, style: Any, context: Any, *room: Any, **options: Any) -> Any:
        known, key = _known(style, "lines"), (text, *room, *options.items())
        if key not in known:
            known[key] = split_first_line(text, style, context, *room, **options)
        layout, *measures = known[key]
        return copy.copy(layout), *measures  # drawing changes it

    return split


def struts(strut: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def line_height_and_baseline(style: Any) -> Any:
        if not hasattr(style, "known_strut"):
            style.known_strut = strut(style)
        return style.known_strut

    return line_height_and_baseline


class _Recorder:
    """Stands in for the page's stream, and keeps the calls that show glyphs."""

    def __init__(self, stream: Any) -> None:
        self._stream, self.calls = stream, list[tuple[str, tuple[Any, ...]]]()

    def __getattr__(self, name: str) -> Any:
        if name in ("set_font_size", "show_text", "set_text_rise"):
            return lambda *arguments: self.calls.append((name, arguments))
        return (lambda *_: None) if name == "set_text_matrix" else getattr(self._stream, name)


def _is_plain(box: Any) -> bool:
    """Seen, and with no line through or under it."""
    is_drawn = box.style["visibility"] == "visible" and box.style["font_size"] >= 1 and box.text.strip()
    return bool(is_drawn and box.style["text_decoration_line"] == "none")


def glyphs(draw_text: Callable[..., None]) -> Callable[..., None]:
    from weasyprint.draw.text import draw_first_line
    from weasyprint.matrix import Matrix

    def draw(stream: Any, box: Any, offset: float, overflow: str, ellipsis: Any) -> None:
        if (overflow, ellipsis) != ("clip", "none") or not _is_plain(box):
            return draw_text(stream, box, offset, overflow, ellipsis)
        layout, known = box.pango_layout, _known(box.style, "glyphs")
        if (key := (layout.text, layout.justification_spacing)) not in known:
            layout.reactivate(box.style)
            has_pictures = draw_first_line(recorder := _Recorder(stream), box, overflow, ellipsis, Matrix())
            layout.deactivate()
            if has_pictures:  # of emoji
                return draw_text(stream, box, offset, overflow, ellipsis)
            known[key] = recorder.calls
        stream.set_color(box.style["color"])
        stream.begin_text()
        stream.set_text_matrix(1, 0, 0, -1, box.position_x, box.position_y + box.baseline)
        for name, arguments in known[key]:
            getattr(stream, name)(*arguments)
        stream.end_text()
        return None

    return draw
