"""From a list of formats to their files, in memory."""

from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from reportgen.analysis.results import Results
from reportgen.document.model.blocks import Document, strings_in
from reportgen.document.model.fonts import without_glyphs
from reportgen.errors import MachineError
from reportgen.render import companions, html, latex, pdf, pdf_process, spreadsheet
from reportgen.spec import Spec


@dataclass
class Rendered:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    failure: MachineError | None = None  # the PDF could not be made here; the other files stand


def _named(characters: list[str]) -> str:
    return ", ".join(f"{c} (U+{ord(c):04X})" for c in characters[:8]) + (", …" if len(characters) > 8 else "")


def _characters(document: Document, page: html.Page | None, order: companions.Order) -> Iterable[str]:
    return page.characters if page and not order.formats else "".join(strings_in(document))


def render(
    spec: Spec, results: Results, document: Document, formats: Collection[str], attachments: Mapping[str, bytes]
) -> Rendered:
    rendered = Rendered()
    files = rendered.files
    rows = tuple(results.tidy_rows()) if "xlsx" in formats else ()
    order = companions.Order(document, companions.FORMATS.intersection(formats), spec.word_template, rows)
    page = html.render(document, spec.css, spec.templates) if "html" in formats or "pdf" in formats else None
    printed = page.for_print() if page and "pdf" in formats else None
    with ThreadPoolExecutor(1) as pool:
        is_shared = order.is_slow or pdf_process.is_standing_by()
        elsewhere = pool.submit(pdf_process.render, printed, attachments) if printed and is_shared else None
        if page and "html" in formats:
            files["report.html"] = page.standalone()
        files |= companions.render(order)
        if printed:
            try:
                files["report.pdf"] = (elsewhere and elsewhere.result()) or pdf.render(printed, attachments)
            except MachineError as error:
                rendered.failure = error
    for name in ("results.tex", "supplement.tex"):
        if unusual := latex.beyond_pdftex(files.get(name, b"").decode()):
            rendered.warnings.append(f"{name} needs xelatex or lualatex, and a font that has {_named(unusual)}")
    if "csv" in formats:
        files["results.csv"] = spreadsheet.render(results)
    if "json" in formats:
        files["results.json"] = attachments["results.json"]
    if set(formats) - {"json", "csv", "xlsx"} and (absent := without_glyphs(_characters(document, page, order))):
        rendered.warnings.append(
            f"no bundled font has {_named(absent)}; the PDF and figures use one of this machine's fonts if any has "
            "the character, and otherwise show a box"
        )
    return rendered
