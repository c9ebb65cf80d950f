"""What earlier releases stored (tests/fixtures/revision_*), read by this one."""

import csv
import json
import re
import shutil

import pytest
from pytest import approx

import reportgen
from tests.helpers import FIXTURES, typed

FROZEN = FIXTURES / "revision_1"


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(FROZEN, tmp_path / "frozen")


def edit(path, change):
    results = json.loads(path.read_text("utf-8"))
    change(results)
    path.write_text(json.dumps(results))


def test_check_diff_and_verify_pass_where_no_number_differs(cli, tmp_path):
    stored, built = FROZEN / "unchanged", reportgen.build(FROZEN / "unchanged.yaml", tmp_path, "json").folder
    assert cli("check", FROZEN / "unchanged.yaml", "-o", FROZEN).exit_code == 0
    for arguments in ((stored, built), (built, stored), (stored, stored)):
        assert cli("diff", *arguments).stdout == "No differences.\n"
    assert cli("verify", stored).exit_code == cli("verify", stored / "report.pdf").exit_code == 0


def test_labels_are_no_difference_across_releases_but_numbers_are(cli, copy):
    spec = copy / "unchanged.yaml"
    spec.write_text(spec.read_text().replace("{id: x,", "{id: x, label: a new label, exposed_label: users,"))
    spec.write_text(
        spec.read_text()
        .replace("{column: y}", "{column: y, label: illness}")
        .replace("age, cuts", "age, label: years, cuts")
    )
    assert cli("check", spec, "-o", copy).exit_code == 0
    spec.write_text(spec.read_text().replace("[50]", "[55]"))
    result = cli("check", spec, "-o", copy)
    assert result.exit_code == 1 and "pooled odds ratio 5.29" in result.stdout and "Corrected" not in result.stdout


def test_wording_is_never_a_difference(cli, write_spec, tmp_path):
    spec = write_spec(exposures=[typed(0, 16, 15, 57)])
    path = reportgen.build(spec, tmp_path, "json").files[0]
    path.write_text(re.sub(r'"(interpretation|reason)": "', r"\g<0>Reworded. ", path.read_text("utf-8")), "utf-8")
    assert cli("check", spec, "-o", tmp_path).exit_code == 0


def test_corrections_are_named_and_nothing_else_is_blamed(cli):
    result = cli("check", FROZEN / "corrected.yaml", "-o", FROZEN)
    assert result.exit_code == 1
    assert re.findall(r"(?m)^[A-Z].{8}", result.stdout) == ["Corrected"]
    for named in ("small strata: Gart’s", "separated: separation", "crude: the E-value now comes from the risk ratio"):
        assert named in result.stdout
    verified = cli("verify", FROZEN / "corrected")
    assert verified.exit_code == 1 and "Gart’s" in verified.stdout and "Failures" not in verified.stdout


@pytest.mark.parametrize(
    "keys", [("e_value", "estimate"), ("headline", "lower"), ("stratified", "intervals", "cornfield", "upper")]
)
def test_an_altered_value_does_not_pass_as_a_correction(cli, copy, keys):
    def change(results):
        branch = results["exposures"][0]["comparisons"][0]
        for key in keys[:-1]:
            branch = branch[key]
        branch[keys[-1]] *= 1.01

    edit(copy / "corrected/results.json", change)
    assert re.search(rf"recomputing changes .*{re.escape('.'.join(keys))}", cli("verify", copy / "corrected").stdout)


def test_changed_data_are_told_beside_the_corrections(cli, copy):
    with (copy / "people.csv").open("a") as file:
        file.write("1,1,1,50,1,1\n")
    told = cli("check", copy / "corrected.yaml", "-o", copy).stdout
    assert "Corrected" in told and "\nCounts\n" in told


def test_every_csv_line_and_placeholder_is_still_there(cli, tmp_path):
    def lines(folder):
        with (folder / "results.csv").open() as file:
            return {
                tuple(line[k] for k in ("exposure", "level", "analysis", "stratum", "measure", "method")): line
                for line in csv.DictReader(file)
            }

    current = lines(reportgen.build(FROZEN / "unchanged.yaml", tmp_path, "csv").folder)
    for key, line in lines(FROZEN / "unchanged").items():
        for name, value in line.items():
            assert current[key][name] == value or float(current[key][name]) == approx(float(value)), (key, name)
    listed = cli("validate", "--placeholders", FROZEN / "unchanged.yaml").stdout.splitlines()
    before = (FROZEN / "unchanged.placeholders.txt").read_text("utf-8").splitlines()
    now = dict(line.split(maxsplit=1) for line in listed[1:])
    changed = {
        name: (value, now[name]) for name, value in (line.split(maxsplit=1) for line in before) if value != now[name]
    }
    # The trend is now adjusted, and a ratio of 10 or more has one decimal.
    assert changed.keys() == {"{dose.trend_p}", "{x.e_value}"}
    assert f"{float(changed['{x.e_value}'][0]):.1f}" == changed["{x.e_value}"][1]


@pytest.mark.parametrize(("firth", "revision", "is_named"), [(True, 2, True), (True, 3, False), (False, 2, False)])
def test_a_changed_firth_fit_of_revision_2_may_be_a_correction(cli, write_spec, tmp_path, firth, revision, is_named):
    exposures = [{"column": "x", "adjust_for": ["age"], "firth": firth}]
    spec = write_spec(data=str(FROZEN / "people.csv"), outcome={"column": "y"}, exposures=exposures)
    path = reportgen.build(spec, tmp_path, "json").files[0]
    edit(path, lambda results: results.update(revision=revision))
    assert cli("check", spec, "-o", tmp_path).exit_code == 0
    edit(path, lambda results: next(row for row in results["estimates"] if row["leading"]).update(lower=0.5))
    result = cli("check", spec, "-o", tmp_path)
    assert result.exit_code == 1 and ("Perhaps corrected" in result.stdout) == is_named


def test_what_revision_4_added_is_no_difference_from_revision_3(cli, tmp_path):
    frozen = FIXTURES / "revision_3"
    stored, built = frozen / "cohort", reportgen.build(frozen / "cohort.yaml", tmp_path, "json").folder
    old, new = (json.loads((folder / "results.json").read_text("utf-8")) for folder in (stored, built))
    assert all(len(new[rows]) > len(old[rows]) for rows in ("estimates", "tests"))
    assert cli("check", frozen / "cohort.yaml", "-o", frozen).exit_code == cli("verify", stored).exit_code == 0
    assert cli("diff", stored, built).stdout == cli("diff", built, stored).stdout == "No differences.\n"
    # Within one revision, the same rows may not go missing.
    edit(built / "results.json", lambda results: results.update(estimates=old["estimates"]))
    assert cli("check", frozen / "cohort.yaml", "-o", tmp_path).exit_code == 1
