import collections
import csv
import html
import io
import json
import re
import shutil
import subprocess
import sys

import docx
import pypdf
import pytest
import yaml
from lxml import etree
from lxml import html as html_parser
from markdown_it import MarkdownIt
from PIL import Image

import reportgen
from reportgen.analysis.serialise import STORED_DIGITS
from tests.helpers import SPECS, needs, stratified, typed

HOSTILE = "=1+1 <b>x</b> {{7*7}} $a_b$ & 5% \\input{x} | *y* [z](w) -- β Ångström"
DECIMAL = re.compile(r"[0-9]+[.·][0-9]+")


@pytest.fixture(scope="module")
def cancer(tmp_path_factory):
    return reportgen.build(SPECS / "oesophageal_cancer.yaml", tmp_path_factory.mktemp("cancer")).folder


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    exposures = [typed(20, 10, 30, 40, label=HOSTILE, id="a_1"), stratified((3, 4, 5, 9), (2, 6, 1, 5))]
    spec = {"title": HOSTILE, "design": "cohort", "outcome": HOSTILE, "style": "lancet", "exposures": exposures}
    (folder / "s.yaml").write_text(json.dumps(spec | {"paper": "Letter"}))
    return reportgen.build(folder / "s.yaml", folder).folder


def page_text(source):
    page = html_parser.fromstring(source)
    etree.strip_elements(page, "svg", "style", "nav", "img", with_tail=False)
    for cell in page.iter("td", "th", "p", "li"):
        cell.tail = " "
    return page.text_content()


def both_parts(folder, extension):
    parts = [(folder / f"{name}.{extension}").read_text("utf-8") for name in ("results", "supplement")]
    return "\n".join(part.rpartition(r"\begin{document}")[2] for part in parts)


def texts(folder):
    word = docx.Document(folder / "report.docx").element.body
    markdown = MarkdownIt("commonmark").enable("table").render(both_parts(folder, "md"))
    return {
        "html": page_text((folder / "report.html").read_text("utf-8")),
        "docx": " ".join("".join(t.text or "" for t in p.iter("{*}t")) for p in word.iter("{*}p")),
        "md": page_text(markdown),
    }


def pdf_text(path):
    return " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages)


def test_every_format_carries_the_same_numbers(cancer):
    latex = both_parts(cancer, "tex")
    found = texts(cancer) | {
        "tex": re.sub(r"\\dimexpr [0-9.]+|\\fontsize\{.*?\}\{.*?\}|\\tabcolsep\}\{.*?\}", "", latex)
    }
    numbers = {name: collections.Counter(DECIMAL.findall(text)) for name, text in found.items()}
    assert numbers["html"].total() > 300 and numbers["html"]["5.25"] > 3
    for name in ("docx", "md", "tex"):
        assert numbers[name] == numbers["html"], name
    assert numbers["html"] <= collections.Counter(DECIMAL.findall(pdf_text(cancer / "report.pdf")))  # figures add more
    rows = list(csv.DictReader(io.StringIO((cancer / "results.csv").read_text("utf-8"))))
    stored = json.loads((cancer / "results.json").read_bytes())
    headlines = [c["headline"]["lower"] for exposure in stored["exposures"] for c in exposure["comparisons"]]
    unrounded = [float(row["lower"]) for row in rows if row["headline"] == "True"]
    assert [float(f"{lower:.{STORED_DIGITS}g}") for lower in unrounded] == headlines
    assert all(f"{lower:.{2 if lower < 10 else 1}f}" in numbers["html"] for lower in headlines)
    assert yaml.safe_load((cancer / "_variables.yml").read_bytes())["heavy"]["interval"] == "95% CI 3.60 to 7.84"


def test_word_uses_real_styles_tables_and_figures(cancer):
    word = docx.Document(cancer / "report.docx")
    assert {"Title", "Heading 1", "Heading 2", "Caption"} <= {paragraph.style.name for paragraph in word.paragraphs}
    assert len(word.tables) == (cancer / "report.html").read_text("utf-8").count("<table")
    assert len(word.inline_shapes) == len(list(cancer.glob("figures/*.png"))) == len(list(cancer.glob("figures/*.pdf")))
    with Image.open(cancer / "figures/forest.png") as picture:
        assert round(picture.info["dpi"][0]) == 300


def test_checklist_page_numbers_are_the_real_ones(cancer):
    pages = [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(cancer / "report.pdf").pages]
    places = re.findall(r"((?:Table|Figure) S?[0-9]+) ?, p\. ([0-9]+)", " ".join(pages))
    assert len(places) >= 5
    for name, page in places:
        assert re.search(rf"{name}\. ?[A-Z]", pages[int(page) - 1]), name


