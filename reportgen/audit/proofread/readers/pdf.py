"""The text of a PDF's pages, as one passage, since a sentence may run over a page."""

import io
import logging
import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.audit.proofread.passages import MAX_CHARACTERS, Manuscript, Passage, raised, refusal, tidied, too_much
from reportgen.audit.proofread.readers.margins import unnumbered, without_running_heads
from reportgen.errors import InputError

if TYPE_CHECKING:
    from pypdf import PdfReader

MAX_PAGES = 2_000
MAX_DRAWING_BYTES = 60_000_000  # of all pages once unpacked, pictures and fonts aside
MAX_PAGE_BYTES = 5_000_000
_UNPACKED = f"{MAX_PAGE_BYTES // 10**6} MB a page or {MAX_DRAWING_BYTES // 10**6} MB in all, once unpacked"


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # a damaged PDF can fail anywhere in the parser
        if type(error).__name__ == "LimitReachedError":  # which older versions of pypdf lack
            raise too_much(path, _UNPACKED) from None
        raise refusal(path, "is damaged, or is not a PDF", "export it again, or give the original") from None


def opened(content: bytes, path: Path) -> "PdfReader":
    from pypdf import PdfReader

    try:
        with refusing_damage(path):
            reader = PdfReader(io.BytesIO(content))
        if not reader.is_encrypted:
            return reader
    except InputError:
        if b"/Encrypt" not in content:  # some ciphers fail as the file is opened
            raise
    raise refusal(path, "is encrypted", "save a copy with no password or restrictions")


def read(reader: "PdfReader", path: Path) -> Manuscript:
    pages = page_texts(reader, path)
    blank = [str(number) for number, page in enumerate(pages, 1) if not page.strip()]
    if len(blank) == len(pages):
        raise refusal(path, "has no text, so it may be a scan", "give the file that it was made from, or run OCR on it")
    return Manuscript((joined(pages),), (f"pages with no text: {', '.join(blank)}",) if blank else ())


def joined(pages: list[str]) -> Passage:
    return Passage("".join(pages), "page {}", 1, tuple(accumulate(map(len, pages[:-1]))), loose=True)


def page_texts(reader: "PdfReader", path: Path) -> list[str]:
    with refusing_damage(path):
        if len(reader.pages) > MAX_PAGES:
            raise too_much(path, f"{MAX_PAGES:,} pages")
        # Unpacking is quick and parsing is slow, so every page is weighed before any is read.
        total, weights = 0, dict[int, int]()
        for page in reader.pages:
            contents = page.get_contents()
            weight = 0 if contents is None else _weight(contents.get_data(), page, weights)
            total += weight
            if weight > MAX_PAGE_BYTES or total > MAX_DRAWING_BYTES:
                raise too_much(path, _UNPACKED)
        pages, room = [], MAX_CHARACTERS
        for page in reader.pages:
            text = _text_of(page)
            if (room := room - len(text)) < 0:
                raise too_much(path, f"{MAX_CHARACTERS:,} characters")
            pages.append([line for line in map(str.strip, tidied(text).split("\n")) if line])
    return [_mended("\n".join(unnumbered(lines)) + "\n") for lines in without_running_heads(pages)]


def _text_of(page: Any) -> str:
    """pypdf runs together digits of different sizes, such as a limit and a reference's number."""
    pieces: list[tuple[str, float]] = []

    def note(piece: str, outer: list[float], inner: list[float], _font: object, size: float) -> None:
        pieces.append((piece, size * math.hypot(*outer[:2]) * math.hypot(*inner[:2])))

    text, parts, position, last_size = page.extract_text(visitor_text=note), [], 0, 0.0
    for piece, size in pieces:
        if piece and text.startswith(piece, position):  # a reusable part's text is reported twice
            shown, touches = piece, position and not text[position - 1].isspace()
            if touches and size < 0.85 * last_size and re.fullmatch(r"[0-9,−–-]{1,12}\s*", piece):
                shown = raised(piece.rstrip()) + piece[len(piece.rstrip()) :]
            elif touches and piece[0].isdigit() and text[position - 1].isdigit() and abs(size - last_size) > 0.1:
                shown = f" {piece}"
            parts.append(shown)
            position, last_size = position + len(piece), size if piece.strip() else last_size
    # A bullet may be drawn after its item's first line, and so fall inside a figure.
    return re.sub(r"•\s?", "", "".join([*parts, text[position:]]))


def _weight(drawing: bytes, owner: Any, weights: dict[int, int]) -> int:
    """Its size, with that of a reusable part added each time that it is drawn."""
    weight = len(drawing)
    if weight > MAX_PAGE_BYTES or "/Resources" not in owner or "/XObject" not in owner["/Resources"]:
        return weight
    parts = owner["/Resources"]["/XObject"]
    for raw, uses in Counter(re.findall(rb"(/[^\s/]{1,127})\s+Do\b", drawing)).items():
        part = parts[name] if (name := raw.decode("latin-1")) in parts else None
        if part is not None and part.get("/Subtype") == "/Form" and weight <= MAX_PAGE_BYTES:
            if id(part) not in weights:
                weights[id(part)] = 0  # in case it draws itself
                weights[id(part)] = _weight(part.get_data(), part, weights)
            weight += uses * weights[id(part)]
    return weight


def _mended(text: str) -> str:
    text = re.sub(r"(?<=[a-z])-\n(?=[a-z])", "", text)
    # TeX sets a formula's decimal point apart from its digits.
    return re.sub(r"(?<![0-9.·,/])([0-9]{1,2}) (?=\.[0-9])", r"\1", text)
