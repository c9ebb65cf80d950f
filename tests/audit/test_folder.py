"""Builds that fail, die or race."""

import resource
import subprocess
import sys

import pytest

import reportgen
from reportgen.pipeline import parse_formats
from tests.helpers import COMMAND, ENVIRONMENT, run, stratified, typed

LIGHT = "html,csv,json"
KILLED_AT = """
import os, signal, sys
from reportgen.cli import main
name, remaining = sys.argv.pop(1), int(sys.argv.pop(1))
real = getattr(os, name)
def fatal(*arguments):
    global remaining
    remaining -= 1
    return real(*arguments) if remaining else os.kill(os.getpid(), signal.SIGKILL)
setattr(os, name, fatal)
main()
"""


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.startswith(".")}


@pytest.fixture
def versions(write_spec, tmp_path):
    """An old build in out/, a changed spec, and the files of each."""
    old = contents(reportgen.build(write_spec(exposures=[typed(1, 2, 3, 4)]), tmp_path / "out", LIGHT).folder)
    spec = write_spec(exposures=[typed(5, 6, 7, 8)])
    return spec, tmp_path / "out/study", old, contents(reportgen.build(spec, tmp_path / "new", LIGHT).folder)


@pytest.mark.parametrize(("call", "count", "verdict"), [("fsync", 3, 0), ("replace", 2, 1), ("replace", 4, 1)])
def test_a_killed_build_leaves_whole_files(versions, cli, call, count, verdict):
    spec, folder, old, new = versions
    command = [sys.executable, "-c", KILLED_AT, call, str(count), "build", spec, "-o", folder.parent, "--format", LIGHT]
    assert subprocess.run(command, env=ENVIRONMENT).returncode == -9
    assert contents(folder).keys() == old.keys()
    assert all(content in (old[name], new[name]) for name, content in contents(folder).items())
    assert cli("verify", folder).exit_code == verdict


def test_running_out_of_room_changes_nothing(versions):
    spec, folder, old, _ = versions

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    result = run("build", spec, "-o", folder.parent, "--format", LIGHT, preexec_fn=little_room)
    assert result.returncode == 3 and "disk space" in result.stderr
    assert contents(folder) == old and len(list(folder.iterdir())) == len(old)


def test_racing_builds_leave_whole_files_and_a_mixture_is_caught(versions, tmp_path, cli):
    spec, folder, _, new = versions
    rival = tmp_path / "rival/study.yaml"
    rival.parent.mkdir()
    rival.write_text(spec.read_text().replace("A study", "A rival"))
    other = contents(reportgen.build(rival, rival.parent, LIGHT).folder)
    command = [*COMMAND, "build", "-o", folder.parent, "--format", LIGHT]
    racers = [subprocess.Popen([*command, path], env=ENVIRONMENT) for path in (spec, rival) * 2]
    assert [racer.wait() for racer in racers] == [0] * 4
    found = contents(folder)
    assert all(content in (new[name], other[name]) for name, content in found.items())
    assert cli("verify", folder).exit_code == (found not in (new, other))


def test_a_bad_spec_changes_nothing(versions, cli):
    spec, folder, old, _ = versions
    spec.write_text("title: [")
    assert cli("build", spec, "-o", folder.parent).exit_code == 2 and contents(folder) == old


def test_an_input_is_never_overwritten(write_spec, tmp_path, cli):
    (tmp_path / "study").mkdir()
    (tmp_path / "study/results.csv").write_text("ill,x\n1,1\n0,0\n")
    spec = write_spec(data="study/results.csv", outcome={"column": "ill"}, exposures=[{"column": "x"}])
    result = cli("build", spec, "-o", tmp_path, "--format", LIGHT)
    assert result.exit_code == 2 and contents(tmp_path / "study") == {"results.csv": b"ill,x\n1,1\n0,0\n"}


def test_only_its_own_unchanged_figures_are_deleted(write_spec, tmp_path):
    figures = reportgen.build(write_spec(exposures=[stratified((1, 2, 3, 4))]), tmp_path, "figures").folder / "figures"
    (figures / "forest-smoking.svg").write_text("retouched")
    (figures / "notes.txt").write_text("mine")
    with pytest.warns(UserWarning, match="did not come from this build"):
        reportgen.build(write_spec(exposures=[typed(1, 2, 3, 4)]), tmp_path, "figures")
    assert {name for name in contents(figures) if not name.startswith(("intervals", "forest."))} == {
        "forest-smoking.svg",
        "notes.txt",
    }


def test_formats_built_one_after_another_form_one_set(versions, cli):
    spec, folder, _, _ = versions
    with pytest.warns(UserWarning, match="report.html, results.csv did not come"):
        reportgen.build(spec, folder.parent, "json")
    assert cli("verify", folder).exit_code == 1
    reportgen.build(spec, folder.parent, "html,csv")
    assert cli("verify", folder).exit_code == 0


def test_the_submission_is_written_only_on_request():
    assert "submission" not in parse_formats(None) and "xlsx" in parse_formats(None)
    assert parse_formats("all,submission") == (*parse_formats("all"), "submission")


def test_the_office_files_and_supplements_repeat_and_are_verified(write_spec, tmp_path, cli):
    spec, formats = write_spec(exposures=[stratified((1, 2, 3, 4), (5, 6, 7, 8))]), "md,tex,xlsx,submission,json"
    folder = reportgen.build(spec, tmp_path, formats).folder
    elsewhere = {"TZ": "Asia/Tokyo", "PYTHONHASHSEED": "7"}
    assert run("build", spec, "-o", tmp_path / "again", "--format", formats, env=elsewhere).returncode == 0
    assert (folder / "manifest.json").read_bytes() == (tmp_path / "again/study/manifest.json").read_bytes()
    (folder / "submission/covering letter.docx").write_text("mine")
    assert cli("verify", folder).exit_code == 0
    names = ["supplement.md", "supplement.tex", "tables.xlsx", "submission/manuscript.docx"]
    for name in names:
        (folder / name).write_text("altered")
    (folder / "submission/figure-S99.png").write_text("added")
    found = cli("verify", folder).output
    assert all(f"{name} was altered" in found for name in names) and "figure-S99.png is not in the manifest" in found


def test_an_older_submission_is_announced_and_then_replaced(write_spec, tmp_path):
    exposures = [stratified((1, 2, 3, 4), (5, 6, 7, 8), label=label) for label in "abc"]
    folder = reportgen.build(write_spec(exposures=exposures), tmp_path, "submission,xlsx").folder
    before, smaller = contents(folder / "submission"), write_spec(exposures=[typed(1, 2, 3, 4)])
    with pytest.warns(UserWarning, match="tables.xlsx, submission did not come from this build"):
        reportgen.build(smaller, tmp_path, "json")
    reportgen.build(write_spec(exposures=exposures), tmp_path, "submission,xlsx,json")
    built = reportgen.build(write_spec(exposures=[typed(1, 2, 3, 4)]), tmp_path, "submission,xlsx,json")
    written = {path.name for path in built.files if path.parent.name == "submission"}
    assert contents(folder / "submission").keys() == written < before.keys()
