import json
import shutil

import pandas as pd
import pypdf
import pytest
from pypdf import PdfReader

import reportgen
from reportgen.audit.manifest import sha256
from reportgen.render import pdf
from tests.helpers import FIXTURES, SPECS, stratified, typed

DATA = SPECS / "data/birthwt.csv"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return (
        reportgen.build(SPECS / "birth_weight.yaml", tmp_path_factory.mktemp("built"), "pdf,json").folder / "report.pdf"
    )


@pytest.fixture
def misprinted(monkeypatch, tmp_path):
    """A report whose pages were edited, and whose attachments and hashes were not."""

    def build(spec, old, new):
        def edited(html, attachments, render=pdf.render):
            assert old in html
            return render(html.replace(old, new), attachments)

        with monkeypatch.context() as patch:
            patch.setattr(pdf, "render", edited)
            return reportgen.build(spec, tmp_path, "pdf,json").folder / "report.pdf"

    return build


def reattached(report, target, results=lambda results: None, spec=lambda text: text):
    """With other attachments, and hashes made to fit them."""
    attached = {name: files[0] for name, files in pypdf.PdfReader(report).attachments.items()}
    stored, inputs = json.loads(attached["results.json"]), json.loads(attached["inputs.json"])
    results(stored)
    attached |= {
        "results.json": json.dumps(stored).encode(),
        "spec.yaml": spec(attached["spec.yaml"].decode()).encode(),
    }
    inputs["inputs"][0]["sha256"], inputs["results_sha256"] = (
        sha256(attached[n]) for n in ("spec.yaml", "results.json")
    )
    writer = pypdf.PdfWriter()
    writer.append(report)
    for name, content in (attached | {"inputs.json": json.dumps(inputs).encode()}).items():
        writer.add_attachment(name, content)
    writer.write(target)
    return target


def test_it_prints_the_models_and_what_is_left(cli, report):
    result = cli("verify", report)
    assert result.exit_code == 0 and "adjusted odds ratio 2.87 (1.38 to 6.19), p = 0.004" in result.stdout
    left = result.stdout.partition("Not checked")[2]
    assert all(words in left for words in ("the wording", "the drawings", "the regression", "birthwt.csv"))


def test_an_altered_page_fails_alone_and_in_its_folder(cli, misprinted):
    altered = misprinted(SPECS / "birth_weight.yaml", "2.87", "9.87")
    for target in (altered, altered.parent):
        result = cli("verify", target)
        assert result.exit_code == 1 and "on page 1: “Adjusted odds ratio 9.87" in result.stdout


def test_an_invented_estimate_fails_but_not_in_the_authors_text(cli, misprinted, write_spec, tmp_path):
    (tmp_path / "limits.md").write_text("One survey had RR 7.71 (7.01 to 8.41).\n\n# More\n\nOR 2.67 (1.09 to 6.92).")
    text = {"background": "Others found **OR 2.69** (1.09 to 6.52).", "limitations": {"file": "limits.md"}}
    spec = write_spec(exposures=[typed(20, 10, 30, 40)], methods=["woolf"], text=text)
    result = cli("verify", reportgen.build(spec, tmp_path, "pdf").folder / "report.pdf")
    assert result.exit_code == 0 and result.stdout.count("the author's own figure") == 3
    for heading in ("Main results</h", "Supplementary methods</h"):
        invented = misprinted(spec, heading, heading.replace("</h", "</h2><p>OR 31.5 (22.5 to 44.5)</p><h2></h"))
        result = cli("verify", invented)
        assert result.exit_code == 1 and "“OR 31.5 (22.5 to 44.5)”" in result.stdout.partition("Checked")[0]


def test_a_placeholder_in_the_authors_text_is_ours(cli, misprinted, write_spec):
    text = {"abstract": "We saw OR {smoking.odds_ratio} ({smoking.interval})."}
    spec = write_spec(exposures=[typed(20, 10, 30, 40)], methods=["woolf"], text=text)
    result = cli("verify", misprinted(spec, "We saw OR 2.67", "We saw OR 9.67"))
    assert result.exit_code == 1 and "“OR 9.67" in result.stdout.partition("Checked")[0]


def test_pages_without_figures_fail(cli, report, tmp_path):
    writer = pypdf.PdfWriter()
    writer.add_blank_page(100, 100)
    for name, files in pypdf.PdfReader(report).attachments.items():
        writer.add_attachment(name, files[0])
    writer.write(tmp_path / "blank.pdf")
    result = cli("verify", tmp_path / "blank.pdf")
    assert result.exit_code == 1 and "no estimate could be read" in result.stdout