def test_labels_appear_as_typed(hostile):
    for name, text in texts(hostile).items():
        assert text.count(HOSTILE) > 5, name
    squeezed = HOSTILE.replace(" ", "")
    for path in ("report.pdf", "figures/forest.pdf"):
        assert squeezed in "".join(pdf_text(hostile / path).split()), path
    drawn = etree.parse(hostile / "figures/forest.svg").iter("{*}text")
    assert squeezed in "".join(element.text for element in drawn).replace(" ", "")
    assert html.escape("<b>x</b>") in (hostile / "report.html").read_text("utf-8")
    rows = list(csv.DictReader(io.StringIO((hostile / "results.csv").read_text("utf-8"))))
    assert rows[0]["label"] == "'" + HOSTILE
    assert pypdf.PdfReader(hostile / "report.pdf").pages[0].mediabox.width == 612


def test_latex_compiles_with_its_macros(hostile, tmp_path):
    needs(shutil.which("pdflatex"), "pdflatex")
    shutil.copytree(hostile / "figures", tmp_path / "figures")
    source = (hostile / "results.tex").read_text("utf-8")
    use = rf"\input{{{hostile / 'macros.tex'}}}\begin{{document}}Start \result{{a_1.odds_ratio}} end."
    (tmp_path / "t.tex").write_text(source.replace(r"\begin{document}", use), "utf-8")
    log = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "t"], cwd=tmp_path, capture_output=True, errors="replace"
    )
    assert log.returncode == 0 and r"Overfull \hbox" not in log.stdout, log.stdout[-3000:]
    text = "".join(pdf_text(tmp_path / "t.pdf").split())
    assert "Start2·67end." in text and "=1+1<b>x</b>{{7*7}}$a_b$&5%\\input{x}|*y*[z](w)--β" in text


def test_a_character_with_no_font_is_announced(write_spec, tmp_path):
    with pytest.warns(UserWarning, match=r"no bundled font has .* \(U\+13000\)"):
        reportgen.build(write_spec(exposures=[typed(1, 2, 3, 4, label="\U00013000")]), tmp_path, "html")


@pytest.mark.parametrize(
    ("platform", "command"),
    [
        ("darwin", "brew install"),
        ("darwin", "DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib"),
        ("win32", "pacman"),
        ("linux", "apt install"),
    ],
)
def test_without_pango_the_other_formats_are_written(write_spec, tmp_path, cli, monkeypatch, platform, command):
    (tmp_path / "weasyprint.py").write_text("print('advice')\nraise OSError('cannot load library libpango')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr("reportgen.render.pdf.sys", type("Platform", (), {"platform": platform}))
    result = cli("build", write_spec(exposures=[typed(1, 2, 3, 4)]), "-o", tmp_path, "--format", "html,pdf,json")
    assert result.exit_code == 3 and command in result.stderr and "advice" not in result.output
    assert sorted(path.name for path in (tmp_path / "study").iterdir()) == [
        "manifest.json",
        "report.html",
        "results.json",
    ]


@pytest.fixture
def customised(write_spec, tmp_path):
    def write(footer="", css="h1 { color: teal }"):
        (tmp_path / "own").mkdir(exist_ok=True)
        template = '{% extends "default/report.html.j2" %}\n{% block footer %}' + footer + "{% endblock %}"
        (tmp_path / "own/report.html.j2").write_text(template)
        (tmp_path / "own.css").write_text(css)
        return write_spec(exposures=[typed(1, 2, 3, 4)], methods="exact", css="own.css", templates="own")

    return write


def test_own_css_and_templates(customised, tmp_path):
    folder = reportgen.build(customised("<p>Unit: {{ document.title }}</p>"), tmp_path, "html").folder
    page = (folder / "report.html").read_text("utf-8")
    assert "color: teal" in page and "<p>Unit: A study</p>" in page
    names = [entry["name"] for entry in json.loads((folder / "manifest.json").read_text())["inputs"]]
    assert names == ["study.yaml", "own.css", "own/report.html.j2"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"css": "\n@import 'other.css';"}, "own.css:2: a report fetches nothing"),
        ({"css": "h1 { background: url( 'logo.png') }"}, "own.css:1: a report fetches nothing"),
        ({"footer": "<img src='file:///{tmp}/own.css'>"}, "outside resource"),
        ({"footer": "{{ nothing }}"}, "report.html.j2:2: the template failed"),
        ({"footer": "{% if %}"}, "report.html.j2:2: the template failed"),
        ({"footer": "{{ svg.__globals__ }}"}, "the template failed"),
    ],
)
def test_own_files_fetch_and_run_nothing(customised, tmp_path, cli, keys, message):
    spec = customised(**{key: text.replace("{tmp}", str(tmp_path)) for key, text in keys.items()})
    result = cli("build", spec, "-o", tmp_path, "--format", "pdf")
    assert result.exit_code == 2 and message in result.stderr and not (tmp_path / "study").exists()
