import ntpath
import random
import sys
from pathlib import PureWindowsPath
from types import SimpleNamespace

import pytest

import reportgen
from reportgen.drafting.draft import _relative
from reportgen.sources.delimited import DelimitedFile
from reportgen.spec import load
from reportgen.spec.load import name_within
from tests.helpers import first
from tests.sources.people import LINE_LIST, PEOPLE, TABLE, csv, table

FINISHED = ("--design", "cohort", "--outcome", "ill")


@pytest.fixture
def init(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, *options):
        (tmp_path / "d.csv").write_text(content, "utf-8")
        (tmp_path / "study.yaml").unlink(missing_ok=True)
        return cli("init", "d.csv", *options)

    return run


@pytest.mark.parametrize("options", [(), ("--exposures", "ATE")])
def test_the_options_give_a_spec_that_builds(init, tmp_path, options):
    assert "Check it, then run" in init(LINE_LIST, *FINISHED, *options).stdout
    assert table("study.yaml") == (TABLE, 20)
    assert "measure: risk-ratio" in (tmp_path / "study.yaml").read_text()


def test_exposures_of_each_kind(init):
    rows = [(ill, ate if n > 101 else "Don't know", n, ("b", "none", "a")[n % 3], ate) for n, ill, ate in PEOPLE]
    init(
        csv('ill,"ate, drank",age,drink,Age!', rows),
        *FINISHED,
        "--exposures",
        "ate, drank",
        "--exposures",
        "age,drink,Age!",
    )
    ate, age, drink, _ = reportgen.analyse("study.yaml").exposures
    assert ate.comparisons[0].table.cells == (7, 4, 3, 5)
    assert age.comparisons[0].table.cells == (3, 7, 8, 2)
    assert drink.counts.level_labels == ("none", "a", "b")


@pytest.mark.parametrize(("case", "control", "option"), [("Case", "Control", "ill"), ("2", "1", "ill=2")])
def test_an_outcome_that_is_not_yes_and_no(init, case, control, option):
    content = csv("ill,ate", [(case if ill == "yes" else control, ate) for _, ill, ate in PEOPLE])
    init(content, "--design", "case-control", "--outcome", option)
    assert table("study.yaml") == (TABLE, 20)


def test_one_and_two_are_never_guessed(init):
    content = csv("ill,ate", [(1 + (ill == "yes"), ate) for _, ill, ate in PEOPLE])
    assert "Fill in the outcome's cases and noncases" in init(content, *FINISHED).stdout
    with pytest.raises(reportgen.InputError):
        reportgen.analyse("study.yaml")


def test_footers_are_skipped_and_said_to_be(init):
    assert "skips row 22" in init(LINE_LIST + "Total,11,12\nSource: the clinic\n", *FINISHED).stderr
    assert table("study.yaml") == (TABLE, 20)


def test_redcap(init, tmp_path):
    rows = [row for n, ill, ate in PEOPLE for row in ((n, "first", ate, "", 0, 2), (n, "second", "", ill, 1, 0))]
    init(csv("number,redcap_event_name,ate,ill,fever,form_complete", rows), *FINISHED)
    results = reportgen.analyse("study.yaml")
    assert [exposure.id for exposure in results.exposures] == ["ate"] and first(results).table.cells == TABLE
    assert "REDCap" in (tmp_path / "study.yaml").read_text()


def test_qualtrics(init, tmp_path):
    top = [("Response ID", "Finished", "Were you ill?", "Did you eat?"), ['"{""ImportId"":""x""}"'] * 4]
    init(csv("ResponseId,Finished,ill,Q2", [*top, *((f"R_{n}", n > 101, *row) for n, *row in PEOPLE)]), *FINISHED)
    assert table("study.yaml") == (TABLE, 20)
    assert "Q2    # Did you eat?" in (tmp_path / "study.yaml").read_text()


