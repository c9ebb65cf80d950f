"""Faults of the printed page, each measured on the laid-out PDF."""

import io
import itertools
import random
import shutil
import subprocess

import pypdf
import pytest

from reportgen import pipeline
from reportgen.document.model.blocks import Heading, Paragraph
from reportgen.document.model.text import LINE_BREAK, bold, code, italic, unbroken
from reportgen.document.outline import compose
from reportgen.render import html, pdf, table_layout
from tests.helpers import SPECS, needs
from tests.random_studies import random_study
from tests.render.documents import document, figure, paper_and_supplement, small_table, wide_table
from tests.render.test_layout import overflowing_text

HEBREW, ARABIC = "עישון", "التدخين"


def printed(report):
    return html.render(report, None, {}).for_print()


def pages_of(report):
    return [page._page_box for page in pdf.lay_out(printed(report)).pages]


def boxes(box, kind):
    return [each for each in box.descendants() if type(each).__name__ == kind]


def text_of(box):
    return "".join(each.text for each in boxes(box, "TextBox"))


def lines_cut_short(pages):
    """No word or unbroken phrase is near half a line long, so a line that is under half full broke too early."""
    paragraphs = [box for page in pages for box in boxes(page, "BlockBox") if box.element_tag in ("p", "figcaption")]
    lines = [(line, box.width) for box in paragraphs for line in boxes(box, "LineBox")[:-1]]
    assert len(lines) > 10
    return [text_of(line) for line, width in lines if line.width < width / 2]


def main_of(page):
    return next(box for box in boxes(page, "BlockBox") if box.element_tag == "main")


def opens_with_a_table(page):
    """Perhaps after the headings and lead-in that must stay with it."""
    for box in main_of(page).children:
        kind = box.element.get("class", "").partition(" ")[0]
        is_heading = box.element_tag in ("h2", "h3", "h4") and box.element.get("id") != "supplement"
        if not is_heading and kind != "lead-in":
            return kind in ("table", "pair")
    return False


def blanks_before_tables(pages):
    """The share of each page that is left empty when the next opens with a table."""
    for page, following in itertools.pairwise(pages):
        if opens_with_a_table(following):
            bottom = max(line.position_y + line.height for line in boxes(main_of(page), "LineBox"))
            yield 1 - (bottom - page.content_box_y()) / page.height


def test_a_line_that_is_exactly_full_before_a_marked_phrase_stays_full():
    generator, words = (
        random.Random(1),
        ["the", "study", "included", "many", "participants", "of", "whom", "a", "few", "had", "low", "birth", "weight"],
    )
    paragraphs = []
    while len(paragraphs) < 400:
        start = " ".join(generator.choices(words, k=generator.randint(16, 22)))
        mark = generator.choice([unbroken, italic, bold, code])
        if 100 <= len(start) <= 112:  # about a line
            paragraphs.append(Paragraph(f"{start} {mark('Figure 1')} shows it."))
    assert lines_cut_short(pages_of(document(*paragraphs))) == []


@pytest.mark.parametrize("study", [*sorted(path.name for path in SPECS.glob("*.yaml")), *range(12)])
def test_reports_have_full_lines_and_no_large_blank_before_a_table(study, write_spec, tmp_path):
    spec = SPECS / study if isinstance(study, str) else write_spec(**random_study(study, tmp_path))
    analysed = pipeline.run_analysis(spec)
    pages = pages_of(compose(analysed.spec, analysed.context, None)[0])
    assert lines_cut_short(pages) == []
    assert max(blanks_before_tables(pages), default=0) < 0.25


def test_a_table_of_any_length_at_any_height_leaves_little_blank():
    blocks = []
    for number in range(40):
        blocks += [
            Heading(2, "A heading"),
            Paragraph("It leads in.", "lead-in"),
            small_table(f"t{number}", 2 + number % 17),
        ]
    blanks = list(blanks_before_tables(pages_of(document(*blocks))))
    assert len(blanks) > 8 and max(blanks) < 0.25


def test_the_supplement_starts_a_page():
    openings = [text_of(page.children[0]) for page in pages_of(paper_and_supplement())]
    assert sum(text.startswith("SupplementStrata") for text in openings) == 1


def test_custom_css_can_still_make_footnotes():
    page = printed(document(Paragraph(f"Text{italic('An aside')}"))).replace(
        "</style>", "i { float: footnote }</style>"
    )
    assert "Text11. An aside" in text_of(pdf.lay_out(page).pages[0]._page_box).replace("A title", "")


@pytest.mark.parametrize("models", [1, 2, 3, 4])
def test_a_wide_table_fits_in_type_that_can_be_read(models):
    grid = wide_table(models)
    layout = table_layout.lay_out(grid)
    stacked = {LINE_BREAK in cell for row in layout.rows for cell in row.cells[1:] if "(" in cell}
    assert stacked == {models > 2} and layout.scale > (0.92 if models <= 3 else 0.78)
    (page,) = pages_of(document(grid))
    assert list(overflowing_text(page, page.margin_left, page.margin_left + page.width)) == []
    lines = [text_of(line).strip() for line in boxes(page, "LineBox")]
    assert sum("Hypercholesterolaemia" in line for line in lines) == 6
    assert sum("(5.13 to 123.6)" in line for line in lines) == 6 * models


def test_right_to_left_labels_read_the_right_way_in_a_figure():
    needs(shutil.which("pdftotext"), "pdftotext")

    def text(report):
        content = pdf.render(printed(report), {})
        return subprocess.run(["pdftotext", "-", "-"], input=content, capture_output=True, check=True).stdout.decode()

    found = text(document(figure("forest", (HEBREW, ARABIC))))
    assert HEBREW in found and ARABIC in found


def test_every_picture_in_the_pdf_has_alternative_text():
    analysed = pipeline.run_analysis(SPECS / "birth_weight.yaml")
    report = compose(analysed.spec, analysed.context, None)[0]
    root = pypdf.PdfReader(io.BytesIO(pdf.render(printed(report), {}))).trailer["/Root"]["/StructTreeRoot"]

    def elements(node):
        yield node
        for child in node.get("/K", []):
            if isinstance(child.get_object(), dict):
                yield from elements(child.get_object())

    pictures = [element for element in elements(root) if element.get("/S") == "/Figure"]
    assert len(pictures) == printed(report).count("<svg") > 10 and all(picture.get("/Alt") for picture in pictures)
