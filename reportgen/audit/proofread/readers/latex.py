"""LaTeX source, with the files that it takes in. Markup is removed, and the author's own macros are not expanded."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from reportgen.audit.proofread.passages import (
    CITATION,
    MAX_CHARACTERS,
    NOTE_MARK,
    Manuscript,
    Passage,
    raised,
    tidied,
    too_much,
)
from reportgen.audit.proofread.readers.plain import text_of
from reportgen.audit.proofread.readers.tables import Cell, table_passages
from reportgen.errors import quoted

# Structure is kept in the stripped text as control characters, which are first cleared from the source.
_TABLE, _ROW, _CELL, _SPAN = "\x01", "\x02", "\x03", "\x04"
_TOKEN = re.compile(r"\\[A-Za-z]+\*?|\\\\\*?|\\.|---?|[{}$&~^_]|[^\\{}$&~^_-]+|.", re.DOTALL)
_COMMENT = re.compile(r"(\\.)|%[^\n]*")
_SKIPPED = re.compile(
    r"\\begin\{(comment|verbatim|lstlisting|thebibliography)\}.*?(?:\\end\{\1\}|\Z)|\\iffalse\b.*?(?:\\fi\b|\Z)",
    re.DOTALL,
)
_INPUT = re.compile(r"\\(?:input|include|subfile)\{([^{}\n]{1,200})\}")
_OPTION = re.compile(r"\[[^\[\]\n]{0,80}\]|\([lr]{1,2}\)")
_TABLES = {"tabular": 1, "longtable": 1, "tabular*": 2, "tabularx": 2, "tabulary": 2, "xltabular": 2, "tblr": 1}
_SYMBOLS = {
    "~": "\u00a0", "--": "–", "---": "—", "{": "", "}": "", "$": "", "_": "", r"\,": "\u00a0", r"\ ": " ", r"\;": " ",
    r"\:": " ", r"\%": "%", r"\&": "&", r"\percent": "%", r"\textless": "<", r"\textgreater": ">", r"\lt": "<",
    r"\gt": ">", r"\leq": "≤", r"\le": "≤", r"\geq": "≥", r"\ge": "≥", r"\times": "×", r"\texttimes": "×",
    r"\infty": "∞", r"\cdot": "·", r"\textperiodcentered": "·", r"\textendash": "–", r"\textminus": "−", r"\pm": "±",
    r"\beta": "β", r"\linebreak": " ", r"\newline": " ", r"\quad": " ", r"\item": " ", r"\footnote": " ", "\\\n": "\n",
}  # fmt: skip
# How many arguments of a command are not part of the text.
_DROPPED = {
    **dict.fromkeys(("label", "vspace", "hspace", "cline", "cmidrule", "includegraphics", "textcolor", "color"), 1),
    **dict.fromkeys(("rowcolor", "cellcolor", "input", "include", "phantom", "parbox", "href", "url", "todo"), 1),
    **dict.fromkeys(("deleted", "sout", "DIFdel", "DIFdelFL"), 1),
    **dict.fromkeys(("setlength", "fontsize", "multirow", "resizebox", "newcommand", "renewcommand"), 2),
}


def read(path: Path) -> Manuscript:
    passages, unread, room = list[Passage](), list[str](), MAX_CHARACTERS
    folder, waiting = Path(os.path.realpath(path.parent)), [(path, "")]
    seen = {Path(os.path.realpath(path))}
    for file, name in waiting:
        source = text_of(file)
        if (room := room - len(source)) < 0:
            raise too_much(path, f"{MAX_CHARACTERS:,} characters")
        source = _body(source)
        passages += _passages(_Stripper(source).text(), f" of {quoted(name)}" if name else "")
        for named in _INPUT.findall(source):
            inner = Path(os.path.realpath(folder / (named if named.endswith(".tex") else f"{named}.tex")))
            if not (inner.is_relative_to(folder) and os.path.isfile(inner)):
                unread.append(f"{quoted(named)}, which is not a file within the manuscript's folder")
            elif inner not in seen:
                seen.add(inner)
                waiting.append((inner, named))
    return Manuscript(tuple(passages), tuple(dict.fromkeys(unread)))


def _body(source: str) -> str:
    """What is typeset, on its original lines."""
    source = _COMMENT.sub(lambda found: found[1] or "\x05", re.sub("[\x01-\x05]", " ", source))
    source = _SKIPPED.sub(lambda found: "\n" * found[0].count("\n"), source).partition(r"\end{document}")[0]
    preamble, begun, body = source.partition(r"\begin{document}")
    # Some classes take the abstract before the document begins.
    abstract = re.search(r"\\abstract\{|\\begin\{abstract\}", preamble)
    start = abstract.start() if abstract else len(preamble)
    return "\n" * preamble.count("\n", 0, start) + preamble[start:] + body if begun else source


class _Stripper:
    def __init__(self, source: str) -> None:
        self._source, self._position, self._parts = source, 0, list[str]()
        self._depth, self._tables = 0, list[int]()  # the depth of braces at which each open table began

    def text(self) -> str:
        while token := _TOKEN.match(self._source, self._position):
            self._position = token.end()
            self._depth += (token[0] == "{") - (token[0] == "}")
            self._parts.append(self._meaning(token[0]))
        return "".join(self._parts)

    def _argument(self) -> str:
        """Takes the next argument out of the text, but keeps its lines."""
        start = self._position
        while option := _OPTION.match(self._source, start):
            start = option.end()
        depth, self._position = 0, start
        while token := _TOKEN.match(self._source, self._position):
            depth += (token[0] == "{") - (token[0] == "}")
            alone = self._position == start and token[0][0] not in "{\\"
            self._position = start + 1 if alone else token.end()
            if depth <= 0:
                break
        argument = self._source[start : self._position]
        self._parts.append("\x05\n" * argument.count("\n"))
        return argument.removeprefix("{").removesuffix("}").replace("\n", " ")

    def _meaning(self, token: str) -> str:
        # A table within a cell, or a break within braces, only stacks that cell's lines.
        in_table = self._tables == [self._depth]
        if token == "&":
            return _CELL if in_table else " "
        if token.startswith("\\\\") or token == r"\tabularnewline":
            if spacing := re.compile(r"\[-?[0-9.]{1,8}[a-z]{2}\]").match(self._source, self._position):
                self._position = spacing.end()
            return _ROW if in_table else " "
        if token in ("^", r"\textsuperscript"):
            return raised(re.sub(r"\\ensuremath|[{}$]", "", self._argument()))
        if token in _SYMBOLS or not token.startswith("\\"):
            return _SYMBOLS.get(token, token)
        return self._command(token[1:].rstrip("*"))

    def _command(self, name: str) -> str:
        if name in ("begin", "end"):
            return self._environment(name == "begin", self._argument())
        if name == "multicolumn":
            span, _ = self._argument(), self._argument()
            return f"{_SPAN}{span}{_SPAN}" if re.fullmatch("[0-9]{1,2}", span) and len(self._tables) == 1 else ""
        if name in ("numrange", "SIrange", "qtyrange"):
            return f"{self._argument()} to {self._argument()}"
        if name == "replaced":
            new, _ = self._argument(), self._argument()
            return re.sub(r"\\[A-Za-z]*|[{}$]", "", new).replace("--", "–").replace("~", " ")
        if "cite" in name or name in ("ref", "tnote", "result"):
            self._argument()
            return f" {CITATION}" if "cite" in name else NOTE_MARK
        for _ in range(_DROPPED.get(name, 0)):
            self._argument()
        return ""

    def _environment(self, begins: bool, name: str) -> str:
        if name not in _TABLES or not (begins or self._tables):
            return ""
        if not begins:
            self._tables.pop()
            return "" if self._tables else _TABLE
        for _ in range(_TABLES[name]):
            self._argument()
        self._tables.append(self._depth)
        return _TABLE if len(self._tables) == 1 else ""


def _passages(text: str, file: str) -> Iterator[Passage]:
    line = 1
    for index, part in enumerate(text.split(_TABLE)):
        if index % 2:
            rows = []
            for row in part.split(_ROW):
                first = line + row.count("\n", 0, len(row) - len(row.lstrip(" \t\n\x05")))
                rows.append([_cell(cell, first, column, file) for column, cell in enumerate(row.split(_CELL), 1)])
                line += row.count("\n")
            yield from table_passages(rows, "")
            continue
        for paragraph in part.split("\n\n"):
            yield Passage(tidied(re.sub("[\x01-\x05]", "", paragraph)), f"line {{}}{file}", line)
            line += paragraph.count("\n") + 2
        line -= 2


def _cell(text: str, line: int, column: int, file: str) -> Cell:
    span = re.search(f"{_SPAN}([0-9]+){_SPAN}", text)
    # The setting of an indent, as in \leftskip=1em, is left over from its command.
    text = re.sub(f"{_SPAN}[0-9]+{_SPAN}|\x05|=[0-9.]{{1,6}}(?:em|pt)", "", text)
    return Cell(text, f"line {line}{file}, column {column}", int(span[1]) if span else 1)
