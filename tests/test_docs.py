import re
import shlex
import shutil

import pandas as pd
import yaml

import reportgen
from reportgen.spec.exposures import Exposure, Variable
from reportgen.spec.source import Data, Join
from reportgen.spec.study import AuthorText, Study
from tests.helpers import ROOT, first


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def test_the_tutorial_and_the_python_example_run(cli, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "docs/tutorial", tmp_path, dirs_exist_ok=True)
    for command in "".join(blocks("tutorial.md", "sh")).splitlines():
        assert cli(*shlex.split(command)[1:]).exit_code == ("--strobe" in command), command
        if " init " in command:
            assert "skip_rows: [97]" in (tmp_path / "study.yaml").read_text()
            (tmp_path / "study.yaml").write_text(blocks("tutorial.md", "yaml")[0])
    guests = pd.read_csv("interviews.csv", skiprows=2)[:-1].drop_duplicates("guest_id")
    after = pd.to_datetime(guests.onset, dayfirst=True) >= "2024-06-15"
    ill = ((guests.diarrhoea == "yes") | (guests.vomiting == "yes")) & after
    expected = pd.crosstab(guests.foods.str.contains("rice"), ill).to_numpy().ravel()[::-1]
    results = reportgen.analyse("study.yaml")
    assert first(results).table.cells == tuple(expected)
    assert (results.flow.read, results.flow.preparation.joins[0].unmatched) == (90, 2)
    exec(blocks("data.md", "python")[0], {})
    assert capsys.readouterr().out == "90\n"
    exec(blocks("interface.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("1.00532795")


def test_the_typed_examples_are_valid(write_spec):
    exposures = yaml.safe_load(blocks("spec.md", "yaml")[0])
    assert len(reportgen.analyse(write_spec(design="case-control", exposures=exposures)).exposures) == 4


def test_every_key_is_documented():
    text = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    keys = [key for section in (Study, Data, Join, Exposure, Variable, AuthorText) for key in section.model_fields]
    assert [key for key in keys if not re.search(rf"`{key}[`:]|\b{key}:", text)] == []


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
