"""The author's Markdown as document blocks. HTML, images and links stay inert text."""

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from reportgen.document.model.blocks import Block, Column, Grid, Heading, Items, Paragraph, Row
from reportgen.document.model.text import BOLD, ITALIC, code
from reportgen.document.placeholders import WITHHELD
from reportgen.errors import InputError, Problem, nearest
from reportgen.spec import Spec
from reportgen.textfiles import UNPRINTABLE

if TYPE_CHECKING:
    from markdown_it.rules_inline import StateInline
    from markdown_it.tree import SyntaxTreeNode

MAX_NESTING = 20
# A name in braces, or anything in braces that starts like `exposure.`, so that a mistyped one is not printed.
_PLACEHOLDER = re.compile(r"(?<!\{)\{ ?([^\W\d][\w-]*|\w[\w-]*\.(?![0-9]+ ?\})[^{}\n]{0,200}?) ?\}(?!\})")


def author_blocks(spec: Spec, variables: Mapping[tuple[str, ...], str]) -> dict[str, list[Block]]:
    values = {".".join(name): value for name, value in variables.items()}
    sections, problems = {}, []
    for key, passage in spec.study.text:
        if passage:
            file = spec.passages.get(key)
            reader = _Reader(key, values)
            source = file.text if file else passage.markdown
            if blocks := reader.read(source):
                sections[key] = blocks
            for marker, message in reader.faults:
                path, text, start = (
                    (file.path, file.text, 1) if file else (spec.path, spec.text, spec.tree.line(("text", key)))
                )
                lines = enumerate(text.split("\n")[start - 1 :], start)
                problems.append(Problem(path, next((n for n, line in lines if marker in line), start), message))
    if problems:
        raise InputError(*problems)
    return sections


def _placeholder_rule(state: "StateInline", silent: bool) -> bool:
    """Claims a placeholder before Markdown can read its underscores as emphasis."""
    found = _PLACEHOLDER.match(state.src, state.pos, state.posMax)
    if found:
        if not silent:
            state.push("placeholder", "", 0).content = found[1]
        state.pos = found.end()
    return bool(found)


class _Reader:
    def __init__(self, key: str, values: Mapping[str, str]) -> None:
        self._key, self._values, self._tables = key, values, 0
        self.faults: list[tuple[str, str]] = []

    def read(self, source: str) -> list[Block]:
        from markdown_it import MarkdownIt
        from markdown_it.tree import SyntaxTreeNode

        parser = MarkdownIt("commonmark", {"html": False, "maxNesting": MAX_NESTING + 5}).enable("table")
        parser.inline.ruler.before("emphasis", "placeholder", _placeholder_rule)
        tokens = parser.disable("reference").parse(source)
        if any(token.level > MAX_NESTING for block in tokens for token in (block, *(block.children or ()))):
            self.faults.append(("", f"the text nests deeper than {MAX_NESTING} levels; flatten it"))
            return []
        return list(self._blocks(SyntaxTreeNode(tokens)))

    def _blocks(self, parent: "SyntaxTreeNode") -> Iterator[Block]:
        for node in parent.children:
            if node.type == "heading":
                yield Heading(3, self._inline(node))
            elif node.type == "paragraph":
                yield Paragraph(self._inline(node))
            elif node.type in ("fence", "code_block"):
                yield from (Paragraph(code(line)) for line in node.content.splitlines() if line.strip())
            elif node.type in ("bullet_list", "ordered_list"):
                first = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
                yield Items(tuple(self._inline(item).strip() for item in node.children), first)
            elif node.type == "table":
                head, *body = [
                    tuple(map(self._inline, row.children)) for part in node.children for row in part.children
                ]
                self._tables += 1
                yield Grid(
                    f"{self._key}-{self._tables}", "", tuple(Column(t, "text") for t in head), tuple(map(Row, body))
                )
            else:
                yield from self._blocks(node)

    def _inline(self, node: "SyntaxTreeNode") -> str:
        inner = "" if node.type == "image" else "".join(map(self._inline, node.children))
        match node.type:
            case "text":
                return UNPRINTABLE.sub(" ", node.content)
            case "placeholder":
                return self._fill(node.content)
            case "code_inline" | "fence" | "code_block":
                return code(node.content)
            case "softbreak" | "hardbreak":
                return " "
            case "em" | "strong":
                mark = ITALIC if node.type == "em" else BOLD
                return mark + inner.replace(mark, "") + mark
            case "link":
                return inner if node.markup == "autolink" else f"{inner} ({node.attrs['href']})"
            case "image":
                return f"![{node.content}]({node.attrs['src']})"
            case "bullet_list" | "ordered_list":  # a list within a list runs on
                return " " + "; ".join(self._inline(item).strip() for item in node.children)
            case "paragraph" if node.previous_sibling and node.parent and node.parent.type == "list_item":
                return " " + inner
        return inner

    def _fill(self, name: str) -> str:
        if name not in self._values:
            match = nearest(name, (known for known, value in self._values.items() if value != WITHHELD))
            remedy = f"did you mean {{{match}}}?" if match else "`reportgen validate --placeholders` lists them"
            self.faults.append((name, f"{{{name}}} is not a placeholder (write \\{{ for a plain brace); {remedy}"))
        return self._values.get(name, "")
