"""The document as Markdown, and its named values as Quarto variables."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from reportgen.document.model.blocks import Document, Figure, Grid, Heading, Items, Paragraph
from reportgen.document.model.text import BOLD, CODE, ITALIC, SUPER, UNBROKEN, Span, bold, spans

# Everything that CommonMark, GitHub or Pandoc could read as markup, and no more.
_MARKUP = re.compile(r"[\\`*\[\]|~$^#@{}]|(?<![^\W_])_|_(?![^\W_])|<(?![ =.]|[0-9]+[.·])|&(?=#?\w+;)|-(?=-)|:(?=//|::)")
_LINE_START = re.compile(r"^([0-9]+(?=[.)]( |$))|(?=[-+=>:]))")
_RULES = {"text": ":--", "number": "--:", "centre": ":-:"}


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)


def _marked(span: Span) -> str:
    if CODE in span.marks:
        return escape(span.text) if re.search("[`|]", span.text) else f"`{span.text}`"
    body = escape(span.text.strip())
    stars = "*" * ((ITALIC in span.marks) + 2 * (BOLD in span.marks)) * bool(body)
    body = f"<sup>{body}</sup>" if SUPER in span.marks else f"{stars}{body}{stars}"
    return span.text.replace(span.text.strip(), body, 1)


def inline(text: str) -> str:
    return "".join(map(_marked, spans(text.replace(UNBROKEN, ""))))


def _line(text: str) -> str:
    return _LINE_START.sub(r"\1\\", inline(text).strip(), 1)


def _caption(block: Grid | Figure) -> str:
    return _line(f"{bold(f'{block.number}.')} {block.caption}") if block.caption else ""


def _table(grid: Grid) -> str:
    titles = [f"{column.group}: {column.title}" if column.group else column.title for column in grid.columns]
    lines = [list(map(inline, titles)), [_RULES[column.align] for column in grid.columns]]
    for row in grid.rows:
        cells = [inline(cell) for cell in row.styled_cells]
        lines.append(cells + [""] * (len(grid.columns) - len(cells)))
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _parts(document: Document) -> Iterator[str]:
    yield f"# {inline(document.title)}"
    yield from map(_line, document.lines_under_title)
    for block in document.in_sequence():
        if isinstance(block, Heading):
            yield f"{'#' * (block.level + 1)} {inline(block.text)}"
        elif isinstance(block, Paragraph):
            yield _line(block.text)
        elif isinstance(block, Items):
            first = block.first_number
            yield "\n".join(
                f"{'-' if first is None else f'{n}.'} {_line(i)}" for n, i in enumerate(block.items, first or 0)
            )
        elif isinstance(block, Grid):
            yield from (_caption(block), _table(block), _line(block.note))
        else:
            yield from (
                f"![{escape(block.description)}](figures/{block.anchor}.png)",
                _caption(block),
                _line(block.note),
            )


def render(document: Document) -> bytes:
    return ("\n\n".join(filter(None, _parts(document))) + "\n").encode()


def quarto_variables(document: Document) -> bytes:
    tree: dict[str, Any] = {}
    for name, value in document.variables.items():
        *path, last = ".".join(name).split(".")
        branch = tree
        for key in path:
            if not isinstance(branch.get(key), dict):  # an exposure with the id `cases` outranks {cases}
                branch[key] = {}
            branch = branch[key]
        branch[last] = inline(value)
    return yaml.safe_dump(tree, allow_unicode=True, sort_keys=False, width=1000).encode()
