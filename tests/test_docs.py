import re
import shlex
import shutil

import yaml

import reportgen
from reportgen.spec.exposures import Exposure, Variable
from reportgen.spec.source import Data
from reportgen.spec.study import AuthorText, Study
from tests.helpers import ROOT, SPECS


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


def test_the_tutorial_and_the_python_example_run(cli, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SPECS / "data/oswego.csv", tmp_path)
    for command in "".join(blocks("tutorial.md", "sh")).splitlines():
        assert cli(*shlex.split(command)[1:]).exit_code == ("--strobe" in command), command
        if " init " in command:
            (tmp_path / "study.yaml").write_text(blocks("tutorial.md", "yaml")[0])
    exec(blocks("interface.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("1.00532795")


def test_the_typed_examples_are_valid(write_spec):
    exposures = yaml.safe_load(blocks("spec.md", "yaml")[0])
    assert len(reportgen.analyse(write_spec(design="case-control", exposures=exposures)).exposures) == 4


def test_every_key_is_documented():
    text = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    keys = [key for section in (Study, Data, Exposure, Variable, AuthorText) for key in section.model_fields]
    assert [key for key in keys if not re.search(rf"`{key}[`:]|\b{key}:", text)] == []


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
