"""The document as one self-contained HTML page, which is also the source of the PDF."""

import functools
import re
import string
import traceback
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape

from reportgen.document.model.blocks import Document, Grid, Heading, Row, SideBySide
from reportgen.document.model.drawing import PAGE_WIDTH, Drawing
from reportgen.document.model.text import BOLD, CODE, ITALIC, LINE_BREAK, SUPER, UNBROKEN, plain, spans
from reportgen.errors import InputError, Problem
from reportgen.render import print_markup, table_layout, web_fonts
from reportgen.render.svg import svg
from reportgen.spec.load import SideFile

_PACKAGE = Path(__file__).parents[1]
# Inside the package once installed; beside it in a checkout.
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
_TAGS = {CODE: "code", SUPER: "sup", ITALIC: "i", BOLD: "b", UNBROKEN: 'span class="unbroken"'}
_FONT_SLOT = "/* fonts */"
_OUTSIDE_RESOURCE = re.compile(r"@import|url\(\s*(?![\s\"']*(data:|#))", re.IGNORECASE)
_GAP = 20.0


@dataclass(frozen=True)
class Page:
    """The rendered page, before its fonts are put in."""

    source: str
    characters: frozenset[str]
    printed_figures: Mapping[str, str]  # the markup of a figure, and what replaces it in the PDF
    is_customised: bool  # by a user's CSS or template, which may rely on the markup as it is

    def standalone(self) -> bytes:
        faces = web_fonts.faces_for(self.characters)
        rules = web_fonts.font_rules(faces, lambda face: web_fonts.embedded_url(face, self.characters))
        return self.source.replace(_FONT_SLOT, rules, 1).encode()

    def for_print(self) -> str:
        rules = web_fonts.font_rules(web_fonts.faces_for(self.characters), web_fonts.reference_url)
        source = self.source
        for on_screen, printed in self.printed_figures.items():
            source = source.replace(on_screen, printed)
        if not self.is_customised:
            source = print_markup.as_xml(print_markup.with_styles_shared(source))
        return print_markup.with_spaces_apart(source).replace(_FONT_SLOT, rules, 1)


def inline(text: str, anchors: Mapping[str, str] | None = None) -> Markup:
    """Tags stay open across spans that share them, so that 'p = 0.01' is one unbroken run.

    With `anchors`, a cross-reference becomes a link.
    """
    parts, opened = [], list[str]()
    for span in spans(text):
        wanted = [mark for mark in reversed(_TAGS) if mark in span.marks]
        while opened != wanted[: len(opened)]:
            parts.append(f"</{_TAGS[opened.pop()].split()[0]}>")
        parts += [f"<{_TAGS[mark]}>" for mark in wanted[len(opened) :]]
        content = str(escape(span.text)).replace(LINE_BREAK, "<br>")
        if anchors and span.target in anchors:
            content = f'<a href="#{escape(anchors[span.target])}">{content}</a>'
        parts.append(content)
        opened = wanted
    return Markup("".join(parts + [f"</{_TAGS[mark].split()[0]}>" for mark in reversed(opened)]))


@dataclass(frozen=True)
class _Cell:
    content: Markup
    align: str = "text"
    span: int = 1
    padding: float = 0
    target: str = ""


@dataclass(frozen=True)
class _TableView:
    """A table with its plot column in place, ready for the template."""

    shares: list[float]
    scale: float
    groups: list[tuple[str, int]]
    header: list[_Cell]
    rows: list[tuple[Row, list[_Cell]]]
    keep_together: bool


