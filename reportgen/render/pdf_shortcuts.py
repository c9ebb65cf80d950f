"""Work that WeasyPrint can be spared without any change to the pages."""

import copy
import functools
import re
from collections.abc import Callable, Iterable
from typing import Any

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


def _measured_once(split_first_line: Callable[..., Any]) -> Callable[..., Any]:
    """Half the text of the tables has been set before, in the same style and width."""

    @functools.wraps(split_first_line)
    def split(text: str, style: Any, context: Any, *room: Any, **options: Any) -> Any:
        known, key = vars(style).setdefault("known_lines", {}), (text, *room, *options.items())
        if key not in known:
            known[key] = split_first_line(text, style, context, *room, **options)
        layout, *measures = known[key]
        return copy.copy(layout), *measures  # drawing changes it

    return split


def _kept_with_the_style(strut: Callable[[Any], Any]) -> Callable[[Any], Any]:
    @functools.wraps(strut)
    def line_height_and_baseline(style: Any) -> Any:
        if not hasattr(style, "known_strut"):
            style.known_strut = strut(style)
        return style.known_strut

    return line_height_and_baseline


@functools.cache
def install() -> None:
    import weasyprint
    from tinyhtml5 import inputstream

    inputstream.characters_until_regex = _RunPatterns()
    if weasyprint.__version__.partition(".")[0] != TESTED_RELEASE:
        return  # another release may be arranged otherwise, and is only slower without these
    from weasyprint.layout import inline, page

    set_page = page.remake_page

    @functools.wraps(set_page)
    def set_page_once(index: int, context: Any, *arguments: Any) -> Any:
        _fill_known_page_numbers(context.target_collector)
        return set_page(index, context, *arguments)

    page.remake_page = set_page_once
    inline.split_first_line = _measured_once(inline.split_first_line)
    inline.strut = _kept_with_the_style(inline.strut)
