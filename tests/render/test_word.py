"""report.docx and the submission files, as XML and as LibreOffice lays them out."""

import io
import re
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.oxml.ns import qn

import reportgen
from reportgen import pipeline
from reportgen.document.model.blocks import Grid
from reportgen.document.model.text import plain
from reportgen.document.outline import compose
from reportgen.render import companions, table_layout
from tests.helpers import SPECS, needs, typed
from tests.render.documents import document, paper_and_supplement, wide_table


def rendered(report, *formats):
    return companions.render(companions.Order(report, frozenset(formats)))


@pytest.fixture(scope="module")
def files():
    return rendered(paper_and_supplement(), "docx", "submission")


def opened(content):
    return docx.Document(io.BytesIO(content))


def fields(file, kind):
    """The argument of each such field, and the text that it shows."""
    codes = file.element.xpath(f"//w:instrText[starts-with(., ' {kind} ')]")
    return [(code.text.split()[1], code.getparent().getnext().getnext().text.replace("\u00a0", " ")) for code in codes]


def bookmarked(file):
    found = {}
    for start in file.element.xpath("//w:bookmarkStart"):
        runs = list(start.itersiblings())
        end = next(n for n, run in enumerate(runs) if run.get(qn("w:id")) == start.get(qn("w:id")))
        found[start.get(qn("w:name"))] = "".join(run.text or "" for run in runs[:end])
    return found


def pages_in_libreoffice(content, folder):
    needs(shutil.which("soffice") and shutil.which("pdftotext"), "LibreOffice and pdftotext")
    (folder / "file.docx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "file.docx"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return subprocess.check_output(["pdftotext", "-layout", "file.pdf", "-"], cwd=folder, encoding="utf-8").split("\f")


def test_captions_count_themselves(files):
    assert fields(opened(files["report.docx"]), "SEQ") == [
        ("Table", "1"), ("Table", "2"), ("Figure", "1"), ("Table_S", "1"), ("Figure_S", "1"), ("Table_S", "2"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "live"),
    [
        ("report.docx", ["Table 1", "Figure 1", "Table S1", "Table 1", "Table S1", "Figure S1", "Table 2"]),
        ("submission/manuscript.docx", ["Table 1", "Figure 1"]),
        ("submission/supplement.docx", ["Table S1", "Figure S1"]),
        ("submission/strobe-checklist.docx", []),
    ],
)
def test_a_reference_is_live_where_its_caption_is_in_the_same_file(files, name, live):
    file = opened(files[name])
    references, bookmarks = fields(file, "REF"), bookmarked(file)
    assert [shown for _, shown in references] == [bookmarks[bookmark] for bookmark, _ in references] == live


def test_each_number_of_a_merged_reference_is_live(write_spec, tmp_path):
    reportgen.build(write_spec(exposures=[typed(20, 10, 30, 40), typed(9, 8, 7, 6, label="b")]), tmp_path, "docx,html")
    file = opened((tmp_path / "study/report.docx").read_bytes())
    references, bookmarks = fields(file, "REF"), bookmarked(file)
    assert any("(Tables 2–5)" in paragraph.text.replace("\u00a0", " ") for paragraph in file.paragraphs)
    assert {"2", "5"} <= {shown for _, shown in references}
    assert [shown for _, shown in references] == [bookmarks[bookmark] for bookmark, _ in references]
    assert re.search(
        r'Tables <a href="#counts-smoking">2</a>–<a href="#methods-b">5</a>',
        (tmp_path / "study/report.html").read_text("utf-8"),
    )


def test_every_file_is_british_and_current(files):
    for content in (content for name, content in files.items() if name.endswith(".docx")):
        file = opened(content)
        assert set(file.styles.element.xpath("//w:lang/@w:val")) == {"en-GB"}
        assert file.settings.element.xpath('//w:compatSetting[@w:name="compatibilityMode"]/@w:val') == ["15"]
        assert set(file.element.xpath("//w:pStyle/@w:val")) <= {style.style_id for style in file.styles}
        assert all(shape._inline.docPr.get("descr") for shape in file.inline_shapes)
        assert {entry.date_time for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()} == {(1980, 1, 1, 0, 0, 0)}


def test_the_supplement_starts_a_page_and_headers_repeat(files, tmp_path):
    pages = pages_in_libreoffice(files["report.docx"], tmp_path)
    assert sum(page.split()[:2] == ["Supplement", "Strata"] for page in pages) == 1
    (continued,) = [page for page in pages if "Group 89" in page]
    assert continued.split()[:2] == ["Group", "People"] and "Unlike" not in continued


def test_no_word_is_broken_in_a_cell(tmp_path):
    analysed = pipeline.run_analysis(SPECS / "birth_weight.yaml")
    real = compose(analysed.spec, analysed.context, None)[0].in_sequence()
    grids = [block for block in real if isinstance(block, Grid)]
    for name, tables in (("real", grids), ("wide", [wide_table(3)]), ("wider", [wide_table(4)])):
        text = " ".join(pages_in_libreoffice(rendered(document(*tables), "docx")["report.docx"], tmp_path))
        cells = [cell for grid in tables for row in grid.rows for cell in row.cells]
        cells += [column.title for grid in tables for column in grid.columns]
        cells += [title for grid in tables for title, _ in table_layout.column_groups(grid)]
        words = [word for cell in cells for word in re.findall(r"[^\W\d_]{3,}|[0-9][0-9.,]+[0-9]", plain(cell))]
        assert [word for word in set(words) if text.count(word) < words.count(word)] == [], name


def test_the_manuscript_is_in_the_form_that_reviewers_expect(files, tmp_path):
    file = opened(files["submission/manuscript.docx"])
    assert file.styles["Normal"].paragraph_format.line_spacing == 2
    assert file.styles["Table Text"].paragraph_format.line_spacing == 1
    assert len(file.inline_shapes) == 0
    assert [section.page_width > section.page_height for section in file.sections] == [False, True, False]
    pages = [page.split() for page in pages_in_libreoffice(files["submission/manuscript.docx"], tmp_path)[:-1]]
    assert [" ".join(page[1:3]) for page in pages] == [
        "A title",
        "Key results",
        "Table 1.",
        "Table 2.",
        "Figure legend",
    ]
    line_numbers, page_numbers = [int(page[0]) for page in pages], [int(page[-1]) for page in pages]
    assert line_numbers == sorted(set(line_numbers)) and page_numbers == [1, 2, 3, 4, 5]
    assert "References" in pages[1] and "Only" not in pages[1]


def test_the_submission_has_its_figures_by_number_and_the_checklist_alone(files):
    figures = [f"figure-{number}.{extension}" for number in ("1", "S1") for extension in ("pdf", "png")]
    names = ["manuscript.docx", "supplement.docx", "strobe-checklist.docx", *figures]
    assert list(files) == ["report.docx", *(f"submission/{name}" for name in names)]
    (table,) = opened(files["submission/strobe-checklist.docx"]).tables
    assert [cell.text for cell in table.columns[0].cells] == ["Item", "Table\u00a02"]