def _table_view(anchors: Mapping[str, str], grid: Grid, width: float = PAGE_WIDTH) -> _TableView:
    plot = grid.plot
    plot_width = plot.axis.width + table_layout.PADDING if plot else 0
    layout = table_layout.lay_out(grid, width - plot_width)
    widths, groups = list(layout.widths), table_layout.column_groups(grid)
    header = [_Cell(inline(column.title), column.align) for column in grid.columns]
    paddings = zip(*(table_layout.decimal_padding(grid, index) for index in range(len(header))), strict=True)
    if plot:
        at = plot.after_column + 1
        widths.insert(at, plot_width)
        header.insert(at, _Cell(Markup(svg(plot.axis, "Interval, drawn on a log scale")), "plot"))
        groups = table_layout.column_groups(grid, gap_at=at)

    def cells(row: Row, padding: tuple[float, ...]) -> Iterator[_Cell]:
        for index, (text, column) in enumerate(zip(row.cells, grid.columns, strict=False)):
            last = index == len(row.cells) - 1
            if last and table_layout.spans_rest(grid, row):
                yield _Cell(inline(text), span=len(header) - index)
                return
            inset = padding[index] if column.align == "number" else 0
            target = row.target if last else ""  # it makes the whole cell a link, which can hold no other
            yield _Cell(inline(text, None if target else anchors), column.align, 1, inset, target)
            if plot and index == plot.after_column:
                description = f"{plain(row.cells[0])}: the interval, drawn on a log scale"
                yield _Cell(Markup(svg(row.strip, description, repeats_text=True) if row.strip else ""), "plot")

    rows = [(row, list(cells(row, padding))) for row, padding in zip(layout.rows, paddings, strict=True)]
    shares = [100 * each / width for each in widths]
    return _TableView(shares, layout.scale, groups, header, rows, layout.keep_whole)


def _pair_widths(pair: SideBySide) -> tuple[float, float] | None:
    """The widths of two tables set side by side, or None if they need a line each."""
    left, right = map(table_layout.natural_width, (pair.left, pair.right))
    spare = PAGE_WIDTH - _GAP - left - right
    if spare < 0:
        return None
    widths = left + spare / 2, right + spare / 2
    tallest = max(layout.height for layout in map(table_layout.lay_out, (pair.left, pair.right), widths))
    return widths if tallest <= table_layout.TALLEST_KEPT_WHOLE else None  # a pair cannot run on to another page


def _style_sheet(file: SideFile) -> str:
    if found := _OUTSIDE_RESOURCE.search(file.text):
        line = file.text[: found.start()].count("\n") + 1
        raise InputError(Problem(file.path, line, "a report fetches nothing; embed this resource as a data: URL"))
    return file.text.replace("</", "<\\/")


def render(document: Document, css: SideFile | None, overrides: Mapping[str, SideFile]) -> Page:
    packaged = jinja2.FileSystemLoader(TEMPLATES)

    def own_template(name: str) -> tuple[str, str, None] | None:
        return (overrides[name].text, str(overrides[name].path), None) if name in overrides else None

    loaders = [jinja2.FunctionLoader(own_template), packaged, jinja2.PrefixLoader({"default": packaged})]
    environment = (SandboxedEnvironment if overrides else jinja2.Environment)(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    anchors, printed_figures = document.anchors_by_number(), {}

    def drawn(drawing: Drawing, description: str = "", standalone: bool = False) -> Markup:
        on_screen = svg(drawing, description, standalone)
        if printed := print_markup.with_shaped_labels(drawing, description):
            printed_figures[on_screen] = printed
        return Markup(on_screen)

    environment.filters |= {
        "inline": lambda text: inline(text, anchors),
        "kind": lambda block: type(block).__name__.lower(),
    }
    environment.globals |= {
        "svg": drawn,
        "table_view": functools.partial(_table_view, anchors),
        "pair_widths": _pair_widths,
        "page_width": PAGE_WIDTH,
    }
    base = (
        _style_sheet(overrides["report.css"])
        if "report.css" in overrides
        else (TEMPLATES / "report.css").read_text("utf-8")
    )
    paper = f"@page {{ size: {document.paper}; }}"
    styles = Markup("\n".join([_FONT_SLOT, paper, base, _style_sheet(css) if css else ""]))
    contents = [block for block in document.blocks if isinstance(block, Heading) and block.level <= 2 and block.anchor]
    try:
        source = environment.get_template("report.html.j2").render(document=document, styles=styles, contents=contents)
    except Exception as error:
        own = {str(file.path) for file in overrides.values()}
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in own]
        if not own:
            raise
        path, line = (frames[-1].filename, frames[-1].lineno) if frames else (min(own), None)
        raise InputError(Problem(path, line, f"the template failed ({error}); correct it")) from None
    return Page(source, frozenset(source) | frozenset(string.digits), printed_figures, bool(css or overrides))
