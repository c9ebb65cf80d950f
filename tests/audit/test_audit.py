import json
import shutil

import pypdf
import pytest

import reportgen
from reportgen.analysis.serialise import load_results, plain
from reportgen.audit.manifest import load_manifest, sha256
from tests.helpers import FIXTURES, SPECS, run, stratified, typed

FROZEN = FIXTURES / "format_1"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return reportgen.build(SPECS / "birth_weight.yaml", tmp_path_factory.mktemp("built"), "html,pdf,json").folder


@pytest.fixture
def folder(original, tmp_path):
    return shutil.copytree(original, tmp_path / "birth_weight")


def test_the_same_bytes_whatever_the_folder_zone_locale_or_hash_seed(tmp_path):
    settings = {
        "one": {"TZ": "UTC", "LC_ALL": "C.UTF-8", "PYTHONHASHSEED": "1"},
        "another/földer": {"TZ": "Pacific/Kiritimati", "LC_ALL": "C", "LANG": "tr_TR", "PYTHONHASHSEED": "2"},
    }
    builds = []
    for name, env in settings.items():
        copy = shutil.copytree(SPECS, tmp_path / name)
        spec = copy / "birth_weight.yaml" if builds else "birth_weight.yaml"
        assert run("build", spec, "-o", copy / "out", env=env, cwd=tmp_path if builds else copy).returncode == 0
        builds.append({str(p.relative_to(copy)): p.read_bytes() for p in (copy / "out").rglob("*") if p.is_file()})
    assert len(builds[0]) > 15
    assert [name for name in builds[0] | builds[1] if builds[0].get(name) != builds[1].get(name)] == []
    assert not any(str(tmp_path).encode() in content for content in builds[1].values())


def test_the_manifest_records_inputs_and_takes_a_date_only_when_given(folder, write_spec, tmp_path, monkeypatch):
    manifest = json.loads((folder / "manifest.json").read_text())
    assert manifest["inputs"][1]["sha256"] == sha256((SPECS / "data/birthwt.csv").read_bytes())
    assert "date" not in manifest and manifest["versions"]["reportgen"] == reportgen.__version__
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    dated = reportgen.build(write_spec(exposures=[typed(1, 2, 3, 4)]), tmp_path, "json").folder
    assert json.loads((dated / "manifest.json").read_text())["date"] == "1970-01-02"


def test_verify_says_what_it_did_not_check(folder, cli):
    for target in (folder, folder / "report.pdf"):
        result = cli("verify", target)
        assert result.exit_code == 0 and "the regression for smoking in pregnancy" in result.stdout
    assert sorted(pypdf.PdfReader(folder / "report.pdf").attachments) == ["inputs.json", "results.json", "spec.yaml"]


def test_verify_names_altered_missing_and_foreign_files(folder, cli):
    (folder / "report.html").write_text("edited")
    (folder / "report.pdf").unlink()
    (folder / "results.csv").write_text("from another build")
    result = cli("verify", folder)
    assert result.exit_code == 1
    for expected in ("report.html was altered", "report.pdf is missing", "results.csv is not in the manifest"):
        assert expected in result.stdout


def test_verify_recomputes_even_when_the_hashes_were_made_to_fit(folder, cli, tmp_path):
    attached = {name: files[0] for name, files in pypdf.PdfReader(folder / "report.pdf").attachments.items()}
    results, inputs = json.loads(attached["results.json"]), json.loads(attached["inputs.json"])
    results["exposures"][0]["comparisons"][0]["intervals"]["exact"]["lower"] *= 1.001
    attached["results.json"] = json.dumps(results).encode()
    attached["inputs.json"] = json.dumps(inputs | {"results_sha256": sha256(attached["results.json"])}).encode()
    writer = pypdf.PdfWriter()
    for name, content in attached.items():
        writer.add_attachment(name, content)
    writer.write(tmp_path / "forged.pdf")
    result = cli("verify", tmp_path / "forged.pdf")
    assert result.exit_code == 1 and "intervals.exact.lower" in result.stdout
    assert cli("verify", folder / "report.html").exit_code == 2


