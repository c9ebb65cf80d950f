"""Files that cannot be replaced, and folders that another spec has used."""

import errno
import json
import os
from pathlib import Path

import pytest

import reportgen
from tests.helpers import stratified, typed

FORMATS = "html,csv,md,json"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def failing(monkeypatch, error, when):
    real = os.replace

    def replace(source, target):
        if when(Path(target).name):
            raise error
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)


@pytest.fixture
def rebuild(write_spec, tmp_path, cli):
    """The new report has figures that the old one lacks."""
    reportgen.build(write_spec(exposures=[typed(1, 2, 3, 4)]), tmp_path / "out", FORMATS)
    spec = write_spec(exposures=[stratified((5, 6, 7, 8), (4, 3, 2, 9))])
    return lambda: cli("build", spec, "-o", tmp_path / "out", "--format", FORMATS)


@pytest.mark.parametrize("held", ["report.html", "results.csv", "results.md", "results.json", "manifest.json"])
def test_an_open_file_leaves_the_earlier_set(rebuild, tmp_path, monkeypatch, cli, held):
    before = contents(tmp_path / "out")
    with monkeypatch.context() as patch:
        failing(patch, PermissionError(errno.EACCES, "Access is denied"), held.__eq__)
        result = rebuild()
    assert result.exit_code == 2 and f"{held}: could not be replaced" in result.stderr and "close it" in result.stderr
    assert contents(tmp_path / "out") == before and cli("verify", tmp_path / "out/study").exit_code == 0
    assert rebuild().exit_code == 0 and contents(tmp_path / "out").keys() > before.keys()
    assert not list(tmp_path.rglob("*.tmp"))


def test_an_interruption_leaves_the_earlier_set(rebuild, tmp_path, monkeypatch):
    before = contents(tmp_path / "out")
    failing(monkeypatch, KeyboardInterrupt(), "manifest.json".__eq__)
    assert rebuild().exit_code != 0 and contents(tmp_path / "out") == before


def test_a_file_that_cannot_be_put_back_is_named(rebuild, monkeypatch):
    seen = []

    def is_held(name):
        seen.append(name)
        return name == "manifest.json" or (name == "results.csv" and seen.count(name) > 1)

    failing(monkeypatch, PermissionError(errno.EACCES, "Access is denied"), is_held)
    assert "and results.csv could not be put back" in rebuild().stderr


def test_another_spec_with_the_same_stem_warns_but_an_edited_or_moved_one_does_not(tmp_path, cli):
    def build(place, title="A study", cases=1):
        (spec := tmp_path / place / "study.yaml").parent.mkdir(exist_ok=True)
        spec.write_text(json.dumps({"title": title, "design": "cohort", "exposures": [typed(cases, 2, 3, 4)]}))
        result = cli("build", spec, "-o", tmp_path / "out", "--format", "json")
        assert result.exit_code == 0
        return result.stderr

    assert build("north") == build("north", "Renamed", 5) == ""
    assert f"replaced the report of {tmp_path / 'north/study.yaml'}; to keep both" in build("south", "Renamed", 6)
    (tmp_path / "south").rename(tmp_path / "east")
    assert build("east", "Renamed", 6) == ""
    (tmp_path / "out/.reportgen/study.spec").unlink()  # as in a fresh checkout
    assert "replaced the report of a study titled 'Renamed'" in build("west", "Another")
