"""One reader for each format, each giving passages. None of them writes anything."""

from pathlib import Path

from reportgen.audit.proofread.passages import MAX_FILE_BYTES, Manuscript, refusal
from reportgen.audit.proofread.readers import latex, markdown, pdf, plain, word
from reportgen.textfiles import read_limited

_MARKDOWN = (".md", ".markdown", ".qmd", ".rmd")
_TEXT = (".txt", ".text", "")


def read_manuscript(path: Path) -> Manuscript:
    suffix = path.suffix.lower()
    if suffix in (".docx", ".docm"):
        return word.read(read_limited(path, MAX_FILE_BYTES), path)
    if suffix == ".pdf":
        return pdf.read(pdf.opened(read_limited(path, MAX_FILE_BYTES), path), path)
    if suffix in (".tex", ".ltx"):
        return latex.read(path)
    if suffix in _MARKDOWN:
        return markdown.read(plain.text_of(path))
    if suffix in _TEXT:
        return plain.read(plain.text_of(path))
    raise refusal(path, "is not in a format that can be proofread", "save it as .docx, .pdf, .md, .tex or .txt")