def test_one_changed_outcome_fails_check_until_the_rebuild(tmp_path, cli):
    copy = shutil.copytree(SPECS, tmp_path / "specs")
    spec, data, stored = copy / "oswego.yaml", copy / "data/oswego.csv", tmp_path / "oswego/results.json"
    assert cli("check", spec, "-o", tmp_path).exit_code == 1
    reportgen.build(spec, tmp_path, "json")
    old = shutil.copy(stored, tmp_path / "old.json")
    assert cli("check", spec, "-o", tmp_path).exit_code == cli("diff", old, stored).exit_code == 0
    data.write_text(data.read_text().replace("2,52,F,8:00 PM,Y", "2,52,F,8:00 PM,N"))
    result = cli("check", spec, "-o", tmp_path)
    assert (
        result.exit_code == 1 and "vanilla ice cream: exposed cases 43 → 42, exposed non-cases 11 → 12" in result.stdout
    )
    assert stored.read_bytes() == old.read_bytes()
    reportgen.build(spec, tmp_path, "json")
    assert cli("check", spec, "-o", tmp_path).exit_code == cli("verify", stored.parent).exit_code == 0
    assert cli("diff", old, stored).exit_code == 1


@pytest.mark.parametrize(("factor", "code"), [(1 + 1e-11, 0), (1 + 1e-5, 1)])
def test_check_ignores_last_digits_only(folder, cli, factor, code):
    path = folder / "results.json"
    results = json.loads(path.read_bytes())
    results["exposures"][0]["comparisons"][0]["tests"]["fisher"]["p"] *= factor
    path.write_text(json.dumps(results))
    assert cli("check", SPECS / "birth_weight.yaml", "-o", folder.parent).exit_code == code


def test_diff_leads_with_conclusions(write_spec, tmp_path, cli):
    before = [typed(20, 10, 30, 40), typed(9, 8, 8, 9, label="<b>"), typed(1, 2, 3, 4, label="gone")]
    after = [typed(19, 10, 31, 40), typed(8, 9, 9, 8, label="<b>"), stratified((1, 2, 3, 4), label="new")]
    paths = [
        reportgen.build(write_spec(n, exposures=e), tmp_path, "json").files[0] for n, e in (("a", before), ("b", after))
    ]
    lines = cli("diff", *paths).stdout.splitlines()
    assert lines[0] == "Changed conclusions" and lines[1].startswith("  smoking: the interval now includes 1")
    assert "reversed" in lines[2] and "new: added" in lines[3] and "gone: removed" in lines[4]
    assert lines.index("Counts") < lines.index("Estimates")
    assert r"- \<b>: the direction" in cli("diff", "--markdown", *paths).stdout


def test_files_of_format_1_still_open_whole(cli):
    """These fixtures are never regenerated."""
    for name, load in (("results.json", load_results), ("manifest.json", load_manifest)):
        content = (FROZEN / "study" / name).read_bytes()
        assert plain(load(content, FROZEN)) == json.loads(content)
    assert cli("verify", FROZEN / "study").exit_code == 0
    assert cli("check", FROZEN / "study.yaml", "-o", FROZEN).exit_code == 0


@pytest.mark.parametrize(("name", "key"), [("results.json", "schema_version"), ("manifest.json", "manifest_version")])
def test_a_newer_format_is_named(folder, cli, name, key):
    (folder / name).write_text(json.dumps({key: 2}))
    result = cli("verify", folder) if name == "manifest.json" else cli("diff", folder, folder)
    assert result.exit_code == 2 and "upgrade reportgen" in result.stderr


@pytest.mark.parametrize(
    "content", ["", "[]", "[" * 100_000, '{"schema_version": 1}', '{"schema_version": NaN}'], ids=range(5)
)
def test_damaged_results_are_refused(tmp_path, cli, content):
    (tmp_path / "r.json").write_text(content)
    assert cli("diff", tmp_path / "r.json", tmp_path / "r.json").exit_code == 2
