"""Choosing a legacy encoding for text that is not Unicode."""

import re
from collections.abc import Iterable

from reportgen.sources.values import fold

CODE_PAGES = (
    *(f"cp{number}" for number in (1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 874, 932, 949, 950, 850, 437)),
    "gb18030",
    "mac_roman",
    "latin-1",
)


def choose_code_page(sample: bytes, spec_words: Iterable[str]) -> tuple[str, bool]:
    """A code page for whole lines of a file, and whether the spec's own words confirmed it."""
    as_unicode = fold(sample.decode("utf-8", "replace"))
    words = {fold(word) for word in spec_words if not word.isascii()}
    strays = as_unicode.count("\ufffd")
    if any(word in as_unicode for word in words) or sum(not c.isascii() for c in as_unicode) > 3 * strays:
        return "utf-8", True  # with stray bytes, which are refused if they turn up in a column that is used
    readings = {}
    for page in CODE_PAGES:
        try:
            readings[page] = fold(sample.decode(page))
        except UnicodeDecodeError:
            continue
    hits = {page: sum(word in text for word in words) for page, text in readings.items()}
    best = max(hits, key=hits.__getitem__)
    if hits[best]:
        return best, True
    # Detection is poor on a few accents, but good on the long runs of high bytes that other scripts make.
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if detected := from_bytes(sample, cp_isolation=list(readings)).best():
            return detected.encoding, False
    return best, False
