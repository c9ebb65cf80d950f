"""The paper and its supplement: numbers, references, and the files that hold each."""

import shutil
import subprocess

import pypdf
import pytest
import yaml

import reportgen
from reportgen.document.model.blocks import Heading, Items, Paragraph
from reportgen.document.model.numbering import captioned
from reportgen.document.model.text import cite, plain
from reportgen.render import companions, html, markdown
from tests.helpers import counts, needs, typed
from tests.render.documents import document, paper_and_supplement


@pytest.fixture(scope="module")
def files():
    return companions.render(companions.Order(paper_and_supplement(), frozenset({"md", "tex"})))


def test_the_supplement_counts_apart_and_either_part_can_refer_to_the_other():
    blocks = paper_and_supplement().blocks
    numbers = [part.number for part in captioned(blocks)]
    assert numbers == ["Table 1", "Table 2", "Figure 1", "Table S1", "Figure S1", "Table S2"]
    texts = [plain(block.text) for block in blocks if isinstance(block, Paragraph)]
    assert texts[0] == "See Table 1, Figure 1 and Table S1.¹,²"
    assert texts[-1] == "Unlike Table 1, Table S1 goes with Figure S1.¹,²"


def test_each_part_ends_with_only_what_it_cites():
    whole = paper_and_supplement()
    for part, authors in ((whole.without_supplement(), ["Zou", "Wilson"]), (whole.supplement(), ["Holm", "Zou"])):
        assert [item.split()[0] for item in part.blocks[-1].items] == authors
        assert part.blocks[-2].text.lower().endswith("references")


def test_a_part_that_cites_nothing_has_no_list():
    blocks = document(Paragraph("Plain."), Heading(1, "Supplement", "supplement"), Paragraph(cite("zou"))).blocks
    assert [type(block) for block in blocks] == [Paragraph, Heading, Paragraph, Heading, Items]


def test_markdown_keeps_the_parts_in_two_files(files):
    paper, supplement = files["results.md"].decode(), files["supplement.md"].decode()
    assert "## Key results" in paper and "**Smoking.** It differed by sex." in paper and "**Table 2.**" in paper
    assert "**Table S" not in paper and "Supplement" not in paper
    assert supplement.startswith("# Supplement to: A title") and "**Table S2.**" in supplement
    assert "Key results" not in supplement


@pytest.mark.parametrize(
    ("name", "captions"),
    [
        ("results", ["Table1.Counts", "Table2.Estimates", "Figure1.Odds"]),
        ("supplement", ["TableS1.Strata", "FigureS1.Odds", "TableS2."]),
    ],
)
def test_latex_prints_the_numbers_that_the_text_uses(files, tmp_path, name, captions):
    needs(shutil.which("pdflatex"), "pdflatex")
    (tmp_path / "figures").mkdir()
    for path, content in files.items():
        (tmp_path / path).write_bytes(content)
    command = ["pdflatex", "-interaction=nonstopmode", name]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert log.returncode == 0 and r"Overfull \hbox" not in log.stdout, log.stdout[-3000:]
    text = "".join("".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / f"{name}.pdf").pages)
    assert [caption for caption in captions if caption not in text] == []


def test_a_cross_reference_is_a_link_in_html():
    page = html.render(paper_and_supplement(), None, {}).source
    in_the_text, in_a_cell = '<a href="#strata">Table S1</a>', '<a href="#wide">Table 2</a>'
    assert in_the_text in page and in_a_cell in page


def quarto_lookup(variables, name):
    """As Quarto reads a name: each key after the first is a position in a list if it looks like a number."""
    first, *keys = name.split(".")
    value = variables[first]
    for key in keys:
        value = value[int(key) if key.isdecimal() else key]
    return value


def variables_of(spec, tmp_path):
    return yaml.safe_load((reportgen.build(spec, tmp_path, "md").folder / "_variables.yml").read_bytes())


def test_quarto_reaches_a_level_or_stratum_labelled_with_a_number(write_spec, tmp_path):
    levels = [{"label": str(n), "cases": 10 * (n + 1), "noncases": 10} for n in range(3)]
    strata = [{"label": str(year), **counts(8, 2, 5, 5)} for year in (2019, 2020)]
    exposures = [{"label": "parity", "levels": levels}, {"label": "smoking", "strata": strata, "strata_label": "year"}]
    variables = variables_of(write_spec(exposures=exposures), tmp_path)
    assert quarto_lookup(variables, "parity.level_2.odds_ratio") == variables["parity"]["2"]["odds_ratio"] == "3.00"
    assert quarto_lookup(variables, "smoking.unadjusted.year.level_2020.odds_ratio") == "4.00"


def test_an_exposure_called_cases_and_the_count_of_cases_are_both_kept(write_spec, tmp_path):
    variables = variables_of(write_spec(exposures=[typed(20, 10, 30, 40, label="cases")]), tmp_path)
    assert (quarto_lookup(variables, "cases.odds_ratio"), variables["cases_value"]) == ("2.67", "50")


def test_a_second_name_never_takes_the_place_of_a_first():
    names = ["x.2.p", "x.level_2.p", "x.1e3.p", "x.n", "x.n.p", "x.n_value.p"]
    named = document(variables={tuple(name.split(".")): name.replace("_", " ") for name in names})
    assert yaml.safe_load(markdown.quarto_variables(named))["x"] == {
        "2": {"p": "x.2.p"},
        "level_2": {"p": "x.level 2.p"},
        "level_2_2": {"p": "x.2.p"},
        "1e3": {"p": "x.1e3.p"},
        "level_1e3": {"p": "x.1e3.p"},
        "n": {"p": "x.n.p"},
        "n_value": {"p": "x.n value.p"},
        "n_value_2": "x.n",
    }
