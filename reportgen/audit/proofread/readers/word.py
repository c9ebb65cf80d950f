"""A Word document as it would read with every tracked change accepted."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from lxml import etree

from reportgen.audit.proofread.passages import (
    MAX_CHARACTERS,
    Manuscript,
    Passage,
    raised,
    refusal,
    tidied,
    too_much,
)
from reportgen.audit.proofread.readers.tables import Cell, table_passages
from reportgen.errors import quoted

MAX_PART_BYTES = 50_000_000
Element = Any
# Fallback repeats a text box for older versions of Word.
_GONE = ("del", "moveFrom", "Fallback", "pPr", "rPr")
_CHARACTERS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOLS = {"2D": "−", "3C": "<", "3D": "=", "3E": ">", "A3": "≤", "B3": "≥", "B4": "×", "A5": "∞", "D7": "·"}
_DAMAGED = (zipfile.BadZipFile, zlib.error, etree.LxmlError, LookupError, ValueError, EOFError, RuntimeError, OSError)


def read(content: bytes, path: Path) -> Manuscript:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(path, "has a password, or is an old .doc file", "save it from Word as a .docx with no password")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            links = _part(package, "_rels/.rels", path)
            main = [
                link.get("Target").lstrip("/") for link in links if link.get("Type", "").endswith("/officeDocument")
            ]
            document = _part(package, main[0], path)
            if _name(document) != "document":
                raise ValueError("another kind of Office file")
            passages = list(_Story("paragraph").passages(document))
            for kind in ("footnote", "endnote"):
                if (name := posixpath.join(posixpath.dirname(main[0]), f"{kind}s.xml")) in package.namelist():
                    passages += _Story(f"{kind}s, paragraph").passages(_part(package, name, path))
    except _DAMAGED:
        raise refusal(path, "is damaged, or is not a Word document", "open it in Word and save it as .docx") from None
    if sum(len(passage.text) for passage in passages) > MAX_CHARACTERS:
        raise too_much(path, f"{MAX_CHARACTERS:,} characters")
    pictures = sum(1 for _ in document.iter("{*}blip", "{*}OLEObject", "{*}chart", "{*}altChunk"))
    return Manuscript(tuple(passages), (f"pictures and embedded objects: {pictures:,}",) if pictures else ())


def _part(package: zipfile.ZipFile, name: str, path: Path) -> Element:
    with package.open(name) as file:
        content = file.read(MAX_PART_BYTES + 1)
    if len(content) > MAX_PART_BYTES:
        raise too_much(path, f"{MAX_PART_BYTES // 10**6} MB of text and markup once unpacked")
    root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True))
    if root.getroottree().docinfo.doctype:
        raise ValueError("Word declares no entities")
    return root


def _name(element: Element) -> str:
    """Without its namespace, which differs in Strict Open XML."""
    return str(element.tag).rpartition("}")[2]


def _setting(element: Element, path: str, attribute: str = "val") -> str | None:
    """None if it is not set, and empty if it is set with no value."""
    found = element.find("/".join(f"{{*}}{step}" for step in path.split("/"))) if path else element
    return None if found is None else next((v for k, v in found.items() if k.endswith(f"}}{attribute}")), "")


def _within(element: Element, *names: str) -> Iterator[Element]:
    """The outermost elements with these names, through wrappers such as insertions and content controls."""
    for child in element:
        if _name(child) in names:
            yield child
        elif _name(child) not in _GONE:
            yield from _within(child, *names)


def _run(run: Element) -> str:
    if _setting(run, "rPr/vanish") in ("", "1", "true", "on"):
        return ""
    parts = []
    for child in run:
        if _name(child) == "sym":
            parts.append(_SYMBOLS.get((_setting(child, "", "char") or "")[-2:].upper(), "?"))
        else:
            parts.append(child.text or "" if _name(child) == "t" else _CHARACTERS.get(_name(child), ""))
    return "".join(parts)


def _text(paragraph: Element) -> str:
    parts = []
    for above, runs in groupby(_within(paragraph, "r"), lambda run: _setting(run, "rPr/vertAlign") == "superscript"):
        text = "".join(map(_run, runs))
        parts.append(raised(text) if above else text)
    # A paragraph whose mark is deleted runs on into the next.
    runs_on = any(_setting(paragraph, f"pPr/rPr/{change}") is not None for change in ("del", "moveFrom"))
    return "".join(parts) + ("" if runs_on else "\n")


class _Story:
    """The body or the notes. Word stores no pages, so places are counted, and named by the heading above."""

    def __init__(self, unit: str) -> None:
        self._unit, self._paragraphs, self._tables, self._heading, self._last = unit, 0, 0, "", ""

    def passages(self, parent: Element) -> Iterator[Passage]:
        pending: list[str] = []
        for block in _within(parent, "p", "tbl"):
            if _name(block) == "p":
                pending.append(_text(block))
            if _name(block) == "tbl" or pending[-1].endswith("\n"):
                yield from self._paragraph("".join(pending), _setting(block, "pPr/pStyle") or "")
                pending = []
            if _name(block) == "tbl":
                yield from self._table(block)
            else:
                for box in _within(block, "txbxContent"):
                    yield from self.passages(box)
        yield from self._paragraph("".join(pending), "")

    def _paragraph(self, text: str, style: str) -> Iterator[Passage]:
        if text := tidied(text).strip():
            self._paragraphs += 1
            self._last = text
            if style.lower().startswith("heading"):
                self._heading = f", under {quoted(text)}"
            yield Passage(text, f"{self._unit} {self._paragraphs}{self._heading}")

    def _table(self, table: Element) -> Iterator[Passage]:
        self._tables += 1
        titled = re.match(r"(?i)(?:supplementary\s|e)?table\s[A-Z]?[0-9]{1,3}", self._last)
        name, caption = (titled[0], self._last) if titled else (f"table {self._tables} of the file", "")
        self._last = ""
        rows, nested = [], []
        kept = (row for row in _within(table, "tr") if _setting(row, "trPr/del") is None)
        for number, row in enumerate(kept, 1):
            skipped = int(_setting(row, "trPr/gridBefore") or 0)
            cells = [Cell("", "", skipped)] if skipped else []
            for column, cell in enumerate(_within(row, "tc"), 1):
                blocks = list(_within(cell, "p", "tbl")) if _setting(cell, "tcPr/cellDel") is None else []
                nested += [block for block in blocks if _name(block) == "tbl"]
                text = "".join(_text(block) for block in blocks if _name(block) == "p")
                span = int(_setting(cell, "tcPr/gridSpan") or 1)
                cells.append(Cell(text, f"{name}, row {number}, column {column}", span))
            rows.append(cells)
        yield from table_passages(rows, caption)
        for inner in nested:
            yield from self._table(inner)
