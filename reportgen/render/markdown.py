"""The document as Markdown, and its named values as Quarto variables."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import yaml

from reportgen.document.model.blocks import Document, Figure, Grid, Heading, Items, Paragraph
from reportgen.document.model.text import BOLD, CODE, ITALIC, SUPER, UNBROKEN, Span, bold, spans, without_links

# Everything that CommonMark, GitHub or Pandoc could read as markup, and no more.
_MARKUP = re.compile(r"[\\`*\[\]|~$^#@{}]|(?<![^\W_])_|_(?![^\W_])|<(?![ =.]|[0-9]+[.·])|&(?=#?\w+;)|-(?=-)|:(?=//|::)")
_LINE_START = re.compile(r"^([0-9]+(?=[.)]( |$))|(?=[-+=>:]))")
_LUA_NUMBER = re.compile(r"[0-9]+(e[0-9]+)?|0x[0-9a-f]+(p[0-9]+)?", re.IGNORECASE)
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
    return "".join(map(_marked, spans(without_links(text).replace(UNBROKEN, ""))))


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


def _unused(name: str, taken: Collection[str]) -> str:
    return _unused(f"{name}_2", taken) if name in taken else name


def _quarto_tree(values: Mapping[tuple[str, ...], str], nested: bool = False) -> dict[str, Any]:
    """Dotted names as nested keys, with another name for each value that Quarto could not reach by its own."""
    leaves = {name[0]: value for name, value in values.items() if len(name) == 1}
    branches: dict[str, dict[tuple[str, ...], str]] = {}
    for (first, *rest), value in values.items():
        if rest:
            branches.setdefault(first, {})[tuple(rest)] = value
    tree: dict[str, Any] = leaves | {key: _quarto_tree(below, nested=True) for key, below in branches.items()}
    for key, below in branches.items():
        if key in leaves:  # one key cannot hold both the count of cases and an exposure called "cases"
            tree[_unused(f"{key}_value", tree)] = leaves[key]
        if nested and _LUA_NUMBER.fullmatch(key):  # Quarto takes such a key for a position in a list
            tree[_unused(f"level_{key}", tree)] = _quarto_tree(below, nested=True)
    return tree


def quarto_variables(document: Document) -> bytes:
    values = {tuple(".".join(name).split(".")): inline(value) for name, value in document.variables.items()}
    return yaml.safe_dump(_quarto_tree(values), allow_unicode=True, sort_keys=False, width=1000).encode()