def test_typed_counts_are_compared_with_the_spec(cli, write_spec, tmp_path):
    spec = write_spec(exposures=[typed(341, 420, 928, 13525), stratified((11, 2, 3, 4), (15, 6, 7, 8), label="tea")])
    report = reportgen.build(spec, tmp_path, "pdf").folder / "report.pdf"
    assert cli("verify", reattached(report, tmp_path / "same.pdf")).exit_code == 0
    result = cli("verify", reattached(report, tmp_path / "a.pdf", spec=lambda text: text.replace("341", "141")))
    assert result.exit_code == 1 and "141 and 420; 928 and 13,525 in the attached spec, but 341 and" in result.stdout
    moved = reattached(
        report, tmp_path / "b.pdf", spec=lambda text: text.replace(": 11", ": 12").replace(": 15", ": 14")
    )
    assert "tea: the cases and non-cases in site 1" in cli("verify", moved).stdout
    result = cli("verify", report, "--data", DATA)
    assert result.exit_code == 2 and "drop --data" in result.stderr


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize(
    "keys", [("adjusted", "estimate"), ("adjusted", "intervals", "wald", "estimate"), ("headline", "upper")]
)
def test_the_copies_of_a_models_estimate_must_agree(cli, report, tmp_path, keys, frozen):
    def change(results):
        branch = results["exposures"][-1]["comparisons"][0]
        for key in keys[:-1]:
            branch = branch[key]
        branch[keys[-1]] *= 1.0001

    source = FIXTURES / "revision_1/unchanged/report.pdf" if frozen else report
    result = cli("verify", reattached(source, tmp_path / "forged.pdf", change))
    assert result.exit_code == 1 and "the stored copies of" in result.stdout.partition("Checked")[0]


def test_data_refits_what_the_counts_cannot_show(cli, report, tmp_path):
    renamed = shutil.copy(DATA, tmp_path / "received.dat")
    for target in (report, report.parent):
        result = cli("verify", target, "--data", renamed)
        assert result.exit_code == 0 and "by refitting" in result.stdout and "row-level" not in result.stdout

    def change(results):
        results["exposures"][0]["comparisons"][0]["adjusted"]["intervals"]["wald"]["upper"] *= 0.99999

    forged = reattached(report, tmp_path / "forged.pdf", change)
    assert cli("verify", forged).exit_code == 0
    result = cli("verify", forged, "--data", DATA)
    assert result.exit_code == 1 and "refitting changes exposures." in result.stdout


def test_other_data_are_not_fitted(cli, report, tmp_path):
    (tmp_path / "other.csv").write_bytes(DATA.read_bytes() + b"\n")
    result = cli("verify", report, "--data", tmp_path / "other.csv")
    assert result.exit_code == 1 and "is not the report's data" in result.stdout and "by refitting" not in result.stdout
    result = cli("verify", report, "--data", tmp_path / "none.csv")
    assert result.exit_code == 2 and "none.csv: is not a file" in result.stderr


def test_a_frozen_report_is_refitted(cli):
    frozen = FIXTURES / "revision_1"
    result = cli("verify", frozen / "unchanged/report.pdf", "--data", frozen / "people.csv")
    assert result.exit_code == 0 and "by refitting" in result.stdout and "1.52 (1.03 to 2.26)" in result.stdout


def test_joined_files_must_all_be_given(cli, write_spec, tmp_path):
    (tmp_path / "people.csv").write_text("id,ill\n" + "".join(f"{n},{n % 2}\n" for n in range(40)))
    (tmp_path / "lab.csv").write_text("id,x\n" + "".join(f"{n},{int(n % 3 == 0)}\n" for n in range(40)))
    data = {"file": "people.csv", "id": "id", "join": ["lab.csv"]}
    spec = write_spec(data=data, outcome={"column": "ill"}, exposures=[{"column": "x"}])
    report = reportgen.build(spec, tmp_path, "pdf").folder / "report.pdf"
    result = cli("verify", report, "--data", tmp_path / "people.csv")
    assert result.exit_code == 2 and "also read 'lab.csv'" in result.stderr
    lab = (tmp_path / "lab.csv").rename(tmp_path / "second.csv")
    assert cli("verify", report, "--data", lab, "--data", tmp_path / "people.csv").exit_code == 0


def test_a_study_in_clusters_lists_its_models_as_recorded(cli, write_spec, tmp_path):
    exposures = [{"column": "smoke", "adjust_for": ["lwt"]}]
    spec = write_spec(data=str(DATA), outcome={"column": "low"}, exposures=exposures, cluster_by="age")
    result = cli("verify", reportgen.build(spec, tmp_path, "json").folder)
    assert result.exit_code == 0 and "smoke: adjusted odds ratio" in result.stdout.partition("(not refitted)")[2]


def test_a_report_from_a_dataframe(cli, tmp_path):
    spec = {"title": "A", "design": "cohort", "outcome": {"column": "low"}, "exposures": [{"column": "smoke"}]}
    report = reportgen.build(spec, tmp_path, "pdf", data=pd.read_csv(DATA)).folder / "report.pdf"
    assert cli("verify", report).exit_code == 0
    assert "built from a DataFrame" in cli("verify", report, "--data", DATA).stderr


def test_a_drawings_text_is_read_where_it_stands(write_spec, tmp_path):
    exposures = [typed(20 + n, 10, 30, 40, label=f"food {n}") for n in range(3)]
    folder = reportgen.build(write_spec(exposures=exposures), tmp_path, "pdf").folder
    text = "".join(page.extract_text() for page in PdfReader(folder / "report.pdf").pages)
    assert text.index("Odds ratio (log scale)") < text.index("Squares mark estimates")
