import json
import subprocess
import sys
import time

import pytest

import reportgen
from reportgen.cli import terminal
from reportgen.core import INTERVAL_METHODS, TESTS
from tests.helpers import COMMAND, ENVIRONMENT, SPECS, typed

FLEISS = ("calc", "--exposed", 20, 10, "--unexposed", 30, 40)


def test_calc(cli):
    row = next(line for line in cli(*FLEISS).stdout.splitlines() if line.startswith("cornfield "))
    assert row.split() == ["cornfield", "2.67", "1.002", "7.21", "0.0495", "94.87%", "yes"]
    intervals = json.loads(cli(*FLEISS, "--json", "--level", "99%", "--methods", "exact").stdout)["intervals"]
    assert list(intervals) == ["exact"] and intervals["exact"]["lower"] == pytest.approx(0.770395995177)
    assert "not estimable" in cli("calc", "--exposed", 0, 0, "--unexposed", 1, 2).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("calc", "--exposed", -1, 10, "--unexposed", 30, 40), "--exposed: '-1' is negative"),
        ((*FLEISS, "--methods", "wolf"), "did you mean 'woolf'"),
        (("build", "s.yaml", "--format", "htm"), "did you mean 'html'"),
        (("build", "absent.yaml"), "absent.yaml: cannot be read"),
        (("init", "absent.csv"), "absent.csv: cannot be read"),
    ],
)
def test_bad_arguments(cli, arguments, message):
    result = cli(*arguments)
    assert result.exit_code == 2 and message in result.stderr


def test_methods_and_version(cli):
    assert {*INTERVAL_METHODS, *TESTS} <= set(cli("methods").stdout.split())
    assert cli("--version").stdout == f"reportgen {reportgen.__version__}\n"


def test_one_bad_spec_does_not_stop_the_rest(write_spec, tmp_path, cli):
    specs = write_spec("bad", exposures=[]), write_spec("fleiss", exposures=[typed(1, 2, 3, 4)]), SPECS / "fleiss.yaml"
    result = cli("build", *specs, "-o", tmp_path, "--format", "json")
    assert result.exit_code == 2 and "would share its output folder" in result.stderr
    assert json.loads((tmp_path / "fleiss/results.json").read_bytes())["title"] == "A study"
    assert "STROBE items are still missing" in result.stdout


def test_watch_rebuilds_and_survives_a_bad_edit(write_spec, tmp_path):
    data, stored = tmp_path / "d.csv", tmp_path / "out/study/results.json"
    data.write_text("ill,x\n1,1\n0,0\n")
    spec = write_spec(data="d.csv", outcome={"column": "ill"}, exposures=[{"column": "x"}])
    command = [*COMMAND, "build", spec, "-o", tmp_path / "out", "--format", "json", "--watch"]
    with (tmp_path / "log").open("w") as log, subprocess.Popen(command, env=ENVIRONMENT, stdout=log) as watcher:

        def people_after_builds(count):
            deadline = time.monotonic() + 60
            while (tmp_path / "log").read_text().count("Watching") < count and time.monotonic() < deadline:
                time.sleep(0.05)
            return json.loads(stored.read_bytes())["flow"]["read"]

        def save(text):
            (tmp_path / "next").write_text(text)
            (tmp_path / "next").replace(data)

        try:
            assert people_after_builds(1) == 2
            save("ill,x\n1,maybe\n")
            assert people_after_builds(2) == 2
            save("ill,x\n1,1\n0,0\n1,0\n")
            assert people_after_builds(3) == 3
        finally:
            watcher.terminate()


@pytest.mark.parametrize("on_terminal", [True, False])
def test_progress_is_shown_on_a_terminal_only(monkeypatch, capsys, on_terminal):
    monkeypatch.setattr(terminal, "PROGRESS_AFTER_SECONDS", -1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    monkeypatch.setenv("TERM", "xterm")
    with terminal.progress_bar() as progress:
        progress(0.5)
    assert ("Reading data" in capsys.readouterr().err) == on_terminal


def test_progress_appears_during_a_step_that_reports_nothing(monkeypatch, capsys):
    monkeypatch.setattr(terminal, "PROGRESS_AFTER_SECONDS", 0.2)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    shown, deadline = "", time.monotonic() + 30
    with terminal.progress_bar() as progress:
        progress(None, "Writing the report")
        while "Writing the report" not in shown and time.monotonic() < deadline:
            time.sleep(0.05)
            shown += capsys.readouterr().err
    assert "Writing the report" in shown
