"""Plain text."""

import re
from pathlib import Path

from reportgen.audit.proofread.passages import MAX_CHARACTERS, Manuscript, Passage, refusal, tidied
from reportgen.textfiles import marked_encoding, read_limited


def text_of(path: Path) -> str:
    content = read_limited(path, MAX_CHARACTERS)
    try:
        text = content.decode(marked_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")  # as Word on Windows saves text
    if "\0" in text or text.startswith("%PDF-"):
        raise refusal(path, "is not text", "give it the extension of its format, such as .docx or .pdf")
    return re.sub(r"\r\n?", "\n", text)


def read(text: str) -> Manuscript:
    passages, line = [], 1
    for paragraph in tidied(text).split("\n\n"):
        if paragraph:
            passages.append(Passage(paragraph, "line {}", line, loose=True))
        line += paragraph.count("\n") + 2
    return Manuscript(tuple(passages))
