import json
import random
from collections import Counter

import pytest
from markdown_it import MarkdownIt

import reportgen
from reportgen.analysis.serialise import load_results
from reportgen.audit.proofread.judging import Judge, proofread
from reportgen.audit.proofread.readers import read_manuscript
from reportgen.audit.proofread.report import line
from tests.alterations import STYLES, built, digits_in, trials
from tests.helpers import FIXTURES, ROOT, typed
from tests.random_models import random_spec

RESULTS = ROOT / "outputs/birth_weight/results.json"
RIGHT, QUOTED = "aOR 2.87 (1.38–6.19).", "Elsewhere, OR 1.21 (95% CI 1.15–1.28)."


@pytest.fixture
def paper(tmp_path):
    def write(text, name="paper.txt"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def stored(folder):
    return load_results((folder / "results.json").read_bytes(), folder)


def test_a_mismatch_is_placed_and_the_file_is_left_alone(cli, paper):
    path = paper(f"{RIGHT}\n\naOR 2.37 (1.38–6.19)")
    before = path.read_bytes(), path.stat().st_mtime_ns
    result = cli("proofread", path, "--against", RESULTS)
    assert result.exit_code == 1 and "checked 2 figures: 1 right, 1 mismatched" in result.stdout
    assert (
        "line 3: “aOR 2.37 (1.38–6.19)”: a wrong digit in the estimate; "
        "the adjusted odds ratio for smoking in pregnancy is 2.87 (1.38 to 6.19)"
    ) in result.stdout
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before


@pytest.mark.parametrize(("text", "message"), [("No numbers.", "nothing was checked"), (QUOTED, "None is among")])
def test_finding_none_is_not_a_pass(cli, paper, text, message):
    result = cli("proofread", paper(text), "--against", RESULTS)
    assert result.exit_code == 1 and message in result.stdout


def test_quoted_figures_are_listed_until_they_are_known(cli, paper):
    command = "proofread", paper(f"{RIGHT} {QUOTED}"), "--against", RESULTS.parent
    assert cli(*command).exit_code == 0 and "Far from every result" in cli(*command).stdout
    assert cli(*command, "--strict").exit_code == 1
    known = paper("# A Swedish cohort\n1·21 (1·15 to 1·28)  # table 2\n5 of 10 (50%)\n", "known.txt")
    result = cli(*command, "--strict", "--known", known)
    assert result.exit_code == 0 and "1 right, 1 known" in result.stdout and "Far from" not in result.stdout
    assert "not in the manuscript\n  “5 of 10 (50%)”" in result.stdout
    result = cli(*command, "--known", paper("\nthe Swedish one", "known.txt"))
    assert result.exit_code == 2 and "known.txt:2: 'the Swedish one' holds no figure" in result.stderr


def test_stale_figures_get_their_new_values(cli, paper, write_spec, tmp_path):
    def results(name, *exposures):
        return reportgen.build(write_spec(name, exposures=exposures, methods=["woolf"]), tmp_path, "json").folder

    old = results("old", typed(20, 10, 30, 40), typed(5, 20, 45, 30, label="tea"))
    new = results("new", typed(40, 10, 30, 40))
    # By Woolf's formula: exp(ln(ad/bc) ± 1.96 √(1/a + 1/b + 1/c + 1/d)).
    path = paper("OR 2.67 (1.09–6.52); 20 of 30 (66.7%); 30 of 70 (42.9%); tea, OR 0.17 (0.06–0.49)")
    result = cli("proofread", path, "--against", new, "--previous", old)
    assert result.exit_code == 1 and "1 right, 3 stale" in result.stdout
    for told in ("smoking is 5.33 (2.30 to 12.34)", "40 of 50 (80.0%)", "no longer among the results"):
        assert told in result.stdout


def test_labels_stay_text(cli, paper, write_spec, tmp_path):
    spec = write_spec(exposures=[typed(20, 10, 30, 40, label="<b>*x*</b> [a](b)")], methods=["woolf"])
    folder = reportgen.build(spec, tmp_path, "json").folder
    path = paper("OR 2.67 \x1b[2J (95% CI 1.09–6.92)", "_a_.txt")
    assert "\x1b" not in cli("proofread", path, "--against", folder).stdout
    page = MarkdownIt().render(cli("proofread", path, "--against", folder, "--markdown").stdout)
    assert "<h3>Mismatches</h3>" in page and "&lt;b&gt;*x*&lt;/b&gt; [a](b)" in page and "<em>" not in page


def test_results_of_earlier_releases(cli, paper):
    frozen = FIXTURES / "revision_1/unchanged"
    assert cli("proofread", frozen / "report.pdf", "--against", frozen, "--strict").exit_code == 0
    result = cli("proofread", paper("aOR 1.52 (1.03 to 2.96); 237/337 (70.3)"), "--against", frozen)
    assert "1 right, 1 mismatched" in result.stdout and "1.52 (1.03 to 2.26)" in result.stdout
    result = cli("proofread", paper(RIGHT), "--against", FIXTURES / "format_1/study")
    assert "checked 1 figure" in result.stdout


@pytest.mark.parametrize(
    ("example", "style"),
    list(zip(["nhanes", "hay_fever", "endometrial_cancer", "birth_weight_models", "fleiss"], STYLES, strict=True)),
)
def test_a_reports_own_formats_proofread_clean(example, style, tmp_path):
    """benchmarks/proofreading.py does every example in every style."""
    folder = built(example, style, tmp_path, "docx,pdf,md,tex,json")
    for name in ("report.docx", "report.pdf", "results.md", "supplement.md", "results.tex", "supplement.tex"):
        found = proofread(folder / name, stored(folder)).rulings
        assert [line(ruling) for ruling in found if ruling.outcome != "right"] == []
        printed = sum(len(digits_in(passage.text)) for passage in read_manuscript(folder / name).passages) / 3
        assert len(found) >= printed > 0, name


def test_one_altered_digit_is_caught(tmp_path):
    dice, ends = random.Random(1), Counter()
    for example, style in zip(
        ["birth_weight", "stegen", "oesophageal_cancer", "oswego", "nhanes"], STYLES, strict=True
    ):
        folder = built(example, style, tmp_path, "docx,json")
        ends += trials(read_manuscript(folder / "report.docx").passages, Judge(stored(folder)), dice, 300)
    assert ends["caught"] >= 0.99 * 1500, ends


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", [0, 16, 33, 61, 99, 134])
def test_mixtures_of_analyses_proofread_clean(seed, tmp_path):
    """Among them are surveys with subgroups, splines, and limits of 0 and ∞."""
    (tmp_path / "study.yaml").write_text(json.dumps(random_spec(seed, tmp_path)))
    folder = reportgen.build(tmp_path / "study.yaml", tmp_path, "md,json").folder
    found = [
        ruling
        for name in ("results.md", "supplement.md")
        for ruling in proofread(folder / name, stored(folder)).rulings
    ]
    assert found and [line(ruling) for ruling in found if ruling.outcome != "right"] == []