def test_a_wide_file_gives_a_short_draft(init, tmp_path):
    generator = random.Random(2)
    header = ",".join(f"v{index}" for index in range(600)) + ",ill"
    rows = [[generator.randrange((2, 4, 900)[index % 3]) for index in range(601)] for _ in range(60)]
    init(csv(header, rows), *FINISHED)
    text = (tmp_path / "study.yaml").read_text()
    assert len(text.splitlines()) < 80 and "--exposures" in text
    assert len(reportgen.analyse("study.yaml").exposures) == 25


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--outcome", "il"), "--outcome: d.csv has no column 'il'; did you mean 'ill'?"),
        (("--outcome", "ill=maybe"), "'maybe' is not a group of 'ill'"),
        (("--design", "cohrt"), "did you mean 'cohort'"),
        ((*FINISHED, "--exposures", "ill"), "is the outcome"),
    ],
)
def test_bad_options(init, tmp_path, options, message):
    result = init(LINE_LIST, *options)
    assert result.exit_code == 2 and message in result.stderr and not (tmp_path / "study.yaml").exists()


def test_the_suggested_measure_works_once_uncommented(init, tmp_path):
    init(LINE_LIST, *FINISHED)
    spec = tmp_path / "study.yaml"
    spec.write_text(spec.read_text().replace("# measure:", "measure:"))
    assert load(spec).study.measure == "risk-ratio"
    assert table(spec) == (TABLE, 20)


def test_limits_of_measurement_are_drafted_on_their_side_of_the_cut(init, tmp_path):
    rows = [(ill, {101: ">900", 120: "<5"}.get(n, n + 100 if ate == "yes" else n - 100)) for n, ill, ate in PEOPLE]
    init(csv("ill,crp", rows), *FINISHED, "--exposures", "crp")
    text = (tmp_path / "study.yaml").read_text()
    assert 'exposed: [">900", {from: 204}]' in text and 'unexposed: ["<5", {below: 204}]' in text
    assert table("study.yaml") == ((6, 4, 5, 5), 20)


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (r"C:\study\data\d.csv", "data/d.csv"),
        (r"c:\raw\d.csv", "../raw/d.csv"),
        (r"D:\raw\d.csv", "D:/raw/d.csv"),
        (r"\\host\share\d.csv", "//host/share/d.csv"),
    ],
)
def test_the_data_may_be_on_another_windows_drive(monkeypatch, data, name):
    monkeypatch.setattr("reportgen.drafting.draft.os", SimpleNamespace(path=ntpath))
    folder = PureWindowsPath(r"C:\study")
    assert _relative(PureWindowsPath(data), folder) == name
    assert PureWindowsPath(ntpath.normpath(folder / name)) == PureWindowsPath(data)


def test_a_side_file_may_be_named_through_a_mapped_drive(monkeypatch):
    mapped = SimpleNamespace(**vars(ntpath) | {"realpath": lambda path: str(path).replace("Z:", r"\\host\share")})
    monkeypatch.setattr(sys.modules[name_within.__module__], "os", SimpleNamespace(path=mapped))
    assert name_within(PureWindowsPath(r"Z:\study"), PureWindowsPath(r"\\host\share\study\text\a.md")) == "text/a.md"


def test_the_spec_may_go_to_a_folder_that_is_a_link(init, tmp_path):
    (tmp_path / "far/away").mkdir(parents=True)
    (tmp_path / "specs").symlink_to(tmp_path / "far/away")
    init(LINE_LIST, *FINISHED, "-o", "specs/study.yaml")
    assert table("specs/study.yaml") == (TABLE, 20)


def test_a_tidy_file_is_read_through_once(init, monkeypatch):
    reads, chunks = [], DelimitedFile.chunks
    monkeypatch.setattr(DelimitedFile, "chunks", lambda *given: reads.append(given[1]) or chunks(*given))
    init(csv("ill,ate", [row[1:] for row in PEOPLE]), *FINISHED)
    assert reads == [["ill", "ate"]]
