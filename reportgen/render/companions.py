"""The outputs that do not come from the HTML page."""

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.tidy import TidyRow
from reportgen.document.model.blocks import Document
from reportgen.render import latex, markdown
from reportgen.render.svg import svg
from reportgen.spec.word_template import WordTemplate

FORMATS = frozenset(("docx", "submission", "xlsx", "md", "tex", "figures"))
_WITH_FIGURE_FILES = frozenset(("figures", "md", "tex"))
_WITH_PICTURES = _WITH_FIGURE_FILES | {"docx", "submission"}


@dataclass(frozen=True)
class Order:
    document: Document
    formats: frozenset[str]
    template: WordTemplate | None = None
    tidy_rows: Sequence[TidyRow] = ()

    @property
    def is_slow(self) -> bool:
        """Whether it is worth setting the PDF in another process meanwhile."""
        return bool(self.formats & _WITH_PICTURES)


def _illustrated(order: Order) -> dict[str, bytes]:
    from reportgen.render.pictures import pictures

    figures, files = order.document.figures(), {}
    extensions = ("png", "pdf") if order.formats & {*_WITH_FIGURE_FILES, "submission"} else ("png",)
    made = pictures({figure.anchor: figure.drawing for figure in figures}, extensions)
    if order.formats & _WITH_FIGURE_FILES:
        made |= {(f.anchor, "svg"): svg(f.drawing, f.description, standalone=True).encode() for f in figures}
        files = {f"figures/{name}.{extension}": content for (name, extension), content in made.items()}
    if "docx" in order.formats:
        from reportgen.render.word import writer

        pngs = {figure.anchor: made[figure.anchor, "png"] for figure in figures}
        files["report.docx"] = writer.render(order.document, pngs, order.template)
    if "submission" in order.formats:
        from reportgen.render import submission

        files |= submission.render(order.document, made, order.template)
    return files


def render(order: Order) -> dict[str, bytes]:
    document = order.document
    paper, supplement = document.without_supplement(), document.supplement()
    files = _illustrated(order) if order.formats & _WITH_PICTURES else {}
    if "md" in order.formats:
        files["results.md"], files["supplement.md"] = markdown.render(paper), markdown.render(supplement)
        files["_variables.yml"] = markdown.quarto_variables(document)
    if "tex" in order.formats:
        files["results.tex"] = latex.render(paper).encode()
        files["supplement.tex"] = latex.render(supplement, number_prefix="S").encode()
        files["macros.tex"] = latex.macros(document)
    if "xlsx" in order.formats:
        from reportgen.render import workbook

        files["tables.xlsx"] = workbook.render(document, order.tidy_rows)
    return files
