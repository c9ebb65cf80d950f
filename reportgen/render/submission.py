"""The files that a journal's submission system asks for."""

from collections.abc import Mapping
from dataclasses import replace

from reportgen.document.model.blocks import Document, Figure, Grid, Heading, Paragraph, Sequential
from reportgen.document.model.references import reference
from reportgen.render.word import writer
from reportgen.render.word.writer import Writer
from reportgen.spec.word_template import WordTemplate

FIGURE_FORMATS = ("pdf", "png")


def _manuscript(paper: Document, pngs: Mapping[str, bytes], template: WordTemplate | None) -> bytes:
    """A title page, the text, each table on a page of its own, and the figures' legends."""
    blocks = list(paper.in_sequence())
    tables = [block for block in blocks if isinstance(block, Grid) and block.number]
    figures = [block for block in blocks if isinstance(block, Figure) and block.number]
    # A plot without a number belongs to its table, and goes where the table goes.
    plots = {table.anchor: table.plot.figure for table in tables if table.plot and not table.plot.figure.number}
    moved = {block.anchor for group in (tables, figures, plots.values()) for block in group}

    manuscript = Writer(paper, pngs, template, manuscript=True)
    manuscript.title()
    manuscript.new_page()
    text = [block for block in blocks if not (isinstance(block, Grid | Figure) and block.anchor in moved)]
    for block in _without_empty_sections(text):
        manuscript.add(block)
    for table in tables:
        manuscript.new_page(for_table=table)
        manuscript.add(table)
        if table.anchor in plots:
            manuscript.add(plots[table.anchor])
    if figures:
        manuscript.new_page()
        manuscript.add(Heading(1, "Figure legends" if len(figures) > 1 else "Figure legend"))
    for figure in figures:
        manuscript.legend(figure)
    return manuscript.finish()


def _without_empty_sections(blocks: list[Sequential]) -> list[Sequential]:
    """A section that held only tables or figures has nothing left to head."""
    kept: list[Sequential] = []
    for block in reversed(blocks):
        following = kept[-1] if kept else Heading(1, "")
        if not (isinstance(block, Heading) and isinstance(following, Heading) and following.level <= block.level):
            kept.append(block)
    return kept[::-1]


def _checklist(document: Document, template: WordTemplate | None) -> bytes:
    (grid,) = (block for block in document.blocks if isinstance(block, Grid) and block.anchor == "checklist")
    blocks = (
        Heading(1, grid.caption),
        replace(grid, caption="", number=""),
        Paragraph(f"The items are those of: {reference('strobe')}"),
    )
    return writer.render(replace(document, blocks=blocks), {}, template)


def render(
    document: Document, pictures: Mapping[tuple[str, str], bytes], template: WordTemplate | None
) -> dict[str, bytes]:
    """`pictures` holds each figure, by its anchor and format."""
    pngs = {figure.anchor: pictures[figure.anchor, "png"] for figure in document.figures()}
    files = {
        "manuscript.docx": _manuscript(document.without_supplement(), pngs, template),
        "supplement.docx": writer.render(document.supplement(), pngs, template),
        "strobe-checklist.docx": _checklist(document, template),
    }
    for figure in document.figures():
        if figure.number:
            name = figure.number.replace("Figure ", "figure-")
            files |= {f"{name}.{extension}": pictures[figure.anchor, extension] for extension in FIGURE_FORMATS}
    return {f"submission/{name}": content for name, content in files.items()}
