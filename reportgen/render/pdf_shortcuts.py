"""Work that WeasyPrint can be spared without any change to the pages."""

import contextlib
import copy
import functools
import re
from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import IO, Any
from xml.etree import ElementTree

from reportgen.render import pdf_memos
from reportgen.render.print_markup import XML_DECLARATION

TESTED_RELEASE = "70"  # of WeasyPrint
_NOTE_PARTS = ("footnote-call", "footnote-marker", "note-call", "note-marker", "note-callback")
_MAKES_NOTES = re.compile(r"(float|position)\s*:[^;}]*note", re.IGNORECASE)  # as custom CSS may


def _without_note_rules(sheet: Any) -> Any:
    """WeasyPrint's own sheet styles five footnote parts and a list marker for every element, a tenth of the layout."""
    sheet = copy.copy(sheet)
    matcher = sheet.matcher = copy.copy(sheet.matcher)
    markers = [entry for entry in matcher.other_selectors if "marker" in entry]
    by_tag = matcher.lower_local_name_selectors
    matcher.lower_local_name_selectors = by_tag | {"li": [*by_tag.get("li", ()), *markers]}
    matcher.other_selectors = [
        entry for entry in matcher.other_selectors if not any(part in (*_NOTE_PARTS, "marker") for part in entry)
    ]
    return sheet


class _RunPatterns(dict[Any, re.Pattern[str]]):
    """tinyhtml5 files each pattern that it builds under the wrong key, and so builds it again for every tag."""

    def __missing__(self, key: tuple[Iterable[str], bool]) -> re.Pattern[str]:
        characters, is_run_of_them = key
        self[key] = re.compile(f"[{'' if is_run_of_them else '^'}{re.escape(''.join(characters))}]+")
        return self[key]


def needed_rules(sheets: list[Any], html: str) -> list[Any]:
    """What this page needs of WeasyPrint's own style sheets."""
    return sheets if _MAKES_NOTES.search(html) else list(map(_without_note_rules, sheets))


def _fill_known_page_numbers(collector: Any) -> None:
    """WeasyPrint fills in the checklist's page numbers only after setting its pages, and then sets them twice more."""
    for (box, _), reference in collector.counter_lookup_items.items():
        if box.element.get("class") != "place" or reference.page_maker_index is not None:
            continue
        anchor = box.element.get("href", "").removeprefix("#")
        target = collector.target_lookup_items.get(anchor)
        if reference.missing_counters and target and target.page_maker_index is not None:
            reference.parse_again()
            reference.missing_counters, reference.missing_target_counters = [], {anchor: ["page"]}


def _with_known_page_numbers(remake_page: Callable[..., Any]) -> Callable[..., Any]:
    def set_page(index: int, context: Any, *arguments: Any) -> Any:
        _fill_known_page_numbers(context.target_collector)
        return remake_page(index, context, *arguments)

    return set_page


def _with_xml_parser(parse: Callable[..., Any]) -> Callable[..., Any]:
    """The parser for XML is compiled, and that for HTML is not."""

    def parsed(file: IO[Any], **options: Any) -> Any:
        source = file.read()
        if isinstance(source, str) and source.startswith(XML_DECLARATION):
            with contextlib.suppress(ElementTree.ParseError):  # at a control character, which HTML allows
                return ElementTree.fromstring(source)
        return parse(source, **options)

    return parsed


@functools.cache
def install() -> list[tuple[Any, str, Any]]:
    """Returns each module, name and function that it replaced."""
    import weasyprint
    from tinyhtml5 import inputstream

    inputstream.characters_until_regex = _RunPatterns()
    if weasyprint.__version__.partition(".")[0] != TESTED_RELEASE:
        return []  # another release may be arranged otherwise, and is only slower without these
    from weasyprint import draw
    from weasyprint.layout import inline, page

    wrappers: list[tuple[Any, str, Callable[[Any], Any]]] = [
        (weasyprint, "tinyhtml5", lambda module: SimpleNamespace(parse=_with_xml_parser(module.parse))),
        (page, "remake_page", _with_known_page_numbers),
        (inline, "split_first_line", pdf_memos.lines),
        (inline, "strut", pdf_memos.struts),
        (draw, "draw_text", pdf_memos.glyphs),
    ]
    replaced = [(module, name, getattr(module, name)) for module, name, _ in wrappers]
    for module, name, wrap in wrappers:
        setattr(module, name, wrap(getattr(module, name)))
    return replaced
