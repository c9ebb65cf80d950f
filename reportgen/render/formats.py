"""From a list of formats to their files, in memory."""

from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from reportgen.analysis.results import Results
from reportgen.document.model.blocks import Document, strings_in
from reportgen.document.model.fonts import without_glyphs
from reportgen.errors import MachineError
from reportgen.render import companions, html, latex, pdf, spreadsheet
from reportgen.spec import Spec


@dataclass
class Rendered:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    failure: MachineError | None = None  # the PDF could not be made here; the other files stand


def _named(characters: list[str]) -> str:
    return ", ".join(f"{c} (U+{ord(c):04X})" for c in characters[:8]) + (", …" if len(characters) > 8 else "")


def render(
    spec: Spec, results: Results, document: Document, formats: Collection[str], attachments: Mapping[str, bytes]
) -> Rendered:
    rendered = Rendered()
    files = rendered.files
    rows = tuple(results.tidy_rows()) if "xlsx" in formats else ()
    order = companions.Order(document, companions.FORMATS.intersection(formats), spec.word_template, rows)
    with ThreadPoolExecutor(1) as pool:
        elsewhere = pool.submit(companions.render_in_subprocess, order) if order.is_slow and "pdf" in formats else None
        if "html" in formats or "pdf" in formats:
            page = html.render(document, spec.css, spec.templates)
            if "html" in formats:
                files["report.html"] = page.standalone()
            if "pdf" in formats:
                try:
                    files["report.pdf"] = pdf.render(page.for_print(), attachments)
                except MachineError as error:
                    rendered.failure = error
        files |= (elsewhere and elsewhere.result()) or companions.render(order)
    for name in ("results.tex", "supplement.tex"):
        if unusual := latex.beyond_pdftex(files.get(name, b"").decode()):
            rendered.warnings.append(f"{name} needs xelatex or lualatex, and a font that has {_named(unusual)}")
    if "csv" in formats:
        files["results.csv"] = spreadsheet.render(results)
    if "json" in formats:
        files["results.json"] = attachments["results.json"]
    if set(formats) - {"json", "csv", "xlsx"} and (absent := without_glyphs("".join(strings_in(document)))):
        rendered.warnings.append(
            f"no bundled font has {_named(absent)}; the PDF and figures use one of this machine's fonts if any has "
            "the character, and otherwise show a box"
        )
    return rendered
