"""Markdown, with pipe tables. Fenced code and comments are not part of the manuscript."""

import html
import re
from collections.abc import Sequence

from markdown_it import MarkdownIt
from markdown_it.token import Token

from reportgen.audit.proofread.passages import Manuscript, Passage, raised, tidied
from reportgen.audit.proofread.readers.tables import Cell, table_passages

_SUPERSCRIPT = re.compile(r"<sup>([^<]{0,40})</sup>|\^\{([^{}]{1,8})\}|\^([^\s^]{1,20})\^")
_TAG = re.compile(r"</?[A-Za-z][^<>]{0,500}>")
_MATHS = {"$": "", r"\times": "×", r"\leq": "≤", r"\geq": "≥", r"\cdot": "·", "---": "—", "--": "–"}


def read(text: str) -> Manuscript:
    passages: list[Passage] = []
    rows: list[list[Cell]] | None = None
    line, caption = 1, ""
    for token in MarkdownIt("commonmark").enable("table").parse(text):
        line = token.map[0] + 1 if token.map else line
        if token.type == "table_open":
            rows, caption = [], passages[-1].text if passages else ""
        elif token.type == "tr_open" and rows is not None:
            rows.append([])
        elif token.type == "table_close" and rows is not None:
            passages += table_passages(rows, caption if caption.startswith("Table") else "")
            rows = None
        elif token.type == "inline" and rows:
            rows[-1].append(Cell(_plain(_source(token.children or ())), f"line {line}, column {len(rows[-1]) + 1}"))
        elif token.type == "inline":
            # Pandoc's other kinds of table come as paragraphs.
            ruled = bool(re.search(r"-{4}|\S {2,40}[0-9]|\|", token.content))
            passages.append(Passage(_plain(_source(token.children or ())), "line {}", line, loose=ruled))
        elif token.type in ("html_block", "code_block"):
            passages.append(Passage(_plain(html.unescape(_uncommented(token.content))), "line {}", line, loose=True))
    return Manuscript(tuple(passages))


def _source(tokens: Sequence[Token]) -> str:
    parts = []
    for token in tokens:
        if token.children:
            parts.append(_source(token.children))
        elif token.type.endswith("break"):
            parts.append("\n")
        else:
            parts.append(_uncommented(token.content) if token.type == "html_inline" else token.content)
    return "".join(parts)


def _uncommented(text: str) -> str:
    return re.sub(r"(?s)<!--.*?(?:-->|\Z)", lambda found: "\n" * found[0].count("\n"), text)


def _plain(text: str) -> str:
    text = _SUPERSCRIPT.sub(lambda found: raised(found[1] or found[2] or found[3] or ""), text)
    text = _TAG.sub(lambda tag: " " * bool(re.match("</?(?:br|t[dhr]|p)\\b", tag[0])) + "\n" * tag[0].count("\n"), text)
    for written, meant in _MATHS.items():
        text = text.replace(written, meant)
    return tidied(text.replace("|", " "))
